"""A search for profitable balls that divides the places of their centres, and their radii.

It suits thousands of priced points that spread mainly in a few dimensions, and needs a tolerance to end.
"""

import math
from typing import NamedTuple

import numpy as np

from distbb import jit
from distbb.model.arrays import Floats, Ints
from distbb.spaces.pricing import Priced, Pricer, Request
from distbb.work.steps import OPERATION, SLICE, Steps

_RINGS = 32  # a box's range of radii is judged in so many parts
_DEPTH = 1000  # of the stack; a box is too small to halve long before
_SHORTER = 1 - 1e-12  # takes the rounding off a distance
_LEAST, _MOST, _HELD = range(3)
_PAUSED, _REFUTED, _FOUND, _TOO_DEEP = range(4)


class _Boxes(NamedTuple):
    """A stack. A box stands for the balls with a centre in it, and a radius from `_LEAST` to `_MOST`."""

    low: Floats
    high: Floats
    marks: Floats  # those radii, and `_HELD`: the prices of the points that are taken to lie in all the balls
    counts: Ints  # so many of the first of `order` are the points that may lie in some
    order: Ints
    size: Ints  # one number
    to_box: Floats  # scratch by ring, as is the next: the prices of the points at that distance
    to_middle: Floats
    hidden: Floats  # scratch by axis: how much nearer the points are to the box than to its middle


class BoxPricer(Pricer):
    """It serves no request that names points, or that has no largest radius. Its ball is seldom the best."""

    def __init__(self, points: Floats) -> None:
        self._points = points

    def best(self, request: Request, most_work: float) -> Steps[Priced]:
        assert not len(request.has) and request.high < math.inf
        points, (m, n), work = self._points, self._points.shape, 0.0
        boxes = _Boxes(
            low=np.zeros((_DEPTH, n)),
            high=np.zeros((_DEPTH, n)),
            marks=np.zeros((_DEPTH, 3)),
            counts=np.full(_DEPTH, m),
            order=np.arange(m),
            size=np.ones(1, np.int64),
            to_box=np.zeros(_RINGS),
            to_middle=np.zeros(_RINGS),
            hidden=np.zeros(n),
        )
        # The best centre for any points lies between them.
        boxes.low[0], boxes.high[0] = points.min(axis=0), points.max(axis=0)
        boxes.marks[0] = request.low, request.high, 0.0
        scale = math.sqrt(1 - request.tolerance)  # half of it is for the distances, and half for the rings
        status, none = _PAUSED, Priced(points[:0], np.zeros(0))
        while status == _PAUSED and work < most_work:
            status, operations, radius = _search(boxes, points, request.prices, float(request.bar), scale)
            work += (step := 5e-5 + operations * OPERATION)
            yield step
        if status == _FOUND:
            top = boxes.size[0] - 1
            return Priced((boxes.low[top] + boxes.high[top])[None] / 2, np.array([radius]))
        return none._replace(ceiling=request.bar) if status == _REFUTED else none


@jit.entry
def _search(
    boxes: _Boxes, points: Floats, prices: Floats, bar: float, scale: float
) -> tuple[int, float, float]:
    """Returns why it stopped, its operations, and the radius of a ball found amid the top box."""
    operations = 0.0
    while boxes.size[0] and operations < SLICE / 4:
        top = boxes.size[0] - 1
        marks = boxes.marks[top]
        least, ring = marks[_LEAST], max((marks[_MOST] - marks[_LEAST]) / _RINGS, 1e-300)
        operations += boxes.counts[top] * (3 * points.shape[1] + 10) + 200
        blur = _sort_into_rings(boxes, top, points, prices, ring, scale)
        earned = possible = marks[_HELD]
        first, last = _RINGS, -1
        for i in range(_RINGS):
            earned, possible = earned + boxes.to_middle[i], possible + boxes.to_box[i]
            if earned - (least + (i + 1) * ring) * scale > bar:
                return _FOUND, operations, (least + (i + 1) * ring) / scale
            # A ball whose rim is in this ring holds no point beyond it, and costs its inner edge at least.
            if possible - (least + i * ring) > bar:
                first, last = min(first, i), i
        if last < 0:
            boxes.size[0] = top
        elif top + 1 == _DEPTH:
            return _TOO_DEEP, operations, 0.0
        else:
            marks[_LEAST] = least + first * ring
            marks[_MOST] = least + (last + 1) * ring if last + 1 < _RINGS else marks[_MOST]
            _halve(boxes, top, ring > blur)
    return _PAUSED if boxes.size[0] else _REFUTED, operations, 0.0


