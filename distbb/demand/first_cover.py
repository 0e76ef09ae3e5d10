"""The cover and the bound that a search of all the points begins with."""

from dataclasses import dataclass, replace

import numpy as np

from distbb.demand.covers import assigned, enclosing
from distbb.demand.interface import Demand, KeepGoing
from distbb.demand.lone_points import around_the_median, one_wide_ball
from distbb.geometries.registry import space_of
from distbb.model.arrays import Floats, Ints, first_equal_row, frozen
from distbb.model.job import Solution
from distbb.spaces.furthest_first import furthest_first
from distbb.spaces.interface import Space
from distbb.spaces.traversal import Traversal
from distbb.work.steps import finish, finish_within

MOST_TO_CENTER = 500_000  # coordinates of all the points; with more, covers are refitted on a working set
_ROUGH_COORDINATES = 16  # for each ball, of the points that place it when there is no time
_POLISHING = 0.5  # in work; local search goes on from there


@dataclass
class Keeper:
    best: Solution

    def offer(self, solution: Solution) -> None:
        self.best = min(self.best, solution, key=lambda cover: cover.value)


def first_cover(
    demand: Demand, known: Solution | None, seed: int, keep_going: KeepGoing
) -> tuple[Solution, float]:
    problem, space, random = demand.problem, demand.space, np.random.default_rng(seed)
    centers, bound = space.first_centers(keep_going)
    origin = int(random.integers(demand.size))
    traversal = furthest_first(space, centers, problem.k, origin=origin, keep_going=keep_going)
    bound = max(bound, space.first_bound(*traversal.witnesses()))
    if len(traversal.centers) < problem.k and not keep_going():
        centers, rough_bound = _roughly_completed(space, traversal, random)
        covers, bound = [demand.measure(centers)[0]], max(bound, rough_bound)
    else:
        covers = [_cover_of(space, traversal.centers, traversal.labels)]
    if known is not None and len(known.centers) < problem.k and keep_going():
        centers = furthest_first(space, known.centers, problem.k, keep_going=keep_going).centers
        covers.insert(
            0, demand.measure(centers, np.pad(known.radii, (0, len(centers) - len(known.radii))))[0]
        )
    elif known is not None:
        covers.insert(0, known)
    keeper = Keeper(known or covers[0])
    for cover in covers:
        keeper.offer(_improved(demand, cover, bound, random, keep_going))
    if problem.objective == "sum":  # many balls fitted to even data add up to more than one
        keeper.offer(finish(one_wide_ball(space, random, keep_going)))
        if keep_going() and (plain := finish(around_the_median(space, keep_going))):
            keeper.offer(plain)
    return keeper.best, min(bound, keeper.best.value)


def greedy_cover(space: Space, radius: float, keep_going: KeepGoing) -> tuple[Solution, Ints, int]:
    """If it is called off, the points that are left get balls roughly, or in many dimensions one each."""
    fixed = space.problem.fixed_centers
    traversal = furthest_first(space, fixed, space.problem.k, radius=radius, keep_going=keep_going)
    centers, labels, left = traversal.centers, traversal.labels, np.flatnonzero(traversal.distances > radius)
    needed = len(fixed) + space.balls_needed(*traversal.witnesses(), radius)
    while len(left) and radius and space.boxes(left[:1], radius):
        own = finish(space.own_centers(space.thinned(left, np.zeros(len(left)), 2 * radius)))
        nearest, distances = finish(assigned(space, left, own, None))
        if not (is_held := distances <= radius).any():
            break
        labels[left[is_held]] = len(centers) + nearest[is_held]
        centers, left = np.concatenate([centers, own]), left[~is_held]
    if len(left):
        own = finish(space.own_centers(left))
        distinct, numbers = np.unique(first_equal_row(own), return_inverse=True)
        labels[left], centers = len(centers) + numbers, np.concatenate([centers, own[distinct]])
    return _cover_of(space, centers, labels), labels, needed


def _cover_of(space: Space, centers: Floats, labels: Ints) -> Solution:
    return enclosing(space, centers, labels, finish(space.exact_distances(slice(None), centers, labels)))


def _roughly_completed(
    space: Space, traversal: Traversal, random: np.random.Generator
) -> tuple[Floats, float]:
    """With no time left, furthest-first runs on the points picked so far, and a few more for each ball."""
    problem, m = space.problem, len(traversal.distances)
    count = min(max(_ROUGH_COORDINATES // problem.points.shape[1], 2) * problem.k, m)
    drawn = np.argpartition(-traversal.distances * random.random(m), count - 1)[:count]
    ids = np.union1d(drawn, traversal.witnesses()[0])
    points = frozen(problem.points[ids])
    some = space_of(
        replace(problem, points=points, sites=points if problem.sites is problem.points else problem.sites)
    )
    first = traversal.centers[: len(traversal.centers) - len(traversal.picked)]
    centers, bound = (
        (first, 0.0) if len(first) > len(problem.fixed_centers) else some.first_centers(lambda: True)
    )
    rest = furthest_first(some, centers, problem.k)
    return rest.centers, max(bound, some.first_bound(*rest.witnesses()))


def _improved(
    demand: Demand, cover: Solution, bound: float, random: np.random.Generator, keep_going: KeepGoing
) -> Solution:
    if not keep_going() or cover.value <= bound:
        return cover
    if (
        demand.size * cover.centers.shape[1] <= MOST_TO_CENTER
        or demand.problem.objective == "sum"
        or not bound
    ):
        return demand.centered(cover, keep_going)
    if demand.is_large:  # local search gains more in the same time
        return cover
    keeper, free = Keeper(cover), cover.centers[len(demand.problem.fixed_centers) :]
    finish(demand.set_up(random))
    finish_within(demand.polish(free, bound, keeper), _POLISHING, keep_going)
    return keeper.best
