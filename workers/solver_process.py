"""The worker's hold on a solver process: start it, listen to it, measure it, kill it."""

import multiprocessing
import os
import queue
import signal
import sys
import tempfile
import threading
from contextlib import suppress
from dataclasses import dataclass
from multiprocessing.connection import Connection

import psutil

from app.settings import Settings
from models.schema.result import Progress
from workers.solver import PRELOADED_MODULES, Checkpoint, Failed, Solved, solve_job

BLAS_THREAD_VARIABLES = ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS")
EXIT_WAIT_S = 2
LONGEST_TEMP_PATH = 70

# A fork server saves each job the imports, and has none of the worker's threads or sockets.
if sys.platform == "win32":
    _context = multiprocessing.get_context("spawn")
else:
    _context = multiprocessing.get_context("forkserver")
    _context.set_forkserver_preload(PRELOADED_MODULES)
# Starting a process also collects the others' exit codes, which is not thread-safe.
_bookkeeping = threading.Lock()


@dataclass(frozen=True)
class Crashed:
    """The process ended with no answer. The cause completes "The last time, …"."""

    cause: str


def preload_solver() -> None:
    """Pay for the imports now, before there is a job to keep waiting."""
    os.environ.update(dict.fromkeys(BLAS_THREAD_VARIABLES, "1"))
    # The fork server's socket goes in the temporary folder, and its path may not be long.
    if sys.platform != "win32" and len(os.fsencode(tempfile.gettempdir())) > LONGEST_TEMP_PATH:
        tempfile.tempdir = "/tmp"
    # If this fails, so will each job, and with a reason.
    with suppress(OSError, EOFError):
        process = _context.Process()
        process.start()
        process.join()


def end_child_processes() -> None:
    """The fork server would outlive the worker for a moment, and a stuck solver for longer."""
    children = psutil.Process().children(recursive=True)
    for child in children:
        with suppress(psutil.NoSuchProcess):
            child.kill()
    psutil.wait_procs(children, timeout=EXIT_WAIT_S)


class SolverProcess:
    def __init__(self, request_json: str, settings: Settings) -> None:
        self.progress: Progress | None = None
        self.checkpoint: Checkpoint | None = None
        self._answers: queue.SimpleQueue[Solved | Failed | None] = queue.SimpleQueue()
        receiver, sender = _context.Pipe(duplex=False)
        self._process = _context.Process(
            target=solve_job, args=(request_json, sender, settings.log_level, settings.log_format)
        )
        with sender, _bookkeeping:
            self._process.start()
        self.pid = self._process.pid
        # Unlike multiprocessing, psutil still reaches the solver if the fork server has died.
        self._handle: psutil.Process | None = None
        with suppress(psutil.NoSuchProcess):
            self._handle = psutil.Process(self.pid)
        # In a thread, so that a solver stuck in the middle of a message can still be ended.
        self._listener = threading.Thread(target=self._listen, args=[receiver], daemon=True)
        self._listener.start()

    def wait(self, timeout_s: float) -> Solved | Failed | Crashed | None:
        """None while it is still solving."""
        try:
            answer = self._answers.get(timeout=timeout_s)
        except queue.Empty:
            return None
        return answer or Crashed(f"its solver process {_describe_exit(self._exit_code())}")

    def memory_mb(self) -> float:
        with suppress(psutil.NoSuchProcess):
            if self._handle is not None:
                return self._handle.memory_info().rss / 2**20
        return 0.0

    def close(self) -> None:
        with suppress(psutil.NoSuchProcess):
            if self._handle is not None:
                self._handle.kill()
        self._exit_code()
        self._listener.join(EXIT_WAIT_S)  # A checkpoint may still be in the pipe.

    def _exit_code(self) -> int | None:
        with _bookkeeping:
            self._process.join(EXIT_WAIT_S)
            return self._process.exitcode

    def _listen(self, receiver: Connection) -> None:
        answer = None
        with receiver, suppress(EOFError, OSError):
            while isinstance(message := receiver.recv(), Progress | Checkpoint):
                if isinstance(message, Progress):
                    self.progress = message
                else:
                    self.checkpoint = message
            answer = message
        self._answers.put(answer)


def _describe_exit(code: int | None) -> str:
    if code is None:
        return "stopped answering"
    if code >= 0:
        return f"exited with code {code}"
    hint = ", as happens when the machine runs out of memory" if -code == signal.SIGKILL else ""
    return f"was ended by signal {-code} ({signal.strsignal(-code)}){hint}"
