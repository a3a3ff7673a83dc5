"""The study's vocabulary: the names that input files and result keys use, and printed labels."""

from typing import Literal

from nwrates.models.units import MILLS_PER_KW, MILLS_PER_KWH, PER_KW_MILE_YEAR, PER_KW_YEAR
from nwrates.sheets.units import Unit

NOT_ITEMISED = "Customers not itemised"
# The printed net plant factors add up to 99.99%.
SHARE_TOLERANCE = 0.0005

SEGMENTS = {
    "generation_integration": "Generation Integration",
    "network": "Network",
    "southern_intertie": "Southern Intertie",
    "eastern_intertie": "Eastern Intertie",
    "utility_delivery": "Utility Delivery",
    "dsi_delivery": "Industry (DSI) Delivery",
    "ancillary_services": "Ancillary Services",
}

CostItem = Literal[
    "net-plant",
    "operations-and-maintenance",
    "acquisition-and-ancillary",
    "depreciation",
    "net-interest",
    "planned-net-revenues",
]
Measure = Literal["12 NCP", "12 CP", "1 NCP", "1 CP"]
ContractProduct = Literal[
    "PTP", "PTP no SCD", "PTP discount", "FPT-1", "FPT-3", "IR", "IS", "IS expected", "IM"
]
LoadProduct = Literal["NT load", "NT discount", "NT resource"]
DISTANCE_PRODUCTS = ("PTP", "PTP no SCD", "NT resource")
DISCOUNT_PRODUCTS = ("PTP discount", "NT discount")

TERMS = {
    "long_term": "Demand",
    "block_1": "Daily block 1 (days 1–5)",
    "block_2": "Daily block 2 (day 6 on)",
    "hourly": "Hourly",
}
FPT_COMPONENTS = {
    "main_grid_distance": ("Main Grid distance", PER_KW_MILE_YEAR),
    "main_grid_miscellaneous": ("Main Grid miscellaneous facilities", PER_KW_YEAR),
    "main_grid_terminal": ("Main Grid terminal", PER_KW_YEAR),
    "main_grid_interconnection": ("Main Grid interconnection terminal", PER_KW_YEAR),
    "secondary_transformation": ("Secondary System transformation", PER_KW_YEAR),
    "secondary_interconnection": ("Secondary System interconnection terminal", PER_KW_YEAR),
    "secondary_intermediate": ("Secondary System intermediate terminal", PER_KW_YEAR),
    "secondary_distance": ("Secondary System distance", PER_KW_MILE_YEAR),
}
CURRENT_RATES = (
    *(f"{fpt}/{part}" for fpt in ("fpt1", "fpt3") for part in (*FPT_COMPONENTS, "average")),
    *(f"{schedule}/{term}" for schedule in ("ptp", "is", "im", "scd", "gsr") for term in TERMS),
    *("nt", "tgt", "ie", "utility_delivery", "wecc", "peak", "scd/nt"),
    *("power_factor/lagging", "power_factor/leading"),
)

VERBS = Unit("$/kW-month", 2)
_VERBS_PARTS = ("regulation", "following", "imbalance")


def _verbs(name: str, first_line: int, label: str) -> dict[str, tuple[int, str, Unit]]:
    parts = {
        f"{name}/{part}": (line, part.capitalize(), VERBS)
        for line, part in enumerate(_VERBS_PARTS, start=first_line)
    }
    return parts | {name: (first_line + len(parts), label, VERBS)}


# Each rate's line on Table 10.3, its label and its unit.
GENERATION_INPUT_LINES = {
    "regulation": (2, "Regulation and Frequency Response", MILLS_PER_KWH),
    **_verbs("verbs_30_60", 5, "Total VERBS 30/60"),
    **_verbs("verbs_40_15", 10, "Total VERBS 40/15"),
    **_verbs("verbs_30_15", 15, "Total VERBS 30/15"),
    "verbs_csgi": (20, "Total VERBS CSGI", VERBS),
    **_verbs("verbs_uncommitted", 22, "Total VERBS uncommitted"),
    **_verbs("verbs_solar", 27, "Total VERBS solar, hourly"),
    "verbs_solar_15_minute": (31, "Total VERBS solar, 15-minute", VERBS),
    "derbs_inc": (33, "Hourly rate, inc", MILLS_PER_KW),
    "derbs_dec": (34, "Hourly rate, dec", MILLS_PER_KW),
    "spinning": (36, "Spinning reserves", MILLS_PER_KWH),
    "spinning_default": (37, "Spinning reserves, default rate", MILLS_PER_KWH),
    "supplemental": (38, "Supplemental reserves", MILLS_PER_KWH),
    "supplemental_default": (39, "Supplemental reserves, default rate", MILLS_PER_KWH),
}
# Table 12, lines 42-50, whose billing determinants are not printed.
SETTLED_SERVICES = {
    "verbs_30_60": "VERBS, wind, 30/60 scheduling",
    "verbs_30_15": "VERBS, wind, 30/15 scheduling",
    "verbs_uncommitted": "VERBS, wind, uncommitted scheduling",
    "verbs_csgi": "VERBS, wind, CSGI",
    "verbs_solar": "VERBS, solar",
    "derbs_inc": "DERBS, inc",
    "derbs_dec": "DERBS, dec",
    "spinning": "Operating reserves, spinning",
    "supplemental": "Operating reserves, supplemental",
}
IMBALANCES = {
    "energy_imbalance": "Energy imbalance",
    "generation_imbalance": "Generation imbalance",
}

ANNUAL_FIGURES = (
    *("wecc_cost_kusd", "peak_cost_kusd", "gsr_cost_kusd", "balancing_area_load_mwh"),
    *("nt_federal_redispatch_kusd", "nt_nonfederal_redispatch_kusd"),
    *("fpt_revenue_kusd", "fpt3_revenue_kusd", "scd_direct_om_kusd", "scd_overheads_kusd"),
    *(f"{service}_revenue_kusd" for service in (*SETTLED_SERVICES, *IMBALANCES)),
)
