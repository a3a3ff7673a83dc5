"""The time that the calendar gives each row of Load, and the check of pasted timestamps."""

from collections.abc import Callable

from nwrates.models.shared.units import FLAG, HOURS_PER_DAY
from nwrates.models.utility_bill.sheets.context import Context
from nwrates.sheets.blocks import Ref
from nwrates.sheets.formula import functions as f
from nwrates.sheets.formula.expressions import Constant, Expr
from nwrates.sheets.tables.form import Form
from nwrates.sheets.tables.listing import Listing
from nwrates.sheets.units import COUNT, DATE, DATE_AND_TIME, TEXT, Unit

_END, _START, _DATE_ONLY = "end", "start", "date"
_DAYS = Unit("days", 6)
_HOURS_TO_THE_CHANGE = Constant(2)  # clocks change at 2 a.m.
_TOLERANCE_DAYS = 1 / Constant(1000)  # 86 seconds, so that 23:59 may stand for midnight


class MeterClock:
    """The cells from which each row's time follows. The rows run on through both clock changes."""

    def __init__(
        self, context: Context, form: Form, times: Ref, per_hour: Ref, row_count: Expr
    ) -> None:
        self._context, self._form, meter = context, form, context.settings.meter
        assert meter is not None
        self._setting, start = meter.time_marks, context.months.period_start
        self._row_count = form.line("Rows in the period", row_count, COUNT)
        self._length = form.line("Length of an interval", 1 / (HOURS_PER_DAY * per_hour), _DAYS)
        self._tolerance = form.line("How much later a timestamp may be", _TOLERANCE_DAYS, _DAYS)

        forward, back = context.calendar.next_clock_changes(start)
        forward, back = form.line("DST starts", forward, DATE), form.line("DST ends", back, DATE)
        is_standard = meter.clock.equals("standard")

        def rows_before(label: str, day: Ref) -> Ref:
            hours = context.calendar.hours_from(start, day - 1) + _HOURS_TO_THE_CHANGE
            rows = f.IF(is_standard, self._row_count, hours * per_hour)
            return form.line(f"Rows before the meter's clock goes {label}", rows, COUNT)

        self._forward_after = rows_before("forward", forward)
        self._back_after = rows_before("back", back)
        is_behind = form.line(
            "The meter's clock starts an hour behind",
            f.flag(f.AND(is_standard, back < forward)),
            FLAG,
        )
        midnight = start - is_behind / HOURS_PER_DAY
        midnight = form.line("Start of the first interval", midnight, DATE_AND_TIME)
        self._marks = self._add_marks(times, midnight)
        first = midnight + f.IF(self._marks.equals(_END), self._length, 0)
        self._first = form.line("Time of the first row", first, DATE_AND_TIME)

    def _add_marks(self, times: Ref, midnight: Ref) -> Ref:
        """Add the line that says which moment of its interval a timestamp marks."""

        def timestamp(label: str, position: int) -> Ref:
            typed = f.INDEX(times.cells, Constant(position))
            return self._form.line(label, f.IF(f.ISNUMBER(typed), typed, 0), _DAYS)

        first, second = timestamp("First timestamp", 1), timestamp("Second timestamp", 2)
        is_midnight = f.ABS(first - midnight) < self._tolerance
        inferred = f.IF(is_midnight, f.IF(second.equals(first), _DATE_ONLY, _START), _END)
        marks = f.IF(self._setting.equals("auto"), inferred, f.LOWER(self._setting))
        return self._form.line("A timestamp marks its interval's", marks, TEXT)

    def add_column_to(self, listing: Listing) -> Ref:
        """Add the column of the timestamp that each row should have, or 0 past the last month."""
        row = listing.row_number
        changes = f.flag(row > self._forward_after) - f.flag(row > self._back_after)
        time = self._first + (row - 1) * self._length + changes / HOURS_PER_DAY
        wording = "the first row's time, plus one interval a row, adjusted for daylight saving time"
        time = f.described(f.IF(row > self._row_count, 0, time), wording)
        column = listing.column("Calendar", time, DATE_AND_TIME, width=17)
        listing.set_caption(
            column, f.IF(self._marks.equals(_END), "interval ending", "interval starting")
        )
        return column

    def add_checks(self, calendar: Ref, times: Ref, row_of: Callable[[Expr], Expr]) -> None:
        book, typed, expected = self._context.book, times.cells, calendar.cells
        line, tolerance = self._form.line, self._tolerance
        earlier = f.IF(self._marks.equals(_DATE_ONLY), 1 - tolerance, tolerance)
        earlier = line("How much earlier a timestamp may be", earlier, _DAYS)
        is_off = f.either(typed < expected - earlier, typed > expected + tolerance)
        # The interval before a clock change may be said to end at the old time or the new one.
        (axis,) = calendar.axes
        following = calendar.pick(axis, range(1, len(axis) + 1))
        # Only an end has a second time. For any other mark, no time lies within these limits.
        most = f.IF(self._marks.equals(_END), self._length + tolerance, 0)
        most = line("Or it may precede the next row's time by at most", most, _DAYS)
        least = line("And by at least", self._length - tolerance, _DAYS)
        is_not_new_time = f.either(typed < following - most, typed > following - least)
        first = f.first_where(typed.differs_from(""), is_off, is_not_new_time)
        first = f.described(
            f.call("IFERROR", first, 0),
            "position of the first {0} that is not {1}",
            typed,
            expected,
        )
        first = self._form.line("First wrong timestamp, or 0", first, COUNT)
        book.check_none(
            "Load: each timestamp must match the calendar",
            f.IF(self._context.months.is_typed, f.flag(first > 0), 0),
            f.join(
                *("Row ", row_of(first), " has another time than column A. "),
                "Look for readings that are shifted, missing, repeated or of another month. On "
                "Settings, check the first month, the interval, and the two timestamp settings.",
            ),
        )
        book.caution(
            "Load: the first timestamp is midnight, so each is read as the start of its interval",
            f.flag(f.AND(self._setting.equals("auto"), self._marks.equals(_START))),
            "If that is right, set “Timestamps mark the interval's” to start on Settings. If they "
            "mark the end, the first row belongs to the month before: paste again without it.",
        )
