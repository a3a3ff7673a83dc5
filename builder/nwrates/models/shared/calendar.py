"""The Calendar sheet, which has clock changes, NERC holidays and heavy load hours as formulas."""

from dataclasses import dataclass

from nwrates.models.shared.units import DAYS_PER_WEEK, HOURS_PER_DAY, NUMBER
from nwrates.sheets.blocks import Axis, InputCells, Ref
from nwrates.sheets.book import FROM_OUTSIDE, Book
from nwrates.sheets.formula import functions as f
from nwrates.sheets.formula.expressions import Expr
from nwrates.sheets.styles import Role
from nwrates.sheets.tables.form import Form
from nwrates.sheets.tables.listing import Across, Listing
from nwrates.sheets.units import A_YEAR, DATE, YEAR, Bounds
from nwrates.support.pacific_time import HEAVY_HOURS_ENDING, NERC_HOLIDAYS, Holiday

CALENDAR_NOTE = (
    "The dates of daylight saving time (DST) and the list of NERC holidays do not come from the "
    "source documents. A holiday on a Sunday is observed on Monday. A holiday on a Saturday is "
    "not moved."
)
LIGHT_HOLIDAYS_NOTE = (
    "Heavy load hours are hours ending 7 to 22, Monday to Saturday, as in the 2004 transmission "
    f"schedules (GRSP III.16), which make no exception for holidays. {FROM_OUTSIDE} on power "
    "bills, NERC holidays are light load hours (LLH) all day."
)

_NEW_RULE_YEAR = 2007
_SUNDAY = DAYS_PER_WEEK
# The day of a clock change is found in the same way as that of a holiday.
_CLOCK_CHANGES = (
    Holiday("Clocks forward, old rule", month=4, earliest_day=1, weekday=7),
    Holiday("Clocks back, old rule", month=10, earliest_day=25, weekday=7),
    Holiday("Clocks forward, new rule", month=3, earliest_day=8, weekday=7),
    Holiday("Clocks back, new rule", month=11, earliest_day=1, weekday=7),
)
_TITLES = {  # the rules' names are in input keys, so they cannot change
    "Clocks forward, old rule": "DST starts (April–October rule)",
    "Clocks back, old rule": "DST ends (April–October rule)",
    "Clocks forward, new rule": "DST starts (March–November rule)",
    "Clocks back, new rule": "DST ends (March–November rule)",
    "Clocks forward": "DST starts",
    "Clocks back": "DST ends",
}
_AN_HOUR = Bounds(at_least=1, at_most=24, required=True, whole=True)
_A_MONTH = Bounds(at_least=1, at_most=12, required=True, whole=True)
_A_DAY = Bounds(at_least=1, at_most=31, required=True, whole=True)
_WEEKDAY_OR_BLANK = Bounds(at_least=0, at_most=7, whole=True)


@dataclass(frozen=True)
class _DayRules:
    """The cells that say on which day of a year each holiday or clock change falls."""

    month: Ref
    earliest_day: Ref
    weekday: Ref  # 0 or blank for a fixed date

    def named(self, name: str) -> "_DayRules":
        return _DayRules(self.month[name], self.earliest_day[name], self.weekday[name])

    def on(self, axis: Axis) -> "_DayRules":
        return _DayRules(self.month.on(axis), self.earliest_day.on(axis), self.weekday.on(axis))

    def earliest_in(self, year: Expr) -> Expr:
        return f.DATE(year, self.month, self.earliest_day)

    def weekday_in(self, year: Expr) -> Expr:
        """Return the first day with the rule's weekday, on or after its earliest day."""
        earliest = self.earliest_in(year)
        return earliest + f.MOD(self.weekday - f.WEEKDAY(earliest), DAYS_PER_WEEK)


def _heavy_hour(form: Form, label: str, key: str, hour_ending: int) -> Ref:
    return form.line(label, InputCells(key, [[hour_ending]], _AN_HOUR), NUMBER)


def _day_rules(form: Form) -> tuple[Listing, _DayRules]:
    """Add the list of holiday and clock change rules under the form."""
    rules = (*NERC_HOLIDAYS, *_CLOCK_CHANGES)
    names = tuple(rule.name for rule in rules)
    months = [rule.month for rule in rules]
    days = [rule.earliest_day for rule in rules]
    weekdays = [rule.weekday for rule in rules]

    listing = Listing(form.sheet, Axis("calendar rule", names), form.next_line + 1, "calendar")
    listing.labels("Rule", [_TITLES.get(name, name) for name in names], width=32)
    weekday_label = "Weekday, if not a fixed date (Monday is 1)"
    return listing, _DayRules(
        month=listing.inputs("Month", "month", months, NUMBER, _A_MONTH),
        earliest_day=listing.inputs("Earliest day", "day", days, NUMBER, _A_DAY),
        weekday=listing.inputs(weekday_label, "weekday", weekdays, NUMBER, _WEEKDAY_OR_BLANK),
    )


def _clock_changes(listing: Listing, label: str, year: Ref, rules: _DayRules, new_from: Ref) -> Ref:
    by_old_rule = rules.named(f"{label}, old rule").weekday_in(year)
    by_new_rule = rules.named(f"{label}, new rule").weekday_in(year)
    day = f.IF(year < new_from, by_old_rule, by_new_rule)
    return listing.column(
        _TITLES[label],
        f.described(day, "the date under the daylight saving rule for that year"),
        DATE,
    ).cells


