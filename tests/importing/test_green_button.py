"""Green Button data is read by what its ReadingType and its readings say."""

import re

import pytest

from tests.importing.support import described, export, imported, refusal, run_proposed, total_mwh
from tests.importing.test_archives import JANUARY_13, feed, meter_xml

XML = "in.xml"


def test_a_dial_reading_is_a_register():
    mwh, warnings = total_mwh(export("green-button-register.xml"), "", XML)
    assert (mwh, "are a running total" in warnings) == (0.036, True)


@pytest.mark.parametrize("code", [1, 3, 9])
def test_each_kind_of_running_total(code):
    content = feed(meter_xml(1, [5000, 6000, 8000], accumulationBehaviour=code))
    assert total_mwh(content, "", XML)[0] == 3
    assert total_mwh(content.replace(b">3600<", b">0<"), "", XML)[0] == 3


def test_a_running_total_yields_to_intervals_and_a_false_one_is_found_out():
    content = feed(meter_xml(1, [5, 6], accumulationBehaviour=3), meter_xml(2, [1000, 1000]))
    mwh, warnings = total_mwh(content, "--where series=1-delivered", XML)
    assert (mwh, "running totals are left out" in warnings) == (2, True)
    mwh, warnings = total_mwh(
        feed(meter_xml(1, [1000, 2000] * 6, accumulationBehaviour=1)), "", XML
    )
    assert (mwh, "they often fall" in warnings) == (18, True)


def test_series_have_true_names_and_each_proposed_command_runs():
    content = export("green-button-series-names.xml")
    description = described(content, XML)
    names = re.findall("which series: (.*)", description)[0].split(" | ")
    assert names == ["1-delivered", "2-net", "3-received", "4-delivered-demand"]
    for name, words in zip(names, ["", "less energy sent", "sent to", "are demand"], strict=True):
        run_proposed(description, SERIES=name)
        warnings = total_mwh(content, f"--where series={name}", XML)[1]
        assert words in warnings if words else not warnings
    assert "series 2-net" in total_mwh(content, "--where series=2-delivered", XML)[1]
    assert "expected series of one kind" in refusal(content, "--sum-over series --force", XML)


def test_a_maximum_is_warned_of():
    content = feed(meter_xml(1, [5, 6], uom=38, dataQualifier=8))
    assert "1-delivered-maximum-demand: each reading is a maximum" in imported(content, "", XML)[1]


def test_two_meters_are_added():
    content = feed(meter_xml(1, [1000, 2000]), meter_xml(2, [500] * 8, seconds=900))
    assert "total 7 MWh" in run_proposed(described(content, XML), SERIES="1-delivered")[0]


def test_gas_in_watt_hours_is_no_load():
    assert "natural gas (commodity 7)" in refusal(export("green-button-gas-in-wh.xml"), "", XML)
    point = (
        '<entry><link rel="self" href="M"/><content><e:UsagePoint><e:ServiceCategory>'
        "<e:kind>1</e:kind></e:ServiceCategory></e:UsagePoint></content></entry>"
    )
    assert "readings of gas" in refusal(feed(point, meter_xml(1, [1])), "", XML)
    mwh, warnings = total_mwh(feed(meter_xml(1, [9], commodity=7), meter_xml(2, [1000])), "", XML)
    assert (mwh, "(commodity 7) are left out" in warnings) == (1, True)


def test_flagged_readings_are_counted():
    xml = meter_xml(1, [1, 2, 3, 4])
    for value, codes in ((1, [0]), (2, [8, 17]), (3, [17, 9]), (4, [10])):
        flags = "".join(f"<ReadingQuality><quality>{n}</quality></ReadingQuality>" for n in codes)
        xml = xml.replace(f"<e:value>{value}<", f"{flags}<e:value>{value}<")
    counts = "3 readings as not metered (2 estimated, 1 questionable), in rows 2-4"
    assert counts in imported(feed(xml), "", XML)[1]
    assert "2 forecast" in total_mwh(feed(meter_xml(1, [1, 2], defaultQuality=12)), "", XML)[1]


@pytest.mark.parametrize("kind", [{"intervalLength": 1800}, {}])
def test_readings_with_no_time_period_follow_their_blocks_start(kind):
    xml = re.sub(
        "<e:timePeriod>.*?</e:timePeriod>", "", meter_xml(1, [500, 500, 1000, 1000], **kind)
    )
    assert "expected numbers for the start" in refusal(feed(xml), "", XML)
    interval = f"<interval><duration>7200</duration><start>{JANUARY_13}</start></interval>"
    content = feed(xml.replace("<e:IntervalBlock>", f"<e:IntervalBlock>{interval}"))
    assert imported(content, "", XML) == (["2018-01-13,1,1", "2018-01-13,2,2"], "")
    if kind:
        assert "do not match the length" in total_mwh(content.replace(b"7200", b"9000"), "", XML)[1]
