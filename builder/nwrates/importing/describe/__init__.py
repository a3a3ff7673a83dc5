"""Describes a file that has not been imported yet, and proposes the command to import it."""

from pathlib import Path

from nwrates.importing.describe.command import Command
from nwrates.importing.describe.header import find_tables
from nwrates.importing.describe.proposal import Proposal
from nwrates.importing.problems import ImportProblems
from nwrates.importing.read.files import SeveralMembersError, open_file
from nwrates.importing.read.header import no_table_error
from nwrates.support.memory import gc_paused


@gc_paused()
def describe_file(path: Path, member: str | None, sheet: str | None) -> list[str]:
    """Return the lines that `nwrates import FILE` prints."""
    command, problems = Command(path), ImportProblems()
    try:
        file = open_file(path, member, sheet, problems)
    except SeveralMembersError as several:
        command.choose("--member", "MEMBER", several.members, "the file to describe")
        return [f"{path} contains several files.", *command.lines(writes=False)]
    for option, given in (("--member", member), ("--sheet", sheet)):
        if given is not None:
            command.add(option, given)
    headers = find_tables(file)
    if not headers:
        raise no_table_error(file)
    if len(headers) > 1:
        sheets = [file.sheet_of(header.view) for header in headers]
        command.choose("--sheet", "SHEET", sheets, "the sheet to describe")
        return [f"{file.name} has tables on several sheets.", *command.lines(writes=False)]
    proposal = Proposal(file, headers[0], command)
    notes = [f"{'Note:':<12}{warning}" for warning in problems.warnings]
    return [*proposal.lines, *notes, *proposal.command_lines()]
