"""The search as a master of the outer loop: how long it runs, and what it hands over."""

from collections.abc import Sequence

import numpy as np

from models.arrays import Ints
from models.engine.agenda import Agenda, Proposal
from models.engine.context import Context
from models.engine.parallel import in_parallel
from models.engine.search.board import Board
from models.engine.search.explorer import Explorer
from models.engine.search.pattern import cheapest_with_pattern
from models.engine.search.pool import Pool

# The search stops on work done, never on the clock, so that a request has one answer.
_MOST_ROUNDS_BEYOND_PATIENCE = 32
# Rounds without progress, by the share of the cost that ignoring the feeder would still save.
_SHARE_TO_GAIN = (0.0, 0.001, 0.003, 0.01, 0.05, 0.3)
_PATIENCE_ROUNDS = (1, 3, 10, 16, 16, 40)
_PATIENCE_ROUNDS_UNTIL_SECURE = 40
# A round visits each bus about twice, so fewer buses than this get more rounds.
_USUAL_BUSES = 6
_MOST_ROUNDS_FACTOR = 2
_ROUNDS_PER_RECOMBINATION = 6
_HANDED_ON = 60
# Progress is a saving of this share of the cost, and of what is left to gain.
_WORTHWHILE_SAVING = 3e-4
_WORTHWHILE_GAIN = 0.05
_WORTHWHILE_RELIEF = 0.02


class SearchMaster:
    def __init__(self, context: Context, agenda: Agenda, known: Sequence[list[Ints]] = ()) -> None:
        """`known` are prices for each bus to set out from."""
        self._context = context
        self._board = Board(context, agenda)
        self._board.follow_agenda()
        self._explorer = Explorer(context, agenda, self._board, known)
        self._milestone = self._board.consider(list(self._explorer.cheapest))
        self._rounds = self._stalled = 0
        self._has_fitted = False
        self._rounds_factor = min(
            max(_USUAL_BUSES / len(self._board.pools), 1), _MOST_ROUNDS_FACTOR
        )

    @property
    def cheapest_steps(self) -> Ints:
        """[bus, period]: the cheapest prices seen, whether or not they fit."""
        return np.array([offer.steps for offer in self._explorer.cheapest])

    @property
    def cost(self) -> float:
        """Of the latest proposal, as the search estimates it from the mean days."""
        return self._board.score.cost

    def followed_by(self, context: Context, agenda: Agenda) -> "SearchMaster":
        """A search on other days that starts with this one's leading prices."""
        known = [[offer.steps for offer in pool.offers[:_HANDED_ON]] for pool in self._board.pools]
        return SearchMaster(context, agenda, known)

    def propose(self, agenda: Agenda) -> Proposal:
        board, had_fitted = self._board, self._board.fits
        if agenda.latest is None and self._context.cooperative:
            # Stations that share a tie out between them can fit where no single offers do.
            return Proposal(self.cheapest_steps, fits=board.fits, final=False)
        new_days = board.days != agenda.days
        board.follow_agenda()
        if agenda.latest is not None:
            board.learn(agenda.latest)
            self._milestone = board.score
        if new_days or board.fits != had_fitted:
            self._stalled = 0
        rounds_before = self._rounds
        # The first prices that fit are checked at once: the check may find days that matter more.
        while not self._finished(agenda) and (self._has_fitted or not board.fits):
            self._round(agenda)
        final = self._finished(agenda)
        if final and board.fits and self._rounds > rounds_before:
            self._fix_patterns(agenda)
        self._has_fitted = self._has_fitted or board.fits
        return Proposal(np.array([offer.steps for offer in board.best]), board.fits, final)

    def _round(self, agenda: Agenda) -> None:
        board = self._board
        self._explorer.explore()
        self._rounds += 1
        due = self._rounds % _ROUNDS_PER_RECOMBINATION == 0
        if due and not agenda.deadline.passed():
            board.recombine()
        score, milestone = board.score, self._milestone
        relieved = score.overload_kw < (1 - _WORTHWHILE_RELIEF) * milestone.overload_kw
        worthwhile = max(_WORTHWHILE_SAVING, _WORTHWHILE_GAIN * self._share_to_gain())
        saved = board.fits and milestone.cost - score.cost > worthwhile * abs(score.cost)
        self._stalled += 1
        if relieved or saved:
            self._milestone, self._stalled = score, 0

    def _finished(self, agenda: Agenda) -> bool:
        board, rules = self._board, self._context.problem.tariff
        if np.array_equal(rules.floor_steps, rules.cap_steps):
            return True
        stalled, rounds = self._stalled / self._rounds_factor, self._rounds / self._rounds_factor
        if not board.fits:
            return stalled >= _PATIENCE_ROUNDS_UNTIL_SECURE or agenda.deadline.passed()
        patience = float(np.interp(self._share_to_gain(), _SHARE_TO_GAIN, _PATIENCE_ROUNDS))
        done = stalled >= patience or rounds >= patience + _MOST_ROUNDS_BEYOND_PATIENCE
        return done or agenda.deadline.passed()

    def _share_to_gain(self) -> float:
        cost = self._board.score.cost
        least_cost = np.sum([offer.costs for offer in self._explorer.cheapest], axis=0).max()
        return float(cost - least_cost) / max(abs(cost), 1e-9)

    def _fix_patterns(self, agenda: Agenda) -> None:
        board, context = self._board, self._context

        def lowered(pool: Pool) -> Ints:
            offer = board.best[pool.bus]
            if agenda.deadline.passed():
                return offer.steps
            return cheapest_with_pattern(
                context, pool.bus, offer.steps, board.days, offer.typical_kw
            )

        found = in_parallel(lowered, board.pools)
        offers = [
            offer if steps is offer.steps else pool.add(steps, room=offer.as_room())
            for pool, offer, steps in zip(board.pools, board.best, found, strict=True)
        ]
        board.consider(offers)
        if not agenda.deadline.passed():
            board.recombine()
