"""How `extract` reads each input table back from the cells of a saved workbook."""

from dataclasses import dataclass
from itertools import product

from nwrates.inputs.rows import Row, choices_of
from nwrates.models.bp18.names import (
    ADDED_SALES,
    CURRENT_RATES,
    FPT_REVENUES,
    NET_PLANT,
    NOT_ITEMIZED,
)
from nwrates.models.shared.extractors import (
    SETTING_FACT,
    CsvRow,
    CsvValue,
    SavedInputs,
    beside,
    filled,
    is_filled,
    labeled,
    present_names,
)
from nwrates.models.shared.input_tables import USUAL_YEARS, TableRow
from nwrates.models.shared.transmission_rates import GENERATION_INPUT_LINES

OTHER_COSTS = "other"  # in the keys of Table 1's spare lines


def years_in(saved: SavedInputs) -> range:
    """Return the years of a saved workbook's rate period. Before format 7, there were two."""
    return range(1, int(saved.facts.get(f"{SETTING_FACT}years", USUAL_YEARS)) + 1)


def annual_key(name: str, year: int) -> str:
    """Return the input key of one year of a row of annual_figures.csv."""
    return f"{name}/{year}"


def deduction_key(name: str, year: int) -> str:
    """Return the input key of an annual value that Table 3 shows as a negative."""
    return f"minus/{annual_key(name, year)}"


def unitemized_sales_key(year: int, product_name: str) -> str:
    """Return the input key of a product's sales that are typed on Table 4."""
    return f"sales/{year}/{product_name}"


@dataclass(frozen=True)
class NamedValues:
    """Reads a table that has a cell for each name and column, skipping names with no cell."""

    key_pattern: str  # a format string that may use {table}, {name} and {column}

    def __call__(self, saved: SavedInputs, table: str, kind: type[Row]) -> list[CsvRow]:
        assert issubclass(kind, TableRow)
        columns = [column for column in kind.model_fields if column != "name"]
        rows: list[CsvRow] = []
        for name in kind.table.names:
            keys = {
                column: self.key_pattern.format(table=table, name=name, column=column)
                for column in columns
            }
            if any(key in saved for key in keys.values()):
                values = {column: saved.value(key) for column, key in keys.items()}
                rows.append({"name": name, **values})
        return rows


def read_generation_input_rates(saved: SavedInputs, table: str, kind: type[Row]) -> list[CsvRow]:
    """Read Table 10.3, where a component has no cell if its total was entered."""
    rows = NamedValues("{table}/{name}/{column}")(saved, table, kind)
    by_name = {row["name"]: row for row in rows}
    return [by_name.get(name, {"name": name, "current": None}) for name in GENERATION_INPUT_LINES]


def read_settled_rates(saved: SavedInputs, table: str, kind: type[Row]) -> list[CsvRow]:
    """Read the rates that are entered beside the cost-based ones on Table 11."""
    values = {name: saved.value(f"{table}/{name}") for name in CURRENT_RATES}
    return [{"name": name, "value": value} for name, value in values.items() if value is not None]


def read_carried_values(saved: SavedInputs, table: str, kind: type[Row]) -> list[CsvRow] | None:
    """Read the Carried values sheet, whose lines stand for the names."""
    key = f"{table}/reviewed"
    if key not in saved:
        return None
    return labeled("name", saved.block(key).rows, saved.columns(table, kind.model_fields))


def read_annual_values(saved: SavedInputs, table: str, kind: type[Row]) -> list[CsvRow]:
    """Read the values that have a cell for each year, skipping names with no cell."""
    assert issubclass(kind, TableRow)
    rows: list[CsvRow] = []
    for name in kind.table.names:
        values = {f"year_{year}": _annual_value(saved, name, year) for year in years_in(saved)}
        if any(value is not None for value in values.values()) or name in FPT_REVENUES:
            rows.append({"name": name, **values})
    return rows


def _annual_value(saved: SavedInputs, name: str, year: int) -> CsvValue:
    """Return one year's value, or None if the workbook has no cell for it.

    A blank cell is returned as 0, because the file needs a number, except for an added segment.
    """
    if name in ADDED_SALES:
        return saved.value(annual_key(name, year))
    if annual_key(name, year) in saved:
        return saved.value(annual_key(name, year)) or 0
    if deduction_key(name, year) in saved:
        deducted = saved.value(deduction_key(name, year)) or 0.0
        return -deducted if isinstance(deducted, float) else deducted
    return None


