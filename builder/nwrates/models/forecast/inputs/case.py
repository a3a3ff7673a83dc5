"""Reads the input tables and checks them against one another: loads first, then sales."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date
from functools import cached_property

from nwrates.errors import NwratesError
from nwrates.inputs.folder import InputFolder
from nwrates.inputs.rows import R, refuse_totals, require_listed, require_unique
from nwrates.models.forecast.inputs.draws import WATER_YEAR
from nwrates.models.forecast.inputs.tables import (
    BASE_IN_FAHRENHEIT,
    CELSIUS,
    DEFAULT_BASES,
    MAX_POINTS,
    DailyTemperature,
    DeliveryPoint,
    DesignatedResource,
    HubPrices,
    NetworkSales,
    PointPeaks,
    ReplacedDraw,
    Settings,
    SouthernSales,
    StationBase,
    Streamflow,
)
from nwrates.models.forecast.inputs.usable_months import (
    MonthSet,
    by_month,
    in_words,
    months_with,
    require_enough_months,
    require_spreadsheet_dates,
)
from nwrates.models.shared.input_tables import MAX_YEARS, read_table
from nwrates.models.shared.row_rules import require_rules
from nwrates.sheets.units import FRACTION
from nwrates.support.pacific_time import FISCAL_MONTHS, fiscal_year_of, month_after

_SETTINGS_OF_LOADS = (
    "normal_first_year",
    "normal_last_year",
    "short_distance_miles",
    "short_distance_discount",
)
_SETTINGS_OF_SALES = (
    "games",
    "seed",
    "flow_scale",
    "water_year",
    "low_percentile",
    "high_percentile",
)


@dataclass(frozen=True)
class StationRecord:
    row: StationBase
    temperatures: dict[date, float]

    @property
    def name(self) -> str:
        return self.row.station

    @cached_property
    def whole_months(self) -> set[date]:
        """Return the months that have a temperature for every day."""
        counts = Counter(day.replace(day=1) for day in self.temperatures)
        return {
            month for month, days in counts.items() if days == (month_after(month) - month).days
        }


@dataclass(frozen=True)
class PointRecord:
    """A point of delivery, with its history. Its row has its customer and station filled in."""

    row: DeliveryPoint
    peaks: dict[date, PointPeaks]


@dataclass(frozen=True, kw_only=True)
class LoadCase:
    scale: str  # the column that has the temperatures
    stations: list[StationRecord]
    points: list[PointRecord]
    customers: list[str]
    resources: list[DesignatedResource]


@dataclass(frozen=True, kw_only=True)
class SalesCase:
    network: dict[date, NetworkSales]  # one of the two segments may be empty
    southern: dict[date, SouthernSales]
    flows: dict[date, Streamflow]
    prices: dict[date, HubPrices]
    replaced_draws: list[ReplacedDraw]


@dataclass(frozen=True)
class Case:
    """The settings, with a history of loads, of short-term sales, or of both."""

    settings: Settings
    loads: LoadCase | None
    sales: SalesCase | None


def read_case(folder: InputFolder) -> Case:
    settings = folder.case_settings(Settings)
    sales = _read_sales_case(folder, settings)
    loads = _read_load_case(folder, settings, required=sales is None)
    case = Case(settings, loads, sales)
    _warn_of_unused_settings(folder, case)
    return case


def _warn_of_unused_settings(folder: InputFolder, case: Case) -> None:
    """Warn of each setting that was changed but belongs to a part that this case lacks."""
    lacking: dict[str, str] = {}  # for each unused setting, the history that it needs
    if not case.loads:
        lacking |= dict.fromkeys(_SETTINGS_OF_LOADS, "loads")
    if not (case.sales and case.sales.southern):
        lacking["southern_hourly_rate_usd_per_mwh"] = "Southern Intertie sales"
    if not case.sales:
        lacking |= dict.fromkeys(_SETTINGS_OF_SALES, "sales")
    for name, needed in lacking.items():
        if getattr(case.settings, name) != Settings.model_fields[name].default:
            place = case.settings.entry(name).place
            folder.caution(
                f"{place}: {name} is not used, because the input files have no {needed}."
            )


def _read_load_case(folder: InputFolder, settings: Settings, *, required: bool) -> LoadCase | None:
    last_year = settings.history_ends_by
    because = "unless there is a history of sales" if required else ""
    peaks = read_table(folder, PointPeaks, required_because=because, history_ends_by=last_year)
    if not peaks:
        return None
    temperatures = read_table(
        folder, DailyTemperature, required_because="with loads", history_ends_by=last_year
    )
    require_spreadsheet_dates(temperatures, "date")
    scale = _scale_of(folder, temperatures)
    stations = _read_stations(folder, temperatures, scale)
    points = _read_points(folder, peaks, stations)
    for station in stations:
        if all(point.row.station != station.name for point in points):
            place = folder.path_of("temperatures")
            folder.caution(f"{place}: no point of delivery uses the station {station.name}.")

    customers = list(_grouped([point.row for point in points], "customer"))
    resources = read_table(folder, DesignatedResource)
    require_listed(resources, "customer", customers, "points")
    return LoadCase(
        scale=scale, stations=stations, points=points, customers=customers, resources=resources
    )


def _grouped(rows: Iterable[R], column: str) -> dict[str, list[R]]:
    """Group rows by the name in a column, ignoring case. The first spelling is the key."""
    groups = defaultdict(list)
    for row in rows:
        groups[getattr(row, column).casefold()].append(row)
    return {getattr(group[0], column): group for group in groups.values()}


def _scale_of(folder: InputFolder, temperatures: Sequence[DailyTemperature]) -> str:
    """Return the name of the one temperature column that has values."""
    used = []
    for scale in DEFAULT_BASES:
        if any(getattr(row, scale) is not None for row in temperatures):
            used.append(scale)
    if len(used) != 1:
        raise NwratesError(
            f"{folder.path_of('temperatures')}: expected values in exactly one of the columns "
            f"temperature_c and temperature_f, found values in {'both' if used else 'neither'}."
        )
    return used[0]


def _read_stations(
    folder: InputFolder, temperatures: Sequence[DailyTemperature], scale: str
) -> list[StationRecord]:
    measured = [row for row in temperatures if getattr(row, scale) is not None]
    by_station = _grouped(measured, "station")
    bases = _read_bases(folder, list(by_station), scale)
    default = bases.get("", StationBase(base_temperature=DEFAULT_BASES[scale]))
    stations = []
    for name, days in by_station.items():
        row = bases.get(name.casefold(), default).model_copy(update={"station": name})
        stations.append(StationRecord(row, {day.date: getattr(day, scale) for day in days}))
    return stations


def _read_bases(folder: InputFolder, stations: Sequence[str], scale: str) -> dict[str, StationBase]:
    rows = read_table(folder, StationBase)
    # The file may lack the column of names, so a repeat is reported in the other column.
    require_unique(rows, "base_temperature", lambda row: row.station.casefold(), "station")
    require_listed([row for row in rows if row.station], "station", stations, "temperatures")
    if scale == CELSIUS:
        require_rules(rows, [BASE_IN_FAHRENHEIT])
    return {row.station.casefold(): row for row in rows}


def _read_points(
    folder: InputFolder, peaks: Sequence[PointPeaks], stations: Sequence[StationRecord]
) -> list[PointRecord]:
    refuse_totals(peaks, "point")
    if any(row.hlh_mwh is not None or row.llh_mwh is not None for row in peaks):
        folder.caution(f"{folder.path_of('loads')}: the columns hlh_mwh and llh_mwh are not used.")
    histories = _grouped(peaks, "point")
    if len(histories) > MAX_POINTS:
        one_too_many = list(histories.values())[MAX_POINTS]
        raise one_too_many[0].fault("point", f"at most {MAX_POINTS} points")

    listed = read_table(folder, DeliveryPoint)
    require_listed(listed, "point", list(histories), "loads")
    if listed:
        require_listed(peaks, "point", [row.point for row in listed], "points")
    with_station = [row for row in listed if row.station]
    station_names = [station.name for station in stations]
    require_listed(with_station, "station", station_names, "temperatures")

    by_name = {row.point.casefold(): row for row in listed}
    points = []
    for name, rows in histories.items():
        given = by_name.get(name.casefold(), DeliveryPoint(point=name))
        station = _station_of(folder, name, given.station, stations)
        history = by_month(rows)
        require_enough_months(
            folder,
            "loads",
            name,
            has=months_with(history, "peak_mw"),
            needs={"complete month of temperatures": station.whole_months},
        )
        names = {"point": name, "customer": given.customer or name, "station": station.name}
        points.append(PointRecord(given.model_copy(update=names), history))
    return points


def _station_of(
    folder: InputFolder, point: str, named: str, stations: Sequence[StationRecord]
) -> StationRecord:
    if named:
        return next(station for station in stations if station.name.casefold() == named.casefold())
    if len(stations) > 1:
        raise NwratesError(
            f"{folder.path_of('temperatures')}: there are {len(stations)} stations, so points.csv "
            f"must name the station for {point}."
        )
    return stations[0]


def _read_sales_case(folder: InputFolder, settings: Settings) -> SalesCase | None:
    last_year = settings.history_ends_by
    network = by_month(read_table(folder, NetworkSales, history_ends_by=last_year))
    southern = by_month(read_table(folder, SouthernSales, history_ends_by=last_year))
    if not network and not southern:
        return None
    flows = by_month(
        read_table(folder, Streamflow, required_because="with sales", history_ends_by=last_year)
    )
    prices = by_month(read_table(folder, HubPrices, required_because="with sales"))

    with_flow = months_with(flows, "flow_cfs")
    with_prices = months_with(prices, "mid_c_usd_per_mwh", "np15_usd_per_mwh", "sp15_usd_per_mwh")
    if lacking := set(settings.rate_period) - with_prices:
        raise NwratesError(
            f"{folder.path_of('prices')}: expected forward prices at all three hubs in every "
            f"month of {_period_in_words(settings)}, but some are missing for {in_words(lacking)}."
        )
    _warn_of_later_prices(folder, settings, prices, with_sales={*network, *southern})
    _require_a_water_year(folder, settings, with_flow)
    past = {month for month in with_prices if month < settings.rate_period[0]}
    require_enough_months(
        folder, "prices", "the price spread", has=past, needs={"streamflow": with_flow}
    )
    if network:
        for series, needs in (
            ("power_services_mwh", {"streamflow": with_flow}),
            ("other_customers_mwh", {"streamflow": with_flow, "prices": with_prices}),
        ):
            has = months_with(network, series)
            require_enough_months(folder, "network_sales", series, has=has, needs=needs)
    if southern:
        needs = {
            "prices": with_prices,
            "hourly rate": months_with(southern, "hourly_rate_usd_per_mwh"),
        }
        for series in ("ac_mwh", "dc_mwh"):
            has = months_with(southern, series)
            require_enough_months(folder, "southern_sales", series, has=has, needs=needs)

    draws = _read_draws(folder, settings)
    if not network:
        unused = [row for row in draws if row.quantity in ("power-services", "other-customers")]
        folder.leave_out(unused, "there are no Network sales")
    if not southern:
        unused = [row for row in draws if row.quantity in ("ac", "dc")]
        folder.leave_out(unused, "there are no Southern Intertie sales")
    return SalesCase(
        network=network, southern=southern, flows=flows, prices=prices, replaced_draws=draws
    )


def _period_in_words(settings: Settings) -> str:
    first, *_, last = settings.rate_period
    return f"the rate period, {first:%Y-%m} to {last:%Y-%m}"


def _warn_of_later_prices(
    folder: InputFolder, settings: Settings, prices: dict[date, HubPrices], *, with_sales: MonthSet
) -> None:
    """Warn of prices after the rate period, unless a regression of that month's sales uses them."""
    # The example has a third year's prices, so that it runs with any number of years.
    example = [row.model_dump() for row in folder.default_rows(HubPrices.table.name, HubPrices)]
    later = [
        row
        for month, row in prices.items()
        if month > settings.rate_period[-1]
        and month not in with_sales
        and row.model_dump() not in example
    ]
    folder.leave_out(
        later,
        f"after {_period_in_words(settings)}. To change the rate period, set first_fiscal_year "
        f"and years (1 to {MAX_YEARS}) in settings.csv",
    )


