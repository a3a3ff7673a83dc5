import re
import zipfile
from itertools import product

import openpyxl
import pytest

import nwrates
from nwrates.engines.with_libreoffice import convert
from tests.support import Lists, assert_refused, edited, needs_libreoffice, run


@pytest.fixture
def edit(built, tmp_path):
    return lambda edits: edited(built("rto-west"), tmp_path / "edited.xlsx", edits)


def places(findings):
    return [(finding.kind, finding.sheet, finding.cell) for finding in findings]


def test_edited_inputs_and_labels_raise_no_alarm(edit):
    edits = {"Data 4!B14": "=1241*1.05", "Summary!A8": "My label", "Summary!P8": "=B8*2"}
    outcome = run("check", edit(edits))
    assert (outcome.exit_code, outcome.stdout[-4:]) == (0, " OK\n")


def test_a_failed_check_says_whether_it_found_a_count_or_a_difference(edit):
    counted = nwrates.recalc(edit({"Data 4!B14": "many"})).failed_checks
    assert any("valid entries (1 problem). " in check.message for check in counted)
    differing = nwrates.recalc(edit({"Summary!C71": 5})).failed_checks
    assert any("must be equal (off by 388,986,671)" in check.message for check in differing)


def test_altered_formulas_are_named_with_what_was_built(edit):
    path = edit({"Summary!C72": 52.9, "Summary!D72": "=D71/D94/1001", "Calc 1!B27": None})
    findings = nwrates.check(path)
    assert places(findings) == [
        ("formula typed over", "Summary", "C72"),
        ("formula changed", "Summary", "D72"),
        ("formula typed over", "Calc 1", "B27"),
        ("failed check", "Checks", "C8"),
    ]
    assert "a formula was typed over or cleared" in findings[-1].message
    warning = "3 formulas changed or typed over: Summary!C72, Summary!D72, Calc 1!B27"
    assert any(warning in it for it in nwrates.recalc(path).warnings)
    outcome = run("check", path)
    assert outcome.exit_code == 1
    assert (
        "Rate for Company Load ($/kW-year), BC Hydro: "
        "expected =IF(AND(C94=0,C71=0),0,C71/C94/1000), found 52.9" in outcome.stdout
    )


def test_a_check_silenced_by_typing_ok_is_still_caught(edit):
    assert places(nwrates.check(edit({"Checks!C8": "OK"}))) == [
        ("formula typed over", "Checks", "C8")
    ]


def test_a_zero_load_is_a_failed_check_and_its_error_cells_are_listed(edit):
    findings = nwrates.check(edit({"Data 4!B14": 0}))
    assert findings[0].kind == "failed check"
    assert "Data 4, line 14" in findings[0].message
    assert nwrates.Finding("error cell", "Summary", "B72", "#DIV/0!") in findings


def test_a_long_list_is_cut_short_unless_all_is_asked_for(edit):
    path = edit({"Data 1!B24": "n/a"})
    assert "more; add --all to list them" in run("check", path).stdout
    assert len(run("check", "--all", path).stdout.splitlines()) == len(nwrates.check(path)) + 1


@needs_libreoffice
def test_after_a_save_in_libreoffice_only_the_real_change_is_found(edit, tmp_path):
    saved = convert(edit({"Data 4!B14": 1300, "Summary!C61": 53.47}), "xlsx", tmp_path / "saved")
    assert places(nwrates.check(saved)) == [
        ("formula typed over", "Summary", "C61"),
        ("failed check", "Checks", "C8"),
    ]


def test_moved_cells_are_named_once_and_not_misread(built, tmp_path):
    workbook = openpyxl.load_workbook(built("rto-west"))
    workbook["Data 4"].insert_rows(14)
    workbook.save(tmp_path / "moved.xlsx")
    findings = nwrates.check(tmp_path / "moved.xlsx")
    about_formulas = [f for f in findings if f.kind not in ("failed check", "error cell")]
    assert places(about_formulas) == [("not verified", "Data 4", "")]
    assert (
        "row 14 inserted, and some formulas were not updated to match" in about_formulas[0].message
    )
    assert_refused(run("extract", tmp_path / "moved.xlsx", tmp_path / "out"), "Data 4: row 14")


def test_a_label_cut_and_pasted_elsewhere_is_not_misread(edit, built):
    label = openpyxl.load_workbook(built("rto-west"))["Data 4"]["A14"].value
    findings = nwrates.check(edit({"Data 4!A14": None, "Data 4!C40": label}))
    assert places(findings) == [("not verified", "Data 4", "")]
    assert "from A14 to C40" in findings[0].message


