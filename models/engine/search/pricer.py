"""The cheapest prices, in whole steps, that obey the tariff rules and keep given orderings."""

import numpy as np

from models.arrays import Floats, Ints
from models.engine.search.orderings import Orderings
from models.engine.tariff_rows import tariff_rows
from models.lp import LinearProgram
from models.problem.tariff import TariffRules

_ROUNDING = 1e-7
_MOST_TOP_UPS = 12


class Pricer:
    def __init__(self, rules: TariffRules) -> None:
        self.rules = rules
        self.spread_binds = not rules.allows(rules.floor_steps)
        earlier = np.arange(0 if rules.ramp_steps is None else len(rules.floor_steps) - 1)
        self._ramp = np.r_[earlier, earlier + 1], np.r_[earlier + 1, earlier]
        matrix, lower, upper = tariff_rows(rules)
        bounds = rules.floor_steps.astype(float), rules.cap_steps.astype(float)
        self._lp = LinearProgram(matrix, (lower, upper), bounds, simplex_scale_strategy=0)

    def cheapest(self, orderings: Orderings, import_kw: Floats | None) -> Ints | None:
        """Prices that make this import cheap, or None if none are found.

        Without an import, the peak prices only rise from `orderings.least`, which is far quicker.
        """
        rules, links = self.rules, self._with_ramp(orderings)
        least = self._least_above(np.maximum(orderings.least, rules.floor_steps), links)
        if least is None or rules.spread_weights @ least >= rules.spread_steps:
            return least
        if import_kw is None:
            return self._top_up(least, rules.spread_weights * 1.0 + least, links)
        # Without a spread rule one vector is least in every period. With one, periods trade off.
        relaxed = self._relaxation(orderings, least, import_kw + 1e-4 * (1 + import_kw.max()))
        if relaxed is None:
            return None
        steps = self._least_above(np.maximum(np.floor(relaxed + _ROUNDING), least), links)
        return None if steps is None else self._top_up(steps, relaxed, links)

    def _with_ramp(self, orderings: Orderings) -> Orderings:
        if self.rules.ramp_steps is None:
            return orderings
        ones = np.ones(len(self._ramp[0]))
        return Orderings(
            np.concatenate([orderings.dearer, self._ramp[0]]),
            np.concatenate([orderings.cheaper, self._ramp[1]]),
            np.concatenate([orderings.ratio, ones]),
            np.concatenate([orderings.margin, -self.rules.ramp_steps * ones]),
            orderings.least,
        )

    def _least_above(self, start: Floats, links: Orderings) -> Ints | None:
        """The least whole steps from `start` upward that keep the links, if under the cap."""
        steps = np.ceil(start - _ROUNDING)
        margin = links.margin - _ROUNDING
        # A longer climb than this can only be a cycle that never closes.
        for _ in range(2 * len(steps)):
            needed = np.ceil(links.ratio * steps[links.cheaper] + margin)
            if not np.count_nonzero(needed > steps[links.dearer]):
                return None if (steps > self.rules.cap_steps).any() else steps.astype(np.int64)
            np.maximum.at(steps, links.dearer, needed)
        return None

    def _relaxation(self, orderings: Orderings, least: Ints, weights: Floats) -> Floats | None:
        apart = orderings.dearer != orderings.cheaper
        ratio, margin = orderings.ratio[apart], orderings.margin[apart]
        self._lp.set_cost(weights)
        self._lp.set_bounds(least.astype(float), self.rules.cap_steps.astype(float))
        return self._lp.try_solve_with_rows(
            np.stack([orderings.dearer[apart], orderings.cheaper[apart]], axis=1),
            np.stack([np.ones(len(ratio)), -ratio], axis=1),
            np.where(ratio == 1, np.ceil(margin), margin),
        )

    def _top_up(self, steps: Ints, wanted: Floats, links: Orderings) -> Ints | None:
        """Rounding can lose the spread: raise the peak periods furthest under what is wanted."""
        weights, rules = self.rules.spread_weights, self.rules
        peak = np.flatnonzero(weights > 0)
        order = list(peak[np.argsort((steps - wanted)[peak], kind="stable")])
        for _ in range(_MOST_TOP_UPS + len(peak)):
            spread = weights @ steps
            if spread >= rules.spread_steps or not order:
                break
            period, start = order.pop(0), steps.astype(float)
            start[period] += 1
            raised = self._least_above(start, links)
            if raised is not None and weights @ raised > spread:
                steps = raised
                order.append(period)
        return steps if weights @ steps >= rules.spread_steps else None
