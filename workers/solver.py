"""What runs inside a solver process: one request in; progress, checkpoints and one answer out.

It knows no database, so that it can be killed at any moment.
"""

import json
import multiprocessing
import os
import signal
import threading
import time
import traceback
from dataclasses import dataclass
from functools import partial
from multiprocessing.connection import Connection
from typing import TYPE_CHECKING

from app.logs import configure_logging
from models.faults import Fault, InputError

if TYPE_CHECKING:
    from app.store.records import ErrorCode
    from models.pricing import Solution

# Imported once, by the process that forks the solvers and never solves itself.
PRELOADED_MODULES = [__name__, "workers.preload"]


@dataclass(frozen=True)
class Solved:
    outcome_json: str
    solving_s: float  # From reading the request to having all the figures behind the result.


@dataclass(frozen=True)
class Checkpoint:
    """Secure prices, complete and checked, from a solve that goes on."""

    outcome_json: str
    total_cost: float


@dataclass(frozen=True)
class Failed:
    """Another attempt would end the same way. The traceback is for the log alone."""

    code: "ErrorCode"
    detail: str
    faults: tuple[Fault, ...] = ()
    traceback: str | None = None


def solve_job(request_json: str, pipe: Connection, log_level: str, log_format: str) -> None:
    # Ctrl-C reaches every process of a terminal; the worker decides what becomes of the job.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_exit_with_worker, daemon=True).start()
    configure_logging(log_level, log_format)
    pipe.send(_answer(request_json, pipe))


def _answer(request_json: str, pipe: Connection) -> Solved | Failed:
    try:
        # Imported here, since the worker reads this file too and must not load the solver.
        from models.pricing import solve
        from models.problem.prepare import read_request

        began = time.monotonic()
        _, problem = read_request(json.loads(request_json))
        solution = solve(problem, pipe.send, on_secure=partial(_hand_over, pipe))
        return Solved(solution.outcome().model_dump_json(), time.monotonic() - began)
    except InputError as error:
        return Failed("invalid_input", "The request cannot be priced as it is.", error.faults)
    except MemoryError:
        return Failed("out_of_memory", "The solver asked for more memory than the machine has.")
    except Exception as error:
        detail = (
            f"The solver met an internal error ({type(error).__name__}). "
            "The worker's log has the details under this job's id."
        )
        return Failed("solver_error", detail, traceback=traceback.format_exc())


def _hand_over(pipe: Connection, solution: "Solution") -> None:
    if solution.result.security.secure:
        pipe.send(Checkpoint(solution.outcome().model_dump_json(), solution.result.cost.total))


def _exit_with_worker() -> None:
    if worker := multiprocessing.parent_process():
        worker.join()
        os._exit(1)
