"""The sensitivities, laid out like the paper's Tables 2, 3 and 7 to 10."""

from app.report import Chart, Table
from app.report.figures import Figure, titled
from app.studies.layout import Presentation, bar_chart, cell, line
from models.studies.dependence import DRAWS, NOISE, Dependence, WeatherShift
from models.studies.sensitivity import RadiusCost, Sensitivity
from models.wording import counted


def present(study: Sensitivity) -> Presentation:
    introduction = (
        f"Costs are worst expectations over {counted(study.scenario_count, 'scenario day')}, at "
        f"the fixed {'' if study.secure else 'and NOT SECURE '}prices of {study.method}, where the "
        f"mean cost is {study.mean_cost:,.2f} {study.currency} and the largest "
        f"{study.largest_cost:,.2f}. Distances and classes use the history's "
        f"{counted(study.history_count, 'day')}. Seed {study.seed}."
    )
    currency = study.currency
    blocks: list[Chart | Table] = [
        Chart("Cost by confidence", _cost_chart(study.by_confidence, "confidence", currency)),
        Chart(
            "Cost by copula radius", _cost_chart(study.by_copula_radius, "copula_radius", currency)
        ),
        _cost_table(f"Cost by confidence, in {currency}", study.by_confidence),
        _cost_table(f"Cost by copula radius, in {currency}", study.by_copula_radius),
        Chart("Copula distance under shifted weather", _shift_chart(study.weather_shifts)),
        Chart("Like and reversed dependence", _dependence_chart(study.dependence)),
        _shift_table(study.weather_shifts),
        _dependence_table(study.dependence),
        *_climate_blocks(study),
    ]
    return Presentation("Sensitivity", introduction, blocks)


def _cost_columns(rows: list[RadiusCost]) -> list[str]:
    reoptimised = any(row.reoptimised is not None for row in rows)
    return ["wdro", "cwdro", *(["reoptimised"] if reoptimised else [])]


def _cost_table(title: str, rows: list[RadiusCost]) -> Table:
    costs = _cost_columns(rows)
    return Table(
        title,
        ["confidence", "radius kWh", "copula radius", *costs],
        [
            [cell(row.confidence, "g"), cell(row.radius_kwh, ",.1f"), f"{row.copula_radius:.4f}"]
            + [cell(getattr(row, name)) for name in costs]
            for row in rows
        ],
        "A cost of - marks an empty set." if any(row.cwdro is None for row in rows) else "",
    )


def _cost_chart(rows: list[RadiusCost], varied: str, currency: str) -> Figure:
    x = [getattr(row, varied) for row in rows]
    traces = [
        line(name, x, [getattr(row, name) for row in rows], position)
        for position, name in enumerate(_cost_columns(rows))
    ]
    # The confidences crowd together below 1.
    kind = "category" if varied == "confidence" else "linear"
    xaxis = titled(varied.replace("_", " ").capitalize(), type=kind)
    return {"data": traces, "layout": {"xaxis": xaxis, "yaxis": titled(currency)}}


def _shift_table(shifts: list[WeatherShift]) -> Table:
    return Table(
        "Copula distance of one day under shifted weather",
        ["day", "date", "°C", "mm", "shifted by", *(f"step {k}" for k in range(1, 6))],
        [
            [
                day.name,
                day.date,
                cell(day.mean_temperature_c, ".1f"),
                cell(day.precipitation_mm, ".1f"),
                f"{day.shifts[0]:+g} to {day.shifts[-1]:+g} {day.unit}",
                *(cell(distance, ".4f") for distance in day.copula_distances),
            ]
            for day in shifts
        ],
    )


def _shift_chart(shifts: list[WeatherShift]) -> Figure:
    traces = [
        line(f"{day.name} day, {day.unit}", day.shifts, day.copula_distances, position)
        for position, day in enumerate(shifts)
    ]
    return {"data": traces, "layout": {"xaxis": titled("Shift"), "yaxis": titled("Distance")}}


def _dependence_table(study: Dependence) -> Table:
    forms = {"wasserstein": ".4f", "wasserstein_kwh": ",.1f", "copula": ".4f"}
    names = "Wasserstein, three features", "Wasserstein, demand in kWh", "copula"
    rows = []
    for name, (field, form) in zip(names, forms.items(), strict=True):
        like, opposite = getattr(study.like, field), getattr(study.reversed, field)
        ratio = opposite / like if like > 1e-9 else None
        rows.append([name, cell(like, form), cell(opposite, form), cell(ratio, ".1f")])
    return Table(
        "Distance from the history to samples of like and of reversed dependence",
        ["distance", "like", "reversed", "ratio"],
        rows,
        f"Means over {DRAWS} draws of noise on daily demand, of {NOISE} standard deviations.",
    )


def _dependence_chart(study: Dependence) -> Figure:
    samples = {
        "history": study.demand_kwh,
        "like": study.like.example_demand_kwh,
        "reversed": study.reversed.example_demand_kwh,
    }
    traces = [
        {"name": name, "mode": "markers", "x": study.temperature_c, "y": kwh, "marker": {"size": 5}}
        for name, kwh in samples.items()
    ]
    axes = {"xaxis": titled("Mean temperature, °C"), "yaxis": titled("Demand, kWh a day")}
    return {"data": traces, "layout": axes}


def _climate_blocks(study: Sensitivity) -> list[Chart | Table]:
    classes = study.climate_classes
    factors = {"battery": "battery", "HVAC": "hvac", "rain": "rain", "all three": "total"}
    shares = {label: [getattr(one, field) for one in classes] for label, field in factors.items()}
    table = Table(
        "Climate classes, and what each factor adds to the base consumption",
        ["class", "days", "°C", "mm", "demand kWh", *factors, "bell alone"],
        [
            [
                one.name,
                one.day_count,
                cell(one.mean_temperature_c, ".1f"),
                cell(one.mean_precipitation_mm, ".1f"),
                cell(one.mean_demand_kwh, ",.0f"),
                *(
                    cell(getattr(one, field), ".1%")
                    for field in (*factors.values(), "battery_bell")
                ),
            ]
            for one in classes
        ],
        "The bell is the Gaussian term of the battery's factor.",
    )
    chart = bar_chart([one.name for one in classes], shares, tickformat="+.0%")
    return [Chart("What the weather adds to consumption", chart, wide=True), table]
