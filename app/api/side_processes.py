"""Work that would hold the interpreter lock, and so stall polling, runs in processes beside it."""

import contextlib
import functools
import os
import signal
import sys
import threading
import time
import traceback
from collections.abc import Callable
from typing import TypeVar

import anyio
from anyio import to_process

from app.api.problems import RETRY_AFTER, STORE_REFUSALS, ProblemError
from app.api.settings import MIB, ApiSettings
from app.api.shares import Shares
from app.store.errors import DatabaseUnavailable
from models.faults import InputError

T = TypeVar("T")


class SideProcesses:
    """A bounded pool. Each task has a time and a memory limit; no process outlives the API."""

    def __init__(self, settings: ApiSettings) -> None:
        self._settings = settings
        self._shares = Shares(settings)
        self._unlimited = anyio.CapacityLimiter(float("inf"))

    async def run(self, task: Callable[[], T], heavy: bool = False, owner: str = "") -> T:
        """Run a picklable task that is safe to repeat. Large results should be bytes or text."""
        async with self._shares.turn(owner, heavy):
            # An idle process may have been killed from outside.
            for _ in range(2):
                with contextlib.suppress(anyio.BrokenWorkerProcess):
                    return await self._attempt(task)
            raise _ended_twice(self._settings, heavy)

    async def _attempt(self, task: Callable[[], T]) -> T:
        memory_bytes = self._settings.side_process_memory_mb * MIB
        with anyio.move_on_after(self._settings.side_process_time_s):
            try:
                return await to_process.run_sync(
                    _guarded,
                    task,
                    os.getpid(),
                    memory_bytes,
                    cancellable=True,
                    limiter=self._unlimited,
                )
            except MemoryError:
                raise _out_of_memory(self._settings) from None
        limit = self._settings.name_limit("side_process_time_s")
        raise ProblemError(413, f"Handling this takes more seconds than {limit}.")


def _out_of_memory(settings: ApiSettings) -> ProblemError:
    limit = settings.name_limit("side_process_memory_mb")
    return ProblemError(413, f"Handling this takes more megabytes of memory than {limit}.")


def _ended_twice(settings: ApiSettings, heavy: bool) -> ProblemError:
    """Compiled code aborts where Python would raise MemoryError, and leaves no word of why."""
    limit = settings.name_limit("side_process_memory_mb")
    detail = "The process that handled this ended twice without saying why."
    if heavy:
        return ProblemError(413, f"{detail} It may take more megabytes of memory than {limit}.")
    advice = f"Try again; if it repeats, check the machine's memory and {limit}."
    return ProblemError(503, f"{detail} {advice}", RETRY_AFTER)


def _guarded(task: Callable[[], T], api_pid: int, memory_bytes: int) -> T:
    _settle_in(api_pid, memory_bytes)
    try:
        return task()
    except (InputError, ProblemError, DatabaseUnavailable, MemoryError):
        raise
    except tuple(STORE_REFUSALS) as refusal:
        raise ProblemError.from_store(refusal) from None
    except Exception:
        # A traceback does not survive pickling, and the API's log needs it.
        raise RuntimeError(traceback.format_exc()) from None


@functools.cache
def _settle_in(api_pid: int, memory_bytes: int) -> None:
    # Ctrl-C reaches the whole process group; the API finishes its requests and then ends us.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if sys.platform == "linux":
        import resource

        _, ceiling = resource.getrlimit(resource.RLIMIT_DATA)
        if ceiling != resource.RLIM_INFINITY:
            memory_bytes = min(memory_bytes, ceiling)
        resource.setrlimit(resource.RLIMIT_DATA, (memory_bytes, ceiling))
    if os.name == "posix":
        threading.Thread(target=_end_with, args=(api_pid,), daemon=True).start()


def _end_with(api_pid: int) -> None:
    """An idle process ends when its pipe closes; this ends a busy one."""
    while os.getppid() == api_pid:
        time.sleep(0.5)
    os._exit(1)
