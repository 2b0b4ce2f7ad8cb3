"""The paper's big-M model unaided: `python -m benchmarks.baseline REQUEST ANSWER SECONDS`.

It has every day, a linear feeder, cooperative ties, HiGHS's default options, and neither a warm
start nor any strengthening. In its favour, it is given the likeliest worst distribution at once.
"""

import json
import sys
import time
from pathlib import Path

import numpy as np
import psutil

from app.request_file import load_request
from models.engine.context import Context
from models.engine.kkt.model import FeederRow, Scope, build_model
from models.engine.kkt.solver import HIGHS_DEFAULTS, Answer, CompiledModel
from models.grid.linearisation import tangents_at
from models.problem import Problem


def solve_unaided(problem: Problem, until_s: float) -> Answer:
    """`until_s` is on time.monotonic. Only HiGHS watches it: the caller must end a slow build."""
    context = Context(problem)
    scope = Scope(
        secured_days=range(context.demand_kw.shape[1]),
        distributions=[problem.ambiguity.worst_distribution(problem.demand_kwh)],
        feeder_rows=linear_feeder(problem),
        strengthened=False,
    )
    compiled = CompiledModel(context, build_model(context, scope))
    return compiled.solve(until_s, HIGHS_DEFAULTS)


def linear_feeder(problem: Problem) -> list[FeederRow]:
    """Every limit that the stations could break, linearised at the base load."""
    feeder = problem.feeder
    voltages = 2 * len(feeder.bus_ids)
    limits = np.r_[np.arange(voltages), voltages + np.flatnonzero(feeder.rated)]
    most_kw = np.array([station.grid_limit_kw for station in problem.stations])
    idle_kw = np.zeros((len(limits), len(most_kw)))
    rows = []
    for period in range(len(problem.periods)):
        cuts = tangents_at(feeder, idle_kw, np.full(len(limits), period), limits)
        breakable = cuts.weights.any(axis=1) & (cuts.weights.clip(min=0) @ most_kw > cuts.bound_kw)
        rows += [
            FeederRow(period, tuple(cuts.weights[k]), float(cuts.bound_kw[k]))
            for k in np.flatnonzero(breakable)
        ]
    return rows


def main(request_path: Path, answer_path: Path, seconds: float) -> None:
    """The seconds count from the start of the process, as those of `feederprice solve` do."""
    until_s = time.monotonic() + seconds - (time.time() - psutil.Process().create_time())
    answer = solve_unaided(load_request(request_path)[1], until_s)
    steps = None if answer.steps is None else answer.steps.tolist()
    bound = answer.bound if np.isfinite(answer.bound) else None
    answer_path.write_text(json.dumps({"ending": answer.ending, "bound": bound, "steps": steps}))


if __name__ == "__main__":
    main(Path(sys.argv[1]), Path(sys.argv[2]), float(sys.argv[3]))
