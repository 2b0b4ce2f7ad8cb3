"""The solves of one study."""

from collections.abc import Callable
from dataclasses import dataclass

from models import pricing
from models.problem import Problem
from models.schema.result import Progress
from models.wording import counted

OnProgress = Callable[[Progress], None]


@dataclass
class Pricer:
    """Says which solve is running, and remembers those that fell short."""

    on_progress: OnProgress | None = None
    _cut_short: int = 0
    _without_margin: int = 0

    def solve(self, problem: Problem, purpose: str) -> pricing.Solution:
        def relay(progress: Progress) -> None:
            if self.on_progress:
                stage = f"{purpose}: {progress.stage}"
                self.on_progress(progress.model_copy(update={"stage": stage}))

        solution = pricing.solve(problem, relay)
        self._cut_short += solution.result.solver.status == "time_limit"
        security = solution.result.security
        self._without_margin += security.secure and not security.margin_held
        return solution

    @property
    def warnings(self) -> list[str]:
        warnings = []
        if self._without_margin:
            warnings.append(
                f"The demand margin could not be held in {counted(self._without_margin, 'solve')}; "
                "those prices are secure on the scenario days alone."
            )
        if self._cut_short:
            warnings.append(
                f"The time limit ended {counted(self._cut_short, 'solve')}, so another run may "
                "give other figures; raise solver.time_limit_s."
            )
        return warnings
