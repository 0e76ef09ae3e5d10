"""The balls of greatest profit: the prices of the points that they hold, less their radius.

A level of the search has members, which its balls must hold, and candidates, which they may. The
candidates inside the members' own ball cost nothing. Any better ball holds some of the others, and is
looked for under the last of those in the level's order, with the earlier ones as its candidates.
"""

import math

from distbb import jit
from distbb.balls.active_set import grow_exactly
from distbb.balls.batch import TOLERANCE, copy_ball, shrink_to_member
from distbb.balls.distances import squared_distance
from distbb.balls.rows import add_up_rows
from distbb.spaces.euclidean.pricing.state import (
    BAR,
    BEST,
    BRANCH,
    BUCKETS,
    CEILING,
    FOUND,
    OPENED,
    ROW,
    Finds,
    Points,
    Query,
    Stack,
)

_RIVAL = 0.5  # a ball is of interest if it beats the bar by this share of what the best one does


@jit.entry
def search(points: Points, query: Query, stack: Stack, finds: Finds, is_new: bool, operations: float) -> bool:
    """Goes on for so many operations. Once it returns True, no ball earns more than the CEILING."""
    counts, marks, counter = finds.counts, finds.marks, stack.balls.operations
    counter[0] = 0.0
    if is_new:
        _begin(points, query, stack, finds)
    while counts[ROW] > 0 and counter[0] < operations:
        row = counts[ROW]
        if row == 1:
            _close_branch(query, finds)
        place = stack.untried[row] - 1
        if place < stack.inside[row]:
            counts[ROW] = row - 1
            continue
        point, reach = stack.candidates[row, place], stack.reach[row]
        stack.untried[row], stack.reach[row] = place, reach - points.prices[point]
        low = max(math.sqrt(stack.lifts[row, place]), stack.low[row])
        high = min(stack.high[row], reach - marks[BAR])
        counter[0] += 3
        if low > high:
            continue
        if row == 1:
            marks[BRANCH], counts[OPENED] = reach - low, 0
        if counts[OPENED] >= query.patience or row + 1 == len(stack.low):
            marks[CEILING], counts[ROW] = max(marks[CEILING], marks[BRANCH]), 1
            continue
        counts[OPENED] += 1
        held = query.forced + row
        stack.members[held - 1] = point
        _admit(points, stack, held - 1)
        if held == 1:
            shrink_to_member(stack.balls, row + 1, 0)
        else:
            copy_ball(stack.balls, row, row + 1, True)
            grow_exactly(stack.balls, row + 1, stack.between, held, high * high * (1 + TOLERANCE))
        _open(points, stack, finds, held, reach, low, high)
    return bool(counts[ROW] == 0)


@jit.inline
def _begin(points: Points, query: Query, stack: Stack, finds: Finds) -> None:
    finds.counts[ROW] = finds.counts[FOUND] = 0
    finds.marks[BAR] = finds.marks[CEILING] = finds.marks[BEST] = query.bar
    finds.profits[0] = -math.inf
    low, high, reach = query.low, query.high, 0.0
    for member in range(query.forced):
        _admit(points, stack, member)
        reach += points.prices[stack.members[member]]
    for place in range(query.candidates):
        reach += points.prices[stack.candidates[0, place]]
    stack.untried[0] = query.candidates
    if query.forced:
        shrink_to_member(stack.balls, 1, 0)
        grow_exactly(stack.balls, 1, stack.between, query.forced, math.inf)
        _open(points, stack, finds, query.forced, reach, low, high)
        return
    for place in range(query.candidates):
        stack.candidates[1, place], stack.lifts[1, place] = stack.candidates[0, place], 0.0
    stack.inside[1], stack.untried[1], finds.counts[ROW] = 0, query.candidates, 1
    stack.reach[1], stack.low[1], stack.high[1] = reach, low, high


@jit.inner
def _admit(points: Points, stack: Stack, member: int) -> None:
    row = points.distances[stack.members[member]]
    for other in range(member + 1):
        stack.between[member, other] = stack.between[other, member] = row[stack.members[other]]
    stack.balls.operations[0] += 1.6 * member


@jit.inline
def _close_branch(query: Query, finds: Finds) -> None:
    """Keeps the last find, and lowers the bar again, so that balls elsewhere are found too."""
    if finds.profits[finds.counts[FOUND]] > -math.inf:
        finds.counts[FOUND] += 1
        finds.profits[finds.counts[FOUND]] = -math.inf
        finds.marks[BAR] = query.bar + _RIVAL * (finds.marks[BEST] - query.bar)


