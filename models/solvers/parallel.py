"""Independent solves on several cores. The solvers release the interpreter lock while they run."""

import os
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from threading import current_thread
from typing import TypeVar

Item = TypeVar("Item")
Answer = TypeVar("Answer")

# The Python between solves holds the lock, so more threads than this gain nothing.
_MOST_THREADS = 4
_NAME = "feederprice-solver"


def core_count() -> int:
    allowed = os.sched_getaffinity(0) if hasattr(os, "sched_getaffinity") else None
    return min(len(allowed) if allowed else os.cpu_count() or 1, _MOST_THREADS)


def in_parallel(work: Callable[[Item], Answer], items: Sequence[Item]) -> list[Answer]:
    """The answers in order; they do not depend on the number of cores."""
    # Work that is already on one of the threads would wait for itself.
    if len(items) < 2 or core_count() < 2 or current_thread().name.startswith(_NAME):
        return [work(item) for item in items]
    return list(_threads(os.getpid()).map(work, items))


@cache
def _threads(process_id: int) -> ThreadPoolExecutor:
    """One pool for each process, since threads do not survive a fork."""
    return ThreadPoolExecutor(core_count(), _NAME)
