"""What the public functions return."""

from dataclasses import dataclass
from pathlib import Path

from nwrates.xlsx.values import Value

REMAINDER_LABEL = "Remainder (combined effects, other changes)"
# Scripts test a finding's `kind`, so it keeps its released spelling.
_KIND_AS_SHOWN = {"stray figure": "stray value"}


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
        return ": ".join(
            filter(None, (place, _KIND_AS_SHOWN.get(self.kind, self.kind), self.message))
        )


@dataclass(frozen=True)
class Report:
    """A workbook as calculated."""

    path: Path
    model: str
    results: tuple[Result, ...]
    failed_checks: tuple[Finding, ...]
    headlines: tuple[str, ...] = ()  # from build only, ready to print
    warnings: tuple[str, ...] = ()  # ready to print, the cautions among them
    cautions: tuple[Finding, ...] = ()

    @property
    def values(self) -> dict[str, Value]:
        return {result.key: result.value for result in self.results}


@dataclass(frozen=True)
class Input:
    """One input cell. A date is given as text."""

    key: str
    value: Value
    unit: str
    label: str
    sheet: str
    cell: str


@dataclass(frozen=True)
class Change:
    """One difference. `kind` is input, formula, layout, result or presentation."""

    kind: str
    key: str
    label: str
    sheet: str
    cell: str
    old: Value
    new: Value
    unit: str = ""


@dataclass(frozen=True)
class Effect:
    """The amount by which a result moves when only one input, or block of inputs, changes."""

    key: str
    label: str
    amount: float


@dataclass(frozen=True)
class Attribution:
    key: str
    old: float
    new: float
    effects: tuple[Effect, ...]

    @property
    def remainder(self) -> float:
        """Return the part of the change that no listed effect explains."""
        return self.new - self.old - sum(effect.amount for effect in self.effects)


@dataclass(frozen=True)
class Explanation:
    """A cell or range, and the terms of its formula. `omitted` counts terms that are not shown."""

    kind: str  # formula, changed formula, input, typed over, value or range
    sheet: str
    cell: str
    label: str
    value: Value = None
    unit: str = ""
    formula: str = ""
    words: str = ""
    source: str = ""
    key: str = ""
    terms: tuple["Explanation", ...] = ()
    omitted: int = 0


@dataclass(frozen=True)
class Extracted:
    model: str
    paths: tuple[Path, ...]
    warnings: tuple[str, ...]


@dataclass(frozen=True)
class Scenario:
    """One scenario of a sweep. `problem` names any failure; a refused one has no results."""

    name: str
    inputs: dict[str, Value]
    results: dict[str, Value]
    problem: str = ""
    cautions: tuple[Finding, ...] = ()


@dataclass(frozen=True)
class Sweep:
    scenarios: tuple[Scenario, ...]  # the first is the workbook as it stands
    path: Path | None
    warnings: tuple[str, ...]


@dataclass(frozen=True)
class Solution:
    """The answer of `solve`, or the nearest one found if `message` says that there is none."""

    found: bool
    inputs: dict[str, float]
    result: float
    factor: float | None  # by which several cells were scaled
    lowest: float | None  # of the value or factor, if a whole range of them meets the target
    highest: float | None
    message: str
    problem: str  # a check that fails with these inputs
    warnings: tuple[str, ...] = ()  # ready to print, the cautions with these inputs among them
