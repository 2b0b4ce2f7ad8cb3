import os
import subprocess
import sys

from numba.core.dispatcher import Dispatcher

from models.pricing import solve
from models.problem.prepare import read_request
from tests.cases import small_request
from tests.models.promises import BRIEF, PEAK


def specialisations():
    modules = [module for name, module in sys.modules.items() if name.startswith("models.")]
    return {
        f"{module.__name__}.{name}": len(function.signatures)
        for module in modules
        for name, function in vars(module).items()
        if isinstance(function, Dispatcher) and function.targetoptions.get("inline") != "always"
    }


def test_no_solve_compiles_anything():
    """An argument of another type or layout would, for many seconds on the solve's clock."""
    before = specialisations()
    tariff = {"floor": 0.2, "cap": 1, "max_ramp": 0.15, "min_spread": 0.2, **PEAK}
    for changes in (
        {"uncertainty": {"price_tolerance": 0.001, "load_margin": 0.02, "scenarios": 1}},
        {"tariff": tariff | {"excess_price": 1}},
        {"solver": {"ties": "cooperative"}},
    ):
        solve(read_request(small_request(**changes))[1], parameters=BRIEF).outcome()
    assert set(before.values()) == {1}
    assert specialisations() == before


def test_the_search_runs_as_plain_python_for_a_debugger(request):
    test = "tests/models/engine/search/test_chain.py"
    ended = subprocess.run(
        [sys.executable, "-m", "pytest", "-q", test, "-k", "rounding_that_passes"],
        cwd=request.config.rootpath,
        env=os.environ | {"NUMBA_DISABLE_JIT": "1"},
        capture_output=True,
        text=True,
        check=False,
    )
    assert ended.returncode == 0, ended.stdout
