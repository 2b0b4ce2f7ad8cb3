"""Small jobs under faults: `-m benchmarks.service.faults`. Exits 1 if a target is missed."""

import itertools
import threading
import time
from collections import Counter, defaultdict
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import Annotated

import redis
import typer
from sqlalchemy import func, select, text

from app.example import example_request
from app.store import tables
from benchmarks.generated import Document
from benchmarks.service.stack import KEYS, Stack, Verdicts, running_stack

FEEDERS_PER_KEY = 4
# So many jobs are posted ahead of the workers, so that posts go on until the end.
BACKLOG = 30
READ_EVERY_S = 0.1
ROWS_PER_JOB = {"results": 1, "prices": 24, "import_limits": 24, "costs": 1, "voltages": 48}
DROP_CONNECTIONS = text(
    "SELECT pg_terminate_backend(pid) FROM pg_stat_activity "
    "WHERE backend_type = 'client backend' AND pid <> pg_backend_pid()"
)

Feeder = tuple[str, str]  # Its key and name.


def main(
    jobs: Annotated[int, typer.Option(min=20)] = 1000,
    rounds: Annotated[int, typer.Option(min=1, help="How often each fault is caused.")] = 5,
) -> None:
    with running_stack() as stack:
        run, began = _Run(stack, jobs), time.monotonic()
        with ThreadPoolExecutor(len(KEYS) + 1) as pool:
            clients = [pool.submit(run.post_all, key) for key in KEYS]
            clients.append(pool.submit(run.read_current_prices))
            try:
                caused = run.cause_faults(rounds)
            finally:
                run.over.set()
            for client in clients:
                client.result()
        verdicts = Verdicts()
        run.judge(verdicts)
        for fault in FAULTS:
            verdicts.expect(fault, caused[fault], rounds)
        verdicts.note("Requests that a client had to repeat", stack.retries)
        verdicts.note("Time, s", round(time.monotonic() - began))
    raise typer.Exit(0 if verdicts.all_met else 1)


def _kill_worker(stack: Stack) -> None:
    stack.workers.pop(0).kill()
    stack.start_worker()


def _kill_api(stack: Stack) -> None:
    stack.api.kill()
    stack.api.wait()
    stack.start_api()


def _empty_broker(stack: Stack) -> None:
    with redis.Redis.from_url(stack.broker_url) as broker:
        broker.flushall()


FAULTS: dict[str, Callable[[Stack], object]] = {
    "Workers killed": _kill_worker,
    "APIs killed": _kill_api,
    "Times that the broker was emptied": _empty_broker,
    "Times that every database connection was dropped": lambda stack: stack.rows(DROP_CONNECTIONS),
}


class _Run:
    def __init__(self, stack: Stack, total: int) -> None:
        self.over = threading.Event()
        self._stack, self._total, self._ended = stack, total, 0
        self._request = _small_request()
        self._feeders = [(key, f"feeder-{n}") for n in range(FEEDERS_PER_KEY) for key in KEYS]
        # Job ids, in the order in which they were accepted and in which they were read as current.
        self._posted: dict[Feeder, list[str]] = defaultdict(list)
        self._read: dict[Feeder, list[str | None]] = defaultdict(list)

    def post_all(self, key: str) -> None:
        for number, feeder in zip(range(self._total), itertools.cycle(self._feeders), strict=False):
            if feeder[0] != key:
                continue
            while number > self._ended + BACKLOG:
                if self.over.wait(READ_EVERY_S):
                    return
            request = self._request | {"feeder": feeder[1]}
            self._posted[feeder].append(self._stack.post(key, request))

    def read_current_prices(self) -> None:
        for feeder in itertools.cycle(self._feeders):
            self._read_current(feeder)
            if self.over.wait(READ_EVERY_S):
                return

    def cause_faults(self, rounds: int) -> Counter[str]:
        """In turn, evenly over the first four fifths of the jobs. Returns when all have ended."""
        planned, caused = list(FAULTS) * rounds, Counter[str]()
        for ended in self._stack.progress(self._total):
            self._ended = ended
            due = 0.8 * self._total * (caused.total() + 1) / len(planned)
            if caused.total() < len(planned) and due <= ended < self._total:
                fault = planned[caused.total()]
                FAULTS[fault](self._stack)
                caused[fault] += 1
        return caused

    def judge(self, verdicts: Verdicts) -> None:
        accepted = {job_id for job_ids in self._posted.values() for job_id in job_ids}
        stored = self._stack.rows(select(tables.jobs))
        whole = {job.id for job in stored if job.secure}
        for name, count in ROWS_PER_JOB.items():
            job_id = tables.metadata.tables[name].c.job_id
            right = select(job_id).group_by(job_id).having(func.count() == count)
            whole &= {row.job_id for row in self._stack.rows(right)}
        verdicts.expect("Jobs accepted", len(accepted), self._total)
        verdicts.expect("Jobs lost, or without exactly one whole result", len(accepted - whole), 0)
        verdicts.expect("Jobs stored twice", sum(job.id not in accepted for job in stored), 0)
        outdated = sum(self._read_current(one) != ids[-1] for one, ids in self._posted.items())
        back = sum(steps_back(self._posted[one], read) for one, read in self._read.items())
        verdicts.expect("Times that current prices stepped back", back, 0)
        verdicts.expect("Feeders that do not end on their last-posted job", outdated, 0)
        verdicts.note("Readings of current prices", sum(map(len, self._read.values())))
        verdicts.note("Jobs that were started again", sum(job.attempts > 1 for job in stored))
        ended = {job.id: job.finished_at for job in stored if job.finished_at}
        pairs = (pair for ids in self._posted.values() for pair in itertools.pairwise(ids))
        overtaken = sum(ended[a] > ended[b] for a, b in pairs if a in ended and b in ended)
        verdicts.note("Jobs that ended after their feeder's next", overtaken)

    def _read_current(self, feeder: Feeder) -> str | None:
        job_id = self._stack.current_job(feeder[0], self._request | {"feeder": feeder[1]})
        self._read[feeder].append(job_id)
        return job_id


def steps_back(posted: Sequence[str], read: Sequence[str | None]) -> int:
    """How often a reading gave an earlier post than the one before it, or nothing after one."""
    place = {job_id: number for number, job_id in enumerate(posted)}
    places = [place.get(job_id or "", -1) for job_id in read]
    return sum(later < earlier for earlier, later in itertools.pairwise(places))


def _small_request() -> Document:
    """The least that is still a real solve: one station and one day, at a given tariff."""
    request = example_request()
    history = {name: values[:24] for name, values in request["weather"]["history"].items()}
    line = {"from_bus": "1", "to_bus": "2", "r_ohm": 2.0, "x_ohm": 1.0}
    station = {"id": "a", "bus": "2", "vehicles": 10, "charger_limit_kw": 20, "grid_limit_kw": 20}
    return request | {
        "weather": {"history": history},
        "network": {"nominal_kv": 10, "source_bus": "1", "lines": [line]},
        "stations": [station],
        "tariff": {"floor": 0.3, "cap": 0.3},
        "uncertainty": {"method": "so", "demand_margin": 0},
    }


if __name__ == "__main__":
    typer.run(main)
