"""A result as plain text for a person to read."""

from collections.abc import Sequence
from statistics import fmean

from models.schema.result import Result, Violation

MOST_PRICE_COLUMNS = 10
MOST_VIOLATIONS = 5

_STATUS = {
    "optimal": "proven optimal",
    "converged": "converged",
    "time_limit": "stopped at the time limit",
}


def summarise(result: Result) -> str:
    """The verdict comes last, where it stays in sight below a long table."""
    blocks = [
        _prices(result),
        _figures(result),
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
    # Where the clocks change, only the offset tells the two 02:00s apart.
    clock = (
        "%H:%M" if result.periods[0].utcoffset() == result.periods[-1].utcoffset() else "%H:%M%z"
    )
    rows = [["from", *(f"bus {bus.bus}" for bus in result.prices)]] + [
        [start.strftime(clock), *(f"{bus.price[period]:.{decimals}f}" for bus in result.prices)]
        for period, start in enumerate(result.periods)
    ]
    return [title, *_table(rows)]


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
        "Headroom": f"{cost.headroom_premium:,.2f} of the cost buys twice the demand margin"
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