def _observed_holidays(listing: Listing, year: Ref, all_rules: _DayRules) -> Ref:
    holidays = Axis("holiday", tuple(holiday.name for holiday in NERC_HOLIDAYS))
    rules = all_rules.on(holidays)
    fixed = rules.earliest_in(year)
    moved_off_sunday = fixed + f.flag(f.WEEKDAY(fixed).equals(_SUNDAY))
    observed = f.described(
        f.IF(rules.weekday.equals(0), moved_off_sunday, rules.weekday_in(year)),
        "the date under the holiday's rule; a Sunday holiday moves to Monday",
    )
    across = Across(holidays, holidays.members)
    return listing.column("NERC holidays", observed, DATE, across=across).cells


class Calendar:
    """The Calendar sheet for `years` years from `first_year`, and formulas that read it.

    Each `holidays_are_light` argument is an expression that is 1 or 0.
    """

    def __init__(self, book: Book, first_year: Expr, years: int) -> None:
        remark = "Pacific prevailing time. Heavy load hours (HLH) fall on Monday through Saturday."
        sheet = book.sheet(
            "Calendar",
            Role.CALCULATION,
            "Daylight saving time, holidays and heavy load hours",
            remark,
        )
        form = Form(sheet, source_columns=3)
        self.first_hour = _heavy_hour(
            form, "First HLH, hour ending", "calendar/first_hour", HEAVY_HOURS_ENDING[0]
        )
        self.last_hour = _heavy_hour(
            form, "Last HLH, hour ending", "calendar/last_hour", HEAVY_HOURS_ENDING[-1]
        )
        book.check_none(
            "Calendar: the last heavy load hour must not come before the first",
            f.flag(self.last_hour < self.first_hour),
            "Correct the first or the last heavy load hour.",
        )
        new_rule_year = form.line(
            "First year of March–November DST",
            InputCells("calendar/new_rule_year", [[_NEW_RULE_YEAR]], A_YEAR),
            YEAR,
        )
        rule_list, rules = _day_rules(form)

        year_axis = Axis.numbered("calendar year", years)
        year_list = Listing(sheet, year_axis, rule_list.next_line + 2, opening_row=True)
        year = year_list.counting("Year", first_year, YEAR)
        self._years = year.cells
        self._forward = _clock_changes(year_list, "Clocks forward", year, rules, new_rule_year)
        self._back = _clock_changes(year_list, "Clocks back", year, rules, new_rule_year)
        self._holidays = _observed_holidays(year_list, year, rules)

    def hours_from(self, first: Expr, last: Expr) -> Expr:
        """Return the number of hours in the days from `first` to `last`, both included."""
        gained = _count_within(self._back, first, last)
        lost = _count_within(self._forward, first, last)
        formula = (last - first + 1) * HOURS_PER_DAY + gained - lost
        return f.described(
            formula, "hours from {0} to {1}, adjusted for daylight saving time", first, last
        )

    def clock_change_from(self, first: Expr, last: Expr) -> Expr:
        """Return the day of the clock change in a span that has at most one, or else 0."""
        forward = f.sum_where(self._forward, self._forward >= first, self._forward <= last)
        back = f.sum_where(self._back, self._back >= first, self._back <= last)
        return f.described(
            forward + back, "the day from {0} to {1} on which DST starts or ends", first, last
        )

    def next_clock_changes(self, first: Expr) -> tuple[Expr, Expr]:
        """Return the next days, from `first` on, on which DST starts and on which it ends."""
        criterion = f.join(">=", first)
        forward, back = (f.MINIFS(days, (days, criterion)) for days in (self._forward, self._back))
        return forward, back

    def hours_on(self, day: Expr) -> Expr:
        gained = f.count_where(self._back.equals(day))
        lost = f.count_where(self._forward.equals(day))
        return f.described(HOURS_PER_DAY + gained - lost, "hours on {0}", day)

    def covers(self, day: Expr) -> Expr:
        """Return the condition that the sheet has the clock changes of the day's year."""
        return f.count_where(self._years.equals(f.YEAR(day))) > 0

    def heavy_hours_from(self, first: Expr, last: Expr, holidays_are_light: Expr) -> Expr:
        sundays = f.INT((last - first + f.WEEKDAY(first)) / DAYS_PER_WEEK)
        holidays = holidays_are_light * _count_within(self._holidays, first, last)
        heavy_days = last - first + 1 - sundays - holidays
        formula = heavy_days * (self.last_hour - self.first_hour + 1)
        wording = (
            "HLH per day × days from {0} to {1}, less Sundays and any NERC holidays that count as "
            "LLH"
        )
        return f.described(formula, wording, first, last)

    def has_heavy_hours(self, day: Expr, holidays_are_light: Expr) -> Expr:
        """Return 1 if the day has heavy load hours, and 0 if not."""
        holiday = holidays_are_light * f.count_where(self._holidays.equals(day))
        formula = f.IF(f.WEEKDAY(day).equals(_SUNDAY), 0, 1 - holiday)
        return f.described(
            formula, "0 if {0} is a Sunday or a NERC holiday that counts as LLH, otherwise 1", day
        )


def _count_within(days: Ref, first: Expr, last: Expr) -> Expr:
    return f.count_where(days >= first, days <= last)
