"""Units, which say how a value is shown, and bounds, which say what may be typed."""

from dataclasses import dataclass, field, replace
from datetime import date, timedelta


@dataclass(frozen=True)
class Unit:
    name: str
    places: int = 0
    prefix: str = ""
    percent: bool = False
    grouped: bool = True
    dash_for_zero: bool = False
    date_format: str = ""
    optional_places: bool = False  # trailing zeros are dropped
    is_change: bool = False  # it shows its sign, and a dash for none
    suffix: str = ""

    @property
    def number_format(self) -> str:
        if self is TEXT:
            return "General"
        if self.date_format:
            return f'{self.date_format};;"–"' if self.dash_for_zero else self.date_format
        if self.optional_places and not self.grouped:
            return "General"
        least = min(self.places, 2) if self.optional_places else self.places
        digits = "#,##0" if self.grouped else "0"
        if self.places:
            digits += "." + "0" * least + "#" * (self.places - least)
        prefix = "$" if self.name == "$" else self.prefix
        shown = (f'"{prefix}"' if prefix else "") + digits + self._percent_sign
        if self.suffix:
            shown += f'"{self.suffix}"'
        # "_)" leaves the room of a parenthesis, so that a column's digits line up.
        if self.is_change:
            return f'+{shown}_);-{shown}_);"–"_)'
        negative = f"({shown})" if self._is_dollars else f"-{shown}_)"
        if self.dash_for_zero:
            return f'{shown}_);{negative};"–"_)'
        return f"{shown}_);{negative}" if self._is_dollars else f"{shown}_)"

    @property
    def decimals(self) -> int:
        """Return how many decimals of the value itself are shown; a percentage shows two more."""
        return self.places + 2 if self.percent else self.places

    @property
    def _percent_sign(self) -> str:
        return "%" if self.percent else ""

    @property
    def _is_dollars(self) -> bool:
        return self.name.startswith("$")

    def digits_for(self, value: float) -> float:
        """Return how wide a value is in a cell, in digits. Punctuation is half as wide as one."""
        if self.date_format:
            return len(self.date_format)
        shown = self.show(value)
        dollar_sign = self.name == "$"
        parentheses = 1 + (self._is_dollars and value < 0)
        narrow = sum(map(shown.count, ",.-")) + parentheses
        return len(shown) + dollar_sign + parentheses - narrow / 2 + shown.count("%") / 2

    def show(self, value: float) -> str:
        """Return the value roughly as a spreadsheet displays it, for widths and the terminal."""
        if self.date_format:
            return day_of(value).isoformat()
        shown = value * 100 if self.percent else value
        grouping = "," if self.grouped else ""
        return f"{self.prefix}{shown:z{grouping}.{self.places}f}{self._percent_sign}{self.suffix}"


def percent(places: int) -> Unit:
    return Unit("fraction", places, percent=True)


def fraction(places: int) -> Unit:
    return Unit("fraction", places)


TEXT = Unit("text")
COUNT = Unit("count")
YEAR = Unit("year", grouped=False)
DATE = Unit("date", date_format="yyyy-mm-dd")
DATE_AND_TIME = Unit("date", date_format="yyyy-mm-dd hh:mm")
MONTH = Unit("month", date_format="mmm yyyy")
PERCENT_CHANGE = Unit("fraction", 2, percent=True, is_change=True)

_DAY_ZERO = date(1899, 12, 30)


def change_in(unit: Unit) -> Unit:
    """Return the unit of a difference between two values. Percentages differ in points."""
    if unit is TEXT:
        return unit
    if unit.date_format:
        return Unit("days", is_change=True, suffix=" days")
    return replace(unit, grouped=True, is_change=True, suffix=" pt" if unit.percent else "")


def serial_of(day: date) -> int:
    """Return a day's serial number, which is how a spreadsheet stores it."""
    return (day - _DAY_ZERO).days


def day_of(serial: float) -> date:
    return _DAY_ZERO + timedelta(days=min(serial, serial_of(date.max)))


@dataclass(frozen=True)
class PlausibleRange:
    """Where an input's true values lie. A legal value outside gets a caution; 0 never does."""

    low: float
    high: float
    advice: str  # names the likely slip
    # For a range that takes in 0, where a whole column in too large a unit would pass.
    highest_at_least: float | None = None
    # For a series, such as months or hours: the greatest ratio between two neighbors.
    step: float | None = None
    # For a series that does jump: how many times its usual highs a value may be.
    spike: float | None = None

    def __post_init__(self) -> None:
        assert self.low < self.high


@dataclass(frozen=True)
class Bounds:
    """What a typed number may be. It becomes data validation and a line on Checks."""

    at_least: float | None = None
    above: float | None = None
    at_most: float | None = None
    required: bool = False
    whole: bool = False
    is_date: bool = False
    or_word: str = ""  # text that a single cell may hold in place of a number
    plausible: PlausibleRange | None = field(default=None, compare=False)

    def admits(self, value: float) -> bool:
        return (
            (self.at_least is None or value >= self.at_least)
            and (self.above is None or value > self.above)
            and (self.at_most is None or value <= self.at_most)
        )

    def __str__(self) -> str:
        return self._wanted(is_percent=False) + ("" if self.required else ", or blank")

    def instruction(self, *, is_percent: bool = False) -> str:
        """Return what to type in a cell, which may be shown as a percentage."""
        sign = ", with the % sign" if is_percent else ""
        blank = "" if self.required else ", or leave the cell blank"
        return f"Type {self._wanted(is_percent=is_percent)}{sign}{blank}"

    def _wanted(self, *, is_percent: bool) -> str:
        def shown(limit: float) -> str:
            return f"{limit * 100:.15g}%" if is_percent else f"{limit:.15g}"

        if self.is_date:
            return "a date"
        number = "a whole number" if self.whole else "a number"
        limits = [
            wording.format(shown(limit))
            for wording, limit in (
                ("above {}", self.above),
                ("of at least {}", self.at_least),
                ("no greater than {}", self.at_most),
            )
            if limit is not None
        ]
        wanted = f"{number} {' and '.join(limits)}".strip()
        if self.at_least is not None and self.at_most is not None:
            wanted = f"{number} from {shown(self.at_least)} to {shown(self.at_most)}"
        return f"{wanted}, or {self.or_word}" if self.or_word else wanted


ANY_AMOUNT = Bounds()
NOT_NEGATIVE = Bounds(at_least=0)
FRACTION = Bounds(at_least=0, at_most=1, required=True)
A_YEAR = Bounds(at_least=1987, at_most=2200, required=True, whole=True)
_LAST_DAY = serial_of(date(2200, 12, 31))
A_DATE = Bounds(serial_of(date(1987, 1, 1)), at_most=_LAST_DAY, required=True, is_date=True)
# A bare year typed for a date is a day in 1905 or 1906.
DATE_OR_BLANK = Bounds(serial_of(date(1950, 1, 1)), at_most=_LAST_DAY, is_date=True)
