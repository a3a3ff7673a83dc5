"""Turns a worked case into an input folder."""

import tomllib

from tests.support import DATA, write_rows, write_tables

CASES = tomllib.loads((DATA / "tariff-worked.toml").read_text("utf-8"))
HOURS = [(day, hour) for day in range(1, 32) for hour in range(1, 25 + (day == 31))]


def folder_of(case, folder):
    settings = {"rates": "2004", "first_month": "2004-10", "months": 1} | case.get("settings", {})
    write_rows(folder / "settings.csv", [("name", "value"), *settings.items()])
    for table, text in case.items():
        if isinstance(text, str) and "\n" in text:
            (folder / f"{table}.csv").write_text(text)

    def hourly(given, usual, columns, **constants):
        listed = {(day, hour): figures for day, hour, *figures in given}
        return [
            {"date": f"2004-10-{day:02}", "hour_ending": hour, **constants}
            | dict(zip(columns, listed.get((day, hour), usual), strict=False))
            for day, hour in HOURS
        ]

    metered, tables = ([200, 200], ["scheduled_mw", "actual_mw", "intentional"]), {}
    if "load" in case:
        tables["energy_imbalance"] = hourly(case["load"], *metered)
    if "resource" in case:
        tables["generation_imbalance"] = hourly(
            case["resource"], *metered, resource="Unit", kind=case["kind"]
        )
    if tables:
        tables["prices"] = hourly(case.get("prices", []), [40], ["price_usd_per_mwh"])
    return write_tables(folder, tables)


def lines_on_bill(value_of):
    """Each line's factor and amount. A subtotal has no unit."""
    rows = [row for row in range(9, 400) if value_of(f"Bill!C{row}")]
    return {
        value_of(f"Bill!A{row}"): (value_of(f"Bill!B{row}"), value_of(f"Bill!E{row}"))
        for row in rows
    }
