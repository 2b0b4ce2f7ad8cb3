"""Every knob of the price search. `python -m benchmarks.ablation` measures what its parts earn."""

from collections.abc import Mapping
from dataclasses import dataclass, field

_MOVES = {"shift": 3, "reshape": 3, "discount": 2, "splice": 1.5, "untie": 1.5, "lift": 1}
_MOVES |= {"shrink": 2, "shift_group": 1, "drop": 0.5, "bid": 0.5, "swap": 0.5, "jump": 0.3}


@dataclass(frozen=True)
class SearchParameters:
    # Neighbours

    moves: Mapping[str, float] = field(default_factory=_MOVES.copy)
    """How often each function of moves.py is drawn, relative to the others."""

    moves_per_visit: int = 3
    """Moves drawn at one visit to a bus. Together they give `neighbours` new prices."""

    neighbours: int = 24

    near_h: float = 3.0
    """Import is taken to move mostly between periods no further apart than this."""

    order_windows_h: tuple[float, ...] = (1, 2, 4, 24)
    """Neighbours keep the order of prices within one of these distances, drawn by lot."""

    loose_spare: float = 0.6
    """They let go of a period whose spare room, over the grid limit, beats a draw up to this."""

    merged: int = 4
    """The most combinations of a visit's gains that are tried as well."""

    spread_starts: int = 12
    """Random starts at each bus for finding cheap ways to meet the spread rule."""

    # Auctions

    rounds_before_auctions: int = 30
    """Auctions overshoot, so they wait until moves have found nothing feasible for so long."""

    auction_share: float = 0.3
    """The share of visits that then hold `auctions` auctions, of at most `most_bids` bids each."""

    auctions: int = 2

    most_bids: int = 20
    """The least rise of a repeated bid grows, and spans all prices after half of them."""

    # Pools

    follow_up_share: float = 0.3
    """The share of visits that start from one of the bus's newest candidates."""

    rival_share: float = 0.2
    """The share that start from a runner-up. The rest start from the best."""

    strictness: tuple[float, ...] = (1, 1, 0.25, 0.06)
    """A visit scales the penalties by one of these, so that cheap candidates get mended too."""

    focus: float = 0.6
    """The share of visits that go by what each bus pays for security; the rest go evenly."""

    screening_days: int = 3
    """A neighbour is first played on so many of the tightest days, and on all only if admitted."""

    admitted: int = 4
    """The most neighbours that join the pool. They must beat the one at `admission_rank`."""

    admission_rank: int = 20

    pool_size: int = 80
    """Candidates that a bus keeps from round to round."""

    typical_deviation: float = 0.1
    """Costs are worked out on the mean day while demand deviates from it by less than this share.
    Beyond that the typical days grow with the square of the ratio, up to all scenario days."""

    # Penalties and recombination

    first_penalty: float = 0.4
    """Per kWh of overload, as a share of the mean price."""

    penalty_rise: float = 1.6
    """The factor on the penalty of a broken limit, after a sweep that undercuts the best cost."""

    penalty_falls: tuple[float, float, float] = (1.08, 1.2, 1.6)
    """Divisors of the others: after such a sweep, after a dearer one, and after a feasible one."""

    widest_penalty_ratio: float = 20.0
    """A period with a far lower penalty than the rest would only attract the overload."""

    least_overload: float = 0.02
    """Breaking a limit at all counts as this share of a grid limit, or slivers are never mended."""

    sweeps: int = 8
    """Sweeps of coordinate descent in each round, which recombine the pools and need no solves."""

    rounds_per_polish: int = 3
    """How often the buses are also visited at the best choice."""

    rounds_per_selection: int = 4
    """How often an integer program recombines the `shortlist` most promising candidates."""

    shortlist: int = 200

    # Stopping

    patience: tuple[tuple[float, float], ...] = (
        (0, 3),
        (0.001, 10),
        (0.01, 25),
        (0.05, 35),
        (0.3, 50),
    )
    """Rounds without progress before it stops, by the share of the cost that the feeder adds."""

    tolerant_restarts: int = 2
    """Under a price tolerance, good orders are few and far apart. So the search starts afresh so
    many times, and each time then goes on with the old pools and the new together."""

    patience_until_feasible: int = 60
    """The same while no prices are feasible."""

    most_rounds: float = 3.0
    """It also stops after so many times its patience in all."""

    progress: float = 0.005
    """Progress is a saving of this share of what the feeder adds, or of the overload."""

    first_rounds: int = 4
    """Feasible rounds before the outer loop checks. Each later stretch grows by `rounds_growth`."""

    rounds_growth: int = 3

    hope: float = 2.0
    """Given a most cost, it gives up once that is more than so many of its latest savings away."""
