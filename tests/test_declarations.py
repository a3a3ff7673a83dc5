"""One declaration of a table serves its file, its cells and its page of the manual."""

import runpy
from random import Random

import pytest

import nwrates
from nwrates.inputs.folder import InputFolder
from nwrates.inputs.rows import Name, column
from nwrates.models.registry import model_named
from nwrates.models.shared.columns import FILE_ONLY
from nwrates.models.shared.input_lists import input_list
from nwrates.models.shared.input_tables import (
    IfAbsent,
    InputTable,
    TableRow,
    read_named_values,
    read_table,
)
from nwrates.models.shared.row_rules import RowRule, require_rules
from nwrates.models.trm.inputs.customer_tables import columns_beyond
from nwrates.sheets.book import Book
from nwrates.sheets.formula import functions as f
from nwrates.sheets.formula.expressions import ModelError
from nwrates.sheets.styles import Role
from tests.models.utility_bill.cases import with_inputs
from tests.sheets.kit import save
from tests.support import BUDGETED, ROOT, calculated, write_rows

each_model = pytest.mark.parametrize("name", nwrates.MODELS)


@each_model
@pytest.mark.quick
def test_the_declared_tables_are_the_templates(name):
    model = model_named(name)
    declared = sorted(kind.table.name for kind in model.tables)
    assert declared == sorted(path.stem for path in model.templates.glob("*.csv"))


@each_model
@pytest.mark.quick
def test_every_column_has_a_meaning(name):
    assert [
        (kind.table.name, heading)
        for kind in model_named(name).tables
        for heading, info in kind.model_fields.items()
        if not info.description
    ] == []


@pytest.mark.parametrize("model", nwrates.MODELS)
@pytest.mark.thorough("forecast", "tariff")
def test_every_declared_column_reaches_the_workbook(built, model, tmp_path):
    """A list gets its cells unasked. A grid does not, and would read a column only to drop it."""
    path = built(model)
    if model == "utility-bill":  # which extracts only the budget and the meters that are in use
        meters = ("check_mw", "point_3", "point_4", "point_5", "point_6")
        typed = {f"load/{name}/1": 1 for name in meters} | {"invoice/wording/1": "Rebill"}
        path = with_inputs(built(BUDGETED), typed, tmp_path)
    nwrates.extract(path, tmp_path)
    missing = []
    for kind in model_named(model).tables:
        if kind.table.name != "settings":
            extracted = (tmp_path / f"{kind.table.name}.csv").read_text("utf-8-sig")
            headings = extracted.splitlines()[0].split(",")
            missing += [
                name
                for name, info in kind.model_fields.items()
                if name not in headings and FILE_ONLY not in info.metadata
            ]
    # One example is in °F, and the others have two years.
    third_year = ["year_3_kusd", "year_3", "credit_year_3_kusd", "interest_year_3_kusd"]
    unused = {"forecast": ["temperature_c"], "trm": columns_beyond(2), "bp18": third_year}
    assert missing == unused.get(model, [])


@each_model
@pytest.mark.quick
def test_the_manual_has_the_declared_columns(name):
    page = runpy.run_path(str(ROOT / "docs" / "columns.py"))["page_of"](model_named(name))
    committed = (ROOT / "docs" / "columns" / f"{name}.md").read_text("utf-8")
    assert committed == page, "run: python docs/columns.py"


CONDITIONS = {
    "blank or zero": lambda c: c["a"].equals(""),
    "arithmetic": lambda c: c["a"] * c["b"] - 1 > -c["a"] + c["b"],
    "letter case": lambda c: f.AND(c["word"].equals("x"), c["b"] <= c["a"]),
    "empty text": lambda c: f.OR(c["word"].equals(""), c["flag"].equals("yes")),
    "whole": lambda c: c["a"].differs_from(f.INT(c["a"])),
    "choice": lambda c: f.value_or_default(c["a"], c["b"]) >= f.flag(c["b"] < 0),
}


