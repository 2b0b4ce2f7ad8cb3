"""Many feeders from three keys: `-m benchmarks.service.fleet`. Exits 1 if a target is missed."""

import statistics
import time
from collections.abc import Sequence
from typing import Annotated, Any

import typer
from sqlalchemy import Row, select

from app.store import tables
from benchmarks.generated import Document, scaled_request
from benchmarks.service.stack import KEYS, WORKERS, Stack, Verdicts, running_stack

STATIONS, BUSES = 4, 25
LEAST_SOLVING_SHARE = 0.9
# One turn for each other key, and one start that each worker may already have decided on.
MOST_STARTS_AHEAD = len(KEYS) - 1 + WORKERS


def main(feeders: Annotated[int, typer.Option(min=10)] = 200) -> None:
    # The first key posts its whole batch before the others post theirs.
    keys = [
        KEYS[(share >= 0.7) + (share >= 0.9)] for share in (n / feeders for n in range(feeders))
    ]
    posts = [(key, _request(number)) for number, key in enumerate(keys)]
    with running_stack() as stack:
        began = time.monotonic()
        job_ids = [stack.post(*post) for post in posts]
        posting_s = time.monotonic() - began
        for _ in stack.progress(feeders):
            pass
        verdicts = Verdicts()
        current = [stack.current_job(*post) for post in posts]
        priced = sum(found == job_id for found, job_id in zip(current, job_ids, strict=True))
        verdicts.expect("Feeders with current prices", priced, feeders)
        _judge_work(stack, verdicts)
        verdicts.note("Mean time of a post, ms", round(1000 * posting_s / feeders))
    raise typer.Exit(0 if verdicts.all_met else 1)


def _request(number: int) -> Document:
    return scaled_request(STATIONS, BUSES, seed=number) | {"feeder": f"feeder-{number}"}


def _judge_work(stack: Stack, verdicts: Verdicts) -> None:
    jobs = stack.rows(select(tables.jobs).where(tables.jobs.c.finished_at.is_not(None)))
    span = max(job.finished_at for job in jobs) - min(job.created_at for job in jobs)
    worker_s = WORKERS * span.total_seconds()
    solves_s = [event["solving_s"] for event in stack.events("Job succeeded")]
    share = sum(solves_s) / worker_s
    verdicts.judge(
        "Share of the workers' time spent solving",
        f"{share:.1%}",
        f"≥ {LEAST_SOLVING_SHARE:.0%}",
        share >= LEAST_SOLVING_SHARE,
    )
    search_s = sum(job.solve_seconds or 0.0 for job in jobs)
    verdicts.note(
        "The same, counting only the results' solver.seconds", f"{search_s / worker_s:.1%}"
    )
    ahead = max(starts_ahead(job, jobs) for job in jobs)
    verdicts.judge(
        "Most starts while another key waited with no job running",
        ahead,
        f"≤ {MOST_STARTS_AHEAD}",
        ahead <= MOST_STARTS_AHEAD,
    )
    firsts = [min((j for j in jobs if j.owner == key), key=lambda j: j.created_at) for key in KEYS]
    wait = max(job.started_at - job.created_at for job in firsts)
    verdicts.note("Longest wait of a key's first job, s", f"{wait.total_seconds():.1f}")
    verdicts.note("From the first post to the last prices, s", f"{span.total_seconds():.0f}")
    verdicts.note("Mean solve, s", f"{statistics.mean(solves_s):.2f}")
    held_s = sum((job.finished_at - job.started_at).total_seconds() for job in jobs)
    verdicts.note(
        "Starting a solver and storing its result, mean s",
        f"{(held_s - sum(solves_s)) / len(jobs):.2f}",
    )
    verdicts.note(
        "Between jobs, and idle at the start and end, s in all", f"{worker_s - held_s:.1f}"
    )


def starts_ahead(job: Row[Any], jobs: Sequence[Row[Any]]) -> int:
    """How many jobs started while this one waited and its key had no job running."""
    before = [j.finished_at for j in jobs if j.owner == job.owner and j.started_at < job.started_at]
    since = max([job.created_at, *before])
    return sum(since < other.started_at < job.started_at for other in jobs)


if __name__ == "__main__":
    typer.run(main)
