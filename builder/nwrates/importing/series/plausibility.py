"""Warns of values that can be imported but are probably wrong, and replaces spikes if asked."""

import math
import re
from collections.abc import Collection
from statistics import median

from nwrates.importing import units
from nwrates.importing.problems import ImportProblems, consecutive_runs
from nwrates.importing.request import ImportRequest
from nwrates.importing.series.registers import never_falls
from nwrates.importing.series.values import TimeSeries
from nwrates.support.pacific_time import month_after
from nwrates.support.wording import some_of

_MIN_VALUES = 12  # fewer cannot show what is usual
# A spike differs from both neighbors by this many large steps, and by this share of their size.
_SPIKE_STEPS, _SPIKE_SHARE = 8, 0.25
_MOVES_A_TOTAL = 0.001
_STEP_TO_ADVISE = 0.8  # of the jump, so that it is still under the jump once rounded
_MAX_ZEROS, _FAR_FROM_ZERO = 0.25, 0.1  # shares of all the values, and of their median
# Numbers that meters and loggers write for "no reading": 9999, -99, 8888, or all bits set.
_CODE = re.compile(
    r"-?(?:9{3,}|([1-8])\1{3,})(?:\.9+)?|-99(?:\.9+)?|-?(?:3276[78]|65535|214748364[78]|4294967295)"
)
# A few loads are wild at this many times every other load, and more loads at the second ratio.
_FEW, _WILD_IF_FEW, _WILD = 0.02, 3, 50


def warn_of_implausible_values(
    request: ImportRequest, series: TimeSeries, wanted: range, problems: ImportProblems
) -> None:
    """Warn of a likely register, wrong unit, spike, code or zeros. Call before filling gaps."""
    values = {slot: series.values[slot] for slot in wanted if slot in series.values}
    unit = series.unit
    may_be_a_register = unit is None or (unit.is_energy and not unit.is_register)
    is_a_register = may_be_a_register and _warn_of_register(series, values, problems)
    if unit is None and not is_a_register:
        _warn_of_unit(request, series, problems)
    if series.name not in request.scale:
        _warn_of_another_unit(series, problems)
        _warn_of_scale(request, series, problems)
    spikes: list[int] = []
    if len(values) >= _MIN_VALUES:
        if series.name not in request.spike:
            spikes = _warn_of_spikes(series, values, problems)
        _warn_of_zeros(series, values, problems)
    if not is_a_register:
        is_load = bool(unit) or request.wants_mw(series.name)
        _warn_of_wild_values(series, values, spikes, problems, is_load=is_load)


def _warn_of_register(
    series: TimeSeries, values: dict[int, float], problems: ImportProblems
) -> bool:
    """Warn if the column looks like a meter's running total, and return whether it does."""
    if not never_falls(series, values):
        return False
    shown = units.unit_in_heading(series.heading)
    unit = shown.name if shown and shown.is_energy else "kWh"
    problems.warn(
        f"{series.source.name}: the column {series.title} never decreases. If it is a meter's "
        f"running total of {unit}, add --unit {series.name}={unit}{units.REGISTER}."
    )
    return True


def _warn_of_unit(request: ImportRequest, series: TimeSeries, problems: ImportProblems) -> None:
    """Warn if the heading shows a unit that needs converting, and --unit was not given."""
    timeline = series.timeline
    unit = units.unit_in_heading(series.heading)
    if unit is None:
        return
    hours = {1.0}
    if unit.is_energy:
        spans = {timeline.slots_of(rows[0], slot) for slot, rows in timeline.rows_at.items()}
        lengths = spans if timeline.grid.is_daily else {range(len(span)) for span in spans}
        hours = set(map(timeline.grid.hours_in, lengths))
    is_converted = all(math.isclose(abs(series.factor), unit.to_mega / length) for length in hours)
    is_scaled = series.name in request.scale
    if hours != {1.0} and not is_converted:
        trouble = (
            "the intervals are not all one hour long, so the values are energy per interval, not "
            "average MW"
        )
    elif request.wants_mw(series.name) and not is_scaled and not is_converted:
        trouble = f"{series.name} is in MW"
    else:
        return
    instead = ", in place of any --scale that converts it" if is_scaled else ""
    problems.warn(
        f"{series.source.name}: the heading {series.heading!r} says {unit.name}, but {trouble}. "
        f"To convert the values to MW, add --unit {series.name}={unit.name}{instead}."
    )


