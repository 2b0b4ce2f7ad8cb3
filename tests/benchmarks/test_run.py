import json
import shlex
import sys
import time
from dataclasses import replace

import pytest
import typer

from benchmarks import run
from benchmarks.baseline import linear_feeder, solve_unaided
from benchmarks.measure import measure
from benchmarks.oracle import optimum
from benchmarks.tiny import tiny_problem
from tests.cases import small_request


def python(code):
    return [sys.executable, "-c", code]


def test_a_command_is_killed_at_its_limit():
    assert measure(python("import time; time.sleep(600)"), most_seconds=0.1).was_killed


def test_a_command_is_held_to_its_memory():
    assert "MemoryError" in measure(python("bytearray(10**9)"), most_mb=500).output


def test_the_unaided_model_solves_a_tiny_case():
    problem = tiny_problem(1, ties="cooperative")
    rigid = tuple(replace(s, storage=None, flexibility_periods=0) for s in problem.stations)
    problem = replace(problem, stations=rigid, demand_kw=1.5 * problem.demand_kw)
    answer = solve_unaided(problem, time.monotonic() + 60)
    assert len(linear_feeder(problem))
    assert answer.ending == "optimal"
    assert answer.bound == pytest.approx(optimum(problem).total, rel=0.01)


def test_a_folder_is_solved_checked_and_set_beside_the_baseline(tmp_path, capsys, monkeypatch):
    (tmp_path / "small.json").write_text(json.dumps(small_request()))
    monkeypatch.setattr(run, "BASELINE_TIME_FACTOR", 0.1)
    checker = python("import json, sys; sys.exit('prices' not in json.load(open(sys.argv[2])))")
    with pytest.raises(typer.Exit) as ended:
        run.main(tmp_path, baseline=True, reference=shlex.join(checker))
    assert ended.value.exit_code == 0
    headings, _, cells = (
        [cell.strip() for cell in line.split("|")] for line in capsys.readouterr().out.splitlines()
    )
    row = dict(zip(headings, cells, strict=True))
    assert (row["case"], row["secure"], row["reference exit"]) == ("small", "yes", "0")
    assert row["big-M outcome"].startswith(("no prices: time_limit", "no prices: killed"))


def test_an_unknown_case_is_refused():
    with pytest.raises(typer.BadParameter, match="choose from example"):
        run.main(case=["nope"])
