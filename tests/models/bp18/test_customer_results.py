"""Who pays: each customer's results, and the marks on those with only partial data."""

import pytest

import nwrates
from tests.models.bp18.study import LISTS, Study, published_tables
from tests.reference import bp18 as reference
from tests.support import edited, input_cells, recalculated, run, write_tables

REST = "Customers not itemized"
RELEASED_REST = "Customers not itemised"  # codespell:ignore itemised
RATE_SETS = ("current", "proposed")


def charges_by_key(tables):
    return {
        f"customer/{name.replace(REST, RELEASED_REST)}/{rate_set}_kusd": (kusd[at] + kusd[at + 2])
        / 2
        for name, kusd in reference.customer_charges(tables).items()
        for at, rate_set in enumerate(RATE_SETS)
    }


def customers_in(report):
    return {key: value for key, value in report.values.items() if key.startswith("customer/")}


def marked_in(report):
    return {it.key.split("/")[1] for it in report.results if "(partial data)" in it.label}


def rename(study, old, new):
    for table in LISTS:
        for year in (1, 2):
            for position, row in enumerate(study.listed(table, year)):
                if row["customer"] == old:
                    cell = study.list_cell(table, year, position, "Company")
                    study.put(row, "customer", cell, new)


def cells_on_impact(path):
    shown = (it for it in input_cells(path) if it.sheet == "Customer impact")
    return {it.value: f"{it.sheet}!{it.cell}" for it in shown}


def test_each_customer_pays_what_the_reference_says_and_they_add_up(built):
    report = recalculated(built("bp18"))
    found = customers_in(report)
    assert found == pytest.approx(charges_by_key(published_tables()))
    for rate_set in RATE_SETS:
        paid = sum(kusd for key, kusd in found.items() if key.endswith(f"/{rate_set}_kusd"))
        assert report.values[f"all_customers/{rate_set}_kusd"] == pytest.approx(paid)


def test_the_labels_mark_what_the_damaged_tables_lack(built):
    report = recalculated(built("bp18"))
    marked = marked_in(report)
    # One year of Table 13; one of Table 14.1; one of Table 15; NT load on Table 14.2 alone.
    assert {"Snohomish", "Puget", "Tillamook", "Clark", "Troy", "PAC"} <= marked
    assert not marked & {
        "Grays Harbor",
        "Hermiston Power",
        "Richland",
        "Vera",
        "Port",
        RELEASED_REST,
    }
    labels = {it.key: it.label for it in report.results}
    assert [labels[f"customer/{it}/proposed_kusd"] for it in ("Clark", "Port", "Port Angeles")] == [
        "Clark (partial data): annual charges at proposed rates",
        "Port (name truncated): annual charges at proposed rates",
        "Port Angeles: annual charges at proposed rates",
    ]


def test_keys_and_marks_stay_with_their_customers_through_edits(built, tmp_path):
    study, shown = Study(built("bp18")), cells_on_impact(built("bp18"))
    study.edits |= {shown["Clark"]: "Richland", shown["Richland"]: "Clark", shown["Puget"]: None}
    study.edits[shown["Salem"]] = "Made-up Salem"
    rename(study, "Salem", "Made-up Salem")
    rename(study, "Albion", "Alder")
    study.use_spare_row("contracts", 1, 10, customer="Made-up Mill", product="PTP")
    study.use_spare_row("contracts", 2, 0, customer="Snohomish", product="PTP")
    report = nwrates.recalc(edited(built("bp18"), tmp_path / "edited.xlsx", study.edits))

    wanted, before = charges_by_key(study.tables), recalculated(built("bp18"))
    assert customers_in(report) == pytest.approx(
        {key: wanted.get(key, 0) for key in customers_in(before)}
    )
    total = sum(kusd for key, kusd in wanted.items() if key.endswith("/proposed_kusd"))
    assert report.values["all_customers/proposed_kusd"] == pytest.approx(total)
    assert marked_in(report) == marked_in(before) - {"Snohomish", "Albion"}
    assert report.failed_checks == report.cautions == ()


def test_the_released_spelling_in_a_cell_still_means_no_customer(built, tmp_path):
    study = Study(built("bp18"))
    rename(study, REST, RELEASED_REST)
    assert study.edits
    report = nwrates.recalc(edited(built("bp18"), tmp_path / "edited.xlsx", study.edits))
    before = recalculated(built("bp18"))
    assert (report.values, marked_in(report)) == (before.values, marked_in(before))


@pytest.mark.thorough
def test_a_customer_that_the_sheet_has_no_room_for_is_not_shown_as_paying_nothing(built, tmp_path):
    shown = cells_on_impact(built("bp18"))
    names = ("Grays Harbor", "Hermiston Power", "JC-B", "PAC", "Snohomish", "Clark")
    path = edited(built("bp18"), tmp_path / "edited.xlsx", {shown[it]: None for it in names})
    report = nwrates.recalc(path)
    assert report.values["customer/Clark/proposed_kusd"] == "not listed"
    assert report.values["customer/PAC/proposed_kusd"] == pytest.approx(
        charges_by_key(published_tables())["customer/PAC/proposed_kusd"]
    )
    assert ["more customers may be missing" in it.message for it in report.cautions] == [True]


@pytest.mark.thorough
@pytest.mark.parametrize("everyone_is_named", [True, False])
def test_lists_with_no_rest_or_no_names_mark_nobody(tmp_path, everyone_is_named):
    tables = published_tables()
    for table in LISTS:
        for number, row in enumerate(tables[table]):
            row["reference"] = number
            if not everyone_is_named:
                row["customer"] = REST
            elif row["customer"] == REST:
                row["customer"] = "Made-up Pool"
    report = nwrates.build("bp18", inputs=write_tables(tmp_path / "in", tables), out=tmp_path)
    nothing = {f"customer/{RELEASED_REST}/{it}_kusd": 0 for it in RATE_SETS}
    assert customers_in(report) == pytest.approx(nothing | charges_by_key(tables))
    assert marked_in(report) == set()


@pytest.mark.parametrize(
    "words",
    [
        ["O&M"],
        pytest.param(["operations and maintenance"], marks=pytest.mark.thorough),
        pytest.param(["operations", "&", "maintenance"], marks=pytest.mark.thorough),
    ],
)
def test_a_search_for_o_and_m_finds_every_such_cost(built, words):
    keys = {line.split()[0] for line in run("inputs", built("bp18"), *words).stdout.splitlines()}
    filled = (it for it in input_cells(built("bp18")) if it.sheet == "Table 1" and it.value)
    costs = {it.key for it in filled if "operations-and-" in it.key}
    scd = {f"scd_{name}_kusd/{year}" for name in ("direct_om", "overheads") for year in (1, 2)}
    assert len(costs) == 14
    others = ("revenue_credits/", "carried_values/")
    assert {key for key in keys if not key.startswith(others)} == costs | scd


@pytest.mark.thorough
def test_a_tenth_more_o_and_m_reaches_each_customer(tmp_path):
    keys = ("costs/*/operations-and-maintenance", "scd_direct_om_kusd", "scd_overheads_kusd")
    report = nwrates.build("bp18", out=tmp_path, values=dict.fromkeys(keys, "+=10%"))
    tables = published_tables()
    for row in (*tables["costs"], *tables["annual_figures"]):
        if row.get("item") == "operations-and-maintenance" or row.get("name") in keys:
            for column in row:
                if column.endswith("_kusd") or column.startswith("year_"):
                    row[column] = float(row[column]) * 1.1
    assert customers_in(report) == pytest.approx(charges_by_key(tables))
