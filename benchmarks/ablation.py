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
from models.engine.search.parameters import SearchParameters
from models.pricing import Parameters, solve
from models.problem import Problem
from models.problem.prepare import read_request

_NEVER = 10**9


def variants() -> Iterator[tuple[str, SearchParameters]]:
    usual = SearchParameters()
    for name in usual.moves:
        yield (
            name,
            replace(usual, moves={m: share for m, share in usual.moves.items() if m != name}),
        )
    yield "merged", replace(usual, merged=0)
    yield "selection", replace(usual, rounds_per_selection=_NEVER)
    yield "polish", replace(usual, rounds_per_polish=_NEVER)
    yield "auction", replace(usual, auction_share=0)
    yield "strictness", replace(usual, strictness=(1,))
    yield "sweeps", replace(usual, sweeps=1)
    yield "focus", replace(usual, focus=0)
    yield "rivals", replace(usual, rival_share=0)
    yield "follow-ups", replace(usual, follow_up_share=0)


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
    table = Table("without    ", *(path.stem for path in requests), "CPU s")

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
