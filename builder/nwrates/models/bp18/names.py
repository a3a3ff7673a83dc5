"""The study's vocabulary: the names in input files and result keys, and their printed labels."""

from collections.abc import Iterable
from typing import Literal

from nwrates.models.bp18.segments import ADDED_SEGMENTS
from nwrates.models.shared.transmission_rates import FPT_COMPONENTS
from nwrates.models.shared.units import MILLS_PER_KWH, PER_KVAR_MONTH, PER_KW_DAY, PER_KW_MONTH
from nwrates.sheets.units import Unit

NOT_ITEMIZED = "Customers not itemized"
# As first released. Result keys keep this spelling, and files and cells may still use it.
RELEASED_NOT_ITEMIZED = "Customers not itemised"  # codespell:ignore itemised
CUT_SHORT = "name cut short"  # the reference that marks a row whose customer name is truncated

# In a label, the sheet shows the live fiscal year in place of the words in braces.
PRIOR_YEAR = 0
YEAR_WORDS = {PRIOR_YEAR: "the prior year", 1: "year 1", 2: "year 2", 3: "year 3"}
FY = {year: "FY {" + words + "}" for year, words in YEAR_WORDS.items()}
RATE_PERIOD, CURRENT_PERIOD = "{Rate period}", "{Current period}"
ORDINALS = {1: "First", 2: "Second", 3: "Third"}

STUDY_NAME, STUDY_YEARS = "BP-18", (2018, 2019)

CURRENT, PROPOSED = "current", "proposed"
RATE_SETS = (CURRENT, PROPOSED)

NET_PLANT = "net-plant"
EXPENSE_LABELS = {
    "operations-and-maintenance": "Operations & Maintenance",
    "acquisition-and-ancillary": "Transmission Acquisition & Ancillary Services",
    "depreciation": "Depreciation",
    "net-interest": "Net Interest Expense",
    "planned-net-revenues": "Planned Net Revenues",
}
COST_ITEMS = (NET_PLANT, *EXPENSE_LABELS)  # the study's. A case may have others.
NET_PLANT_BASIS = "net plant"
FROM_TABLE_1, FROZEN = "From Table 1", "Frozen"  # choices on Settings
LoadMeasure = Literal["12 NCP", "12 CP", "1 NCP", "1 CP"]
ContractProduct = Literal[
    "PTP", "PTP no SCD", "PTP discount", "FPT-1", "FPT-3", "IR", "IS", "IS expected", "IM"
]
LoadProduct = Literal["NT load", "NT discount", "NT resource"]

TERM_LABELS = {
    "long_term": "Demand",
    "block_1": "Daily Block 1 (day 1 through 5)",
    "block_2": "Daily Block 2 (day 6 and beyond)",
    "hourly": "Hourly",
}
TERM_UNITS = {
    "long_term": PER_KW_MONTH,
    "block_1": PER_KW_DAY,
    "block_2": PER_KW_DAY,
    "hourly": MILLS_PER_KWH,
}
SHORT_TERMS = ("block_1", "block_2", "hourly")
_FPT_LABELS = {
    "main_grid_distance": "M-G Distance",
    "main_grid_miscellaneous": "M-G Miscellaneous Facilities",
    "main_grid_terminal": "M-G Terminal",
    "main_grid_interconnection": "M-G Interconnection Terminal",
    "secondary_transformation": "S-S Transformation",
    "secondary_interconnection": "S-S Interconnection Terminal",
    "secondary_intermediate": "S-S Intermediate Terminal",
    "secondary_distance": "S-S Distance",
}


def is_not_itemized(customer: str) -> bool:
    """Return whether a name is that of the unnamed customers' row, in either spelling."""
    name = " ".join(customer.split()).casefold()
    return name in (NOT_ITEMIZED.casefold(), RELEASED_NOT_ITEMIZED.casefold())


def _fpt_lines(schedule: str) -> dict[str, tuple[str, Unit]]:
    lines = {part: (_FPT_LABELS[part], unit) for part, (_, unit) in FPT_COMPONENTS.items()}
    lines["average"] = ("Average FPT Rate (Revenue/Sales)", PER_KW_MONTH)
    return {f"{schedule}/{part}": line for part, line in lines.items()}


