"""Our figures in Markdown, each with the paper's (doi:10.3390/su18125903) in brackets.

Costs are rounded to 10, since the search's seed alone moves them by about that much.
"""

from collections.abc import Iterable, Sequence

from app.studies.layout import cell, insecure_cell
from models.studies.backtest import Backtest
from models.studies.compare import PolicyComparison
from models.studies.options import METHODS
from models.studies.play import ExpectedCost, Performance
from models.studies.sensitivity import Sensitivity

# Purchase, losses, shedding, total and shedding rate.
TABLE_4 = {
    "so": ("7,308", "365", "48", "7,722", "0.66%"),
    "ro": ("7,845", "392", "0", "8,237", "0%"),
    "wdro": ("7,408", "370", "124", "7,903", "0.84%"),
    "cwdro": ("7,412", "371", "103", "7,886", "0.70%"),
}
TABLE_6 = {
    "so": ("5,235", "262", "8", "5,504", "0.06%"),
    "ro": ("6,637", "332", "21", "6,990", "0.16%"),
    "wdro": ("6,268", "313", "78", "6,660", "0.61%"),
    "cwdro": ("6,292", "315", "59", "6,666", "0.46%"),
}
# Lowest voltage, largest daily variation and violation rate.
TABLE_5 = {
    "so": ("0.940", "0.059", "4.04%"),
    "ro": ("0.979", "0.009", "0%"),
    "wdro": ("0.980", "0.020", "0%"),
    "cwdro": ("0.980", "0.017", "0%"),
}
# Temperature, HVAC and precipitation.
TABLE_3 = {
    "cold and dry": ("0.0%", "17.4%", "0.0%"),
    "mild": ("1.7%", "10.0%", "0.2%"),
    "hot and dry": ("8.9%", "2.6%", "0.3%"),
    "hot and rainy": ("8.3%", "4.2%", "1.2%"),
    "extreme": ("3.7%", "13.9%", "2.6%"),
}
TABLE_7 = {"wasserstein": ("0.040", "0.079", "2.0"), "copula": ("0.053", "0.118", "2.2")}
TABLE_8 = {0.1: 7014.57, 0.5: 7155.85, 0.8: 7274.04, 0.9: 7337.45, 0.99: 7494.30}
TABLE_8 |= {0.999: 7522.29, 0.9999: 7522.29}
TABLE_9 = {0.65: 7222.56, 0.7: 7250.40, 0.75: 7258.66, 0.8: 7264.14, 0.85: 7269.62}
TABLE_9 |= {0.9: 7274.04, 0.99: 7263.95}
TABLE_10 = {
    "rainy": ("0.71", "0.71", "0.72", "0.72", "0.75"),
    "hot": ("0.78", "0.82", "0.85", "0.86", "0.86"),
    "cold": ("0.82", "0.82", "0.79", "0.75", "0.70"),
}


def of_comparison(study: PolicyComparison) -> dict[str, str]:
    plans, parts = study.plans, ["purchase", "losses", "shedding", "total", "shed"]
    return {
        "own": _markdown(
            ["plan", *parts],
            ([p.name, *_beside(_costs(p.own), TABLE_4.get(p.name))] for p in plans if p.own),
        ),
        "measures": _markdown(
            ["prices of", *(f"as {method} counts" for method in METHODS)],
            ([p.name, *(_cost(p.measures[method]) for method in METHODS)] for p in plans),
        ),
        "voltage": _markdown(
            ["plan", "insecure days", "lowest, pu", "daily swing, pu", "bus-hours outside"],
            (
                [p.name, insecure_cell(p.in_sample), *_beside(_voltages(p.in_sample), paper)]
                for p in plans
                for paper in [TABLE_5.get(p.name)]
            ),
        ),
        "unseen": _markdown(
            ["plan", "insecure days", *parts],
            (
                [p.name, insecure_cell(score), *_beside(_costs(score), TABLE_6.get(p.name))]
                for p in plans
                for score in [p.out_of_sample]
            ),
        ),
    }


