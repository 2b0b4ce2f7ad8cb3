"""A section's stations, ready to answer new prices in a few pivots.

Each keeps a tableau for each day, which stays at the optimum of the prices that it saw last.
"""

from typing import NamedTuple

import numpy as np

from models.arrays import Bools, Floats, Ints
from models.engine.context import Context
from models.engine.search.days import Demands
from models.solvers.compiled import callee, inlined, merged
from models.solvers.simplex import cost_range, may_tie, optimise, set_bounds
from models.solvers.tableau import (
    Tableau,
    add_cost,
    drop_fixed_columns,
    first_tableau,
    one_of,
    restart,
    set_cost,
)
from models.station.program import TIE_PER_KWH
from models.station.ties import extreme_imports, fitted_imports

# For the tableaus of all a feeder's stations in one chain. Days beyond it share the last tableau.
_MOST_BYTES = 150e6
_MOST_DRIFT_KW = 1e-5
# At this share of a plan's largest value, rounding starts to pass for entries of the tableau.
_FILL_IN_DRIFT = 5e-12
_SOLVES_PER_DRIFT_CHECK = 16
_MOST_BREAKPOINTS = 30


class Stations(NamedTuple):
    tableaus: Tableau  # [station × slot], and then each program's first, which stays as it is
    first: Ints  # [station]: where that is
    loaded_day: Ints  # [station, slot]: whose bounds the tableau has, or −1
    bounds: Floats  # [station, day, lower or upper, variable]
    bill: Floats  # [station, day, variable], at a price of zero
    operator_cost: Floats  # [station, variable], at a price of zero
    imports: Ints  # [station, period], as in StationProgram
    priced: Ints
    excess: Ints
    hours: Floats  # [typical day]: its weight times the length of a period
    resolution: float
    loss_factor: float
    tolerance: float
    cooperative: bool
    wanted: Bools  # [side, period]: room to work in
    pivots: Ints  # [1]: the work done so far. Other work counts as the pivots that take as long
    checksum: Floats  # [station, variable]: a random mix of its equations, zero at any true plan


def stations_of(
    context: Context, members: Ints, limit_kw: Floats | None, cooperative: bool, demands: Demands
) -> Stations:
    problem, followers = context.problem, [context.followers[k] for k in members]
    programs, days = [follower.program for follower in followers], demands.demand_kw.shape[1]
    rows, columns = np.max([program.matrix.shape for program in programs], axis=0)
    slots = int(np.clip(_MOST_BYTES / (8 * rows * columns * len(problem.stations)), 2, days))
    first = {p: first_tableau(p.matrix.toarray(), (rows, columns)) for p in dict.fromkeys(programs)}
    tableaus = [first[program] for program in programs for _ in range(slots)]
    free, mix = (
        np.zeros(len(problem.periods)),
        np.random.default_rng(0).uniform(1, 2, rows + columns),
    )
    bounds = np.zeros((len(members), days, 2, rows + columns))
    bill = np.zeros((len(members), days, rows + columns))
    operator_cost, checksum = np.zeros((2, len(members), rows + columns))
    for k, (member, follower) in enumerate(zip(members, followers, strict=True)):
        own, own_limit_kw = (
            len(follower.beyond_bill),
            None if limit_kw is None else limit_kw[member],
        )
        own_bounds = follower.program.bounds(demands.demand_kw[member], own_limit_kw)
        bounds[k, ..., :own] = np.stack(own_bounds, axis=1)
        bill[k, :, :own] = follower.bill(free)
        bill[k, : len(demands.weights), :own] = follower.decided_bill(free, cooperative)
        operator_cost[k, :own] = follower.operator_cost(free)
        checksum[k, :own] = follower.program.equations.T @ mix[: follower.program.matrix.shape[0]]
    return Stations(
        Tableau(*map(np.array, zip(*tableaus, *first.values(), strict=True))),
        len(tableaus) + np.array([list(first).index(program) for program in programs], np.int64),
        np.full((len(members), slots), -1),
        bounds,
        bill,
        operator_cost,
        np.array([program.imports for program in programs], np.int64),
        np.array([program.priced for program in programs], np.int64),
        np.array([program.excess for program in programs], np.int64),
        problem.step_h * demands.weights,
        float(problem.tariff.resolution),
        float(problem.loss_factor),
        float(problem.price_tolerance),
        cooperative,
        np.zeros((2, len(free)), bool),
        np.zeros(1, np.int64),
        checksum,
    )


