import datetime as dt
import enum
import os
import pickle
import subprocess
import sys
from types import MappingProxyType

import numpy as np
import pytest

import feederprice
from feederprice._interpreter import child_environment, python_executable
from feederprice._plain import plain_request
from models.faults import InputError
from models.problem.prepare import read_request
from tests.cases import small_request
from tests.servers import PATIENCE_S


def test_the_error_carries_every_fault_as_the_service_words_it():
    request = small_request(timezone="Mars", tariff={"floor": float("nan"), "cap": 1})
    with pytest.raises(InputError) as inside:
        read_request(request)
    with pytest.raises(feederprice.InputError) as outside:
        feederprice.solve(request)
    error = pickle.loads(pickle.dumps(outside.value))
    assert isinstance(error, ValueError)
    assert [fault.pointer for fault in error.faults] == ["/timezone", "/tariff/floor"]
    assert (str(error), repr(error)) == (str(inside.value), repr(inside.value))
    assert error.args == (outside.value.faults,)
    assert str(feederprice.InputError.single("Too low.", "/a")) == "/a: Too low."


def test_dates_arrays_and_a_callers_own_classes_mean_what_their_json_would():
    class Zone(enum.StrEnum):
        HOME = "Europe/Amsterdam"

    plain = small_request(tariff={"floor": [0.25] * 24, "cap": 1}, step_minutes=60)
    history = plain["weather"]["history"]
    times = [dt.datetime.fromisoformat(time) for time in history["time"]]
    history["time"] = [time.isoformat() for time in times]
    rich = plain | {
        "day": dt.datetime(2027, 1, 14),
        "timezone": Zone.HOME,
        "step_minutes": np.int64(60),
        "stations": (station for station in plain["stations"]),
        "tariff": MappingProxyType({"floor": np.full(24, 0.25), "cap": np.float32(1)}),
        "weather": {"history": history | {"time": times}},
    }
    sent = pickle.dumps(plain_request(rich))
    assert b"numpy" not in sent
    assert read_request(pickle.loads(sent))[0] == read_request(plain)[0]


def test_an_object_with_no_json_form_is_named_by_its_place():
    with pytest.raises(feederprice.InputError, match=r"^/a~1b/0: .* not a Python object\.$"):
        feederprice.solve({"a/b": [object()]})


def test_a_solver_that_dies_is_an_error(tmp_path, monkeypatch):
    (tmp_path / "sitecustomize.py").write_text("import os; os._exit(7)")
    monkeypatch.syspath_prepend(tmp_path)
    with pytest.raises(RuntimeError, match="ended with code 7 and no answer"):
        feederprice.solve(feederprice.example_request() | {"more than a pipe holds": "x" * 2**20})


def test_the_solver_ends_with_its_caller():
    ended = subprocess.run(
        [sys.executable, "-m", "feederprice._solver"],
        input=pickle.dumps(feederprice.example_request()),
        capture_output=True,
        env=child_environment(),
        timeout=PATIENCE_S,
    )
    assert (ended.returncode, ended.stdout, ended.stderr) == (1, b"", b"")


@pytest.mark.skipif(os.name != "posix", reason="such servers run on POSIX systems")
def test_python_is_found_from_inside_a_server_that_embeds_it(monkeypatch):
    python = sys.executable
    monkeypatch.setattr(sys, "executable", "/usr/bin/uwsgi")
    assert os.path.samefile(python_executable(), python)  # noqa: PTH121
