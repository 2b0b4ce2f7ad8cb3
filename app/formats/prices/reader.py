"""One local day's prices per kWh, out of all the curves that the files hold."""

import datetime as dt
from collections.abc import Sequence
from zoneinfo import ZoneInfo

import numpy as np

from app.formats.archive import unpack
from app.formats.prices.curve import Curve
from app.formats.prices.entsoe_xml import read_entsoe_xml
from app.formats.prices.money import paid_prices
from app.formats.prices.options import PriceOptions
from app.formats.prices.sources import with_header
from app.formats.prices.tables import areas_to_read, is_known_name, read_price_table
from app.formats.sheets import is_xml
from app.formats.source import Converted, SourceFile, naming
from app.formats.table import read_tables
from app.formats.zones import HOUR_S, iso_times
from models.arrays import Floats, Ints
from models.clock import build_clock
from models.faults import InputError

# The coupled market traded hours until this day began, in Central Europe, and quarter-hours since.
_QUARTER_HOURS_FROM_S = int(dt.datetime(2025, 9, 30, 22, tzinfo=dt.UTC).timestamp())
_MOST_PER_KWH = 1e6


def read_prices(files: Sequence[SourceFile], options: PriceOptions) -> Converted:
    curves: list[Curve] = []
    for file in unpack(files):
        with naming(file.name):
            curves += _curves(file.content, options)
    periods = build_clock(options.day, options.timezone, 15).periods
    minute_s = int(periods[0].timestamp()) + 60 * np.arange(15 * len(periods))
    with naming(", ".join(file.name for file in files)):
        curves, warnings = _one_auction(_one_area(curves, options), minute_s, options)
        by_minute, used = _by_minute(curves, minute_s, options)
        _require_whole_day(by_minute, minute_s, curves, options)
        paid = paid_prices(by_minute, [curve.unit for curve in used], options)
    file_step = _step_minutes(by_minute, used)
    step = options.step_minutes or file_step
    build_clock(options.day, options.timezone, step)  # Refuses a step that does not fit the day.
    by_period = paid.prices.reshape(-1, step)
    if np.ptp(by_period, axis=1).any():
        warnings.append(f"The prices change within {step} minutes, so each period has their mean.")
    prices = by_period.mean(axis=1).round(10) + 0
    start, end = _local([minute_s[0], minute_s[-1] + 60], options)
    summary = {
        "format": "; ".join(dict.fromkeys(curve.format for curve in used)),
        "units": "; ".join(dict.fromkeys(str(curve.unit) for curve in used)),
        "currency": paid.currency,
        "exchange_rate": options.exchange_rate,
        "fee": options.fee or None,
        "tax_rate": options.tax_rate or None,
        "time_zone": "; ".join(dict.fromkeys(curve.clock for curve in used)),
        "area": used[0].area or None,
        "sequence": used[0].sequence,
        "period": {"start": start, "end": end, "prices": len(prices)},
        "step_minutes": step,
        "file_step_minutes": file_step,
        "mean_per_kwh": round(float(prices.mean()), 6),
        "assumed": [*dict.fromkeys(text for c in used for text in c.assumed), *paid.assumed],
    }
    warnings += paid.warnings
    warnings += dict.fromkeys(text for curve in used for text in (*curve.warnings, *curve.left_out))
    return Converted(prices.tolist(), summary, warnings)


def _curves(content: bytes, options: PriceOptions) -> list[Curve]:
    if is_xml(content):
        return read_entsoe_xml(content)
    tables = read_tables(with_header(content), is_known_name, options, lenient=True)
    # JSON may hold a list for each area.
    area = f".{options.area}".casefold()
    tables = [table for table in tables if f".{table.sheet}".casefold().endswith(area)] or tables
    return [curve for table in tables for curve in read_price_table(table, options)]


def _one_area(curves: list[Curve], options: PriceOptions) -> list[Curve]:
    wanted = areas_to_read((curve.area for curve in curves), options)
    return [curve for curve in curves if not curve.area or curve.area in wanted]


