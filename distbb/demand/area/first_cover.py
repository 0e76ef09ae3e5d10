"""The covers and the bounds that a search of an area begins with."""

import math
from dataclasses import replace

import numpy as np

from distbb.demand.area import size_bounds
from distbb.demand.area.covers import Covers
from distbb.demand.area.hopping import Hopping
from distbb.demand.area.lattices import Lattices
from distbb.demand.first_cover import Keeper
from distbb.demand.interface import KeepGoing
from distbb.geometries.registry import space_of
from distbb.model.area import MOST_BALLS
from distbb.model.arrays import Floats, first_equal_row
from distbb.model.errors import InputError
from distbb.model.job import Solution
from distbb.spaces.furthest_first import furthest_first
from distbb.work.steps import finish, finish_within, for_a_while

_FEWEST_POINTS, _POINTS_PER_BALL, _MOST_POINTS = 1500, 25, 200_000  # that stand for the area
_HEXAGON = 1.5 * math.sqrt(3)  # its size, in a circle of radius 1
_EDGE_WASTE = 0.4  # the width of the strip outside the outline that a good cover holds too, in radii
_SETTLING = 0.5  # in work; local search goes on from there
_SETTLING_PER_BALL = 3e-4  # more, as a pattern that is left unsettled is a poor cover
_FURTHEST_FIRST = 0.8  # a good cover's radius is seldom more than this share of that one's
# Few balls get local search before their proof, whose sample grows with each cover that it is aimed under.
_FEW_BALLS, _HOPPING = 25, 5e-4  # in work, times the square of their number
_PLACEMENTS = 20  # of the pattern for a given radius


def points_for(covers: Covers, balls: float) -> Floats:
    count = min(_FEWEST_POINTS + int(_POINTS_PER_BALL * balls), _MOST_POINTS)
    return covers.space.points(covers.space.rows.spread(count))


def hopping_for(covers: Covers, points: Floats, k: int, random: np.random.Generator) -> Hopping:
    return Hopping(covers, Lattices(covers.area, covers.in_space(points)), k, random)


def first_cover(
    covers: Covers, known: Solution | None, seed: int, keep_going: KeepGoing
) -> tuple[Solution, float]:
    problem, area = covers.space.problem, covers.area
    points = points_for(covers, problem.k)
    space = covers.space.of_points(points)
    centers, bound = space.first_centers(keep_going)
    traversal = furthest_first(space, centers, problem.k, keep_going=keep_going)
    bound = max(bound, space.first_bound(*traversal.witnesses())) - area.blur
    furthest = finish(covers.around(traversal.centers))
    keeper, least = (
        Keeper(known or furthest),
        size_bounds.least_radius(area, problem.k, covers.straight(furthest.value)),
    )
    keeper.offer(furthest)
    if problem.sites is not None:
        for cover in filter(None, (known, furthest)):
            keeper.offer(finish_within(covers.recentered(cover), _SETTLING, keep_going) or cover)
    elif problem.k > len(problem.fixed_centers):
        hopping = hopping_for(covers, points, problem.k, np.random.default_rng(seed))
        radius = min(max(_likely_radius(covers, problem.k), bound), _FURTHEST_FIRST * furthest.value)
        for start in [known.centers] if known else [None, furthest.centers]:
            finish_within(
                hopping.improve(start, radius, keeper), _SETTLING + _SETTLING_PER_BALL * problem.k, keep_going
            )
        if problem.k <= _FEW_BALLS:
            finish_within(for_a_while(hopping.hops(keeper), _HOPPING * problem.k**2), _SETTLING, keep_going)
    return keeper.best, min(max(bound, covers.curved(least)), keeper.best.value)


def greedy_cover(covers: Covers, radius: float, keep_going: KeepGoing) -> tuple[Solution, int]:
    """Also a lower bound on the number of balls. It misses the radius only if no site is near enough."""
    problem, area, straight = covers.space.problem, covers.area, covers.straight(radius)
    needed, fixed = size_bounds.balls_needed(area, straight), problem.fixed_centers
    _check_count(needed if straight > 4 * area.blur else math.inf)
    along = float(area.edge_lengths.sum()) / (2 * straight)
    points = points_for(covers, needed + (min(along, 100 * math.sqrt(needed)) if area.rings else along))
    space = space_of(replace(problem, points=points, area=None, k=len(fixed) + MOST_BALLS + 1))
    traversal = furthest_first(space, fixed, space.problem.k, radius=radius, keep_going=keep_going)
    _check_count(len(traversal.centers) - len(fixed))
    apart = len(fixed) + space.balls_needed(*traversal.witnesses(), radius + area.blur)
    found = [_completed(covers, traversal.centers, radius)]
    if problem.sites is None and keep_going():
        left = points[finish(space.nearest(np.arange(len(points)), fixed))[1] > radius]
        found += (
            [_completed(covers, _patterned(covers, left, radius, keep_going), radius)] if len(left) else []
        )
    best = min(found, key=lambda cover: len(cover.centers))
    return best, max(apart, math.ceil(needed), 1)


def _likely_radius(covers: Covers, k: int) -> float:
    """That of k hexagons which fill the area and a strip around it."""
    strip, hexagons = _EDGE_WASTE * float(covers.area.edge_lengths.sum()), _HEXAGON * k
    return (strip + math.sqrt(strip**2 + 4 * hexagons * covers.area.size)) / (2 * hexagons)


def _patterned(covers: Covers, left: Floats, radius: float, keep_going: KeepGoing) -> Floats:
    """The fixed centres and one for each hexagon of a grid that has one of these points, settled."""
    fixed, random = covers.space.problem.fixed_centers, np.random.default_rng(0)
    lattices = Lattices(covers.area, covers.in_space(left))
    pattern = finish(lattices.fewest(covers.straight(radius), _PLACEMENTS, random))
    keeper = Keeper(finish(covers.around(np.concatenate([fixed, covers.from_space(pattern)]))))
    settling = Hopping(covers, lattices, len(keeper.best.centers), random).improve(
        keeper.best.centers, radius, keeper
    )
    finish_within(settling, _SETTLING + _SETTLING_PER_BALL * len(pattern), keep_going)
    return keeper.best.centers


def _completed(covers: Covers, centers: Floats, radius: float) -> Solution:
    """Adds the best centres for the corners beyond the radius, until none is left or can be helped."""
    straight, first = covers.straight(radius), len(centers)
    while (cover := finish(covers.around(centers))).value > radius:
        gaps = covers.from_space(covers.measure.gaps(covers.in_space(centers), straight))
        added = finish(covers.space.of_points(gaps).own_centers(np.arange(len(gaps))))
        every = np.concatenate([centers, added])
        is_new = (first_equal_row(every) == np.arange(len(every)))[len(centers) :]
        if not is_new.any():
            break
        centers = np.concatenate([centers, added[is_new]])
        _check_count(len(centers) - first)
    return cover


def _check_count(balls: float) -> None:
    if balls > MOST_BALLS:
        raise InputError(
            f"a cover of an area has at most {MOST_BALLS:,} balls, but a first one at this radius has more"
        )
