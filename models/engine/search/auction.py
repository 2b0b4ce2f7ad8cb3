"""An ascending auction: a bus bids up the periods in which it exceeds its room, until it fits.

Raising one price pushes load into other periods, which must then rise too. Single moves would take
many rounds to follow such a chain.
"""

import numpy as np

from models.arrays import Bools, Floats, Ints
from models.engine.search.candidates import Bus, Candidates
from models.engine.search.moves import Neighbourhood, drop, reshape, targets_for
from models.engine.search.orderings import JUST, least_prices
from models.engine.search.parameters import SearchParameters
from models.grid.feeder import MOST

_SLIVER_KW = 1e-4


def auctioned(
    bus: Bus,
    near: Neighbourhood,
    cheapest: Ints,
    at_risk: Bools,
    room_kw: Floats,
    parameters: SearchParameters,
) -> Candidates:
    """Every step of a few auctions, without their costs. `room_kw` is by [period, day, station]."""
    random, rules, count = near.random, near.rules, parameters.auctions
    lowered = reshape if rules.spread_binds and random.random() < 0.5 else drop
    starts = lowered(near, count)
    starts[0] = near.steps if (near.spare < 0).any() else cheapest
    targets = targets_for(near, starts, np.sign(starts - near.steps), parameters)
    steps = least_prices(targets, near.comparisons, rules)
    bids, days, found = np.full(steps.shape, -np.inf), np.arange(room_kw.shape[1]), []
    # Periods may hand one block of load back and forth, so repeated bids grow to span all prices.
    span = max(1, int((rules.cap_steps - rules.floor_steps).max()))
    for bid in range(parameters.most_bids):
        allowed = rules.allows(steps)
        steps, bids = steps[allowed], bids[allowed]
        import_kw = bus.import_kw(steps, days, at_risk, room_kw)
        found.append(Candidates(steps, np.empty((len(steps), 0)), import_kw))
        over = (import_kw[:, MOST] - room_kw).sum(axis=3) > _SLIVER_KW
        over &= (steps < rules.cap_steps)[..., None]
        if not (going := over.any(axis=(1, 2))).any():
            break
        steps, bids, outbid = steps[going], bids[going], over[going].any(axis=2)
        shadow = bus.shadow_steps(steps, np.flatnonzero(over.any(axis=(0, 1))), room_kw)
        raised = np.maximum(steps + shadow, bids + span ** min(2 * bid / parameters.most_bids, 1))
        bids = np.where(outbid, raised + JUST * random.uniform(0.5, 1, steps.shape), bids)
        targets = targets_for(near, np.maximum(steps, bids), 1.0 * outbid, parameters, steps)
        targets.kept[:, MOST] = near.penalty_steps[MOST] > 0
        steps = least_prices(targets, near.comparisons, rules)
    return sum(found[1:], found[0])
