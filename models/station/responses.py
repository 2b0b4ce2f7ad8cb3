"""A station's exact answers: its optimal plans, and the extremes over all that are as cheap."""

from collections.abc import Callable
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from models.arrays import Bools, Floats, Ints
from models.solvers.compiled import compiled, load
from models.solvers.highs import SolverError
from models.solvers.simplex import optimise, set_bounds, set_costs
from models.solvers.tableau import Tableau, first_tableau
from models.station.program import Bounds, StationProgram
from models.station.ties import extreme_imports

_MOST_DRIFT = 1e-9


class Plans(NamedTuple):
    """Both by [cost, day, variable]."""

    value: Floats
    reduced_cost: Floats


class Responder:
    """Solves one station's program under each of several costs, on each of several days.

    It keeps its last basis, so like questions in a row are quick. One thread may use it at a time.
    """

    def __init__(self, program: StationProgram) -> None:
        self._program = program
        self._tableau = first_tableau(program.matrix.toarray())
        self._probe = np.sin(np.arange(1.0, 1 + program.matrix.shape[1]))

    def plans(self, bounds: Bounds, cost: Floats) -> Plans:
        """An optimal plan for each cost[case, variable] on each day."""
        plans = Plans(*np.empty((2, len(cost), *bounds.lower.shape)))
        if len(cost):
            self._checked(lambda: optima(self._tableau, *bounds, cost, *plans))
        return plans

    def import_range_kw(
        self, bounds: Bounds, bill: Floats, wanted: Bools, tolerance: float = 0.0
    ) -> Floats:
        """[side, case, day, period]: the most and the least import over all optimal plans.

        That takes in the plans that are optimal with prices misread by up to `tolerance`. Periods
        are substitutes, so one draws most when it looks cheapest and all the others dearest.
        Only the `wanted` [side, period]s are extremes; the others are of some optimal plan.
        """
        program, (lower, upper) = self._program, bounds
        import_kw = np.empty((len(bill), len(lower), *wanted.shape))
        asked = lower, upper, bill, program.imports, program.priced, float(tolerance), wanted
        if import_kw.size:
            self._checked(lambda: _extremes(self._tableau, *asked, import_kw))
        return import_kw.transpose(2, 0, 1, 3)

    def _checked(self, solve: Callable[[], None]) -> None:
        """Pivots pile up rounding. A tableau that fails, or has drifted, starts afresh."""
        with suppress(SolverError):
            solve()
            if self._states_the_program():
                return
        self._tableau = first_tableau(self._program.matrix.toarray())
        solve()
        if not self._states_the_program():
            raise SolverError("a station's program is too badly scaled to be solved exactly")

    def _states_the_program(self) -> bool:
        rates, basic, nonbasic, *_ = self._tableau
        point = np.empty(len(basic) + len(nonbasic))
        point[nonbasic], point[basic] = self._probe, np.einsum("rc,c->r", rates, self._probe)
        return bool(np.abs(self._program.equations @ point).max() <= _MOST_DRIFT)


@compiled
def optima(
    tableau: Tableau, lower: Floats, upper: Floats, cost: Floats, value: Floats, reduced: Floats
) -> None:
    """Fills value and reduced [case, day, variable], for cost[case] and the bounds of [day]."""
    for day in range(len(lower)):
        set_bounds(tableau, lower[day], upper[day], cost[0])
        for case in range(len(cost)):
            set_costs(tableau, cost[case])
            optimise(tableau)
            for variable, place in enumerate(tableau.place):
                value[case, day, variable] = tableau.value[variable]
                reduced[case, day, variable] = tableau.reduced_cost[place] if place >= 0 else 0.0


@compiled
def _extremes(
    tableau: Tableau,
    lower: Floats,
    upper: Floats,
    bill: Floats,
    imports: Ints,
    priced: Ints,
    tolerance: float,
    wanted: Bools,
    import_kw: Floats,
) -> None:
    for day in range(len(lower)):
        set_bounds(tableau, lower[day], upper[day], bill[0])
        for case in range(len(bill)):
            set_costs(tableau, bill[case])
            optimise(tableau)
            extreme_imports(tableau, imports, priced, tolerance, wanted, import_kw[case, day])


_TABLE, _LIST = np.zeros((2, 2)), np.zeros(2, np.int64)
_INPUTS = first_tableau(_TABLE), _TABLE, _TABLE, _TABLE
load(optima, *_INPUTS, _TABLE[None], _TABLE[None])
load(_extremes, *_INPUTS, _LIST, _LIST, 0.0, _TABLE > 0, _TABLE[None, None])
