"""The colors and fonts of every workbook."""

from enum import Enum
from typing import Any

NAVY = "#1F3A5F"
GRAY = "#5F6B7A"
RULE = "#C9D1DB"
SERIES_COLORS = (
    "#9AA7B8",
    "#1F3A5F",
    "#E08E2B",
    "#2A9D8F",
    "#B5524E",
    "#7D6BA8",
    "#C9B458",
    "#6FB1E0",
    "#5B8C3E",
    "#E3A6B5",
    "#7A5C3E",
    "#444444",
    "#B7D7C9",
)
FONT_POINTS, SMALL_FONT_POINTS = 10, 9

PASSING = {"font_color": "#1B5E20", "bg_color": "#DDF0DD"}
FAILING = {"font_color": "#FFFFFF", "bg_color": "#C62828", "bold": True}
NOTABLE = {"font_color": "#7A4B00", "bg_color": "#FFE3B3"}
MOVED = {"bold": True, "bg_color": "#D6E6FA"}
SUBTOTAL = {"bold": True, "bg_color": "#EAF0F7"}
# For text that runs on past its own cell.
CAUTIONING, REASSURING = {"font_color": "#B26A00"}, {"font_color": "#1B5E20"}

_INPUT = {"font_color": "#0000FF", "bg_color": "#FFF9DB", "border": 1, "border_color": "#E3D9A6"}
_HEADER = {"bold": True, "font_color": "#FFFFFF", "bg_color": NAVY, "text_wrap": True}
_BOLD = {"bold": True, "bg_color": "#EAF0F7", "top": 1, "top_color": RULE}
_CAPTION = {"font_color": GRAY, "font_size": 9, "bg_color": "#EAF0F7", "text_wrap": True}
_SET_APART = {"left": 5, "left_color": "#FFFFFF"}
_RULED = {"bottom": 1, "bottom_color": RULE}


class Look(Enum):
    """The role of a cell. The values are XlsxWriter format properties."""

    TITLE = {"bold": True, "font_size": 14, "font_color": NAVY}
    SUBTITLE = {"font_color": GRAY}
    WRAPPED_SUBTITLE = {"font_color": GRAY, "text_wrap": True}
    HEADING = {"bold": True, "font_color": NAVY, "font_size": 11}
    HEADER = _HEADER | {"align": "right"}
    HEADER_CENTER = _HEADER | {"align": "center"}
    HEADER_GROUP = _HEADER | {"align": "center"} | _SET_APART
    HEADER_LEFT = _HEADER | {"align": "left", "indent": 1}
    CAPTION = _CAPTION | {"align": "right"}
    CAPTION_LEFT = _CAPTION | {"align": "left", "indent": 1}
    CAPTION_CENTER = _CAPTION | {"align": "center"}
    GROUP = _CAPTION | {"bold": True, "font_color": NAVY, "align": "center"} | _SET_APART
    LINE_NUMBER = {"font_color": GRAY, "font_size": 9, "align": "center"}
    PLAIN = {"indent": 1}
    LABEL = {"text_wrap": True, "indent": 1}
    GRAY_LABEL = {"text_wrap": True, "indent": 1, "font_color": GRAY}
    BOLD_LABEL = _BOLD | {"text_wrap": True, "indent": 1}
    VALUE = {"align": "right"}
    BOLD_VALUE = _BOLD | {"align": "right"}
    INPUT = _INPUT | {"align": "right"}
    INPUT_HEADER = _INPUT | {"align": "right", "bold": True, "text_wrap": True}
    INPUT_LABEL = _INPUT | {"text_wrap": True, "indent": 1}
    INPUT_TEXT = _INPUT | {"indent": 1}
    INPUT_FINE_PRINT = _INPUT | {"font_size": 9, "align": "left"}
    SOURCE = {"font_color": GRAY, "font_size": 9, "text_wrap": True, "indent": 1}
    FINE_PRINT = {"font_color": GRAY, "font_size": 9, "indent": 1}
    RULED_TEXT = _RULED | {"text_wrap": True, "indent": 1}
    RULED_VALUE = _RULED | {"align": "right"}
    RECORD = _RULED | {"align": "right", "font_color": GRAY, "italic": True}
    RECORD_TEXT = {"font_color": GRAY, "font_size": 9, "italic": True, "indent": 1}
    CHANGE = _RULED | {"align": "right", "font_color": NAVY}
    NOTICE = NOTABLE | {"text_wrap": True, "indent": 1}
    STATUS = {"bold": True, "align": "center"}
    ALERT = {"bold": True, "font_color": "#C62828"}
    WRAPPED_ALERT = {"font_color": "#C62828", "text_wrap": True, "indent": 1, "valign": "top"}
    LINK = {"font_color": "#0B5CAD", "underline": 1, "indent": 1}

    @property
    def properties(self) -> dict[str, Any]:
        return {"font_size": FONT_POINTS, "valign": "vcenter", **self.value}

    def properties_in(self, small_print: bool) -> dict[str, Any]:
        """Return the properties for a sheet in ordinary or in small print. Titles stay large."""
        if small_print and "font_size" not in self.value:
            return self.properties | {"font_size": SMALL_FONT_POINTS}
        return self.properties


class Role(Enum):
    """What a sheet is for. The values are tab colors."""

    GUIDE = GRAY
    RESULT = NAVY
    CALCULATION = "#D98CA0"
    INPUT = "#2A9D8F"
