"""Judges the formulas that stand outside cells, which no engine calculates.

What each should say is taken from what a reader sees: headings, labels and messages.

- A validation's bounds are tried with values on each side of every limit in its message, and in its
  line on Checks. For a date, only 2020, -1 and 20200101 are tried.
- A validation's list is that of its message, or the whole of a list under a heading.
- A chart's series is a whole run of like cells, in line with its labels, under a heading that
  matches its name. Add a series that is named otherwise to HEADING_OF_SERIES.
- A bar or column chart has an automatic axis, and a plotted 0 that keeps 0 on it.
- A link leads to the sheet that it names. Print titles and areas are on their own sheet.
"""

import re

import formualizer
from openpyxl.formula import Tokenizer
from openpyxl.utils import FORMULAE, get_column_letter

from nwrates.xlsx.values import same
from tests.second_opinions.reading import BLANK, cells_in
from tests.second_opinions.tools import ironcalc

# Series whose names are not in their columns' headings.
_FUNCTIONS = {*FORMULAE, "_xlfn.ISFORMULA"}  # a file marks the functions since Excel 2007
HEADING_OF_SERIES = {
    "Fitted or forecast": "fitted, or forecast",
    "Proposed": "FY 20",
    "At index prices": "Closing dollars",
    "At the former fixed rate": "at former fixed rate",
}

_HEADING_FILL, _CAPTION_FILL = "FF1F3A5F", "FFEAF0F7"
_CELL = r"\$?[A-Z]{1,3}\$?[1-9]\d*"
_REFERENCE = re.compile(
    rf"(?:(?P<sheet>'(?:[^']|'')+'|[\w.]+)!)?"
    rf"(?P<cells>{_CELL}(:{_CELL})?|\$[A-Z]+:\$[A-Z]+|\$\d+:\$\d+)"
)
_LIMIT = re.compile(
    r"(above|below|at least|at most|from|to|no greater than) (-?[\d,]*\.?\d+(?:e[-+]?\d+)?)(%?)"
)
_SAME_LIMIT_AS = {"from": "at least", "to": "at most", "no greater than": "at most"}
_A_DAY_IN_2020, _FAR = 43831, 1e12


def formulas_in(package):
    """Where each stands, and its text."""
    for sheet in package.sheets.values():
        for tag in ("formula", "formula1", "formula2"):
            yield from ((sheet.name, it.text) for it in sheet.all(tag))
        yield from ((sheet.name, it.get("location")) for it in sheet.all("hyperlink"))
    yield from ((it.get("name"), it.text) for it in package.workbook.iterfind(".//{*}definedName"))
    for part, chart in package.charts.items():
        yield from ((part, it.text) for it in chart.iterfind(".//{*}f"))


def syntax_faults(package):
    for place, text in formulas_in(package):
        try:
            formualizer.parse(f"={text}")
        except formualizer.ParserError as error:
            yield f"{place}: {text} does not parse: {error}"
            continue
        for token in Tokenizer(
            "=" + text.replace(":INDEX(", "+INDEX(")
        ).items:  # it cannot split these
            if (token.type, token.subtype) == ("FUNC", "OPEN") and token.value[
                :-1
            ] not in _FUNCTIONS:
                yield f"{place}: {text} calls an unknown function"
            elif token.subtype == "ERROR" or (
                token.subtype == "RANGE" and not _exists(package, token.value)
            ):
                yield f"{place}: {text} refers to nothing"


def rule_faults(package):
    """A color rule is written for the first cell of its range, and tests that cell's row."""
    for sheet in package.sheets.values():
        for ruled in sheet.all("conditionalFormatting"):
            first = re.split("[: ]", ruled.get("sqref"))[0]
            row = cells_in(first)[0][0]
            for rule in ruled:
                text, start = rule.findtext("{*}formula"), rule.get("text")
                if rule.get("type") == "beginsWith":
                    sound = text == f'LEFT({first},{len(start)})="{start}"'
                else:
                    sound = rule.get("type") == "cellIs" or re.search(rf"\b[A-Z]+{row}\b", text)
                if not sound:
                    yield f"{sheet.name}!{first}: its color rule is {text}"


def link_faults(package):
    names = list(package.sheets)
    for defined in package.workbook.iterfind(".//{*}definedName[@localSheetId]"):
        own = names[int(defined.get("localSheetId"))]
        area = defined.text.partition(",MAX(")[0]  # its number of rows may come from anywhere
        if {_sheet_in(it) for it in _REFERENCE.finditer(area)} != {own}:
            yield f"{own}: {defined.get('name')} is {defined.text}"
    for sheet in package.sheets.values():
        for link in sheet.all("hyperlink"):
            label = sheet.at(*cells_in(link.get("ref"))[0]).value
            if _located(package, link.get("location"))[0].name != label:
                yield f"{sheet.name}: the link {label} leads to {link.get('location')}"


