"""A worked month, random months against the independent reference, and what the sheets show."""

from datetime import date

import pytest
from openpyxl.utils.datetime import from_excel

import nwrates
from tests.documented import commands_in, imported_case, needs_public_data, run_in
from tests.models.tariff.test_invoice import reconciled
from tests.models.utility_bill.cases import (
    MODEL,
    built_from,
    example,
    november_2018,
    settings_of,
    with_inputs,
)
from tests.models.utility_bill.random_cases import as_text, random_case
from tests.reference import utility_bill as reference
from tests.sampling import assert_other_engines_agree
from tests.support import (
    ROOT,
    calculated,
    loaded,
    needs_libreoffice,
    read_rows,
    recalculated,
)

STANDARD_SHEETS = {"About", "Method", "Checks", "Cautions", "Layout", "Notes", "Results"}


def assert_matches(values, tables):
    wanted = reference.bill(tables)
    assert values["checks/failing"] == 0
    assert {key: values[key] for key in wanted} == pytest.approx(wanted, abs=0.001)


def table_under(path, sheet, title, rows):
    """The first rows of one table of a stacked sheet, as calculated, each by its headings."""
    cells, value_of = loaded(path)[sheet], calculated(path)
    top = next(cell.row for cell in cells["A"] if cell.value == title) + 3
    headings = {cell.column_letter: cell.value for cell in cells[top] if cell.value}
    return [
        {heading: value_of(f"{sheet}!{letter}{row}") for letter, heading in headings.items()}
        for row in range(top + 2, top + 2 + rows)
    ]


@pytest.fixture(scope="module")
def november(tmp_path_factory):
    return built_from(november_2018(), tmp_path_factory.mktemp("november"))


@pytest.mark.quick
def test_a_month_worked_by_hand(november):
    tier_1_usd = 200_000 - 30_000 + 15_240 - 2_480 + 54_800
    wanted = {
        "hlh_mwh": 4008,
        "llh_mwh": 3247,
        "composite": 200_000,
        "non_slice": -30_000,
        "load_shaping": (4008 - 100 - 400 - 3000) * 30 + (3247 - 50 - 321 - 3000) * 20,
        "demand": (18_000 - 10_020 - 2000 - 500) * 10,
        "tier_2": 0.5 * 721 * 40,
        "low_density_discount": -0.05 * tier_1_usd,
        "irrigation_discount": -2200,
        "network_integration": 12_000 * 1.727,
        "scd": 12_000 * 0.376,
        "reserves": 943.15 + 2143.85 + 1770.22,  # on 7,255 MWh, and twice on 2.5% of that
        "wecc_and_peak": 2 * 362.75,
        "delivery": 6000 * 1.283,
        "lower_hlh_peak": -10_000 * 0.95,
        "lower_system_peak": -(1727 + 376 + 641.5),
    }
    assert november.failed_checks == ()
    (thanksgiving,) = november.warnings
    assert "(11/22/2018, hour ending 10) is 30, after 10" in thanksgiving
    assert {key: november.values[f"2018-11/{key}"] for key in wanted} == pytest.approx(wanted)


def test_the_bill_explains_its_determinants_and_has_a_subtotal_for_each_part(november):
    value_of = calculated(november.path)
    details = {value_of(f"Bill!A{row}"): value_of(f"Bill!G{row}") for row in range(9, 30)}
    assert details["Demand charge"] == "18 MW (day 5, HE 7) − aHLH 10.02 − credits 2.5"
    assert details["NT base charge"] == "Load at the system peak (day 4, HE 25)"
    assert details["Load shaping, HLH"] == "Tier 1 load 3508 − system shaped load 3000 MWh"
    subtotals = [name for name in details if str(name).startswith("Subtotal")]
    assert subtotals == ["Subtotal: Power", "Subtotal: Transmission"]
    assert [name for name in loaded(november.path).sheetnames if name not in STANDARD_SHEETS] == [
        *("Bill", "Reconciliation", "Dispute", "Board", "Summary", "Peaks"),
        *("Settings", "Rates", "Load", "Invoice", "Calculations"),
    ]


