"""Imports point one way, and the package list in pyproject.toml is complete."""

import re
import tomllib

import pytest

from tests.support import ROOT

SOURCE = ROOT / "builder" / "nwrates"
SHARED = {"collector", "errors", "limits", "pacific", "progress", "version", "wording"}
MAY_IMPORT = {
    "sheets": set(),
    "inputs": set(),
    "engines": set(),
    "importing": {"inputs", "saving"},
    "models": {"inputs", "sheets", "templates"},
    "analysis": {"engines", "inputs", "reports", "sheets"},
}


@pytest.mark.parametrize("layer", MAY_IMPORT)
def test_a_layer_imports_only_those_below_it(layer):
    text = "\n".join(path.read_text("utf-8") for path in (SOURCE / layer).rglob("*.py"))
    imported = set(re.findall(r"(?:from|import) nwrates(?:\.| import )(\w+)", text))
    assert imported - {layer} - SHARED <= MAY_IMPORT[layer]


def test_every_package_is_shipped():
    listed = tomllib.loads((ROOT / "pyproject.toml").read_text())["tool"]["setuptools"]["packages"]
    found = {
        ".".join(p.parent.relative_to(SOURCE.parent).parts) for p in SOURCE.rglob("__init__.py")
    }
    assert set(listed) == found | {"nwrates.templates"}