def of_sensitivity(study: Sensitivity) -> dict[str, str]:
    by_confidence = {row.confidence: row for row in study.by_confidence}
    by_radius = {row.copula_radius: row.cwdro for row in study.by_copula_radius}
    distances = []
    for name, form in {"wasserstein": ".3f", "copula": ".3f", "wasserstein_kwh": ",.0f"}.items():
        like, opposite = (
            getattr(d, name) for d in (study.dependence.like, study.dependence.reversed)
        )
        ours = cell(like, form), cell(opposite, form), cell(opposite / like, ".1f")
        distances.append([f"`{name}`", *_beside(ours, TABLE_7.get(name))])
    return {
        "confidence": _markdown(
            ["confidence", *map(str, TABLE_8)],
            [
                ["wdro", *_changes([by_confidence[level].wdro for level in TABLE_8], 0)],
                ["cwdro", *_changes([by_confidence[level].cwdro for level in TABLE_8], 0)],
                ["paper", *_changes(list(TABLE_8.values()), 0)],
            ],
        ),
        "copula": _markdown(
            ["copula radius", *map(str, TABLE_9)],
            [
                ["cwdro", *_changes([by_radius[radius] for radius in TABLE_9], -2)],
                ["paper", *_changes(list(TABLE_9.values()), -2)],
            ],
        ),
        "shifts": _markdown(
            ["day", "shifted by", *(f"step {step}" for step in range(1, 6))],
            (
                [
                    f"{day.name}, {day.date}",
                    f"{day.shifts[0]:+g} to {day.shifts[-1]:+g} {day.unit}",
                    *_beside([cell(d, ".2f") for d in day.copula_distances], TABLE_10[day.name]),
                ]
                for day in study.weather_shifts
            ),
        ),
        "dependence": _markdown(["distance", "like", "reversed", "ratio"], distances),
        "climate": _markdown(
            ["class", "days", "bell alone", "HVAC", "rain", "battery", "all three"],
            (
                [
                    one.name,
                    str(one.day_count),
                    *_beside(_shares(one.battery_bell, one.hvac, one.rain), TABLE_3.get(one.name)),
                    *_shares(one.battery, one.total),
                ]
                for one in study.climate_classes
            ),
        ),
    }


def of_backtest(study: Backtest) -> str:
    return _markdown(
        ["method", "margin", "insecure days", "lowest, pu", "mean cost", "shed"],
        (
            [
                policy.method,
                f"{policy.demand_margin:g}",
                insecure_cell(policy.score),
                cell(policy.score.min_voltage_pu, ".3f"),
                _cost(policy.score.total),
                cell(policy.score.shedding_rate, ".1%"),
            ]
            for policy in study.walks
        ),
    )


def of_margins(studies: Sequence[tuple[str, PolicyComparison]]) -> str:
    return _markdown(
        ["settings", "margin", "seed", "cost", "insecure days", "lowest, pu"],
        (
            [
                settings,
                f"{study.demand_margin:g}",
                str(study.seed),
                _cost(plan.measures["cwdro"]),
                insecure_cell(plan.out_of_sample),
                cell(plan.out_of_sample.min_voltage_pu, ".3f"),
            ]
            for settings, study in studies
            for plan in study.plans
        ),
    )


def _markdown(columns: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    lines = [columns, ["---", *["---:"] * (len(columns) - 1)], *rows]
    return "\n".join(f"| {' | '.join(line)} |" for line in lines)


def _beside(ours: Sequence[str], paper: Sequence[str] | None) -> Sequence[str]:
    return [f"{own} ({theirs})" for own, theirs in zip(ours, paper, strict=True)] if paper else ours


def _cost(value: float) -> str:
    return cell(round(value, -1), ",.0f")


def _costs(cost: ExpectedCost) -> list[str]:
    parts = cost.purchase, cost.losses, cost.shedding, cost.total
    return [*map(_cost, parts), *_shares(cost.shedding_rate)]


def _shares(*shares: float) -> list[str]:
    return [cell(share, ".1%") for share in shares]


def _voltages(score: Performance) -> list[str]:
    voltages = score.min_voltage_pu, score.voltage_swing_pu
    return [*(cell(pu, ".3f") for pu in voltages), cell(score.voltage_violation_rate, ".2%")]


def _changes(costs: Sequence[float | None], base: int) -> list[str]:
    """From the cost at one position, since the paper's costs have another scale."""
    reference = costs[base]
    return [f"{cost / reference - 1:+z.1%}" if cost and reference else "empty" for cost in costs]
