"""Linear limits on imports that every secure tariff's plans keep, on every scenario day."""

from dataclasses import dataclass

import numpy as np

from models.arrays import Floats, Ints
from models.grid.tangents import Tangents

# The AC check lets a limit be passed by a hair, so its tangent has to be given as much.
_ALLOWANCE_KW = 0.01
_ALLOWANCE_SHARE = 1e-4


@dataclass(frozen=True)
class Limits:
    """weights·import ≤ bound_kw in a period. The weights of one limit never differ in sign."""

    period: Ints
    weights: Floats  # [limit, station]
    bound_kw: Floats

    def overshoot_kw(self, import_kw: Floats) -> Floats:
        """Per limit, for imports by [station, period]; positive is broken."""
        drawn_kw: Floats = (self.weights * import_kw[:, self.period].T).sum(axis=1)
        return drawn_kw - self.bound_kw

    def caps_by_period(self, import_kw: Floats) -> dict[int, "Limits"]:
        """The limits that too much import breaks; first the periods that `import_kw` hurts most."""
        order = np.argsort(-self.overshoot_kw(import_kw), kind="stable")
        caps = order[self.weights[order].sum(axis=1) > 0]
        rows = {period: caps[self.period[caps] == period] for period in self.period[caps].tolist()}
        return {
            period: Limits(self.period[own], self.weights[own], self.bound_kw[own])
            for period, own in rows.items()
        }


def proven_limits(sources: list[Tangents], grid_limit_kw: Floats) -> Limits:
    """Security is checked at all the largest imports and at all the smallest.

    That covers the plans in between only for weights of one sign, so the odd ones are taken out.
    """
    weights = np.vstack([source.weights[source.proven] for source in sources])
    bound_kw = np.concatenate([source.bound_kw[source.proven] for source in sources])
    period = np.concatenate([source.period[source.proven] for source in sources])
    caps_import = weights.sum(axis=1) > 0
    bound_kw -= caps_import * (weights.clip(max=0) @ grid_limit_kw)
    weights = np.where(caps_import[:, None], weights.clip(min=0), weights.clip(max=0))
    return Limits(period, weights, bound_kw + _ALLOWANCE_KW + _ALLOWANCE_SHARE * np.abs(bound_kw))
