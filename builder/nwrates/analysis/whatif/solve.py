"""Finds the input that gives a result its target, though the result may move in rounded steps."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from nwrates.analysis.whatif.any_workbook import load_trials
from nwrates.analysis.whatif.trials import TrialOutcome, Trials
from nwrates.errors import NwratesError
from nwrates.reports import Solution
from nwrates.sheets.units import Bounds
from nwrates.support import progress
from nwrates.workbook.input_keys import KeyedCell

_TOLERANCE = 1e-9  # how near the target, relatively or absolutely, counts as on it
_FIRST_STEP = 1 / 1024  # of the input's size; each step is twice the last
_STEPS = 30
_FAR_STEPS = 60  # within limits that were given, or from 0, which has no size
_NARROWEST = 1e-13
_MIN_REPORTED_WIDTH = 1e-6
_USUAL_TRIALS = 150  # for the progress bar
_DOWN, _UP = -1, 1
_BELOW, _ON_TARGET, _ABOVE = -1, 0, 1


@dataclass(frozen=True)
class Unknown:
    """What `solve` looks for: one input's value or, if its key names several, a factor on all."""

    key: str
    cells: Sequence[KeyedCell]
    start: float  # as the workbook stands
    lowest: float
    highest: float
    is_whole: bool = False

    @property
    def is_factor(self) -> bool:
        return len(self.cells) > 1

    @property
    def size(self) -> float:
        """The scale against which steps and tolerances are measured."""
        return abs(self.start) or 1.0

    def within(self, low: float, high: float) -> "Unknown":
        lowest, highest = max(self.lowest, low), min(self.highest, high)
        if lowest > highest:
            raise NwratesError(f"--between: no value in that range is valid for {self.key}.")
        return replace(self, lowest=lowest, highest=highest)

    def clamped(self, x: float) -> float:
        return min(max(x, self.lowest), self.highest)

    def nearest_allowed(self, x: float) -> float:
        return self.clamped(float(round(x)) if self.is_whole else x)

    def cell_values_at(self, x: float) -> list[float]:
        if self.is_factor:
            return [x * float(cell.value or 0) for cell in self.cells]
        return [x]

    def described_at(self, x: float) -> str:
        return f"{self.key} {'times' if self.is_factor else 'at'} {x:,.10g}"


def unknown_of(key: str, cells: Sequence[KeyedCell], path: Path) -> Unknown:
    """Return the unknown for the cells that a key names, limited by their bounds."""
    if len(cells) > 1:
        return _factor_on(key, cells, path)
    value, bounds = _number_and_bounds(cells[0], path)
    lowest, highest = _limits_of(bounds)
    return Unknown(key, cells, value, lowest, highest, is_whole=bounds.whole or bounds.is_date)


def _factor_on(key: str, cells: Sequence[KeyedCell], path: Path) -> Unknown:
    """Return a factor that may neither take a cell outside its bounds nor change its sign."""
    lowest, highest = -math.inf, math.inf
    for cell in cells:
        declared = cell.block.built.bounds
        if declared and declared.is_date:
            raise NwratesError(f"{path}: {key} matches several dates. Choose one of the cells.")
        value, bounds = _number_and_bounds(cell, path)
        if value:
            low, high = sorted(end / value for end in _limits_of(bounds))
            lowest, highest = max(lowest, low, 0), min(highest, high)
    if not any(cell.value for cell in cells):
        raise NwratesError(
            f"{path}: {key} matches {len(cells)} cells that are all 0, so scaling them has no "
            "effect. Choose one of the cells."
        )
    return Unknown(key, cells, start=1.0, lowest=lowest, highest=highest)


def _number_and_bounds(cell: KeyedCell, path: Path) -> tuple[float, Bounds]:
    value, bounds = cell.value or 0.0, cell.block.built.bounds
    if bounds is None or not isinstance(value, float):
        raise NwratesError(f"{path}: {cell.key} contains text. Choose a numeric input.")
    return value, bounds


