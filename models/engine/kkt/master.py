"""The KKT model as a master of the outer loop.

Two versions of it are solved. The relaxed one holds only what every secure tariff obeys, so its
bound is proven. The restricted one adds the rest of the agenda, and is solved only when the relaxed
one's prices fail on the agenda's days, or cost more than it foresaw.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from models.arrays import Ints
from models.engine.agenda import Agenda, Proposal
from models.engine.assessment import Assessment, assess
from models.engine.context import Context
from models.engine.kkt.model import FeederRow, Scope
from models.engine.kkt.solver import Ending, solve_scope
from models.grid.tangents import CLEARANCE_KW
from models.station.compiler import TIE_PER_KWH

# Beyond this the model takes gigabytes, and HiGHS does not get past its first relaxation.
MOST_BINARIES = 100_000
_MOST_ROUNDS = 30
_SAME_COST = 2e-5


@dataclass(frozen=True)
class _Finding:
    """What one version of the model came to, after all its rounds."""

    ending: Ending
    bound: float
    steps: Ints | None
    confirmed: Assessment | None  # the stations' true answers, if they bear the model out


class KktMaster:
    """Runs after another master, whose best prices are its warm start."""

    def __init__(self, context: Context) -> None:
        self._wants_cooperation = context.cooperative
        problem = context.problem
        options = problem.options.model_copy(update={"ties": "cooperative"})
        self._context = (
            context if context.cooperative else Context(replace(problem, options=options))
        )
        self._proven_rows: dict[FeederRow, None] = {}  # a set that keeps its order
        self._answered: tuple[list[int], int] | None = None

    def propose(self, agenda: Agenda) -> Proposal:
        is_repeat = self._answered == (agenda.days, len(agenda.distributions))
        if is_repeat or agenda.deadline.passed() or self._is_too_large(agenda):
            return self._incumbent(agenda)
        if self._wants_cooperation:
            relaxed, chosen = self._solve_both(agenda)
        else:
            _note(
                agenda,
                'The KKT master assumes cooperative ties. Under "worst_case" its optimum is a '
                "lower bound, and its prices are used only if they prove secure and cheaper.",
            )
            relaxed = chosen = self._refine(agenda, self._relaxed)
        self._answered = list(agenda.days), len(agenda.distributions)
        # HiGHS may stop a moment early, and a model too slow to build is given up well before.
        agenda.deadline.was_hit |= "time_limit" in (relaxed.ending, chosen.ending)
        bound = _checked_bound(agenda, relaxed)
        if chosen.steps is None or not all(map(self._context.problem.tariff.allows, chosen.steps)):
            return replace(self._incumbent(agenda), lower_bound=bound)
        final = not agenda.deadline.was_hit
        return Proposal(chosen.steps, fits=True, final=final, lower_bound=bound)

    def _incumbent(self, agenda: Agenda) -> Proposal:
        """The best prices so far, offered in a way that ends the loop or its quest for margin."""
        best = _best(agenda)
        steps: Ints = np.rint(best.prices / self._context.problem.tariff.resolution).astype(int)
        return Proposal(steps, fits=best.margin_held, final=not agenda.deadline.was_hit)

    def _is_too_large(self, agenda: Agenda) -> bool:
        days = Scope(agenda.days, agenda.distributions, []).days
        binaries = 2 * len(days) * sum(len(program.lower) for program in self._context.programs)
        if binaries > MOST_BINARIES:
            _note(
                agenda,
                f"The KKT model would have about {binaries:,} binary variables, more than the "
                f"{MOST_BINARIES:,} it is built for, so it was not solved.",
            )
        return binaries > MOST_BINARIES

    def _solve_both(self, agenda: Agenda) -> tuple[_Finding, _Finding]:
        """The relaxed model's finding, and the one whose prices to offer."""
        has_margin = max(agenda.days) >= self._context.scenario_count
        leaves_out = has_margin or not agenda.tangents.proven.all()
        spared_s = agenda.deadline.remaining_s / 2 if leaves_out else 0.0
        relaxed = self._refine(agenda, self._relaxed, spared_s)
        fits = relaxed.confirmed is not None and not relaxed.confirmed.harm[agenda.days].any()
        out_of_time = relaxed.ending == "time_limit" and not leaves_out
        if fits or out_of_time or relaxed.ending == "infeasible":
            return relaxed, relaxed
        return relaxed, self._refine(agenda, self._restricted)

    def _refine(
        self, agenda: Agenda, scope_of: Callable[[Agenda], Scope], spared_s: float = 0.0
    ) -> _Finding:
        """Solve and add tangents, until the stations' plans at its prices pass the AC flow."""
        bound, steps, scope = -np.inf, None, scope_of(agenda)
        for _ in range(_MOST_ROUNDS):
            seconds = agenda.deadline.remaining_s - spared_s
            answer = solve_scope(self._context, scope, seconds, _best(agenda))
            bound = max(bound, answer.bound)
            if answer.steps is not None or answer.ending == "infeasible":
                steps = answer.steps
            if answer.ending != "optimal" or answer.steps is None or answer.import_kw is None:
                break
            # Tolerances and presolve can mislead a big-M model, so its word is never taken.
            truth = assess(self._context, self._context.problem.tariff.prices(answer.steps))
            if not truth.harm[scope.days].any():
                if not _exceeds(truth.total, answer.bound):
                    return _Finding(answer.ending, bound, steps, truth)
                _add_distribution(agenda, truth)
            agenda.tangents.add_broken(answer.import_kw)
            earlier, scope = scope, scope_of(agenda)
            same_distributions = len(scope.distributions) == len(earlier.distributions)
            if same_distributions and scope.feeder_rows == earlier.feeder_rows:
                break
            if self._is_too_large(agenda):
                break
        return _Finding(answer.ending, bound, steps, None)

    def _relaxed(self, agenda: Agenda) -> Scope:
        """No margin days, no unproven tangents, no clearance, and near ties count as ties."""
        days = [day % self._context.scenario_count for day in agenda.days]
        tie_per_kwh = TIE_PER_KWH if self._wants_cooperation else 0.0
        return Scope(days, list(agenda.distributions), self._rows(agenda, True), tie_per_kwh)

    def _restricted(self, agenda: Agenda) -> Scope:
        rows = self._rows(agenda, proven=True) + self._rows(agenda, proven=False)
        cleared = [row._replace(bound_kw=row.bound_kw - CLEARANCE_KW) for row in rows]
        return Scope(agenda.days, list(agenda.distributions), cleared)

    def _rows(self, agenda: Agenda, proven: bool) -> list[FeederRow]:
        tangents = agenda.tangents
        rows = [
            FeederRow(
                int(tangents.period[k]), tuple(tangents.weights[k]), float(tangents.bound_kw[k])
            )
            for k in np.flatnonzero(tangents.proven == proven)
        ]
        if not proven:
            return rows
        # The agenda forgets old tangents, and without them the rounds could go in circles.
        self._proven_rows |= dict.fromkeys(rows)
        return list(self._proven_rows)


