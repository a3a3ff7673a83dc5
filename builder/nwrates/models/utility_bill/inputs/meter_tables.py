"""The meter's input tables: its readings, its delivery points, and the system's peak hours."""

import datetime
from dataclasses import replace
from typing import Annotated, Literal

from pydantic import Field

from nwrates.inputs.rows import MAY_HAVE_TIME, Name, NotNegativeOrBlank, column
from nwrates.models.shared import plausible
from nwrates.models.shared.billing.inputs.tables import BillingHourRow, HourEnding
from nwrates.models.shared.columns import FILE_ONLY
from nwrates.models.shared.input_tables import IfAbsent, InputTable, TableRow
from nwrates.models.shared.units import FACTOR, FINE_MW
from nwrates.models.utility_bill import extractors
from nwrates.sheets.units import DATE_AND_TIME

POINT_COLUMNS = ("load_mw", "point_2", "point_3", "point_4", "point_5", "point_6")
UTILITY_DELIVERY, GTA_DELIVERY = "utility", "gta"

LossFactor = Annotated[
    float | None,
    Field(ge=0.5, le=2),
    FACTOR,
    replace(plausible.number(0.9, 1.15), advice="Type a multiplier: 1.02 adds 2% for losses."),
]
_Reading = Annotated[NotNegativeOrBlank, FINE_MW, plausible.HOURLY_LOAD]


def _other_point(number: int) -> float | None:
    meaning = f"The reading at delivery point {number}, which is added"
    declared: float | None = column(meaning, None, label=f"Point {number}")
    return declared


class MeteredLoad(BillingHourRow):
    table = InputTable(
        "load",
        "The meter's readings of the utility's total retail load. Enter a row for every hour or "
        "interval, from the start of the first month. The rows may stop before the last month "
        "ends. With budget.csv, the file may be left out.",
        IfAbsent.REFUSED,
        needs_a_row=True,
        unique=("hour_ending", "date", "interval"),
        one_row_for="hour",
        extractor=extractors.meter_readings,
    )

    load_mw: _Reading = column(
        "The reading of the billing meter at delivery point 1. Every reading is in `meter_unit`: "
        "by default, the average MW."
    )
    check_mw: _Reading = column(
        "The reading of a check meter: your own meter on the whole load, which is compared, not "
        "added",
        None,
        label="Check meter",
    )
    point_2: _Reading = _other_point(2)
    point_3: _Reading = _other_point(3)
    point_4: _Reading = _other_point(4)
    point_5: _Reading = _other_point(5)
    point_6: _Reading = _other_point(6)
    interval: Annotated[int, Field(ge=1, le=4), FILE_ONLY] = column(
        "Which of the hour's intervals it is, if `interval_minutes` is 15 or 30", 1
    )
    time: Annotated[datetime.date | None, MAY_HAVE_TIME, DATE_AND_TIME] = column(
        "The meter's own timestamp, which the workbook verifies", None, label="Timestamp"
    )


class DeliveryPoint(TableRow):
    table = InputTable(
        "delivery_points",
        "The delivery points whose readings are in load.csv. A point that is not listed has no "
        "losses and no delivery charge.",
        unique=("point",),
        extractor=extractors.delivery_points,
    )

    point: Annotated[int, Field(ge=1, le=len(POINT_COLUMNS)), FILE_ONLY] = column(
        "The point's number. Point 1 is the column `load_mw`."
    )
    name: Name = column("The point's name", "")
    loss_factor: LossFactor = column(
        "What the readings are multiplied by: 1.02 adds 2% for losses. If blank, it is 1.", None
    )
    delivery: Literal["utility", "gta", "none"] = column(
        "The delivery charge that the point's load pays, if any: Utility Delivery or GTA delivery",
        "none",
        label="Delivery charge",
    )


class SystemPeak(TableRow):
    table = InputTable(
        "system_peaks",
        "The hour of the transmission system's peak. Enter a row for every month billed; with "
        "none, the file may be left out.",
        IfAbsent.REFUSED,
        needs_a_row=True,
    )

    date: datetime.date = column("The day")
    hour_ending: HourEnding = column("The hour")