def _limits_of(bounds: Bounds) -> tuple[float, float]:
    """Return the least and the greatest number that the bounds admit."""
    lowest = -math.inf if bounds.at_least is None else bounds.at_least
    if bounds.above is not None:
        lowest = math.nextafter(bounds.above, math.inf)
    return lowest, math.inf if bounds.at_most is None else bounds.at_most


def find_solution(
    path: Path, key: str, result: str, target: float, between: tuple[float, float] | None
) -> Solution:
    """Search for the value of the input `key` at which `result` equals `target`."""
    is_valid_range = not between or -math.inf < between[0] < between[1] < math.inf
    if not math.isfinite(target) or not is_valid_range:
        raise NwratesError("The target must be a number, and --between must have LOW below HIGH.")
    trials = load_trials(path, {key: str(path)}, [result])
    if list(trials.result_places) != [result]:
        raise NwratesError(f"--target: expected one result, found {result!r}.")
    trials.require_followable(trials.cells[key])
    unknown = unknown_of(key, trials.cells[key], path)
    if between:
        unknown = unknown.within(*between)
    steps = _FAR_STEPS if between or not unknown.start else _STEPS
    found = _Search(trials, unknown, result, target, steps=steps).run()
    return replace(found, warnings=(*trials.warnings, *found.warnings))


