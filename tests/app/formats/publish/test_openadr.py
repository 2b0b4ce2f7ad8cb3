import datetime as dt
import json

import pytest

from app.formats.publish import OpenAdrOptions, openadr_events
from tests.app.report.outcomes import PEAK, add_excess_price, made_up_result, named_request
from tests.cases import small_request

VERSIONS = ("3.0", "3.1")
LONG_NAMES = ("x" * 199 + "a", "x" * 199 + "b")
EANS = ("871234567890123451", "871000000000000013")


def events(result, *options, **named):
    return openadr_events(result, OpenAdrOptions(*options, **named))


def payloads(event, period):
    return {entry["type"]: entry["values"] for entry in event["intervals"][period]["payloads"]}


def test_each_bus_gets_an_event_with_its_prices_limits_and_verdict():
    first, second = events(made_up_result(), program_id="nodal")
    descriptor = {"objectType": "EVENT_PAYLOAD_DESCRIPTOR"}
    assert first | {"intervals": None} == {
        "programID": "nodal",
        "eventName": "Prices for 2027-01-14 at bus 3 (secure)",
        "targets": ["depot"],
        "payloadDescriptors": [
            descriptor | {"payloadType": "PRICE", "units": "KWH", "currency": "CNY"},
            descriptor | {"payloadType": "IMPORT_CAPACITY_LIMIT", "units": "KW"},
            descriptor | {"payloadType": "FEEDER_SECURE"},
        ],
        "intervalPeriod": {"start": "2027-01-13T23:00:00Z", "duration": "PT1H"},
        "intervals": None,
    }
    assert [interval["id"] for interval in first["intervals"]] == list(range(24))
    assert payloads(first, PEAK) == {
        "PRICE": [0.55],
        "IMPORT_CAPACITY_LIMIT": [90.25],
        "FEEDER_SECURE": [True],
    }
    assert (second["targets"], payloads(second, PEAK)["PRICE"]) == (["market"], [0.3])


def test_the_versions_differ_only_in_their_targets():
    [old], [new] = (events(made_up_result(), v)[1:] for v in VERSIONS)
    assert old == new | {"targets": [{"type": "RESOURCE_NAME", "values": ["market"]}]}


def test_an_insecure_result_says_so_in_the_name_and_in_every_interval():
    result = made_up_result()
    result.security.secure = False
    for event in events(result):
        assert event["eventName"].endswith("(NOT SECURE)")
        assert [payloads(event, at)["FEEDER_SECURE"] for at in range(24)] == [[False]] * 24


def test_stations_on_one_bus_get_a_limit_that_is_safe_for_each_and_their_own_beside_it():
    [event] = events(made_up_result(named_request([("a", "x"), ("b", "x")])))
    assert event["targets"] == ["a", "b"]
    assert payloads(event, PEAK)["IMPORT_CAPACITY_LIMIT"] == [90.25]
    assert payloads(event, PEAK)["STATION_IMPORT_LIMITS"] == ["a", 90.25, "b", 91.25]
    assert [entry["payloadType"] for entry in event["payloadDescriptors"]] == [*payloads(event, 0)]


@pytest.mark.parametrize(
    ("day", "step_minutes", "start", "duration", "count"),
    [
        ("2026-10-25", 15, "2026-10-24T22:00:00Z", "PT15M", 100),
        ("2027-03-28", 30, "2027-03-27T23:00:00Z", "PT30M", 46),
    ],
)
def test_intervals_cover_a_day_on_which_the_clocks_change(
    day, step_minutes, start, duration, count
):
    result = made_up_result(small_request(day=day, step_minutes=step_minutes))
    event = events(result)[0]
    assert event["intervalPeriod"] == {"start": start, "duration": duration}
    step = dt.timedelta(minutes=step_minutes)
    assert len(event["intervals"]) == count
    assert [dt.datetime.fromisoformat(start) + k * step for k in range(count)] == result.periods


def test_ids_too_long_for_a_target_are_shortened_and_stay_apart():
    result = made_up_result(named_request([(name, "x") for name in LONG_NAMES]))
    first, second = events(result)[0]["targets"]
    assert first != second
    assert len(first) == len(second) == 128


def test_prices_and_limits_are_written_as_floats_even_when_whole():
    result = made_up_result(named_request([("a", "x"), ("b", "x")]))
    result.prices[0].price[0], result.import_limits[0].import_limit_kw[0] = -0.0, 200
    assert json.dumps(list(payloads(events(result)[0], 0).values())) == (
        '[[0.0], [200.0], [true], ["a", 200.0, "b", 201.0]]'
    )


@pytest.mark.parametrize(("step_minutes", "per_kw"), [(60, 0.95), (15, 0.2375)])
def test_with_an_excess_price_each_station_gets_its_own_limit_and_the_price_of_a_kw_more(
    step_minutes, per_kw
):
    document = named_request([("a", "x"), ("b", "x")]) | {"step_minutes": step_minutes}
    first, second = events(made_up_result(document, add_excess_price))
    assert (first["targets"], second["targets"]) == (["a"], ["b"])
    # A kW above the limit for the period costs its kWh at 0.55 plus this, so 1.5 per kWh.
    assert payloads(second, PEAK) == {
        "PRICE": [0.55],
        "IMPORT_CAPACITY_LIMIT": [91.25],
        "FEEDER_SECURE": [True],
        "IMPORT_CAPACITY_SUBSCRIPTION": [91.25],
        "IMPORT_CAPACITY_AVAILABLE_PRICE": [per_kw],
    }
    units = [(entry.get("units"), entry.get("currency")) for entry in second["payloadDescriptors"]]
    assert units[3:] == [("KW", None), ("KW", "CNY")]


def test_grid_aware_charging_carries_each_connections_own_limit_and_nothing_else():
    result = made_up_result(named_request([(ean, "x") for ean in EANS]), add_excess_price)
    _, new = events(result, "gac-2.2")
    assert new["targets"] == [EANS[1]]
    assert payloads(new, PEAK) == {"IMPORT_CAPACITY_LIMIT": [91.25]}
    assert events(result, "gac-2.1")[1] == new
    assert events(result, "gac-2.0", ven_name="NL-ABC")[1] == new | {
        "targets": [
            {"type": "POWER_SERVICE_LOCATION", "values": [EANS[1]]},
            {"type": "VEN_NAME", "values": ["NL-ABC"]},
        ]
    }
