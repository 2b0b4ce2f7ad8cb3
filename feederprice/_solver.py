"""The process behind `feederprice.solve`: a pickled request in, a last line of JSON out."""

import json
import os
import pickle
import signal
import sys
import threading
import traceback
from typing import Any

from app.quick_imports import importing, keep_pyomo_from_loading_scipy_stats
from models.faults import InputError


def main() -> None:
    # Ctrl-C reaches every process of a terminal; the caller decides what it means.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    request = pickle.load(sys.stdin.buffer)
    threading.Thread(target=_exit_with_caller, daemon=True).start()
    answer = _answer(request)
    print("\n" + json.dumps(answer), end="", flush=True)
    os._exit(0)  # Nothing may print after the answer.


def _answer(request: object) -> dict[str, Any]:
    try:
        with importing():
            from app.references import read_resolved

        _, problem = read_resolved(request, [])
        # Only now, so that bad input does not wait for the solver's imports.
        with importing():
            keep_pyomo_from_loading_scipy_stats()
            from models.pricing import solve

        return {"result": solve(problem).result.model_dump(mode="json")}
    except InputError as error:
        return {"faults": [(fault.pointer, fault.detail) for fault in error.faults]}
    except Exception:
        return {"traceback": traceback.format_exc()}


def _exit_with_caller() -> None:
    os.read(sys.stdin.fileno(), 1)
    os._exit(1)


if __name__ == "__main__":
    main()
