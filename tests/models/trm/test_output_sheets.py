"""Every value that goes to another model, and the customer's page, against the reference.

The source names the three export sheets but prints none of them. Each column is worked out here
from the reference's grids, as its heading describes it.
"""

import pytest

import nwrates
from tests.models.trm.cases import assert_monthly_charges_match
from tests.reference import trm as reference
from tests.stored import stored_sheets
from tests.support import ROOT, tables_in, write_tables

YEARS = (0, 1)
JOE = "Tri-Valley Pool"
SHOWN = "Glacier Fork PUD"  # a Slice customer


@pytest.fixture(scope="module")
def tables():
    """The example, changed so that no two lines of the customer shown are alike."""
    tables = tables_in(ROOT / "templates" / "trm")
    shown = next(row for row in tables["customers"] if row["customer"] == SHOWN)
    shown |= {"election": "2", "fixed_amw": "5", "ldd_eligible": "0.04"}
    return tables


@pytest.fixture(scope="module")
def sheets(tables, tmp_path_factory):
    folder = tmp_path_factory.mktemp("trm-outputs")
    inputs = write_tables(folder / "in", tables)
    report = nwrates.build("trm", inputs=inputs, out=folder, values={"customer_shown": SHOWN})
    assert report.failed_checks == ()
    names = ("Exports to RAM", "REP_template", "RiskMod_template", "Customer", "TOCA")
    return stored_sheets(report.path, *names)


@pytest.fixture(scope="module")
def case(tables):
    return reference.Case(tables)


@pytest.fixture(scope="module")
def wanted(tables):
    """For each row's label in the workbook, its grids and its annual values."""
    calculated = reference.calculate(tables)
    labels = {"JOE": JOE, "total": "Total"}
    rows = {}
    for name, annual in calculated["annual"].items():
        grids = {sheet: by_name[name] for sheet, by_name in calculated["grids"].items()}
        rows[labels.get(name, name)] = grids | annual
    return rows


@pytest.fixture(scope="module")
def customers(wanted):
    return {name: row for name, row in wanted.items() if name not in (JOE, "Total")}


def near(amounts):
    return pytest.approx(amounts, rel=1e-9, abs=1e-6)


@pytest.mark.parametrize(
    "grid",
    [
        *("SystemShape", "SliceTake", "Tier1", "LoadShp", "Demand"),
        *("Tier2 STR", "Tier 2 LGR", "LDD", "LDD Demand", "IRD"),
    ],
)
def test_ram_gets_each_determinant_in_every_period(sheets, wanted, grid):
    assert any(wanted["Total"][grid])
    assert sheets["Exports to RAM"].column(grid) == near(wanted["Total"][grid])


@pytest.mark.parametrize("year", YEARS)
def test_ram_gets_the_annual_values(sheets, tables, wanted, customers, year):
    total = wanted["Total"]
    amounts = {
        "TOCA": total["toca"][year],
        "Non-Slice TOCA": total["non_slice_toca"][year],
        "Slice %": sum(float(row["slice_share"] or 0) for row in tables["customers"]),
        "Above-RHWM load": total["above_hwm_amw"][year],
        "TOCA × Applicable LDD": sum(
            row["applicable_ldd"][year] * row["toca"][year] for row in customers.values()
        ),
    }
    found = {heading: sheets["Exports to RAM"].column(heading)[year] for heading in amounts}
    assert found == near(amounts)


@pytest.mark.parametrize("year", YEARS)
def test_rep_gets_the_energy_and_cost_of_each_customer_the_joe_and_all(sheets, case, wanted, year):
    prices = case.monthly(
        "monthly_rates", columns=("market_hlh_usd_per_mwh", "market_llh_usd_per_mwh")
    )

    def in_year(by_period):
        return reference.in_year(by_period, year)

    for name, row in wanted.items():
        tier_2_usd = reference.tier_2_usd(case, row, year)
        amounts = {
            "Tier 1 energy, including Slice": in_year(row["Tier1"]) + in_year(row["SliceTake"]),
            "Tier 1 cost": row["charges_usd"][year] - tier_2_usd,
            "Tier 2 energy": in_year(row["Tier2"]),
            "Tier 2 cost": tier_2_usd,
            "Self-supply": in_year(row["Self-supply"]),
            "Market value of self-supply": in_year(reference.times(row["Self-supply"], prices)),
        }
        if name not in (JOE, "Total"):
            amounts["T1 Percentage"] = row["tier_1_share"][year]
        found = {
            heading: sheets["REP_template"].by_label(heading, year)[name] for heading in amounts
        }
        assert found == near(amounts), name