def validation_faults(package):
    guards = guards_in(package)
    for sheet in package.sheets.values():
        for rule in sheet.all("dataValidation"):
            place, source = f"{sheet.name}!{rule.get('sqref')}", rule.findtext("{*}formula1")
            held = {sheet.at(*at).value for at in cells_in(rule.get("sqref"))} - {None}
            wordings = {rule.get("error"), *guards.get(place, ())}
            if rule.get("type") != "list":
                faults = [it for each in wordings for it in _bound_faults(rule, each, held)]
            elif source.startswith('"'):
                faults = _choice_faults(source.strip('"'), rule.get("error"), held)
            else:
                binds = rule.get("showErrorMessage") == "1"
                faults = _pick_faults(package, source, held if binds else set())
            yield from (f"{place}: {fault}" for fault in faults)


def guards_in(package):
    """What Checks tells the user to type, by the one range that the line looks at."""
    sheet, guards = package.sheets.get("Checks"), {}
    for row in {row for row, _ in sheet.cells} if sheet else ():
        line = [sheet.at(row, column) for column in range(1, 10)]
        wordings = [it.value for it in line if re.match("Type a (whole )?number", str(it.value))]
        found = next((it.formula for it in line if it.formula), "")
        ranges = {
            f"{_sheet_in(it) or sheet.name}!{it['cells'].replace('$', '')}"
            for it in _REFERENCE.finditer(found)
        }
        if wordings and len(ranges) == 1:
            guards[ranges.pop()] = wordings
    return guards


def _bound_faults(rule, wording, held):
    """Types values on each side of every limit that the wording gives."""
    trials = _trials_for(wording)
    numbers = [it for it in held if isinstance(it, float)]
    for value in [min(numbers), max(numbers)] if numbers else []:
        trials.setdefault(value, True)
    if "none" in wording:
        trials["none"] = True
    for value, wanted in (trials | {"some text": False}).items():
        if _accepts(rule, value) != wanted:
            yield f"{'refuses' if wanted else 'accepts'} {value!r}, but says: {wording}"


def _trials_for(wording):
    """Values, and whether each should be accepted."""
    if re.search(r"\bdate\b", wording):
        return {_A_DAY_IN_2020: True, -1: False, 20200101: False}
    limits = {
        _SAME_LIMIT_AS.get(words, words): float(limit.replace(",", "")) / (100 if percent else 1)
        for words, limit, percent in _LIMIT.findall(wording)
    }
    whole, trials = "whole" in wording, {}
    for closed, is_open, inwards in (("at least", "above", 1), ("at most", "below", -1)):
        limit = limits.get(closed, limits.get(is_open))
        if limit is None:
            trials[-inwards * _FAR] = True
            continue
        step = inwards * (1 if whole else max(abs(limit), 1) * 1e-6)
        trials |= {limit - step: False, limit: closed in limits, limit + step: True}
    accepted = [value for value, wanted in trials.items() if wanted]
    if whole:
        trials[min(accepted) + 0.5] = False
    return trials


def _accepts(rule, value):
    first, second = rule.findtext("{*}formula1"), rule.findtext("{*}formula2")
    if rule.get("type") == "custom":
        return _holds(first, cells_in(rule.get("sqref"))[0], value)
    if isinstance(value, str) or (rule.get("type") == "whole" and value % 1):
        return False
    low = float(first)
    return {
        "between": second is not None and low <= value <= float(second),
        "greaterThan": value > low,
        "greaterThanOrEqual": value >= low,
        "lessThan": value < low,
        "lessThanOrEqual": value <= low,
    }[rule.get("operator", "between")]


def _holds(formula, cell, value):
    """Whether a custom rule lets the value into its first cell. An error refuses it."""
    model, (row, column) = ironcalc().create("trial"), cell
    enter = model.update_cell_with_text if isinstance(value, str) else model.update_cell_with_number
    enter(0, row, column, value)
    model.update_cell_with_formula(0, row + 1, column, f"={formula}")
    model.evaluate()
    return model.get_cell_value(0, row + 1, column) in (True, 1)


def _choice_faults(listed, wording, held):
    choices = listed.split(",")
    if len(listed) > 255:
        yield "its list is longer than Excel allows"
    if f"these choices: {', '.join(choices)}." not in wording:
        yield f"offers {listed}, but says: {wording}"
    yield from (f"holds {it!r}, which it does not offer" for it in held - set(choices))


def _pick_faults(package, source, held):
    sheet, cells = _located(package, source)
    (last, column), names = cells[-1], {sheet.at(*at).value for at in cells}
    ends = sheet.at(last + 1, column).value in (None, "Total") and "Total" not in names
    if not (_heading_over(package, sheet, *cells[0]) and ends and sheet.at(*cells[-1]) != BLANK):
        yield f"{source} is not a whole list"
    yield from (f"holds {it!r}, which it does not offer" for it in held - names)


def chart_faults(package):
    for part, chart in package.charts.items():
        title = "".join(chart.find("{*}chart/{*}title").itertext())
        has_bars = chart.find(".//{*}barChart") is not None
        if has_bars and not _axis_includes_zero(chart):
            yield f"{part}: its bars need not start at 0"
        for series in chart.iterfind(".//{*}ser"):
            name = series.findtext("{*}tx//{*}v")
            if name == "Zero":
                faults = list(_zero_faults(package, series))
            else:
                faults = [*_series_faults(package, series, name, title), *_stale(package, series)]
            yield from (f"{part}, {name}: {fault}" for fault in faults)


