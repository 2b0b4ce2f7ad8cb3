"""Build one KKT model and solve it with HiGHS, all within a time limit."""

import time
from dataclasses import dataclass
from typing import Literal

import highspy
import numpy as np
import pyomo.core as pyo
from pyomo.common.gc_manager import PauseGC
from pyomo.repn.plugins.standard_form import LinearStandardFormCompiler

from models.arrays import Floats, Ints
from models.engine.assessment import Assessment
from models.engine.context import Context
from models.engine.kkt.model import Scope, build_model, imports_on
from models.solvers.highs import LinearProgram

Ending = Literal["optimal", "infeasible", "time_limit", "failed"]
Options = dict[str, float | str]

_ENDINGS: dict[object, Ending] = {
    highspy.HighsModelStatus.kOptimal: "optimal",
    highspy.HighsModelStatus.kInfeasible: "infeasible",
    highspy.HighsModelStatus.kTimeLimit: "time_limit",
}
# Compiling cannot be interrupted and takes somewhat longer than building; solving needs time too.
_BUILDING_SHARE = 1 / 5
HIGHS_DEFAULTS: Options = {"presolve": "on", "dual_feasibility_tolerance": 1e-7}
_OPTIONS: Options = HIGHS_DEFAULTS | {
    # One core or two must give the same prices.
    "parallel": "off",
    "mip_rel_gap": 1e-6,
    # On this model HiGHS's heuristics, restarts and extra cuts cost more time than they save.
    "mip_allow_cut_separation_at_nodes": False,
    "mip_allow_restart": False,
    "mip_find_analytic_centre": False,
    "mip_heuristic_run_feasibility_jump": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_root_reduced_cost": False,
    "mip_pscost_minreliable": 0,
}


@dataclass(frozen=True)
class Answer:
    ending: Ending
    bound: float = -np.inf  # on this model's optimum
    steps: Ints | None = None  # [bus, period], of the incumbent
    import_kw: Floats | None = None  # [station, day of the scope, period], of the incumbent


class _OutOfTimeError(Exception):
    pass


def solve_scope(
    context: Context, scope: Scope, seconds: float, start: Assessment | None = None
) -> Answer:
    began_s = time.monotonic()

    def watch_clock() -> None:
        if time.monotonic() - began_s > _BUILDING_SHARE * seconds:
            raise _OutOfTimeError

    try:
        with PauseGC():
            compiled = CompiledModel(context, build_model(context, scope, start, watch_clock))
    except _OutOfTimeError:
        return Answer("time_limit")
    # HiGHS looks at its clock less often the larger the model and the slower the machine.
    # Building measures both, so as much time again is kept back.
    return compiled.solve(began_s + seconds - (time.monotonic() - began_s))


class CompiledModel:
    """The model as matrices. Pyomo's solver interface is slower and takes over stdout."""

    def __init__(self, context: Context, model: pyo.ConcreteModel) -> None:
        form = LinearStandardFormCompiler().write(model, format="MIXED_STANDARD_FORM")
        sense, rhs = np.array([row.bound_type for row in form.rows]), np.array(form.rhs, float)
        bounds = np.array([variable.bounds for variable in form.columns], float)
        self._matrix, self._cost = form.A, form.c.toarray()[0]
        self._rows = np.where(sense > 0, -np.inf, rhs), np.where(sense < 0, np.inf, rhs)
        self._bounds = np.fmax(bounds[:, 0], -np.inf), np.fmin(bounds[:, 1], np.inf)
        self._integer = np.array([variable.is_integer() for variable in form.columns])
        self._start = np.array([variable.value for variable in form.columns], float)
        column = {id(variable): j for j, variable in enumerate(form.columns)}
        self._steps = np.array(
            [[column[id(model.steps[bus, t])] for t in model.periods] for bus in model.buses]
        )
        self._imports = np.array(
            [
                [[column[id(grid)] for grid in row] for row in imports_on(model, context, day)]
                for day in model.days
            ]
        ).swapaxes(0, 1)

    def solve(self, until_s: float, options: Options = _OPTIONS) -> Answer:
        """`until_s` is on time.monotonic."""
        start = self._completed_start((until_s - time.monotonic()) / 2)
        program = LinearProgram(
            self._matrix, self._rows, self._bounds, self._cost, self._integer, **options
        )
        if start is not None:
            program.start_from(start)
        if (seconds := until_s - time.monotonic()) <= 0:
            return Answer("time_limit")
        highs = program.highs
        highs.setOptionValue("time_limit", seconds)
        highs.run()
        ending, info = _ENDINGS.get(highs.getModelStatus(), "failed"), highs.getInfo()
        if ending in ("infeasible", "failed"):
            return Answer(ending)
        if info.primal_solution_status != highspy.SolutionStatus.kSolutionStatusFeasible:
            return Answer(ending, info.mip_dual_bound)
        values = np.array(highs.getSolution().col_value)
        steps = np.rint(values[self._steps]).astype(np.int64)
        return Answer(ending, info.mip_dual_bound, steps, values[self._imports])

    def _completed_start(self, seconds: float) -> Floats | None:
        """The best point with the start's whole values.

        HiGHS would work it out too, but without counting that against its time limit.
        """
        if seconds <= 0 or np.isnan(self._start[self._integer]).any():
            return None
        lower, upper = (np.where(self._integer, self._start, bound) for bound in self._bounds)
        return LinearProgram(
            self._matrix,
            self._rows,
            (lower, upper),
            self._cost,
            None,
            time_limit=seconds,
            **_OPTIONS,
        ).try_solve()