class _Search:
    """A search that steps outward both ways until the result crosses its target, then bisects.

    Throughout, `x` is a value of the unknown.
    """

    def __init__(
        self, trials: Trials, unknown: Unknown, result: str, target: float, *, steps: int
    ) -> None:
        self._trials, self._unknown, self._steps = trials, unknown, steps
        self._result, self._target = result, target
        self._tried: dict[float, float] = {}  # the result at each x; NaN if it is not a number

    def run(self) -> Solution:
        start = self._unknown.clamped(self._unknown.start)
        if self._meets(start):
            return self._solution_near(start, keep=True)
        last = {_DOWN: start, _UP: start}  # the farthest x each way that gave a number
        downward, upward = self._outward(start, _DOWN), self._outward(start, _UP)
        for lower, higher in zip(downward, upward, strict=True):
            for direction, x in ((_DOWN, lower), (_UP, higher)):
                side, side_before = self._side(x), self._side(last[direction])
                if side == _ON_TARGET:
                    return self._solution_near(x)
                if side is None:
                    continue
                if side_before is not None and side != side_before:
                    return self._solution_between(last[direction], x)
                last[direction] = x
        return self._out_of_reach(start)

    def _out_of_reach(self, start: float) -> Solution:
        """Return the nearest miss, when the result never crossed its target."""
        reached = {x: value for x, value in self._tried.items() if not math.isnan(value)}
        if not reached:
            raise NwratesError(
                f"{self._result} is not a number for any value of {self._unknown.key} that was "
                "tried."
            )
        nearest = min(reached, key=lambda x: (abs(reached[x] - self._target), abs(x - start)))
        least, most = min(reached.values()), max(reached.values())
        if least == most:
            course = f"stays at {least:,.10g}"
        else:
            course = f"ranges only from {least:,.10g} to {most:,.10g}"
        tried = f"{self._unknown.described_at(min(reached))} to {max(reached):,.10g}"
        return self._solution(
            nearest, f"No solution was found: with {tried}, {self._result} {course}."
        )

    def _solution_between(self, near: float, far: float) -> Solution:
        """Bisect between two values at which the result is on opposite sides of its target."""
        side = self._side(near)
        near, far = self._bisect(near, far, lambda x: self._side(x) == side, until=self._meets)
        if self._meets(far):
            return self._solution_near(far)
        before, after = self._value(near), self._value(far)
        nearest = far if abs(after - self._target) < abs(before - self._target) else near
        return self._solution(
            nearest,
            f"There is no exact solution: with {self._unknown.described_at(far)}, {self._result} "
            f"jumps from {before:,.10g} to {after:,.10g}.",
        )

    def _solution_near(self, hit: float, *, keep: bool = False) -> Solution:
        """Return the solution around `hit`, which meets the target.

        A range of inputs may meet a rounded result. Unless `keep`, a round number is chosen.
        """
        low, high = self._farthest_meeting(hit, _DOWN), self._farthest_meeting(hit, _UP)
        answer = hit if keep or self._unknown.is_whole else self._roundest(low, high, hit)
        message = f"{self._result} meets the target with {self._unknown.described_at(answer)}"
        if high - low < _MIN_REPORTED_WIDTH * self._unknown.size:
            return self._solution(answer, f"{message}.")
        message += f", or any value from about {low:,.7g} to {high:,.7g}."
        return self._solution(answer, message, lowest=low, highest=high)

    def _farthest_meeting(self, hit: float, direction: int) -> float:
        """Return the farthest x in one direction from `hit` that still meets the target."""
        inside = hit
        for x in self._outward(hit, direction):
            if not self._meets(x):
                inside, _ = self._bisect(inside, x, self._meets, width=_TOLERANCE)
                break
            inside = x
        return inside

    def _roundest(self, low: float, high: float, hit: float) -> float:
        """Return the x of fewest digits that meets the target, in the middle half of the range."""
        middle = (low + high) / 2
        leeway = max((high - low) / 4, _TOLERANCE * abs(hit))
        for digits in range(1, 16):
            x = float(f"{middle:.{digits}g}")
            if abs(x - middle) <= leeway and self._meets(x):
                return x
        return hit

    def _bisect(
        self,
        inside: float,
        outside: float,
        holds: Callable[[float], bool],
        *,
        until: Callable[[float], bool] = lambda _: False,
        width: float = _NARROWEST,
    ) -> tuple[float, float]:
        """Close in on where `holds` stops holding. End early if `outside` passes `until`."""
        size = self._unknown.size
        while not until(outside) and abs(outside - inside) > width * max(size, abs(inside)):
            middle = self._unknown.nearest_allowed((inside + outside) / 2)
            if middle in (inside, outside):
                break
            if holds(middle):
                inside = middle
            else:
                outside = middle
        return inside, outside

    def _outward(self, start: float, direction: int) -> Iterator[float]:
        """Yield values ever farther from `start`, doubling the distance each time."""
        step = self._unknown.size * _FIRST_STEP
        if self._unknown.is_whole:
            step = max(step, 1.0)
        for doublings in range(self._steps):
            yield self._unknown.nearest_allowed(start + direction * step * 2**doublings)

    def _meets(self, x: float) -> bool:
        return self._side(x) == _ON_TARGET

    def _side(self, x: float) -> int | None:
        """Return whether the result is below, on or above the target, or None if it is an error."""
        value = self._value(x)
        if math.isnan(value):
            return None
        if math.isclose(value, self._target, rel_tol=_TOLERANCE, abs_tol=_TOLERANCE):
            return _ON_TARGET
        return _ABOVE if value > self._target else _BELOW

    def _value(self, x: float) -> float:
        if x not in self._tried:
            progress.report("searching", min(len(self._tried) / _USUAL_TRIALS, 1))
            value = self._outcome(x).results[self._result]
            self._tried[x] = value if isinstance(value, float) else math.nan
        return self._tried[x]

    def _outcome(self, x: float) -> TrialOutcome:
        edits = zip(self._unknown.cells, self._unknown.cell_values_at(x), strict=True)
        return self._trials.run(list(edits))

    def _solution(
        self, x: float, message: str, *, lowest: float | None = None, highest: float | None = None
    ) -> Solution:
        outcome = self._outcome(x)
        keys = [cell.key for cell in self._unknown.cells]
        return Solution(
            found=self._meets(x),
            inputs=dict(zip(keys, self._unknown.cell_values_at(x), strict=True)),
            result=self._value(x),
            factor=x if self._unknown.is_factor else None,
            lowest=lowest,
            highest=highest,
            message=message,
            problem=outcome.problem,
            warnings=tuple(f"With these inputs: {caution}" for caution in outcome.cautions),
        )
