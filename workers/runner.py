"""The one runner of jobs, woken by Celery or by its own polling."""

import logging
import threading
import time
from contextlib import suppress

from app.settings import Settings
from app.store import Store
from app.store.errors import DatabaseUnavailable
from workers.attempt import Attempt

log = logging.getLogger(__name__)


class Runner:
    def __init__(self, store: Store, settings: Settings, stopping: threading.Event) -> None:
        self._store = store
        self._settings = settings
        self._stopping = stopping
        self._slots = threading.Semaphore(settings.workers)

    def run_queued_jobs(self) -> None:
        """Take a slot and run jobs, each in its turn, until none is waiting."""
        with self._slots, suppress(DatabaseUnavailable):
            while not self._stopping.is_set() and (lease := self._store.leases.claim()):
                try:
                    Attempt(lease, self._store.leases, self._settings, self._stopping).run()
                except Exception:
                    log.exception("The attempt broke off", extra={"job_id": lease.job_id})

    def start_polling(self, every_s: float) -> None:
        for _ in range(self._settings.workers):
            threading.Thread(target=self._poll, args=[every_s], daemon=True).start()

    def wait_until_idle(self, timeout_s: float) -> bool:
        """Once stopping is set: whether every job was stored or handed back in time."""
        deadline = time.monotonic() + timeout_s
        slots = range(self._settings.workers)
        if not all(self._slots.acquire(timeout=deadline - time.monotonic()) for _ in slots):
            return False
        self._slots.release(len(slots))
        return True

    def _poll(self, every_s: float) -> None:
        while not self._stopping.is_set():
            try:
                self.run_queued_jobs()
            except Exception:
                log.exception("Looking for jobs failed")
            self._stopping.wait(every_s)
