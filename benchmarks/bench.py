"""What the parts of a run share: its options, both releases, and the workbooks built so far."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

import cases
from measuring import ENOUGH_SECONDS, Cost
from releases import Release

TEMPLATES, USUAL = 0, 1  # sizes
_SECONDS_OF_USUAL_BUILDS = 10  # several ratios rest on these, so they get more runs


class Built(NamedTuple):
    path: Path
    cost: Cost


@dataclass
class Bench:
    folder: Path
    old: Release
    now: Release
    scale: float
    models: list[str]
    public_workbooks: Path
    _built: dict[tuple[str, str, float], Built] = field(default_factory=dict)

    @property
    def releases(self) -> tuple[Release, Release]:
        return self.old, self.now

    def among(self, *models: str) -> list[str]:
        """Those of them that this run is for."""
        return [model for model in models if model in self.models]

    def case(self, model: str, size: float) -> Path:
        """The input folder, which is the same for both releases."""
        folder = self.folder / f"{model}-{size}"
        if not folder.exists():
            cases.CASES[model][1](folder, size * self.scale)
        return folder

    def built(self, release: Release, model: str, size: float = USUAL) -> Built:
        key = release.name, model, size
        if key not in self._built:
            out = self.folder / f"{model}-{size}-{release.name}"
            inputs = [] if size == TEMPLATES else ["--inputs", self.case(model, size)]
            seconds = _SECONDS_OF_USUAL_BUILDS if size == USUAL else ENOUGH_SECONDS
            cost = release.measure("build", model, *inputs, "--out", out, enough_seconds=seconds)
            self._built[key] = Built(out / f"{model}.xlsx", cost)
        return self._built[key]