def _term_lines(schedule: str) -> dict[str, tuple[str, Unit]]:
    return {f"{schedule}/{term}": (TERM_LABELS[term], unit) for term, unit in TERM_UNITS.items()}


# Each rate schedule in the order of Table 11, and the label and unit of each of its rates, by name.
RATE_SCHEDULES = {
    "FPT-1": _fpt_lines("fpt1"),
    "FPT-3": _fpt_lines("fpt3"),
    "IR": {"ir": ("Demand", PER_KW_MONTH)},
    "NT": {"nt": ("Demand", PER_KW_MONTH)},
    "PTP": _term_lines("ptp"),
    "IS": _term_lines("is"),
    "IM": _term_lines("im"),
    "TGT": {"tgt": ("Townsend to Garrison", PER_KW_MONTH)},
    "IE": {"ie": ("Eastern Intertie", MILLS_PER_KWH)},
    "Utility Delivery": {"utility_delivery": ("Demand", PER_KW_MONTH)},
    "Power factor penalty": {
        "power_factor/lagging": ("Demand – Lagging", PER_KVAR_MONTH),
        "power_factor/leading": ("Demand – Leading", PER_KVAR_MONTH),
    },
    "WECC charge": {"wecc": ("Demand", MILLS_PER_KWH)},
    "Peak charge": {"peak": ("Demand", MILLS_PER_KWH)},
    "SCD for NT": {"scd/nt": ("For NT customers", PER_KW_MONTH)},
    "SCD for PTP": _term_lines("scd"),
    "GSR": _term_lines("gsr"),
    **{segment.label: {segment.key: ("Demand", PER_KW_MONTH)} for segment in ADDED_SEGMENTS},
}
RATE_UNITS = {name: unit for lines in RATE_SCHEDULES.values() for name, (_, unit) in lines.items()}

# The rows of current_rates.csv, in order. IR is not an input: it is the sum of PTP, SCD and GSR.
CURRENT_RATES = (
    *_fpt_lines("fpt1"),
    *_fpt_lines("fpt3"),
    *_term_lines("ptp"),
    *_term_lines("is"),
    *_term_lines("im"),
    *_term_lines("scd"),
    *_term_lines("gsr"),
    "nt",
    "tgt",
    "ie",
    "utility_delivery",
    "wecc",
    "peak",
    "scd/nt",
    "power_factor/lagging",
    "power_factor/leading",
    *(segment.key for segment in ADDED_SEGMENTS),
)

# Table 12, lines 42-50, whose billing determinants are not printed.
RATED_SERVICES = {
    "verbs_30_60": "VERBS (Wind – 30/60 Scheduling)",
    "verbs_30_15": "VERBS (Wind – 30/15 Scheduling)",
    "verbs_uncommitted": "VERBS (Wind – Uncommitted Scheduling)",
    "verbs_csgi": "VERBS (Wind – CSGI)",
    "verbs_solar": "VERBS (Solar)",
    "derbs_inc": "DERBS (Inc)",
    "derbs_dec": "DERBS (Dec)",
    "spinning": "Operating Reserves – Spinning",
    "supplemental": "Operating Reserves – Supplemental",
}
IMBALANCES = {
    "energy_imbalance": "Energy Imbalance",
    "generation_imbalance": "Generation Imbalance",
}
GENERATION_SERVICES = RATED_SERVICES | IMBALANCES

ADDED_SALES = tuple(segment.sales_name for segment in ADDED_SEGMENTS)
# If one of these is blank in every year, a formula takes its place: sales × current rates.
FPT_REVENUES = ("fpt_revenue_kusd", "fpt3_revenue_kusd")
ANNUAL_VALUES = (
    "wecc_cost_kusd",
    "peak_cost_kusd",
    "gsr_cost_kusd",
    "balancing_area_load_mwh",
    "nt_federal_redispatch_kusd",
    "nt_nonfederal_redispatch_kusd",
    *FPT_REVENUES,
    "scd_direct_om_kusd",
    "scd_overheads_kusd",
    *(f"{service}_revenue_kusd" for service in GENERATION_SERVICES),
    *ADDED_SALES,
)


def year_columns(pattern: str, years: Iterable[int]) -> list[str]:
    """Return the names of a file's columns for these years, such as credit_year_1_kusd."""
    return [
        pattern.format("prior_year" if year == PRIOR_YEAR else f"year_{year}") for year in years
    ]
