"""Writes the walk-through's four input files into the current folder. Every figure is made up."""

import csv
import datetime as dt
import math
import random
from pathlib import Path

import pandapower

CABLE = "NA2XS2Y 1x95 RM/25 6/10 kV"
# From bus, to bus, km, and the far bus's peak load in MW.
SECTIONS = [
    (1, 2, 1.8, 0.45),
    (2, 3, 1.5, 0.30),
    (3, 4, 1.6, 0.35),
    (4, 5, 1.2, 0.25),
    (5, 6, 1.4, 0.20),
    (2, 7, 1.1, 0.30),
    (7, 8, 0.9, 0.25),
    (4, 9, 1.0, 0.20),
]
EUR_PER_MWH = [
    *(84.1, 78.6, 75.2, 73.9, 76.4, 85.0, 104.7, 131.2, 142.8, 121.5, 98.3, 84.6),
    *(71.9, 66.2, 69.8, 88.4, 118.9, 156.3, 168.7, 149.1, 124.0, 108.2, 99.5, 90.3),
]
# The load by hour of a weekday, as a share of the loads' sum.
LOAD_SHAPE = [
    *(0.5, 0.45, 0.4, 0.4, 0.4, 0.45, 0.6, 0.72, 0.76, 0.76, 0.76, 0.76),
    *(0.76, 0.76, 0.76, 0.76, 0.8, 0.85, 0.85, 0.8, 0.76, 0.72, 0.65, 0.55),
]


def write_feeder(path: Path) -> None:
    net = pandapower.create_empty_network("A made-up town feeder")
    for kv in [20] + [10] * (len(SECTIONS) + 1):
        pandapower.create_bus(net, kv)
    pandapower.create_ext_grid(net, 0, vm_pu=1.03)
    pandapower.create_transformer_from_parameters(net, 0, 1, 2.5, 20, 10, 0.8, 6, 3, 0.2)
    for start, end, km, mw in SECTIONS:
        pandapower.create_line(net, start, end, km, CABLE)
        pandapower.create_load(net, end, mw, mw / 4)
    pandapower.create_switch(net, 9, pandapower.create_line(net, 8, 9, 2.0, CABLE), "l", False)
    net.std_types = {kind: {} for kind in net.std_types}
    pandapower.to_json(net, str(path))


def write_weather(path: Path, days: int = 11) -> None:
    """As Open-Meteo's CSV download."""
    choose = random.Random(1)
    means_c = [choose.uniform(-5, 8) for _ in range(days + 1)]
    lines = [
        "latitude,longitude,elevation,utc_offset_seconds,timezone,timezone_abbreviation",
        "52.1,5.2,4.0,3600,Europe/Amsterdam,GMT+1",
        "",
        "time,temperature_2m (°C),precipitation (mm)",
    ]
    for hours in range(24 * days):
        day, hour = divmod(hours, 24)
        time = dt.datetime(2027, 1, 3) + dt.timedelta(hours=hours)
        mean_c = means_c[day] + (means_c[day + 1] - means_c[day]) * hour / 24
        celsius = mean_c - 2.5 * math.cos((hour - 3) * math.pi / 12)
        rain_mm = choose.expovariate(2) if means_c[day] > 3 and choose.random() < 0.4 else 0
        lines.append(f"{time:%Y-%m-%dT%H:%M},{celsius:.1f},{rain_mm:.2f}")
    path.write_text("\n".join(lines) + "\n", "utf-8")


def write_prices(path: Path) -> None:
    """As the ENTSO-E Transparency Platform's CSV export."""
    rows = [["MTU (CET/CEST)", "Area", "Sequence", "Day-ahead Price (EUR/MWh)"]]
    for hour, price in enumerate(EUR_PER_MWH):
        edges = (dt.datetime(2027, 1, 14) + dt.timedelta(hours=h) for h in (hour, hour + 1))
        period = " - ".join(f"{edge:%d/%m/%Y %H:%M:%S}" for edge in edges)
        rows.append([period, "BZN|NL", "Without Sequence", f"{price:.2f}"])
    with path.open("w", encoding="utf-8", newline="") as file:
        csv.writer(file, quoting=csv.QUOTE_ALL, lineterminator="\n").writerows(rows)


def write_head_power(path: Path, days: int = 35) -> None:
    """As a substation's log, up to the last whole day before prices are set."""
    choose, level = random.Random(2), 0.0
    nominal_kw = 1000 * sum(mw for *_, mw in SECTIONS)
    lines = ["time,feeder_kw,stations_kw"]
    for hours in range(-24 * days, 0):
        time = dt.datetime(2027, 1, 13) + dt.timedelta(hours=hours)
        level = 0.95 * level + choose.gauss(0, 0.007)
        share = LOAD_SHAPE[time.hour] * (0.9 if time.weekday() >= 5 else 1) * (1 + level)
        stations_kw = choose.uniform(40, 260)
        feeder_kw = nominal_kw * share + stations_kw
        lines.append(f"{time:%Y-%m-%d %H:%M},{feeder_kw:.0f},{stations_kw:.0f}")
    path.write_text("\n".join(lines) + "\n", "utf-8")


if __name__ == "__main__":
    write_feeder(Path("pandapower.json"))
    write_weather(Path("open-meteo.csv"))
    write_prices(Path("entsoe.csv"))
    write_head_power(Path("head.csv"))
