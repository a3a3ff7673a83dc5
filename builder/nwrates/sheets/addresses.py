"""A1 notation."""

from functools import cache


@cache
def column_letters(column: int) -> str:
    before, last = divmod(column - 1, 26)
    return (column_letters(before) if before else "") + chr(ord("A") + last)


@cache
def column_number(letters: str) -> int:
    return (
        column_number(letters[:-1]) * 26 + ord(letters[-1].upper()) - ord("A") + 1 if letters else 0
    )


def cell_name(row: int, column: int) -> str:
    return f"{column_letters(column)}{row}"


def sheet_prefix(sheet: str) -> str:
    # Always quoted: a bare name such as ER or T1 could be taken for a cell.
    return "'" + sheet.replace("'", "''") + "'!"