def _warn_of_another_unit(series: TimeSeries, problems: ImportProblems) -> None:
    shown, given = units.unit_in_heading(series.heading), series.unit
    if shown and given and shown.name != given.name.removesuffix(units.REGISTER):
        problems.warn(
            f"{series.source.name}: the heading {series.heading!r} says {shown.name}, but --unit "
            f"says {given.name}. The import uses {given.name}."
        )


def _warn_of_scale(request: ImportRequest, series: TimeSeries, problems: ImportProblems) -> None:
    """Warn if the heading shows a unit that only --scale can convert, such as cents per kWh."""
    if series.name.endswith("usd_per_mwh") and units.is_price_in_other_unit(series.heading):
        unit = "$/MWh"
    elif (
        request.wants_mw(series.name)
        and not series.unit
        and units.has_a_qualified_unit(series.heading)
    ):
        unit = "MW"
    else:
        return
    problems.warn(
        f"{series.source.name}: {series.name} must be in {unit}, but the heading "
        f"{series.heading!r} suggests another unit. Convert the values with --scale "
        f"{series.name}=FACTOR. Use a factor of 1 if the units are the same."
    )


def replace_spikes(
    series: TimeSeries, max_jump: float, wanted: range, problems: ImportProblems
) -> None:
    """Replace each value that is over `max_jump` beyond both its neighbors with their average.

    A lone wild reading hardly moves a month's energy, but it becomes the month's peak.
    """
    values = dict(series.values)  # as they were read
    for slot in wanted:
        has_neighbors = slot in values and slot - 1 in values and slot + 1 in values
        if has_neighbors and _jump_at(values, slot) > max_jump:
            series.values[slot] = (values[slot - 1] + values[slot + 1]) / 2
            problems.warn(
                f"{series.place_of(range(slot, slot + 1))}: found a spike of "
                f"{values[slot]:.12g} for {series.label}; replaced with the average of the values "
                "before and after it.",
                "replaced spike",
            )


def _jump_at(values: dict[int, float], slot: int) -> float:
    """Return how far a value is above both its neighbors or below both; negative if between."""
    low, high = sorted((values[slot - 1], values[slot + 1]))
    return max(values[slot] - high, low - values[slot])


