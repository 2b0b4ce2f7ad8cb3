import csv
import io

import pytest

from app.formats.publish import prices_csv
from app.formats.publish.spreadsheet import as_text_cell
from tests.app.report.outcomes import PEAK, add_excess_price, made_up_result, named_request
from tests.cases import small_request


def rows_of(content):
    return list(csv.DictReader(io.StringIO(content.decode("utf-8-sig"), newline="")))


def test_a_row_holds_a_stations_price_and_limit_for_one_period():
    rows = rows_of(prices_csv(made_up_result()))
    assert [row["station"] for row in rows] == ["depot"] * 24 + ["market"] * 24
    assert rows[PEAK] == {
        "period_start": "2027-01-14T18:00:00+01:00",
        "period_end": "2027-01-14T19:00:00+01:00",
        "bus": "3",
        "station": "depot",
        "price_per_kwh": "0.55",
        "currency": "CNY",
        "import_limit_kw": "90.25",
        "secure": "true",
    }
    assert rows[-1]["period_end"] == "2027-01-15T00:00:00+01:00"


def test_every_row_of_an_insecure_result_says_so():
    result = made_up_result()
    result.security.secure = False
    assert {row["secure"] for row in rows_of(prices_csv(result))} == {"false"}


def test_stations_on_one_bus_share_its_price_and_keep_their_own_limits():
    result = made_up_result(named_request([("a", "x"), ("b", "y"), ("c", "x")]))
    at_peak = rows_of(prices_csv(result))[PEAK:48:24]
    assert [(r["station"], r["price_per_kwh"], r["import_limit_kw"]) for r in at_peak] == [
        ("a", "0.55", "90.25"),
        ("c", "0.55", "92.25"),
    ]


def test_an_excess_price_adds_its_columns_after_the_others():
    plain = rows_of(prices_csv(made_up_result()))[PEAK]
    result = made_up_result(None, add_excess_price)
    result.import_limits[1].marginal_cost_per_kw = None
    depot, market = rows_of(prices_csv(result))[PEAK::24]
    added = [("excess_price_per_kwh", "1.5"), ("marginal_cost_per_kw", "0.15")]
    assert list(depot.items()) == [*plain.items(), *added]
    assert market["marginal_cost_per_kw"] == ""


def test_the_repeated_autumn_hour_is_told_apart_by_its_offset():
    rows = rows_of(prices_csv(made_up_result(small_request(day="2026-10-25"))))
    assert len(rows) == 2 * 25
    assert rows[2]["period_start"] == "2026-10-25T02:00:00+02:00"
    assert rows[2]["period_end"] == rows[3]["period_start"] == "2026-10-25T02:00:00+01:00"


def test_numbers_are_exact_plain_decimals():
    result = made_up_result()
    result.prices[0].price[:4] = [-0.00509, 0.00001, -0.0, 1234.567891]
    prices = [row["price_per_kwh"] for row in rows_of(prices_csv(result))[:4]]
    assert prices == ["-0.00509", "0.00001", "0.0", "1234.567891"]


def test_the_file_is_marked_as_utf8_and_quotes_what_needs_it():
    name = 'Süd, "Halle" 充电'
    content = prices_csv(made_up_result(named_request([(name, "=A1")])))
    assert content.startswith(b"\xef\xbb\xbfperiod_start,")
    assert content.count(b"\r\n") == 25
    assert {(row["station"], row["bus"]) for row in rows_of(content)} == {(name, "'=A1")}


@pytest.mark.parametrize(
    "name",
    [
        *["=1+1", "+31", "-5", "@SUM(A1)", " =1+1", "＝1+1", '"=1', "#N/A", "'quoted"],
        *["007", "1.10", "1E5", "4-5", "1/2", "12:30", "5%", "(5)", "$5", "1 a", "123456789012"],
        *["MAR1", "Sept 2", "Okt-24", "Jan 5, 2020", "true", "FALSE"],
    ],
)
def test_an_id_that_a_spreadsheet_would_run_or_change_gets_an_apostrophe(name):
    assert as_text_cell(name) == f"'{name}"


@pytest.mark.parametrize("name", ["18", "0", "CS1", "Market 1", "May", "a-1", "a=b;c", "充电站"])
def test_any_other_id_is_left_alone(name):
    assert as_text_cell(name) == name


def test_no_formula_appears_where_a_spreadsheet_splits_at_semicolons():
    content = prices_csv(made_up_result(named_request([('a;=1+1;"@x; -2;', "b")])))
    cells = [cell.lstrip('" ') for cell in content.decode().split(";")]
    assert len(cells) > 24
    assert not [cell for cell in cells if cell.startswith(("=", "+", "-", "@"))]
