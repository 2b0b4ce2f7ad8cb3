"""Which periods a bus's prices make dearer, or cheaper, than which others.

A station compares a price only with other prices, directly or through its battery's round trip,
and with its curtailment cost. Prices that keep those comparisons keep its answer.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from models.arrays import Bools, Floats, Ints
from models.problem import StationSpec
from models.station.compiler import TIE_PER_KWH


@dataclass(frozen=True)
class Comparisons:
    """What the stations on one bus compare a price with, in steps of the resolution."""

    ratios: Floats  # another period's price times one of these; 1 comes first
    thresholds: Floats
    tie: float  # differences up to this leave a station indifferent
    strict: bool  # whether a tie is unsafe


def comparisons_at(stations: Sequence[StationSpec], resolution: float, strict: bool) -> Comparisons:
    round_trips = {
        station.storage.charge_efficiency * station.storage.discharge_efficiency
        for station in stations
        if station.storage is not None
    } - {1.0}
    ratios = np.array([1.0, *sorted(round_trips), *sorted(1 / trip for trip in round_trips)])
    curtailment = np.unique([station.curtailment_cost for station in stations])
    thresholds = np.append(np.outer(curtailment, ratios[ratios <= 1]), 0.0)
    return Comparisons(ratios, thresholds / resolution, 2 * TIE_PER_KWH / resolution, strict)


@dataclass(frozen=True)
class Orderings:
    """steps[dearer] ≥ ratio·steps[cheaper] + margin, and steps ≥ least."""

    dearer: Ints
    cheaper: Ints
    ratio: Floats
    margin: Floats
    least: Floats


def orderings_of(
    sketch: Floats, keep_dear: Bools, keep_cheap: Bools, comparisons: Comparisons
) -> Orderings:
    """The comparisons that a sketch of prices, which need obey no rule, wins in those periods."""
    strict_margin = comparisons.tie if comparisons.strict else 0.0
    links = [(np.zeros(0, np.int64), np.zeros(0, np.int64), 1.0, 0.0)]
    for sign, kept in ((1.0, keep_dear), (-1.0, keep_cheap)):
        if not kept.any():
            continue
        # The kept periods form a chain, so any other period needs a link to its nearest only.
        chain = np.flatnonzero(kept)[np.argsort(sign * sketch[kept], kind="stable")]
        levels = sign * sketch[chain]
        for ratio in comparisons.ratios:
            nearest = np.searchsorted(levels, sign * ratio * sketch + comparisons.tie, "right")
            other = np.flatnonzero(nearest < len(chain))
            own = chain[nearest[other]]
            links.append(
                (own, other, ratio, strict_margin)
                if sign > 0
                else (other, own, 1 / ratio, strict_margin)
            )
        first = chain[np.searchsorted(levels, sign * sketch).clip(max=len(chain) - 1)]
        tied = np.flatnonzero((sketch[first] == sketch) & (first != np.arange(len(sketch))))
        both = tied[kept[tied]]
        own, other = np.concatenate([first[tied], both]), np.concatenate([tied, first[both]])
        links.append((own, other, 1.0, 0.0) if sign > 0 else (other, own, 1.0, 0.0))
    passed = keep_dear[:, None] & (sketch[:, None] > comparisons.thresholds + comparisons.tie)
    sizes = [len(link[0]) for link in links]
    return Orderings(
        dearer=np.concatenate([link[0] for link in links]),
        cheaper=np.concatenate([link[1] for link in links]),
        ratio=np.repeat([link[2] for link in links], sizes),
        margin=np.repeat([link[3] for link in links], sizes),
        least=np.where(passed, comparisons.thresholds + strict_margin, -np.inf).max(axis=1),
    )


def no_orderings(periods: int) -> Orderings:
    nowhere = np.zeros(0, np.int64)
    return Orderings(nowhere, nowhere, np.zeros(0), np.zeros(0), np.full(periods, -np.inf))
