"""A few lines on what was written, from which a wrong unit or zone is plain to see."""

from collections.abc import Iterator, Sequence
from math import fsum

from nwrates.importing.periods import OutputPeriod
from nwrates.importing.request import ImportRequest
from nwrates.importing.series import TimeSeries
from nwrates.importing.table import TableRow, hours_of_month, mean_of
from nwrates.importing.units import is_named_in_mw


def summary_of(
    request: ImportRequest, rows: Sequence[TableRow], all_series: Sequence[TimeSeries]
) -> Iterator[str]:
    grid = all_series[0].column.timeline.grid
    if request.table == "monthly-load":
        hours = (hour for row in rows for hour in hours_of_month(grid, row.period.day))
        rows = [TableRow(hour, [mean_of(all_series[0], hour.slots)]) for hour in hours]

    def when(period: OutputPeriod) -> str:
        if period.hour_ending:
            return f"{period.day} hour {period.hour_ending}"
        return f"{period.day:%Y-%m}" if request.is_monthly else str(period.day)

    yield f"From {when(rows[0].period)} through {when(rows[-1].period)}, Pacific time"
    for position, series in enumerate(all_series):
        name, figures = series.column.name, [row.figures[position] for row in rows]
        is_load = series.column.unit or is_named_in_mw(name) or request.table == "monthly-load"
        if is_load:
            lengths = (
                1 if row.period.hour_ending else grid.hours_in(row.period.slots) for row in rows
            )
            mwh = fsum(mw * hours for mw, hours in zip(figures, lengths, strict=True))
            total, unit = f"total {_shown(mwh)} MWh", " MW"
        else:
            in_all = fsum(figures)
            total, unit = f"total {_shown(in_all)}, mean {_shown(in_all / len(figures))}", ""
        extremes = (
            f"{word} {_shown(figure)}{unit} ({when(rows[figures.index(figure)].period)})"
            for word, figure in (("lowest", min(figures)), ("highest", max(figures)))
        )
        yield f"{name}: {total}; {'; '.join(extremes)}"


def _shown(figure: float) -> str:
    if abs(figure) < 1:
        return f"{figure + 0.0:.4g}"
    return f"{figure:,.3f}".rstrip("0").removesuffix(".")
