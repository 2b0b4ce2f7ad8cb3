"""Time `feederprice solve` beside the alternatives: `python -m benchmarks.run [FOLDER]`.

Times are those of whole processes, but for the yardsticks, which are spared their start-up. The
prices of the yardsticks and of the paper's unaided model are judged as the product's are.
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
from benchmarks.cases import CASES, SLOW_CASES, at_default_settings
from benchmarks.generated import Document
from benchmarks.measure import Measurement, measure
from benchmarks.table import Table
from models.engine.assessment import Assessment, Decision
from models.engine.context import Context
from models.schema.result import Result

BASELINE_TIME_FACTOR = 10
_BASELINE_GRACE_S = 5
_FEEDERPRICE = str(Path(sysconfig.get_path("scripts")) / "feederprice")
_SOLVE_COLUMNS = ("secure", "cost", "gap", "margin", "status", "total s", "peak MB")
_REFERENCE_COLUMNS = ("reference s", "ratio", "reference exit")
_OTHER_COLUMNS = ("other cost", "other gap", "other margin", "other s", "times as fast")
_YARDSTICK_COLUMNS = ("dispatch cost", "dispatch s", "DLMP cost", "DLMP days broken", "worst tie")
_BASELINE_COLUMNS = ("big-M s", "big-M MB", "big-M outcome")


def main(
    folder: Annotated[
        Path | None,
        typer.Argument(exists=True, file_okay=False, help="Of *.json requests. Default: our own."),
    ] = None,
    case: Annotated[list[str] | None, typer.Option(help="Run only this case; repeatable.")] = None,
    slow: Annotated[bool, typer.Option("--slow", help="Run the largest cases too.")] = False,
    add: Annotated[
        str, typer.Option(metavar="JSON", help="Fields for parts of each request.")
    ] = "{}",
    against: Annotated[
        Path | None, typer.Option(metavar="PROGRAM", help="Also time this other `feederprice`.")
    ] = None,
    yardsticks: Annotated[bool, typer.Option(help="Run central dispatch and DLMP.")] = False,
    baseline: Annotated[bool, typer.Option(help="Run the unaided big-M model.")] = False,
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
            *(_OTHER_COLUMNS if against else ()),
            *(_YARDSTICK_COLUMNS if yardsticks else ()),
            *(_REFERENCE_COLUMNS if reference else ()),
            *(_BASELINE_COLUMNS if baseline else ()),
        )
        for name, given in requests.items():
            request, result = (Path(scratch) / f"{name}.{kind}" for kind in ("request", "result"))
            request = _with_fields(given, json.loads(add), request)
            solve = measure([_FEEDERPRICE, "solve", str(request), "--output", str(result)])
            if solve.exit_code not in (0, NOT_SECURE):
                print(f"{name}: exit {solve.exit_code}\n{solve.output}", file=sys.stderr)
                failed = True
                continue
            cells = _solve_cells(solve, Result.model_validate_json(result.read_bytes()))
            if against:
                cells += _other_cells(against, given, result.with_suffix(".other"), solve.seconds)
            if yardsticks:
                cells += _yardstick_cells(request, result.with_suffix(".yardsticks"))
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
            paths[name].write_text(json.dumps(at_default_settings(CASES[name]())))
    return {name: paths[name] for name in chosen}


def _with_fields(request: Path, parts: Document, changed: Path) -> Path:
    if not parts:
        return request
    document = json.loads(request.read_text())
    document |= {part: document.get(part, {}) | fields for part, fields in parts.items()}
    changed.write_text(json.dumps(document))
    return changed


def _outcome_cells(result: Result) -> list[str]:
    gap, margin = result.cost.gap, result.security.margin_reached
    return [f"{result.cost.total:,.2f}", "-" if gap is None else f"{gap:.2%}", f"{margin}"]


def _solve_cells(solve: Measurement, result: Result) -> list[str]:
    secure, status = "yes" if result.security.secure else "NO", result.solver.status
    return [
        secure,
        *_outcome_cells(result),
        status,
        f"{solve.seconds:.1f}",
        f"{solve.peak_mb:,.0f}",
    ]


def _other_cells(program: Path, request: Path, answer: Path, own_seconds: float) -> list[str]:
    """It gets the request as given, since it may not know the added fields."""
    run = measure([str(program), "solve", str(request), "--output", str(answer)])
    outcome = ["-"] * 3
    if answer.exists():
        outcome = _outcome_cells(Result.model_validate_json(answer.read_bytes()))
    return [*outcome, f"{run.seconds:.1f}", f"{run.seconds / own_seconds:.1f}"]


def _yardstick_cells(request: Path, answer: Path) -> list[str]:
    measure([sys.executable, "-m", "benchmarks.yardsticks", str(request), str(answer)])
    if not answer.exists():
        return ["failed"] * len(_YARDSTICK_COLUMNS)
    found = json.loads(answer.read_text())
    return [
        f"{found['dispatch_cost']:,.2f}",
        f"{found['dispatch_seconds']:.1f}",
        f"{found['dlmp_cost']:,.2f}",
        f"{found['dlmp_days_broken']} of {found['days']}",
        f"{found['dlmp_days_broken_by_worst_tie']} of {found['days']}",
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
