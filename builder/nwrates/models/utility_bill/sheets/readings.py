"""The four numbers that a month's bill takes from the load, whether metered or budgeted."""

from dataclasses import dataclass

from nwrates.models.shared.units import FINE_MW, FINE_MWH
from nwrates.models.utility_bill.sheets.context import HLH, LLH
from nwrates.sheets.blocks import Ref
from nwrates.sheets.formula.expressions import Expr
from nwrates.sheets.tables.listing import Listing


@dataclass(frozen=True)
class Readings:
    hlh_mwh: Expr
    llh_mwh: Expr
    hlh_peak_mw: Expr
    at_system_peak_mw: Expr

    def add_columns_to(self, listing: Listing) -> "ReadingCells":
        column = listing.column
        hlh = column(f"{HLH} energy", self.hlh_mwh, FINE_MWH)
        llh = column(f"{LLH} energy", self.llh_mwh, FINE_MWH)
        return ReadingCells(
            hlh_mwh=hlh,
            llh_mwh=llh,
            load_mwh=column("Load", hlh + llh, FINE_MWH, bold=True),
            hlh_peak_mw=column("HLH peak", self.hlh_peak_mw, FINE_MW, bold=True),
            at_system_peak_mw=column(
                "Load at the system peak", self.at_system_peak_mw, FINE_MW, bold=True
            ),
        )


@dataclass(frozen=True)
class ReadingCells(Readings):
    """Readings that have columns of their own, with the month's total load."""

    hlh_mwh: Ref
    llh_mwh: Ref
    hlh_peak_mw: Ref
    at_system_peak_mw: Ref
    load_mwh: Ref

    @property
    def columns(self) -> tuple[Ref, ...]:
        """Return the four numbers, in the order of budget.csv."""
        return self.hlh_mwh, self.llh_mwh, self.hlh_peak_mw, self.at_system_peak_mw
