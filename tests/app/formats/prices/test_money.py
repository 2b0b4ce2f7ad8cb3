"""Currencies and units wherever a table states them, and the price that is paid."""

import pytest
from pydantic import ValidationError

from models.faults import InputError
from tests.app.formats.files import from_hour, hourly, lines, prices


def read(header, cell="{price}", **options):
    file = hourly(header, "{start}+02:00;" + cell)
    return prices(file, day="2025-07-15", stamp="start", **options)


@pytest.mark.parametrize(
    ("header", "cell", "currency"),
    [
        ("time;Cena (zł/MWh)", "{price}", "PLN"),
        ("time;Cena Kč/MWh", "{price}", "CZK"),
        ("time;Ár (Ft/MWh)", "{price}", "HUF"),
        ("time;Ціна, грн/МВт·год", "{price}", "UAH"),
        ("time;Price (R$/MWh)", "{price}", "BRL"),
        ("time;Price (EGP/MWh)", "{price}", "EGP"),
        ("time;Pris (öre/kWh)", "{price}e-1", "SEK"),
        ("time;Preis (Rp./kWh)", "{price}e-1", "CHF"),
        ("time;Price per MWh", "{price} zł", "PLN"),
        ("time;Price per MWh;Waluta", "{price};PLN", "PLN"),
        ("Currency: SEK\ntime;Price per MWh", "{price}", "SEK"),
    ],
)
def test_a_currency_in_any_spelling_is_refused_in_a_request_of_another(header, cell, currency):
    converted = read(header, cell, currency=currency)
    assert (converted.data, converted.cautions) == (from_hour(0), [])
    with pytest.raises(InputError, match=f"in {currency}, but all must be in EUR.*exchange_rate"):
        read(header, cell, currency="EUR")


@pytest.mark.parametrize(("sign", "fits", "other"), [("kr", "NOK", "EUR"), ("$", "AUD", "GBP")])
def test_a_sign_of_several_currencies_is_the_requests_if_it_can_be(sign, fits, other):
    header = f"time;Price ({sign}/MWh)"
    assert read(header, currency=fits).cautions == [
        f"The file's {sign!r} was taken to be of {fits}."
    ]
    with pytest.raises(InputError, match=f"all must be in {other}"):
        read(header, currency=other)


@pytest.mark.parametrize(
    ("header", "cell"),
    [
        ("time;Price (₦/kWh)", "1"),
        ("time;Price (EUR/GWh)", "1"),
        ("time;Price (0.01 EUR/MWh)", "1"),
        ("time;Price (EUR/MWh);unit", "1;EUR/therm"),
    ],
)
def test_a_unit_that_is_not_understood_is_refused(header, cell):
    with pytest.raises(InputError, match="option unit"):
        read(header, cell)


def test_each_row_may_have_its_own_unit():
    cells = ["1.5,DKK/kWh"] * 13 + ["150,øre/kWh"] * 6 + ["1500,DKK/MWh"] * 5
    table = (f"2026-01-14T{hour:02}:00,{cell}" for hour, cell in enumerate(cells))
    converted = prices(lines("time,Price (DKK/kWh),unit", *table), currency="DKK")
    assert converted.data == [1.5] * 24
    assert "line 15" in converted.warnings[0]


def test_the_fee_is_added_after_the_exchange_and_before_the_tax():
    options = {"currency": "EUR", "exchange_rate": 0.25, "fee": 0.075, "tax_rate": 0.2}
    converted = read("time;Cena (zł/MWh)", **options)
    assert (converted.data[:2], converted.cautions) == ([0.12, 0.1203], [])
    assert options.items() <= converted.summary.items()


def test_slips_with_the_rate_the_fee_and_the_tax():
    with pytest.raises(InputError, match="already in EUR"):
        read("time;EUR/MWh", currency="EUR", exchange_rate=4.3)
    with pytest.raises(ValidationError, match=r"0\.21 for 21%"):
        read("time;EUR/MWh", tax_rate=21)
    assert "fee is per kWh" in read("time;EUR/MWh", fee=15).warnings[0]
    assert "taxed again" in read("time;Price incl. VAT (EUR/MWh)", tax_rate=0.2).warnings[0]
