"""The links between models, kept apart so that the command line need not import a model."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Link:
    """Another model's workbook, whose results can take the place of some inputs."""

    argument: str  # of `nwrates.build`
    source_model: str

    @property
    def option(self) -> str:
        return "--" + self.argument.replace("_", "-")


_RATES_FROM = Link("rates_from", "bp18")
# By the model that takes the results.
LINKS = {"bp18": Link("sales_from", "forecast"), "tariff": _RATES_FROM, "utility-bill": _RATES_FROM}


def models_by_link() -> dict[Link, list[str]]:
    """Return each link once, with the models that take it."""
    return {link: [model for model in LINKS if LINKS[model] == link] for link in LINKS.values()}
