"""A result as plain text for a person to read."""

import textwrap
from collections.abc import Sequence
from statistics import fmean

from app import stress_table
from models.schema.result import Result, Violation

MOST_PRICE_COLUMNS = 10
MOST_STATIONS = 10
MOST_VIOLATIONS = 5
LINE_WIDTH = 100

_STATUS = {
    "optimal": "proven optimal",
    "converged": "converged",
    "time_limit": "stopped at the time limit",
}


def summarise(result: Result) -> str:
    """The verdict comes last, where it stays in sight below a long table."""
    blocks = [
        _prices(result),
        _import_limits(result),
        _figures(result),
        _stress_tests(result),
        _coverage(result),
        [f"warning: {warning}" for warning in result.warnings],
        _verdict(result),
    ]
    return "\n\n".join("\n".join(lines) for lines in blocks if lines)


def _prices(result: Result) -> list[str]:
    title = f"Prices for {result.periods[0].date()} in {result.currency} per kWh"
    if not result.security.secure:
        title += " (NOT SECURE)"
    decimals = _decimals([price for bus in result.prices for price in bus.price])
    if len(result.prices) > MOST_PRICE_COLUMNS:
        rows = [["bus", "lowest", "mean", "highest"]] + [
            [bus.bus, *(f"{figure(bus.price):.{decimals}f}" for figure in (min, fmean, max))]
            for bus in result.prices
        ]
        return [f"{title}; --csv or --output gives every period", *_table(rows)]
    rows = [["from", *(f"bus {bus.bus}" for bus in result.prices)]] + [
        [time, *(f"{bus.price[period]:.{decimals}f}" for bus in result.prices)]
        for period, time in enumerate(_times(result))
    ]
    return [title, *_table(rows)]


def _import_limits(result: Result) -> list[str]:
    """Where they are part of the tariff; of many stations, those whose limits cost most."""
    if result.excess_price is None:
        return []
    excess, times = result.excess_price, _times(result)
    ends = dict.fromkeys(f"{price:.{_decimals(excess)}f}" for price in (min(excess), max(excess)))
    title = f"Import limits in kW; a kWh above one costs {' to '.join(ends)} {result.currency}"
    limits = result.import_limits
    if len(limits) > MOST_STATIONS:
        title += f" (the {MOST_STATIONS} of {len(limits):,} stations whose limits cost most)"
        limits = sorted(limits, key=lambda limit: -max(limit.marginal_cost_per_kw or [0]))
    rows = [["station", "lowest", "at", "highest", "one more kW saves up to"]]
    for limit in limits[:MOST_STATIONS]:
        kw, savings = limit.import_limit_kw, limit.marginal_cost_per_kw or [0]
        saving = f"{max(savings):.4f} {result.currency} at {times[savings.index(max(savings))]}"
        lowest = f"{min(kw):,.1f}", times[kw.index(min(kw))]
        rows.append(
            [limit.station, *lowest, f"{max(kw):,.1f}", saving if round(max(savings), 4) else "-"]
        )
    return [title, *_table(rows), "--csv or --output gives every limit."]


def _times(result: Result) -> list[str]:
    """Where the clocks change, only the offset tells the two 02:00s apart."""
    is_steady = result.periods[0].utcoffset() == result.periods[-1].utcoffset()
    return [start.strftime("%H:%M" if is_steady else "%H:%M%z") for start in result.periods]


def _decimals(prices: Sequence[float]) -> int:
    """As many as it takes to print every price exactly."""
    return next((n for n in range(2, 9) if all(round(price, n) == price for price in prices)), 9)


def _table(rows: Sequence[Sequence[str]]) -> list[str]:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return ["  ".join(map(str.rjust, row, widths)) for row in rows]


def _figures(result: Result) -> list[str]:
    cost, security, solver = result.cost, result.security, result.solver
    gap = "" if cost.gap is None else f" (gap {cost.gap:.2%})"
    figures = {
        "Cost": f"{cost.total:,.2f} {result.currency} = purchase {cost.purchase:,.2f}"
        f" + losses {cost.losses:,.2f} + shedding {cost.shedding:,.2f}",
        "Lower bound": f"{cost.lower_bound:,.2f} {result.currency}{gap}",
        "Margin": f"{cost.headroom_premium:,.2f} of the cost buys {result.premium_buys}"
        if cost.headroom_premium
        else "",
        "Demand shed": f"{cost.shedding_rate:.2%}",
        "Voltage": f"{security.min_voltage_pu:.4f} to {security.max_voltage_pu:.4f} pu",
        "Loading": f"up to {security.max_loading_percent:.1f}%"
        if security.max_loading_percent
        else "no branch has a rating",
        "Solver": f"{result.ambiguity.method}, {_STATUS[solver.status]}, {solver.seconds:.1f} s",
    }
    return [f"{name:<13}{text}" for name, text in figures.items() if text]


def _stress_tests(result: Result) -> list[str]:
    if not result.security.stress:
        return []
    rows = [stress_table.COLUMNS, *stress_table.stress_rows(result.security)]
    width = max(len(row[0]) for row in rows)
    table = _table([[row[0].ljust(width), *row[1:]] for row in rows])
    return [f"{stress_table.TITLE}. {stress_table.NOTE}", *table]


def _coverage(result: Result) -> list[str]:
    security = result.security
    lists = {
        "Secure covers:" if security.secure else "Secure would cover:": security.covers,
        "It does not cover:": security.does_not_cover,
    }
    wrap = textwrap.TextWrapper(LINE_WIDTH, initial_indent="  - ", subsequent_indent="    ").fill
    return [
        line
        for heading, sentences in lists.items()
        if sentences
        for line in (heading, *map(wrap, sentences))
    ]


def _verdict(result: Result) -> list[str]:
    security, days = result.security, len(result.scenarios)
    if security.secure:
        margin = "" if security.margin_held else ", but not with the demand margin"
        if security.margin_reached:
            margin = f", and with demand {security.margin_reached * 100:g}% higher"
        return [f"SECURE: every limit holds on {days} of {days} scenario days{margin}."]
    broken_days = len({violation.date for violation in security.violations})
    lines = [
        f"NOT SECURE: a limit is broken on {broken_days} of {days} scenario days."
        " These are the least harmful prices found.",
        *(f"  {_violation(violation)}" for violation in security.violations[:MOST_VIOLATIONS]),
    ]
    if len(security.violations) > MOST_VIOLATIONS:
        lines.append(f"  and {len(security.violations) - MOST_VIOLATIONS} more, listed by --output")
    return lines


def _violation(violation: Violation) -> str:
    value, limit = violation.value, violation.limit
    if value is None or limit is None:
        what = "the power flow has no solution"
    elif violation.kind == "loading":
        what = f"{violation.line} is loaded to {value:.1f}%"
    else:
        what = f"bus {violation.bus} is at {value:.4f} pu, against a limit of {limit:g}"
    cause = "the base load alone" if violation.cause == "base_load" else "the stations"
    return f"{violation.date} {violation.period:%H:%M}: {what}; caused by {cause}"
