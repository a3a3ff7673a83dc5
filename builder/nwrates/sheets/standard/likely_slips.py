"""Cautions that follow from the inputs' plausible ranges. Neighboring blocks share one."""

from collections.abc import Callable, Hashable, Iterator
from dataclasses import dataclass, replace

from nwrates.sheets.blocks import Axis, Block, InputCells, Labels, Ref, Rows
from nwrates.sheets.book import Book, Caution
from nwrates.sheets.formula import functions as f
from nwrates.sheets.formula import guards
from nwrates.sheets.formula.expressions import Constant, Expr
from nwrates.sheets.formula.guards import USUAL_HIGH_RANK, Suspects
from nwrates.sheets.sheet import Sheet
from nwrates.sheets.units import TEXT, PlausibleRange, Unit

_LABELS_NAMED = 4
_PERCENT_PLACES = 10  # enough for any share, and short of binary noise
_JUMP_ADVICE = "Check both values for a wrong unit or sign, a typo, or a meter error code."
_SPIKE_ADVICE = "Check the value for a typo or a meter error code."


@dataclass(frozen=True)
class _Rectangle:
    """Blocks of one sheet that one range takes in, with nothing but labels between them."""

    blocks: tuple[Block, ...]
    plausible: PlausibleRange

    @property
    def rows(self) -> range:
        first = min(block.row for block in self.blocks)
        return range(first, max(block.row + block.height for block in self.blocks))

    @property
    def columns(self) -> range:
        first = min(block.column for block in self.blocks)
        return range(first, max(block.column + block.width for block in self.blocks))

    def subject(self, finding: str) -> str:
        """Return text such as "Rates: a value is outside its plausible range of ... (Tier 2)"."""
        labels = list(dict.fromkeys(block.label.strip() for block in self.blocks))
        if len(labels) > _LABELS_NAMED:
            labels = [f"one of the inputs from “{labels[0]}” to “{labels[-1]}”"]
        return f"{self.blocks[0].sheet.name}: a value {finding} ({' or '.join(labels)})"

    def cells(self, rows: range | None = None, columns: range | None = None) -> Ref:
        """Return the range of these worksheet rows and columns, or else of all its own."""
        origin = self.blocks[0]
        if rows is None:  # with a list's blank edges, to take in a row inserted at either end
            has_edges = origin.down is not None and origin.down.has_edges
            rows = range(self.rows.start - has_edges, self.rows.stop + has_edges)
        columns = self.columns if columns is None else columns
        down = range(rows.start - origin.row, rows.stop - origin.row)
        across = range(columns.start - origin.column, columns.stop - origin.column)
        if len(down) * len(across) == 1:
            return Ref(origin, down.start, across.start)
        return Ref(origin, down, across)

    def holds_only_its_own(self, sheet: Sheet) -> bool:
        rows, columns = self.rows, self.columns
        return not any(
            block.row < rows.stop
            and block.row + block.height > rows.start
            and block.column < columns.stop
            and block.column + block.width > columns.start
            for block in sheet.blocks
            if block not in self.blocks and not _is_label(block)
        )


def likely_slips(book: Book) -> list[Caution]:
    """Return the cautions on all of a book's inputs, those on plain ranges first."""
    cautions: list[Caution] = []
    for sheet in book.sheets:
        cautions += (
            _range_caution(book, rectangle) for rectangle in _rectangles(book, sheet, _range_of)
        )
    for sheet in book.sheets:
        cautions += (
            _jump_caution(book, rectangle) for rectangle in _rectangles(book, sheet, _step_of)
        )
        cautions += (
            _spike_caution(book, rectangle) for rectangle in _rectangles(book, sheet, _spike_of)
        )
    return cautions


def cautions_on_series(book: Book, series: Ref, plausible: PlausibleRange) -> list[Caution]:
    """Return the cautions on a calculated series, whose inputs have no fixed unit of their own."""
    rectangle = _Rectangle((series.block,), plausible)
    return [_range_caution(book, rectangle), _jump_caution(book, rectangle)]


def range_in_words(plausible: PlausibleRange, unit: Unit) -> str:
    """Return text such as "$1 to $1,000/MWh"."""
    if unit.percent or unit.name == "fraction":
        return f"{plausible.low * 100:,.10g}% to {plausible.high * 100:,.10g}%"
    low, high = (f"{end:,f}".rstrip("0").rstrip(".") for end in (plausible.low, plausible.high))
    if unit.name == "$000":
        return f"{low} to {high}, in $000"
    if unit.name.startswith("$"):
        return f"${low} to ${high}{unit.name[1:]}".replace("$-", "-$")
    return f"{low} to {high} {'' if unit.name == 'multiple' else unit.name}".strip()


def _plausible(block: Block) -> PlausibleRange:
    assert isinstance(block.content, InputCells)
    assert block.content.bounds
    assert block.content.bounds.plausible
    return block.content.bounds.plausible


def _has_range(block: Block) -> bool:
    cells = block.content
    if not isinstance(cells, InputCells) or not cells.guarded:
        return False
    return cells.bounds is not None and cells.bounds.plausible is not None


def _is_label(block: Block) -> bool:
    return isinstance(block.content, Labels) and block.unit is TEXT


# Each of the next three returns what blocks must share to share a caution, or None for no caution.


def _range_of(block: Block) -> Hashable | None:
    return replace(_plausible(block), step=None, spike=None), block.unit.name


