"""Finds a BP-18 value as a reader does: by table, printed line and printed column."""

from random import Random

import pytest
from openpyxl.utils import get_column_letter

import nwrates
from tests.reference import bp18 as reference
from tests.sharing import shared_folder
from tests.support import DATA, ROOT, edited, input_cells, loaded, read_rows, tables_in

PRINTED = {(r["table"], r["line"], r["column"]): r for r in read_rows(DATA / "bp18-printed.csv")}
MONTHS = ("oct", "nov", "dec", "jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep")
MONTH_LETTERS = dict(zip(MONTHS, "CDEFGHIJKLMN", strict=True))
LISTS = {
    "contracts": ("Table 13.1", "Table 13.2"),
    "nt_system_peak": ("Table 14.1",) * 2,
    "nt_customer_peak": ("Table 14.2",) * 2,
    "utility_delivery": ("Table 15",) * 2,
}
TYPED_ON_TABLE_4 = {
    "FPT-1": (3, 22),
    "FPT-3": (4, 23),
    "IR": (5, 24),
    "IS": (58, 62),
    "IS expected": (59, 63),
    "IM": (69, 71),
}
SETTINGS = {
    "first_fiscal_year": 2,
    "nt_allocation": 8,
    "scd_nt_allocation": 9,
    "weekdays_per_week": 12,
    "heavy_load_hours_per_day": 13,
    "southern_peak_hours_per_day": 14,
    "short_distance_miles": 19,
    "short_distance_discount": 20,
}
# A party's case, which uses most of what the study does not have.
CONTESTED = {
    "case_name": "Joint Party 1",
    "roll_in_utility_delivery": 0.5,
    "settled_rates/ptp/long_term": 1.4,
    "spare_segment_name": "Made-up Tie",
    "costs/other/item/2": "Wildfire",
    "costs/1/other/2/southern_intertie": 900,
    "costs/2/other/2/southern_intertie": 1100,
    **{f"costs/{year}/operations-and-maintenance/spare_segment": 1200 for year in (1, 2)},
    "spare_segment_sales_mw/1": 90,
    "spare_segment_sales_mw/2": 110,
    "carried_values/reviewed/revenue_credits": "yes",
}


def published_tables():
    return tables_in(ROOT / "templates" / "bp18")


