"""The lines that list a table's columns."""

from collections.abc import Iterator, Mapping, Sequence

from nwrates.importing.across import DayColumn
from nwrates.importing.describing.columns import Column, Kind
from nwrates.support.wording import counted, some_of

_MOST_SHOWN, _WIDEST_TITLE, _WIDEST_NAME = 150, 48, 30


def column_lines(columns: Sequence[Column], days: Mapping[str, list[DayColumn]]) -> Iterator[str]:
    in_a_day = {it.position for day in days.values() for it in day}
    shown = [it for it in columns if it.kind is not Kind.EMPTY and it.position not in in_a_day]
    width = min(max(len(it.title) for it in shown), _WIDEST_TITLE)
    yield "Columns:"
    for column in shown[:_MOST_SHOWN]:
        number, title = f"#{column.position + 1}", column.header.cells[column.position]
        yield f"  {number:<5}{title:<{width}}  {_holding(column)}"
    if len(shown) > _MOST_SHOWN:
        yield f"  ... and {len(shown) - _MOST_SHOWN:,} more"
    for day in days.values():
        first, last = (columns[day[end].position].title for end in (0, -1))
        yield f"  {first} to {last}: a day's {len(day)} intervals, across each row"


def _holding(column: Column) -> str:
    texts = list(filter(None, column.texts))
    if column.kind is Kind.NAME:
        return f"{counted(len(texts), 'name')}: {some_of([it[:_WIDEST_NAME] for it in texts], 3)}"
    example = f"{'always' if len(texts) == 1 else 'such as'} {(column.sample or texts)[0]}"
    if column.kind is not Kind.FIGURE:
        return f"{column.kind.value}, {example}"
    unit = f" in {column.unit.name}" if column.unit else ""
    lacking = f"; none in {counted(column.lacking, 'row')}" if column.lacking else ""
    return f"figures{unit}, {example}{lacking}"
