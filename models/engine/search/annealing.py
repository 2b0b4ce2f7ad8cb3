"""Simulated annealing on the cost plus penalties for overload, one bus at a time."""

from random import random, seed
from typing import NamedTuple

import numpy as np

from models.arrays import Floats
from models.engine.search.buses import Buses, comparisons_at, stations_at
from models.engine.search.draws import below, exponential
from models.engine.search.focus import Focus, on_overload, on_refusal, on_surcharge
from models.engine.search.moves import BID, RESHAPE, Neighbourhood, propose
from models.engine.search.orderings import Target
from models.engine.search.overloads import Overloads, adapt_penalties, find_worst, narrow_room
from models.engine.search.parameters import SearchParameters
from models.engine.search.position import Position, Score, total
from models.engine.search.stations import Stations, steps_to_move
from models.engine.search.trial import AUDIT, NO_DAY, Terms, play
from models.engine.search.watch import Watch, to_front, watch_more, watched_days
from models.solvers.compiled import compiled, copy, merged

_SAME_COST = 1e-9
_SLIVER_KW = 1e-3


class Epoch(NamedTuple):
    seed: int
    pivots: int  # the work to do; with none, the position is only audited
    temperature: float
    to_beat: Score
    most_cost: float  # of any use


class State(NamedTuple):
    """All that one chain works on."""

    buses: Buses
    least_cost: Floats  # [bus]: what it would cost with the feeder ignored
    stations: Stations
    overloads: Overloads
    watch: Watch
    now: Position
    best: Position
    trial: Position  # these last are room to work in
    origin: Floats  # [period]: the prices that a move starts from
    target: Target
    odds: Floats  # as long as there are tangents, stations or periods


@compiled
def anneal(state: State, epoch: Epoch, parameters: SearchParameters) -> bool:
    """Says whether it beat the epoch's score. If so, `state.best` is exact on all days."""
    seed(epoch.seed)
    buses, overloads, watch, now = state.buses, state.overloads, state.watch, state.now
    near_kw = overloads.least_kw * parameters.tie_room / parameters.least_overload
    stuck_penalty = parameters.stuck_penalty * buses.cost_per_kw
    watch_more(watch, overloads, near_kw)
    work, best, found, moves, station = state.stations.pivots, epoch.to_beat, False, 0, 0
    work[0], overload_kw, changed = 0, np.inf, True
    while True:
        if changed:
            overload_kw = find_worst(overloads, watched_days(watch))
        if changed and _is_better(Score(overload_kw, total(now.cost)), best):
            score = _audit(state)
            if _is_better(score, best):
                best, found = score, True
                copy(now.steps, state.best.steps)
                copy(now.cost, state.best.cost)
                copy(now.import_kw, state.best.import_kw)
            watch_more(watch, overloads, near_kw)
            overload_kw = find_worst(overloads, watched_days(watch))
        if work[0] >= epoch.pivots:
            return found
        moves += 1
        wanted_cost = epoch.most_cost if best.overload_kw else best.cost
        if moves % parameters.moves_per_penalty == 0:
            # While any cost will do, nothing is gained by a lower penalty.
            fall = parameters.penalty_fall if wanted_cost < np.inf else 1.0
            least = parameters.least_penalty * buses.cost_per_kw
            adapt_penalties(overloads, parameters.penalty_rise, fall, least)
        if overload_kw and random() < parameters.mending_share:
            focus = on_overload(buses, overloads, now, station, parameters, state.odds)
            to_front(watch.days, focus.day)
        else:
            focus = on_surcharge(buses, state.least_cost, now, station, parameters, state.odds)
        station, bus = focus.station, buses.station_bus[focus.station]
        spare_cost = wanted_cost + parameters.leeway * epoch.temperature - total(now.cost)
        most_with_penalty = now.cost[bus] + exponential(epoch.temperature)
        most_cost = now.cost[bus] + max(spare_cost, 0)
        needs_joint_move = state.stations.cooperative and focus.day != NO_DAY
        if needs_joint_move and random() < parameters.refits:
            terms = Terms(most_cost, most_with_penalty, parameters.hope, random() < 0.5, False)
            changed = _play(state, bus, now.steps[bus], terms)[0] < np.inf
            watch.audited[bus] &= not changed
            continue
        is_stuck = overloads.penalty[focus.side, focus.period] > stuck_penalty
        if needs_joint_move and is_stuck and random() < parameters.kicks:
            most_with_penalty = np.inf
        terms = Terms(most_cost, most_with_penalty, parameters.hope, False, False)
        changed = _move(state, focus, terms, parameters)


