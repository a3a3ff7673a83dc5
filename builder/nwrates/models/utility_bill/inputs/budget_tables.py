"""The input tables of the budget and of its scenarios."""

import datetime
from dataclasses import replace
from typing import Annotated, Literal

from pydantic import Field

from nwrates.inputs.rows import (
    MAY_BE_PERCENT,
    FractionOrBlank,
    Month,
    Name,
    NotNegativeOrBlank,
    column,
)
from nwrates.models.shared import plausible
from nwrates.models.shared.billing.inputs.tables import BillingMonthRow
from nwrates.models.shared.input_tables import InputTable, TableRow
from nwrates.models.shared.row_rules import Columns, RowRule
from nwrates.models.shared.transmission_rates import MOST_USD_PER_MWH
from nwrates.models.shared.units import FINE_MW
from nwrates.models.utility_bill import extractors
from nwrates.sheets.formula import functions as f
from nwrates.sheets.formula.expressions import Constant, Expr
from nwrates.sheets.units import percent

TIER_2, OWN_SUPPLY, LOAD_SHAPING = "tier-2", "own-supply", "load-shaping"
# The four numbers that a month's bill takes from the load.
LOAD_COLUMNS = ("hlh_mwh", "llh_mwh", "hlh_peak_mw", "system_peak_mw")
SCENARIOS_IN_A_BLANK, MAX_SCENARIOS = 4, 12

Change = Annotated[
    float | None, Field(ge=-1, le=1), MAY_BE_PERCENT, percent(2), plausible.share(-0.6, 0.6)
]
_Peak = Annotated[NotNegativeOrBlank, FINE_MW]
_ROUNDING_MWH = Constant(1)


def _does_not_add_up(row: Columns) -> Expr:
    excess = row["hlh_mwh"] + row["llh_mwh"] - row["load_mwh"]
    are_given = row["hlh_mwh"].differs_from(""), row["load_mwh"].differs_from("")
    return f.AND(*are_given, f.MAX(excess, -excess) > _ROUNDING_MWH)


class BudgetMonth(BillingMonthRow):
    table = InputTable(
        "budget",
        "The load that is budgeted, with losses, for any of the months. With this file, load.csv "
        "and system_peaks.csv may be left out.",
        unique=("month",),
        rules=(
            RowRule(
                "HLH energy is missing",
                lambda row: f.AND(
                    row["hlh_mwh"].equals(""),
                    f.OR(row["llh_mwh"].differs_from(""), row["load_mwh"].equals("")),
                ),
                column="hlh_mwh",
                wanted="a number",
                advice="Give hlh_mwh and llh_mwh, or else load_mwh alone.",
            ),
            RowRule(
                "LLH energy is missing",
                lambda row: f.AND(row["hlh_mwh"].differs_from(""), row["llh_mwh"].equals("")),
                column="llh_mwh",
                wanted="a number, since hlh_mwh is given",
            ),
            RowRule(
                "HLH and LLH do not add up to the total",
                _does_not_add_up,
                column="load_mwh",
                wanted="hlh_mwh plus llh_mwh, or a blank",
            ),
        ),
        extractor=extractors.filled_months,
    )

    hlh_mwh: NotNegativeOrBlank = column("Energy in heavy load hours", None, label="HLH energy")
    llh_mwh: NotNegativeOrBlank = column("Energy in light load hours", None, label="LLH energy")
    hlh_peak_mw: Annotated[float, Field(ge=0), FINE_MW] = column(
        "The highest load in a heavy load hour", label="HLH peak"
    )
    system_peak_mw: _Peak = column(
        "The load in the hour of BPA's system peak. If blank, `system_peak_ratio` gives it.",
        None,
        label="Load at the system peak",
    )
    utility_delivery_share: FractionOrBlank = column(
        "The share of that load that pays Utility Delivery. If blank, it is as on the bills.",
        None,
        label="Share at Utility Delivery points",
    )
    gta_delivery_share: FractionOrBlank = column(
        "The share that pays GTA delivery. If blank, it is as on the bills.",
        None,
        label="Share at GTA delivery points",
    )
    load_mwh: NotNegativeOrBlank = column(
        "The month's whole energy, in place of `hlh_mwh` and `llh_mwh`. `hlh_ratio` splits it.",
        None,
        label="Total energy, if not split",
    )
    other_usd: float | None = column(
        "The pass-through charges budgeted. If blank, they are those entered for the month.",
        None,
        label="Pass-through charges",
        plausible=plausible.usd(-5_000_000, 5_000_000),
    )


class Scenario(TableRow):
    table = InputTable(
        "scenarios",
        f"Up to {MAX_SCENARIOS} scenarios, each a change to every month of the outlook.",
        unique=("scenario",),
    )

    scenario: Name = column("The scenario's name")
    power_rates_change: Change = column(
        "The change in every power rate. Enter it as 9% or 0.09.", None, label="Power rates change"
    )
    transmission_rates_change: Change = column("The change in every transmission rate", None)
    load_growth: Change = column("The change in the load of every hour", None)
    added_load_mw: Annotated[NotNegativeOrBlank, plausible.mw(0.01, 1000)] = column(
        "A flat load that is added to every hour", None, label="Flat load added"
    )
    added_from: Annotated[datetime.date | None, "month"] = column(
        "The first month of the added load. If blank, it is the first month of all.", None
    )
    added_served_by: Literal["tier-2", "own-supply", "load-shaping"] = column(
        "What serves the added load", TIER_2, label="Served by (blank is tier-2)"
    )
    own_supply_usd_per_mwh: Annotated[float | None, Field(ge=0, le=MOST_USD_PER_MWH)] = column(
        "The cost of your own supply, for `own-supply`", None, label="Price of own supply"
    )


_EnergyChange = Annotated[float | None, replace(plausible.mwh(-1_000_000, 1_000_000), step=None)]
_PeakChange = Annotated[float | None, FINE_MW, replace(plausible.mw(-1000, 1000), step=None)]


class ScenarioLoad(TableRow):
    table = InputTable(
        "scenario_loads",
        "A scenario's changes in one month's load, as from solar, conservation or a battery. A "
        "reduction is negative. Rows of the same scenario and month are added up.",
    )

    scenario: Name = column("A `scenario` in scenarios.csv")
    month: Month = column("The month")
    hlh_mwh: _EnergyChange = column("The change in HLH energy", None, label="HLH energy change")
    llh_mwh: _EnergyChange = column("The change in LLH energy", None, label="LLH energy change")
    hlh_peak_mw: _PeakChange = column("The change in the HLH peak", None, label="HLH peak change")
    system_peak_mw: _PeakChange = column(
        "The change in the load at the system peak", None, label="Change at the system peak"
    )