def test_the_chart_marks_both_peak_hours_on_its_curve(november):
    (chart,), value_of = loaded(november.path)["Peaks"]._charts, calculated(november.path)

    def numbers(source):
        sheet, _, cells = source.numRef.f.replace("$", "").partition("!")
        found = loaded(november.path)[sheet][cells if ":" in cells else f"{cells}:{cells}"]
        return [value_of(f"{sheet}!{cell.coordinate}") for (cell,) in found]

    curve, *marks = (
        list(zip(numbers(it.xVal), numbers(it.yVal), strict=True)) for it in chart.series
    )
    assert [(int(day), mw) for ((day, mw),) in marks] == [(5, 18), (5, 12)]  # hour 25 ends the 4th
    assert all(point in curve for (point,) in marks)
    assert sum(mw for _, mw in set(curve)) == 7255


@pytest.mark.parametrize(
    ("seed", "first_month", "months"),
    [
        (0, "2024-02", 2),  # a leap day, and a day of 23 hours
        (1, "2022-11", 2),  # a day of 25 hours, and Christmas on a Sunday
        (2, "2004-10", 1),  # the old clock rule
        (3, "2017-09", 3),
        (4, "2026-06", 2),  # Independence Day on a Saturday
        (5, "2006-04", 2),
        (6, "2022-12", 2),
        (7, "2015-10", 36),
        *((seed, f"{2008 + seed}-{seed % 12 + 1:02}", 1 + seed % 3) for seed in range(8, 24)),
    ],
)
@pytest.mark.thorough(seed=range(1, 24))
def test_random_bills(seed, first_month, months, tmp_path):
    tables = random_case(seed, first_month, months)
    report = built_from(tables, tmp_path)
    assert_matches(report.values, tables)
    shown = table_under(report.path, "Peaks", "Metered load", months)
    peaks = [(from_excel(it["HLH peak: day"]).date(), it["HLH peak: hour ending"]) for it in shown]
    assert peaks == list(reference.hlh_peak_hours(tables).values())


@pytest.mark.thorough
def test_the_example_edited_in_the_workbook(built, tmp_path):
    tables = example()
    assert_matches(recalculated(built(MODEL)).values, tables)
    typed = {"toca": 0.004, "rates": "2004", "hydro_share": 0.5, "what_if_mw": 3}
    tables["settings"] = [row for row in tables["settings"] if row["name"] not in typed]
    tables["settings"] += settings_of(**typed)
    tables["load"][9]["load_mw"] = typed["load/load_mw/2018-09-01/10"] = 40
    tables["load"][-1]["check_mw"] = typed["load/check_mw/2018-11-30/24"] = None
    tables["system_peaks"][2]["date"] = typed["system_peaks/date/2018-11"] = date(2018, 11, 4)
    tables["contract"][1]["toca"] = typed["contract/toca/2018-10"] = None
    report = nwrates.recalc(with_inputs(built(MODEL), typed, tmp_path))
    assert_matches(report.values, tables)

    runs = table_under(report.path, "Peaks", "Periods of meter variance", 3)
    days = [[it and from_excel(it).date() for it in (r["First day"], r["Last day"])] for r in runs]
    assert days == [[date(2018, 9, 1)] * 2, [date(2018, 10, 9), date(2018, 10, 17)], [None] * 2]
    assert [it["Finding"] for it in table_under(report.path, "Peaks", "Meter variance", 3)] == [
        "Variance",
        "Variance",
        "Meters agree; no bill change is calculated (hours missing)",
    ]
    changed = {it.key for it in nwrates.diff(built(MODEL), report.path) if it.kind == "input"}
    assert changed == typed.keys()


def test_a_meter_whose_clock_is_wrong_has_a_variance_though_its_energy_agrees(november, tmp_path):
    hours = [f"load/check_mw/2018-11-05/{hour}" for hour in range(5, 9)]
    an_hour_late = dict(zip(hours, (10, 10, 25, 18), strict=True))
    path = with_inputs(november.path, an_hour_late, tmp_path)
    values = recalculated(path).values
    assert (values["all/meter_difference_mwh"], values["all/days_meters_part"]) == (0, 1)
    assert calculated(november.path)("Bill!A6") is None
    assert calculated(path)("Bill!A6") == "There is a meter variance this month. See Peaks. "


