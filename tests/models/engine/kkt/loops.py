"""The outer loop with the KKT master alone, so that no search can find the answer for it."""

import time

import numpy as np

from models.engine.assessment import Decision
from models.engine.context import Context
from models.engine.kkt.master import KktMaster
from models.engine.outer_loop import OuterLoop


def run_kkt(problem, steps=None):
    """The loop's last state. Its lower bound is the master's own."""
    context = Context.of(problem)
    steps = problem.tariff.feasible_steps if steps is None else steps
    loop = OuterLoop(context, time.monotonic(), lambda _: None, lambda _: None)
    loop.start(Decision(np.zeros((len(context.bus_stations), 1), int) + steps), lambda _: -np.inf)
    master = KktMaster(context)
    loop.run(master, margins=1)
    if problem.demand_margin and not loop.state.incumbent.holds(margins=1):
        loop.run(master, margins=0)
    return loop.state