@jit.inner
def _open(
    points: Points, stack: Stack, finds: Finds, held: int, reach: float, low: float, high: float
) -> None:
    """Makes the next row the deepest, unless no ball under it can beat the bar. Its own ball is ready."""
    row, balls, bar = finds.counts[ROW] + 1, stack.balls, finds.marks[BAR]
    r2, size = balls.r2[row], balls.size[row]
    low = max(low, math.sqrt(r2))
    balls.operations[0] += 160 + 0.6 * size * size
    if low > high * (1 + TOLERANCE):
        return
    for i in range(size):
        stack.kept[i] = stack.members[balls.support[row, i]]
    add_up_rows(points.distances, stack.kept, balls.weights[row], size, len(points.prices), balls.pull)
    balls.operations[0] += size * len(points.prices) / 10
    stack.reach[row], stack.low[row], stack.high[row] = reach, low, high
    outside = _sift(points, stack, row, stack.members[held - 1], bar)
    if outside < 0:
        return
    profit = stack.reach[row] - low
    for i in range(outside):
        profit -= points.prices[stack.kept[i]]
    if profit > bar:
        _record(points, stack, finds, held, profit)
    _sort_by_distance(stack, row, outside)
    stack.untried[row], finds.counts[ROW] = stack.inside[row] + outside, row


@jit.inline
def _sift(points: Points, stack: Stack, row: int, newest: int, bar: float) -> int:
    """Lists the candidates inside the row's ball, and keeps those outside that may yet join.

    Returns how many it kept, or -1 once too many cannot join.
    """
    listed, lifts, count = stack.candidates[row - 1], stack.lifts[row - 1], stack.untried[row - 1]
    r2, low, high, reach = stack.balls.r2[row], stack.low[row], stack.high[row], stack.reach[row]
    within, beyond = low * low * (1 + TOLERANCE), high * high * (1 + 2 * TOLERANCE)
    # No ball under this one has its centre further off than sqrt(high^2 - r2). So the points this near to
    # the centre are in all of them, and stay in `reach` without being listed.
    always = (high - math.sqrt(max(beyond - r2, 0.0))) ** 2 if r2 > 0 else -1.0
    inside = outside = 0
    for place in range(count - 1, -1, -1):
        point = listed[place]
        distance = stack.balls.pull[point] - r2
        if distance <= within:
            stack.candidates[row, inside], stack.lifts[row, inside] = point, lifts[place]
            inside += distance > always
            continue
        # The variance of the ball's weights, with the best share of them moved to the point.
        lift = max((distance + r2) ** 2 / (4 * distance), lifts[place], points.distances[newest, point] / 4)
        if lift <= beyond:
            stack.kept[outside], stack.kept_lifts[outside] = point, lift
            outside += 1
            continue
        reach -= points.prices[point]
        if reach - low <= bar:
            stack.balls.operations[0] += 3.6 * (count - place)
            return -1
    stack.balls.operations[0] += 2.4 * count + 3 * outside
    stack.inside[row], stack.reach[row] = inside, reach
    return outside


@jit.inline
def _sort_by_distance(stack: Stack, row: int, count: int) -> None:
    """By buckets. Any order is right; this one tries the furthest first, and drops it for the rest."""
    keys, buckets = stack.keys, stack.buckets
    least, most = math.inf, 0.0
    for i in range(count):
        keys[i] = stack.balls.pull[stack.kept[i]]
        least, most = min(least, keys[i]), max(most, keys[i])
    last = min(2 * count, BUCKETS)
    scale = last / (most - least) if most > least else 0.0
    for bucket in range(last + 2):
        buckets[bucket] = 0
    for i in range(count):
        buckets[int((keys[i] - least) * scale) + 1] += 1
    buckets[0] = stack.inside[row]
    for bucket in range(last):
        buckets[bucket + 1] += buckets[bucket]
    for i in range(count - 1, -1, -1):  # as they stood a level up, within a bucket
        bucket = int((keys[i] - least) * scale)
        place = buckets[bucket]
        stack.candidates[row, place], stack.lifts[row, place] = stack.kept[i], stack.kept_lifts[i]
        buckets[bucket] = place + 1
    stack.balls.operations[0] += 6 * count


@jit.inline
def _record(points: Points, stack: Stack, finds: Finds, held: int, profit: float) -> None:
    """The radius is measured from the centre as it is rounded, so the ball does hold its points."""
    row, found, balls = finds.counts[ROW] + 1, finds.counts[FOUND], stack.balls
    coordinates, center = points.coordinates, finds.centers[found]
    origin = coordinates[stack.members[balls.support[row, 0]]]
    for axis in range(len(center)):
        offset = 0.0
        for i in range(1, balls.size[row]):
            point = stack.members[balls.support[row, i]]
            offset += balls.weights[row, i] * (coordinates[point, axis] - origin[axis])
        center[axis] = origin[axis] + offset
    furthest = 0.0
    for i in range(held + stack.inside[row]):
        point = stack.members[i] if i < held else stack.candidates[row, i - held]
        furthest = max(furthest, squared_distance(coordinates, point, finds.centers, found))
    balls.operations[0] += (held + stack.inside[row] + 4 * balls.size[row]) * (len(center) / 5 + 3)
    finds.radii[found], finds.profits[found] = max(math.sqrt(furthest), stack.low[row]), profit
    finds.marks[BAR], finds.marks[BEST] = profit, max(finds.marks[BEST], profit)
    finds.marks[CEILING] = max(finds.marks[CEILING], profit)
