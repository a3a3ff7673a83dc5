"""The columns of each input file."""

import datetime
from typing import Annotated, Literal

from pydantic import Field

from nwrates.inputs.rows import (
    CaseSettings,
    Fraction,
    FractionOrBlank,
    Month,
    Name,
    NotNegative,
    NotNegativeOrBlank,
    Row,
)

MAX_MONTHS = 240

Schedule = Literal["PTP", "IS", "IM"]
HourEnding = Annotated[int, Field(ge=1, le=25)]
HourOrBlank = Annotated[int | None, Field(ge=1, le=25)]
BalancingService = Literal[
    "verbs_30_60",
    "verbs_30_15",
    "verbs_csgi",
    "verbs_uncommitted",
    "verbs_solar",
    "verbs_solar_15_minute",
    "derbs_inc",
    "derbs_dec",
]


class Settings(CaseSettings):
    customer: Name = ""
    rates: Literal["2004", "bp18"]
    first_month: Month
    months: Annotated[int, Field(ge=1, le=MAX_MONTHS)]
    reactive_self_supply: FractionOrBlank = None
    reserve_rate: Literal["standard", "default"] = "standard"
    price_cap_usd_per_mwh: NotNegativeOrBlank = None


class Rate(Row):
    name: Name
    tr04: NotNegative
    bp18: NotNegative
    tr04_section: Name = "Your own figure"
    bp18_section: Name = "Your own figure"


class Reservation(Row):
    id: Name
    schedule: Schedule
    service: Literal["long-term", "monthly", "weekly", "daily", "hourly"]
    start: datetime.date
    end: datetime.date
    por_mw: NotNegative
    pod_mw: NotNegative
    short_distance_miles: NotNegativeOrBlank = None
    non_firm: bool = False
    discount: FractionOrBlank = None
    start_hour_ending: HourOrBlank = None
    end_hour_ending: HourOrBlank = None
    scheduled_mwh: NotNegativeOrBlank = None


class SecondaryPoints(Row):
    reservation: Name
    month: Month


class Interruption(Row):
    reservation: Name
    date: datetime.date
    hours: Annotated[float, Field(gt=0, le=25)]
    mw: Annotated[NotNegativeOrBlank, Field(title="Part interrupted")] = None


class Increase(Row):
    reservation: Name
    date: datetime.date
    hour_ending: HourEnding
    por_excess_mw: NotNegativeOrBlank
    pod_excess_mw: NotNegativeOrBlank
    waived: FractionOrBlank = None


class Deferral(Row):
    id: Name
    schedule: Schedule
    first_month: Month
    months_deferred: Annotated[int, Field(ge=1)]
    por_mw: NotNegative
    pod_mw: NotNegative


class Monthly(Row):
    month: Month


class NetworkLoad(Monthly):
    peak_mw: NotNegative
    unmetered_peak_mw: NotNegativeOrBlank = None
    declared_csl_mw: NotNegativeOrBlank = None
    actual_csl_hlh_mwh: NotNegativeOrBlank = None
    actual_csl_at_peak_mw: NotNegativeOrBlank = None
    waived: FractionOrBlank = None


class NetworkResource(Monthly):
    resource: Name
    hlh_generation_mw: NotNegative
    miles: NotNegative


class FptContract(Row):
    id: Name
    schedule: Literal["FPT-1", "FPT-3"]
    demand_mw: NotNegative
    elects_fpt1: bool = False
    main_grid_airline_miles: NotNegativeOrBlank = None
    main_grid_miscellaneous: NotNegativeOrBlank = None
    main_grid_terminal: NotNegativeOrBlank = None
    main_grid_interconnection: NotNegativeOrBlank = None
    secondary_transformation: NotNegativeOrBlank = None
    secondary_interconnection: NotNegativeOrBlank = None
    secondary_intermediate: NotNegativeOrBlank = None
    secondary_miles: NotNegativeOrBlank = None


class IrContract(Row):
    id: Name
    demand_mw: NotNegative
    short_distance_miles: NotNegativeOrBlank = None


class Facility(Row):
    id: Name
    schedule: Literal["UFT", "DSI"]
    annual_cost_usd: NotNegative
    demand_mw: NotNegativeOrBlank = None
    total_demand_mw: NotNegativeOrBlank = None
    share_of_use: FractionOrBlank = None


class Demand(Row):
    contract: Name
    month: Month
    highest_mw: NotNegativeOrBlank
    ratchet_reduction_mw: NotNegativeOrBlank = None


class AdvanceFunding(Row):
    facility: Name
    month: Month
    actual_cost_usd: NotNegative
    advance_paid_usd: NotNegative


class EasternIntertie(Monthly):
    annual_cost_usd: NotNegativeOrBlank = None
    nonfirm_revenue_usd: NotNegativeOrBlank = None
    capacity_mw: NotNegativeOrBlank = None
    total_capacity_mw: NotNegativeOrBlank = None
    investment_ratio: NotNegativeOrBlank = None
    exchanged_mw: NotNegativeOrBlank = None
    nonfirm_mwh: NotNegativeOrBlank = None


class Ancillary(Monthly):
    load_mwh: NotNegativeOrBlank = None
    hydro_mwh: NotNegativeOrBlank = None
    non_hydro_mwh: NotNegativeOrBlank = None
    interruptible_imports_mwh: NotNegativeOrBlank = None


class Hourly(Row):
    date: datetime.date
    hour_ending: HourEnding


class ReserveEnergy(Hourly):
    reserve: Literal["spinning", "supplemental"]
    mwh: Annotated[NotNegative, Field(title="Delivered")]
    price_usd_per_mwh: float
    returned: bool = False


class Balancing(Monthly):
    resource: Name
    service: BalancingService
    mw: Annotated[NotNegative, Field(title="Quantity")]


class Oversupply(Hourly):
    displacement_cost_usd: NotNegative
    area_scheduled_mw: Annotated[float, Field(gt=0)]
    own_scheduled_mw: NotNegativeOrBlank = None
    federal_scheduled_mw: NotNegativeOrBlank = None
    toca: FractionOrBlank = None


class Delivery(Monthly):
    utility_peak_mw: NotNegativeOrBlank = None
    utility_unmetered_peak_mw: NotNegativeOrBlank = None
    uft_credit_mw: NotNegativeOrBlank = None
    gta_peak_mw: NotNegativeOrBlank = None
    gta_unmetered_peak_mw: NotNegativeOrBlank = None


class ReactivePower(Row):
    point: Name
    month: Month
    peak_kw: NotNegative
    lagging_hlh_kvar: NotNegativeOrBlank
    leading_llh_kvar: NotNegativeOrBlank
    reverse_flow: bool = False


class FailureToComply(Hourly):
    mwh: Annotated[NotNegative, Field(title="Not curtailed")]
    mid_c_usd_per_mwh: Annotated[float, Field(title="Mid-C")]
    california_usd_per_mwh: float | None = None
    cost_incurred_usd: NotNegativeOrBlank = None
    force_majeure: bool = False


class LatePayment(Row):
    invoice: Name
    amount_usd: NotNegative
    due: datetime.date
    paid: datetime.date
    annual_rate: Fraction


class Price(Hourly):
    price_usd_per_mwh: float


class Metered(Hourly):
    scheduled_mw: float
    actual_mw: float
    intentional: bool = False


class Generated(Metered):
    resource: Name
    kind: Literal["wind", "testing", "other"]


class Resource(Row):
    resource: Name
    testing_start: datetime.date | None


class SpillDay(Row):
    date: datetime.date
