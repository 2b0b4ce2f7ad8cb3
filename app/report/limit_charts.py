"""Voltage and loading against their limits, with and without the published prices."""

from app.report import figures
from app.report.figures import Figure, Trace, plain, shorten, steps, titled
from app.report.limit_readings import Reading, collapsed_periods, readings
from app.report.priced_day import PricedDay
from models.grid.limits import EXCESS_TOLERANCE
from models.schema.result import LimitKind

# By field of Comparison; the last is drawn on top.
_CASES = {
    "unpriced": steps("Unpriced", figures.MUTED, 1.5, "dot"),
    "cheapest": steps("Feeder ignored", figures.ORANGE, 1.5),
    "priced": steps("These prices", figures.BLUE, 2.5),
}


def limit_chart(day: PricedDay, kind: LimitKind) -> Figure | None:
    """None where nothing has such a limit, or the highest voltage is only ever the source's."""
    by_case = {case: readings(day, getattr(day.outcome.comparison, case), kind) for case in _CASES}
    found = [reading for row in by_case.values() for reading in row if reading]
    if not found or (kind == "max_voltage" and not any(_has_risen(day, r) for r in found)):
        return None
    limits = {reading.limit for reading in found}
    # Buses with unlike limits can share one limit line only as distances from their own.
    relative = len(limits) > 1
    level = 0.0 if relative else limits.pop()

    def heights(case: str) -> list[float | None]:
        collapsed = collapsed_periods(getattr(day.outcome.comparison, case))
        # With a power flow, only an idle branch has no reading.
        return [
            round(r.value - (r.limit if relative else 0), 6)
            if r
            else None
            if at in collapsed
            else 0
            for at, r in enumerate(by_case[case])
        ]

    traces = [
        _CASES[case]
        | {
            "x": day.times,
            "y": heights(case),
            "text": [plain(f"{r.figure} at {shorten(r.where, 30)}") if r else "" for r in row],
            "hovertemplate": "%{text}",
        }
        for case, row in by_case.items()
    ]
    limit = steps("Limit", figures.RED, 1.5, "dash", x=day.times, y=[level] * len(day.times))
    unit = (
        "% of rating" if kind == "loading" else "pu from the bus's own limit" if relative else "pu"
    )
    layout = {
        "hovermode": "x unified",
        "legend": {"traceorder": "reversed"},
        "xaxis": day.time_axis(),
        "yaxis": titled(unit),
    }
    return {
        "data": [*_collapses(day, level), limit | {"hoverinfo": "skip"}, *traces],
        "layout": layout,
    }


def _has_risen(day: PricedDay, reading: Reading) -> bool:
    source_pu = day.request.network.source_voltage_pu
    return reading.is_broken or reading.value > source_pu + EXCESS_TOLERANCE


def _collapses(day: PricedDay, level: float) -> list[Trace]:
    """A gap in a line would look harmless, so a cross on the limit marks it."""
    return [
        {
            "type": "scatter",
            "mode": "markers",
            "name": f"{line['name']}: no power flow",
            "x": [day.times[period] for period in periods],
            "y": [level] * len(periods),
            "marker": {"symbol": "x", "size": 9, "color": line["line"]["color"]},
            "hovertemplate": "no solution",
        }
        for case, line in _CASES.items()
        if (periods := collapsed_periods(getattr(day.outcome.comparison, case)))
    ]
