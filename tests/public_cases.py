"""Builds the cases on real data as docs/agreement.md says, and reads what it says of them."""

import shutil

from tests.documented import commands_in, imported_case, run_in
from tests.support import ROOT

AGREEMENT = "docs/agreement.md"


def build_public_case(folder, case):
    """Import a case's public files, add its made-up inputs, build it, and return the process."""
    shutil.copytree(imported_case(case) / case, folder / case)
    stand_ins = ROOT / "docs" / "examples" / "stand-ins" / case
    shutil.copytree(stand_ins, folder / case, dirs_exist_ok=True)
    return run_in(folder, commands_in(AGREEMENT, f"--inputs {case} "))


def agreement_text():
    return (ROOT / AGREEMENT).read_text("utf-8")
