import codecs
import json
import os
import shutil
import subprocess
import sys

import openpyxl
import pytest

import nwrates
from nwrates.cli.arguments import quoted
from tests.support import ROOT, assert_refused, edited, run


@pytest.fixture
def workbook(built, tmp_path):
    shutil.copytree(built("rto-west").parent, tmp_path, dirs_exist_ok=True)
    return tmp_path / "rto-west.xlsx"


def build_again(workbook, *options):
    return run("build", "rto-west", "--out", workbook.parent, *options)


@pytest.mark.thorough
def test_build_defaults_to_every_model_in_generated_and_gives_the_same_bytes(built, tmp_path):
    elsewhere = os.environ | {"PYTHONHASHSEED": "7", "TZ": "Asia/Tokyo", "LC_ALL": "C"}
    command = [sys.executable, "-m", "nwrates", "build"]
    outcome = subprocess.run(
        command, cwd=tmp_path, env=elsewhere, capture_output=True, encoding="utf-8"
    )
    assert (outcome.returncode, outcome.stderr) == (0, "")
    assert ["BPA:", "Company", "Rate", "20.87", "$/kW-year"] in map(
        str.split, outcome.stdout.split("\n")
    )
    out = tmp_path / "generated"
    written = {path.relative_to(out).as_posix() for path in out.rglob("*.*")}
    assert written == {n for m in nwrates.MODELS for n in (f"{m}.xlsx", f"key-cells/{m}.csv")}
    for model in nwrates.MODELS:
        assert (out / f"{model}.xlsx").read_bytes() == built(model).read_bytes(), model


def test_an_untouched_workbook_is_replaced(workbook, tmp_path):
    (tmp_path / "in").mkdir()
    (tmp_path / "in" / "settings.csv").write_text("name,value\nexport_mw,0\n")
    before = workbook.read_bytes()
    assert build_again(workbook, "--inputs", tmp_path / "in").exit_code == 0
    assert workbook.read_bytes() != before


@pytest.mark.parametrize(
    "change",
    [
        lambda path: edited(path, path, {"Data 4!B14": 1300}),
        lambda path: edited(path, path, {}),
        lambda path: openpyxl.Workbook().save(path),
        lambda path: path.write_text("my notes"),
    ],
    ids=["edited", "saved", "another workbook", "not a workbook"],
)
def test_a_users_file_is_overwritten_only_by_force(workbook, change):
    fresh = workbook.read_bytes()
    change(workbook)
    theirs = workbook.read_bytes()
    assert_refused(build_again(workbook), "rto-west.xlsx", "--force")
    assert workbook.read_bytes() == theirs
    assert build_again(workbook, "--force").exit_code == 0
    assert workbook.read_bytes() == fresh


@pytest.mark.parametrize("lock", ["~$rto-west.xlsx", ".~lock.rto-west.xlsx#"])
def test_an_open_workbook_is_never_replaced(workbook, lock):
    workbook.with_name(lock).touch()
    assert_refused(build_again(workbook, "--force"), "is open", lock)


@pytest.mark.parametrize("step", ["fsync", "replace"])
def test_a_failed_write_leaves_everything_as_it_was(workbook, monkeypatch, step):
    def refuse(*_):
        raise PermissionError(13, "Permission denied")

    edited(workbook, workbook, {"Data 4!B14": 1300})
    before = {path: path.read_bytes() for path in workbook.parent.rglob("*.*")}
    monkeypatch.setattr(os, step, refuse)
    assert_refused(build_again(workbook, "--force"), "rto-west.xlsx: cannot be written", "close it")
    assert {path: path.read_bytes() for path in workbook.parent.rglob("*.*")} == before


def test_unusable_arguments(workbook, tmp_path):
    assert_refused(run("build", "rto-east"), "rto-west")
    assert_refused(run("build", "--inputs", tmp_path), "exactly one model")
    assert_refused(
        build_again(workbook, "--inputs", tmp_path / "nowhere"), "cannot open the input folder"
    )
    assert_refused(run("build", "rto-west", "--out", workbook), "cannot be written")
    with pytest.raises(nwrates.NwratesError, match="Did you mean 'rto-west'"):
        nwrates.build("rto_west")


@pytest.mark.parametrize("model", nwrates.MODELS)
@pytest.mark.quick("rto-west")
@pytest.mark.thorough("tariff", "forecast", "trm", "utility-bill", "bp18")
def test_init_then_build_gives_the_default_workbook(built, tmp_path, model):
    assert run("init", model, tmp_path / "my case").exit_code == 0
    outcome = run("build", model, "--inputs", tmp_path / "my case", "--out", tmp_path)
    assert (outcome.exit_code, outcome.stderr) == (0, "")
    assert (tmp_path / f"{model}.xlsx").read_bytes() == built(model).read_bytes()


def test_init_never_overwrites(tmp_path):
    (tmp_path / "utilities.csv").write_text("mine")
    assert_refused(run("init", "rto-west", tmp_path), "already contains utilities.csv")
    assert [path.read_text() for path in tmp_path.iterdir()] == ["mine"]


def test_a_stray_input_file_is_named_in_a_warning(workbook, tmp_path):
    nwrates.init("rto-west", tmp_path / "in")
    (tmp_path / "in" / "loads.csv").touch()
    outcome = build_again(workbook, "--inputs", tmp_path / "in")
    assert outcome.exit_code == 0
    assert "Warning:" in outcome.stderr
    assert "loads.csv" in outcome.stderr


