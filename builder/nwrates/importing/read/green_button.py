"""Reads Green Button XML (NAESB ESPI) as a table of intervals and their load in MW.

A series is named by its number and kind, such as 3-net-maximum-demand. `flowDirection` gives
delivered, received, net or total. An `accumulationBehaviour` of 1 is a register, taken as read at
the start of each interval. So are 2, 3 and 9, if the file has no other electricity readings.
"""

import re
from collections import Counter
from dataclasses import dataclass, field, replace
from datetime import timedelta
from itertools import pairwise
from xml.parsers import expat

from nwrates.errors import NwratesError
from nwrates.importing.problems import ImportProblems, name_rows
from nwrates.importing.read.timestamps import EPOCH, HOUR_S
from nwrates.importing.request import ImportRequest
from nwrates.importing.units import REGISTER, LoadUnit
from nwrates.inputs.cells import Cell
from nwrates.inputs.rows import spelling_key
from nwrates.support.wording import counted

INTERVAL, SERIES, LOAD = COLUMNS = ("interval", "series", "MW")
# A register's readings stand in the column MW too, as MWh.
_DIAL = LoadUnit(LOAD + REGISTER, 1, is_energy=True, is_register=True)

_XML = re.compile(r"\s*(?=<[?!a-z]).*?(?:<\?xml|xmlns|<!DOCTYPE)", re.IGNORECASE | re.DOTALL)
_MAX_DEPTH, _MAX_TEXT_LENGTH = 50, 200
_W_PER_MW = 1_000_000

# The codes of the ESPI schema. A code of 0, like a missing one, says nothing.
_WATT_HOURS, _WATTS = "72", "38"  # uom
_ELECTRICITY = ("0", "1", "2", "26")  # commodity
_COMMODITIES = {"7": "natural gas", "8": "propane", "9": "water", "10": "steam"}
_BULK_QUANTITY, _RUNNING_TOTALS = "1", ("2", "3", "9")  # accumulationBehaviour
_FLOWS = {"0": "delivered", "1": "delivered", "4": "net", "19": "received", "20": "total"}
_FLOW_MEANINGS = {
    "net": "energy taken from the grid less energy sent to it",
    "received": "energy sent to the grid",
    "total": "energy taken from the grid plus energy sent to it",
}
_ORDINARY = ("0", "2", "12", "26")  # dataQualifier: none, average, normal and sum
_QUALIFIERS = dict.fromkeys(("8", "16", "23", "24", "25"), "maximum")
_QUALIFIERS |= dict.fromkeys(("9", "17"), "minimum")
_METERED = ("0", "14", "17", "18", "19")  # quality: valid, raw, validated, verified, for revenue
_QUALITIES = {"7": "edited by hand", "8": "estimated", "9": "estimated", "10": "questionable"}
_QUALITIES |= {"11": "derived", "12": "forecast", "13": "mixed", "15": "weather-normalized"}


@dataclass
class _Block:
    """An IntervalBlock: its own start and duration, and the fields of each reading."""

    fields: dict[str, str] = field(default_factory=dict)
    readings: list[dict[str, str]] = field(default_factory=list)


@dataclass
class _Entry:
    """An entry of the Atom feed: a UsagePoint, a MeterReading, a ReadingType or some blocks."""

    kind: str = ""
    own_link: str = ""
    other_links: list[str] = field(default_factory=list)
    fields: dict[str, str] = field(default_factory=dict)  # of a ReadingType or a ServiceCategory
    blocks: list[_Block] = field(default_factory=list)


@dataclass
class Series:
    """The readings of one MeterReading, and what to tell a user who imports them."""

    kind: str  # such as net-demand
    former_name: str  # which --where still accepts
    is_register: bool
    warnings: list[str]


def is_xml(start: str) -> bool:
    return bool(_XML.match(start))


