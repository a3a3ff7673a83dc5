"""The text of the About and Notes sheets."""

from nwrates.models.shared.calendar import CALENDAR_NOTE, LIGHT_HOLIDAYS_NOTE
from nwrates.sheets.book import FROM_OUTSIDE, MADE_UP, Book

_LEFT_OUT = (
    "The workbook does not calculate Slice and Block, true-ups, resource support services or "
    "surcharges. Type any that are on your invoice in a pass-through row on Invoice, which adds "
    "the amount to the calculated bill."
)
CONTRACTS_END = "The rules are those of BPA's contracts that end on September 30, 2028."


def new_book(*, made_up: bool, has_budget: bool) -> Book:
    """Return a workbook that has its title, description and notes, and no sheets yet."""
    return Book(
        model="utility-bill",
        title="A utility's BPA bill",
        description=(
            "Calculates the monthly BPA bills of a utility that buys Load Following power and "
            "network (NT) transmission, from its meter readings, and shows where an invoice "
            f"differs. {_LEFT_OUT} {CONTRACTS_END}"
        ),
        publication=(
            "Bonneville Power Administration, TRM Billing Determinants Model Documentation and "
            "Description, July 15, 2010; the 2004 transmission rate schedules; and the BP-18 "
            "Transmission Rates Study."
        ),
        notice=f"{MADE_UP} The power rates are not BPA's." if made_up else "",
        how_to_use=(
            "Type in the yellow cells of Settings, Rates, Load and Invoice. No power rates come "
            "with the workbook, and its transmission rates have expired: type yours from the "
            "current rate schedules.",
            "A month is billed once it has all its readings. Bill shows one month, and Board the "
            "year to date. Summary shows how a lower peak or more load would have changed each "
            "bill. Peaks shows the billing determinants, and any variance from a check meter.",
            "Reconciliation shows where an invoice differs, and Dispute puts that on one page to "
            "send. An invoice difference or a meter variance is reported, but does not fail a "
            "check.",
            *([_HOW_TO_BUDGET] if has_budget else []),
        ),
        notes=_NOTES | (_BUDGET_NOTES if has_budget else {}),
    )