class Study:
    """The same edits, made in the built workbook and in the reference's input tables."""

    def __init__(self, path):
        self.workbook = loaded(path)
        self.tables = published_tables()
        self.edits = {}
        self._rows = {
            (sheet.title, str(cell.value)): cell.row
            for sheet in self.workbook
            for cell in sheet["A"]
        }

    def at(self, table, line, letter):
        sheet = f"Table {table}" if str(table)[0].isdigit() else table
        return f"{sheet}!{get_column_letter(ord(letter) - 63)}{self._rows[sheet, str(line)]}"

    def put(self, row, column, address, value):
        row[column] = self.edits[address] = value

    def set(self, name, value):
        row = next(row for row in self.tables["settings"] if row["name"] == name)
        self.put(row, "value", self.at("Settings", SETTINGS[name], "B"), value)

    def annual(self, name, year, address, value, sign=1):
        row = next(row for row in self.tables["annual_figures"] if row["name"] == name)
        row[f"year_{year}"], self.edits[address] = value, sign * value

    def sell(self, product, mw):
        for row in self.tables["contracts"]:
            if row["product"] == product:
                line = TYPED_ON_TABLE_4[product][int(row["year"]) - 1]
                for month, letter in MONTH_LETTERS.items():
                    self.put(row, f"{month}_mw", self.at(4, line, letter), mw())

    def list_cell(self, table, year, position, heading):
        sheet = self.workbook[LISTS[table][year - 1]]
        header = [cell.row for cell in sheet["A"] if cell.value == "Line"][-(year - 1)]
        column = next(cell for cell in sheet[header] if cell.value == heading).column_letter
        return f"{sheet.title}!{column}{header + 3 + position}"

    def listed(self, table, year):
        rows = [row for row in self.tables[table] if int(row["year"]) == year]
        return [row for row in rows if row.get("product") not in TYPED_ON_TABLE_4]

    def use_spare_row(self, table, year, mw, **texts):
        position, row = len(self.listed(table, year)), {"year": year, "miles": None}
        product = "Revenue product" if table == "contracts" else "Product"
        for column, value in texts.items():
            heading = {"customer": "Company", "miles": "Distance", "product": product}[column]
            self.put(row, column, self.list_cell(table, year, position, heading), value)
        for month in MONTHS:
            self.put(row, f"{month}_mw", self.list_cell(table, year, position, month.title()), mw)
        self.tables[table].append(row)

    def shuffle(self, seed):
        random = Random(seed)

        def scale(row, column, address):
            self.put(
                row, column, address, round(float(row[column] or 0) * random.uniform(0.8, 1.2), 3)
            )

        for row in self.tables["costs"]:
            for column, letter in zip(list(row)[2:9], "CDEFGHI", strict=True):
                scale(row, column, self.at(1, row["source"].split()[-1], letter))
        for row in self.tables["revenue_credits"]:
            for column, letter in (("year_1_kusd", "C"), ("year_2_kusd", "D")):
                scale(row, column, self.at(2, row["source"].split()[3], letter))
        for row in self.tables["short_term_sales"]:
            for month, letter in MONTH_LETTERS.items():
                scale(row, month, self.at(5, row["source"].split()[-1], letter))
        for row in self.tables["current_rates"]:
            scale(row, "value", self.at(11, row["source"].split()[-1], "D"))
        for product, most in (("FPT-1", 1200), ("IR", 400), ("IS", 9000), ("IM", 90)):
            self.sell(product, lambda most=most: random.randint(most // 2, most))
        for year, letter in ((1, "C"), (2, "D")):
            self.annual(
                "scd_direct_om_kusd", year, self.at("10.1", 2, letter), random.randint(60000, 90000)
            )
            self.annual(
                "gsr_cost_kusd",
                year,
                self.at("10.1", 71, letter),
                random.randint(0, 9000) * (seed % 2),
            )
            redispatch = self.at(3, 9 + 12 * (year - 1), "C")
            self.annual(
                "nt_nonfederal_redispatch_kusd", year, redispatch, random.randint(0, 500), -1
            )
            for table in LISTS:
                for position, row in enumerate(self.listed(table, year)):
                    month = random.choice(MONTHS)
                    scale(row, f"{month}_mw", self.list_cell(table, year, position, month.title()))
            miles = random.choice([0, 30, 74.9, 75, 120])
            self.use_spare_row("contracts", year, 500, customer="PAC", product="PTP", miles=miles)
            self.use_spare_row(
                "nt_system_peak", year, 90, customer="Vera", product="NT resource", miles=20
            )
        measures = ["12 NCP", "12 CP", "1 NCP", "1 CP"]
        self.set("nt_allocation", measures[seed % 4])
        self.set("scd_nt_allocation", random.choice(["As Network", *measures]))
        self.set("first_fiscal_year", 2018 + seed % 3)
        self.set("southern_peak_hours_per_day", random.randint(4, 16))
        self.set("weekdays_per_week", random.randint(5, 7))
        return self

    def departures(self, value_of):
        """Every printed cell in which the workbook and the reference differ."""
        wanted = reference.calculate(self.tables)
        assert len(wanted) > 3000
        found = {key: value_of(self.at(*key)) for key in wanted}
        return [
            f"{key}: {found[key]!r} against {wanted[key]!r}"
            for key, value in found.items()
            if (0 if value in (None, "N/A") else value) != pytest.approx(wanted[key] or 0, abs=1e-7)
        ]


def typed(source, target, values):
    """Return a copy of a workbook with values typed into the input cells that have these keys."""
    cells = {it.key: f"{it.sheet}!{it.cell}" for it in input_cells(source)}
    return edited(source, target, {cells[key]: value for key, value in values.items()})


def tried(path, scenarios):
    """Return each scenario of one sweep by its name, with every result."""
    swept = nwrates.sweep(path, scenarios=scenarios, results="*")
    return {it.name: it for it in swept.scenarios}


def contested(published):
    """Return the path of the published workbook with `CONTESTED` typed in. Do not change it."""
    name = "contested.xlsx"
    return (
        shared_folder("bp18-contested", lambda out: typed(published, out / name, CONTESTED)) / name
    )
