"""The text of the About and Notes sheets."""

from nwrates.models.shared.calendar import CALENDAR_NOTE
from nwrates.sheets.book import FROM_OUTSIDE, MADE_UP, Book

_ON_OTHER_SHEETS = (
    "This copy includes only the services that it was set up with. The blank workbook, "
    "tariff-blank.xlsx, has every service, and a tab that compares two rate sets."
)


def new_book(made_up: bool, *, is_blank: bool) -> Book:
    """Return a workbook that has its title, description and notes, and no sheets yet."""
    return Book(
        model="tariff",
        title="Transmission bill",
        description=(
            "This workbook calculates what you owe BPA each month for transmission and ancillary "
            "services, line by line, and shows where an invoice differs. It includes the 2004, "
            "BP-16 and BP-18 rates, which have all expired. You can enter later rates, but the "
            "billing rules remain those of 2004 and BP-18."
        ),
        publication=(
            "Bonneville Power Administration, 2004 Transmission Rate Case, Part V, Federal "
            "Register of December 20, 2002; and the BP-18 Transmission Rates Study."
        ),
        notice=MADE_UP if made_up else "",
        how_to_use=(
            "Choose or add a rate set on the Settings tab, and enter a new set's rates on the "
            "Rates tab. Enter reservations, contracts and meter readings in the yellow cells of "
            "the teal tabs. Each service has one tab, with its most used table at the top.",
            "The Bill tab shows one month, and the Summary tab shows every month. To trace a "
            "charge, find it in the Quantities and Rates applied tables on the Calculations tab, "
            "and follow the Source column.",
            "Enter BPA's invoice on the Invoice tab. The Reconciliation tab then shows where it "
            "differs from the calculated bill. Always review that tab: the status can say that all "
            "checks pass even when the invoice is wrong.",
            *(() if is_blank else (_ON_OTHER_SHEETS,)),
        ),
        notes=_NOTES,
    )


