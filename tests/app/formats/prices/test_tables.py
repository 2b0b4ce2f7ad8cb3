import datetime as dt
from zoneinfo import ZoneInfo

import pytest

from models.faults import InputError
from models.problem.prepare import read_request
from tests.app.formats.files import lines, prices, workbook
from tests.cases import small_request

BERLIN = ZoneInfo("Europe/Berlin")
WINTER, SPRING, AUTUMN = "2026-01-14", "2026-03-29", "2026-10-25"
NEW = '"MTU (CET/CEST)","Area","Sequence","Day-ahead Price (EUR/MWh)","Intraday Price (EUR/MWh)"'
OLD = '"MTU (CET/CEST)","Day-ahead Price [EUR/MWh]","Currency","BZN|NL"'


def spans(day, minutes=60):
    """Each period's number, start and end. Its price per MWh is its number."""
    start, step = (
        dt.datetime.fromisoformat(day).replace(tzinfo=BERLIN),
        dt.timedelta(minutes=minutes),
    )
    edges = [(start.astimezone(dt.UTC) + n * step).astimezone(BERLIN) for n in range(102)]
    return [(n, edges[n], edges[n + 1]) for n in range(101) if edges[n].date() == start.date()]


def counting(count):
    return [number / 1000 for number in range(count)]


def new_rows(day, minutes=60, area="BZN|FI", sequence="Without Sequence", plus=0):
    def stamp(moment):
        return moment.strftime("%d/%m/%Y %H:%M:%S" + (" (%Z)" if 1 <= moment.hour <= 3 else ""))

    return [
        f'"{stamp(start)} - {stamp(end)}","{area}","{sequence}","{number + plus}.00","999"'
        for number, start, end in spans(day, minutes)
    ]


def old_rows(day):
    rows = [
        f'"{start:%d.%m.%Y %H:%M} - {start + dt.timedelta(hours=1):%d.%m.%Y %H:%M}","{n}.00","EUR"'
        for n, start, _ in spans(day)
    ]
    if day == SPRING:
        rows.insert(2, '"29.03.2026 02:00 - 29.03.2026 03:00","",""')
    return rows


def plain(day=WINTER, header="time,price (EUR/MWh)", cell="{}", minutes=60):
    return lines(header, *(f"{s:%F %H:%M},{cell.format(n)}" for n, s, _ in spans(day, minutes)))


@pytest.mark.parametrize(("day", "hours"), [("2026-02-03", 24), (SPRING, 23), (AUTUMN, 25)])
def test_every_layout_on_every_kind_of_day(day, hours):
    utc = [(n, start.astimezone(dt.UTC)) for n, start, _ in spans(day)]
    for file in (
        lines(NEW, *new_rows(day)),
        lines(OLD, *old_rows(day)),
        plain(day),
        lines(
            "from;to;Preis [€/MWh]",
            *(f"{s:%F %H:%M%z};{e:%F %H:%M%z};{n}" for n, s, e in spans(day)),
        ),
        lines("period end,price_eur_per_mwh", *(f"{end:%F %H:%M},{n}" for n, _, end in spans(day))),
        lines(
            "DateTime(UTC)\tResolutionCode\tAreaMapCode\tContractType\tPrice[Currency/MWh]\tCurrency",
            *(f"{start:%F %T}\tPT60M\tNL\tDay-ahead\t{n}\tEUR" for n, start in utc),
            *(f"{start:%F %T}\tPT60M\tNL\tIntraday\t99\tEUR" for _, start in utc),
        ),
        workbook(
            Prices=[["Date", "Hour ending", "EUR/MWh"], *([day, n + 1, n] for n in range(hours))]
        ),
    ):
        converted = prices(file, day=day, currency="EUR")
        assert (converted.data, converted.warnings) == (counting(hours), [])
    for file in (lines(NEW, *new_rows(day, 15)), plain(day, minutes=15)):
        assert prices(file, day=day).data == counting(4 * hours)


def test_steps_are_averaged_or_repeated_on_request():
    coarse = prices(plain(minutes=15), step_minutes="60")
    assert coarse.data[:2] == [0.0015, 0.0055]
    assert "each period has their mean" in coarse.warnings[0]
    assert prices(plain(), step_minutes=30).data[:4] == [0, 0, 0.001, 0.001]


def test_the_day_is_local_and_may_span_two_files_and_two_steps():
    files = lines(NEW, *new_rows("2025-09-30")), lines(NEW, *new_rows("2025-10-01", 15))
    helsinki = {"day": "2025-10-01", "timezone": "Europe/Helsinki"}
    assert prices(*files, **helsinki).data == [0.023] * 4 + counting(92)
    with pytest.raises(InputError, match=r"lacks prices for 1 h .* whole local day"):
        prices(files[1], **helsinki)