def test_riskmod_gets_bpas_obligations_and_what_the_system_has_left(
    sheets, tables, case, wanted, customers
):
    def tier_1_mwh(product, period):
        buyers = [row["customer"] for row in tables["customers"] if row["product"] == product]
        return sum(customers[name]["Tier1"][period] for name in buyers)

    total = wanted["Total"]
    for period, hours in enumerate(case.hours):
        block = tier_1_mwh("slice-block", period)
        owed = total["Tier1"][period] + total["SliceTake"][period]
        mwh = {
            "Block": block,
            "Load Following": total["Tier1"][period] - block,
            "Slice": total["SliceTake"][period],
            "Total Tier 1 obligation": owed,
            "Tier 2": total["Tier2"][period],
            "Tier 1 System Capability": case.shape[period],
            "Tier 1 surplus": case.shape[period] - owed,
        }
        found = {heading: sheets["RiskMod_template"].column(heading)[period] for heading in mwh}
        assert found == near({heading: energy / hours for heading, energy in mwh.items()}), period


@pytest.mark.parametrize("year", YEARS)
def test_the_customer_page_gives_each_annual_line(sheets, case, wanted, year):
    row = wanted[SHOWN]
    toca, non_slice = row["toca"][year], row["non_slice_toca"][year]
    nothing = reference.zeros()

    def on_share(rate, share):
        return case.annual_rate(rate, year) * share * 100 * 12

    as_follower = on_share("composite_usd", toca) + on_share("non_slice_usd", toca)
    ldd = row["applicable_ldd"][year] * as_follower
    ldd += reference.shaping_and_demand_usd(case, row["LDD"], row["LDD Demand"], year)
    amounts = {
        "Gross Requirement, aMW": row["gross_amw"][year],
        "Rate Period High Water Mark, aMW": row["rhwm_amw"][year],
        "Above-RHWM load, aMW": row["above_hwm_amw"][year],
        "Amount served by Tier 2, aMW": 5,
        "Tier 1 Cost Allocator (TOCA)": toca,
        "Non-Slice TOCA": non_slice,
        "Composite charge, $": on_share("composite_usd", toca),
        "Non-Slice charge, $": on_share("non_slice_usd", non_slice),
        "Slice charge, $": on_share("slice_usd", toca - non_slice),
        "Load shaping charge, $": reference.shaping_and_demand_usd(
            case, row["LoadShp"], nothing, year
        ),
        "Demand charge, $": 0,
        "Low Density Discount, $": -ldd,
        "Irrigation Rate Discount, $": 0,
        "Tier 2 charge, $": reference.tier_2_usd(case, row, year),
        "Total charges, $": row["charges_usd"][year],
    }
    assert {label: sheets["Customer"].beside(label)[year] for label in amounts} == near(amounts)


@pytest.mark.parametrize(
    ("heading", "grid"),
    [
        ("Total Retail Load", "TRL"),
        ("Tier 1 load, excluding Slice", "Tier1"),
        ("System Shape Load", "SystemShape"),
        ("Slice energy", "SliceTake"),
    ],
)
def test_the_customer_page_gives_each_months_average_load(sheets, case, wanted, heading, grid):
    mwh = wanted[SHOWN][grid]
    amw = [sum(mwh[hlh : hlh + 2]) / sum(case.hours[hlh : hlh + 2]) for hlh in range(0, 48, 2)]
    assert sheets["Customer"].column(heading) == near(amw)


def test_the_customer_page_names_no_other_customer(sheets, wanted):
    texts = {cell for row in sheets["Customer"].rows for cell in row if isinstance(cell, str)}
    assert {name for name in wanted.keys() - {"Total"} if name in " ".join(texts)} == {SHOWN}


def test_the_customer_page_parts_load_shaping_into_hlh_and_llh(sheets, wanted):
    mwh = wanted[SHOWN]["LoadShp"]
    assert sheets["Customer"].column("Load shaping, HLH") == near(mwh[0::2])
    assert sheets["Customer"].column("Load shaping, LLH") == near(mwh[1::2])


def test_the_customer_page_gives_each_months_charges(sheets, tables):
    assert_monthly_charges_match(sheets["Customer"], tables, SHOWN)


def test_the_average_non_slice_toca_is_over_the_two_years(sheets, wanted):
    averages = {name: sum(row["non_slice_toca"]) / 2 for name, row in wanted.items()}
    assert sheets["TOCA"].by_label("Avg Non-Slice TOCA") == near(averages)


@pytest.mark.parametrize("year", YEARS)
def test_the_gross_requirement_is_also_shown_as_energy(sheets, case, customers, year):
    hours = reference.in_year(case.hours, year)
    shown = sheets["TOCA"].by_label("Gross Requirement, MWh", year)
    wanted = {name: row["gross_amw"][year] * hours for name, row in customers.items()}
    assert {name: shown[name] for name in wanted} == near(wanted)
