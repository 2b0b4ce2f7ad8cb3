"""The scenario days with their worst-case weights, and how the search converged."""

from app.report import figures
from app.report.figures import Figure, steps, titled
from app.report.priced_day import PricedDay
from models.wording import counted

_WEIGHTS = {
    "so": "Every day weighs the same (so).",
    "ro": "All weight goes to the dearest day (ro).",
    "wdro": "The dearest weights within a Wasserstein radius of {radius_kwh:,.0f} kWh (wdro).",
    "cwdro": "The dearest weights within a Wasserstein radius of {radius_kwh:,.0f} kWh and a "
    "copula radius of {copula_radius:.3f} (cwdro).",
}
_ENDINGS = {
    "optimal": "Proven optimal",
    "converged": "Converged",
    "time_limit": "Stopped at the time limit",
}
_MOST_DATE_TICKS = 5


def scenario_note(day: PricedDay) -> str:
    weights = _WEIGHTS[day.result.ambiguity.method].format(**day.result.ambiguity.model_dump())
    return f"{weights} Weights decide the cost; security is checked on every day."


def scenario_chart(day: PricedDay) -> Figure:
    scenarios = sorted(day.result.scenarios, key=lambda scenario: scenario.date)
    broken = {violation.date for violation in day.result.security.violations}
    forecast = day.request.day if day.request.weather.forecast else None
    dates = ["forecast" if s.date == forecast else s.date.isoformat() for s in scenarios]
    weights = {
        "type": "bar",
        "name": "Worst-case weight",
        "x": dates,
        "y": [scenario.probability for scenario in scenarios],
        "marker": {"color": figures.BLUE},
        "hovertemplate": "%{y:.1%}",
    }
    equal = steps("Equal weight", figures.MUTED, 1.5, "dot", x=dates, hoverinfo="skip")
    costs = [
        {
            "mode": "markers",
            "name": name,
            "yaxis": "y2",
            "x": [dates[k] for k in chosen],
            "y": [_rounded(scenarios[k].cost) for k in chosen],
            "customdata": [scenarios[k].demand_kwh for k in chosen],
            "marker": marker,
            "hovertemplate": "%{y:,.2f} for %{customdata:,.0f} kWh",
        }
        for name, is_broken, marker in (
            ("Cost of the day", False, {"color": figures.INK}),
            ("Cost, limit broken", True, {"color": figures.RED, "symbol": "x"}),
        )
        if (chosen := [k for k, s in enumerate(scenarios) if (s.date in broken) == is_broken])
    ]
    spare = max(0, 6 - len(dates)) / 2
    layout = {
        "hovermode": "x unified",
        "hoversubplots": "axis",
        "xaxis": {
            "type": "category",
            "categoryarray": dates,
            "nticks": _MOST_DATE_TICKS,
            "ticks": "outside",
        }
        | {"range": [-0.6 - spare, len(dates) - 0.4 + spare]},
        "yaxis": titled("Weight", domain=[0, 0.5], tickformat=".1~%"),
        "yaxis2": titled(day.result.currency, domain=[0.58, 1]),
    }
    return {
        "data": [weights, equal | {"y": [1 / len(dates)] * len(dates)}, *costs],
        "layout": layout,
    }


def convergence_note(day: PricedDay) -> str:
    solver = day.result.solver
    rounds = counted(len(solver.iterations), "round")
    note = f"{_ENDINGS[solver.status]} after {rounds} and {solver.seconds:.1f} s."
    if solver.seconds_to_first_secure is None:
        return note
    return f"{note} The first secure prices took {solver.seconds_to_first_secure:.1f} s."


def convergence_chart(day: PricedDay) -> Figure:
    rounds = day.result.solver.iterations
    numbers = [entry.iteration for entry in rounds]
    insecure = [entry for entry in rounds if entry.insecure_days]
    traces = [
        {
            "name": "Best secure cost",
            "x": numbers,
            "y": [_rounded(entry.upper_bound) for entry in rounds],
        }
        | {"mode": "lines+markers", "line": {"color": figures.BLUE}},
        {
            "name": "Proven lower bound",
            "x": numbers,
            "y": [_rounded(entry.lower_bound) for entry in rounds],
        }
        | {"mode": "lines+markers", "line": {"color": figures.TEAL}},
        {
            "name": "Insecure try",
            "mode": "markers",
            "x": [entry.iteration for entry in insecure],
            "y": [_rounded(entry.cost) for entry in insecure],
            "text": [counted(entry.insecure_days, "day") for entry in insecure],
            "marker": {"color": figures.RED, "symbol": "x", "size": 8},
            "hovertemplate": "%{y:,.2f}, %{text} broken",
        },
    ]
    layout = {
        "hovermode": "x unified",
        "showlegend": True,
        "xaxis": titled("Round", type="category", nticks=12),
        "yaxis": titled(day.result.currency, hoverformat=",.2f"),
    }
    return {"data": traces, "layout": layout}


def _rounded(cost: float | None) -> float | None:
    """Or an axis would zoom in on the rounding noise between two equal costs."""
    return None if cost is None else round(cost, 4)
