"""Tariffs side by side, and methods laid out like the paper's Tables 4 to 6."""

from collections.abc import Sequence
from itertools import cycle

import numpy as np

from app.report import Chart, Table
from app.report.figures import Figure, steps, titled
from app.studies import layout
from app.studies.layout import Presentation, bar_chart, cell, cost_cells, day_chart, feeder_cells
from models.studies.compare import ComparedPolicy, PolicyComparison
from models.studies.options import METHODS, TARIFFS
from models.studies.play import Performance, PlayedDay

_DIFFERING = "with stations that differ"
_BASELINES = {
    "mean-day": " mean-day is priced for the mean demand alone.",
    "unpriced": " unpriced charges on arrival, billed at the cheapest prices the tariff allows.",
}


def present(study: PolicyComparison) -> Presentation:
    plans, unit = study.plans, f"{study.currency} a day"
    names = [plan.name for plan in plans]
    unseen: dict[str, Sequence[PlayedDay]] = {p.name: p.out_of_sample_days for p in plans}
    introduction = (
        f"In sample: {layout.describe_days(plans[0].in_sample_days)}. Out of sample: "
        f"{layout.describe_days(plans[0].out_of_sample_days)}"
        f"{layout.describe_noise(study.demand_noise)}. Demand margin {study.demand_margin:g}, "
        f"seed {study.seed}, worst tie, expected base load.{''.join(map(_describe, plans))}"
    )
    samples: dict[str, dict[str, Performance]] = {
        "in sample": {plan.name: plan.in_sample for plan in plans},
        "out of sample": {plan.name: plan.out_of_sample for plan in plans},
    }
    if differing := [plan for plan in plans if plan.differing]:
        samples[_DIFFERING] = {plan.name: plan.differing for plan in plans if plan.differing}
    blocks: list[Chart | Table] = [
        *(_side_by_side(differing, unit) if differing else ()),
        Chart("Days that break a limit", layout.insecure_chart(names, samples)),
    ]
    # The kinds of tariff share one method, so its measure has nothing to be set against.
    only_tariffs = set(names) <= {*TARIFFS}
    if not only_tariffs:
        blocks += _by_measure(plans, unit)
    notes = {"in sample": layout.FEEDER_NOTE, _DIFFERING: layout.DIFFERING_NOTE}
    for sample, scores in samples.items():
        blocks += [
            Table(
                f"Mean cost {sample}, in {unit}",
                ["plan", *layout.COST_COLUMNS],
                [[name, *cost_cells(score)] for name, score in scores.items()],
            ),
            Table(
                f"The feeder {sample}",
                ["plan", *layout.FEEDER_COLUMNS],
                [[name, *feeder_cells(score)] for name, score in scores.items()],
                notes.get(sample, ""),
            ),
        ]
    blocks += [
        Chart("Prices, as the mean over the buses", _price_chart(study)),
        Chart("Cost of each unseen day", day_chart(unseen, "total", study.currency)),
        *layout.feeder_charts(unseen, "of each unseen day"),
    ]
    title = "Tariffs compared" if only_tariffs else "Methods compared"
    return Presentation(title, introduction, blocks)


def _describe(plan: ComparedPolicy) -> str:
    text = _BASELINES.get(plan.name, "")
    if plan.name == "tolerant-prices":
        text = f" {plan.name} allows for prices misread by {plan.price_tolerance:.3g} per kWh."
    if plan.name == "import-limits" and plan.excess_price:
        ends = dict.fromkeys(f"{pick(plan.excess_price):g}" for pick in (min, max))
        text = f" {plan.name} has an excess price of {' to '.join(ends)} per kWh."
    return text + (f" The solve for {plan.name} was NOT SECURE." if plan.secure is False else "")


def _side_by_side(plans: list[ComparedPolicy], unit: str) -> list[Table]:
    def cells(score: Performance | None) -> list[str]:
        assert score
        return [cell(score.total), cell(score.shedding_rate, ".2%"), layout.insecure_cell(score)]

    return [
        Table(
            f"Out of sample, with stations as described and with stations that differ, in {unit}",
            ["plan", "cost", "shed", "insecure days", "differing: cost", "shed", "insecure days"],
            [[plan.name, *cells(plan.out_of_sample), *cells(plan.differing)] for plan in plans],
        ),
        Table(
            "Insecure days out of sample, if all stations differ in the same way",
            ["difference", *(plan.name for plan in plans)],
            [
                [name, *(layout.insecure_cell(plan.by_difference[name]) for plan in plans)]
                for name in plans[0].by_difference
            ],
        ),
    ]


def _by_measure(plans: list[ComparedPolicy], unit: str) -> list[Chart | Table]:
    measures = {f"as {m} counts": [plan.measures[m] for plan in plans] for m in METHODS}
    names = [plan.name for plan in plans]
    return [
        Chart("Cost by every measure", bar_chart(names, measures, **titled(unit))),
        Table(
            f"Cost by each plan's own measure, in {unit}",
            ["plan", *layout.COST_COLUMNS],
            [[plan.name, *cost_cells(plan.own)] for plan in plans if plan.own],
            "Each row weighs the days in its own way, so these totals rank measures, not prices.",
        ),
        Table(
            f"Cost in sample by every measure, in {unit}",
            ["plan", *measures],
            [[plan.name, *(cell(plan.measures[method]) for method in METHODS)] for plan in plans],
            "Down a column, all prices are judged alike.",
        ),
    ]


def _price_chart(study: PolicyComparison) -> Figure:
    hours = [(start - study.periods[0]).total_seconds() / 3600 for start in study.periods]
    traces = [
        steps(plan.name, colour, 1.5, x=hours, y=np.mean([bus.price for bus in plan.prices], 0))
        for plan, colour in zip(study.plans, cycle(layout.COLOURS))
    ]
    axes = {"xaxis": titled("Hours from midnight"), "yaxis": titled(f"{study.currency} per kWh")}
    return {"data": traces, "layout": {"hovermode": "x unified", **axes}}
