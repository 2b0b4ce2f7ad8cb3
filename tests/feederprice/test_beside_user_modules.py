"""Feederprice in a folder that has its own app.py, models.py and workers.py.

TEST_WHEEL_ENVIRONMENT names a virtual environment with the wheel; without it, this one is used.
"""

import json
import os
import re
import subprocess
import sys
from pathlib import Path

import httpx
import pytest

from tests.servers import PATIENCE_S, wait_for
from tests.service import ENDED, environment, tiny_request

WHEEL = os.environ.get("TEST_WHEEL_ENVIRONMENT")
PROGRAMS = Path(WHEEL, "bin") if WHEEL else Path(sys.executable).parent
PYTHON, COMMAND = PROGRAMS / "python", PROGRAMS / "feederprice"

USERS_APP = """
import importlib, json, sys, time
from concurrent.futures import ThreadPoolExecutor

{imports}

def check_my_modules():
    import models, workers
    assert (models.OWNER, workers.OWNER) == ("user", "user")
    assert importlib.import_module("models") is sys.modules["models"] is models

def outcome(request):
    try:
        return feederprice.solve(request)["prices"][0]["price"][0]
    except feederprice.InputError as error:
        return [fault.pointer for fault in error.faults]

path_before = list(sys.path)
request = json.load(open("request.json"))
with ThreadPoolExecutor() as threads:
    solves = [threads.submit(outcome, request | change) for change in {changes}]
    while not all(solve.done() for solve in solves):
        {meanwhile}
        time.sleep(0.01)
check_my_modules()
assert sys.path == path_before
assert len(feederprice.example_request()["stations"]) == 6
print(json.dumps([solve.result() for solve in solves]))
"""


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "app.py").write_text("raise SystemExit('the app of the user was run')")
    (tmp_path / "models.py").write_text("OWNER = 'user'")
    (tmp_path / "workers").mkdir()
    (tmp_path / "workers" / "__init__.py").write_text("OWNER = 'user'")
    (tmp_path / "request.json").write_text(json.dumps(tiny_request()))
    return tmp_path


def started_in(folder):
    """Editors and containers often put the project's folder on PYTHONPATH too."""
    variables = environment(folder, side_processes=1, workers=1) | {"PYTHONPATH": str(folder)}
    variables.pop("PYTHONDONTWRITEBYTECODE", None)
    return {"cwd": folder, "env": variables, "text": True}


def output_of(folder, *command):
    ended = subprocess.run(command, capture_output=True, **started_in(folder))
    assert ended.returncode == 0, ended.stderr
    return ended.stdout


def test_an_imported_app_gets_its_own_modules_after_a_solve(folder):
    program = USERS_APP.format(imports="import feederprice", changes=[{}], meanwhile="pass")
    (folder / "app.py").write_text(program)
    assert json.loads(output_of(folder, PYTHON, "-c", "import app")) == [0.3]


def test_a_script_that_imports_its_modules_first_solves_from_threads(folder):
    changes = [{}, {"tariff": {"floor": 0.4, "cap": 0.4}}, {"timezone": "Mars"}]
    imports = "import models, workers, feederprice"
    program = USERS_APP.format(imports=imports, changes=changes, meanwhile="check_my_modules()")
    (folder / "app.py").write_text(program)
    assert json.loads(output_of(folder, PYTHON, "app.py")) == [0.3, 0.4, ["/timezone"]]


def test_the_command_solves(folder):
    printed = output_of(folder, COMMAND, "solve", "request.json", "--report", "report.html")
    assert "SECURE: every limit holds" in printed
    assert "Prices for 2027-01-14" in (folder / "report.html").read_text("utf-8")


def test_the_module_serves_with_its_workers_and_side_processes(folder):
    log = folder / "service.log"
    command = [PYTHON, "-m", "feederprice", "serve", "--port", "0"]
    with (
        log.open("w") as sink,
        subprocess.Popen(command, stdout=sink, stderr=sink, **started_in(folder)) as service,
    ):
        try:
            address = re.compile(r"http://127\.0\.0\.1:\d+")
            wait_for(lambda: address.search(log.read_text()) or service.poll() is not None, "a URL")
            assert service.poll() is None, log.read_text()
            url = address.search(log.read_text())[0]
            with httpx.Client(base_url=url, timeout=PATIENCE_S, trust_env=False) as client:
                job = f"/v1/jobs/{client.post('/v1/jobs', json=tiny_request()).json()['id']}"
                wait_for(lambda: client.get(job).json()["status"] in ENDED, "the job")
                assert ",0.3,CNY," in client.get(f"{job}/prices?format=csv").text, log.read_text()
        finally:
            service.terminate()