@pytest.mark.parametrize(
    ("name", "cell", "per_kwh", "currency"),
    [
        ("Price (EUR/kWh)", "{}", 1, "EUR"),
        ("Price (ct/kWh)", "{}", 0.01, None),
        ("Prix (c€/kWh)", "{}", 0.01, "EUR"),
        ("Price (p/kWh)", "{}", 0.01, "GBP"),
        ("P (GBP/MWh)", "{}", 0.001, "GBP"),
        ("SEK_per_kWh", "{}", 1, "SEK"),
        ("Price per MWh", "€ {}", 0.001, "EUR"),
        ("Price per kWh", "{} ct", 0.01, None),
        ("Price,Unit", "{},DKK/MWh", 0.001, "DKK"),
    ],
)
def test_units(name, cell, per_kwh, currency):
    converted = prices(plain(header=f"time,{name}", cell=cell))
    assert (converted.data[1], converted.summary["currency"]) == (per_kwh, currency)


def test_an_unstated_unit_is_asked_for():
    file = plain(header="time,price")
    with pytest.raises(InputError, match=r"per MWh or per kWh. Set the option unit"):
        prices(file)
    assert prices(file, unit="EUR/MWh").data == counting(24)
    assert prices("Prices in EUR/MWh\n" + file).data == counting(24)


def test_one_of_several_areas():
    tall = lines(NEW, *new_rows(WINTER, plus=50), *new_rows(WINTER, area="BZN|SE3"))
    wide = plain(header="time,FI Price (EUR/MWh),SE3 Price (EUR/MWh)", cell="50,{}")
    for file in (tall, wide):
        with pytest.raises(InputError, match=r"FI.*SE3.*Set the option"):
            prices(file)
        assert prices(file, area="se3").data == counting(24)


def test_the_second_auction_is_never_taken_for_the_first():
    second = new_rows(WINTER, 15, sequence="Sequence Sequence 2", plus=50)
    both = lines(NEW, *second, *new_rows(WINTER, sequence="Sequence Sequence 1"))
    assert prices(both).data == counting(24)
    assert prices(both, sequence=2).data[:2] == [0.05, 0.051]
    with pytest.raises(InputError, match=r"only sequence 2.*not be published yet"):
        prices(lines(NEW, *second))


@pytest.mark.parametrize("blank", ["-", "", "N/A", "n/e"])
def test_a_day_not_yet_published_is_refused(blank):
    tomorrow = [f'{row.partition(",")[0]},"{blank}",""' for row in old_rows(WINTER)]
    for before in ([], old_rows("2026-01-13")):
        with pytest.raises(InputError, match=r"no prices for 2026-01-14.*not be published yet"):
            prices(lines(OLD, *before, *tomorrow))


@pytest.mark.parametrize(
    ("file", "options", "cause"),
    [
        (plain().replace("05:00,5", "05:00,"), {}, "lacks prices for 1 h between 2026-01-14T05:00"),
        (plain(minutes=15).replace("2026-01-14 05:15,21\n", ""), {}, "lacks prices for 0.25 h"),
        (plain() + "2026-01-14 05:00,6", {}, "05:00.* has two different prices"),
        (lines(OLD, *old_rows(WINTER))[:-12], {}, "cut short"),
        (plain(), {"currency": "SEK"}, "in EUR, but all must be in SEK"),
        (plain().replace(WINTER, SPRING), {"day": SPRING}, "does not exist.*file_timezone"),
        (plain().replace(WINTER, AUTUMN), {"day": AUTUMN}, "lacks prices for 1 h"),
        (plain(header="time,Volume (MWh)"), {}, "option price_column"),
        (plain().replace(WINTER, "03/02/2026"), {"day": "2026-02-03"}, "ambiguous"),
    ],
    ids=lambda value: value if isinstance(value, str) and "\n" not in value else "",
)
def test_what_could_be_misread_is_refused(file, options, cause):
    with pytest.raises(InputError, match=cause):
        prices(file, **options)


def test_the_series_serves_as_a_floor():
    floor = prices(plain(AUTUMN, cell="-{}"), day=AUTUMN).data
    request = small_request(day=AUTUMN, timezone="Europe/Berlin", tariff={"floor": floor, "cap": 1})
    _, problem = read_request(request)
    assert problem.tariff.prices(problem.tariff.floor_steps) == pytest.approx(
        [-p for p in counting(25)]
    )
