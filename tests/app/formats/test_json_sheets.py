"""JSON of any shape gives the table that it holds."""

import json

import pytest

from app.formats.options import TableOptions
from app.formats.table import read_tables
from models.faults import InputError
from tests.app.formats.files import lines, prices

TIMES = [f"2026-01-14T{hour:02}:00+01:00" for hour in range(24)]
PAIRS = [(time, 100 + hour) for hour, time in enumerate(TIMES)]
RECORDS = [{"start": time, "price": price} for time, price in PAIRS]
PER_KWH = [price / 1000 for _, price in PAIRS]
SHAPES = {
    "records": RECORDS,
    "wrapped": {"timestamp": "2026-01-20T00:00Z", "areas": ["DE"], "data": RECORDS},
    "deep": {"data": {"homes": [{"id": 1, "info": {"today": RECORDS, "tomorrow": []}}]}},
    "two lists": {"today": RECORDS[:9], "tomorrow": RECORDS[9:]},
    "beside a summary": {
        "blocks": [{"start": TIMES[0], "end": TIMES[9], "price": 5}],
        "h": RECORDS,
    },
    "nested fields": [{"period": {"start": t}, "spot": {"price": {"value": p}}} for t, p in PAIRS],
    "named values": [{"time": t, "items": [{"name": "price", "values": [p]}]} for t, p in PAIRS],
    "lists": {"result": {"time": TIMES, "price": [p for _, p in PAIRS], "notes": ["a", "b"]}},
    "pairs": {"prices": PAIRS},
    "rows with a header": [["time", "price"], *PAIRS],
    "rows and columns": {"columns": ["time", "price"], "data": PAIRS},
    "an index": {"columns": ["price"], "index": TIMES, "data": [[p] for _, p in PAIRS]},
    "by time": {"price": dict(PAIRS)},
    "objects by time": {time: {"price": price} for time, price in PAIRS},
    "columns by time": {"price": dict(PAIRS), "volume": dict.fromkeys(TIMES, 7)},
    "columns by row": {name: dict(enumerate(r[name] for r in RECORDS)) for name in RECORDS[0]},
    "hours within days": {
        "days": [
            {"date": "2026-01-14", "hours": [{"time": t[11:16], "price": p} for t, p in PAIRS]}
        ]
    },
    "a day of values": {"date": "2026-01-14", "prices": [p for _, p in PAIRS]},
    "a list for each day": {"2026-01-14": [{"hour": h, "price": 100 + h} for h in range(24)]},
}


@pytest.mark.parametrize("shape", SHAPES)
def test_any_shape(shape):
    assert prices(json.dumps(SHAPES[shape]), unit="EUR/MWh").data == PER_KWH


def test_an_object_on_each_line():
    assert prices(lines(*map(json.dumps, RECORDS)), unit="EUR/MWh").data == PER_KWH


@pytest.mark.parametrize(
    "around", [{"unit": "SEK / MWh"}, {"meta": {"units": {"price": "SEK/MWh"}}}], ids=str
)
def test_what_stands_around_the_records_holds_for_them(around):
    naive = [{"start": f"{time[:16]}", "price": price} for time, price in PAIRS]
    file = json.dumps(around | {"timezone": "Asia/Tokyo", "data": naive})
    converted = prices(file, timezone="Asia/Seoul")
    assert (converted.data, converted.summary["currency"]) == (PER_KWH, "SEK")
    assert converted.summary["time_zone"] == "Asia/Tokyo"


def test_a_list_within_each_record_is_a_detail_unless_it_is_asked_for():
    record = {"start": 1, "end": 2, "energy": 3, "steps": [{"start": 1, "energy": 1}] * 3}
    content = json.dumps({"data": [record] * 2}).encode()

    def known(column):
        return column.key in record

    for sheet, count in ((None, 2), ("steps", 6)):
        (table,) = read_tables(content, known, TableOptions(sheet=sheet))
        assert len(table.rows) == count


@pytest.mark.parametrize(
    ("document", "cause"),
    [
        ({"data": [], "message": "No such day"}, 'no list of records.*"No such day"'),
        ({"time": TIMES, "price": [1]}, "equally long, but have: time 24, price 1"),
        ([*RECORDS[:2], {"start": "soon", "price": 1}], "Record 3, column 'start'"),
    ],
)
def test_a_refusal_names_the_true_cause(document, cause):
    with pytest.raises(InputError, match=cause):
        prices(json.dumps(document), unit="EUR/MWh")