@merged
def _is_better(score: Score, other: Score) -> bool:
    return (score.overload_kw, score.cost + _SAME_COST) < (other.overload_kw, other.cost)


@merged
def _audit(state: State) -> Score:
    for bus in range(len(state.now.cost)):
        if not state.watch.audited[bus]:
            state.now.cost[bus] = _play(state, bus, state.now.steps[bus], AUDIT)[0]
            state.watch.audited[bus] = True
    return Score(find_worst(state.overloads, state.watch.days), total(state.now.cost))


@merged
def _play(state: State, bus: int, steps: Floats, terms: Terms) -> tuple[float, int]:
    members, now_kw = stations_at(state.buses, bus), state.now.import_kw
    stations, overloads, trial_kw = state.stations, state.overloads, state.trial.import_kw
    return play(stations, overloads, state.watch, members, steps, terms, now_kw, trial_kw)


@merged
def _move(state: State, focus: Focus, terms: Terms, parameters: SearchParameters) -> bool:
    """Says whether it was accepted. A move that overloads a period is followed by one there."""
    buses, station, origin = state.buses, focus.station, state.origin
    bus, accepted = buses.station_bus[station], False
    steps, comparisons = state.trial.steps[bus], comparisons_at(buses, station)
    copy(state.now.steps[bus], origin)
    for attempt in range(1 + parameters.follow_ups):
        state.stations.pivots[0] += 2 + len(steps) // 3
        near = _neighbourhood(state, focus, attempt > 0, parameters)
        if not propose(focus.move, near, comparisons, buses.rules, parameters, state.target, steps):
            break
        is_new = False
        for t, price in enumerate(origin):
            is_new |= steps[t] != price
        if not is_new:
            break
        cost, day = _play(state, bus, steps, terms)
        if cost < np.inf:
            copy(steps, state.now.steps[bus])
            state.now.cost[bus], state.watch.audited[bus], accepted = cost, False, True
        if day == NO_DAY:
            break
        focus = on_refusal(state.overloads, station, day, parameters, state.odds)
        if focus.day == NO_DAY:
            break
        copy(steps, origin)
    return accepted


@merged
def _neighbourhood(
    state: State, focus: Focus, is_follow_up: bool, parameters: SearchParameters
) -> Neighbourhood:
    buses, overloads, station = state.buses, state.overloads, focus.station
    bus, spare, whole_kw = (
        buses.station_bus[station],
        overloads.room_kw,
        buses.grid_limit_kw[station] + 1,
    )
    spare.fill(whole_kw)
    narrow_room(overloads, station, overloads.worst_kw)
    if is_follow_up:
        narrow_room(overloads, station, overloads.trial_over_kw[focus.day])
    for place, room_kw in enumerate(spare.flat):
        spare.flat[place] = max(room_kw / whole_kw, -1.0)
    bid_steps = 0.0
    if focus.move == BID:
        moved_kw = (1 - 2 * focus.side) * (focus.over_kw if random() < 0.5 else _SLIVER_KW)
        bid_steps = steps_to_move(
            state.stations, station, focus.day, state.origin, focus.period, moved_kw
        )
    if focus.move == RESHAPE:  # mostly one of the cheapest
        rank = min(int(3 / (1 - random()) ** 2) - 3, below(buses.shapes.shape[1]))
        rival = buses.shapes[bus, rank]
    elif random() < parameters.own_rival:
        rival = state.best.steps[bus]
    else:
        rival = state.now.steps[below(len(state.now.cost))]
    near = parameters.near_h / buses.step_h
    return Neighbourhood(
        state.origin,
        spare,
        rival,
        focus.period,
        focus.side,
        bid_steps,
        near,
        parameters.later_share,
    )
