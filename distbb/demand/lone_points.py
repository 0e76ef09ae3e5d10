"""Covers for `sum` as they mostly are: a few wide balls, and a ball of its own for each point far out."""

from collections.abc import Callable

import numpy as np

from distbb.demand.covers import assigned, enclosing, fitted
from distbb.model.arrays import Floats, Ints
from distbb.model.job import Solution
from distbb.spaces.interface import Space
from distbb.work.steps import OPERATION, Steps

_MOST_ROUNDS = 20  # of choosing the lone points and fitting the wide balls, by turns
_LEAST_GAIN = 1e-9  # of a round, as a share of the value
_MOST_FOR_MEDIAN = 50_000  # points; more would hardly move it
_TRIED_CENTERS, _TRIED_POINTS = 64, 1000  # to find where the points are densest


def wide_balls(space: Space, cover: Solution) -> tuple[Floats, Floats]:
    """The centres and radii of the fixed balls, and of the free ones with a radius. There is at least one."""
    is_wide = cover.radii > 0
    is_wide[: max(len(space.problem.fixed_centers), int(not is_wide.any()))] = True
    return cover.centers[is_wide], cover.radii[is_wide]


def one_wide_ball(
    space: Space, random: np.random.Generator, keep_going: Callable[[], bool]
) -> Steps[Solution]:
    """A cover of all the points, by one ball in the densest place and lone points."""
    problem, m = space.problem, len(space.problem.points)
    centers, radii = problem.fixed_centers, np.zeros(len(problem.fixed_centers))
    if len(centers) < problem.k:
        tried = yield from space.own_centers(random.integers(m, size=_TRIED_CENTERS))
        table = yield from space.table(tried, random.permutation(m)[:_TRIED_POINTS])
        held = max(1 - (problem.k - len(centers) - 1) / m, 0.0)
        reach = np.quantile(table, held, axis=1, method="higher")
        centers, radii = np.concatenate([centers, tried[[reach.argmin()]]]), np.append(radii, reach.min())
    return (yield from with_lone_points(space, np.arange(m), centers, radii, lambda _: keep_going()))


def around_the_median(space: Space, keep_going: Callable[[], bool]) -> Steps[Solution | None]:
    """The same from the plainest start, in a space that can measure from any coordinates."""
    problem, embedding = space.problem, space.free_embedding
    if embedding is None or not embedding.is_identity or len(problem.fixed_centers):
        return None
    median = np.median(problem.points[:: len(problem.points) // _MOST_FOR_MEDIAN + 1], axis=0)
    every = np.arange(len(problem.points))
    return (yield from with_lone_points(space, every, median[None], np.zeros(1), lambda _: keep_going()))


def with_lone_points(
    space: Space, ids: Ints, centers: Floats, radii: Floats, is_promising: Callable[[float], bool]
) -> Steps[Solution]:
    """A cover of these points, no worse than the wide balls that it starts from if they hold them all.

    After each round, `is_promising` is asked whether a cover of that value deserves another.
    """
    best = yield from _one_round(space, ids, centers, radii)
    for _ in range(_MOST_ROUNDS - 1):
        if not is_promising(best.value):
            break
        found = yield from _one_round(space, ids, *wide_balls(space, best))
        if not found.value < best.value * (1 - _LEAST_GAIN):
            break
        best = found
    return best


def _one_round(space: Space, ids: Ints, centers: Floats, radii: Floats) -> Steps[Solution]:
    radii = np.minimum(radii, np.finfo(float).max)  # a matrix may have no way from a point to a centre
    labels, distances = yield from assigned(space, ids, centers, radii)
    places, own, which = yield from _furthest_out(space, ids, distances - radii[labels], len(centers))
    costs = yield from space.exact_distances(ids[places], own, which)
    count = _worth_taking(places, labels, distances, costs, which)
    # Free balls with no point are dropped, which leaves more for the next round.
    labels[places[:count]] = len(centers) + which[:count]
    is_used = np.bincount(labels, minlength=len(centers) + len(own)) > 0
    is_used[: len(space.problem.fixed_centers)] = True
    is_wide, wide = labels < len(centers), np.count_nonzero(is_used[: len(centers)])
    centers, labels = np.concatenate([centers, own])[is_used], (np.cumsum(is_used) - 1)[labels]
    centers[:wide] = yield from fitted(space, ids[is_wide], centers[:wide], labels[is_wide])
    yield 4e-4 + (40 * len(ids) + 300 * len(places)) * OPERATION
    return enclosing(space, centers, labels, (yield from space.exact_distances(ids, centers, labels)))


def _furthest_out(space: Space, ids: Ints, excess: Floats, taken: int) -> Steps[tuple[Ints, Floats, Ints]]:
    """As many places in `ids` as the spare balls serve, those balls' centres, and which one serves each.

    The places come from the furthest out on, and the centres in the order in which they are first needed.
    """
    spare = space.problem.k - taken
    count = 2 * spare + 1
    while True:
        places = np.argpartition(-excess, min(count, len(ids)) - 1)[:count]
        places = places[np.argsort(-excess[places], kind="stable")]
        own = np.ascontiguousarray((yield from space.own_centers(ids[places])))
        _, firsts, which = np.unique(own.view(f"V{own[0].nbytes}").ravel(), True, True)
        if len(firsts) > spare or count >= len(ids):
            break
        count *= 4  # many points share a centre
    which, firsts = np.argsort(np.argsort(firsts))[which], np.sort(firsts)
    served = firsts[spare] if len(firsts) > spare else len(places)
    return places[:served], own[firsts[:spare]], which[:served]


def _worth_taking(places: Ints, labels: Ints, distances: Floats, costs: Floats, which: Ints) -> int:
    """How many of the places, from the first on, had best leave their wide balls."""
    staying, radii = np.ones(len(labels), np.bool_), np.zeros(labels.max() + 1)
    distances = np.minimum(distances, np.finfo(float).max / 4 / len(labels))
    staying[places] = False
    np.maximum.at(radii, labels[staying], distances[staying])
    # The value with the first j gone is that of the wide balls' other points, and of the first j alone.
    wide = _rises(labels[places][::-1], distances[places][::-1], radii)
    lone = _rises(which, costs, np.zeros(len(which)))
    return len(places) - int((wide + lone[::-1]).argmin())


def _rises(balls: Ints, distances: Floats, radii: Floats) -> Floats:
    """By how much the radii have grown in all, before these points join their balls and after each."""
    order = np.argsort(balls, kind="stable")
    balls, (values, ranks) = balls[order], np.unique(distances[order], return_inverse=True)
    # Each ball's ranks are lifted above those of the balls before it, so one running maximum serves all.
    after = np.maximum(values[np.maximum.accumulate(ranks + balls * len(values)) % len(values)], radii[balls])
    rises = np.zeros(len(order) + 1)
    rises[order + 1] = after - np.where(np.diff(balls, prepend=-1) > 0, radii[balls], np.roll(after, 1))
    return np.cumsum(rises)
