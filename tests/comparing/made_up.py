"""Small made-up workbooks with no record, whose stored results are worked by hand."""

import xlsxwriter

import nwrates

# A formula is given with its result.
COSTS = {
    "A1": "Made-up cost of service",
    "B2": 2025,
    "C2": 2026,
    **{"A3": "Labor", "B3": 100, "C3": 110},
    **{"A4": "Fuel", "B4": 50, "C4": 70},
    **{"A5": "Interest", "B5": 30, "C5": 20},
    **{"A6": "Total", "B6": ("=SUM(B3:B5)", 180), "C6": ("=SUM(C3:C5)", 200)},
}
RATES = {"A1": "Sales", "B1": 40, "A2": "Rate", "B2": ("=Costs!C6/B1", 5)}


def saved(path, sheets, formats=None, names=None):
    """`formats` are number formats by address, on any sheet. A result of None is not stored."""
    with xlsxwriter.Workbook(path) as workbook:
        for name, cells in sheets.items():
            sheet = workbook.add_worksheet(name)
            for address, content in cells.items():
                code = (formats or {}).get(address)
                style = code and workbook.add_format({"num_format": code})
                if isinstance(content, tuple) and ":" in address:
                    sheet.write_array_formula(address, content[0], style, content[1])
                elif isinstance(content, tuple):
                    sheet.write_formula(address, content[0], style, content[1])
                elif isinstance(content, str):
                    sheet.write_string(address, content, style)
                elif content is not None:
                    sheet.write(address, content, style)
        for name, meaning in (names or {}).items():
            workbook.define_name(name, meaning)
    return path


def versions(folder, first, second, **options):
    return saved(folder / "a.xlsx", first, **options), saved(folder / "b.xlsx", second, **options)


def study(costs=None, rates=None):
    return {"Costs": COSTS | (costs or {}), "Rates": RATES | (rates or {})}


def with_row_inserted(rates=None):
    """Rent of 24 goes in above Fuel."""
    rows = {
        **{"A4": "Rent", "B4": 20, "C4": 24},
        **{"A5": "Fuel", "B5": 50, "C5": 70},
        **{"A6": "Interest", "B6": 30, "C6": 20},
        **{"A7": "Total", "B7": ("=SUM(B3:B6)", 200), "C7": ("=SUM(C3:C6)", 224)},
    }
    return study(rows, {"B2": ("=Costs!C7/B1", 5.6)} | (rates or {}))


def findings(first, second, *kinds, warnings=None):
    warn = [].append if warnings is None else warnings.append
    changes = nwrates.diff(first, second, warn=warn)
    return [
        (it.kind, f"{it.sheet}!{it.cell}", it.old, it.new)
        for it in changes
        if it.kind in (kinds or ("input", "formula", "layout"))
    ]
