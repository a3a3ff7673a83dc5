"""The text of the About and Notes sheets."""

from typing import NamedTuple

from nwrates.models.bp18.inputs.case import Case
from nwrates.models.shared.columns import NO, YES
from nwrates.models.shared.extractors import SETTING_FACT
from nwrates.sheets.book import FROM_OUTSIDE, Book

_STUDY = "BP-18 rate proceeding, Transmission Rates Study and Documentation, final proposal."
_LENGTHS = {1: "one-year", 2: "two-year", 3: "three-year"}


class _Note(NamedTuple):
    method: str = ""  # for every case
    on_the_study: str = ""  # its numbers and misprints, for the published case alone


def new_book(case: Case) -> Book:
    """Return an empty workbook that has the case's title, notices and notes."""
    notices = [case.forecast_notice] if case.forecast_notice else []
    if case.made_up:
        notices.append("Some numbers in this case are made up.")
    if case.settings.is_published_case:
        title, publication = "BP-18 transmission rates study", _STUDY
        notes = {topic: " ".join(note).strip() for topic, note in _NOTES.items()}
        on_sources = (
            "column A has the study's line numbers and row 3 has its column letters, as in (B). A "
            "column letter without parentheses is Excel's. The Source column describes the actual "
            "formula, so it differs wherever the study cites the wrong line."
        )
        on_notes = (
            "Notes lists the study's misprints, and how this workbook interprets unclear points."
        )
    else:
        title = "Transmission rates study"
        publication = f"{_STUDY} This case uses that study's method, but is not that study."
        notes = {topic: note.method for topic, note in _NOTES.items() if note.method}
        on_sources = (
            "column A has the line numbers and row 3 has the column letters, as in (B). A column "
            "letter without parentheses is Excel's. The Source column describes the actual formula."
        )
        on_notes = "Notes explains the methods. “The study” and its section numbers mean BP-18."
    return Book(
        model="bp18",
        title=title,
        description=(
            f"Calculates BPA's transmission rates for a {_LENGTHS[len(case.years)]} rate period. "
            "Each segment's revenue requirement, less credits, is divided by forecast sales. The "
            "workbook then calculates the revenue at current and proposed rates."
        ),
        publication=f"Bonneville Power Administration, {publication}",
        how_to_use=(
            "Type in the yellow cells: costs on Table 1, credits on Table 2, sales on Tables 4 "
            "and 5, contracts and loads on Tables 13 to 15, current and settled rates on Table "
            "11, and the rate period, roll-ins and other methods on Settings. Enter SCD's O&M on "
            "both Table 1 and Table 10.1; only Table 10.1 affects the SCD rates.",
            f"The results are on Rates, Revenue test and Customer impact. On each table, "
            f"{on_sources}",
            on_notes,
        ),
        notice=" ".join(notices),
        notes=notes,
        facts={f"{SETTING_FACT}made_up": YES if case.made_up else NO},
    )