def _step_of(block: Block) -> Hashable | None:
    step, series = _plausible(block).step, _series_of(block)
    if step is None or series is None or len(series) < 2:
        return None
    # Grids stack into one range, and columns stand side by side.
    return step, (block.column, block.width) if block.across else (block.row, series)


def _spike_of(block: Block) -> Hashable | None:
    return block if _plausible(block).spike and block.height > USUAL_HIGH_RANK else None


def _series_of(block: Block) -> Axis | None:
    """Return the axis along which neighbors are alike. Rows that may be sorted are not."""
    if block.across is not None:
        return block.across
    return block.down if block.down is not None and block.down.rows is Rows.FIXED else None


def _rectangles(
    book: Book, sheet: Sheet, kind_of: Callable[[Block], Hashable | None]
) -> Iterator[_Rectangle]:
    latest: dict[Hashable, _Rectangle] = {}
    finished = []
    for block in sorted(
        filter(_has_range, sheet.blocks), key=lambda block: (block.row, block.column)
    ):
        if (kind := kind_of(block)) is None:
            continue
        growing_list = block.down if block.down is not None and block.down.grows else None
        # An hour is named from its position in one column, and a highest value is one block's.
        stands_alone = block.down in book.hours or _plausible(block).highest_at_least
        key = block if stands_alone else (kind, block.part, growing_list)
        if key in latest:
            joined = replace(latest[key], blocks=(*latest[key].blocks, block))
            if joined.holds_only_its_own(sheet):
                latest[key] = joined
                continue
            finished.append(latest[key])
        latest[key] = _Rectangle((block,), _plausible(block))
    yield from sorted(
        [*finished, *latest.values()],
        key=lambda rectangle: (rectangle.rows[0], rectangle.columns[0]),
    )


def _range_caution(book: Book, rectangle: _Rectangle) -> Caution:
    block, cells = rectangle.blocks[0], rectangle.cells()
    plausible = rectangle.plausible
    finding = f"is outside its plausible range of {range_in_words(plausible, block.unit)}"
    if plausible.highest_at_least is not None:
        finding += f", or all values are suspiciously small, below {plausible.highest_at_least:,g}"
    suspects = guards.outside(cells, plausible)
    return _caution(book, rectangle.subject(finding), plausible.advice, suspects, cells)


def _jump_caution(book: Book, rectangle: _Rectangle) -> Caution:
    block, rows, columns = rectangle.blocks[0], rectangle.rows, rectangle.columns
    step = rectangle.plausible.step
    assert step is not None
    if block.across is not None:
        before, after = (rectangle.cells(columns=span) for span in (columns[:-1], columns[1:]))
    else:
        before, after = (rectangle.cells(span, columns) for span in (rows[:-1], rows[1:]))
    count, first = guards.jumps(before, after, step)
    # Text stops the arithmetic. Checks fails for it, unless it is the empty text of a paste.
    fallback = guards.spikes(after, step) if after.is_range else Suspects(Constant(0), first)
    suspects = Suspects(
        *(f.call("IFERROR", *pair) for pair in zip((count, first), fallback, strict=True))
    )
    beside = "the value to its left" if block.across else "the value above it"
    neighbor = "the previous hour" if block.down in book.hours else beside
    jump = f"differs from {neighbor} by a factor of more than {step:g}"
    subject = rectangle.subject(f"is outside its plausible range, because it {jump}")
    return _caution(book, subject, _JUMP_ADVICE, suspects, after, before)


def _spike_caution(book: Book, rectangle: _Rectangle) -> Caution:
    cells, spike = rectangle.cells(), rectangle.plausible.spike
    assert spike is not None
    subject = rectangle.subject(
        f"is far above the rest, at over {spike:g} times the {USUAL_HIGH_RANK}th highest value"
    )
    return _caution(book, subject, _SPIKE_ADVICE, guards.spikes(cells, spike), cells)


def _caution(
    book: Book, subject: str, advice: str, suspects: Suspects, cells: Ref, before: Ref | None = None
) -> Caution:
    def name_at(position: Expr) -> Expr:
        """Return text such as "C345 (11/14/2018, hour ending 3) is 9999, after 21.5"."""
        cell = guards.cell_at(cells, position)
        parts: list[Expr | str] = [guards.address_at(cells, position)]
        if cells.block.down in book.hours:
            parts += _hour_at(book, cells, position)
        parts += [" is ", _as_shown(cell, cells.block.unit)]
        if before is not None:
            parts += [
                ", after ",
                _as_shown(guards.cell_at(before, position), cells.block.unit),
            ]
        return f.join(*parts)

    if not cells.is_range:
        return Caution(subject, suspects.how_many, advice, first=name_at(Constant(1)))
    return Caution(subject, suspects.how_many, advice, position=suspects.first, name_at=name_at)


def _hour_at(book: Book, cells: Ref, position: Expr) -> list[Expr | str]:
    assert cells.block.down is not None
    day, hour = (
        f.INDEX(replace(column, rows=cells.rows), position)
        for column in book.hours[cells.block.down]
    )
    return [" (", f.day_name(day), ", hour ending ", hour, ")"]


def _as_shown(value: Expr, unit: Unit) -> Expr:
    return f.join(f.ROUND(value * Constant(100), _PERCENT_PLACES), "%") if unit.percent else value
