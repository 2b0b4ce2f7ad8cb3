"""The search at its full length: what it costs, and that it repeats."""

import os
import subprocess
import sys

import pytest

from app.example import example_request
from benchmarks.oracle import optimum
from benchmarks.tiny import tiny_problem
from models.pricing import solve
from tests.cases import small_request
from tests.models.promises import assert_secure, priced


@pytest.mark.parametrize("seed", range(3))
def test_the_example_is_secure_within_one_percent_of_the_bound(seed):
    result = assert_secure(example_request() | {"solver": {"seed": seed}})
    assert result.cost.total <= 5425
    assert result.cost.gap <= 0.01
    assert result.solver.iterations[-1].added == []


def test_cooperative_stations_make_room_for_each_other_instead_of_shedding():
    problem = tiny_problem(46, ties="cooperative")
    assert solve(problem).result.cost.total == pytest.approx(optimum(problem).total, rel=1e-4)


def test_one_core_and_all_cores_give_the_same_prices():
    if not hasattr(os, "sched_setaffinity"):
        pytest.skip("this system cannot pin a process to a core")
    script = (
        "import os; os.sched_setaffinity(0, {min(os.sched_getaffinity(0))})\n"
        "os.cpu_count = lambda: 1\n"
        "from models.pricing import solve; from models.problem.prepare import read_request\n"
        "from tests.cases import small_request\n"
        "print([row.price for row in solve(read_request(small_request())[1]).result.prices])"
    )
    alone = subprocess.run(
        [sys.executable, "-c", script], capture_output=True, text=True, check=True
    )
    assert alone.stdout.strip() == str([row.price for row in priced(small_request())[1].prices])
