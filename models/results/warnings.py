"""Warnings about the tariff that was found."""

from collections.abc import Iterator

import numpy as np

from models.arrays import Bools, Floats
from models.engine.assessment import Assessment
from models.grid.extremes import extremes_of
from models.grid.feeder import LEAST, MOST
from models.grid.limits import EXCESS_TOLERANCE
from models.problem import Problem
from models.schema.result import Security
from models.wording import name_some

_NOTICEABLE_KW = 1e-3
# Import limits are in whole hundredths.
_NOTICEABLE_CUT_KW = 0.01


def security_warnings(assessment: Assessment, security: Security) -> Iterator[str]:
    problem = assessment.context.problem
    if not security.secure:
        yield _why_insecure(security, len(problem.dates))
    elif not security.margin_held:
        yield (
            "The limits hold on every scenario day, but no prices were found that hold them with "
            f"demand {problem.demand_margin:.0%} higher."
        )
    if assessment.context.cooperative and security.secure:
        yield from _worst_tie(assessment)
    yield from _two_way_batteries(assessment)


def limit_warnings(problem: Problem, limit_kw: Floats, planned_kw: Floats) -> Iterator[str]:
    """For import limits and each station's largest planned import, both by [station, period]."""
    if problem.tariff.excess_price is None:
        if cuts := _shortfalls(problem, planned_kw - limit_kw):
            yield (
                "The feeder cannot carry every station's largest planned import at once, so import "
                f"limits cut into the plans of {cuts}."
            )
    elif cuts := _shortfalls(problem, problem.fixed_load_kw - limit_kw):
        yield f"No secure import limit covers the fixed load of {cuts}."
    elif cuts := _shortfalls(problem, planned_kw - limit_kw):
        yield f"The excess price is low enough that import limits are passed by {cuts}."
    found = extremes_of(problem.feeder, [limit_kw[:, None]] * 2)
    insecure: Bools = np.any(found.excess > EXCESS_TOLERANCE, axis=(0, 1))
    if insecure.any():
        worst = found.excess.argmax()
        harm = problem.feeder.limits.describe(
            int(found.limit.flat[worst]), found.excess.flat[worst]
        )
        yield (
            f"Import limits cannot secure the feeder {problem.feeder.name_periods(insecure)}: with "
            "every station at its limit, "
            f"{harm}."
        )


def _shortfalls(problem: Problem, short_kw: Floats) -> str:
    cut, most_kw = short_kw > _NOTICEABLE_CUT_KW, short_kw.max(axis=1)
    stations = sorted(np.flatnonzero(cut.any(axis=1)).tolist(), key=lambda k: -most_kw[k])
    name_periods = problem.feeder.name_periods
    cuts = (
        f"{problem.stations[k].id} (by up to {most_kw[k]:,.2f} kW {name_periods(cut[k])})"
        for k in stations
    )
    return name_some(cuts, 20)


def _why_insecure(security: Security, scenario_count: int) -> str:
    days = len({violation.date for violation in security.violations})
    by_base_load = sum(violation.cause == "base_load" for violation in security.violations)
    if not days:
        return "No secure tariff was found: a limit breaks with every station at its import limit."
    text = (
        "No secure tariff was found. These are the least harmful prices found, and they break a "
        f"limit on {days} of {scenario_count} scenario days."
    )
    if by_base_load:
        text += (
            f" The base load alone, with every station off, causes {by_base_load} of the "
            f"{len(security.violations)} violations."
        )
    return text


def _worst_tie(assessment: Assessment) -> Iterator[str]:
    problem = assessment.context.problem
    import_kw = [assessment.extreme_import_kw(side) for side in (MOST, LEAST)]
    if days := np.count_nonzero(extremes_of(problem.feeder, import_kw).harm):
        yield (
            "These prices are secure only if the stations cooperate: the worst tie between "
            f"equally cheap plans breaks a limit on {days} of {len(problem.dates)} scenario days."
        )


def _two_way_batteries(assessment: Assessment) -> Iterator[str]:
    both_kw = np.minimum(assessment.planned("charge_kw"), assessment.planned("discharge_kw"))
    cycling = np.flatnonzero((both_kw > _NOTICEABLE_KW).any(axis=(1, 2)))
    if names := [assessment.context.problem.stations[station].id for station in cycling]:
        yield (
            "Where wasting energy costs nothing, as at a price of zero or below, the battery at "
            f"{name_some(names, 5)} charges for part of a period and discharges for the rest."
        )
