"""One series, written in any zone, stamp convention, layout and unit, reads back the same."""

import datetime as dt
import json
import random
from zoneinfo import ZoneInfo

import pytest

from app.formats.metered import MeteredOptions, read_metered
from tests.app.formats.files import lines, prices, sources, weather

SEEDS = range(40)
HOMES = ("Europe/Berlin", "Europe/London", "America/Chicago", "Australia/Sydney", "Asia/Tokyo")
# Each clock by a name that files give it.
CLOCKS = {
    "UTC": "UTC",
    "GMT+2": "Etc/GMT-2",
    "Etc/GMT-1": "Etc/GMT-1",
    "UTC-03:00": "Etc/GMT+3",
    "EDT": "Etc/GMT+4",
    "AEST": "Etc/GMT-10",
    "norsk normaltid": "Etc/GMT-1",
    "CET/CEST": "Europe/Paris",
    "EST/EDT": "America/New_York",
    "Europe/Helsinki": "Europe/Helsinki",
    "Pacific/Auckland": "Pacific/Auckland",
}
# An ordinary day, and those on which the clocks of these zones change.
DAYS = ("07-15", "03-09", "03-30", "04-06", "09-28", "10-05", "10-26", "11-02")
SPELLINGS = ("%F %H:%M", "%FT%T", "%d.%m.%Y %H:%M", "%d %b %Y %I:%M %p", "%Y%m%d%H%M")
NAMES = {"start": ("Time", "Interval start", "Zeit von"), "end": ("Period ending", "Sluttid")}


class Series:
    """Three days in UTC around a local day, and a way to write their times."""

    def __init__(self, seed):
        self.chance = chance = random.Random(seed)
        self.home, self.day = chance.choice(HOMES), f"2025-{chance.choice(DAYS)}"
        self.step = dt.timedelta(minutes=chance.choice((15, 30, 60)))
        first = dt.datetime.fromisoformat(f"{self.day}T00:00Z") - dt.timedelta(days=1)
        self.starts = [first + n * self.step for n in range(dt.timedelta(days=3) // self.step)]
        self.options = {"timezone": self.home}

    def values(self, lowest, highest):
        return [self.chance.randint(lowest, highest) for _ in self.starts]

    def written(self, columns):
        chance = self.chance
        label = chance.choice(list(CLOCKS))
        place = chance.choice(("name", "column", "title", "offset", "unix", "option", "local"))
        zone = ZoneInfo(self.home if place == "local" else CLOCKS[label])
        spelling = {"offset": "%FT%T%z"}.get(place) or chance.choice(SPELLINGS)
        times = {}
        for edge in chance.choice((["start"], ["end"], ["start", "end"])):
            moments = [start + self.step * (edge == "end") for start in self.starts]
            name = chance.choice(NAMES[edge]) + f" ({label})" * (place == "name")
            times[name] = [
                int(moment.timestamp())
                if place == "unix"
                else f"{moment.astimezone(zone):{spelling}}"
                for moment in moments
            ]
        if place == "option":
            self.options["file_timezone"] = zone.key
        table = (
            times
            | columns
            | ({"Time zone": [label] * len(self.starts)} if place == "column" else {})
        )
        rows = list(zip(*table.values(), strict=True))[:: chance.choice((1, -1))]
        if chance.random() < 0.3:
            around = {"timezone": label} if place == "title" else {}
            return json.dumps(around | {"data": [dict(zip(table, r, strict=True)) for r in rows]})
        title = [f"Time zone: {label}"] if place == "title" else []
        return lines(*title, *(";".join(map(str, row)) for row in (table, *rows)))


def instants(times):
    return [dt.datetime.fromisoformat(time).astimezone(dt.UTC) for time in times]


@pytest.mark.parametrize("seed", SEEDS)
def test_prices(seed):
    series = Series(seed)
    per_mwh = series.values(-50, 400)
    unit, size = series.chance.choice((("EUR/MWh", 1), ("ct/kWh", 10), ("€/kWh", 1000)))
    file = series.written({f"Price ({unit})": [price / size for price in per_mwh]})
    expected = [
        price / 1000
        for start, price in zip(series.starts, per_mwh, strict=True)
        if f"{start.astimezone(ZoneInfo(series.home)):%F}" == series.day
    ]
    assert prices(file, day=series.day, **series.options).data == pytest.approx(expected)


@pytest.mark.parametrize("seed", SEEDS)
def test_weather(seed):
    series = Series(1000 + seed)
    celsius, mm = series.values(-5, 25), series.values(0, 2)
    scale, factor, zero = series.chance.choice((("°C", 1, 0), ("°F", 1.8, 32), ("K", 1, 273.15)))
    depth, size = series.chance.choice((("mm", 1), ("in", 25.4), ("0.1 mm", 0.1)))
    file = series.written(
        {
            f"Temperature ({scale})": [value * factor + zero for value in celsius],
            f"Precipitation ({depth})": [value / size for value in mm],
        }
    )
    data = weather(file, **series.options).data
    each = dt.timedelta(hours=1) // series.step
    hours = [slice(at, at + each) for at in range(0, len(mm), each)]
    assert instants(data["time"]) == series.starts[::each]
    assert data["temperature_c"] == pytest.approx([sum(celsius[h]) / each for h in hours], abs=0.01)
    assert data["precipitation_mm"] == pytest.approx([sum(mm[h]) for h in hours])


@pytest.mark.parametrize("seed", SEEDS)
def test_meter_readings(seed):
    series = Series(2000 + seed)
    kwh, hours = series.values(1, 40), series.step / dt.timedelta(hours=1)
    name, size = series.chance.choice(
        (("Energy (kWh)", 1), ("Energy (Wh)", 1e-3), ("Power (kW)", hours))
    )
    file = series.written({name: [value / size for value in kwh]})
    data = read_metered(sources(file), MeteredOptions(**series.options)).data
    assert instants(data["time"]) == series.starts
    assert data["energy_kwh"] == pytest.approx(kwh)