def have_drifted(stations: Stations) -> bool:
    """Whether rounding has piled up until some plan breaks its station's equations."""
    slots = stations.loaded_day
    plans = stations.tableaus.value[: slots.size].reshape(*slots.shape, -1)
    return not np.abs(np.einsum("sdv,sv->sd", plans, stations.checksum)).max() <= _MOST_DRIFT_KW


@callee
def _is_filling_in(plan: Floats, checksum: Floats) -> bool:
    """Its pivots would soon be many times slower, long before its plans are wrong."""
    drift, largest = 0.0, 0.0
    for variable, value in enumerate(plan):
        drift, largest = drift + checksum[variable] * value, max(largest, abs(value))
    return abs(drift) > _FILL_IN_DRIFT * largest


@inlined
def solved(stations: Stations, station: int, day: int, steps: Floats) -> Tableau:
    """The station's tableau for the day, at an optimum for these prices."""
    slots = stations.loaded_day.shape[1]
    slot, bill = min(day, slots - 1), stations.bill[station, day]
    tableau = one_of(stations.tableaus, station * slots + slot)
    is_due = stations.pivots[0] % _SOLVES_PER_DRIFT_CHECK == 0
    if is_due and _is_filling_in(tableau.value, stations.checksum[station]):
        restart(stations.tableaus, station * slots + slot, stations.first[station])
        stations.loaded_day[station, slot] = -1
    if stations.loaded_day[station, slot] != day:
        stations.loaded_day[station, slot] = day
        stations.pivots[0] += 50
        bounds = stations.bounds[station, day]
        set_bounds(tableau, bounds[0], bounds[1], bill)
        if slot < slots - 1 or slots == stations.bill.shape[1]:
            drop_fixed_columns(tableau)
    for period, variable in enumerate(stations.priced[station]):
        set_cost(tableau, variable, bill[variable] + stations.resolution * steps[period])
    for period, variable in enumerate(stations.excess[station]):
        set_cost(tableau, variable, bill[variable] - stations.resolution * steps[period])
    stations.pivots[0] += 2 + optimise(tableau)
    return tableau


@inlined
def cost_per_hour(stations: Stations, station: int, plan: Floats, steps: Floats) -> float:
    fixed, paid = 0.0, 0.0
    for variable, cost in enumerate(stations.operator_cost[station]):
        fixed += cost * plan[variable]
    for period, variable in enumerate(stations.priced[station]):
        paid += steps[period] * plan[variable]
    for period, variable in enumerate(stations.excess[station]):
        paid -= steps[period] * plan[variable]
    return fixed + (1 + stations.loss_factor) * stations.resolution * paid


@inlined
def read_imports(
    stations: Stations,
    station: int,
    tableau: Tableau,
    tied: Bools,
    room_kw: Floats,
    into_kw: Floats,
) -> None:
    """Fills into_kw[side, period], playing ties out where tied[side, period] says so.

    A cooperative station uses its ties to keep within room_kw[side, period] instead.
    """
    imports, wanted, tolerance = stations.imports[station], stations.wanted, stations.tolerance
    if stations.cooperative:
        fitted_imports(tableau, imports, room_kw, into_kw)
        return
    for side in range(2):
        for period, variable in enumerate(imports):
            wanted[side, period] = tied[side, period] and (
                tolerance > 0 or may_tie(tableau, variable)
            )
            stations.pivots[0] += 3 * wanted[side, period]
    extreme_imports(tableau, imports, stations.priced[station], tolerance, wanted, into_kw)


@merged
def steps_to_move(
    stations: Stations, station: int, day: int, steps: Floats, period: int, less_kw: float
) -> float:
    """How far the period's price must rise for the station to draw that much less, or fall."""
    tableau, priced = solved(stations, station, day, steps), stations.priced[station, period]
    stations.pivots[0] += 10
    return _change_to_move(tableau, priced, np.sign(less_kw), abs(less_kw)) / stations.resolution


@callee
def _change_to_move(tableau: Tableau, priced: int, way: float, moved_kw: float) -> float:
    add_cost(tableau, priced, -way * TIE_PER_KWH)
    optimise(tableau)
    before_kw, rise, useful = tableau.value[priced], -TIE_PER_KWH, 0.0
    for _ in range(_MOST_BREAKPOINTS):
        reach, last_kw = cost_range(tableau, priced, way), tableau.value[priced]
        if reach == np.inf or way * (before_kw - last_kw) >= moved_kw:
            break
        add_cost(tableau, priced, way * (reach + TIE_PER_KWH / 100))
        optimise(tableau)
        rise += reach + TIE_PER_KWH / 100
        if abs(tableau.value[priced] - last_kw) > _MOST_DRIFT_KW:
            useful = rise
    return useful
