"""Interval meters, delivery points, adjustments and the invoice grid, against the reference."""

from fractions import Fraction

import pytest

import nwrates
from tests.made_up_year import DISPUTED_MONTH, made_up_year
from tests.models.utility_bill.cases import MODEL, built_from, november_2018, settings_of
from tests.models.utility_bill.meters import numbered, values_by_key
from tests.models.utility_bill.random_cases import random_year
from tests.reference import utility_bill as reference
from tests.reference.common import settings_in


def assert_matches(report, wanted):
    assert report.failed_checks == ()
    assert {key: report.values[key] for key in wanted} == pytest.approx(wanted, abs=0.001, rel=0)


def november_at_two_points():
    """Return `november_2018` in half-hour kWh, a fourth of it at a second point with 4% losses."""
    tables, month = november_2018(), {"month": "2018-11"}
    settings = settings_in(tables) | {"interval_minutes": 30, "meter_unit": "kWh"}
    del settings["utility_delivery_share"]
    return tables | {
        "settings": settings_of(**settings, modified_toca=0.0012),
        "load": [
            row
            | {
                "interval": interval,
                "load_mw": row["load_mw"] * kwh,
                "point_2": row["load_mw"] * 125,
            }
            for row in tables["load"]
            for interval, kwh in ((1, 300), (2, 450))
        ],
        "delivery_points": [
            {"point": 1, "delivery": "utility"},
            {"point": 2, "loss_factor": 1.04, "delivery": "gta"},
        ],
        "network_resources": [
            month | {"resource": name, "hlh_generation_mw": 2, "miles": miles}
            for name, miles in (("Made-up Dam", 0), ("Made-up Mill", 30), ("Made-up Ridge", 90))
        ],
        "adjustments": [
            month
            | {"unmetered_peak_mw": 2, "utility_unmetered_peak_mw": 1, "gta_unmetered_peak_mw": 0.5}
            | {"oversupply_cost_usd": 500_000}
        ],
    }


def test_two_points_worked_by_hand(tmp_path):
    # At the system's peak the points take 9,000 and 3,120 kW. The unmetered ones add 79% of 2 MW.
    by_hand = {
        "load_mwh": 7255 * 1.01,
        "hlh_peak_mw": 18.18,
        "system_peak_mw": 12.12,
        "network_integration": 23_659.90 - 2210.56,  # on 13,700 kW, less 800 + 480 kW
        "scd": 13_700 * 0.376,
        "delivery": (9000 + 790) * 1.283,
        "gta_delivery": (3120 + 395) * 0.946,
        "oversupply": 600,
        # 1 MW less is 742.57 kW less at the first point, and 257.43 at the second.
        "lower_system_peak": -(1727 + 376 + 952.72 + 243.52),
    }
    wanted = {f"2018-11/{key}": value for key, value in by_hand.items()}
    tables = november_at_two_points()
    exact = reference.bill(tables)
    assert {key: float(exact[key]) for key in wanted} == pytest.approx(wanted, abs=0.001, rel=0)
    assert_matches(built_from(tables, tmp_path), exact)


@pytest.mark.parametrize(
    ("seed", "first_month", "months"),
    [
        (0, "2026-11", 1),  # a day of 25 hours
        (1, "2027-03", 2),  # a day of 23 hours
        (2, "2024-02", 2),  # a leap day
        (3, "2004-10", 2),  # the old clock rule
        (4, "2027-10", 12),  # 8,784 hours
        *((seed, f"{2005 + seed}-{(2, 3, 10, 11)[seed % 4]:02}", 2) for seed in range(5, 20)),
        *((seed, f"{1990 + seed}-{seed % 12 + 1:02}", 1 + seed % 3) for seed in range(20, 40)),
    ],
)
@pytest.mark.thorough(seed=range(1, 40))
def test_random_years(seed, first_month, months, tmp_path):
    tables = random_year(seed, first_month, months)
    assert_matches(built_from(tables, tmp_path), reference.bill(tables))


@pytest.mark.parametrize("seed", range(40, 48))
@pytest.mark.thorough
def test_random_years_entered_in_the_blank(seed, tmp_path):
    tables = random_year(seed, ("2026-10", "2027-02")[seed % 2], 3)
    values = {"months": 3} | values_by_key(tables)
    report = nwrates.build(MODEL, blank=True, values=values, out=tmp_path)
    assert_matches(report, numbered(reference.bill(tables), tables))


@pytest.mark.thorough
def test_the_made_up_year_has_no_caution_and_differs_only_where_it_was_planted(tmp_path):
    tables = made_up_year()
    wanted, report = reference.bill(tables), built_from(tables, tmp_path)
    assert_matches(report, wanted)
    assert (report.cautions, report.warnings) == ((), ())
    differing = {key[:7] for key, usd in wanted.items() if key.endswith("difference") and usd}
    assert {it for it in differing if not it.startswith("all/")} == {DISPUTED_MONTH}
    assert wanted["all/power_difference"] == Fraction("27706.07")
    assert wanted["all/transmission_difference"] == Fraction("293.33")
