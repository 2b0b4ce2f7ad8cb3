"""How cost follows the two radii (Tables 8 and 9), with the studies that need no prices."""

from dataclasses import replace

import numpy as np
from pydantic import BaseModel, Field

from models.demand.stations import Demand
from models.faults import InputError
from models.problem.ambiguity import AmbiguitySet, build_ambiguity_set
from models.problem.prepare import prepare
from models.schema import Request
from models.schema.result import Method
from models.studies.climate import ClimateClass, climate_classes
from models.studies.days import days_in_span, scenario_days, with_seed
from models.studies.dependence import Dependence, WeatherShift, dependence, weather_shifts
from models.studies.options import SensitivityOptions
from models.studies.solves import OnProgress, SolveLog

PAPER_CONFIDENCES = (0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 0.95, 0.99, 0.999, 0.9999)
PAPER_COPULA_RADII = (0.65, 0.7, 0.75, 0.8, 0.85, 0.9, 0.99)


class RadiusCost(BaseModel):
    """Worst expected costs. Those of cwdro are null where its set is empty."""

    confidence: float | None = Field(description="Null where the request gives radius_kwh.")
    radius_kwh: float
    copula_radius: float
    wdro: float
    cwdro: float | None
    reoptimised: float | None = Field(description="cwdro with prices made anew, if asked for.")


class Sensitivity(BaseModel):
    currency: str
    seed: int
    method: Method = Field(description="Which made the fixed prices.")
    secure: bool
    scenario_count: int
    history_count: int
    mean_cost: float
    largest_cost: float
    by_confidence: list[RadiusCost]
    by_copula_radius: list[RadiusCost]
    weather_shifts: list[WeatherShift]
    dependence: Dependence
    climate_classes: list[ClimateClass]
    warnings: list[str]


def sensitivity(
    request: Request, options: SensitivityOptions, on_progress: OnProgress | None = None
) -> Sensitivity:
    request = with_seed(request, options.seed)
    history = days_in_span(request, request.weather.history, options)
    days = scenario_days(request, history)
    problem, log = prepare(request, days), SolveLog(on_progress)
    fixed = log.solve(problem, "pricing").assessment
    costs, features = fixed.day_costs, days.features(problem.demand_kwh)
    mean_distance = float(problem.ambiguity.copula_distance.mean())

    def worst_cost(ambiguity: AmbiguitySet) -> float:
        return float(ambiguity.worst_distribution(costs) @ costs)

    def row(**fields: float | None) -> RadiusCost:
        uncertainty = request.uncertainty.model_copy(update={"method": "cwdro", **fields})
        ball = build_ambiguity_set(uncertainty.model_copy(update={"method": "wdro"}), features)
        assert ball.radius_kwh is not None
        radius = mean_distance if uncertainty.copula_radius is None else uncertainty.copula_radius
        try:
            both = build_ambiguity_set(uncertainty, features)
        except InputError:
            both = None
        reoptimised = None
        if both and options.reoptimise:
            purpose = f"pricing for radii of {ball.radius_kwh:,.0f} kWh and {radius:.2f}"
            reoptimised = log.solve(replace(problem, ambiguity=both), purpose).assessment.total
        return RadiusCost(
            confidence=uncertainty.confidence if uncertainty.radius_kwh is None else None,
            radius_kwh=ball.radius_kwh,
            copula_radius=radius,
            wdro=worst_cost(ball),
            cwdro=worst_cost(both) if both else None,
            reoptimised=reoptimised,
        )

    # Beyond the largest distance of any day, the copula radius excludes nothing.
    own_radii = mean_distance, float(problem.ambiguity.copula_distance.max())
    radii = sorted(set(options.copula_radius or (*PAPER_COPULA_RADII, *own_radii)))
    confidences = sorted(set(options.confidence or PAPER_CONFIDENCES))
    by_confidence = [row(confidence=confidence, radius_kwh=None) for confidence in confidences]
    by_copula_radius = [row(copula_radius=radius) for radius in radii]
    demand = Demand.of(request)
    return Sensitivity(
        currency=request.currency,
        seed=request.solver.seed,
        method=request.uncertainty.method,
        secure=fixed.secure,
        scenario_count=len(days),
        history_count=len(history),
        mean_cost=float(np.mean(costs)),
        largest_cost=float(np.max(costs)),
        by_confidence=by_confidence,
        by_copula_radius=by_copula_radius,
        weather_shifts=weather_shifts(history, demand),
        dependence=dependence(history, demand, request.solver.seed),
        climate_classes=climate_classes(history, demand),
        warnings=[*problem.warnings, *log.warnings],
    )
