"""Where to split a node whose relaxation mixes several covers.

The usual mixture is of a cover with a few large balls and one with many small ones, and a limit on the
radius of one rank parts those. Balls of one size that hold different points are parted by a point.
"""

import numpy as np

from distbb.methods.sum.decisions import Decision, Kind
from distbb.methods.sum.master import Master, Mixture
from distbb.methods.sum.region import Group
from distbb.model.arrays import Floats

_SOME = 1e-5  # of a ball; less is rounding
_LEAST_SPREAD = 1e-9  # of the cutoff; radii that differ less count as equal
_NARROW = 0.02  # of the cutoff; a range of radii that is narrower is not split to ease the pricing
_POINT_WEIGHT = 0.01  # balls of like size can swap ranks to escape a split by a point, so it gains little


def split(master: Master) -> tuple[Decision, ...]:
    """Two decisions, one of which holds for any cover, the likelier first. Or none, if there is one cover."""
    mixture = master.mixture()
    shares, radii = shares_by_rank(master, mixture), mixture.balls.radii
    ranks = np.flatnonzero(shares.max(axis=1, initial=0) < 1 - _SOME)
    shares = shares[ranks]
    if not shares.any():
        return ()
    means = shares @ radii / np.maximum(shares.sum(axis=1), _SOME)
    spreads = (shares * np.maximum(radii - means[:, None], 0)).sum(axis=1) / master.scale
    held = np.array([row[row > 0] @ mixture.holds[row > 0] for row in shares])
    doubts = np.minimum(held, 1 - held)
    stakes = np.where(doubts > _SOME, doubts * (master.prices / master.scale + _LEAST_SPREAD), 0.0)
    stakes *= _POINT_WEIGHT * (means[:, None] / (radii.max() or 1) + 1e-3)
    if spreads.max() > max(stakes.max(), _LEAST_SPREAD):
        place = spreads.argmax()
        kinds, value = (Kind.AT_MOST, Kind.AT_LEAST), means[place]
        is_first_likelier = shares[place, radii <= value].sum() > 0.5
    elif stakes.max() > 0:
        place, row = divmod(stakes.argmax(), len(master.ids))
        kinds, value = (Kind.HAS, Kind.LACKS), master.ids[row]
        is_first_likelier = held[place, row] > 0.5
    else:
        return ()
    decisions = tuple(Decision(int(kind), int(ranks[place]), float(value)) for kind in kinds)
    return decisions if is_first_likelier else decisions[::-1]


def narrowing(group: Group, scale: float) -> tuple[Decision, ...]:
    """A split for a group whose balls are hard to rule out. None, if its radii are close together.

    Smaller balls are far easier, and once they are ruled out the bound rises to their radius.
    """
    if group.high - group.low < _NARROW * scale:
        return ()
    radius = group.high - (group.high - group.low) / 4
    return Decision(Kind.AT_MOST, group.first, radius), Decision(Kind.AT_LEAST, group.first, radius)


def is_one_cover(master: Master) -> bool:
    return not split(master)


def shares_by_rank(master: Master, mixture: Mixture) -> Floats:
    """How much of each ball in the mixture stands for the ball of each rank, if they line up by size."""
    groups, (balls, amounts, _) = master.groups, mixture
    shares = np.zeros((master.space.problem.k, len(amounts)))
    anonymous = [number for number, group in enumerate(groups) if group.is_anonymous]
    for numbers in (anonymous, *([number] for number in range(len(groups)) if number not in anonymous)):
        ranks = [groups[number].first + i for number in numbers for i in range(groups[number].count)]
        own = np.flatnonzero(np.isin(balls.groups, numbers))
        own = own[np.lexsort((-amounts[own].round(6), -balls.radii[own]))]
        ends, places = np.cumsum(amounts[own]), np.arange(len(ranks))[:, None]
        overlaps = np.minimum(ends, places + 1) - np.maximum(ends - amounts[own], places)
        shares[np.ix_(np.array(ranks, np.int64), own)] = np.maximum(overlaps, 0)
    return shares