def test_the_examples_invoice_has_four_findings(built):
    causes = dict(reconciled(calculated(built(MODEL)), "AE"))
    assert list(causes.items())[:4] == [
        ("Demand charge", "Quantity"),
        ("Low density discount", "Quantity"),
        ("Tier 2 charge", "Rate"),
        ("Meter rental", "Only on the invoice"),
    ]
    assert causes["Transmission"] == causes["Load shaping"] == "Agrees"


def test_a_part_takes_in_only_what_the_invoice_does_not_name(november, tmp_path):
    values, typed = november.values, {}
    for row, (charge, usd) in enumerate(
        (
            ("power", values["all/power"] - values["all/demand"]),
            ("Demand charge", values["all/demand"]),
            ("scd", values["all/scd"]),
            ("Transmission", values["all/transmission"] - values["all/scd"] + 7),
        ),
        start=1,
    ):
        typed |= {f"invoice/month/{row}": date(2018, 11, 1), f"invoice/charge/{row}": charge}
        typed[f"invoice/amount_usd/{row}"] = usd
    value_of = calculated(with_inputs(november.path, typed, tmp_path))
    assert value_of("Reconciliation!B7") == 1
    assert reconciled(value_of, "AD")[0] == ("Transmission", 7)


def test_explain_leads_from_a_charge_to_its_inputs(november):
    def keys_under(explanation):
        yield explanation.key
        for term in explanation.terms:
            yield from keys_under(term)

    keys = set(keys_under(nwrates.explain(november.path, "2018-11/demand", depth=6)))
    assert {"contract/cdq_kw/2018-11", "power_rates/demand_usd_per_kw/2018-11"} <= keys


@pytest.mark.thorough
@needs_libreoffice
def test_the_three_engines_agree(tmp_path):
    assert_other_engines_agree(built_from(random_case(1, "2022-11", 1), tmp_path).path)


@pytest.mark.thorough
def test_the_manuals_commands_give_its_numbers(tmp_path):
    printed = run_in(tmp_path, commands_in("docs/utility-bill.md")).stdout
    page = (ROOT / "docs" / "utility-bill.md").read_text("utf-8")
    wanted = reference.bill(example())
    for key in ("all/total", "all/difference"):
        assert f"${float(wanted[key]):,.2f}" in page
        assert f"{float(wanted[key]):,.2f}" in printed


@pytest.mark.thorough
@needs_public_data
def test_a_real_year_is_billed_as_the_reference_bills_it(tmp_path):
    """The load is Grant PUD's. BPA's balancing area gives the peak hours; the rest is made up."""
    imported = imported_case("grant") / "grant"
    area = sorted(read_rows(imported / "area" / "load.csv"), key=lambda row: float(row["load_mw"]))
    peaks = {row["date"][:7]: {it: row[it] for it in ("date", "hour_ending")} for row in area}
    rates = {"composite_usd": 2_100_000, "non_slice_usd": -300_000, "demand_usd_per_kw": 10}
    rates |= {"load_shaping_hlh_usd_per_mwh": 27, "load_shaping_llh_usd_per_mwh": 22}
    rates |= {"system_hlh_mwh": 3_000_000, "system_llh_mwh": 2_000_000}
    tables = {
        "settings": settings_of(rates="by-date", first_month="2017-10", months=12, toca="0.08"),
        "load": read_rows(imported / "load.csv"),
        "system_peaks": list(peaks.values()),
        "power_rates": as_text([{"month": month} | rates for month in sorted(peaks)]),
    }
    assert peaks["2018-02"] == {"date": "2018-02-23", "hour_ending": "8"}
    report = built_from(tables, tmp_path)
    assert (len(tables["load"]), report.cautions) == (8760, ())
    assert_matches(report.values, tables)
