"""A cap on each station's import that keeps the feeder secure even if all draw theirs at once.

Claims come first: where they do not all fit, those that load the broken limit keep the same share
of theirs. The room that remains goes out in equal kW, up to each station's grid limit.
"""

from collections.abc import Sequence

import numpy as np

from models.arrays import Bools, Floats, Ints
from models.grid.base_case import idle_excess
from models.grid.fair_share import MATTERS, fair_shares
from models.grid.feeder import MOST, Feeder
from models.grid.limits import EXCESS_TOLERANCE
from models.grid.linearisation import tangents_at
from models.grid.power_flow import solve_flow
from models.solvers.parallel import in_parallel

_STEPS_PER_KW = 100
# Tangents lie outside the secure set; aiming just inside them ends the approach in a few rounds.
_AIM_INSIDE_KW = 0.002
_MOST_ROUNDS = 25
_MOST_VOLTAGE_CUTS = 40
_BISECTIONS = 30


def secure_limits_kw(feeder: Feeder, claims_kw: Sequence[Floats], grid_limit_kw: Floats) -> Floats:
    """[station, period], in whole hundredths. Each claim is met as far as earlier ones allow."""

    def shared_out(section: tuple[Ints, Feeder]) -> Floats:
        stations, heaviest = section[0], section[1].by_side[MOST]
        lost, blamed = lost_to_base_load(heaviest)
        most_kw = np.where(blamed, 0, _round_down(grid_limit_kw[stations]))
        limit_kw = np.zeros_like(most_kw)
        for claim_kw in claims_kw:
            wanted_kw = np.clip(-_round_down(-claim_kw[stations].T), limit_kw, most_kw) + 0.0
            limit_kw = _fill(heaviest, lost, limit_kw, wanted_kw, pace=wanted_kw - limit_kw)
        return _fill(heaviest, lost, limit_kw, most_kw, pace=np.ones_like(most_kw)).T

    limit_kw = np.empty_like(claims_kw[0])
    limit_kw[np.concatenate([own for own, _ in feeder.sections])] = np.vstack(
        in_parallel(shared_out, feeder.sections)
    )
    return limit_kw


def _round_down(power_kw: Floats) -> Floats:
    return np.floor(power_kw * _STEPS_PER_KW + 1e-6) / _STEPS_PER_KW


def _excess(feeder: Feeder, import_kw: Floats, period: Ints) -> Floats:
    return solve_flow(feeder, import_kw, period).excess


def lost_to_base_load(feeder: Feeder) -> tuple[Bools, Bools]:
    """Limits broken with no import at all [period, limit], and the stations that would worsen them.

    A high voltage or a reverse flow is not lost: import relieves it.
    """
    limits, excess = feeder.limits, idle_excess(feeder)
    idle_kw = np.zeros((len(excess), len(feeder.station_bus)))
    tree, fed = feeder.circuit.tree, feeder.branch_bus
    lost = excess > EXCESS_TOLERANCE
    lost[:, limits.high_voltage] = False
    lost[:, limits.loading] &= tree.subtree_sums(feeder.base_load_kva.real)[:, fed] >= 0

    blamed = np.zeros(idle_kw.shape, bool)
    period, bus = np.nonzero(lost[:, limits.low_voltage] & _is_deepest_sag(feeder, excess))
    weights = tangents_at(feeder, idle_kw[period], period, bus).weights
    np.logical_or.at(blamed, period, weights >= MATTERS)
    for branch in np.flatnonzero(lost[:, limits.loading].any(axis=0)):
        top = fed[branch]
        behind = (feeder.station_bus >= top) & (feeder.station_bus < tree.subtree_end[top])
        blamed |= np.outer(lost[:, limits.loading.start + branch], behind)
    return lost, blamed


def _is_deepest_sag(feeder: Feeder, excess: Floats) -> Bools:
    """[snapshot, bus]: no bus that it feeds directly is as far below its own limit."""
    sag, parent = excess[:, feeder.limits.low_voltage], feeder.parent_bus
    snapshot, child = np.nonzero(sag[:, 1:] >= sag[:, parent[1:]])
    deepest = np.ones(sag.shape, bool)
    deepest[snapshot, parent[child + 1]] = False
    return deepest