@pytest.mark.parametrize("condition", CONDITIONS)
def test_a_rule_refuses_the_rows_that_it_marks_in_a_workbook(condition, tmp_path):
    class Unruled(TableRow):
        table = InputTable("trial", "")
        id: Name = column("")
        a: float | None = column("")
        b: float | None = column("")
        word: Name = column("", "")
        flag: bool = column("", False)

    rule = RowRule("Broken", CONDITIONS[condition], "a", "less than {b}")

    class Ruled(Unruled):
        table = InputTable("trial", "", rules=(rule,))

    pick, figures = Random(1).choice, ["", 0, 1, -2, 2.5]
    lines = [
        [f"R{n}", pick(figures), pick(figures), pick(["", "x", "X", "y"]), pick(["", "yes", "no"])]
        for n in range(60)
    ]
    write_rows(tmp_path / "trial.csv", [list(Ruled.model_fields), *lines])
    folder = InputFolder(tmp_path, None)
    rows = read_table(folder, Unruled)

    def is_refused(row):
        try:
            require_rules([row], [rule])
        except nwrates.NwratesError:
            return True
        return False

    book = Book("trial", "", "", "", ())
    sheet = book.sheet("Trial", Role.INPUT, "")
    listed = input_list(book, sheet, Ruled, rows)
    listed.finish()
    value_of = calculated(save(tmp_path / "trial.xlsx", sheet))
    first = listed.listing.first_line
    marked = [value_of(f"Trial!F{first + n}") for n in range(60)]
    assert marked == ["! Broken" if is_refused(row) else None for row in rows]
    assert len(set(marked)) == 2
    with pytest.raises(nwrates.NwratesError, match=r"trial.csv, row \d+, a: expected less than"):
        read_table(folder, Ruled)


def test_a_rule_that_cannot_be_tried_on_a_file_is_a_mistake_in_the_model(tmp_path):
    class Ruled(TableRow):
        table = InputTable("trial", "", rules=(RowRule("", lambda c: f.SIGN(c["a"]) > 0, "a", ""),))
        a: float = column("")

    write_rows(tmp_path / "trial.csv", [["a"], [1]])
    with pytest.raises(ModelError, match="SIGN"):
        read_table(InputFolder(tmp_path, None), Ruled)


def test_a_rule_may_read_values_from_outside_its_row(tmp_path):
    class Trial(TableRow):
        table = InputTable("trial", "")
        a: float = column("")

    rule = RowRule("", lambda c: c["a"] > f.MAX(0, c["cap"]), "a", "at most {cap}", "Not {a:g}.")
    write_rows(tmp_path / "trial.csv", [["a"], [5]])
    (row,) = read_table(InputFolder(tmp_path, None), Trial)
    rule.require(row, cap=5)
    with pytest.raises(nwrates.NwratesError, match=r"row 2, a: expected at most 4, .* Not 5\.$"):
        rule.require(row, cap=4)


def test_a_folder_stays_valid_when_a_named_figure_is_added(tmp_path):
    class NumberText(TableRow):
        table = InputTable("figures", "", IfAbsent.TEMPLATE, names=("old", "new"), may_omit=["new"])
        name: Name = column("")
        value: float = column("")

    def read(*rows):
        write_rows(tmp_path / "own" / "figures.csv", [("name", "value"), *rows])
        figures = read_named_values(InputFolder(tmp_path, tmp_path / "own"), NumberText)
        return {name: row.value for name, row in figures.items()}

    write_rows(tmp_path / "figures.csv", [("name", "value"), ("old", 1), ("new", 2)])
    assert read(("old", 10)) == {"old": 10, "new": 2}
    assert read(("old", 10), ("new", 20)) == {"old": 10, "new": 20}
    with pytest.raises(nwrates.NwratesError, match="there is no row for old"):
        read(("new", 20))
