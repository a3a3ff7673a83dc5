"""A calculation that runs beside other work gives what one that is awaited does."""

import threading

import pytest

from nwrates.engines import start_recalculating, with_formualizer
from nwrates.engines.with_formualizer import LoadedWorkbook
from nwrates.errors import NwratesError
from nwrates.support.memory import Allowance
from nwrates.xlsx.contents import Formula
from nwrates.xlsx.engine_file import engine_copy

pytestmark = pytest.mark.quick

XLSX = engine_copy({"S": {(1, 1): 2.0, (1, 2): Formula("=A1*21")}})
AMPLE = Allowance(0, 1e12, "free")


def limit_memory(monkeypatch, allowance):
    monkeypatch.setattr(with_formualizer, "allowances", lambda: [allowance])


def test_the_first_lookup_waits_for_the_engine(monkeypatch, tmp_path):
    may_start, calculate = threading.Event(), LoadedWorkbook.calculate
    monkeypatch.setattr(
        LoadedWorkbook, "calculate", lambda it: may_start.wait(60) and calculate(it)
    )
    limit_memory(monkeypatch, AMPLE)
    values = start_recalculating(tmp_path / "a.xlsx", content=XLSX)
    threading.Timer(0.05, may_start.set).start()
    assert values("S", 1, 2) == 42


def test_a_failure_is_raised_by_every_lookup(monkeypatch, tmp_path):
    monkeypatch.setattr(LoadedWorkbook, "calculate", lambda _: 1 / 0)
    limit_memory(monkeypatch, AMPLE)
    values = start_recalculating(tmp_path / "a.xlsx", content=XLSX)
    for _ in range(2):
        with pytest.raises(NwratesError, match=r"a\.xlsx: formualizer could not recalculate"):
            values("S", 1, 2)


@pytest.mark.parametrize(
    "limit", [AMPLE._replace(room=30e6), AMPLE._replace(counts_addresses=True)]
)
def test_no_thread_is_started_when_memory_is_tight(monkeypatch, tmp_path, limit):
    monkeypatch.setattr(threading.Thread, "start", None)
    limit_memory(monkeypatch, limit)
    assert start_recalculating(tmp_path / "a.xlsx", content=XLSX)("S", 1, 2) == 42
