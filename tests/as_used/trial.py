"""Makes one edit in LibreOffice, and judges the results, the status and `extract`."""

import re
import tempfile
import zipfile
from collections import Counter
from functools import cached_property
from itertools import cycle
from pathlib import Path
from random import Random
from typing import NamedTuple

import nwrates
from nwrates.engines.with_formualizer import LoadedWorkbook, recalculate_bytes
from nwrates.inputs.folder import InputFolder
from nwrates.models.registry import model_named
from nwrates.sheets.writer.draft import draft
from nwrates.workbook.results import report_of
from nwrates.workflows.model_sheets import sheets_of
from tests.as_used.edits import EDITS
from tests.as_used.targets import targets_of
from tests.blanks import model_of
from tests.filled_blanks import values_for
from tests.support import SMALLER, same_value

RIGHT, RED, WRONG = "right", "red", "WRONG UNDER GREEN"
NEEDLESSLY_RED, UNEXPLAINED = "RED, BUT SHOULD BE RIGHT", "RED, BUT DOES NOT SAY WHERE"
KEPT, SAID, LOST = "kept", "said", "LOST IN SILENCE"
EDITS_OF_A_LIST, EDITS_OF_A_BLANKS_LIST, EDITS_OF_A_LINE = 4, 2, 1
MOST_LINES_OF_A_LIST = 4  # where each row of a list is a block of its own
SOUND = {RIGHT, RED, KEPT, SAID}
_PRINT_TITLES = re.compile(rb'<definedName name="_xlnm.Print_Titles".*?</definedName>')
_NOT_KEPT = ("Not extracted", "Fix this before you build")


class Outcome(NamedTuple):
    model: str
    target: str
    edit: str
    workbook: str
    extract: str
    detail: str

    @property
    def is_sound(self):
        return {self.workbook, self.extract} <= SOUND


def build_case(model, folder, example=None):
    """The example, which may be built already, or one with fewer games. Its inputs are kept."""
    if model.endswith("-blank"):
        values = values_for(model)
        built = nwrates.build(model_of(model), out=folder / "built", blank=True, values=values).path
        copy_without_print_titles(built, folder / built.name)
        return
    nwrates.init(model, folder / "inputs")
    if model == "forecast":
        with open(folder / "inputs" / "overrides.csv", "w", encoding="utf-8") as file:
            file.write(f"key,value\ngames,{SMALLER[model]['games']}\n")
        example = None
    built = example or nwrates.build(model, inputs=folder / "inputs", out=folder / "built").path
    copy_without_print_titles(built, folder / built.name)


def copy_without_print_titles(source, target):
    """For each of them LibreOffice paginates every sheet, which is most of its time to open."""
    with zipfile.ZipFile(source) as old, zipfile.ZipFile(target, "w") as new:
        for name in old.namelist():
            content = old.read(name)
            new.writestr(name, _PRINT_TITLES.sub(b"", content) if "workbook" in name else content)


def plan_of(case, seed, every):
    """The kinds of edit are dealt out in turn, so that each list gets some and each model all."""
    random = Random(f"{seed} {case.model}")
    kinds = cycle(random.sample(list(EDITS), len(EDITS)))
    lines = Counter()
    of_a_list = EDITS_OF_A_LIST if case.model == model_of(case.model) else EDITS_OF_A_BLANKS_LIST
    for target in random.sample(case.targets, len(case.targets)):
        if not target.is_list and not target.stands_alone:
            lines[target.sheet] += 1
            if lines[target.sheet] > MOST_LINES_OF_A_LIST and not every:
                continue
        possible = {kind for kind in EDITS if case.planned(target, kind, seed)}
        wanted = of_a_list if target.is_list else EDITS_OF_A_LINE
        for _ in range(len(possible) if every else wanted):
            yield target, next(kind for kind in kinds if kind in possible)


