"""Feederprice from Python.

`app`, `models` and `workers` are names that many programs use for modules of their own. So this
package imports none of them into the caller's interpreter, and solves in another.
"""

import json
import pickle
import subprocess
from contextlib import suppress
from typing import Any

from feederprice._faults import Fault, InputError
from feederprice._interpreter import ROOT, child_environment, python_executable
from feederprice._plain import plain_request

__all__ = ["InputError", "example_request", "solve"]


def example_request() -> dict[str, Any]:
    """A new copy of the bundled request."""
    request: dict[str, Any] = json.loads((ROOT / "app" / "example.json").read_bytes())
    return request


def solve(request: dict[str, Any]) -> dict[str, Any]:
    """The result document for an inline request document. Raises InputError with all faults.

    Each call has a process of its own, so threads may solve at once.
    """
    answer = _ask_solver(pickle.dumps(plain_request(request)))
    if "faults" in answer:
        raise InputError(Fault(*fault) for fault in answer["faults"])
    if "traceback" in answer:
        raise RuntimeError(f"The solver met an internal error.\n{answer['traceback']}")
    result: dict[str, Any] = answer["result"]
    return result


def _ask_solver(pickled_request: bytes) -> dict[str, Any]:
    solver = subprocess.Popen(
        [python_executable(), "-m", "feederprice._solver"],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        env=child_environment(),
    )
    assert solver.stdin and solver.stdout
    try:
        # The pipe stays open: the solver takes its end as the sign that the caller is gone.
        with suppress(BrokenPipeError):
            solver.stdin.write(pickled_request)
            solver.stdin.flush()
        output = solver.stdout.read()
        solver.wait()
    finally:
        solver.kill()
        with suppress(BrokenPipeError):
            solver.stdin.close()
        solver.stdout.close()
        solver.wait()
    try:
        # Start-up hooks of the installation may have printed lines before it.
        answer: dict[str, Any] = json.loads(output.rpartition(b"\n")[2])
    except ValueError:
        raise RuntimeError(
            f"The solver's process ended with code {solver.returncode} and no answer."
        ) from None
    return answer
