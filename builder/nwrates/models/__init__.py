"""The models, one package each. A package offers `lay_out(inputs: InputFolder) -> Book`."""

from pathlib import Path

import nwrates.templates
from nwrates.errors import NwratesError, suggestion

MODELS = ("rto-west", "bp18", "tariff", "trm", "pnca", "forecast")


def package_of(model: str) -> str:
    return f"{__name__}.{_known(model).replace('-', '_')}"


def templates_of(model: str) -> Path:
    return Path(nwrates.templates.__file__).parent / _known(model)


def _known(model: str) -> str:
    if model not in MODELS:
        raise NwratesError(
            f"Unknown model {model!r}. Choose from {', '.join(MODELS)}.{suggestion(model, MODELS)}"
        )
    return model