def _add_distribution(agenda: Agenda, truth: Assessment) -> None:
    """The outer loop passes over small gains, but an exact answer needs them."""
    foreseen = max(float(known @ truth.day_costs) for known in agenda.distributions)
    if _exceeds(truth.total, foreseen):
        agenda.distributions.append(truth.distribution)


def _checked_bound(agenda: Agenda, relaxed: _Finding) -> float:
    """The relaxed model's bound, unless prices known to be secure contradict it."""
    best, infeasible = _best(agenda), relaxed.ending == "infeasible"
    refuted = best.secure and (infeasible or _exceeds(relaxed.bound, best.total))
    if refuted or relaxed.ending == "failed":
        _note(agenda, "HiGHS did not solve the KKT model reliably, so its bound is not used.")
        return -np.inf
    if infeasible:
        _note(agenda, "The KKT model proves that no prices within the tariff rules are secure.")
    return min(relaxed.bound, best.total) if best.secure else relaxed.bound


def _exceeds(cost: float, other: float) -> bool:
    return cost - other > _SAME_COST * (1 + abs(cost))


def _best(agenda: Agenda) -> Assessment:
    assert agenda.best is not None, "the KKT master follows a first master"
    return agenda.best


def _note(agenda: Agenda, note: str) -> None:
    if note not in agenda.notes:
        agenda.notes.append(note)
