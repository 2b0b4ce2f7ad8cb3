"""How the stations of one bus answer a price: first a quick estimate, then the exact figures."""

import numpy as np

from models.arrays import Bools, Floats, Ints
from models.engine.context import Context
from models.engine.search.offers import Offer, Room
from models.engine.search.orderings import comparisons_at
from models.engine.search.stack import NUDGE_PER_KWH, Stack
from models.station.compiler import TIE_PER_KWH


class BusModel:
    def __init__(self, context: Context, bus: int) -> None:
        self.stations = context.bus_stations[bus]
        specs = [context.problem.stations[station] for station in self.stations]
        self.limit_kw = np.array([spec.grid_limit_kw for spec in specs])[:, None, None]
        self.bus_limit_kw = max(float(self.limit_kw.sum()), 1e-9)
        self._context, self._resolution = context, context.problem.tariff.resolution
        self.comparisons = comparisons_at(specs, self._resolution, not context.cooperative)

    def watch(self, mean_kw: Floats, days: list[int]) -> None:
        """Take the mean days by [station, distribution, period] and the days to keep secure."""
        context = self._context
        self._watched_kw = context.demand_kw[self.stations][:, days]
        self._exact = Stack(context, self.stations, self._watched_kw)
        # The estimate solves one made-up day for each side, however many days are watched.
        extremes_kw = [self._watched_kw.max(axis=1), self._watched_kw.min(axis=1)]
        self._extremes_kw = np.stack(extremes_kw[: 1 + context.low_import_can_harm], axis=1)
        self._means = mean_kw.shape[1]
        quick_kw = np.concatenate([mean_kw[self.stations], self._extremes_kw], axis=1)
        self._quick = Stack(context, self.stations, quick_kw)

    def estimate(self, steps: Ints, favour: Floats) -> Offer:
        """One solve, in which ties go to the periods of most `favour`, from −1 to 1."""
        problem, price = self._context.problem, self._price(steps)
        plan = self._quick.solve(price - NUDGE_PER_KWH * favour)
        import_kw, means = plan[self._quick.grid], self._means
        mean_kw = import_kw[:, :means].sum(axis=0)
        shed_kw = plan[self._quick.shed[:, :means]].sum(axis=(0, 2))
        costs = (1 + problem.loss_factor) * mean_kw @ price + problem.shedding_penalty * shed_kw
        beyond_kw = (import_kw[:, means:] - self._extremes_kw).swapaxes(0, 1)[[0, -1]]
        imports_kw = self.estimated_kw(beyond_kw)
        return Offer(steps, costs * problem.step_h, mean_kw[-1], imports_kw, None, beyond_kw)

    def estimated_kw(self, beyond_demand_kw: Floats) -> Floats:
        """Import follows demand from one day to another."""
        unbounded_kw = beyond_demand_kw[:, :, None] + self._watched_kw
        import_kw: Floats = np.minimum(np.maximum(unbounded_kw, 0), self.limit_kw)
        return import_kw

    def worst_imports_kw(self, steps: Ints, stressed: Bools) -> Floats:
        """Exact in the stressed [side, period]s, and those of some optimal plan elsewhere."""
        price = self._price(steps)
        prices = [
            price + direction * NUDGE_PER_KWH * group
            for direction, periods in zip((-1, 1), stressed, strict=True)
            for group in self._unrelated_groups(steps, periods)
        ]
        imports_kw = [self._exact.solve(nudged)[self._exact.grid] for nudged in prices or [price]]
        return np.array([np.max(imports_kw, axis=0), np.min(imports_kw, axis=0)])

    def helpful_imports_kw(self, steps: Ints, favour: Floats, room: Room | None) -> Floats:
        """Of an optimal plan that fits the room if one does, else of the one most favoured."""
        price = self._price(steps)
        fitting = None if room is None else self._exact.solve_within(price, room)
        if fitting is not None and np.abs(fitting[1]).max() <= TIE_PER_KWH / 2:
            plan = fitting[0]
        else:
            plan = self._exact.solve(price - NUDGE_PER_KWH / 3 * favour)
        return np.array([plan[self._exact.grid]] * 2)

    def typical_import_kw(self, sketch: Floats) -> Floats:
        """The bus's import on the latest mean day, at prices in steps that need obey no rule."""
        plan = self._quick.solve(self._price(sketch))
        import_kw: Floats = plan[self._quick.grid[:, self._means - 1]].sum(axis=0)
        return import_kw

    def surcharge_steps(self, steps: Ints, room: Room) -> Floats:
        """Per period, the change of price at which the stations would choose to fit the room."""
        fitting = self._exact.solve_within(self._price(steps), room)
        return np.zeros(len(steps)) if fitting is None else fitting[1] / self._resolution

    def _price(self, steps: Ints | Floats) -> Floats:
        price: Floats = np.asarray(steps, float) * self._resolution
        return price

    def _unrelated_groups(self, steps: Ints, periods: Bools) -> list[Bools]:
        """Split the periods so that no two in a group can tie: one solve then settles a group."""
        chosen = np.flatnonzero(periods)
        if not len(chosen):
            return []
        level = steps[chosen]
        gaps = level[:, None] - self.comparisons.ratios[:, None, None] * level
        tied = np.asarray((np.abs(gaps) <= self.comparisons.tie).any(axis=0))
        tied |= tied.T
        group = np.zeros(len(chosen), np.int64)
        for position in np.flatnonzero(tied.sum(axis=1) > 1):
            taken = set(group[:position][tied[position, :position]].tolist())
            group[position] = min(set(range(len(taken) + 1)) - taken)
        groups = np.zeros((group.max() + 1, len(steps)), bool)
        groups[group, chosen] = True
        return list(groups)
