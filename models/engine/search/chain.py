"""One chain of the annealing: what it carries from one epoch to the next."""

from collections.abc import Callable

import numpy as np

from models.arrays import Floats
from models.engine.search.annealing import Epoch, State, anneal
from models.engine.search.buses import Buses
from models.engine.search.orderings import Rules, blank_target
from models.engine.search.overloads import overloads_of
from models.engine.search.parameters import SearchParameters
from models.engine.search.position import Position, Score, unplayed
from models.engine.search.stations import Stations, have_drifted
from models.engine.search.watch import blank_watch
from models.grid.tangents import Tangents
from models.solvers.compiled import load
from models.solvers.highs import SolverError
from models.solvers.tableau import Tableau, first_tableau

_AUDIT_ONLY = Epoch(0, 0, 0.0, Score(np.inf, np.inf), np.inf)


class Chain:
    def __init__(
        self,
        buses: Buses,
        new_stations: Callable[[], Stations],
        penalty: Floats,
        parameters: SearchParameters,
    ) -> None:
        self._buses, self._new_stations, self._parameters = buses, new_stations, parameters
        self._stations, self.penalty = new_stations(), penalty
        stations, days = self._stations.bill.shape[:2]
        self.now = unplayed(buses.shapes[:, 0], stations, days)
        self._trial = self.now.copied()
        self._watch = blank_watch(
            len(buses.positions), len(self._stations.hours), days, penalty.shape[1]
        )

    def go_to(self, position: Position) -> None:
        self.now = position.copied()
        self._watch.audited[:] = False

    def played(self, steps: Floats, tangents: Tangents) -> Position:
        """These prices, exact on all days."""
        self.go_to(unplayed(steps, *self.now.import_kw.shape[:2]))
        state = self._state(tangents, self.now, self.now.cost)
        anneal(state, _AUDIT_ONLY, self._parameters)
        return state.best

    def run(
        self, epoch: Epoch, tangents: Tangents, best: Position, least_cost: Floats
    ) -> Position | None:
        """A position that beats the epoch's score, if it finds one."""
        state = self._state(tangents, best, least_cost)
        try:
            if not anneal(state, epoch, self._parameters):
                return None
            if not have_drifted(self._stations):
                return state.best
        except SolverError:
            pass
        # Rounding has spoilt a tableau, so nothing since the last best is to be trusted.
        self._stations = self._new_stations()
        self.go_to(best)
        return None

    def _state(self, tangents: Tangents, best: Position, least_cost: Floats) -> State:
        buses, periods = self._buses, self.penalty.shape[1]
        self._watch.limited[tangents.side, tangents.period] = True
        least_kw = self._parameters.least_overload * float(buses.grid_limit_kw.mean())
        return State(
            buses,
            least_cost,
            self._stations,
            overloads_of(tangents, self.now.import_kw, self.penalty, least_kw),
            self._watch,
            self.now,
            best.copied(),
            self._trial,
            np.zeros(periods),
            blank_target(periods),
            np.zeros(max(len(tangents), len(buses.stations), periods)),
        )


def _load_annealing() -> None:
    """On a chain that has the types of a real one, and nothing more."""
    row, table, block, blocks = (np.zeros((1,) * axes) for axes in range(1, 5))
    numbers, grid, flags = row.astype(np.int64), table.astype(np.int64), table.astype(bool)
    rules = Rules(row, row, 0.0, row, 0.0, flags[0])
    buses = Buses(*(numbers,) * 4, row, table, table, table, 0.0, block, rules, 0.0, 0.0)
    tableaus = Tableau._make(np.array([part]) for part in first_tableau(table, (1, 1)))
    stations = Stations(
        tableaus,
        numbers,
        grid,
        blocks,
        block,
        table,
        grid,
        grid,
        grid,
        row,
        0.0,
        0.0,
        0.0,
        False,
        flags,
        numbers,
        table,
    )
    chain = Chain(buses, lambda: stations, table, SearchParameters())
    state = chain._state(Tangents.none(1), chain.now, row)
    load(anneal, state, _AUDIT_ONLY, SearchParameters())


_load_annealing()
