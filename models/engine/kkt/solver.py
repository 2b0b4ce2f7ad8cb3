"""Build one KKT model and solve it with HiGHS, all within a time limit."""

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
from models.engine.kkt.model import Scope, build_model
from models.engine.master import Deadline
from models.solvers.highs import LinearProgram

Ending = Literal["optimal", "infeasible", "time_limit", "too_large", "failed"]
Options = dict[str, float | str]

# Beyond this the model takes gigabytes, and HiGHS does not get past its first relaxation.
MOST_BINARIES = 100_000
# Compiling cannot be interrupted and takes somewhat longer than building; solving needs time too.
_BUILDING_SHARE = 1 / 5
_ENDINGS: dict[object, Ending] = {
    highspy.HighsModelStatus.kOptimal: "optimal",
    highspy.HighsModelStatus.kInfeasible: "infeasible",
    highspy.HighsModelStatus.kTimeLimit: "time_limit",
}
HIGHS_DEFAULTS: Options = {"presolve": "on"}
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


def solve_scope(
    context: Context, scope: Scope, deadline: Deadline, start: Assessment | None = None
) -> Answer:
    columns = sum(follower.program.matrix.shape[1] for follower in context.followers)
    if 2 * columns * len(scope.days) > MOST_BINARIES:
        return Answer("too_large")
    seconds = deadline.remaining_s
    building = Deadline(deadline.at_s - (1 - _BUILDING_SHARE) * seconds)
    try:
        with PauseGC():
            model = build_model(context, scope, building, start)
    except TimeoutError:
        return Answer("time_limit")
    # HiGHS looks at its clock less often the larger the model and the slower the machine.
    # Building measures both, so twice as much time is kept back.
    return solve_model(model, Deadline(deadline.at_s - 2 * (seconds - deadline.remaining_s)))


def solve_model(
    model: pyo.ConcreteModel, deadline: Deadline, options: Options = _OPTIONS
) -> Answer:
    """As matrices, since Pyomo's solver interface is slower and takes over stdout."""
    with PauseGC():
        form = LinearStandardFormCompiler().write(model, format="MIXED_STANDARD_FORM")
    sense, rhs = np.array([row.bound_type for row in form.rows]), np.array(form.rhs, float)
    rows = np.where(sense > 0, -np.inf, rhs), np.where(sense < 0, np.inf, rhs)
    lower, upper = np.array([variable.bounds for variable in form.columns], float).T
    bounds, cost = (np.fmax(lower, -np.inf), np.fmin(upper, np.inf)), form.c.toarray()[0]
    integer = np.array([variable.is_integer() for variable in form.columns])
    program = LinearProgram(form.A, rows, bounds, cost, integer, **options)

    start = np.array([variable.value for variable in form.columns], float)
    if not np.isnan(start[integer]).any() and (seconds := deadline.remaining_s / 2) > 0:
        # HiGHS would complete the start too, but without counting that against its time limit.
        fixed = np.where(integer, start, bounds[0]), np.where(integer, start, bounds[1])
        rest = LinearProgram(form.A, rows, fixed, cost, None, time_limit=seconds, **options)
        if (point := rest.try_solve()) is not None:
            program.start_from(point)
    if (seconds := deadline.remaining_s) <= 0:
        return Answer("time_limit")
    highs = program.highs
    highs.setOptionValue("time_limit", seconds)
    highs.run()

    ending, info = _ENDINGS.get(highs.getModelStatus(), "failed"), highs.getInfo()
    if ending in ("infeasible", "failed"):
        return Answer(ending)
    if info.primal_solution_status != highspy.SolutionStatus.kSolutionStatusFeasible:
        return Answer(ending, info.mip_dual_bound)
    value = dict(zip(map(id, form.columns), highs.getSolution().col_value, strict=True))
    steps = [round(value[id(variable)]) for variable in model.steps.values()]
    import_kw = [value[id(kw)] for block in model.response.values() for kw in block.imports]
    return Answer(
        ending,
        info.mip_dual_bound,
        np.reshape(steps, (len(model.buses), -1)),
        np.reshape(import_kw, (len(model.stations), len(model.days), -1)),
    )
