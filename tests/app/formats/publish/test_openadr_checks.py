import pytest

from app.formats.publish import OpenAdrOptions, openadr_warnings
from models.faults import InputError
from tests.app.formats.publish.test_openadr import EANS, events
from tests.app.report.outcomes import add_excess_price, made_up_result, make_insecure, named_request
from tests.cases import small_request


def on_one_bus(names, *edits):
    return made_up_result(named_request([(name, "x") for name in names]), *edits)


def warned(result, *options):
    return " ".join(openadr_warnings(result, OpenAdrOptions(*options)))


@pytest.mark.parametrize("program_id", ["", "my program", "é", "p\n", "p" * 129])
def test_a_program_id_that_the_standard_forbids_is_refused(program_id):
    with pytest.raises(InputError, match="program id is 1 to 128"):
        events(made_up_result(), "3.1", program_id)


@pytest.mark.parametrize("currency", ["RMB", "HRK"])
def test_a_currency_that_is_not_in_use_in_iso_4217_is_refused_where_events_carry_one(currency):
    with pytest.raises(InputError, match=f"ISO 4217, and {currency} is not one"):
        events(made_up_result(small_request(currency=currency)), "3.0")
    limits_only = named_request([(EANS[0], "x")]) | {"currency": currency}
    assert len(events(made_up_result(limits_only), "gac-2.2")) == 1


@pytest.mark.parametrize(
    ("station", "version", "ven_name", "cause"),
    [
        (EANS[0][1:], "gac-2.2", None, f"18 digits, unlike '{EANS[0][1:]}'"),
        ("８" * 18, "gac-2.1", None, "18 digits"),
        (EANS[0], "gac-2.0", None, "as --ven-name, or as ven_name"),
        (EANS[0], "gac-2.0", "x" * 129, "1 to 128 characters"),
        (EANS[0], "3.0", "NL-ABC", "Only gac-2.0 events name a VEN"),
    ],
)
def test_what_grid_aware_charging_cannot_address_is_refused(station, version, ven_name, cause):
    with pytest.raises(InputError, match=cause):
        events(on_one_bus([station]), version, ven_name=ven_name)


@pytest.mark.parametrize("station", ["Depot 1", "Süd", "a.b", "NULL", "x" * 129])
def test_an_id_that_openleadr_refuses_is_kept_and_warned_of(station):
    result = on_one_bus(["fine_1-A", station])
    assert events(result)[0]["targets"][1].startswith(station[:100])
    warning = warned(result)
    assert f"refuses events for {station[:40]!a}:" in warning and warning.isascii()


def test_other_warnings_name_their_cause_and_ordinary_events_have_none():
    assert warned(made_up_result()) == warned(made_up_result(), "3.0") == ""
    assert "refuses the program id 'null'" in warned(made_up_result(), "3.1", "null")
    assert "several stations, as at bus 'x'" in warned(on_one_bus("ab"), "3.0")
    assert warned(on_one_bus("ab", add_excess_price), "3.0") == ""
    assert warned(on_one_bus(EANS), "gac-2.2") == ""
    assert "check digit is wrong" in warned(on_one_bus([EANS[1][:-1] + "7"]), "gac-2.2")
    assert "NOT SECURE" in warned(on_one_bus(EANS, make_insecure), "gac-2.2")
