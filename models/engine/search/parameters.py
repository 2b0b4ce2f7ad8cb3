"""Every knob of the price search. `python -m benchmarks.ablation` measures what each one earns."""

from collections.abc import Mapping
from dataclasses import dataclass, field


def _usual_moves() -> dict[str, float]:
    return {
        "shift": 3,
        "shift_group": 1,
        "discount": 2,
        "lift": 1,
        "drop": 0.5,
        "untie": 1,
        "splice": 1.5,
        "bid": 0.5,
        "swap": 0.5,
        "reshape": 3,
        "jump": 0.3,
    }


@dataclass(frozen=True)
class SearchParameters:
    moves: Mapping[str, float] = field(default_factory=_usual_moves)
    """How often each function of moves.py is tried, relative to the others."""

    neighbours: int = 24
    """New prices that one visit to a bus tries."""

    moves_per_visit: int = 3

    auction_share: float = 0.08

    alike: bool = True

    loose_spare: float = 1.5

    strictness: tuple[float, ...] = (1, 1, 0.25, 0.06)

    auctions: int = 2

    most_bids: int = 10

    bid_growth: float = 4.0

    admitted: int = 4
    """The best so many of them join the bus's pool."""

    pool_size: int = 80
    """Candidates that a bus keeps from round to round."""

    admission_rank: int = 20

    typical_deviation: float = 0.1
    """Costs are worked out on the mean day if demand deviates from it by no more than this share.
    With more, on the square of the ratio in typical days, up to all of the scenario days."""

    near_h: float = 3.0
    """Import is taken to move mostly between periods no further apart than this."""

    order_windows_h: tuple[float, ...] = (3, 6, 24)
    """A neighbour keeps the order of prices within one of these distances, drawn by lot."""

    rival_share: float = 0.25
    """The share of visits that start from another good candidate than the current one."""

    focus: float = 0.6
    """The share of visits that go by what each bus pays for security; the rest go evenly."""

    first_penalty: float = 0.4
    """Per kWh of overload, as a share of the mean price."""

    penalty_rise: float = 1.6
    """The factor by which the penalty on a broken limit rises after each round."""

    penalty_fall: float = 1.2
    """The factor by which that on a limit that holds falls, while nothing cheaper is in reach."""

    widest_penalty_ratio: float = 20.0
    """A period with a far lower penalty than the rest would only attract the overload."""

    least_overload: float = 0.02
    """Breaking a limit at all counts as this share of a grid limit, or slivers are never mended."""

    screening_days: int = 3
    """A neighbour is first played on so many of the tightest days, and on all only if admitted."""

    steps_per_round: int = 1

    sweeps: int = 8
    """Sweeps of coordinate descent in each round, which recombine the pools and need no solves."""

    rounds_per_selection: int = 8
    """How often an integer program recombines the pools."""

    shortlist: int = 100
    """The candidates that it chooses among."""

    patience: tuple[tuple[float, float], ...] = (
        (0, 2),
        (0.001, 8),
        (0.003, 20),
        (0.01, 25),
        (0.05, 25),
        (0.3, 50),
    )
    """Rounds without progress before it stops, by the share of the cost that the feeder adds."""

    patience_until_feasible: int = 60
    """The same while no prices are feasible."""

    most_rounds: float = 3.0
    """It also stops after so many times its patience in all."""

    hope: float = 2.0

    first_rounds: int = 4

    rounds_growth: int = 3

    progress: float = 0.02
    """Progress is a saving of this share of what the feeder adds, or of the overload."""

    spread_starts: int = 12
    """Random starts for finding cheap ways to meet the spread rule."""

    merged: int = 4

    follow_up_share: float = 0.25