@jit.inner
def _sort_into_rings(
    boxes: _Boxes, top: int, points: Floats, prices: Floats, ring: float, scale: float
) -> float:
    """Also drops the points whose side is settled. Returns by how much the box understates a distance."""
    low, high, marks, order = boxes.low[top], boxes.high[top], boxes.marks[top], boxes.order
    diagonal, blur, kept = 0.0, 0.0, 0
    for i in range(_RINGS):
        boxes.to_box[i] = boxes.to_middle[i] = 0.0
    for axis in range(len(low)):
        boxes.hidden[axis], diagonal = 0.0, diagonal + (high[axis] - low[axis]) ** 2
    inner = marks[_LEAST] - math.sqrt(diagonal)
    for place in range(boxes.counts[top]):
        point = order[place]
        near = _to_box(points[point], low, high) * _SHORTER
        if near <= inner:
            marks[_HELD] += prices[point]
        elif near <= marks[_MOST]:
            far = _to_middle(points[point], low, high, boxes.hidden)
            boxes.to_box[int(min(max(near - marks[_LEAST], 0.0) / ring, _RINGS - 1))] += prices[point]
            if far * scale <= marks[_MOST]:
                boxes.to_middle[int(min(max(far * scale - marks[_LEAST], 0.0) / ring, _RINGS - 1))] += prices[
                    point
                ]
            order[place], order[kept] = order[kept], point
            blur, kept = blur + far - near, kept + 1
    boxes.counts[top] = kept
    return blur / max(kept, 1)


@jit.reduction
def _to_box(point: Floats, low: Floats, high: Floats) -> float:
    total = 0.0
    for axis in range(len(point)):
        total += max(low[axis] - point[axis], point[axis] - high[axis], 0.0) ** 2
    return math.sqrt(total)


@jit.reduction
def _to_middle(point: Floats, low: Floats, high: Floats, hidden: Floats) -> float:
    total = 0.0
    for axis in range(len(point)):
        offset, half = abs(point[axis] - (low[axis] + high[axis]) / 2), (high[axis] - low[axis]) / 2
        hidden[axis] += offset * offset - max(offset - half, 0.0) ** 2
        total += offset * offset
    return math.sqrt(total)


@jit.inline
def _halve(boxes: _Boxes, top: int, by_radius: bool) -> None:
    widest = 0
    for axis in range(len(boxes.hidden)):
        boxes.low[top + 1, axis], boxes.high[top + 1, axis] = boxes.low[top, axis], boxes.high[top, axis]
        widest = axis if boxes.hidden[axis] > boxes.hidden[widest] else widest
    for mark in range(3):
        boxes.marks[top + 1, mark] = boxes.marks[top, mark]
    boxes.counts[top + 1], boxes.size[0] = boxes.counts[top], top + 2
    if by_radius:
        middle = (boxes.marks[top, _LEAST] + boxes.marks[top, _MOST]) / 2
        boxes.marks[top, _MOST] = boxes.marks[top + 1, _LEAST] = middle
    else:
        middle = (boxes.low[top, widest] + boxes.high[top, widest]) / 2
        boxes.high[top, widest] = boxes.low[top + 1, widest] = middle