def _require_a_water_year(folder: InputFolder, settings: Settings, with_flow: MonthSet) -> None:
    counts = Counter(fiscal_year_of(month) for month in with_flow)
    whole_years = [year for year, months in counts.items() if months == len(FISCAL_MONTHS)]
    chosen = settings.water_year
    if not whole_years or (chosen and chosen not in whole_years):
        raise NwratesError(
            f"{folder.path_of('flows')}: expected streamflow for every month from October to "
            f"September in {f'water year {chosen}' if chosen else 'at least one water year'}, "
            "but some months are missing."
        )


def _read_draws(folder: InputFolder, settings: Settings) -> list[ReplacedDraw]:
    rows = read_table(folder, ReplacedDraw)
    for row in rows:
        if row.game > settings.games:
            raise row.fault("game", f"a game number from 1 to {settings.games}")
        if row.quantity == WATER_YEAR and not FRACTION.admits(row.draw):
            raise row.fault("draw", "a number from 0 to 1")
        if row.quantity != WATER_YEAR and row.month.casefold() not in FISCAL_MONTHS:
            raise row.fault("month", "a month from oct to sep")
    water_years = [row for row in rows if row.quantity == WATER_YEAR]
    last_of_game = {row.game: row for row in water_years}
    replaced = [row for row in water_years if row is not last_of_game[row.game]]
    folder.leave_out(replaced, "a later row replaces the water year draw for the same game")
    return rows