_NOTES = {
    "Terms": _Note(
        "PTP: point-to-point. NT: network integration. IR: integration of resources. FPT: "
        "formula power transmission. IS, IM and IE: the Southern, Montana and Eastern Interties. "
        "TGT: Townsend-Garrison. SCD: scheduling, system control and dispatch. GSR: generation "
        "supplied reactive. SDD: short-distance discount. CP: load at the system's peak "
        "(coincident). NCP: load at each customer's own peak (noncoincident). Peak, as a charge: "
        "Peak Reliability."
    ),
    "Rounding": _Note(
        "Only the rates on Table 11, and the rates used in Table 6, are rounded. Short-term "
        f"rates are calculated from unrounded annual rates. {FROM_OUTSIDE} a value exactly "
        "halfway is rounded away from zero.",
        on_the_study=(
            "The published inputs are themselves rounded, so totals differ from the published "
            "study by up to $11,000."
        ),
    ),
    "Revenue test": _Note(
        "A difference between a billed rate and its unrounded rate counts as rounding only up to "
        "0.0005 for a rate with three decimals, or 0.005 for a rate with two. For a rate that "
        "is a sum of rounded rates, these allowances are added. Any larger difference is shown "
        "as unexplained, and fails a check."
    ),
    "Cross-checks": _Note(
        "The thresholds for the cautions were chosen for this workbook. They are not BPA's, and "
        "do not affect any result."
    ),
    "Carried values": _Note(
        "The sheet compares sums, so it cannot see a single value that was left behind in a line "
        "that was otherwise updated. It does not test Settings, or Table 8, whose inputs a "
        "contract fixes."
    ),
    "Averages": _Note(
        "Averages are simple averages of 12 months, and then of the years. The rate period's "
        "annual peak is the average of the yearly peaks. The 365 days and 8,760 hours in the "
        "rate formulas are averages over the rate period, so a leap year changes them.",
        on_the_study=("Weighting the months by days matches the published study less well."),
    ),
    "Line numbers": _Note(
        "A line with a letter, such as 8a, is one that the study does not have. A case for the "
        "study's two years has the added lines of Tables 1, 3, 6, 10.1 and 12 at the bottom of "
        "the table, and the totals above include them. With one or three years, the later lines "
        "of Tables 1 to 6, 9 and 10.2 have other numbers than in the study."
    ),
    "No sales": _Note(
        f"{FROM_OUTSIDE} the rate for a product with no sales is its segment's unit cost. If a "
        "whole segment has no sales, its rate is 0 and a check fails."
    ),
    "Settings": _Note(
        "The NT load measure changes how costs are allocated, but never the billing factor. The "
        f"study uses 12 NCP. {FROM_OUTSIDE} unless you select a separate measure for SCD, SCD "
        "uses the Network's measure, before the short-distance discount."
    ),
    "Hourly rates": _Note(
        "The study sets hourly rates on 16 peak hours a day, except for the Southern Intertie's "
        f"5 (§4.3, §5.1). {FROM_OUTSIDE} the Network, the Eastern Intertie and SCD may each have "
        "their own hours. A segment's hours set its hourly rate and weight its hourly sales, so "
        "it still recovers its costs. SCD weights all hourly sales by its own hours, and GSR "
        "follows SCD."
    ),
    "Utility Delivery roll-in": _Note(
        f"The study has no roll-in. {FROM_OUTSIDE} the chosen fraction of the segment's revenue "
        "requirement, after all its credits and adjustments, moves to the Network on Table 3. "
        "The Utility Delivery rate recovers the rest. Net plant does not move, so no intertie or "
        "SCD rate changes. IR and FPT-1 follow the PTP rate."
    ),
    "Eastern Intertie roll-in": _Note(
        f"{FROM_OUTSIDE} the chosen fraction of the segment's costs, revenue credits and TGT "
        "revenue moves to the Network on Table 3. The IM and IE rates are set on the rest. The "
        "TGT rate does not change, because a contract sets it (§5.2.2); to end it too, set Table "
        "8, line 22 to 0. Only the part that is not rolled in leaves a balance to spread by net "
        "plant, so the other segments lose that fraction of their shares, and their rates can "
        "move slightly."
    ),
    "Settled rates": _Note(
        f"The study's transmission rates are all cost-based. {FROM_OUTSIDE} a settled rate "
        "replaces only the rate beside it on Table 11, in revenue, customer charges and linked "
        "bills. No other rate makes up the shortfall, and Tables 3 and 6 still use cost-based "
        "rates. Settle daily, hourly and FPT rates separately. IR follows, because it is the sum "
        "of PTP, SCD and GSR (§4.4). FPT revenue uses the settled average rate, split between "
        "the Network and SCD in the cost-based ratio. To cap a rate, enter the cap; it applies "
        "even if the cost-based rate falls below it."
    ),
    "Spare segment": _Note(
        f"{FROM_OUTSIDE} the spare segment is treated like Utility Delivery. It shares the Table "
        "3 adjustments by net plant, and recovers its costs with one monthly rate on the sales "
        "entered on Table 9. Those sales pay no SCD, and belong to no customer on Customer "
        "impact."
    ),
    "Table 1": _Note(
        "The ancillary O&M and acquisition costs do not affect any rate, because SCD has its own "
        f"O&M on Table 10.1. {FROM_OUTSIDE} an Ancillary Services amount on a line for other "
        "costs is an SCD cost.",
        on_the_study=(
            "The study shows the Network as 650,409 on line 9, but 650,410 on Table 3. SCD's O&M "
            "is $5.191 million higher than Table 1's in both years. The study does not explain "
            "the difference."
        ),
    ),
    "Table 2": _Note(
        "The Key column holds each credit's original name, which keeps the credit tied to its "
        "factors if you rename the credit. Do not change a key. A new credit takes the line of "
        "factors that has its key, such as “(new 1)”.",
        on_the_study=("The study has two lines numbered 21; the second is 21b here."),
    ),
    "Net plant factors": _Note(
        "§3.1 divides some credits by net plant. Settings chooses between the factors entered on "
        f"Table 2 and Table 1's shares. {FROM_OUTSIDE} those shares are of the rate period's "
        "average net plant. A caution compares the entered factors with Table 1, apart from "
        "Ancillary Services, to which the study gives more than its share.",
        on_the_study=(
            "The published factors add up to 99.99%, and give Ancillary Services 16.58%. Table "
            "1's shares would give rates of $1.466/kW-month for PTP and $0.327 for SCD."
        ),
    ),
    "Table 3": _Note(
        "Each year uses its own net plant. The Eastern Intertie's balance is spread over the "
        "other segments first. Industry Delivery's balance, including its share of the Eastern "
        "Intertie's, is spread next. IM and TGT revenues are at rounded cost-based rates.",
        on_the_study=(
            "The study's footnote names a Utility Delivery adjustment that does not exist, and "
            "its lines 20 and 32 say “Firm” where they mean “Federal”. §3.2.1 gives IM revenue "
            "as $0.98 million; the correct amount is $0.098 million."
        ),
    ),
    "Table 4": _Note(
        "Subtotals include PTP after its discount, and NT before its discount. A product with no "
        "named customer on Table 13 is entered directly on Table 4. The annual peaks without "
        "SDD are added for the SCD options on Settings.",
        on_the_study=(
            "The study shows October on lines 49 and 53 as 5,682 and 6,953, but the two years "
            "average 5,676 and 6,946. It labels line 39 FY 2018, and has a stray 885 on line 3, "
            "which is ignored."
        ),
    ),
    "Table 5": _Note(
        "Each year has its own line of days, because the length of February can differ between "
        "years. Every day counts as 24 hours."
    ),
    "Table 6": _Note(
        "The study takes FPT revenue at current rates from a forecast of contracts that it does "
        "not show. Where that revenue is an input, update it whenever you change FPT sales. "
        f"{FROM_OUTSIDE} where it is a formula, it is FPT sales times the current average rates.",
        on_the_study=(
            "For line 2 the study cites only Table 4, line 41, but the value also includes line "
            "42. The study's formula for line 6 reverses the numerator and denominator. The "
            "study takes line 20 from an earlier model; the value equals the current PTP rate's "
            "share of line 7. §4.5 credits the Network with line 16 (15,106), but Table 7 uses "
            "line 33."
        ),
    ),
    "FPT-3": _Note(
        "FPT-3 rates are adjusted once every three years, and the study freezes them until "
        f"October 1, 2019 (§4.5). {FROM_OUTSIDE} when Settings adjusts them, they take FPT-1's "
        "cost-based rates, and Table 6 treats both schedules alike."
    ),
    "FPT solution": _Note(
        "Table 6 is circular with Tables 7 and 10.1, and iteration can alternate forever between "
        f"two rounded rates. {FROM_OUTSIDE} the rates are solved algebraically, rounded, and "
        "used once in Table 6. For about 4% of sets of inputs, the rounded rate used in Table 6 "
        "yields a cost-based rate on Table 11 that differs from it by $0.001/kW-month. Lines 19 "
        "and 21 of FPT solution show any such difference. The solution reads the costs, PTP "
        "percentage and PTP billing factor of Tables 7 and 10.1, so a change to their formulas "
        "carries through to Table 6 and the FPT credit. IR has its own percentage on Table 7."
    ),
    "Table 7": _Note(
        "PTP's share of the Network's costs is set on its sales after the short-distance "
        "discount, as in the study's table. §2.2.2.1 says before the discount.",
        on_the_study=(
            "For line 12 the study cites Table 4, line 58, but the value is from line 52. For "
            "line 21 the study cites line 7, and §2.2.2.1 agrees, but the published value is "
            "line 8, after the discount. Following the text would give a PTP rate of "
            "$1.461/kW-month. §4.3 and §4.4 say $/MW-year where they mean $/kW-year."
        ),
    ),
    "Table 8": _Note(
        "IM sales are the rate period average.",
        on_the_study=(
            "The study cites the second year, which is equal in BP-18. For line 52 the study "
            "cites line 46, which would give 1.56 mills/kWh; the published rate comes from line "
            "48."
        ),
    ),
    "Table 10.1": _Note(
        "Line 19 excludes the PTP sales that pay no SCD. The NT billing factor on line 59 is the "
        "12 CP load.",
        on_the_study=(
            "Without the exclusion, the SCD rate would be $0.321/kW-month. For line 59 the study "
            "cites line 20, which would give an NT rate for SCD of $0.322/kW-month; the "
            "published value is the 12 CP load. §6.1 says 34,034 MW where line 31 has 34,058, "
            "and $4,510/kW-year where it means $4.51."
        ),
    ),
    "Table 10.1, line 71": _Note(
        f"The study expects no GSR cost. {FROM_OUTSIDE} a GSR cost entered here is spread over "
        "the SCD billing factors as a monthly rate (the study says $/kW-day), and is added to "
        "the revenue requirement. GSR's short-term rates are calculated the same way as SCD's. "
        "FPT revenue for GSR is credited to SCD."
    ),
    "Table 10.2": _Note(
        "Both charges use the same load.",
        on_the_study=("§7.1 gives the load in kWh, but the unit is MWh."),
    ),
    "Table 11": _Note(
        "FPT components are rounded to the decimals published, not the three decimals that §4.5 "
        "describes. The eliminated power factor rates stay at their current values.",
        on_the_study=(
            "Line 10 comes to $1.661/kW-month, but the study shows $1.662. That rate would need "
            "FPT sales of about 923.5 MW, and the published months give 923.875. The study "
            "measures the change on line 10 from 1.634, although Table 6 starts from 1.659. It "
            "shows line 41 as 0.60, but calculates revenue at 0.598."
        ),
    ),
    "Table 11, sources": _Note(
        on_the_study=(
            "On lines 2–9 the study's multiplier should be 1 + Table 6, line 11. Line 22 should "
            "cite Table 7, line 43, and line 54 should cite Table 10.1, line 64. The study's "
            "heading for column (C) says FY 2014-2015."
        )
    ),
    "Table 12": _Note(
        "Frozen FPT-3 revenue is at its own average rate here, but at the unit cost of all FPT "
        "on Table 6. Line 38 splits it by the proposed ratio and line 7 by the current ratio, so "
        "line 39 differs from lines 19 plus 31. Revenue test uses lines 19 and 31. Line 40 uses "
        "the rate period's average load in every year.",
        on_the_study=(
            "The two FPT-3 rates are 1.634 (1,211) and 1.659 (1,229). The study's column letters "
            "are garbled."
        ),
    ),
    "Table 12, lines 42–50": _Note(
        f"The study does not show the billing factors. {FROM_OUTSIDE} the Billing factors sheet "
        "calculates each as revenue at current rates divided by the current rate. Solar is "
        "priced at its hourly rate."
    ),
    "Tables 13 to 15": _Note(
        on_the_study=(
            "Our copy of the study has only some pages of these tables. A row is included if its "
            "customer and all 12 months are legible, and different customers are legible in "
            "each year. The row “Customers not itemized” is the remainder of the table's "
            "published total, whose customers are unknown. On Table 13, “Published total” is a "
            "customer's published total, and “Rest of published total” is that total less the "
            "customer's legible rows."
        )
    ),
    "Short-distance discount": _Note(
        "A short-distance discount is either entered as negative MW or calculated from a "
        "distance. Use only one for a reservation or resource; otherwise its discount is counted "
        "twice. An “NT resource” row on Table 14.1 is a network resource's average heavy load "
        "hour output, with its distance. The row earns a discount, and adds no load.",
        on_the_study=("The study's discounts are already entered as negative MW."),
    ),
    "Tables 13 to 15, columns": _Note(
        on_the_study=(
            "The lettered columns are the study's; the columns after September are added. Cust "
            "ID, Contract, Product group and Type are for reference only, and are blank where "
            "our copy does not show them. On Table 13 our copy has nothing in columns (A) and "
            "(B), and has entries such as “PTP CONFIRMED” in (G). This workbook splits each into "
            "the product, in (B), and the status, in (G). The study lists some customers in "
            "column (C) of Tables 14.1 and 15; here they are under Company."
        )
    ),
    "Table 13.1": _Note(
        on_the_study=(
            "Our copy of PAC's page lacks the company name. PAC is identified by reservations "
            "that also appear on Table 13.2, and two customers on Table 13.2 are identified the "
            "same way. Idaho Power's 7 MW without SCD (AREFs 77108132 and 77108133) is legible "
            "through June, and is assumed to continue through September because the company's "
            "total does not change. One Snohomish reservation disagrees with the company's "
            "total, and is included in “Rest of published total”."
        )
    ),
    "Tables 14 and 15": _Note(
        on_the_study=(
            "Our copy lacks the first year's totals for Tables 14.2 and 15, so the rounded MW "
            "totals on Table 4, line 17 and Table 9, line 2 are used instead. Tillamook's second "
            "year appears to be garbled, and is not itemized. Rows for “Unk” name no customer, "
            "and are not itemized either."
        )
    ),
    "Tables 16.1 and 16.2": _Note(
        "A credit moves with the PTP rate only until the customer's balance is used up, and the "
        "study does not show the balances or the MW. So Table 16.2 is an input, and says when "
        "the proposed PTP rate differs from the rate that it assumes.",
        on_the_study=(
            "Totals are sums of the rounded lines, so they differ slightly from the published "
            "totals."
        ),
    ),
    "Customer impact": _Note(
        f"The study does not show any customer's charges. {FROM_OUTSIDE} a customer's charges are "
        "for its own rows on Tables 13 to 15, and cover long-term transmission, SCD, GSR and "
        "Utility Delivery. Any FPT rows are priced at the average FPT rate. A customer that you "
        "add to those tables appears at the bottom, under “Added customers”; if there are more "
        "than five, the rest are in “Other added customers”. “Customers not itemized” includes "
        "rows with no name, and the sales entered on Table 4. No customer's charges include "
        "short-term sales, TGT, WECC, Peak or generation inputs."
    ),
    "Partial data": _Note(
        "A customer is flagged “partial data” if Table 13, 14.1 or 15 has its rows in only some "
        "years, or if it has load on Table 14.2 but none on Table 14.1. The flag appears only "
        "while that table has MW for customers not itemized. A missing year counts as 0, so the "
        "average is then too low. Enter a row of zeros for a year in which the customer really "
        "bought nothing."
    ),
    "Customers with no flag": _Note(
        on_the_study=(
            "A customer with no flag may be incomplete too, because a page that is missing from "
            "our copy may hold more of its rows. With the BP-18 inputs, all intertie, FPT and IR "
            "demand and the PTP discount are under “Customers not itemized”, so no named "
            "customer's charges include them."
        )
    ),
    "Customer names": _Note(
        on_the_study=(
            "Names are as published, including abbreviations. The study truncates the name of "
            "customer 10706 to “Port” in both years. That customer is neither Port Angeles nor "
            "Port Townsend Paper, which have other numbers. Bonners Ferry is our interpretation "
            "of “Bonnets Ferry” and “Bonniers Ferry”, which are both customer 10062."
        )
    ),
    "Customer lookup": _Note(
        "A customer's lines on Results are the rate period average of all the rows that have its "
        "name. A customer that you add in Excel appears on Customer impact, but has no lines of "
        "its own on Results."
    ),
}
