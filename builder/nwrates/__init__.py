"""Live Excel workbooks for Pacific Northwest electricity ratemaking.

The names exported here are the public interface. Submodules may change in any release.
"""

from nwrates.api import (
    attribute,
    build,
    check,
    diff,
    exhibit,
    explain,
    extract,
    init,
    list_inputs,
    recalc,
    solve,
    sweep,
    workpaper,
)
from nwrates.engines import ENGINES
from nwrates.errors import NwratesError
from nwrates.importing import Imported, import_table
from nwrates.models.registry import MODELS
from nwrates.reports import (
    Attribution,
    Change,
    Effect,
    Explanation,
    Extracted,
    Finding,
    Input,
    Report,
    Result,
    Scenario,
    Solution,
    Sweep,
)
from nwrates.support.version import VERSION as __version__  # noqa: N811

__all__ = [
    "ENGINES",
    "MODELS",
    "Attribution",
    "Change",
    "Effect",
    "Explanation",
    "Extracted",
    "Finding",
    "Imported",
    "Input",
    "NwratesError",
    "Report",
    "Result",
    "Scenario",
    "Solution",
    "Sweep",
    "__version__",
    "attribute",
    "build",
    "check",
    "diff",
    "exhibit",
    "explain",
    "extract",
    "import_table",
    "init",
    "list_inputs",
    "recalc",
    "solve",
    "sweep",
    "workpaper",
]
