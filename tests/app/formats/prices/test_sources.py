"""Publishers' own layouts, with made-up prices."""

import json

import pytest

from models.faults import InputError
from tests.app.formats.files import from_hour, hourly, prices

DAY = "2025-01-14"


def records(row, **shape):
    """JSON objects, from a row of `hourly` without its braces."""
    return [
        json.loads(f"{{{line}}}")
        for line in hourly("", row, "2025-01-13", **shape).split("\n")
        if line
    ]


@pytest.mark.parametrize(
    "options", [{}, {"unit": "AUD/MWh", "time_column": "SETTLEMENTDATE"}], ids=["bare", "options"]
)
def test_aemo_ends_its_intervals_on_one_offset(options):
    header = "REGION,SETTLEMENTDATE,TOTALDEMAND,RRP,PERIODTYPE"
    file = hourly(header, "NSW1,{end:%Y/%m/%d %T},7000,{price},TRADE", "2025-01-13", 5)
    for timezone, hour in (("Australia/Sydney", 23), ("Australia/Brisbane", 0)):
        converted = prices(file, day=DAY, timezone=timezone, step_minutes=60, **options)
        assert (converted.data, converted.warnings) == (from_hour(hour), [])
        assert "UTC+10:00, which AEMO keeps" in converted.summary["assumed"][0]
        assert converted.summary["currency"] == "AUD"


def test_smard_dates_one_end_a_day_early():
    header = "Datum von;Datum bis;Deutschland/Luxemburg [€/MWh] Originalauflösungen"
    file = hourly(header, "{start:%d.%m.%Y %H:%M};{end:%d.%m.%Y %H:%M};{price},00", "2025-03-29")
    file = file.replace("30.03.2025 02:00;30.03.2025 03:00;102,00\n", "")
    file = file.replace("01:00;30.03.2025 02:00", "01:00;29.03.2025 02:00")
    assert prices(file, day="2025-03-30").data == [p for p in from_hour(0) if p != 0.102]
    assert prices(file, day="2025-03-31").data == from_hour(0)
    assert prices(file, day="2025-03-31", timezone="Europe/Helsinki").data == from_hour(23)


@pytest.mark.parametrize(
    ("header", "row", "timezone", "hour", "currency"),
    [
        ("dtime,rce_pln", "{end},{price}", "Europe/Vilnius", 23, "PLN"),
        (
            "Time Stamp,Name,PTID,LBMP ($/MWHr)",
            "{start},WEST,1,{price}",
            "America/Chicago",
            1,
            None,
        ),
        ("HourDK,PriceArea,SpotPriceDKK", "{start},DK1,{price}", "Europe/London", 1, "DKK"),
        ("datetime_beginning_utc,total_lmp_da", "{start},{price}", "America/New_York", 5, "USD"),
        (
            "DeliveryDate,HourEnding,SettlementPoint,SettlementPointPrice",
            "{end:%m/%d/%Y,%H:%M},HB_WEST,{price}",
            "America/Denver",
            1,
            "USD",
        ),
        ("Date,Hour,HOEP", "{end:%F,%H},{price}", "America/Winnipeg", 1, "CAD"),
    ],
)
def test_a_source_supplies_its_clock_and_unit(header, row, timezone, hour, currency):
    converted = prices(hourly(header, row, "2025-01-13"), day=DAY, timezone=timezone)
    assert (converted.data, converted.summary["currency"]) == (from_hour(hour), currency)


def test_awattar():
    first_ms = 1_736_809_200_000
    data = [
        {
            "start_timestamp": first_ms + hour * 3_600_000,
            "end_timestamp": first_ms + (hour + 1) * 3_600_000,
            "marketprice": 100 + hour,
            "unit": "Eur/MWh",
        }
        for hour in range(24)
    ]
    assert prices(json.dumps({"object": "list", "data": data}), day=DAY).data == from_hour(0)


def test_octopus_has_a_price_with_and_one_without_tax():
    row = (
        '"value_exc_vat": {price}e-1, "value_inc_vat": 30, "payment_method": null,'
        '"valid_from": "{start:%FT%TZ}", "valid_to": "{end:%FT%TZ}"'
    )
    file = json.dumps({"count": 144, "results": records(row, minutes=30)[::-1]})
    london = {"day": DAY, "timezone": "Europe/London"}
    for unit in ("p/kWh", None):
        assert prices(file, price_column="value_exc_vat", unit=unit, **london).data == from_hour(
            0, 2
        )
    with pytest.raises(InputError, match=r"'value_exc_vat', 'value_inc_vat'.*price_column"):
        prices(file, **london)


def test_nord_pool_has_a_price_for_each_area():
    entries = records('"deliveryStart": "{start}Z", "deliveryEnd": "{end}Z", "SE3": {price}')
    for entry in entries:
        entry["entryPerArea"] = {"SE4": entry["SE3"] + 50, "SE3": entry.pop("SE3")}
    block = entries[30] | {"averagePricePerArea": {"SE3": {"average": 1, "min": 0, "max": 2}}}
    document = {"deliveryAreas": ["SE3", "SE4"], "multiAreaEntries": entries, "currency": "SEK"}
    file = json.dumps(document | {"blockPriceAggregates": [block]})
    converted = prices(file, day=DAY, area="SE3")
    assert (converted.data, converted.summary["currency"]) == (from_hour(23), "SEK")
    assert prices(file, day=DAY, area="SE4").data[1] == 0.15
    for area in (None, "SE1"):
        with pytest.raises(InputError, match=r"'SE4', 'SE3'. Set the option area"):
            prices(file, day=DAY, area=area)


def test_tibber_gives_its_total():
    today = records('"total": {price}e-3, "energy": 1, "tax": 1, "startsAt": "{start}+01:00"')
    file = json.dumps({"data": {"viewer": {"homes": [{"priceInfo": {"today": today}}]}}})
    assert prices(file, day=DAY).data == from_hour(0)


def test_a_list_for_each_area():
    wanted, other = (records(f'"time": "{{start}}", "value": {v}') for v in ("{price}", 5))
    for document in (
        {"data": {"ee": other, "fi": wanted}},
        {"included": [{"type": "ee", "values": other}, {"type": "fi", "values": wanted}]},
    ):
        assert prices(json.dumps(document), day=DAY, area="FI", unit="€/MWh").data == from_hour(0)
        with pytest.raises(InputError, match=r"two different prices.*option area"):
            prices(json.dumps(document), day=DAY, unit="€/MWh")
