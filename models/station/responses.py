"""A station's exact answers: its optimal plans, and the extremes over all that are as cheap."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from models.arrays import Bools, Floats
from models.solvers import simplex
from models.solvers.highs import SolverError
from models.station.program import TIE_PER_KWH, Bounds, StationProgram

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
        self._tableau = simplex.first_tableau(program.matrix.toarray())
        self._probe = np.sin(np.arange(1.0, 1 + program.matrix.shape[1]))

    def plans(self, bounds: Bounds, cost: Floats) -> Plans:
        """An optimal plan for each cost[case, variable] on each day."""
        plans = Plans(*np.empty((2, len(cost), *bounds.lower.shape)))
        if len(cost):
            self._checked(lambda: simplex.optima(self._tableau, *bounds, cost, *plans))
        return plans

    def import_range_kw(
        self, bounds: Bounds, bill: Floats, wanted: Bools, tolerance: float = 0.0
    ) -> Floats:
        """[side, case, day, period]: the most and the least import over all optimal plans.

        That takes in the plans that are optimal with prices misread by up to `tolerance`. Periods
        are substitutes, so one draws most when it looks cheapest and all the others dearest.
        Only the `wanted` [side, period]s are extremes; the others are of some optimal plan.
        """
        program = self._program
        import_kw = np.empty((2, len(bill), len(bounds.lower), len(program.imports)))
        doubt = program.imports, program.priced, float(tolerance), TIE_PER_KWH

        def solve() -> None:
            simplex.extremes(
                self._tableau, bounds.lower, bounds.upper, bill, *doubt, wanted, import_kw
            )

        if import_kw.size:
            self._checked(solve)
        return import_kw

    def _checked(self, solve: Callable[[], None]) -> None:
        """Pivots pile up rounding. A tableau that no longer states the program starts afresh."""
        for _ in range(2):
            solve()
            rates, basic, nonbasic, *_ = self._tableau
            point = np.empty(len(basic) + len(nonbasic))
            point[nonbasic], point[basic] = self._probe, np.einsum("rc,c->r", rates, self._probe)
            if np.abs(self._program.equations @ point).max() <= _MOST_DRIFT:
                return
            self._tableau = simplex.first_tableau(self._program.matrix.toarray())
        raise SolverError("a station's program is too badly scaled to be solved exactly")
