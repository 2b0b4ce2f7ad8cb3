"""Time `feederprice solve` beside the paper's unaided model: `python -m benchmarks.run [FOLDER]`.

Times are those of whole processes. "First secure" is the total less the solver's time after its
first secure prices. The unaided model's prices are judged as the product's are.
"""

import json
import shlex
import sys
import sysconfig
import tempfile
from pathlib import Path
from typing import Annotated

import numpy as np
import typer

from app.cli.exits import NOT_SECURE
from app.request_file import load_request
from benchmarks.cases import CASES, SLOW_CASES
from benchmarks.measure import Measurement, measure
from benchmarks.table import Table
from models.engine.assessment import Assessment, Decision
from models.engine.context import Context
from models.schema.result import Result

BASELINE_TIME_FACTOR = 10
_BASELINE_GRACE_S = 5
_FEEDERPRICE = str(Path(sysconfig.get_path("scripts")) / "feederprice")
_SOLVE_COLUMNS = ("secure", "cost", "gap", "status", "first secure s", "total s", "peak MB")
_REFERENCE_COLUMNS = ("reference s", "ratio", "reference exit")
_BASELINE_COLUMNS = ("big-M s", "big-M MB", "big-M outcome")


def main(
    folder: Annotated[
        Path | None,
        typer.Argument(exists=True, file_okay=False, help="Of *.json requests. Default: our own."),
    ] = None,
    case: Annotated[list[str] | None, typer.Option(help="Run only this case; repeatable.")] = None,
    slow: Annotated[bool, typer.Option("--slow", help="Run 300-stations too.")] = False,
    baseline: Annotated[bool, typer.Option(help="Run the unaided big-M model.")] = True,
    baseline_mb: Annotated[int, typer.Option(min=1, help="Cap on its address space.")] = 8000,
    reference: Annotated[
        str | None,
        typer.Option(metavar="COMMAND", help="Also time `COMMAND REQUEST.json RESULT.json`."),
    ] = None,
) -> None:
    """Print one row per request. Exit 1 if a solve fails or the reference finds fault."""
    failed = False
    with tempfile.TemporaryDirectory() as scratch:
        requests = _requests(folder, case, slow, Path(scratch))
        table = Table(
            "case".ljust(max(map(len, requests))),
            *_SOLVE_COLUMNS,
            *(_REFERENCE_COLUMNS if reference else ()),
            *(_BASELINE_COLUMNS if baseline else ()),
        )
        for name, request in requests.items():
            result = Path(scratch) / f"{name}.result"
            solve = measure([_FEEDERPRICE, "solve", str(request), "--output", str(result)])
            if solve.exit_code not in (0, NOT_SECURE):
                print(f"{name}: exit {solve.exit_code}\n{solve.output}", file=sys.stderr)
                failed = True
                continue
            cells = _solve_cells(solve, Result.model_validate_json(result.read_bytes()))
            if reference:
                check = measure([*shlex.split(reference), str(request), str(result)])
                ratio = f"{solve.seconds / check.seconds:.2f}" if check.seconds else "-"
                cells += [f"{check.seconds:.2f}", ratio, str(check.exit_code)]
                if check.exit_code:
                    print(f"{name}: the reference says\n{check.output}", file=sys.stderr)
                    failed = True
            if baseline:
                seconds = BASELINE_TIME_FACTOR * solve.seconds
                cells += baseline_cells(request, result.with_suffix(".big-m"), seconds, baseline_mb)
            table.add(name, *cells)
    raise typer.Exit(int(failed))


def _requests(
    folder: Path | None, chosen: list[str] | None, slow: bool, scratch: Path
) -> dict[str, Path]:
    if folder is None:
        paths = {name: scratch / f"{name}.json" for name in CASES}
        chosen = chosen or [name for name in CASES if slow or name not in SLOW_CASES]
    else:
        paths = {path.stem: path for path in sorted(folder.glob("*.json"))}
        chosen = chosen or list(paths)
    if not paths:
        raise typer.BadParameter(f"{folder} holds no *.json request.")
    if unknown := [name for name in chosen if name not in paths]:
        raise typer.BadParameter(f"No case {unknown[0]}; choose from {', '.join(paths)}.")
    if folder is None:
        for name in chosen:
            paths[name].write_text(json.dumps(CASES[name]()))
    return {name: paths[name] for name in chosen}


def _solve_cells(solve: Measurement, result: Result) -> list[str]:
    gap, first_s = result.cost.gap, result.solver.seconds_to_first_secure
    return [
        "yes" if result.security.secure else "NO",
        f"{result.cost.total:,.2f}",
        "-" if gap is None else f"{gap:.2%}",
        result.solver.status,
        "-" if first_s is None else f"{solve.seconds - result.solver.seconds + first_s:.2f}",
        f"{solve.seconds:.2f}",
        f"{solve.peak_mb:,.0f}",
    ]


def baseline_cells(request: Path, answer: Path, seconds: float, most_mb: int) -> list[str]:
    command = [sys.executable, "-m", "benchmarks.baseline", str(request), str(answer), str(seconds)]
    run = measure(command, seconds + _BASELINE_GRACE_S, most_mb)
    if answer.exists():
        outcome = _judged(request, answer)
    elif run.was_killed:
        outcome = "no prices: killed past its time limit"
    elif "MemoryError" in run.output or "bad_alloc" in run.output:
        outcome = "no prices: out of memory"
    else:
        last_line = run.output.strip().rpartition("\n")[2]
        outcome = f"no prices: exit {run.exit_code} {last_line}"
    return [f"{run.seconds:.1f}", f"{run.peak_mb:,.0f}", outcome]


def _judged(request: Path, answer_path: Path) -> str:
    answer = json.loads(answer_path.read_text())
    ending = answer["ending"] + (
        "" if answer["bound"] is None else f", bound {answer['bound']:,.2f}"
    )
    if answer["steps"] is None:
        return f"no prices: {ending}"
    problem = load_request(request)[1]
    truth = Assessment(Context.of(problem), Decision(np.array(answer["steps"])))
    return f"{truth.total:,.2f}, {'secure' if truth.secure else 'NOT secure'}: {ending}"


if __name__ == "__main__":
    typer.run(main)