_NOTES = {
    "Rate schedules": (
        "PTP, IS and IM: point-to-point service on the Network, the Southern Intertie and the "
        "Montana Intertie. NT: Network Integration. FPT: Formula Power Transmission. IR: "
        "Integration of Resources. UFT: Use-of-Facilities. AF: Advance Funding. TGT: "
        "Townsend-Garrison Transmission. IE: Eastern Intertie. ACS: Ancillary Services and Control "
        "Area Services. GRSP: General Rate Schedule Provisions."
    ),
    "Ancillary services": (
        "SCD: Scheduling, System Control and Dispatch. GSR: reactive supply and voltage control "
        "from generation sources, which the bill calls reactive supply. In the names of those two "
        "charges, Network means PTP reservations; NT service has its own lines. VERBS and DERBS: "
        "Variable and Dispatchable Energy Resource Balancing Service. VERBS 30/60 and 30/15 are "
        "the rates for wind that is committed to those scheduling options, and CSGI is the rate "
        "for wind that is committed to self-supply. Inc and dec: incremental and decremental "
        "reserves."
    ),
    "Other abbreviations": (
        "POR and POD: points of receipt and delivery. HLH and LLH: heavy and light load hours. "
        "CSL: customer-served load. DSI: Direct Service Industry. GTA: General Transfer Agreement. "
        "TOCA: Tier One Cost Allocator. A mill is a tenth of a cent, so 1 mill/kWh is $1/MWh."
    ),
    "Citations": (
        "The notice is the Federal Register notice of the 2004 rates. The study is the BP-18 "
        "Transmission Rates Study. A citation that begins with Table or Study gives a table or a "
        "section of that study."
    ),
    "Rate sets": (
        "A rate set is all the rates and billing rules of one rate period. The 2004 rates are "
        "those proposed in the Federal Register notice. A month outside a rate set's dates is "
        "still billed, and is marked as a what-if. If you pick by-date on the Settings tab, each "
        "month automatically uses the newest rate set that covers it. Every charge in a month uses "
        "that month's rate set, even for a reservation or a late payment that began under an "
        "earlier set."
    ),
    "BP-16": (
        "The BP-16 rates are the FY 2016-2017 columns of Tables 10.3 and 11 of the BP-18 study. "
        "The study gives no BP-16 rate for 15-minute solar, so this workbook uses the hourly solar "
        "rate. The billing rules, penalties and GTA delivery rate are carried over from BP-18."
    ),
    "Your own rate sets": (
        "Your rate set uses the billing rules of the set that it is based on, even if BPA's later "
        "schedules differ. Five options on the Rates tab are off in the built-in rate sets, "
        "because the source documents do not include them: NERC holidays as LLH, reserves on load, "
        "the two rules for negative prices, and the solar exemption from band 3. Turn an option on "
        "if your rate schedule has it."
    ),
    "Invoice": (
        "Each line of the bill is matched to the invoice rows with the same name. If there are "
        "none, it is matched to the rows named for its subtotal, such as Point-to-point. The "
        "quantity variance is the difference in quantity times the calculated rate. The rest of "
        "the difference is the rate variance. Enter a reversal as a negative amount; its quantity "
        "is then subtracted, with or without a minus sign. Quantities are converted between kW and "
        "MW, and between kWh and MWh. A month with no invoice entered is not reconciled, and its "
        "difference shows as 0."
    ),
    "Comparison": (
        "The whole bill is calculated a second time, with the rules and rates of the comparison "
        'rate set, in the columns whose headings begin with "Comparison". Those columns have the '
        "same formulas as the originals."
    ),
    "BP-18": (
        "The study gives no rules for imbalance, reserve requirements, HLH, the metering "
        "adjustment, GTA delivery, interruptions, TGT, UFT, AF, interest, the FPT mileage factor "
        "and ratchet, or force majeure. This workbook carries over the 2004 rules and cites their "
        "2004 sections; the actual BP-18 schedules may differ. The study gives no billing factors "
        "for VERBS and DERBS. It gives no terms for the cost recovery and reserves distribution "
        "clauses, so they are not billed. It does not state the WECC price cap. "
        f"{FROM_OUTSIDE} the cap was $1,000/MWh in FY 2018-2019."
    ),
    "Calendar": CALENDAR_NOTE,
    "Rounding": (
        "Each line of the bill is rounded to the cent, with halves rounded away from zero. Billing "
        "factors and rates are not rounded, although the Bill tab may display fewer decimals. "
        "Where the price varies by the hour, the line shows the weighted average price."
    ),
    "Short-distance discount (PTP IV.G)": (
        "The notice omits the plus sign from the distance factor, so this workbook follows the "
        "formula in IR II.B. The discount applies only to long-term PTP service, and only to POD "
        "capacity up to the POR capacity."
    ),
    "Reservations": (
        "Long-term service for part of a month is prorated by days. Hourly service runs "
        "continuously from start to end, and scheduled non-firm MWh are prorated among months by "
        "hours. Long-term service of less than a year is billed as entered, with a caution."
    ),
    "Hourly non-firm service": (
        "The 2004 schedules bill the scheduled energy. The BP-18 study applies its hourly rate to "
        "all hours of a reservation, firm or non-firm, and states no billing factor. Under BP-18, "
        "this workbook therefore bills the reserved capacity."
    ),
    "Times of day": (
        "An end date without a time is the last full day of service. An end date with a time is "
        "the moment that service ends, but a cell treats 00:00 as no time. So if service stops on "
        "10/1 at 00:00, enter 9/30; otherwise October 1 is billed too. Hourly service is billed "
        "for every clock hour that it covers even in part, and other service for every day. In all "
        "other dates, the time of day is ignored."
    ),
    "Rate discounts": (
        "A negotiated discount applies only to short-term transmission, whose rates are ceilings. "
        "A discount on an ancillary service must be offered to all customers, so it has no column "
        "in the Reservations table. Add your own rate set, and enter the discounted rate in its "
        "column on the Rates tab."
    ),
    "Interruptions": (
        "The credit for each interrupted hour is that day's rate, after any discount, divided by "
        "the day's 23, 24 or 25 hours. SCD and reactive supply are not credited."
    ),
    "Unauthorized increases": (
        "Each rate schedule (PTP, IS or IM) is billed separately. An hour's excess is the greater "
        "of the POR total and the POD total over that schedule's reservations. A waiver applies "
        "only to the reservation and hour in its row, before the rows are totaled."
    ),
    "Unauthorized increases, 2004 (GRSP II.G)": (
        "Only the hour with the month's highest excess is billed. If two hours tie, the hour with "
        "the higher charge is billed. The rate is twice the undiscounted rate for the "
        "reservation's whole term, up to twice the long-term rate for one month. The provision "
        "sets that cap for daily, weekly and monthly service. Part IV of the notice states it "
        "generally, so this workbook applies it to hourly service too. The provision does not say "
        "which rate applies if several reservations are exceeded in the same hour. This workbook "
        "bills each reservation's part of the excess at that reservation's rate."
    ),
    "Unauthorized increases, BP-18": (
        "Every hour of excess is billed, on firm service only. All reservations pay the same rate, "
        "which depends on the WECC price cap."
    ),
    "NT base charge (NT III.A.2)": (
        "Under the 2004 rates, if actual customer-served load (CSL) in heavy load hours averages "
        "at least 60% of declared CSL, declared CSL is deducted from network load. If not, only "
        "the MW billed as an unauthorized increase are deducted. The billing factor is never "
        "negative. The 0.79 metering adjustment (IV.D) applies only to points whose meters cannot "
        "give the load in the peak hour. BP-18 bills all network load, and has no NT unauthorized "
        "increase charge."
    ),
    "Ratchet demand": (
        "The ratchet demand is the highest demand measured in the previous 11 months. Enter "
        "ratchet relief, or a cut in Transmission Demand, as a ratchet reduction in each month "
        "that it affects. A month with no row is assumed not to exceed the Transmission Demand."
    ),
    "FPT": (
        "Main Grid distance is airline miles × 1.15. FPT-3 uses the first-year rates through the "
        "rate set's first fiscal year, and the second-year rates after that. The 2004 rates "
        "include GSR. Section 4.5 of the study adjusts the BP-18 rates for GSR, but gives no "
        "formula. This workbook bills the adjustment on a separate line, at the contract's rate × "
        "the long-term GSR rate ÷ the average FPT-1 or FPT-3 rate."
    ),
    "IR": (
        "The 2004 rate includes GSR. Section 4.4 of the study adds GSR to the BP-18 rate, and this "
        "workbook bills it on a separate line. The self-supply credit is the share self-supplied × "
        "the billing factor × the long-term GSR rate. If your agreement bills excess demand as "
        "non-firm service, enter the excess as an hourly reservation. Under BP-18 the "
        "short-distance discount applies to the transmission component of the rate."
    ),
    "Imbalance": (
        "A deviation is positive if you took more energy, or generated less, than scheduled. Band "
        "limits are based on the absolute value of the schedule. Band 1 settles the month's net "
        "deviation, which the bill calls the balance, at the simple average HLH or LLH price. On a "
        "spill day, a negative deviation is excluded from all bands and earns no credit. Negative "
        "prices are used as entered, unless an option on the Rates tab says otherwise."
    ),
    "Intentional deviation": (
        "BPA determines whether a deviation is intentional. If so, it is settled outside the "
        "bands. A positive deviation is charged in full, based on the highest price of the whole "
        "day. A negative deviation earns no credit."
    ),
    "Resources in testing": (
        "The exemption from band 3 lasts 90 days from the date that testing began, which you enter "
        "on the Ancillary services tab. If you leave the date blank, the resource is exempt from "
        "band 3 in every month billed."
    ),
    "Power factor": (
        "If real power flow at a point reversed during a month, that month's reactive readings are "
        "not counted. The point still pays for its ratchet demand from earlier months. Adjust the "
        "meter readings for reactive losses before you enter them."
    ),
    "Reservation fee": (
        "The fee uses the undiscounted long-term transmission rate, without ancillary services."
    ),
    "Interest": (
        f"GRSP I.D.2 adopts 18 CFR 35.19a(a)(2)(iii) without quoting it. {FROM_OUTSIDE} clause (B) "
        "of that rule compounds interest quarterly. This workbook compounds at the start of each "
        "calendar quarter, at the annual rate that you enter."
    ),
    "A change in the interest rate": (
        "Split the overdue period into rows that do not overlap. Use the date of the change as one "
        "row's Date paid and the next row's Date due. To compound across rows, add the interest of "
        "earlier quarters to the later row's amount. Each row is billed in the month of its own "
        "Date paid."
    ),
}
