"""Hours across the columns, days across the columns, and periods that are numbered."""

import pytest

from tests.app.formats.files import from_hour, lines, prices, rows, weather

MADRID = "Europe/Madrid"
WINTER, SPRING, AUTUMN = "2025-01-14", "2025-03-30", "2025-10-26"
CLOCK_HOURS = {WINTER: range(24), SPRING: [0, 1, *range(3, 24)], AUTUMN: [0, 1, 2, *range(2, 24)]}


def cells(day, plus=100, each=1):
    return ";".join(f"{plus + hour},00" for hour in CLOCK_HOURS[day] for _ in range(each))


def per_kwh(day, each=1):
    return [(100 + hour) / 1000 for hour in CLOCK_HOURS[day] for _ in range(each)]


@pytest.mark.parametrize(
    "label",
    ["{end}", "{start}", "H{end}", "HE {end}", "{start:02}:00", "{end:02}:00", "{start}-{end}"],
)
def test_a_row_for_each_day(label):
    hours = ";".join(label.format(start=hour, end=hour + 1) for hour in range(24))
    file = lines(
        "Precio del mercado diario (EUR/MWh)",
        f"Fecha;{hours};Media",
        f"13/01/2025;{cells(WINTER, 70)};81",
        f"14/01/2025;{cells(WINTER)};111",
        f"Total;{cells(WINTER, 85)};96",
    )
    assert prices(file, day=WINTER, timezone=MADRID).data == from_hour(0)


@pytest.mark.parametrize("day", CLOCK_HOURS)
def test_days_of_23_24_and_25_hours_in_one_grid(day):
    header = "Dia;" + ";".join(f"H{hour}" for hour in range(1, 26))
    file = lines(header, *(f"{each};{cells(each)}" for each in CLOCK_HOURS))
    assert prices(file, day=day, timezone=MADRID, unit="EUR/MWh").data == per_kwh(day)


@pytest.mark.parametrize("day", CLOCK_HOURS)
@pytest.mark.parametrize("each", [1, 4])
def test_omie_has_its_day_in_the_title_and_keeps_spanish_time(day, each):
    count = len(CLOCK_HOURS[day]) * each
    labels = (f"H{n // 4 + 1}Q{n % 4 + 1}" if each == 4 else str(n + 1) for n in range(count))
    date = "/".join(reversed(day.split("-")))
    file = lines(
        f"OMIE - Mercado de electricidad;Fecha Emisión :02/01/2025 - 13:30;;{date};Precio",
        f";{';'.join(labels)};",
        f"Precio marginal en el sistema español (EUR/MWh);{cells(day, each=each)};",
        f"Precio marginal en el sistema portugués (EUR/MWh);{cells(day, 150, each)};",
        f"Energía total (MWh);{cells(day, 25000, each)};",
    ).encode("cp1252")
    converted = prices(file, day=day, timezone="Europe/Paris", area="ES")
    assert (converted.data, converted.summary["time_zone"]) == (per_kwh(day, each), MADRID)


@pytest.mark.parametrize("day", CLOCK_HOURS)
@pytest.mark.parametrize("each", [1, 2, 4])
def test_one_day_of_numbered_periods(day, each):
    numbered = list(enumerate(cells(day, each=each).split(";"), 1))
    for file in (
        lines("Date;Hour;Price (EUR/MWh)", *(f"{day};{n};{price}" for n, price in numbered)),
        lines(f"Results for {day}", "Period;EUR/MWh", *(f"{n};{price}" for n, price in numbered)),
        lines("MARGINALPDBC;", *(f"{day.replace('-', ';')};{n};1;{p};" for n, p in numbered), "*"),
    ):
        assert prices(file, day=day, timezone=MADRID, area="ES").data == per_kwh(day, each)


def test_columns_in_any_order_and_a_blank_for_the_skipped_hour():
    hours = {f"H{hour + 1}": str(100 + hour) if hour != 2 else "" for hour in range(24)}
    table = dict(sorted(hours.items())) | {"Date": SPRING}
    file = lines(";".join(table), ";".join(table.values()))
    assert prices(file, day=SPRING, unit="EUR/MWh").data == per_kwh(SPRING)


def test_a_column_for_each_day():
    table = (f"{hour:02} - {hour + 1:02};7;{100 + hour}" for hour in range(24))
    file = lines("Prices in EUR/MWh", "Hours;13.01.2025;14.01.2025", *table, "Min;7;100")
    assert prices(file, day=WINTER).data == from_hour(0)


def test_a_row_for_each_quantity():
    file = lines(
        "date;element;" + ";".join(map(str, range(24))),
        f"{WINTER};Temperature (°C);{cells(WINTER, 1)}",
        f"{WINTER};Rain (mm);2" + ";0" * 23,
    )
    assert rows(weather(file))[:2] == [(f"{WINTER}T00:00", 1, 2), (f"{WINTER}T01:00", 2, 0)]
