"""Live Excel workbooks for Pacific Northwest electricity ratemaking.

The names exported here are the public interface. Submodules may change in any release.
"""

from nwrates.api import build, check, init, recalc
from nwrates.engines import ENGINES
from nwrates.errors import NwratesError
from nwrates.importing import Imported, import_table
from nwrates.models import MODELS
from nwrates.reports import Finding, Report, Result
from nwrates.version import VERSION as __version__  # noqa: N811

__all__ = [
    "ENGINES",
    "MODELS",
    "Finding",
    "Imported",
    "NwratesError",
    "Report",
    "Result",
    "__version__",
    "build",
    "check",
    "import_table",
    "init",
    "recalc",
]
