"""Runs `exhibit`: puts several workbooks side by side, in the tables that their model names."""

from collections.abc import Sequence
from pathlib import Path

from nwrates.analysis.exhibit.contents import MAX_CASES
from nwrates.analysis.exhibit.from_workbooks import gather
from nwrates.analysis.exhibit.sheets import render_exhibit
from nwrates.errors import NwratesError
from nwrates.models.registry import model_named
from nwrates.reports import Sweep
from nwrates.support.memory import gc_paused
from nwrates.support.saving import write_atomically
from nwrates.workbook.identity import identify
from nwrates.workflows.overwriting import require_free


@gc_paused()
def write_exhibit(paths: Sequence[Path], results: Sequence[str], out: Path, force: bool) -> Sweep:
    if not 2 <= len(paths) <= MAX_CASES:
        raise NwratesError(f"An exhibit takes from 2 to {MAX_CASES} workbooks, not {len(paths)}.")
    require_free(out, [".xlsx"], paths, force, read_as="one of the workbooks being compared")
    model = identify(paths[0]).model
    exhibit, scenarios, warnings = gather(
        paths, results, model_named(model).exhibit if model else ()
    )
    write_atomically({out: render_exhibit(exhibit)})
    return Sweep(tuple(scenarios), out, tuple(warnings))