def _axis_includes_zero(chart):
    """Return whether its automatic axis has to span 0, because the plotted values do."""
    if chart.find(".//{*}valAx/{*}scaling/{*}min") is not None:
        return False
    if chart.find(".//{*}barDir").get("val") == "col":  # a model's, whose values may be edited
        return chart.findtext(".//{*}lineChart/{*}ser/{*}tx//{*}v") == "Zero"
    values = [float(it.text) for it in chart.iterfind(".//{*}val//{*}v")]
    return min(values) <= 0 <= max(values)


def _zero_faults(package, series):
    sheet, cells = _located(package, series.findtext("{*}val//{*}f"))
    if [sheet.at(*at).value for at in cells] != [0]:
        yield "it is not one cell that holds 0"


def _axes_of(series):
    """The tags of its labels and of its figures. A scatter chart has its own."""
    return ("{*}cat", "{*}val") if series.find("{*}xVal") is None else ("{*}xVal", "{*}yVal")


def _series_faults(package, series, name, title):
    labels_at, source = (series.findtext(tag + "//{*}f") for tag in _axes_of(series))
    label_sheet, labels = _located(package, labels_at)
    sheet, cells = _located(package, source)
    if series.find("{*}xVal") is not None and len(cells) == 1:  # a marked point, from a form
        for row, _ in (*labels, *cells):
            if not str(sheet.at(row, 1).value).startswith(name):
                yield f"row {row} is {sheet.at(row, 1).value!r}"
        return
    (top, left), (bottom, right) = cells[0], cells[-1]
    runs_down = left == right
    if runs_down and label_sheet is sheet:  # a lower table may repeat the labels
        beside = [(row, labels[0][1]) for row, _ in cells]
        if [sheet.at(*at).value for at in beside] == [sheet.at(*at).value for at in labels]:
            labels = beside
    if [at[not runs_down] for at in cells] != [at[not runs_down] for at in labels]:
        yield f"{source} is not in line with its labels"
        return
    if any(label_sheet.at(*at).value is None for at in labels):
        yield "a label is missing"

    def look_at(step):
        down, across = (step, 0) if runs_down else (0, step)
        label = label_sheet.at(labels[0][0] + down, labels[0][1] + across)
        return label.style, sheet.at(top + down, left + across).style

    # Headings, totals and figures in other units all look different from the run that is charted.
    looks = {look_at(step) for step in range(len(cells))}
    if len(looks) > 1 or looks & {look_at(-1), look_at(len(cells))}:
        yield f"{source} is not a whole run of like figures"
    if runs_down:
        heading = _heading_over(package, sheet, top, left).lower()
        wanted = HEADING_OF_SERIES.get(name, name).lower()
        # History is the one typed column, and the chart is named after it.
        in_title = set(re.findall(r"\w+", heading)) & set(title.lower().split())
        if not (in_title if name == "History" else wanted in heading):
            yield f"column {get_column_letter(left)} is headed {heading!r} above row {top}"
    elif f"line {bottom})" not in name and name != sheet.at(bottom, 1).value:
        yield f"row {bottom} is {sheet.at(bottom, 1).value!r}"


def _stale(package, series):
    """A preview draws the copy of the figures that the chart keeps."""
    figures = series.find(_axes_of(series)[1])
    sheet, cells = _located(package, figures.findtext(".//{*}f"))
    kept = {int(it.get("idx")): it.findtext("{*}v") for it in figures.iterfind(".//{*}pt")}
    for position, at in enumerate(cells):
        if not same(float(kept[position]) if kept.get(position) else None, sheet.at(*at).value):
            yield f"its copy of {sheet.address(*at)} is {kept.get(position)!r}"
            return


def _heading_over(package, sheet, row, column):
    """The heading of the list whose first entry this is, or nothing if it is not a first entry."""
    fills = [it.find(".//{*}fgColor") for it in package.styles.find("{*}fills")]
    styles = package.styles.find("{*}cellXfs")
    for above in range(row, 0, -1):
        cell = sheet.at(above, column)
        fill = fills[int(styles[cell.style].get("fillId"))]
        color = None if fill is None else fill.get("rgb")
        is_gap = cell == BLANK or (color == _CAPTION_FILL and not isinstance(cell.value, float))
        if above == row:
            if color == _HEADING_FILL or (is_gap and not cell.formula):
                break
        elif color == _HEADING_FILL:
            return cell.value
        elif not is_gap:
            break
    return ""


def _sheet_in(reference):
    return re.sub("^'|'$", "", reference["sheet"] or "").replace("''", "'")


def _exists(package, text):
    reference = _REFERENCE.fullmatch(text)
    return reference and _sheet_in(reference) in ("", *package.sheets)


def _located(package, text):
    reference = _REFERENCE.fullmatch(text)
    return package.sheets[_sheet_in(reference)], cells_in(reference["cells"])