def read_costs(saved: SavedInputs, table: str, kind: type[Row]) -> list[CsvRow]:
    """Read Table 1, where each year has a line of net plant, a grid of expenses and spare lines."""
    rows: list[CsvRow] = []
    for year in years_in(saved):
        key = f"{table}/{year}"
        items = [NET_PLANT, *saved.block(key).rows]
        amounts = saved.grid(f"{key}/{NET_PLANT}", "{}_kusd") + saved.grid(key, "{}_kusd")
        for item, by_segment in zip(items, amounts, strict=True):
            rows.append({"year": year, "item": item, **by_segment})
        if f"{key}/{OTHER_COSTS}" in saved:
            others = saved.grid(f"{key}/{OTHER_COSTS}", "{}_kusd")
            named = zip(saved.values(f"{table}/{OTHER_COSTS}/item"), others, strict=True)
            rows += [
                {"year": year, "item": item or f"Unnamed cost {number}", **by_segment}
                for number, (item, by_segment) in enumerate(named, start=1)
                if item or is_filled(by_segment)
            ]
    return rows


def read_revenue_credits(saved: SavedInputs, table: str, kind: type[Row]) -> list[CsvRow]:
    """Read Table 2, matching each credit to its line of segmentation factors by name."""
    names = saved.values(f"{table}/credit")
    amounts = beside(saved.columns(table, ["credit"]), saved.grid(table))
    shares = beside(saved.columns(table, ["basis"]), saved.grid(f"{table}/share", "{}_share"))
    if f"{table}/factors_of" in saved:  # before format 3, the two had the same order
        owners = present_names(
            saved.values(f"{table}/factors_of"), names, saved.values(f"{table}/key")
        )
        by_owner = {owner: row for owner, row in zip(owners, shares, strict=True) if is_filled(row)}
        unowned = [{"credit": owner} | row for owner, row in by_owner.items() if owner not in names]
        shares = [by_owner.get(name, {}) if name else {} for name in names]
        return _filled_and_named([*beside(amounts, shares), *unowned], "credit")
    return _filled_and_named(beside(amounts, shares), "credit")


def read_short_term_sales(saved: SavedInputs, table: str, kind: type[Row]) -> list[CsvRow]:
    """Read Table 5, which has a line of months for each segment, year and product."""
    rows: list[CsvRow] = []
    for segment, year, product_name in product(
        _choices(kind, "segment"), years_in(saved), _choices(kind, "product")
    ):
        (months,) = saved.grid(f"{table}/{year}/{segment}/{product_name}")
        rows.append({"year": year, "segment": segment, "product": product_name, **months})
    return rows


def read_transmission_credits(saved: SavedInputs, table: str, kind: type[Row]) -> list[CsvRow]:
    """Read Tables 16.1 and 16.2, which have a list for each set of rates and project."""
    rows: list[CsvRow] = []
    for rates, project in product(_choices(kind, "rates"), _choices(kind, "project")):
        key = f"{table}/{rates}/{project}"
        listed = beside(saved.columns(key, kind.model_fields), saved.grid(key))
        for row in _filled_and_named(listed, "request"):
            rows.append({"rates": rates, "project": project, **row})
    return rows


def read_demands(saved: SavedInputs, table: str, kind: type[Row]) -> list[CsvRow]:
    """Read one of Tables 13 to 15, which have a list for each year."""
    rows: list[CsvRow] = []
    for year in years_in(saved):
        key = f"{table}/{year}"
        listed = beside(saved.columns(key, kind.model_fields), saved.grid(f"{key}/mw", "{}_mw"))
        rows += [{"year": year, **row} for row in _filled_and_named(listed, "customer")]
    return rows


def read_contracts(saved: SavedInputs, table: str, kind: type[Row]) -> list[CsvRow]:
    """Read Table 13, and from Table 4 each product that has no named customer."""
    rows = read_demands(saved, table, kind)
    for year, product_name in product(years_in(saved), _choices(kind, "product")):
        key = unitemized_sales_key(year, product_name)
        if key in saved:
            for months in filled(saved.grid(key, "{}_mw")):
                rows.append(
                    {"year": year, "customer": NOT_ITEMIZED, "product": product_name, **months}
                )
    return rows


def _choices(kind: type[Row], column: str) -> tuple[str, ...]:
    return choices_of(kind.model_fields[column])


def _filled_and_named(rows: list[CsvRow], name_column: str) -> list[CsvRow]:
    """Return the filled rows, naming any that have no name: a file needs one, a sheet does not."""
    return [
        row | {name_column: row[name_column] or f"Unnamed row {number}"}
        for number, row in enumerate(filled(rows), start=1)
    ]