def _warn_of_spikes(
    series: TimeSeries, values: dict[int, float], problems: ImportProblems
) -> list[int]:
    """Warn of each spike that sets a month's peak or moves its total, and return their slots."""
    grid = series.timeline.grid
    steps = sorted(
        abs(value - values[slot - 1]) for slot, value in values.items() if slot - 1 in values
    )
    large_step = steps[len(steps) * 9 // 10] if steps else 0
    jumps = {}
    for slot, value in values.items():
        if value and slot - 1 in values and slot + 1 in values:  # zeros have their own warning
            jump, size = _jump_at(values, slot), max(abs(values[slot - 1]), abs(values[slot + 1]))
            if jump > max(_SPIKE_STEPS * large_step, _SPIKE_SHARE * size):
                jumps[slot] = jump
    if not jumps or len(jumps) > len(values) / _MIN_VALUES:
        return []
    spikes = []
    months: dict[tuple[int, int], tuple[float, float]] = {}  # the peak and the total of each
    for slot, jump in jumps.items():
        day = grid.day_of(slot)
        if (day.year, day.month) not in months:
            slots = range(grid.first_slot(day.replace(day=1)), grid.first_slot(month_after(day)))
            in_month = [values[at] for at in slots if at in values]
            months[day.year, day.month] = max(in_month), sum(map(abs, in_month))
        peak, total = months[day.year, day.month]
        if values[slot] == peak or jump > _MOVES_A_TOTAL * total:
            effect = (
                "sets the month's peak" if values[slot] == peak else "affects the month's total"
            )
            threshold = _two_digit_text(_STEP_TO_ADVISE * jump)
            problems.warn(
                f"{series.place_of(range(slot, slot + 1))}: an isolated value of "
                f"{values[slot]:.12g} for {series.label}, between {values[slot - 1]:.12g} and "
                f"{values[slot + 1]:.12g}, {effect}. If the reading is bad, add --spike "
                f"{series.name}={threshold}, which replaces every reading that is more than "
                f"{threshold} above or below both adjacent readings with their average.",
                "spike",
            )
            spikes.append(slot)
    return spikes


def _warn_of_wild_values(
    series: TimeSeries,
    values: dict[int, float],
    spikes: Collection[int],
    problems: ImportProblems,
    *,
    is_load: bool,
) -> None:
    """Warn of error codes, and of loads far beyond all the others, wherever they stand.

    Prices and flows do have wild values, so only a code counts among them.
    """
    numbers = series.as_read(values)
    wild = _codes_among(set(numbers.values())) if not series.is_register else set()
    firsts = {slot for slot, number in numbers.items() if number in wild}
    if is_load:
        firsts |= _far_largest({slot: values[slot] for slot in numbers if slot not in firsts})
    firsts.difference_update(spikes)
    usual = [values[slot] for slot in numbers if slot not in firsts and slot not in spikes]
    if not firsts or not usual:
        return
    low, high, found = min(usual), max(usual), [values[slot] for slot in firsts]
    # Each limit is halfway to the nearest wild value.
    below = [(value + low) / 2 for value in found if value < low]
    above = [(value + high) / 2 for value in found if value > high]
    limits = (
        _two_digit_text(pick(side)) if side else "" for pick, side in ((max, below), (min, above))
    )
    shown = dict.fromkeys(f"{numbers[slot]:.12g}" for slot in sorted(firsts))
    what = "a jump in the register" if series.is_register else some_of(list(shown), 4)
    cause = "a change of meter" if series.is_register else "an error code"
    problems.warn(
        f"{series.source.name}, {series.timeline.name_rows(firsts)}: found {what} for "
        f"{series.label}, far outside its other values. If that is {cause} or a bad reading, add "
        f"--valid {series.name}={':'.join(limits)} to make it a gap, plus --fill interpolate or "
        "--omit-gaps."
    )


def _codes_among(numbers: set[float]) -> set[float]:
    """Return the numbers that are spelled as error codes, and lie well outside the rest."""
    codes = {number for number in numbers if _CODE.fullmatch(f"{number:.12g}")}
    if not codes or codes == numbers:
        return set()
    low, high = min(numbers - codes), max(numbers - codes)
    margin = max((high - low) / 2, _SPIKE_SHARE * abs(high))
    is_negative_code = {code for code in codes if code < 0 <= low}
    return is_negative_code | {code for code in codes if not low - margin <= code <= high + margin}


def _far_largest(values: dict[int, float]) -> set[int]:
    """Return the slots of the largest values, up to a quarter of all, if they dwarf the rest."""
    sizes = sorted(filter(None, map(abs, values.values())), reverse=True)
    few = max(3, _FEW * len(sizes)) if len(sizes) >= _MIN_VALUES else 0
    for count in range(len(sizes) // 4, 0, -1):
        if sizes[count - 1] >= sizes[count] * (_WILD_IF_FEW if count <= few else _WILD):
            return {slot for slot, value in values.items() if abs(value) > sizes[count]}
    return set()


def _warn_of_zeros(series: TimeSeries, values: dict[int, float], problems: ImportProblems) -> None:
    """Warn of zeros in a column that otherwise stays well above 0, unlike a solar plant's."""
    zeros = [slot for slot, value in values.items() if not value]
    if not zeros or len(zeros) > _MAX_ZEROS * len(values):
        return
    others = sorted(value for value in values.values() if value)
    usual_low = others[len(others) // 100]
    if usual_low <= _FAR_FROM_ZERO * abs(median(others)):
        return
    minimum = _two_digit_text(min(value for value in others if value > 0) / 2)
    for run in consecutive_runs(zeros):
        problems.warn(
            f"{series.place_of(run)}: {series.label} is 0, but is rarely below {usual_low:.6g} "
            "elsewhere. The zeros lower the total. If they are missing readings, add --valid "
            f"{series.name}={minimum}: (include the colon; values below {minimum} become gaps), "
            "plus --fill interpolate or --omit-gaps.",
            "zero-reading period",
        )


def _two_digit_text(value: float) -> str:
    return f"{float(f'{value:.2g}'):.12g}"