def read_feed(
    name: str, data: bytes, problems: ImportProblems
) -> tuple[list[list[Cell]], dict[str, Series]]:
    """Return a row of COLUMNS for each reading of electricity, and each series by its name."""
    meters = _meters_in(name, _FeedReader(name).entries_in(data))
    are_totals = [kind.get("accumulationBehaviour") in _RUNNING_TOTALS for kind, _ in meters]
    has_intervals = any(
        not is_total and not _why_not_load(kind)
        for (kind, _), is_total in zip(meters, are_totals, strict=True)
    )
    rows: list[list[Cell]] = []
    all_series, left_out, number = {}, [], 0
    for (kind, blocks), is_total in zip(meters, are_totals, strict=True):
        reason = _why_not_load(kind)
        if is_total and (has_intervals or kind.get("uom") == _WATTS):
            reason = reason or "readings that are running totals"
        else:  # counted even if left out, so that the numbers in users' commands stay valid
            number += kind.get("uom") in (_WATT_HOURS, _WATTS)
        if reason:
            left_out.append(reason)
            problems.warn(f"{name}: {reason} are left out.")
            continue
        series = _series_of(number, kind, blocks)
        label = f"{number}-{series.kind}"
        all_series[label] = series
        _add_rows(name, rows, label, series, kind, blocks)
    if not rows:
        found = f": it has only {' and '.join(dict.fromkeys(left_out))}" if left_out else ""
        raise NwratesError(
            f"{name}: expected Green Button data, found XML with no electricity interval "
            f"readings{found}."
        )
    return rows, all_series


def completed_request(
    request: ImportRequest, name: str, all_series: dict[str, Series], problems: ImportProblems
) -> ImportRequest:
    """Return the request with the options that the data gives, and warn of the chosen series."""
    if any((request.time, request.hour, request.until, request.across, request.units, request.add)):
        raise NwratesError(
            f"{name}: Green Button data includes its own times and unit. Leave out "
            "--time, --hour, --until, --across, --add and --unit."
        )
    renamed = {series.former_name: label for label, series in all_series.items()}
    where = [(column, renamed.get(value.casefold(), value)) for column, value in request.where]
    asked = {value.casefold() for column, value in where if _is_series_column(column)}
    chosen = [label for label in all_series if label in asked or not asked]
    if len(chosen) > 1 and not (asked or request.sum_over):
        raise NwratesError(
            f"{name}: the file contains the series {', '.join(chosen)}. Pick one, for example "
            f"with --where {SERIES}={chosen[0]}."
        )
    if len({all_series[label].kind for label in chosen}) > 1:
        raise NwratesError(
            f"{name}: expected series of one kind, found {', '.join(chosen)}. Pick those that you "
            f"want with --where {SERIES}=NAME."
        )
    for label in chosen:
        for warning in all_series[label].warnings:
            problems.warn(f"{name}, series {label}: {warning}.")
    columns = request.columns or {"load_mw": LOAD}
    is_register = any(all_series[label].is_register for label in chosen)
    units = dict.fromkeys(columns, _DIAL) if is_register else {}
    return replace(request, time=[INTERVAL], columns=columns, where=where, units=units)


def _is_series_column(pick: str) -> bool:
    return SERIES.startswith(spelling_key(pick)) or pick == f"#{COLUMNS.index(SERIES) + 1}"


def _meters_in(name: str, entries: list[_Entry]) -> list[tuple[dict[str, str], list[_Block]]]:
    """Return the ReadingType's fields and the blocks of each MeterReading that has readings."""
    meters, types, points = (
        [entry for entry in entries if entry.kind == kind]
        for kind in ("MeterReading", "ReadingType", "UsagePoint")
    )
    found: dict[object, tuple[dict[str, str], list[_Block]]] = {}
    for entry in entries:
        if blocks := [block for block in entry.blocks if block.readings]:
            meter = _meter_of(entry, meters)
            kind = _reading_type(name, meter, types)
            for point in points:
                if point.own_link and meter.own_link.startswith(f"{point.own_link}/"):
                    kind = kind | {"service": point.fields.get("kind", "0")}
            found.setdefault((meter.own_link, *kind.values()), (kind, []))[1].extend(blocks)
    return list(found.values())


def _why_not_load(kind: dict[str, str]) -> str:
    """Return what the readings are, if they are not electric power or energy; else ""."""
    commodity, service = kind.get("commodity", "0"), kind.get("service", "0")
    if commodity not in _ELECTRICITY:
        what = _COMMODITIES.get(commodity, "something other than electricity")
        return f"readings of {what} (commodity {commodity})"
    if commodity == "0" and service != "0":
        return f"readings of {'gas' if service == '1' else 'another service'} (service {service})"
    if kind.get("uom") not in (_WATT_HOURS, _WATTS):
        return "readings that are not in Wh or W, such as gas,"
    return ""


