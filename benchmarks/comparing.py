"""The part that measures `diff` on workbooks that nwrates did not build."""

from pathlib import Path
from random import Random

import xlsxwriter
from bench import Bench
from measuring import Cost, Table, ratio
from releases import OLD_COMMIT, ROOT

from tests.as_used.office import Office

_DIFFERENCE_FOUND = 1  # an exit status
_EXAMPLES = ROOT / "docs" / "examples"
_ROWS, _LARGER_BY = 3000, 5
_HEADINGS = ("Account", "Q1", "Q2", "Q3", "Q4", "Price", "Year", "Charge", "So far", "Share")
_ROWS_AN_EDIT = 100
_PUBLIC = "ofgem-tariff-cap.xlsx"
_PUBLIC_EDITS = [
    ("3g CPIH", "type", 300, 3, 101.5),
    ("3h OC ", "type", 11, 5, 70),
    ("3g CPIH", "insert_row", 100),
    ("3a DF", "insert_row", 30),
    ("Gas_SC_12000kWh", "insert_row", 60),
]


def diff(bench: Bench) -> Table:
    """Workbooks with no record of a build. The manual's two are so small that start-up counts most.

    In the made-up ones, one row in 100 is new and one has a changed figure. The public one is
    compared with a copy in which LibreOffice has inserted three rows and changed two figures.
    """

    def costs(first: Path, second: Path) -> tuple[Cost, Cost, str]:
        old, now = (
            release.measure("diff", first, second, status=_DIFFERENCE_FOUND)
            for release in bench.releases
        )
        return old, now, ratio(old.seconds, now.seconds)

    yield "`diff` of", OLD_COMMIT, "Now", "Times as fast"
    yield "The manual's examples", *costs(_EXAMPLES / "proposal.xlsx", _EXAMPLES / "final.xlsx")
    rows = max(_ROWS_AN_EDIT, round(_ROWS * bench.scale))
    first, second = bench.folder / "first.xlsx", bench.folder / "second.xlsx"
    for times in (1, _LARGER_BY):
        _write_accounts(first, rows * times, edited=False)
        _write_accounts(second, rows * times, edited=True)
        yield f"Made-up accounts, {rows * times * len(_HEADINGS):,} cells", *costs(first, second)

    public = bench.public_workbooks / _PUBLIC
    if not public.is_file():
        yield _PUBLIC, "not found: name its folder with --workbooks", "", ""
        return
    with Office() as office:
        office.save_edited(public, _PUBLIC_EDITS, second)
    yield _PUBLIC, *costs(public, second)


def _write_accounts(path: Path, count: int, *, edited: bool) -> None:
    """With a running total and a share of the whole, so that an edit moves every later row."""
    accounts = _accounts(count, edited=edited)
    whole = sum(sum(quarters) * price for _, quarters, price in accounts)
    last, so_far = len(accounts) + 1, 0.0
    with xlsxwriter.Workbook(path) as workbook:
        sheet = workbook.add_worksheet("Accounts")
        sheet.write_row(0, 0, _HEADINGS)
        for row, (name, quarters, price) in enumerate(accounts, start=2):
            charge = sum(quarters) * price
            so_far += charge
            sheet.write_row(f"A{row}", [name, *quarters, price])
            sheet.write_formula(f"G{row}", f"=SUM(B{row}:E{row})", None, sum(quarters))
            sheet.write_formula(f"H{row}", f"=G{row}*F{row}", None, charge)
            sheet.write_formula(f"I{row}", f"=SUM(I{row - 1},H{row})", None, so_far)
            sheet.write_formula(f"J{row}", f"=H{row}/H${last + 1}", None, charge / whole)
        sheet.write(f"A{last + 1}", "All accounts")
        sheet.write_formula(f"H{last + 1}", f"=SUM(H2:H{last})", None, whole)


def _accounts(count: int, *, edited: bool) -> list[tuple[str, list[int], float]]:
    random, accounts = Random(1), []
    for number in range(count):
        quarters = [random.randint(100, 9000) for _ in range(4)]
        price = round(random.uniform(20, 60), 2)
        if edited and number % _ROWS_AN_EDIT == 30:
            quarters[0] += 1
        if edited and number % _ROWS_AN_EDIT == 60:
            accounts.append((f"New account {number}", [10, 20, 30, 40], 25.0))
        accounts.append((f"Account {number}", quarters, price))
    return accounts