@pytest.mark.parametrize("engine", ["formualizer", "formulas"])
@pytest.mark.thorough("formulas")
def test_recalc_prints_only_json_that_follows_an_edit(workbook, engine):
    edited(workbook, workbook, {"Data 1!B24": 20_973_577 + 1_241_000})
    outcome = run("recalc", workbook, "--json", "--engine", engine)
    assert (outcome.exit_code, outcome.stderr) == (0, "")
    rate = json.loads(outcome.stdout)["Avista/company_rate_usd_per_kw_year"]
    assert round(rate, 2) == 8.72


def test_recalc_prints_a_table_and_says_when_a_check_fails(workbook):
    outcome = run("recalc", edited(workbook, workbook, {"Data 4!B14": 0}))
    assert outcome.exit_code == 1
    assert outcome.stdout.split()[:3] == [
        "Avista/company_rate_usd_per_kw_year",
        "#DIV/0!",
        "$/kW-year",
    ]
    assert "Data 4, line 14" in outcome.stderr


def test_help_loads_no_heavy_library():
    command = [sys.executable, "-X", "importtime", "-m", "nwrates", "--help"]
    outcome = subprocess.run(command, capture_output=True, text=True, check=True)
    loaded = {line.rpartition("|")[2].strip() for line in outcome.stderr.splitlines()}
    assert "click" in loaded
    assert loaded.isdisjoint({"formualizer", "formulas", "openpyxl", "pydantic", "xlsxwriter"})


@pytest.mark.quick
def test_a_diff_of_workbooks_that_are_not_ours_loads_neither_the_kit_nor_an_engine():
    files = [ROOT / "docs" / "examples" / name for name in ("proposal.xlsx", "final.xlsx")]
    command = [sys.executable, "-X", "importtime", "-m", "nwrates", "diff", *files]
    outcome = subprocess.run(command, capture_output=True, text=True, check=False)
    loaded = {line.rpartition("|")[2].strip() for line in outcome.stderr.splitlines()}
    assert (outcome.returncode, "nwrates.analysis.diff.by_content" in loaded) == (1, True)
    heavy = {"formualizer", "numpy", "openpyxl", "psutil", "pydantic", "xlsxwriter"}
    assert loaded.isdisjoint({*heavy, "nwrates.inputs", "nwrates.sheets"})


def test_check_expands_wildcards_and_skips_lock_files(built, tmp_path):
    folder = tmp_path / "[old] cases"
    folder.mkdir()
    (folder / "a.xlsx").write_bytes(built("rto-west").read_bytes())
    (folder / "~$a.xlsx").write_text("Someone")
    for arguments in ([folder / "*.xlsx"], sorted(folder.iterdir())):
        outcome = run("check", *arguments)
        assert (outcome.exit_code, outcome.output) == (0, f"{folder / 'a.xlsx'}: OK\n")
    assert_refused(run("check", folder / "~$a.xlsx"), "lock file")
    assert_refused(run("check", folder / "b*.xlsx"), "b*.xlsx: cannot be read")


def test_redirected_output_is_utf8_whatever_the_code_page(tmp_path):
    def output(*arguments):
        command = [sys.executable, "-m", "nwrates", *arguments]
        narrow = os.environ | {"PYTHONIOENCODING": "cp1252"}
        return subprocess.run(command, capture_output=True, env=narrow, cwd=tmp_path)

    assert output("init", "rto-west", "Łódź").stdout.startswith("Wrote Łódź".encode())
    assert "Łódź".encode() in output("--Łódź").stderr


def test_only_files_for_people_get_a_byte_order_mark(built, tmp_path):
    path = edited(built("rto-west"), tmp_path / "e.xlsx", {"Data 1!B4": "Hydro-Québec"})
    assert nwrates.extract(path, tmp_path / "in").warnings == ()
    nwrates.build("rto-west", inputs=tmp_path / "in", out=tmp_path)
    sweep = ["sweep", tmp_path / "rto-west.xlsx", "--vary", "load_mw/Hydro-Québec"]
    run(*sweep, "--out", tmp_path / "swept.csv")
    for name, is_marked in [
        ("in/utilities.csv", True),
        ("in/settings.csv", False),
        ("swept.csv", True),
        ("key-cells/rto-west.csv", False),
    ]:
        assert (tmp_path / name).read_bytes().startswith(codecs.BOM_UTF8) == is_marked
    assert run(*sweep).stdout_bytes == (tmp_path / "swept.csv").read_bytes()[3:]


def test_advice_can_be_pasted(tmp_path):
    assert f'--inputs "{tmp_path / "my case"}"' in run("init", "trm", tmp_path / "my case").stdout
    for folder, wanted in {
        r"C:\cases\a": r"C:\cases\a",
        r"C:\R&D, Bob's": '"C:\\R&D, Bob\'s"',
        r"\\host\c$\a b": r'"\\host\c$\a b"',
        "$cost": "'$cost'",
    }.items():
        assert quoted(folder, windows=True) == wanted
    assert quoted("a $b", windows=False) == "'a $b'"


def test_the_headline_figures_line_up(tmp_path):
    lines = nwrates.build("rto-west", out=tmp_path).headlines
    rates = [line for line in lines if line.endswith("$/kW-year")]
    assert len(rates) > 2
    assert len({len(line) for line in rates}) == 1
