"""The energy, checked against what the file's other columns say of it."""

import re

import numpy as np

from app.formats.metered.findings import settle
from app.formats.metered.options import MeteredOptions
from app.formats.metered.quantity import (
    UNITS,
    Quantity,
    is_quantity_name,
    session_registers,
    stated_unit,
)
from app.formats.numbers import read_numbers, without_cell_unit
from app.formats.table import Column, Table
from app.formats.zones import HOUR_S
from models.arrays import Bools, Floats, Ints
from models.demand.meter_checks import Finding, check_power, impossible
from models.faults import InputError

_NOT_DRAWN = re.compile(r"avail|offer|set.?point|pv|solar|nominal|export|batter|requested|min\b")
_INVALID = re.compile(r"invalid|bad|faulty|ungültig|gestört|ongeldig|ugyldig", re.I)
_DURATION = re.compile(r"(?:charg(?:e|ing)|total|session|lade)?(?:duration|dauer)([a-z]*)")
_DURATION_S = {"h": HOUR_S, "m": 60, "s": 1}
# Durations and stays differ by a clock change or two in honest files.
_DURATION_SLACK_S = 2.1 * HOUR_S


def marked_invalid(table: Table) -> list[Finding]:
    column = table.find("quality", "qualitat", "validity", "status", "flag")
    if column is None:
        return []
    rows = np.array([bool(_INVALID.fullmatch(cell)) for cell in column.cells])
    return [Finding(rows, f"is marked as invalid in column {column.name!r}", "leave out")]


def power_beside(table: Table, options: MeteredOptions, peaks: bool = False) -> dict[str, Floats]:
    """The columns of power drawn, in kW; with `peaks`, also those of its maximum."""
    found = {}
    for column in table.columns:
        unit = stated_unit(column)
        is_peak = peaks and re.search("max|peak|rated", column.key)
        drawn = (is_quantity_name(column) or is_peak) and not _NOT_DRAWN.search(column.key)
        if drawn and unit and not unit.endswith("h"):
            found[column.name] = _numbers(table, column, options) * UNITS[unit][1]
    return {name: kw for name, kw in found.items() if (kw > 0).any()}


def stuck_beside_power(drawn: Floats, powers_kwh: dict[str, Floats]) -> list[Finding]:
    """Intervals without energy, in which a column of power shows a draw; and the catch-up."""
    if len(powers_kwh) != 1:
        return []
    [(name, power_kwh)] = powers_kwh.items()
    flat = (drawn == 0) & (power_kwh > np.nanmax(power_kwh, initial=0) / 20)
    run = np.cumsum(~flat)
    missed_kwh = np.bincount(run, np.where(flat, power_kwh, 0))[run]
    # A register of whole kWh stands still at a low power.
    finest_kwh = min(drawn[drawn > 0].min(initial=1), 10)
    stuck = flat & (np.bincount(run, flat)[run] >= 3) & (missed_kwh > 2 * finest_kwh)
    stuck[1:] |= stuck[:-1] & (drawn[1:] > 1.5 * power_kwh[1:])
    return [Finding(stuck, f"shows no draw while column {name!r} shows one", "leave out")]


def compare_with_power(
    quantity: Quantity,
    drawn: Floats,
    powers_kwh: dict[str, Floats],
    options: MeteredOptions,
    warnings: list[str],
) -> None:
    """Several columns of power may be phases or chargers, so their sum may agree instead."""
    if len(powers_kwh) > 1:
        powers_kwh = powers_kwh | {" + ".join(powers_kwh): np.sum([*powers_kwh.values()], axis=0)}
    ratios = {name: _usual_ratio(drawn, kwh) for name, kwh in powers_kwh.items()}
    if ratios:
        name = min(ratios, key=lambda name: abs(np.log(ratios[name])))
        _require_agreement(quantity, name, ratios[name], options, warnings)


