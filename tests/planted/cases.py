"""Makes a pair of workbooks for a seed, and checks that it is what the bookkeeping says."""

import random
import re
import zipfile
from pathlib import Path
from typing import NamedTuple

from tests.documented import PUBLIC_DATA
from tests.planted.blocks import BLOCK_EDITS, write_blocks
from tests.planted.contents import Contents, contents_of
from tests.planted.formula_text import COLUMNS, ROWS, address, without_references
from tests.planted.made_up import write_made_up
from tests.planted.planning import EDITS, plan
from tests.planted.scoring import are_alike, in_brief, score
from tests.planted.steps import steps_of
from tests.planted.truth import ADDED, CellEdit, Truth
from tests.support import ROOT

MADE_UP, BLOCKS = "made-up", "blocks"
_WRITERS = {MADE_UP: write_made_up, BLOCKS: write_blocks}
OURS = {name: ROOT / "generated" / f"{name}.xlsx" for name in ("rto-west", "bp18")}
PUBLIC = {path.stem: path for path in sorted(PUBLIC_DATA.glob("workbooks/*.xlsx"))}
_CASES_OF_A_MADE_UP_BOOK = 5
_RECORD_OR_LOCK = re.compile(
    rb"<property .*?</property>|<(?:sheet|workbook)Protection [^>]*/>", re.DOTALL
)


class Case(NamedTuple):
    title: str
    paths: tuple
    first: Contents
    second: Contents
    truth: Truth

    def score(self, findings):
        return score(self.first, self.second, self.truth, findings)

    def account(self, findings, faults, most=12):
        reported = [in_brief(it) for it in findings if it.kind != "result"]
        lines = [self.title]
        parts = {"Edits": self.truth.edits, "Findings": reported, "Faults": faults}
        for heading, items in parts.items():
            lines += [f"  {heading} ({len(items)})", *(f"    {it}"[:220] for it in items[:most])]
        return "\n".join(lines)


class Cases:
    def __init__(self, office, folder):
        self.office, self.folder = office, Path(folder).resolve()
        self._originals = {}

    def case(self, source, seed, kinds=None):
        seeded = random.Random(seed)
        original, first_path, first = self._original(source, seed)
        if source == BLOCKS and not kinds:
            others = seeded.choices(list(EDITS), k=seeded.randint(0, 2))
            kinds = [seeded.choice(list(BLOCK_EDITS)), *others]
        truth = plan(first, kinds or seeded.choices(list(EDITS), k=seeded.randint(1, 6)), seeded)
        second_path = self.folder / f"{source}-seed-{seed}.xlsx"
        self.office.save_edited(original, steps_of(truth), second_path)
        title = f"{source}, seed {seed}"
        case = Case(title, (first_path, second_path), first, contents_of(second_path), truth)
        surprises = list(_surprises(case))
        assert not surprises, "The edits were not made as planned: " + case.account([], surprises)
        return case

    def _original(self, source, seed):
        """Both workbooks are made from it, so that LibreOffice has saved each of them once."""
        number = seed // _CASES_OF_A_MADE_UP_BOOK
        name = f"{source}-{number}" if source in _WRITERS else source
        if name not in self._originals:
            original, saved = self.folder / f"{name}.xlsx", self.folder / f"{name}-saved.xlsx"
            if source in _WRITERS:
                _WRITERS[source](original, number)
            else:
                _copy_without_record_or_locks((OURS | PUBLIC)[source], original)
            self.office.save_edited(original, [], saved)
            self._originals[name] = original, saved, contents_of(saved)
        return self._originals[name]


def _copy_without_record_or_locks(path, copy):
    with zipfile.ZipFile(path) as old, zipfile.ZipFile(copy, "w") as new:
        for name in old.namelist():
            part = old.read(name)
            if name.startswith(("docProps/custom.xml", "xl/workbook.xml", "xl/worksheets/sheet")):
                part = _RECORD_OR_LOCK.sub(b"", part)
            new.writestr(name, part)


def _surprises(case):
    """LibreOffice says nothing when it declines an edit, and `diff` must not take the blame."""
    truth = case.truth
    names = {truth.name_of(name) for name in case.first.sheets} - {None}
    if names | {it.sheet for it in truth.edits if it.kind == ADDED} != case.second.sheets.keys():
        yield f"the sheets are {list(case.second.sheets)}"
        return
    for name, sheet in case.first.sheets.items():
        if not (later := case.second.sheets.get(truth.name_of(name))):
            continue
        cells = sheet.typed | sheet.formulas
        for edit in truth.of_type(CellEdit):
            cells |= edit.new if edit.sheet == name else {}
        expected = {new: cells[old] for old, new in truth.surviving(name, cells).items()}
        rows, columns = truth.inserted(name, ROWS), truth.inserted(name, COLUMNS)
        for place in later.filled | expected.keys():
            is_new = place[ROWS] in rows or place[COLUMNS] in columns
            if not is_new and not _is_as_expected(later.at(place), expected.get(place)):
                yield f"{name}!{address(place)}: {later.at(place)!r}, not {expected.get(place)!r}"


def _is_as_expected(content, expected):
    if are_alike(content, expected):
        return True
    if not all(isinstance(it, str) and it.startswith("=") for it in (content, expected)):
        return False
    return "#REF!" in content or without_references(content) == without_references(expected)
