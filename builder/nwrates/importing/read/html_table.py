"""Reads the tables of a web page, which is what many sites' "Export to Excel" saves as .xls."""

import re
from html.parser import HTMLParser

from nwrates.errors import NwratesError
from nwrates.inputs.cells import Cell, tidy

_HTML = re.compile(r"\s*(?=<).*?<(?:!doctype html|html|table)\b", re.IGNORECASE | re.DOTALL)
_MAX_SPAN = 300  # columns or rows: a day of 5-minute intervals fits


def is_html(start: str) -> bool:
    return bool(_HTML.match(start))


def rows_of(name: str, text: str) -> list[list[Cell]]:
    """Return the rows of every table in turn. A merged cell's text is in its first cell."""
    reader = _TableReader(name)
    try:
        reader.feed(text)
        reader.close()
    except AssertionError as error:  # how the parser rejects a malformed declaration
        raise NwratesError(f"{name}: the web page is damaged. Download it again.") from error
    if not reader.rows:
        raise NwratesError(
            f"{name}: expected a table, found a web page with none, such as a sign-in page. "
            "Download the data again."
        )
    return [list(map(tidy, row)) for row in reader.rows]


class _TableReader(HTMLParser):
    def __init__(self, name: str) -> None:
        super().__init__()
        self.rows: list[list[str]] = []
        self._name = name
        self._merged_until: dict[int, int] = {}  # for a column, the last row of its merged cell
        self._is_in_cell = False

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        if tag == "table":
            self._merged_until.clear()
        elif tag == "tr":
            self.rows.append([])
        elif tag in ("td", "th") and self.rows:
            row = self.rows[-1]
            while self._merged_until.get(len(row), 0) >= len(self.rows):
                row.append("")
            for across in range(self._span(attrs, "colspan")):
                last_row = len(self.rows) + self._span(attrs, "rowspan") - 1
                self._merged_until[len(row) + across] = last_row
            row.append("")
        elif tag in ("br", "p", "div"):
            self.handle_data(" ")
        if tag in ("table", "tr", "td", "th", "script", "style"):
            self._is_in_cell = tag in ("td", "th") and bool(self.rows)

    def handle_endtag(self, tag: str) -> None:
        self._is_in_cell &= tag not in ("table", "tr", "td", "th")

    def handle_data(self, data: str) -> None:
        if self._is_in_cell:
            self.rows[-1][-1] += data

    def _span(self, attrs: list[tuple[str, str | None]], name: str) -> int:
        text = (dict(attrs).get(name) or "1").strip()
        if not (text.isdecimal() and len(text) < 4 and int(text) <= _MAX_SPAN):
            raise NwratesError(
                f"{self._name}, row {len(self.rows)}: expected a {name} of at most {_MAX_SPAN}, "
                f"found {text[:20]!r}. Open the file in Excel, and save it as .xlsx."
            )
        return max(int(text), 1)