_HOW_TO_BUDGET = (
    "For a budget, type four numbers a month on Budget inputs; it needs no meter readings. Budget "
    "compares it with the bills. Scenarios prices a change in rates or load, such as a data center."
)
_NOTES = {
    "Terms": (
        "TOCA: Tier One Cost Allocator. RHWM: rate period high water mark. RT1SC: RHWM Tier 1 "
        "system capability. CDQ: contract demand quantity. LDD: low density discount. HLH and "
        "LLH: heavy and light load hours. aHLH: average HLH load. HE: hour ending. HLH peak: your "
        "highest HLH load, or Customer System Peak (CSP). System peak: the hour of BPA's "
        "transmission peak. NT: network integration. SCD: scheduling, system control and "
        "dispatch. GSR: reactive supply and voltage control from generation sources. GTA: General "
        "Transfer Agreement. The group “Reserves” includes regulation, and “Peak” in “WECC and "
        "Peak” is Peak Reliability."
    ),
    "Sources": (
        "“TRM model 21” is item 21 of BPA's 2010 description of its TRM Billing Determinants "
        "Model, not the Tiered Rate Methodology itself. ACS (or ACS-04), NT-04, IR and GRSP are "
        "the 2004 ancillary services, network integration and integration of resources rate "
        "schedules and the general rate schedule provisions. “Table” and “Study” refer to the "
        "BP-18 Transmission Rates Study."
    ),
    "Not included": (
        f"{_LEFT_OUT} It also omits New Large Single Loads, joint operating entities, transmission "
        "losses, imbalance, penalties, customer-served load, and use-of-facilities charges."
    ),
    "Power charges": (
        "The TRM description defines the billing determinants, but does not give the rates or say "
        f"how they apply. {FROM_OUTSIDE} the composite and non-Slice rates are in $ per percentage "
        "point of TOCA per month, and every other rate is multiplied by its billing determinant. "
        "The current rate schedule may define a determinant differently."
    ),
    "Heavy load hours": (
        f"{LIGHT_HOLIDAYS_NOTE} If several hours tie for the peak, the first is shown."
    ),
    "Calendar": CALENDAR_NOTE,
    "Demand": (
        "The demand billing determinant is the HLH peak, less aHLH, the CDQ and the Super Peak "
        "credit. If there is a Super Peak credit, Bill shows it and the CDQ together as credits. "
        "The TRM description sets no minimum. "
        f"{FROM_OUTSIDE} the determinant is never below 0."
    ),
    "Discounts": (
        "The low density discount applies to the composite, non-Slice, load shaping and demand "
        "charges as billed, and not to Tier 2. Type the applicable discount, after its adjustment "
        "for Above-RHWM load, or give your RHWM and your eligible discount. "
        f"{FROM_OUTSIDE} the irrigation discount applies to the contract's MWh, not metered MWh."
    ),
    "RHWM": (
        "With both RHWMs, the TOCA is the lesser of the gross requirement and your RHWM, divided "
        "by the sum of all RHWMs. Above-RHWM load is the rest of the gross requirement, if that "
        "reaches the threshold. The applicable discount is the eligible discount times the gross "
        "requirement over the RHWM, and never less than the eligible discount. These rest on a "
        "forecast, so billed load never changes them. A value that you type takes their place. If "
        "the gross requirement comes from the budget, a change in the budget changes the bills too."
    ),
    "Metered load": (
        "Each reading is multiplied by its point's loss factor, and the points are added interval "
        "by interval. An hour's load is the average of its intervals, so both peaks are coincident "
        "and hourly. That load is used as total retail load and as network load, with no "
        "adjustment for generation behind the meter. A month that lacks any reading is not billed."
    ),
    "Timestamps": (
        "A reading's row decides its time: the rows run on from the first month's first interval, "
        "through both clock changes. Timestamps are only compared with that time, to within 86 "
        "seconds. Without them, readings that are shifted within a whole month cannot be detected."
    ),
    "Delivery charges": (
        "Utility Delivery and GTA delivery are billed on the load of the points so marked, with "
        "losses, in the hour of the system peak. GTA delivery is on the power invoice (GRSP II.H), "
        "and gets no low density discount. The BP-18 study gives no GTA rate, so that rate set "
        "carries over the 2004 rate."
    ),
    "Points without hourly meters": (
        "Their monthly peaks, times the metering adjustment (NT-04 IV.D), are added to the load at "
        "the system peak. Their energy is not in the calculated bill, and their peaks are not in "
        "the demand charge."
    ),
    "Short-distance credit and oversupply": (
        "The credit is a network resource's average HLH generation, times the NT rate, times a "
        "discount that falls from its maximum at 0 miles to 0 at the limit (study section 4.2). "
        "Oversupply is the cost that you type for all power customers, times your Modified TOCA "
        "(section 7.2). It is on the transmission invoice. The 2004 rates have neither."
    ),
    "Operating reserves": (
        "Each type of reserve, spinning and supplemental, is a share of the generation in BPA's "
        "control area that serves the load. The load meter does not show that generation, so you "
        "enter it on Settings as shares of the load. The default is 100% hydro."
    ),
    "Transmission rates": (
        "A rate set is one rate period's transmission rates; power rates are entered by month. "
        "With by-date, each month uses the newest rate set that is in effect. If you choose a set "
        "by name, a month outside its dates is marked as a what-if. A new set changes only the "
        "values on Rates, not how billing determinants are calculated. A rate that you leave "
        "blank comes from the set that yours is based on. Bill cites the source of each rate."
    ),
    "What-ifs": (
        "Each what-if recalculates the whole bill. A lower peak keeps the month's energy the same, "
        "as if the load had moved to other hours. Load growth keeps the TOCA and the contract "
        "amounts the same."
    ),
    "Meter variance": (
        "The check meter is compared with the sum of all points, each with its own loss factor. "
        "Only hours with a reading from the check meter are compared, and the change in a month's "
        "bill is calculated only if that meter has every hour. The tolerance is a setting of this "
        "workbook, not a BPA rule."
    ),
    "Invoice": (
        "Each line of the bill is matched with the invoice rows that have its name. If there are "
        "none, it is matched by its group, and then by Power or Transmission. If you enter no "
        "power lines for a month, power is not compared, and the same goes for transmission. In "
        "such a month, a pass-through charge with no invoice line is not compared either. A month "
        "with no invoice entered is not reconciled, and its difference shows as 0. An overbilling "
        "on one invoice is not offset by an underbilling on the other, or in another month."
    ),
    "Rounding": (
        "Each line's amount is rounded to the cent, with half a cent rounded away from zero. "
        "Billing determinants and rates are not rounded."
    ),
}

_BUDGET_NOTES = {
    "Budget": (
        "A budgeted month is billed by the same rules as a metered month, from its HLH and LLH "
        "energy, its HLH peak and its load at the system peak. It has that month's contract "
        "amounts and adjustments. The outlook is the bill in a billed month, and otherwise the "
        "budget. If you change the TOCA or the contract, the budget changes too."
    ),
    "Budget ratios": (
        f"{FROM_OUTSIDE} the two default ratios are typical of the monthly demand of Tacoma Power, "
        "Seattle City Light and Grant PUD from July 2015 to August 2019 (EIA-930). Your own are in "
        "the last table on Budget, once a month is billed."
    ),
    "Variance": (
        "The variance due to load is the billed load at the budget's rates, less the budget. The "
        "variance due to rates is the bill, less the billed load at the budget's rates. A change "
        "in rates on a change in load therefore counts as due to rates."
    ),
    "Scenarios": (
        "A scenario recalculates every month of the outlook, billed or not. Growth applies first, "
        "then the changes by month, then the flat load. The TOCA and the CDQ stay the same. A "
        "change in rates applies to every dollar rate on that invoice, but not to oversupply or "
        "pass-through charges."
    ),
    "Added load": (
        "A flat load on Tier 2 or your own supply is added to Above-RHWM load, whatever its size, "
        "so it leaves load shaping and demand unchanged. On load shaping it stays in Tier 1. "
        "Either way it pays transmission, and delivery charges on the same share as your other "
        "load. If the low density discount comes from your RHWM, added Above-RHWM load raises it. "
        "BPA sets both amounts for a whole fiscal year; here they change in the load's own months. "
        "The cost of the added load is the scenario's cost less the same scenario without it."
    ),
    "New Large Single Load": (
        "Under section 3(13) of the Northwest Power Act, a facility that adds 10 aMW or more "
        "within a year may be a New Large Single Load, which Tier 1 does not serve. The source "
        "documents have no rate for it, so the workbook prices the load as you chose, with a "
        "caution. Such a load would not raise the low density discount."
    ),
}
