"""The solves of one study."""

from collections import Counter
from collections.abc import Callable

from models import pricing
from models.problem import Problem
from models.schema.result import Progress
from models.wording import counted

OnProgress = Callable[[Progress], None]

_NO_MARGIN = (
    "The demand margin could not be held in {}; those prices are secure on the scenario days alone."
)
_CUT_SHORT = (
    "The time limit ended {}, so another run may give other figures; raise solver.time_limit_s."
)


class SolveLog:
    """Says which solve is running, and remembers those that fell short."""

    def __init__(self, on_progress: OnProgress | None) -> None:
        self._on_progress, self._shortfalls = on_progress, Counter[str]()

    def solve(self, problem: Problem, purpose: str) -> pricing.Solution:
        def relay(progress: Progress) -> None:
            if self._on_progress:
                stage = f"{purpose}: {progress.stage}"
                self._on_progress(progress.model_copy(update={"stage": stage}))

        solution = pricing.solve(problem, relay)
        tariff = solution.assessment
        self._shortfalls[_NO_MARGIN] += tariff.secure and not tariff.holds(margins=1)
        self._shortfalls[_CUT_SHORT] += solution.state.status == "time_limit"
        return solution

    @property
    def warnings(self) -> list[str]:
        return [text.format(counted(n, "solve")) for text, n in self._shortfalls.items() if n]