def _fill(feeder: Feeder, lost: Bools, start_kw: Floats, most_kw: Floats, pace: Floats) -> Floats:
    """Raises imports [period, station] from a secure start towards `most_kw`, while limits hold.

    Tangents to the limits that a try breaks give the next try, until one breaks none.
    """
    import_kw = most_kw.copy()
    unsettled = np.arange(len(import_kw))
    # period -> limit -> (weights, the slack that they have at the start)
    tangents: list[dict[int, tuple[Floats, float]]] = [{} for _ in unsettled]
    for _ in range(_MOST_ROUNDS):
        point_kw, row, limit = _worst_limits(feeder, lost, start_kw, import_kw, unsettled)
        collapsed = unsettled[(point_kw != import_kw[unsettled]).any(axis=1)]
        period, point_kw = unsettled[row], point_kw[row]
        cuts = tangents_at(feeder, point_kw, period, limit)
        loading = np.maximum(cuts.weights, 0)
        slack_kw = cuts.bound_kw - _AIM_INSIDE_KW
        slack_kw -= (loading * start_kw[period] + (cuts.weights - loading) * point_kw).sum(axis=1)
        worsened = np.flatnonzero(loading.max(axis=1, initial=0) > -cuts.weights.min(axis=1))
        for cut in worsened:
            tangents[period[cut]][limit[cut]] = loading[cut], slack_kw[cut]
        unsettled = np.union1d(period[worsened], collapsed)
        if not len(unsettled):
            return import_kw
        for at in np.unique(period[worsened]):
            weights, slack = map(np.array, zip(*tangents[at].values(), strict=True))
            shares_kw = fair_shares(weights, slack, most_kw[at] - start_kw[at], pace[at])
            import_kw[at] = _round_down(start_kw[at] + shares_kw)
    import_kw[unsettled] = _retreat(feeder, start_kw[unsettled], import_kw[unsettled], unsettled)
    return import_kw


def _worst_limits(
    feeder: Feeder, lost: Bools, start_kw: Floats, import_kw: Floats, period: Ints
) -> tuple[Floats, Ints, Ints]:
    """A point with a power flow for each period, and the (row, limit) pairs to cut there."""
    point_kw, start_kw = import_kw[period], start_kw[period]
    excess = _excess(feeder, point_kw, period)
    collapsed = np.isinf(excess[:, 0])
    while len(rows := np.flatnonzero(np.isinf(excess[:, 0]))):
        point_kw[rows] = _round_down(start_kw[rows] + (point_kw[rows] - start_kw[rows]) / 3)
        excess[rows] = _excess(feeder, point_kw[rows], period[rows])
    limits = feeder.limits
    excess[lost[period]] = -np.inf
    excess[:, limits.low_voltage][~_is_deepest_sag(feeder, excess)] = -np.inf
    excess[:, limits.high_voltage] = -np.inf
    excess[:, limits.loading][:, ~feeder.rated] = -np.inf
    # Short of a collapse the limits may all hold, and the nearest ones must serve.
    threshold = np.where(collapsed, -np.inf, EXCESS_TOLERANCE)[:, np.newaxis]
    # No more limits can bind at once than there are stations, and one cut often mends many.
    most = len(feeder.station_bus)
    worst = np.hstack(
        [
            np.argsort(-excess[:, limits.low_voltage], axis=1)[:, : min(most, _MOST_VOLTAGE_CUTS)],
            np.argsort(-excess[:, limits.loading], axis=1)[:, :most] + limits.loading.start,
        ]
    )
    row, column = np.nonzero(np.take_along_axis(excess, worst, axis=1) > threshold)
    return point_kw, row, worst[row, column]


def _retreat(feeder: Feeder, start_kw: Floats, import_kw: Floats, period: Ints) -> Floats:
    """Where tangents did not settle: the furthest point on the way that breaks nothing new."""
    holds = _excess(feeder, start_kw, period) <= EXCESS_TOLERANCE
    secure_kw, beyond_kw = start_kw.copy(), import_kw.copy()
    trial_kw = import_kw
    for _ in range(_BISECTIONS):
        fails = (holds & (_excess(feeder, trial_kw, period) > EXCESS_TOLERANCE)).any(axis=1)
        secure_kw[~fails], beyond_kw[fails] = trial_kw[~fails], trial_kw[fails]
        trial_kw = _round_down((secure_kw + beyond_kw) / 2)
    return secure_kw
