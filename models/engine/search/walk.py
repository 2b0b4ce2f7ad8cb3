"""One offer per bus, each chosen in turn for the least cost plus fines on the broken limits."""

import numpy as np

from models.arrays import Floats, Ints
from models.engine.search.offers import LEAST, MOST, Offer, Room
from models.engine.search.pool import Pool
from models.engine.search.selection import usage_kw
from models.grid.tangents import CLEARANCE_KW, Tangents

# Breaking a limit at all counts as this share of a grid limit, or slivers would never be mended.
_TOLL_SHARE = 0.02
_NO_INFLUENCE = 1e-3
_LEAST_FINE_STEPS = 0.3
_WIDEST_FINE_RATIO = 20.0
# Powers of the rising factor by which the fine on a limit that holds falls.
_FALL_WHILE_BROKEN = 0.15
_FALL_WHILE_SECURE = 0.4
_MOST_FINE_STEPS = 1e10


class Walk:
    """Fines are prices in steps, by [side, period, watched day]."""

    def __init__(
        self, pools: list[Pool], tangents: Tangents, start: list[Offer], cost_per_step_kw: float
    ) -> None:
        self._pools, self._tangents = pools, tangents
        _, _, days, periods = start[0].import_kw.shape
        self._cut = int(np.argmax(sum(offer.costs for offer in start)))
        self._side = 1 - tangents.caps_import
        self._slot = (
            (self._side * periods + tangents.period)[:, None] * days + np.arange(days)
        ).ravel()
        # The tangents of one period share its fine.
        self._cost_per_step_kw = cost_per_step_kw / np.bincount(self._slot)[self._slot]
        self._toll_kw = _TOLL_SHARE * np.mean([pool.model.bus_limit_kw for pool in pools])
        self._usage_kw = [self._usage_of(pool, pool.offers) for pool in pools]
        self._costs = [self._costs_of(pool.offers) for pool in pools]
        self.at = np.array([pool.offers.index(o) for pool, o in zip(pools, start, strict=True)])
        self.cost = float(sum(offer.costs[self._cut] for offer in start))
        self._over_kw = np.repeat(CLEARANCE_KW - tangents.bound_kw, days)
        for usage, position in zip(self._usage_kw, self.at, strict=True):
            self._over_kw += usage[position]

    @property
    def offers(self) -> list[Offer]:
        return [pool.offers[position] for pool, position in zip(self._pools, self.at, strict=True)]

    @property
    def fits(self) -> bool:
        return bool(self._over_kw.max(initial=0) <= 0)

    def cost_of(self, offers: list[Offer]) -> float:
        return float(self._costs_of(offers).sum())

    def charge(self, fine_steps: Floats) -> None:
        self._fine_per_kw = fine_steps.ravel()[self._slot] * self._cost_per_step_kw

    def ranking(self, bus: int) -> Ints:
        """Positions in the bus's pool, best first."""
        return np.argsort(self._scores(bus), kind="stable")

    def respond(self, bus: int) -> bool:
        """Move the bus to its best offer; say whether that is another one."""
        pool = self._pools[bus]
        if new := pool.offers[len(self._costs[bus]) :]:
            self._usage_kw[bus] = np.vstack([self._usage_kw[bus], self._usage_of(pool, new)])
            self._costs[bus] = np.append(self._costs[bus], self._costs_of(new))
        while True:
            scores = self._scores(bus)
            best = int(scores.argmin())
            if scores[best] >= scores[self.at[bus]] - 1e-9:
                return False
            if not pool.settle(pool.offers[best]):
                self._move(bus, best)
                return True
            self._usage_kw[bus][best] = self._usage_of(pool, [pool.offers[best]])[0]

    def _move(self, bus: int, position: int) -> None:
        self._over_kw += self._usage_kw[bus][position] - self._usage_kw[bus][self.at[bus]]
        self.cost += self._costs[bus][position] - self._costs[bus][self.at[bus]]
        self.at[bus] = position

    def adapted(self, fine_steps: Floats, best_cost: float, factor: float) -> Floats:
        """Raise the fines on broken limits while this choice undercuts the best; else relent."""
        broken = np.zeros(fine_steps.shape, bool)
        broken.flat[self._slot[self._over_kw > 0]] = True
        if broken.any() and self.cost < best_cost:
            change = np.where(broken, factor, factor**-_FALL_WHILE_BROKEN)
        else:
            change = np.where(broken, 1, factor**-_FALL_WHILE_SECURE)
        fine_steps = fine_steps * change
        # A period with a far lower fine than the rest would only attract the overload.
        least = max(_LEAST_FINE_STEPS, fine_steps.max() / _WIDEST_FINE_RATIO)
        return fine_steps.clip(least, _MOST_FINE_STEPS)

    def room(self, bus: int) -> Room:
        """The stations of the bus share its slack in proportion to their imports."""
        pool, tangents = self._pools[bus], self._tangents
        own_kw = pool.offers[self.at[bus]].import_kw
        _, _, days, periods = own_kw.shape
        influence = np.abs(tangents.weights[:, pool.model.stations]).max(axis=1, initial=0)
        felt = influence > _NO_INFLUENCE
        free_kw = np.full((2, periods, days), np.inf)
        slack_kw = -self._over_kw.reshape(-1, days)[felt] / influence[felt, None]
        np.minimum.at(free_kw, (self._side[felt], tangents.period[felt]), slack_kw)
        share = (own_kw[MOST] + 1) / (own_kw[MOST] + 1).sum(axis=0)
        return Room(
            own_kw[MOST] + share * free_kw[MOST].T, own_kw[LEAST] - share * free_kw[LEAST].T
        )

    def _scores(self, bus: int) -> Floats:
        usage = self._usage_kw[bus]
        over_kw = usage + (self._over_kw - usage[self.at[bus]])
        np.maximum(over_kw, 0, out=over_kw)
        over_kw += self._toll_kw * (over_kw > 0)
        scores: Floats = self._costs[bus] + np.einsum("or,r->o", over_kw, self._fine_per_kw)
        return scores

    def _usage_of(self, pool: Pool, offers: list[Offer]) -> Floats:
        import_kw = np.array([offer.import_kw for offer in offers])
        return usage_kw(self._tangents, pool.model.stations, import_kw).reshape(len(offers), -1)

    def _costs_of(self, offers: list[Offer]) -> Floats:
        return np.array([offer.costs[self._cut] for offer in offers])
