"""Microsoft's Open XML SDK validator finds schema faults. It does not parse formulas."""

import json
import os
import subprocess

import pytest

import nwrates
from tests.second_opinions.reading import planted
from tests.second_opinions.tools import EVERY_FILE, VALIDATOR, needs_validator
from tests.support import ROOT

pytestmark = needs_validator


def schema_faults(path):
    command = ["node", VALIDATOR, path, "--officeVersion", "Office2019"]
    environment = os.environ | {
        "DOTNET_SYSTEM_GLOBALIZATION_INVARIANT": "1",  # a bare machine may lack the ICU library
        "DOTNET_TieredPGO": "0",  # a fifth faster on so short a run
    }
    done = subprocess.run(command, capture_output=True, text=True, env=environment, timeout=300)
    assert done.stdout, done.stderr
    faults = [f"{it['path']}: {it['description']}" for it in json.loads(done.stdout)["errors"]]
    assert done.returncode == bool(faults), done.stderr
    return faults


@pytest.mark.parametrize("model", EVERY_FILE)
@pytest.mark.thorough("forecast", "trm", "utility-bill")
def test_the_file_follows_the_schema(written, model):
    assert schema_faults(written(model)) == []


@pytest.mark.parametrize("model", ["tornado"])
def test_a_planted_schema_fault_is_found(written, model, tmp_path):
    faulty = planted(
        written(model), tmp_path / "faulty.xlsx", "worksheets/", '"landscape"', '"sideways"'
    )
    found, *_ = schema_faults(faulty)  # one for each landscape sheet
    assert "sideways" in found


def test_a_report_follows_the_schema(tmp_path):
    examples = ROOT / "docs" / "examples"
    nwrates.diff(examples / "proposal.xlsx", examples / "final.xlsx", out=tmp_path / "report.xlsx")
    assert schema_faults(tmp_path / "report.xlsx") == []