def _series_of(number: int, kind: dict[str, str], blocks: list[_Block]) -> Series:
    """Return the series that a ReadingType describes."""
    code = kind.get("flowDirection", "0")
    flow = _FLOWS.get(code, f"flow-{code}")
    words, warnings = [flow], []
    if flow != "delivered":
        meaning = _FLOW_MEANINGS.get(flow, f"of flow direction {code}")
        warnings.append(f"the readings are {meaning}, not simply energy taken from the grid")
    if (code := kind.get("dataQualifier", "0")) not in _ORDINARY:
        words.append(_QUALIFIERS.get(code, f"qualifier-{code}"))
        warnings.append(
            f"each reading is a {words[-1]} value, not its interval's average, so the table does "
            "not give the energy used"
        )
    is_register = kind.get("accumulationBehaviour") in (_BULK_QUANTITY, *_RUNNING_TOTALS)
    if kind["uom"] == _WATTS:
        is_register = False
        words.append("demand")
        warnings.append(
            "the readings are demand, not energy. Each is used as the average load of its whole "
            "interval, which overstates the energy if it is a peak"
        )
    elif is_register and _often_falls(blocks):
        is_register = False
        warnings.append(
            "the file calls the readings a running total, but they often fall, so each is read as "
            "the energy of its interval"
        )
    elif is_register:
        words.append("register")
        warnings.append(
            "the readings are a running total. Each is taken as read at the start of its interval"
        )
    former_name = f"{number}-{'received' if flow == 'received' else 'delivered'}"
    return Series("-".join(words), former_name, is_register, warnings)


def _often_falls(blocks: list[_Block]) -> bool:
    """Return whether the values fall too often for a register, in either order of the readings."""
    texts = (reading.get("value", "") for block in blocks for reading in block.readings)
    steps = list(pairwise(float(text) for text in texts if text.isdecimal()))
    falls = min(sum(a > b for a, b in steps), sum(a < b for a, b in steps))
    return falls > max(2, len(steps) / 10)


def _add_rows(
    name: str,
    rows: list[list[Cell]],
    label: str,
    series: Series,
    kind: dict[str, str],
    blocks: list[_Block],
) -> None:
    """Add a row for each reading of a series, and a warning that counts those not metered."""
    flagged: dict[int, str] = {}
    for block in blocks:
        end_s = None
        for reading in block.readings:
            try:
                start_s, end_s = _period_of(reading, end_s, block, kind)
                hours = (end_s - start_s) / HOUR_S
                mega = 10.0 ** int(kind.get("powerOfTenMultiplier") or 0) / _W_PER_MW
                if not series.is_register:
                    mega /= hours if kind["uom"] == _WATT_HOURS else 1
                value: Cell = float(reading["value"]) * mega if reading.get("value") else ""
                moments = (EPOCH + timedelta(seconds=at) for at in sorted({start_s, end_s}))
                interval = " to ".join(f"{moment:%Y-%m-%dT%H:%M:%S}Z" for moment in moments)
            except (KeyError, ValueError, ArithmeticError):
                found = ", ".join(f"{key} {text!r}" for key, text in reading.items()) or "nothing"
                raise NwratesError(
                    f"{name}, reading {len(rows) + 1}: expected numbers for the start, duration "
                    f"and value, found {found}."
                ) from None
            rows.append([interval, label, value])
            quality = reading.get("quality") or kind.get("defaultQuality") or "0"
            if quality not in _METERED:
                flagged[len(rows)] = _QUALITIES.get(quality, f"of quality {quality}")
        is_untimed = not any("start" in reading for reading in block.readings)
        stated = block.fields.get("duration", "")
        if is_untimed and stated.isdecimal() and end_s != int(block.fields["start"]) + int(stated):
            series.warnings.append(
                f"the readings up to row {len(rows)} have no times, and do not match the length "
                "of their block. They are placed one after another from its start"
            )
    if flagged:
        counts = ", ".join(f"{n:,} {word}" for word, n in Counter(flagged.values()).items())
        series.warnings.append(
            f"the file flags {counted(len(flagged), 'reading')} as not metered ({counts}), in "
            f"{name_rows(flagged)}. The values are used as they are"
        )