def check_against_session_columns(
    table: Table, quantity: Quantity, stay_s: Floats, options: MeteredOptions, warnings: list[str]
) -> Bools:
    """The sessions to leave out, given their power, their duration and their meter's readings."""
    energy_kwh, findings = quantity.values, []
    if powers := power_beside(table, options, peaks=True):
        name = max(powers, key=lambda name: float(np.nansum(powers[name])))
        # Charging may take a small part of the stay, and a logged peak may miss the true one.
        most_kwh = powers[name] * (stay_s + 60) / HOUR_S
        if not 1 / 300 < (ratio := _usual_ratio(energy_kwh, most_kwh)) < 3:
            _require_agreement(quantity, name, ratio, options, warnings)
        else:
            beyond = (most_kwh > 0) & (energy_kwh > 3 * most_kwh + 1)
            complaint = f"is far more than the power in column {name!r} gives in its stay"
            findings.append(impossible(beyond, complaint))
    if (registers := session_registers(table)) and quantity.column not in registers:
        first, last = (_numbers(table, column, options) for column in registers)
        ratio, unit = _usual_ratio(energy_kwh, last - first), stated_unit(registers[1])
        # OCPP counts in Wh, and its exports seldom say so.
        size = UNITS[unit][1] if unit else 1e-3 if ratio < 0.03 else 1
        name = f"{registers[1].name} − {registers[0].name}"
        _require_agreement(quantity, name, ratio / size, options, warnings)
        differs = np.abs(energy_kwh - (last - first) * ratio) > 1 + energy_kwh / 10
        findings.append(Finding(differs, f"differs from {name}", "keep"))
    for column in filter(lambda column: _DURATION.fullmatch(column.key), table.columns):
        duration_s = _duration_s(table, column, options)
        complaint = f"is of a session whose {column.name!r} is longer than its stay"
        findings.append(Finding(duration_s > stay_s + _DURATION_SLACK_S, complaint, "keep"))
        # A duration may be rounded to a tenth of an hour.
        power_kw = energy_kwh * HOUR_S / (duration_s + 180)
        power_kw[~np.isnan(stay_s) | (duration_s == 0)] = np.nan
        if (power_kw > 0).any():
            findings += check_power(power_kw, energy_kwh, options.charger_limit_kw or 0)[:1]
    return settle(findings, quantity.column, warnings)


def by_interval(powers_kw: dict[str, Floats], rows: Ints, step_s: int) -> dict[str, Floats]:
    return {name: kw[rows] * step_s / HOUR_S for name, kw in powers_kw.items()}


def _usual_ratio(energy_kwh: Floats, other_kwh: Floats) -> float:
    both = (energy_kwh > 0) & (other_kwh > 0)
    return float(np.median(energy_kwh[both] / other_kwh[both])) if both.any() else 1


def _require_agreement(
    quantity: Quantity, other: str, ratio: float, options: MeteredOptions, warnings: list[str]
) -> None:
    """A user who has named the unit is only warned."""
    factor = max(ratio, 1 / ratio)
    if factor < 1.3:
        return
    said = (
        f"Column {quantity.column.name!r}, read in {quantity.unit}, gives "
        f"{'more' if ratio > 1 else 'less'} energy than {other!r} by a factor of "
        f"{float(f'{factor:.2g}'):,g}."
    )
    if factor >= 3 and options.unit is None:
        raise InputError.single(
            f"{said} Set the option unit to its true unit, or the option energy_column to the "
            "column that is right."
        )
    warnings.append(f"{said} Check the option unit.")


def _duration_s(table: Table, column: Column, options: MeteredOptions) -> Floats:
    """NaN unless its unit is plain."""
    unknown = np.full(len(table.rows), np.nan)
    clocks = [re.fullmatch(r"(\d{1,4}):(\d\d):\d\d", cell) for cell in column.cells]
    if any(clocks):
        return np.array([int(c[1]) * HOUR_S + int(c[2]) * 60 if c else np.nan for c in clocks])
    unit = _DURATION.sub(r"\1", column.key) or "".join(column.notes).lower()
    if not re.fullmatch(r"h|hrs?|hours?|min(ute)?s?|s|sec(ond)?s?", unit):
        return unknown
    return np.abs(_numbers(table, column, options)) * _DURATION_S[unit[0]]


def _numbers(table: Table, column: Column, options: MeteredOptions) -> Floats:
    """A column that only serves a check is no reason to refuse the file."""
    try:
        return read_numbers(table, without_cell_unit(column), options)
    except InputError:
        return np.full(len(table.rows), np.nan)
