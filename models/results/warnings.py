"""Warnings about the prices that were found."""

from collections.abc import Iterator, Sequence

import numpy as np

from models.engine.assessment import Assessment
from models.grid.extremes import extremes_of
from models.schema.result import Security

_NOTICEABLE_KW = 1e-3
_NAMES_SHOWN = 5


def warnings_of(assessment: Assessment, security: Security) -> Iterator[str]:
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


def _why_insecure(security: Security, scenario_count: int) -> str:
    days = len({violation.date for violation in security.violations})
    by_base_load = sum(violation.cause == "base_load" for violation in security.violations)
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
    count, feeder = assessment.context.scenario_count, assessment.context.problem.feeder
    most_kw = np.array([answer.most_kw[:count] for answer in assessment.answers])
    least_kw = np.array([answer.least_kw[:count] for answer in assessment.answers])
    days = np.count_nonzero(
        extremes_of(feeder, most_kw).worse_of(extremes_of(feeder, least_kw)).harm
    )
    if days:
        yield (
            "These prices are secure only if the stations cooperate: the worst tie between "
            f"equally cheap plans breaks a limit on {days} of {count} scenario days."
        )


def _two_way_batteries(assessment: Assessment) -> Iterator[str]:
    context = assessment.context
    both_kw = np.minimum(assessment.planned("charge_kw"), assessment.planned("discharge_kw"))
    cycling = (both_kw[:, : context.scenario_count] > _NOTICEABLE_KW).any(axis=(1, 2))
    names = [context.problem.stations[station].id for station in np.flatnonzero(cycling)]
    if names:
        yield (
            f"Where wasting energy costs nothing, as at a price of zero or below, the battery at "
            f"{_listed(names)} charges for part of a period and discharges for the rest."
        )


def _listed(names: Sequence[str]) -> str:
    more = f" and {len(names) - _NAMES_SHOWN} more" if len(names) > _NAMES_SHOWN else ""
    return ", ".join(names[:_NAMES_SHOWN]) + more
