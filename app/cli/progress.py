"""A line on the terminal that shows where a solve stands."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from models.schema.result import Progress


@contextmanager
def progress_display() -> Iterator[Callable[[Progress], None]]:
    """Yield the function to call with each update. It shows nothing unless stderr is a terminal."""
    if not sys.stderr.isatty():
        yield lambda _: None
        return

    from rich import progress as bars
    from rich.console import Console

    with bars.Progress(
        bars.SpinnerColumn(),
        bars.TimeElapsedColumn(),
        bars.TextColumn("{task.description}", markup=False),
        console=Console(file=sys.stderr),
        transient=True,
        refresh_per_second=5,
        redirect_stdout=False,
        redirect_stderr=False,
    ) as display:
        task = display.add_task("starting", total=None)
        yield lambda progress: display.update(task, description=describe(progress))


def describe(progress: Progress) -> str:
    parts = [progress.stage]
    if progress.iteration:
        parts.append(f"round {progress.iteration}")
    if progress.upper_bound is not None:
        parts.append(f"best secure cost {progress.upper_bound:,.2f}")
    if progress.lower_bound is not None:
        parts.append(f"lower bound {progress.lower_bound:,.2f}")
    return ", ".join(parts)
