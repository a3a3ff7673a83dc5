"""What the public functions return."""

from dataclasses import dataclass
from pathlib import Path

from nwrates.engines.values import Value


@dataclass(frozen=True)
class Result:
    """One row of a workbook's Results sheet."""

    key: str
    value: Value
    unit: str
    label: str


@dataclass(frozen=True)
class Finding:
    """Something wrong in a workbook. `cell` is empty if it concerns a whole sheet or file."""

    kind: str
    sheet: str
    cell: str
    message: str

    def __str__(self) -> str:
        place = "!".join(filter(None, (self.sheet, self.cell)))
        return ": ".join(filter(None, (place, self.kind, self.message)))


@dataclass(frozen=True)
class Report:
    """A workbook as calculated."""

    path: Path
    model: str
    results: tuple[Result, ...]
    failed_checks: tuple[Finding, ...]
    headlines: tuple[str, ...] = ()  # from build only, ready to print
    warnings: tuple[str, ...] = ()

    @property
    def values(self) -> dict[str, Value]:
        return {result.key: result.value for result in self.results}
