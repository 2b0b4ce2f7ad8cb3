"""What each part of the price search earns: `python -m benchmarks.ablation REQUEST.json…`.

Each row switches one part off, and gives the change in each request's median cost over the seeds.
"""

import json
import time
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Annotated

import numpy as np
import typer

from benchmarks.table import Table
from models.engine.search.parameters import MoveShares, SearchParameters
from models.pricing import Parameters, solve
from models.problem import Problem
from models.problem.prepare import read_request


def variants() -> Iterator[tuple[str, SearchParameters]]:
    usual = SearchParameters()
    for move in MoveShares._fields:
        mending, saving = (
            MoveShares(**shares._asdict() | {move: 0.0})
            for shares in (usual.mending_moves, usual.saving_moves)
        )
        yield move, usual._replace(mending_moves=mending, saving_moves=saving)
    yield "follow-ups", usual._replace(follow_ups=0)
    yield "ambition", usual._replace(ambition=0.0)
    yield "setback", usual._replace(setback=0.0)
    yield "leeway", usual._replace(leeway=0.0)
    yield "secured days", usual._replace(secured_days=0)


def median_cost(problem: Problem, search: SearchParameters, seeds: int) -> float:
    """Of the cheapest prices that hold the demand margin; infinite where most seeds find none."""
    costs = []
    for seed in range(seeds):
        seeded = replace(problem, options=problem.options.model_copy(update={"seed": seed}))
        best = solve(seeded, parameters=Parameters(search=search, bound_solves=0)).state.incumbent
        costs.append(best.total if best.holds(margins=1) else np.inf)
    return float(np.median(costs))


def main(
    requests: list[Path],
    seeds: Annotated[int, typer.Option(min=1)] = 3,
    without: Annotated[list[str] | None, typer.Option(help="Only this row; repeatable.")] = None,
) -> None:
    problems = [read_request(json.loads(path.read_text()))[1] for path in requests]
    problems = [replace(problem, headroom_budget=0) for problem in problems]
    table = Table("without     ", *(path.stem for path in requests), "CPU s")

    def measured(search: SearchParameters) -> tuple[list[float], str]:
        began_s = time.process_time()
        costs = [median_cost(problem, search, seeds) for problem in problems]
        return costs, f"{time.process_time() - began_s:.0f}"

    usual, seconds = measured(SearchParameters())
    table.add("nothing", *(f"{cost:,.2f}" for cost in usual), seconds)
    for name, search in variants():
        if not without or name in without:
            costs, seconds = measured(search)
            changes = (f"{(a - b) / abs(b):+.2%}" for a, b in zip(costs, usual, strict=True))
            table.add(name, *changes, seconds)


if __name__ == "__main__":
    typer.run(main)
