"""The covers and the bounds that a search of an area begins with."""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from distbb.demand.area import size_bounds
from distbb.demand.area.covers import Covers
from distbb.demand.area.hopping import Hopping
from distbb.demand.area.lattices import Lattices
from distbb.demand.area.outline import embedded
from distbb.demand.area.spread import edge_lengths, size_of
from distbb.demand.interface import KeepGoing
from distbb.geometries.registry import space_of
from distbb.model.area import MOST_BALLS
from distbb.model.arrays import Floats, first_equal_row
from distbb.model.errors import InputError
from distbb.model.job import Solution
from distbb.spaces.furthest_first import furthest_first
from distbb.spaces.interface import Space
from distbb.work.steps import Steps, finish, finish_within

_FEWEST_POINTS, _POINTS_PER_BALL, _MOST_POINTS = 1500, 25, 200_000  # that stand for the area
_HEXAGON = 1.5 * math.sqrt(3)  # its size, in a circle of radius 1
_EDGE_WASTE = 0.4  # the width of the strip outside the outline that a good cover holds too, in radii
_SETTLING = 0.5  # in work; local search goes on from there
_PRECISION = 5e-3  # to which a first cover is settled, as a share of the radius
_PLACEMENTS = 20  # of the pattern for a given radius
_HEADINGS = 4  # the longest edges, which a pattern may follow


def points_for(covers: Covers, balls: float) -> Floats:
    count = min(_FEWEST_POINTS + int(_POINTS_PER_BALL * balls), _MOST_POINTS)
    return covers.space.points(covers.space.rows.spread(count))


def lattices_over(covers: Covers, points: Floats) -> Lattices:
    area = covers.area
    edges = area.edges[np.argsort(-edge_lengths(area), kind="stable")[:_HEADINGS]]
    ends = embedded(area.vertices[np.column_stack([edges, edges + 1]).ravel()], area.is_on_globe)
    return Lattices(covers.in_space(points), area.is_on_globe, ends.reshape(-1, 2, 3))


def hopping_for(covers: Covers, points: Floats, k: int, random: np.random.Generator) -> Hopping:
    fixed = covers.in_space(covers.space.problem.fixed_centers)
    return Hopping(covers.measure, lattices_over(covers, points), fixed, k, random)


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
    found = [known or furthest, furthest]
    least = size_bounds.least_radius(area, problem.k, covers.straight(furthest.value))
    if problem.sites is not None:
        attempts = [_recentered(covers, cover, found.append) for cover in found[not known :]]
    else:
        hopping = hopping_for(covers, points, problem.k, np.random.default_rng(seed))
        radius = min(max(_likely_radius(covers, problem.k), bound), 0.8 * covers.straight(furthest.value))
        starts = [known.centers] if known else [None, furthest.centers]
        attempts = [_settled(covers, hopping, start, radius, found.append) for start in starts]
    for attempt in attempts:
        finish_within(attempt, _SETTLING, keep_going)
    best = min(found, key=lambda cover: cover.value)
    return best, min(max(bound, covers.curved(least)), best.value)


def greedy_cover(covers: Covers, radius: float, keep_going: KeepGoing) -> tuple[Solution, int]:
    """Also a lower bound on the number of balls. It misses the radius only if no site is near enough."""
    problem, area, straight = covers.space.problem, covers.area, covers.straight(radius)
    needed, fixed = size_bounds.balls_needed(area, straight), problem.fixed_centers
    _check_count(needed if straight > 4 * area.blur else math.inf)
    along = float(edge_lengths(area).sum()) / (2 * straight)
    points = points_for(covers, needed + (min(along, 100 * math.sqrt(needed)) if area.rings else along))
    space = space_of(replace(problem, points=points, area=None, k=len(fixed) + MOST_BALLS + 1))
    traversal = furthest_first(space, fixed, space.problem.k, radius=radius, keep_going=keep_going)
    _check_count(len(traversal.centers) - len(fixed))
    apart = len(fixed) + space.balls_needed(*traversal.witnesses(), radius + area.blur)
    found = [_completed(covers, traversal.centers, radius)]
    if problem.sites is None and area.rings and len(found[0].centers) > len(fixed):
        patterned = _patterned(covers, space, radius, found.append)
        finish_within(patterned, 2 * _SETTLING + 1e-3 * needed, keep_going)
    best = min(found, key=lambda cover: len(cover.centers))
    return best, max(apart, math.ceil(needed), 1)


def _likely_radius(covers: Covers, k: int) -> float:
    """That of k hexagons which fill the area and a strip around it."""
    strip, hexagons = _EDGE_WASTE * float(edge_lengths(covers.area).sum()), _HEXAGON * k
    return (strip + math.sqrt(strip**2 + 4 * hexagons * size_of(covers.area))) / (2 * hexagons)


def _recentered(covers: Covers, cover: Solution, offer: Callable[[Solution], object]) -> Steps[None]:
    offer((yield from covers.recentered(cover)))


def _settled(
    covers: Covers, hopping: Hopping, start: Floats | None, radius: float, offer: Callable[[Solution], object]
) -> Steps[None]:
    """It offers each stage, as it may be called off."""
    soft = yield from hopping.settled(None if start is None else covers.in_space(start), radius)
    offer((yield from covers.around(covers.from_space(soft.centers))))
    if (hard := (yield from hopping.hardened(soft, math.inf, _PRECISION))) is not None:
        offer((yield from covers.around(covers.from_space(hard))))


def _patterned(
    covers: Covers, space: Space, radius: float, offer: Callable[[Solution], object]
) -> Steps[None]:
    """A centre for each hexagon of a grid that has a point beyond the fixed centres, and then settled."""
    points, fixed, random = space.problem.points, space.problem.fixed_centers, np.random.default_rng(0)
    _, to_fixed = yield from space.nearest(np.arange(len(points)), fixed)
    if not len(left := points[to_fixed > radius]):
        return
    pattern = yield from lattices_over(covers, left).fewest(covers.straight(radius), _PLACEMENTS, random)
    centers, stages = np.concatenate([fixed, covers.from_space(pattern)]), list[Solution]()
    hopping = hopping_for(covers, left, len(centers), random)
    for work in _settled(covers, hopping, centers, covers.straight(radius), stages.append):
        yield work
        if stages:
            offer(_completed(covers, stages.pop().centers, radius))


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
