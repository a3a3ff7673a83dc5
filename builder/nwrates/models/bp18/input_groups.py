"""The groups of inputs that a new case must either change or mark as reviewed.

A group is recognized as carried over from an earlier case by the sum of its numbers in a year.
"""

from collections.abc import Iterator
from fnmatch import fnmatchcase
from math import fsum
from typing import NamedTuple

from nwrates.models.bp18.names import EXPENSE_LABELS, NET_PLANT
from nwrates.models.bp18.segments import ADDED_SEGMENTS
from nwrates.sheets.blocks import Axis, InputCells, Ref
from nwrates.sheets.book import Book

TOTAL_PLACES = 4


class InputGroup(NamedTuple):
    """Inputs on one table. In `keys` and `members`, {year} stands for a year of the period."""

    table: str
    label: str
    keys: str  # of their blocks, where * stands for any text
    members: tuple[str, ...] = ()  # the rows or columns of those blocks, if not all

    @property
    def is_yearly(self) -> bool:
        return any("{year}" in text for text in (self.keys, *self.members))

    def cells_in(self, book: Book, year: int) -> Iterator[Ref]:
        """Yield the group's cells for a year. There are none if this case calculates them."""
        pattern = self.keys.format(year=year)
        for sheet in book.sheets:
            for block in sheet.blocks:
                cells = block.content
                if not isinstance(cells, InputCells) or cells.bounds is None:
                    continue
                if fnmatchcase(cells.key, pattern):
                    picked = [block.ref[member.format(year=year)] for member in self.members]
                    yield from picked or [block.ref]

    def total_in(self, book: Book, year: int) -> float:
        """Return the sum of the numbers that the group's cells were built with."""
        numbers = (number for cells in self.cells_in(book, year) for number in _numbers_in(cells))
        return round(fsum(numbers), TOTAL_PLACES)


def _numbers_in(cells: Ref) -> Iterator[float]:
    assert isinstance(cells.block.content, InputCells)
    for down, row in enumerate(cells.block.content.values):
        for across, value in enumerate(row):
            picks = (cells.rows, down), (cells.columns, across)
            is_picked = all(isinstance(pick, Axis) or pick == position for pick, position in picks)
            if is_picked and isinstance(value, int | float):
                yield value


def _annual(table: str, label: str, name: str, key_prefix: str = "") -> dict[str, InputGroup]:
    return {name: InputGroup(table, label, f"{key_prefix}{name}/{{year}}")}


_CREDITS = ("credit_year_{year}_kusd", "interest_year_{year}_kusd")

# By their names in carried_values.csv, in the order of the tables. Table 8 is left out, because a
# contract fixes its inputs.
INPUT_GROUPS = {
    f"costs/{NET_PLANT}": InputGroup("Table 1", "Net plant", f"costs/{{year}}/{NET_PLANT}"),
    **{
        f"costs/{item}": InputGroup("Table 1", label, "costs/{year}", (item,))
        for item, label in EXPENSE_LABELS.items()
    },
    "costs/other": InputGroup("Table 1", "Other costs", "costs/{year}/other"),
    "revenue_credits": InputGroup(
        "Table 2", "Revenue credits", "revenue_credits", ("year_{year}_kusd",)
    ),
    **_annual("Table 3", "WECC costs", "wecc_cost_kusd", "minus/"),
    **_annual("Table 3", "Peak costs", "peak_cost_kusd", "minus/"),
    "redispatch": InputGroup("Table 3", "NT redispatch", "minus/nt_*_redispatch_kusd/{year}"),
    "sales/fpt": InputGroup("Table 4", "FPT sales", "sales/{year}/FPT*"),
    "sales/ir": InputGroup("Table 4", "IR sales", "sales/{year}/IR"),
    "sales/is": InputGroup("Table 4", "Southern Intertie sales", "sales/{year}/IS*"),
    "sales/im": InputGroup("Table 4", "Montana Intertie sales", "sales/{year}/IM"),
    "short_term_sales/network": InputGroup(
        "Table 5", "Network short-term sales", "short_term_sales/{year}/network/*"
    ),
    "short_term_sales/southern-intertie": InputGroup(
        "Table 5", "Southern Intertie short-term sales", "short_term_sales/{year}/southern*"
    ),
    **_annual("Table 6", "FPT revenues", "fpt_revenue_kusd"),
    **{
        added.sales_name: InputGroup(
            "Table 9", f"{added.label} sales", f"{added.sales_name}/{{year}}"
        )
        for added in ADDED_SEGMENTS
    },
    **_annual("Table 10.1", "SCD direct O&M", "scd_direct_om_kusd"),
    **_annual("Table 10.1", "SCD O&M overheads", "scd_overheads_kusd"),
    **_annual("Table 10.1", "GSR costs", "gsr_cost_kusd"),
    **_annual("Table 10.2", "Balancing area load", "balancing_area_load_mwh"),
    "current_rates/generation_inputs": InputGroup(
        "Table 10.3", "Current rates", "generation_input_rates/*/current"
    ),
    "generation_input_rates": InputGroup(
        "Table 10.3", "Proposed rates", "generation_input_rates/*/proposed"
    ),
    "current_rates/fpt1": InputGroup("Table 11", "Current FPT-1 rates", "current_rates/fpt1/*"),
    "current_rates/nt": InputGroup("Table 11", "Current NT rate", "current_rates/nt"),
    "current_rates/ptp": InputGroup("Table 11", "Current PTP rates", "current_rates/ptp/*"),
    "current_rates/is": InputGroup("Table 11", "Current IS rates", "current_rates/is/*"),
    "current_rates/scd": InputGroup("Table 11", "Current SCD rates", "current_rates/scd/*"),
    **_annual("Table 12", "FPT-3 revenue", "fpt3_revenue_kusd"),
    "generation_input_revenues": InputGroup(
        "Table 12", "Generation inputs revenue", "[!f]*_revenue_kusd/{year}"
    ),  # all but the FPT revenues
    "contracts": InputGroup("Table 13", "Long-term demand", "contracts/{year}/mw"),
    "nt_system_peak": InputGroup("Table 14.1", "NT load", "nt_system_peak/{year}/mw"),
    "nt_customer_peak": InputGroup("Table 14.2", "NT load", "nt_customer_peak/{year}/mw"),
    "utility_delivery": InputGroup("Table 15", "Delivery load", "utility_delivery/{year}/mw"),
    "transmission_credits/current": InputGroup(
        "Table 16.1", "Credits and interest", "transmission_credits/current/*", _CREDITS
    ),
    "transmission_credits/proposed": InputGroup(
        "Table 16.2", "Credits and interest", "transmission_credits/proposed/*", _CREDITS
    ),
}
