"""Adding a segment to the source takes one declaration."""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import nwrates
from tests.models.bp18.study import published_tables
from tests.support import ROOT, write_tables

LAST_DECLARATION = '    Segment(SPARE_SEGMENT, "Spare segment"),\n'
NEW_DECLARATION = '    Segment("northern_intertie", "Northern Intertie"),\n'
BUILD = """
import json, nwrates
report = nwrates.build("bp18", inputs="in", out="out")
faults = [*map(str, report.failed_checks), *report.warnings]
print(json.dumps({"source": nwrates.__file__, "faults": faults, "values": report.values}))
"""
EXTRACT_AND_ROLL_FORWARD = """
import json, nwrates
faults = list(nwrates.extract("out/bp18.xlsx", "extracted").warnings)
nwrates.init("bp18", "next", after="out/bp18.xlsx", years=3, warn=faults.append)
report = nwrates.build("bp18", inputs="next", out="later")
print(json.dumps({"faults": [*faults, *map(str, report.failed_checks)], "values": report.values}))
"""


def run_in(folder, script):
    environment = os.environ | {"PYTHONPATH": str(folder / "source")}
    done = subprocess.run(
        [sys.executable, "-c", script],
        cwd=folder,
        env=environment,
        capture_output=True,
        text=True,
        check=False,
    )
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    """A copy of the package with one more line, and a case that uses the new segment."""
    folder = tmp_path_factory.mktemp("new-segment")
    package = shutil.copytree(Path(nwrates.__file__).parent, folder / "source" / "nwrates")
    shutil.copytree(ROOT / "templates", package / "templates", dirs_exist_ok=True)
    segments = package / "models" / "bp18" / "segments.py"
    source = segments.read_text("utf-8")
    segments.write_text(
        source.replace(LAST_DECLARATION, LAST_DECLARATION + NEW_DECLARATION), "utf-8"
    )

    tables = published_tables()
    for row in tables["costs"]:
        if row["item"] == "operations-and-maintenance":
            row["northern_intertie_kusd"] = {"1": 2900, "2": 3100}[row["year"]]
    credit = {"credit": "Made-up fee", "year_1_kusd": 600, "year_2_kusd": 600}
    tables["revenue_credits"].append(credit | {"northern_intertie_share": 1})
    sales = {"name": "northern_intertie_sales_mw", "year_1": 150, "year_2": 170}
    tables["annual_figures"].append(sales)
    tables["current_rates"].append({"name": "northern_intertie", "value": 1.2})
    write_tables(folder / "in", tables)
    return folder


@pytest.fixture(scope="module")
def outcome(folder):
    return run_in(folder, BUILD)


@pytest.mark.thorough
def test_one_declaration_gives_a_segment_its_costs_credits_sales_and_rate(folder, outcome):
    assert Path(outcome["source"]).is_relative_to(folder)
    assert outcome["faults"] == []
    wanted = {
        "northern_intertie/requirement_kusd": 3000 - 600,
        "rate/northern_intertie": (3000 - 600) / 160 / 12,
        "northern_intertie/current_revenue_kusd": 160 * 12 * 1.2,
        "northern_intertie/proposed_revenue_kusd": 3000 - 600,
        "total/requirement_kusd": 1_043_842.5 + 3000,
        "rate/ptp/long_term": 1.471,
        "rate/spare_segment": 0,
    }
    assert {key: outcome["values"][key] for key in wanted} == pytest.approx(wanted)


@pytest.mark.thorough
@pytest.mark.usefixtures("outcome")
def test_the_new_segment_is_extracted_and_rolled_forward(folder):
    later = run_in(folder, EXTRACT_AND_ROLL_FORWARD)
    assert later["faults"] == []
    assert later["values"]["rate/northern_intertie"] == round((3100 - 600) / 170 / 12, 3)
    revenue = later["values"]["northern_intertie/current_revenue_kusd"]
    assert revenue == pytest.approx(170 * 12 * 1.25)
