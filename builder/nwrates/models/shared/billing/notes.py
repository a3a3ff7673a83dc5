"""What About says of any bill."""

from nwrates.models.shared.billing.inputs.tables import BillingSettings
from nwrates.models.shared.columns import NO, YES
from nwrates.models.shared.extractors import SETTING_FACT
from nwrates.sheets.book import Book
from nwrates.sheets.standard.result_tables import ResultTable

_MADE_UP_RATES = "One of the rate sets comes from a study with made-up inputs."


def note_made_up_rates(book: Book, settings: BillingSettings) -> None:
    """Add the notice of a made-up study, if there is one, and record it for `extract`."""
    book.facts[f"{SETTING_FACT}made_up_rates"] = YES if settings.made_up_rates else NO
    if settings.made_up_rates:
        book.notice = f"{book.notice} {_MADE_UP_RATES}".strip()


BILLS_BY_MONTH = ResultTable(
    "Bills by month", ("*/total",), totals=("all/total",), sheet="Months", is_charted=True
)