def _one_auction(
    curves: list[Curve], minute_s: Ints, options: PriceOptions
) -> tuple[list[Curve], list[str]]:
    """Germany and Austria publish a second auction, earlier in the day and at other prices."""
    chosen = [curve for curve in curves if (curve.sequence or 1) == options.sequence]
    others = {c.sequence or 1 for c in curves if _touches(c, minute_s)} - {options.sequence}
    if others and not any(_touches(curve, minute_s) for curve in chosen):
        raise InputError.single(
            f"For {options.day} it has only sequence {min(others)}, which is another auction than "
            f"sequence {options.sequence}. That may not be published yet: download it again later, "
            "or set the option sequence."
        )
    warnings = [f"It also has sequence {number}, which was left out." for number in sorted(others)]
    # Older files tell the two apart only by their time steps.
    hourly, finer = ([c for c in chosen if (c.step_s == HOUR_S) == side] for side in (True, False))
    if (
        hourly
        and finer
        and all(curve.sequence is None for curve in chosen)
        and _overlap(hourly, finer)
    ):
        coupled_hourly = minute_s[len(minute_s) // 2] < _QUARTER_HOURS_FROM_S
        chosen = hourly if coupled_hourly else finer
        warnings.append(
            f"It has hourly and shorter prices for the same times. The "
            f"{'hourly' if coupled_hourly else 'shorter'} ones, of the coupled market, were taken."
        )
    return chosen, warnings


def _touches(curve: Curve, minute_s: Ints) -> bool:
    return bool(((curve.start_s <= minute_s[-1]) & (curve.end_s > minute_s[0])).any())


def _overlap(some: list[Curve], others: list[Curve]) -> bool:
    one, other = (np.concatenate([c.start_s for c in curves]) for curves in (some, others))
    return bool(np.intersect1d(one, other).size)


def _by_minute(
    curves: list[Curve], minute_s: Ints, options: PriceOptions
) -> tuple[Floats, list[Curve]]:
    """Per kWh, NaN where there is none; and the curves that gave any."""
    by_minute = np.full(len(minute_s), np.nan)
    used = [curve for curve in curves if _touches(curve, minute_s)]
    for curve in used:
        firsts, stops = (np.searchsorted(minute_s, ends) for ends in (curve.start_s, curve.end_s))
        for row in np.flatnonzero(stops > firsts):
            held, price = (
                by_minute[firsts[row] : stops[row]],
                curve.prices[row] / curve.unit.divisor,
            )
            if abs(price) > _MOST_PER_KWH:
                fault = f"the impossible price {curve.prices[row]:g}. Correct it"
            elif (np.abs(held - price) > 1e-12).any():
                fault = (
                    "two different prices. Keep one area, auction and row for each time, or set "
                    "the option area or the option sheet"
                )
            else:
                held[:] = price
                continue
            raise InputError.single(f"{_local([minute_s[firsts[row]]], options)[0]} has {fault}.")
    return by_minute, used


def _require_whole_day(
    by_minute: Floats, minute_s: Ints, curves: list[Curve], options: PriceOptions
) -> None:
    lacking = np.isnan(by_minute)
    if not lacking.any():
        return
    curves = [curve for curve in curves if len(curve.prices)]
    first_s = minute_s[lacking.argmax()]
    held, published_s = "It holds no prices.", 0
    if curves:
        published_s = max(int(curve.end_s.max()) for curve in curves)
        since, until = _local([min(curve.start_s.min() for curve in curves), published_s], options)
        held = f"Its prices run from {since} to {until}."
    if lacking.all():
        what = f"There are no prices for {options.day}."
    else:
        first, last = _local([first_s, minute_s[lacking][-1] + 60], options)
        what = (
            f"{options.day} lacks prices for {lacking.sum() / 60:g} h between {first} and {last}."
        )
    if left_out := [text for curve in curves for text in curve.left_out]:
        fix = " ".join(list(dict.fromkeys(left_out))[:3])
    elif first_s >= published_s:
        fix = "They may not be published yet: download the file again once they are."
    else:
        fix = f"Download a period that covers the whole local day in {options.timezone}."
    raise InputError.single(f"{what} {held} {fix}")


def _step_minutes(by_minute: Floats, used: list[Curve]) -> int:
    """The longest step that is no longer than the file's and loses none of its changes."""
    for step in (60, 30):
        fits = len(by_minute) % step == 0 and all(curve.step_s >= 60 * step for curve in used)
        if fits and not np.ptp(by_minute.reshape(-1, step), axis=1).any():
            return step
    return 15


def _local(instants_s: list[int], options: PriceOptions) -> list[str]:
    within = np.clip(instants_s, -6 * 10**10, 25 * 10**10)  # The years that Python can print.
    return iso_times(within, ZoneInfo(options.timezone))
