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
from models.engine.kkt.model import Scope, build_model
from models.engine.kkt.solver import HIGHS_DEFAULTS, Answer, solve_model
from models.engine.master import Deadline
from models.grid.linearisation import tangents_at
from models.grid.tangents import Tangents
from models.problem import Problem


def solve_unaided(problem: Problem, until_s: float) -> Answer:
    """`until_s` is on time.monotonic."""
    context, deadline = Context.of(problem), Deadline(until_s)
    margins = range(2 if problem.demand_margin else 1)
    scope = Scope(
        secured_days=[day for count in margins for day in context.every_day(count)],
        distributions=[problem.ambiguity.worst_distribution(problem.demand_kwh)],
        tangents=linear_feeder(problem),
        strengthened=False,
    )
    try:
        return solve_model(build_model(context, scope, deadline), deadline, HIGHS_DEFAULTS)
    except TimeoutError:
        return Answer("time_limit")


def linear_feeder(problem: Problem) -> Tangents:
    """Every limit that the stations could break, linearised at each end of the base load."""
    limits, most_kw = problem.feeder.limits, problem.grid_limit_kw
    rated = np.r_[
        : limits.loading.start, limits.loading.start + np.flatnonzero(problem.feeder.rated)
    ]
    idle_kw, found = np.zeros((len(rated), len(most_kw))), Tangents.none(len(most_kw))
    for feeder in dict.fromkeys(problem.feeder.by_side):
        for period in range(len(problem.periods)):
            tangents = tangents_at(feeder, idle_kw, np.full(len(rated), period), rated)
            breakable = tangents.weights.clip(min=0) @ most_kw > tangents.bound_kw
            found += tangents[tangents.weights.any(axis=1) & breakable]
    return found


def main(request_path: Path, answer_path: Path, seconds: float) -> None:
    """The seconds count from the start of the process, as those of `feederprice solve` do."""
    until_s = time.monotonic() + seconds - (time.time() - psutil.Process().create_time())
    answer = solve_unaided(load_request(request_path)[1], until_s)
    steps = None if answer.steps is None else answer.steps.tolist()
    bound = answer.bound if np.isfinite(answer.bound) else None
    answer_path.write_text(json.dumps({"ending": answer.ending, "bound": bound, "steps": steps}))


if __name__ == "__main__":
    main(Path(sys.argv[1]), Path(sys.argv[2]), float(sys.argv[3]))
