"""Input folders and workbooks saved with earlier releases. Add to these; never change them."""

import pytest

import nwrates
from tests.blanks import BLANK_WORKBOOKS
from tests.models.trm.cases import assert_matches_reference
from tests.support import DATA, ROOT, loaded, read_rows, same_value, tables_in

SAVED = sorted((DATA / "released").glob("format-*/*.xlsx"))
LAST_RELEASED = "format-7"
FILLED_BLANK = DATA / "released" / "format-7" / "pnca-blank.xlsx"
# CI opens every model in the format of each release, and every format of the smaller models.
LARGE = ("forecast", "tariff", "tariff-blank", "trm", "trm-blank")
OPENED_IN_CI = {
    f"{saved.parent.name}/{saved.stem}"
    for saved in SAVED
    if saved.stem not in LARGE or saved.parent.name in ("format-1", "format-6", LAST_RELEASED)
}
# CI builds these again. `--thorough` opens and builds the rest.
REBUILT_IN_CI = {
    *(f"format-1/{model}" for model in ("rto-west", "bp18", "tariff", "trm", "pnca")),
    *(f"format-6/{model}" for model in ("rto-west", "bp18", "utility-bill", "pnca-blank")),
    *(f"format-7/{model}" for model in ("rto-west", "forecast", "pnca-blank")),
}


def each_of(paths, in_ci=REBUILT_IN_CI):
    def case(path):
        name = f"{path.parent.name}/{path.stem}"
        return pytest.param(path, id=name, marks=[] if name in in_ci else [pytest.mark.thorough])

    return pytest.mark.parametrize("saved", [case(path) for path in paths])


def case_beside(saved):
    """Its input files and its results."""
    files = [*sorted(saved.with_suffix("").iterdir()), saved.parent / f"key-cells/{saved.stem}.csv"]
    return tuple((it.name, it.read_bytes()) for it in files)


def is_as_built_today(saved):
    """Then every test of its model is a test of it."""
    return saved.read_bytes() == (ROOT / "generated" / saved.name).read_bytes()


EARLIER = [saved for saved in SAVED if not is_as_built_today(saved)]
each_distinct_folder = each_of(
    {
        case_beside(saved): saved for saved in reversed(EARLIER) if saved.with_suffix("").is_dir()
    }.values()
)

# The results that docs/upgrading.md says are corrected, by the last part of their keys.
OLD_SHAPE = DATA / "released" / "format-1" / "trm.xlsx"
CORRECTED_IN_TRM = {
    *("system_capability_amw", "rhwm_amw", "toca", "non_slice_toca"),
    *("above_hwm_amw", "tier_2_amw", "load_shaping_mwh", "charges_usd"),
}


def corrected_in(saved):
    if saved.parent.name == LAST_RELEASED:
        return set()
    if saved.stem == "tariff":  # only the later examples have an invoice
        has_invoice = "/difference," in (saved.parent / "key-cells/tariff.csv").read_text("utf-8")
        return {"penalties", "total", *["difference"] * has_invoice}
    if saved.stem == "pnca":
        return {"cashed_out_usd"}
    return CORRECTED_IN_TRM if saved == OLD_SHAPE else set()


def lost_results(saved, report):
    released = read_rows(saved.parent / "key-cells" / f"{saved.stem}.csv")
    assert released
    now = report.values
    return [
        row["key"] for row in released if not same_value(float(row["value"]), now.get(row["key"]))
    ]


def test_the_last_released_format_has_a_saved_case_of_each_model():
    latest = {saved.stem for saved in SAVED if saved.parent.name == LAST_RELEASED}
    assert latest == {*nwrates.MODELS, FILLED_BLANK.stem}


@each_of(EARLIER, in_ci=OPENED_IN_CI)
def test_a_released_workbook_opens_whole(saved):
    assert nwrates.check(saved) == []
    assert lost_results(saved, nwrates.recalc(saved)) == []


@each_distinct_folder
def test_a_released_input_folder_gives_the_same_results(saved, tmp_path):
    report = nwrates.build(saved.stem, inputs=saved.with_suffix(""), out=tmp_path)
    assert report.warnings == ()
    moved = {key.rpartition("/")[2] for key in lost_results(saved, report)}
    assert moved == corrected_in(saved)
    released = read_rows(saved.parent / "key-cells" / f"{saved.stem}.csv")
    assert {row["key"] for row in released} <= report.values.keys()


def test_the_corrected_results_are_those_of_the_reference(tmp_path):
    folder = OLD_SHAPE.with_suffix("")
    report = nwrates.build("trm", inputs=folder, out=tmp_path)
    assert_matches_reference(report.path, tables_in(folder))


@each_of(EARLIER)
def test_a_released_workbook_upgrades_through_extract(saved, tmp_path):
    warnings = nwrates.extract(saved, tmp_path).warnings  # it warns of any result that moves
    if corrected_in(saved):
        (warning,) = warnings
        count = {"trm": 71, "pnca": 1, "tariff": 2 * len(corrected_in(saved))}[saved.stem]
        assert f"will differ from yours in {count} result" in warning
    elif saved.stem in BLANK_WORKBOOKS and saved != FILLED_BLANK:
        assert warnings[0].startswith("Fix this before you build")
    else:
        assert warnings == ()


@pytest.mark.thorough
def test_diff_lists_rewritten_formulas_in_the_order_of_their_sheets():
    old, new = (DATA / "released" / f"format-{number}" / "tariff.xlsx" for number in (1, 2))
    sheets = [it.sheet for it in nwrates.diff(old, new) if it.label.endswith(", original formula")]
    assert len(set(sheets)) > 2
    assert sheets == sorted(sheets, key=loaded(new).sheetnames.index)
