"""Reads cell styles in words that do not depend on which program saved the file."""

import colorsys
import re
from collections.abc import Sequence
from typing import TypeAlias
from xml.etree.ElementTree import Element

from nwrates.xlsx.number_formats import BUILT_IN, GENERAL

CellStyle: TypeAlias = dict[str, str]  # by aspect, such as "Font"

NUMBER_FORMAT, BORDERS = "Number format", "Borders"

_NOTHING = Element("")
_PALETTE = "palette color"
# LibreOffice saves a palette's color as the color itself, and may save a color as a pattern.
_ANY_COLOR = (_PALETTE, "pattern")
_COLOR_TOLERANCE = 4  # of 255, since programs round a theme's tints differently
# A style counts the theme's colors in this order.
_THEME_COLORS = ("lt1", "dk1", "lt2", "dk2", *(f"accent{n}" for n in range(1, 7)), "hlink")
_FONT_MARKS = {"b": "bold", "i": "italic", "u": "underlined", "strike": "struck through"}
_SPELLING = re.compile(r'\[\$-\w+\]|\[\$(.*?)(?:-\w+)?\]|[_*].|;@$|[\\" ]')
_WHOLE, _CENTS = "#,##0", "#,##0.00"
_BUILT_IN_CODES = BUILT_IN | {
    **{first: f"{code};({code})" for first, code in ((5, f"${_WHOLE}"), (7, f"${_CENTS}"))},
    **{first: f"{code};[Red]({code})" for first, code in ((6, f"${_WHOLE}"), (8, f"${_CENTS}"))},
    **dict(enumerate(("0.00E+00", "# ?/?", "# ??/??", "m/d/yyyy", "d-mmm-yy", "d-mmm"), 11)),
    **dict(enumerate(("h:mm AM/PM", "h:mm:ss AM/PM", "h:mm", "h:mm:ss", "m/d/yyyy h:mm"), 18)),
    **{first: f"{code};({code})" for first, code in ((37, _WHOLE), (39, _CENTS))},
    **{first: f"{code};[Red]({code})" for first, code in ((38, _WHOLE), (40, _CENTS))},
    41: f"{_WHOLE};({_WHOLE});-",
    42: f"${_WHOLE};$({_WHOLE});$-",
    43: f"{_CENTS};({_CENTS});-??",
    44: f"${_CENTS};$({_CENTS});$-??",
    **dict(enumerate(("mm:ss", "[h]:mm:ss", "mm:ss.0", "##0.0E+0", "@"), 45)),
}


class Styles:
    """A workbook's styles, given the XML of its style sheet and of its theme."""

    def __init__(self, styles: Element, theme: Element) -> None:
        scheme = (theme.find(f".//{{*}}clrScheme/{{*}}{name}/*") for name in _THEME_COLORS)
        self._theme = [
            "" if found is None else found.get("lastClr") or found.get("val", "")
            for found in scheme
        ]
        self._lists = {listed.tag.rpartition("}")[2]: listed for listed in styles}
        self._codes = _BUILT_IN_CODES | {
            int(custom.get("numFmtId", 0)): custom.get("formatCode", GENERAL)
            for custom in self._lists.get("numFmts", _NOTHING)
        }

    def of_cell(self, number: str | None) -> CellStyle:
        """Return the style that a cell gives by number."""
        style = self._entry("cellXfs", number)
        font = self._entry("fonts", style.get("fontId"))
        fill = _child(self._entry("fills", style.get("fillId")), "patternFill")
        border, alignment = (
            self._entry("borders", style.get("borderId")),
            _child(style, "alignment"),
        )
        face = [_child(font, "name").get("val", ""), f"{float(_child(font, 'sz').get('val', 0)):g}"]
        marks = [word for tag, word in _FONT_MARKS.items() if _is_marked(font, tag)]
        sides = ("left", "right", "top", "bottom")
        lined = [side for side in sides if _child(border, side).get("style", "none") != "none"]
        pattern = fill.get("patternType", "none")
        fills = {"none": "", "solid": self._color(_child(fill, "fgColor"))}
        is_locked = _child(style, "protection").get("locked") not in ("0", "false")
        return {
            NUMBER_FORMAT: self._codes.get(int(style.get("numFmtId", 0)), GENERAL),
            "Font": " ".join([*face, *marks]),
            "Font color": self._color(_child(font, "color")) or "#000000",
            "Fill": fills.get(pattern, f"pattern {pattern}"),
            BORDERS: ", ".join(lined),
            "Alignment": alignment.get("horizontal", "general"),
            "Locking": "locked" if is_locked else "unlocked",
        }

    def _entry(self, listed: str, number: str | None) -> Element:
        entries, position = self._lists.get(listed, _NOTHING), int(number or 0)
        return entries[position] if position < len(entries) else _NOTHING

    def _color(self, color: Element) -> str:
        """Return a color such as #FF0000, or "" for the automatic color."""
        digits = color.get("rgb", "")[-6:]
        if (position := int(color.get("theme", -1))) >= 0:
            digits = "".join(self._theme[position : position + 1])
        if len(digits) != 6:
            return _PALETTE + f" {color.get('indexed', '')}" if _is_indexed(color) else ""
        hue, light, saturation = colorsys.rgb_to_hls(*(part / 255 for part in _channels(digits)))
        tint = float(color.get("tint", 0))
        tinted = colorsys.hls_to_rgb(hue, light * (1 - abs(tint)) + max(tint, 0), saturation)
        return "#" + bytes(round(part * 255) for part in tinted).hex().upper()


def looks_the_same(aspect: str, first: str, second: str) -> bool:
    """Return whether two settings of one aspect differ at most in how a program saves them."""
    if aspect == NUMBER_FORMAT:
        return _plain_code(first) == _plain_code(second)
    if first.startswith("#") and second.startswith("#"):
        pairs = zip(_channels(first), _channels(second), strict=True)
        return all(abs(one - other) <= _COLOR_TOLERANCE for one, other in pairs)
    exact, other = sorted((first, second))
    return first == second or (exact.startswith("#") and other.startswith(_ANY_COLOR))


def _plain_code(code: str) -> str:
    """Return a number format without its padding, quoting, locale and leading zeros of dates."""
    plain = _SPELLING.sub(r"\1", code.lower()).removesuffix(";@")
    return re.sub(r"(?<![dmh])([dmh])\1(?!\1)", r"\1", plain)


def _child(parent: Element, tag: str) -> Element:
    return next(parent.iterfind("{*}" + tag), _NOTHING)


def _is_marked(font: Element, tag: str) -> bool:
    mark = _child(font, tag)
    return mark is not _NOTHING and mark.get("val") not in ("0", "false", "none")


def _is_indexed(color: Element) -> bool:
    return int(color.get("indexed", 64)) < 64  # the later ones are the system's


def _channels(color: str) -> Sequence[int]:
    return bytes.fromhex(color[-6:])
