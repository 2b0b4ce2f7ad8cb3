"""Every knob of the price search. `python -m benchmarks.ablation` measures what its parts earn.

Compiled code reads them, so a float must be given as a float.
"""

from typing import NamedTuple


class MoveShares(NamedTuple):
    """How often each function of moves.py is drawn, relative to the others."""

    bid: float = 0.0
    shift: float = 0.0
    lift: float = 0.0
    untie: float = 0.0
    swap: float = 0.0
    discount: float = 0.0
    drop: float = 0.0
    shrink: float = 0.0
    splice: float = 0.0
    reshape: float = 0.0
    jump: float = 0.0


class SearchParameters(NamedTuple):
    """The *added cost* is the best cost so far, less the cost with the feeder ignored."""

    # Which move is made, and where.
    mending_moves: MoveShares = MoveShares(
        bid=3.0, shift=3.0, lift=1.0, untie=1.0, swap=0.5, splice=0.5, reshape=1.0, jump=0.2
    )
    """At a period that is overloaded."""
    saving_moves: MoveShares = MoveShares(
        shift=1.0, swap=0.5, discount=2.0, drop=0.5, shrink=2.0, splice=1.0, reshape=3.0, jump=0.2
    )
    """At a period that has a surcharge."""
    mending_share: float = 0.7
    """Of the moves that are made while any period is overloaded."""
    follow_ups: int = 2
    """How often a move that overloads another period is followed by a move there."""
    follow_up_bids: float = 0.5
    """The share of those that are bids. The rest are shifts."""
    same_station: float = 1.0
    """The last station's odds are multiplied by this times the buses, since its plans are warm."""
    own_rival: float = 0.3
    """How often a splice takes from the bus's own best prices, and not from another bus."""
    near_h: float = 3.0
    """The mean reach of a move on either side of its period."""
    later_share: float = 0.5
    """How often load is sent later for certain. Otherwise either way is as likely."""

    # Which comparisons between prices a move keeps.
    order_windows_h: tuple[float, float, float, float] = (1.0, 2.0, 4.0, 12.0)
    """Periods further apart than one of these, drawn at random, need not keep their order."""
    loose_spare: float = 0.6
    """Nor need a period with more room than a random part of this share of the grid limit."""
    free_all: float = 0.3
    """How often every price may fall as far as the kept order allows."""
    free_none: float = 0.3
    """How often none may. Otherwise a stretch around the period may."""

    # Penalties for overload. Prices are in Buses.cost_per_kw, and powers in mean grid limits.
    first_penalty: float = 0.4
    least_penalty: float = 0.01
    moves_per_penalty: int = 20
    """After so many moves, each period's penalty rises if it is overloaded, and else falls."""
    penalty_rise: float = 1.3
    penalty_fall: float = 1.05
    least_overload: float = 0.02
    """Any overload counts as this much more, so that the last sliver is worth mending."""
    tie_room: float = 0.07
    """A trial works out the worst tie only in periods that have had less room than this."""
    hope: float = 0.3
    """A trial expects the days that it has not played to lose this share of their penalty."""

    # Under cooperative ties, some overloads go only when several stations change their plans.
    refits: float = 0.5
    """How often a bus meets an overload with its ties, at the same prices."""
    stuck_penalty: float = 1e5
    """A period whose penalty has risen this far is taken to be beyond any one move."""
    kicks: float = 0.3
    """How often a move there is accepted whatever it overloads."""

    # Temperatures, as shares of the added cost per bus.
    first_temperature: float = 0.04
    last_temperature: float = 0.01
    leeway: float = 1.0
    """A chain may cost this many temperatures more than the best."""
    ambition: float = 0.5
    """At first, the second chain seeks only prices that save this share of the added cost."""
    ambitious_until: float = 0.6
    """The progress, from 0 to 1, at which it stops that."""

    # How long it runs.
    pivots_per_epoch: int = 40_000
    """Of the stations' simplex method, per chain. Between epochs, an AC power flow checks finds."""
    epochs_per_bus: float = 4.0
    """From the first secure prices to the end, if nothing is saved on the way."""
    epochs_per_look_ahead: int = 3
    """How often tangents are added where a chain stands, secure or not."""
    setback: float = 1.5
    """Saving a share of the added cost takes back this many times that share of the progress."""
    full_gain: float = 0.05
    """The epochs go by the root of added cost ÷ cost ÷ this, up to the periods in an hour."""
    least_effort: float = 0.1
    """The least share of the epochs that this leaves."""
    least_epochs: float = 16.0
    """Shared among the feeder's sections. Fewer leave some seeds in a dear local optimum."""
    patience: float = 20.0
    """Epochs per bus without less overload, after which it gives up."""
    patience_on_budget: float = 0.5
    """The same when it seeks twice the demand margin, times the factor by which overload fell."""
    most_nearness: float = 10.0
    """The most that this factor counts for."""
    first_check: float = 0.3
    """The progress at which the outer loop first checks all days."""

    # What it plays on.
    typical_deviation: float = 0.1
    """Days of like demand are merged; see Context.days_worth_telling_apart."""
    typical_days: int = 3
    """The most that carry the cost."""
    mean_share: float = 0.5
    """The share of the cost taken over all days alike, since the worst distribution may move."""
    secured_days: int = 32
    """It fills the outer loop's days up to this many, with those of most demand."""
    spread_starts: int = 12
    """Starting points for the cheapest shapes under a spread rule."""

    def for_shorter_periods(self, per_hour: float) -> "SearchParameters":
        """The knobs are set for hours. A move of a shorter period changes less, so more are due."""
        return self._replace(
            first_penalty=self.first_penalty / per_hour,
            moves_per_penalty=round(self.moves_per_penalty * per_hour),
            first_temperature=self.first_temperature / per_hour,
            last_temperature=self.last_temperature / per_hour,
        )
