"""Long computations as generators, so that whoever runs them can stop between any two steps."""

from collections.abc import Callable, Generator, Iterator
from typing import TypeVar

Value = TypeVar("Value")

Steps = Generator[float, None, Value]  # yields the work of each step, and returns its result

OPERATION = 1e-9  # the work of one pass through a compiled inner loop
SLICE = 20_000_000  # the operations after which a compiled function hands back control
TURN = 0.02  # the work for which one of several computations runs before the next has its turn


def distance_work(pairs: int, n: int) -> float:
    """Of the distances between so many pairs of points. Several coordinates go into one operation."""
    return pairs * (0.2 * n + 1.2) * OPERATION


def for_a_while(steps: Iterator[float], work: float) -> Steps[None]:
    """Draws about this much work from an endless computation, which can go on later."""
    while work > 0:
        work -= (step := next(steps))
        yield step


def first_to_end(first: Steps[Value], second: Steps[Value], head_start: float = 0.0) -> Steps[Value]:
    """Gives two computations equal work, after the first one's head start, until either returns."""
    lead = -head_start
    while True:
        try:
            step = next(first if lead <= 0 else second)
        except StopIteration as end:
            value: Value = end.value
            return value
        lead += step if lead <= 0 else -step
        yield step


def unless(is_needless: Callable[[], bool], steps: Steps[Value]) -> Steps[Value | None]:
    """None if it was left unfinished."""
    while not is_needless():
        try:
            step = next(steps)
        except StopIteration as end:
            value: Value = end.value
            return value
        yield step
    return None


def finish(steps: Steps[Value]) -> Value:
    """Runs a computation to its end."""
    while True:
        try:
            next(steps)
        except StopIteration as end:
            value: Value = end.value
            return value


def metered(steps: Steps[Value]) -> Steps[tuple[Value, float]]:
    """Also returns the work."""
    work = 0.0
    while True:
        try:
            work += (step := next(steps))
        except StopIteration as end:
            return end.value, work
        yield step


def within(steps: Steps[Value], work: float) -> Steps[Value | None]:
    """None if it takes more than this much work."""
    while work > 0:
        try:
            work -= (step := next(steps))
        except StopIteration as end:
            value: Value = end.value
            return value
        yield step
    return None


def finish_within(steps: Steps[Value], work: float, keep_going: Callable[[], bool]) -> Value | None:
    """None if it takes more than this much work, or is called off."""
    while work > 0 and keep_going():
        try:
            work -= next(steps)
        except StopIteration as end:
            value: Value = end.value
            return value
    return None