def test_a_stale_stored_result_is_named(built, tmp_path):
    def retyped(xml):
        return xml.replace(b"<v>1241</v>", b"<v>1300</v>")

    sheet = openpyxl.load_workbook(built("rto-west")).sheetnames.index("Data 4") + 1
    with_part(
        built("rto-west"), tmp_path / "stale.xlsx", f"xl/worksheets/sheet{sheet}.xml", retyped
    )
    findings = nwrates.check(tmp_path / "stale.xlsx")
    assert {finding.kind for finding in findings} == {"stale result"}
    assert ("stale result", "Summary", "B72") in places(findings)


def test_a_number_slipped_into_a_sum_is_named(built, tmp_path):
    lists = Lists(built("pnca"))
    opening_row = lists.at("Matching", "Row", -1)
    findings = nwrates.check(edited(built("pnca"), tmp_path / "stray.xlsx", {opening_row: 4}))
    assert places(findings)[0] == ("stray figure", *opening_row.split("!"))


def test_a_workbook_stripped_of_its_properties_still_recalculates(built, tmp_path):
    workbook = openpyxl.load_workbook(built("rto-west"))
    workbook.custom_doc_props.props.clear()
    workbook.save(tmp_path / "bare.xlsx")
    assert nwrates.recalc(tmp_path / "bare.xlsx").values == nwrates.recalc(built("rto-west")).values
    assert places(nwrates.check(tmp_path / "bare.xlsx")) == [("not verified", "", "")]
    assert_refused(run("extract", tmp_path / "bare.xlsx", tmp_path / "out"), "has been removed")


def with_part(source, target, name, change):
    with zipfile.ZipFile(source) as old, zipfile.ZipFile(target, "w") as new:
        for part in old.namelist():
            new.writestr(part, change(old.read(part)) if part == name else old.read(part))


def without_results(source, target):
    workbook = openpyxl.load_workbook(source)
    del workbook["Results"]
    workbook.save(target)


UNUSABLE = {
    "missing": (lambda source, target: None, "cannot be read"),
    "a folder": (lambda source, target: target.mkdir(), "cannot be read"),
    "empty": (lambda source, target: target.touch(), "not a readable .xlsx"),
    "cut short": (
        lambda source, target: target.write_bytes(source.read_bytes()[:9000]),
        "not a readable .xlsx",
    ),
    "damaged sheet": (
        lambda source, target: with_part(
            source, target, "xl/worksheets/sheet2.xml", lambda xml: xml[: len(xml) // 2]
        ),
        "bad.xlsx",
    ),
    "someone else's": (
        lambda source, target: openpyxl.Workbook().save(target),
        "not an nwrates workbook",
    ),
    "from the future": (
        lambda source, target: with_part(
            source,
            target,
            "docProps/custom.xml",
            lambda xml: re.sub(rb"format \d+", b"format 99", xml),
        ),
        "Upgrade nwrates",
    ),
    "no Results": (without_results, "Results sheet has been removed"),
}


COMMANDS = {
    "check": [],
    "recalc": [],
    "inputs": [],
    "diff": ["{}"],
    "explain": ["Summary!B72"],
    "extract": ["{}.d"],
    "sweep": ["--vary", "export_mw"],
    "solve": ["--vary", "export_mw", "--target", "checks/failing=1"],
}


TAKE_ANY_WORKBOOK = {
    *product(("diff", "explain"), ("someone else's", "no Results")),
    *product(("sweep", "solve"), ["someone else's"]),
}


@pytest.mark.parametrize(
    ("command", "case"), [it for it in product(COMMANDS, UNUSABLE) if it not in TAKE_ANY_WORKBOOK]
)
def test_an_unusable_workbook_gets_one_message(built, tmp_path, command, case):
    make, message = UNUSABLE[case]
    make(built("rto-west"), tmp_path / "bad.xlsx")
    rest = [it.format(tmp_path / "bad.xlsx") for it in COMMANDS[command]]
    assert_refused(run(command, tmp_path / "bad.xlsx", *rest), "bad.xlsx", message)


def test_diff_and_explain_need_no_results_sheet(built, tmp_path):
    without_results(built("rto-west"), path := tmp_path / "bare.xlsx")
    assert "Results  Sheet removed" in run("diff", built("rto-west"), path).stdout
    assert run("explain", path, "Summary!B72").exit_code == 0


def test_a_workbook_that_unpacks_past_the_limit_is_refused(built, monkeypatch):
    packed_bytes = built("rto-west").stat().st_size
    monkeypatch.setattr("nwrates.workbook.identity.MAX_WORKBOOK_BYTES", 2 * packed_bytes)
    assert_refused(run("check", built("rto-west")), "the limit is")


def test_one_unusable_file_does_not_stop_the_others(built, tmp_path):
    outcome = run("check", tmp_path / "missing.xlsx", built("rto-west"))
    assert_refused(outcome, "missing.xlsx")
    assert "rto-west.xlsx: OK" in outcome.stdout