def _period_of(
    reading: dict[str, str], last_end_s: int | None, block: _Block, kind: dict[str, str]
) -> tuple[int, int]:
    """Return a reading's start and end. With no timePeriod, it follows the reading before it."""
    start_s = int(reading.get("start") or last_end_s or block.fields["start"])
    if length := reading.get("duration") or kind.get("intervalLength"):
        length_s, left_s = int(length), 0
    else:
        length_s, left_s = divmod(int(block.fields["duration"]), len(block.readings))
    if length_s < 0 or left_s:
        raise ValueError("not the length of an interval")
    return start_s, start_s + length_s


def _meter_of(block: _Entry, meters: list[_Entry]) -> _Entry:
    """Return the MeterReading that a block's links point to, or a stand-in if there is none."""
    links = [block.own_link, *block.other_links]
    for meter in meters:
        homes = [link for link in meter.other_links if "IntervalBlock" in link]
        homes += [meter.own_link] if meter.own_link else []
        if any(f"{link}/".startswith(f"{home}/") for link in links for home in homes):
            return meter
    return meters[0] if len(meters) == 1 else _Entry(own_link=block.own_link.rpartition("/")[0])


def _reading_type(name: str, meter: _Entry, types: list[_Entry]) -> dict[str, str]:
    """Return the fields of the ReadingType that gives a meter's unit and direction."""
    linked = [entry for entry in types if entry.own_link in meter.other_links]
    kinds = [entry.fields for entry in linked or types]
    if not kinds or any(kind != kinds[0] for kind in kinds):
        raise NwratesError(
            f"{name}: the file does not give one clear unit (ReadingType) for some readings. "
            "Download the Green Button file again."
        )
    return kinds[0]


class _FeedReader:
    """A streaming XML parser. It refuses a DOCTYPE, so no entity is expanded or fetched."""

    def __init__(self, name: str) -> None:
        self._name = name
        self._entries = [_Entry()]
        self._path: list[str] = []
        self._text = ""

    def entries_in(self, data: bytes) -> list[_Entry]:
        parser = expat.ParserCreate()
        parser.buffer_text = True
        parser.StartDoctypeDeclHandler = self._refuse_doctype
        parser.StartElementHandler, parser.EndElementHandler = self._open, self._close
        parser.CharacterDataHandler = self._keep
        try:
            parser.Parse(data, True)
        except (expat.ExpatError, LookupError, ValueError) as error:
            raise NwratesError(
                f"{self._name}: the XML is damaged or incomplete ({error}). Download it again."
            ) from error
        return self._entries

    def _refuse_doctype(self, *_: object) -> None:
        raise NwratesError(
            f"{self._name}: this is not a valid Green Button file (it has a DOCTYPE line). "
            "Download it again."
        )

    def _open(self, tag: str, attributes: dict[str, str]) -> None:
        tag, self._text = tag.rpartition(":")[2], ""
        self._path.append(tag)
        if len(self._path) > _MAX_DEPTH:
            raise NwratesError(
                f"{self._name}: this is not a valid Green Button file (its XML is nested too "
                "deeply). Download it again."
            )
        entry = self._entries[-1]
        if tag == "entry":
            self._entries.append(_Entry())
        elif tag == "link" and attributes.get("rel") == "self":
            entry.own_link = attributes.get("href", "").rstrip("/")
        elif tag == "link":
            entry.other_links.append(attributes.get("href", "").rstrip("/"))
        elif tag in ("MeterReading", "ReadingType", "UsagePoint"):
            entry.kind = tag
        elif tag == "IntervalBlock":
            entry.blocks.append(_Block())
        elif tag == "IntervalReading":
            entry.blocks = entry.blocks or [_Block()]
            entry.blocks[-1].readings.append({})

    def _keep(self, text: str) -> None:
        self._text = (self._text + text).lstrip()[:_MAX_TEXT_LENGTH]

    def _close(self, _: str) -> None:
        tag, entry, text = self._path.pop(), self._entries[-1], self._text.strip()
        block = entry.blocks[-1] if entry.blocks else _Block()
        if "IntervalReading" in self._path and block.readings:
            is_flag = tag == "quality" and block.readings[-1].get(tag, "0") in _METERED
            if is_flag or tag in ("start", "duration", "value"):  # of several flags, keep a bad one
                block.readings[-1][tag] = text
        elif self._path[-2:] == ["IntervalBlock", "interval"]:
            block.fields[tag] = text
        elif text and self._path[-1:] in (["ReadingType"], ["ServiceCategory"]):
            entry.fields[tag] = text
        self._text = ""
