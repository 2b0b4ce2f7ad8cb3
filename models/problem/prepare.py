"""From a request to a problem, or to every fault in it. No solver is loaded or run here."""

import datetime as dt
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple, ParamSpec, TypeVar

import numpy as np
from pydantic import ValidationError

from models.arrays import Floats
from models.clock import Clock, build_clock, stand_in_clock
from models.demand.days import Days
from models.demand.history import read_history
from models.demand.scenarios import choose_scenarios
from models.demand.stations import Demand
from models.demand.weather import FORECAST, HISTORY, forecast_day, unit_faults
from models.faults import Fault, InputError
from models.grid.builder import build_feeder
from models.grid.feeder import Feeder
from models.problem.ambiguity import AmbiguitySet, build_ambiguity_set
from models.problem.definition import Problem, StationSpec
from models.problem.partial_request import Parts, readable_parts
from models.problem.request_checks import request_warnings, unsupported_combinations
from models.problem.stations import build_station_specs, check_demand
from models.problem.tariff import TariffRules, build_tariff_rules
from models.schema import Costs, Request
from models.schema.errors import schema_faults

Arguments = ParamSpec("Arguments")
Built = TypeVar("Built")


def read_request(document: object) -> tuple[Request, Problem]:
    """Check decoded JSON; raises InputError with all its faults."""
    try:
        request = Request.model_validate(document)
    except ValidationError as error:
        faults = schema_faults(error, Request, document)
        if isinstance(document, dict):
            faults += _Assembly(readable_parts(document, error.errors(include_url=False))).faults
        raise InputError(faults) from None
    return request, prepare(request)


def prepare(request: Request, scenario_days: Days | None = None) -> Problem:
    """Raises InputError with all faults. Given days replace the choice from the history."""
    built = _Assembly(Parts.of(request), scenario_days)
    if built.faults:
        raise InputError(built.faults)
    assert built.stations and built.tariff and built.feeder and built.scenarios
    return Problem(
        periods=built.clock.periods,
        step_h=built.clock.step_h,
        currency=request.currency,
        dates=built.scenarios.dates,
        stations=built.stations,
        demand_kw=built.scenarios.demand_kw,
        demand_margin=request.uncertainty.demand_margin,
        headroom_budget=request.uncertainty.headroom_budget,
        limit_budget=request.uncertainty.limit_budget,
        tariff=built.tariff,
        feeder=built.feeder,
        ambiguity=built.scenarios.ambiguity,
        loss_factor=request.costs.loss_factor,
        options=request.solver,
        load_margin=request.uncertainty.load_margin,
        price_tolerance=request.uncertainty.price_tolerance,
        warnings=(
            *built.scenarios.warnings,
            *built.feeder.warnings,
            *request_warnings(request, built.clock, built.stations),
        ),
    )


@dataclass(frozen=True)
class _Scenarios:
    dates: tuple[dt.date, ...]
    demand_kw: Floats
    ambiguity: AmbiguitySet
    warnings: tuple[str, ...]


class _Connection(NamedTuple):
    bus: str
    power_factor: float = 1.0


class _Assembly:
    """Builds each piece of a problem that the parts allow, and gathers the faults of all."""

    def __init__(self, parts: Parts, scenario_days: Days | None = None) -> None:
        self.faults: list[Fault] = []
        self._parts = parts
        clock = None
        if parts.day and parts.timezone and parts.step_minutes:
            clock = self._attempt(build_clock, parts.day, parts.timezone, parts.step_minutes)
        self._day_is_known = clock is not None
        self.clock: Clock = clock or stand_in_clock(parts.timezone)
        self.feeder = self._feeder()
        self.tariff: TariffRules | None = None
        if parts.tariff:
            self.tariff = self._attempt(build_tariff_rules, parts.tariff, self.clock)
        floor = self.clock.expand(parts.tariff.floor if parts.tariff and self.tariff else 0.0)
        self.stations: tuple[StationSpec, ...] | None = self._attempt(
            build_station_specs, parts.stations, self.clock, parts.costs or Costs(), floor
        )
        self.faults += unsupported_combinations(parts)
        self.scenarios = self._attempt(self._scenarios, scenario_days)

    def _attempt(
        self, build: Callable[Arguments, Built], *args: Arguments.args, **kwargs: Arguments.kwargs
    ) -> Built | None:
        try:
            return build(*args, **kwargs)
        except InputError as error:
            self.faults += error.faults
            return None

    def _feeder(self) -> Feeder | None:
        if (network := self._parts.network) is None:
            return None
        connections = [s or _Connection(network.source_bus) for s in self._parts.stations]
        margin = self._parts.uncertainty.load_margin if self._parts.uncertainty else 0.0
        return self._attempt(
            build_feeder, network, connections, self.clock.expand, self.clock.times, margin
        )

    def _weather(self) -> tuple[Days | None, Days | None]:
        parts, clock = self._parts, self.clock
        history = forecast = None
        if parts.history and parts.timezone:
            history = self._attempt(read_history, parts.history, parts.stations, clock)
        elif parts.history:
            self.faults += unit_faults(parts.history, HISTORY)
        if parts.forecast and self._day_is_known:
            forecast = self._attempt(forecast_day, parts.forecast, clock.zone, clock.day)
        elif parts.forecast:
            self.faults += unit_faults(parts.forecast, FORECAST)
        return history, forecast

    def _scenarios(self, days: Days | None) -> _Scenarios | None:
        parts = self._parts
        history, forecast = self._weather() if days is None else (days, None)
        if days is None and parts.forecast and forecast is None:
            return None
        if history is None or parts.fleet is None or parts.uncertainty is None:
            return None
        if not (self._day_is_known and parts.demand_is_intact):
            return None
        demand = Demand([s for s in parts.stations if s], parts.fleet, self.clock)
        if days is None:
            days = choose_scenarios(history, parts.uncertainty.scenarios, demand, forecast)
        demand_kw = demand.kw(days)
        warnings = check_demand(demand.stations, demand_kw, self.clock.step_h)
        features = days.features(np.sum(demand_kw, axis=(0, 2)) * self.clock.step_h)
        ambiguity = build_ambiguity_set(parts.uncertainty, features)
        return _Scenarios(days.dates, demand_kw, ambiguity, (*days.warnings, *warnings))