class Case:
    def __init__(self, model, folder):
        self.model, self.path = model, folder / f"{model}.xlsx"
        self.targets = targets_of(model, folder / "inputs")

    @cached_property
    def _loaded(self):
        return LoadedWorkbook(self.path.read_bytes())

    @cached_property
    def as_built(self):
        return self.typed_plainly("", {})

    def target(self, name):
        return next(it for it in self.targets if it.name == name)

    def typed_plainly(self, sheet, values):
        """The results, if these were typed into the input cells of the workbook as built."""
        loaded = self._loaded
        before = {at: loaded.value(sheet, *at) for at in values}
        changed = [at for at in values if values[at] != before[at]]
        for at in changed:
            loaded.set(sheet, *at, values[at])
        results = report_of(self.path, self.model, loaded.calculate()).values
        for at in changed:
            loaded.set(sheet, *at, before[at])
        return results

    def planned(self, target, kind, seed):
        return EDITS[kind](target, Random(f"{seed} {self.model} {target.name} {kind}"))

    def tried(self, office, target, kind, seed=0):
        edit = self.planned(target, kind, seed)
        with tempfile.TemporaryDirectory() as scratch:
            saved = Path(scratch, "edited.xlsx")
            seen = office.edit(self.path, [(target.sheet, *it) for it in edit.steps], saved)
            plain = self.typed_plainly(target.sheet, self._inputs_seen(target, edit, seen))
            verdict, detail = self._judged(target, edit, seen, plain)
            kept, remark = self._extracted(saved, edit, plain)
        detail = f"{detail} {remark} {edit.steps[:3]}"
        return Outcome(self.model, f"{target.sheet} {target.name}", kind, verdict, kept, detail)

    def _inputs_seen(self, edited, edit, seen):
        """By the places of the input cells as built."""

        def now(line, inserted, deleted):
            return line + (0 < inserted <= line) - (0 < deleted < line) if line != deleted else None

        def value(row, column):
            column = now(column, edit.inserted_column, edit.deleted_column)
            return seen.at(row, column) if row and column else None

        values = {}
        for target in (it for it in self.targets if it.sheet == edited.sheet):
            rows = [now(row, edit.inserted_row, edit.deleted_row) for row in target.rows]
            if target is edited and edit.inserted_row and not edit.must_be_red:
                rows = sorted([*rows, edit.inserted_row])
                spare = [row for row in rows if not any(value(row, it) for it in target.numeric)]
                blank = [row for row in rows if not any(value(row, it) for it in target.columns)]
                rows.remove(
                    edit.inserted_row if edit.means_no_change else (blank or spare or rows)[-1]
                )
            for built_row, row in zip(target.rows, rows, strict=True):
                values |= {(built_row, column): value(row, column) for column in target.columns}
        return values

    def _judged(self, target, edit, seen, plain):
        plain_is_green = plain["checks/failing"] == 0
        if not seen.is_green:
            if not str(seen.status).startswith("Check failed: "):
                return UNEXPLAINED, seen.status
            if edit.must_be_green and (plain_is_green or edit.means_no_change):
                return NEEDLESSLY_RED, seen.status
            is_explained = not plain_is_green or target.sheet in seen.status or _moves_others(edit)
            return RED if is_explained else UNEXPLAINED, seen.status
        if edit.must_be_red:
            return WRONG, "no plain typing gives this"
        wanted = [plain, self.as_built] if edit.means_no_change else [plain]
        differences = [it for results in wanted for it in _differences(seen.results, results)]
        return (WRONG, "; ".join(differences[:3])) if differences else (RIGHT, "")

    def _extracted(self, saved, edit, plain):
        folder = saved.with_name("inputs")
        try:
            warnings = nwrates.extract(saved, folder).warnings
        except nwrates.NwratesError as refusal:
            return SAID, str(refusal)
        if said := [it for it in warnings if it.startswith(_NOT_KEPT)]:
            return SAID, said[0]
        model = model_named(model_of(self.model))
        _, sheets = sheets_of(model, InputFolder(model.templates, folder))
        rebuilt = report_of(saved, self.model, recalculate_bytes(draft(sheets))).values
        differences = _differences(rebuilt, plain)
        if not differences and not (
            edit.must_be_red and (edit.inserted_row or edit.inserted_column)
        ):
            return KEPT, ""
        # A file may say less than a cell: there, a blank setting takes its default.
        if any("will differ" in it for it in warnings) and plain["checks/failing"]:
            return SAID, warnings[-1]
        return LOST, f"{differences[:3]} {warnings}"


def _moves_others(edit):
    """Deleting a whole line takes cells from whatever else stands on it."""
    return bool(edit.deleted_column)


def _differences(found, wanted):
    return [
        f"{key} is {found[key]}, not {value}"
        for key, value in wanted.items()
        if key in found and key != "checks/cautions" and not same_value(found[key], value, 1e-9)
    ]
