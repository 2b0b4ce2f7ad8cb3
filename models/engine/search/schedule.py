"""How long one section is searched. It goes by work done, so that a request has one answer."""

import numpy as np

from models.engine.search.days import Demands
from models.engine.search.parameters import SearchParameters
from models.engine.search.section import SectionSearch

# An epoch that leaves more than this share of the overload has stalled.
_STALLED_SHARE = 0.9
# Where a finished search resumes when further days break its prices, and when they do not.
_TO_MEND, _TO_POLISH = 0.5, 0.9


class Schedule:
    def __init__(self, search: SectionSearch, parameters: SearchParameters) -> None:
        self.search, self._parameters = search, parameters
        self.progress, self._stalled_epochs, self._most_cost = 0.0, 0, np.inf
        self._first_overload_kw = 0.0

    def start(self, demands: Demands, budget: float) -> None:
        """A new task. Its prices may cost that much more than the last task's."""
        self._most_cost = self.search.score.cost + budget
        self.search.play_on(demands)
        self._first_overload_kw = self.search.score.overload_kw
        self.progress, self._stalled_epochs = 0.0 if budget == np.inf else _TO_MEND, 0

    def resume(self, demands: Demands) -> None:
        """The same task, on further days or under another distribution."""
        self.search.play_on(demands)
        most = _TO_MEND if self.search.score.overload_kw else _TO_POLISH
        self.progress, self._stalled_epochs = min(self.progress, most), 0

    def run_epoch(self) -> None:
        search, parameters, before = self.search, self._parameters, self.search.score
        search.run_epoch(self.progress, self._most_cost)
        if search.score.overload_kw:
            has_stalled = search.score.overload_kw > _STALLED_SHARE * before.overload_kw
            self._stalled_epochs = self._stalled_epochs + 1 if has_stalled else 0
            return
        at_stake = search.added_cost / max(abs(search.score.cost), search.added_cost)
        effort = np.sqrt(at_stake / parameters.full_gain)
        effort = np.clip(effort, parameters.least_effort, search.periods_per_hour)
        epochs = effort * self._epochs(parameters.epochs_per_bus)
        self.progress += 1 / max(epochs, parameters.least_epochs / search.section_count)
        if not before.overload_kw:
            saved_share = (before.cost - search.score.cost) / search.added_cost
            self.progress = max(self.progress - parameters.setback * saved_share, 0.0)

    @property
    def finished(self) -> bool:
        if not self.search.score.overload_kw:
            return self.progress >= 1
        parameters, patience = self._parameters, self._parameters.patience
        if self._most_cost < np.inf:
            nearness = self._first_overload_kw / self.search.score.overload_kw
            nearness = min(max(nearness, 1), parameters.most_nearness)
            patience = parameters.patience_on_budget * nearness
        return self._stalled_epochs >= self._epochs(patience)

    def _epochs(self, per_bus: float) -> float:
        """Counted for two chains."""
        return per_bus * len(self.search.steps) * 2 / self.search.chain_count
