import io
import json
import os
import subprocess
import sys

import pytest

from app.example import example_request
from models.schema.result import Result
from tests.app.cli.command import feederprice, saved
from tests.cases import small_request

HEAVY = "scipy.stats scipy.optimize pyomo.environ pandas fastapi sqlalchemy celery httpx plotly"
WATCHED_SOLVE = """
import atexit, json, os, sys
from app.cli.main import run
assert "numpy" not in sys.modules
atexit.register(lambda: print(json.dumps([os.environ["OPENBLAS_NUM_THREADS"], [*sys.modules]])))
run()
"""


@pytest.fixture
def no_solving(monkeypatch):
    monkeypatch.setattr("models.pricing.solve", lambda *_: pytest.fail("It began to solve"))


def test_a_secure_day_prints_its_prices_and_writes_every_file(capfd, tmp_path):
    files = {name: tmp_path / name for name in ("output", "report", "csv", "openadr")}
    flags = [item for name, path in files.items() for item in (f"--{name}", path)]
    request = saved(tmp_path, small_request(), "utf-16")
    ended = feederprice(
        capfd, "solve", request, *flags, "--openadr-version", "3.0", "--program-id", "night"
    )
    assert (ended.code, ended.err) == (0, "")
    result = Result.model_validate_json(files["output"].read_bytes())
    (evening,) = [line.split()[1:] for line in ended.out.splitlines() if line.startswith("18:00")]
    assert list(map(float, evening)) == [bus.price[18] for bus in result.prices]
    assert ended.out.splitlines()[-1].startswith("SECURE")
    assert "depot" in files["report"].read_text("utf-8")
    assert "depot" in files["csv"].read_text("utf-8-sig")
    events = json.loads(files["openadr"].read_bytes())
    assert [event["programID"] for event in events] == ["night", "night"]
    assert isinstance(events[0]["targets"][0], dict)


def test_an_insecure_day_exits_3_and_still_writes_its_result(capfd, tmp_path):
    request = small_request(tariff={"floor": 0.3, "cap": 0.3})
    ended = feederprice(capfd, "solve", saved(tmp_path, request), "-o", tmp_path / "result.json")
    assert ended.code == 3
    assert "NOT SECURE" in ended.out.splitlines()[0]
    assert "caused by the stations" in ended.out
    assert json.loads((tmp_path / "result.json").read_bytes())["security"]["secure"] is False


def test_in_a_pipe_standard_output_holds_only_the_result(capfd, monkeypatch):
    piped = io.TextIOWrapper(io.BytesIO(json.dumps(small_request()).encode()))
    monkeypatch.setattr(sys, "stdin", piped)
    ended = feederprice(capfd, "solve", "-", "--output", "-")
    assert Result.model_validate_json(ended.out).security.secure
    assert "SECURE" in ended.err


def test_bad_input_exits_2_with_every_fault(capfd, tmp_path):
    request = small_request(timezone="Europe/Amsterdan")
    request["stations"][0]["bus"] = "99"
    ended = feederprice(capfd, "solve", saved(tmp_path, request))
    assert (ended.code, ended.out) == (2, "")
    assert [line.split(": ")[1] for line in ended.err.splitlines()] == [
        "/timezone",
        "/stations/0/bus",
    ]


def test_a_missing_or_malformed_file_is_named(capfd, tmp_path):
    path = tmp_path / "request.json"
    missing = feederprice(capfd, "solve", path)
    assert missing == (2, "", f"error: Cannot read {path}: No such file or directory.\n")
    path.write_text('{\n"day": 1,\n}')
    malformed = feederprice(capfd, "solve", path)
    assert malformed.code == 2 and f"{path}: Not valid JSON at line 2, column 9" in malformed.err


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        (["--output", "missing/result.json"], "there is no folder missing"),
        (["--report", "."], "it is a folder"),
        (["--output", "request.json"], "it is an input"),
        (["--csv", "both", "--openadr", "./both"], "it is named for two outputs"),
        (["--openadr", "events.json", "--program-id", "a b"], "program id"),
        (["--openadr", "events.json", "--openadr-version", "gac-2.2"], "18 digits, unlike 'depot'"),
    ],
)
def test_outputs_are_checked_before_solving(capfd, tmp_path, monkeypatch, no_solving, flags, cause):
    monkeypatch.chdir(tmp_path)
    request = saved(tmp_path, small_request())
    ended = feederprice(capfd, "solve", request, *flags)
    assert ended.code == 2 and cause in ended.err
    assert list(tmp_path.iterdir()) == [request]


def test_bad_input_leaves_an_earlier_result_alone(capfd, tmp_path):
    earlier = tmp_path / "result.json"
    earlier.write_text("yesterday")
    assert feederprice(capfd, "solve", saved(tmp_path, {}), "-o", earlier).code == 2
    assert earlier.read_text() == "yesterday"


def test_a_file_that_fails_late_costs_no_other(capfd, tmp_path, monkeypatch):
    from models.pricing import solve

    folder = tmp_path / "vanishing"
    folder.mkdir()
    monkeypatch.setattr("models.pricing.solve", lambda *given: folder.rmdir() or solve(*given))
    request, table = saved(tmp_path, small_request()), tmp_path / "prices.csv"
    ended = feederprice(capfd, "solve", request, "-o", folder / "result.json", "--csv", table)
    assert ended.code == 1 and "Cannot write" in ended.err
    assert "SECURE" in ended.out and table.exists()


def test_solve_imports_nothing_heavy_and_keeps_blas_to_one_thread(tmp_path):
    environment = {k: v for k, v in os.environ.items() if k != "OPENBLAS_NUM_THREADS"}
    command = [sys.executable, "-c", WATCHED_SOLVE, "solve", saved(tmp_path, small_request())]
    ended = subprocess.run(command, env=environment, capture_output=True, text=True, check=True)
    threads, modules = json.loads(ended.stdout.splitlines()[-1])
    assert threads == "1" and "highspy" in modules
    assert {*HEAVY.split(), "openpyxl", "rich"}.intersection(modules) == set()


def test_example_prints_the_bundled_request(capfd):
    assert json.loads(feederprice(capfd, "example").out) == example_request()


def test_help_lists_every_command(capfd):
    words = feederprice(capfd, "--help").out.split()
    expected = "example solve submit serve migrate worker convert study calibrate"
    assert set(expected.split()) <= set(words)
