"""Runs a function on many arguments, side by side, as Ray tasks."""

import logging
import pickle
from collections.abc import Callable, Generator, Iterable, Iterator
from contextlib import closing
from dataclasses import dataclass
from itertools import islice
from typing import TypeVar

from distbb.drivers.cores import usable_cores
from distbb.drivers.ray.connection.channel import pack
from distbb.drivers.ray.connection.session import Session, SessionError
from distbb.drivers.ray.connection.target import Target, choose_target
from distbb.model.errors import InputError

Argument = TypeVar("Argument")
Value = TypeVar("Value")


class FreeSlot:
    """The runner could start one more task."""


@dataclass(frozen=True)
class Done:
    index: int
    packed: bytes


def run_tasks(
    function: Callable[[Argument], Value],
    arguments: Iterable[Argument],
    *,
    workers: int | None,
    address: str | None,
    cpus_each: int = 1,
) -> Generator[tuple[int, Value | Exception], None, None]:
    """Yields each argument's index with its result or exception, as they finish.

    `function` must be importable. The tasks use `workers` cores in all, `cpus_each` apiece, and an
    argument is taken only when there is room for it. An iterator that has run dry is asked again after
    each result, so results may add to it. Closing the generator cancels what still runs.
    If Ray itself dies, the running tasks yield that error and the rest go on in a new session.
    """
    target = choose_target(workers and max(workers, cpus_each), address)
    if target.private and workers is None:
        target = Target(max(usable_cores(), cpus_each))
    numbered = enumerate(arguments)
    try:
        while not (yield from _run_session(function, numbered, target, cpus_each)):
            pass
    except SessionError as error:
        if target.address:
            raise InputError(f"lost the Ray cluster at {target.address!r}: {error}") from None
        logging.getLogger("distbb").warning("Ray could not start (%s); going on in this process", error)
        for index, argument in numbered:
            yield index, _attempt(function, argument)


def _run_session(
    function: Callable[[Argument], Value],
    numbered: Iterator[tuple[int, Argument]],
    target: Target,
    cpus_each: int,
) -> Generator[tuple[int, Value | Exception], None, bool]:
    """True once every argument is done."""
    running: set[int] = set()
    room = 0
    with closing(Session("distbb.drivers.ray.tasks.runner", target)) as session:
        while not session.await_connection(0.1):
            pass
        try:
            session.send(cpus_each)
            while running or not room:
                message = session.receive(None)
                if isinstance(message, Done):
                    running.remove(message.index)
                    yield message.index, _attempt(pickle.loads, message.packed)
                else:
                    room += 1
                for index, argument in islice(numbered, room):
                    room -= 1
                    running.add(index)
                    session.send((index, pack((function, argument))))
        except SessionError as error:
            if not running:
                raise
            yield from ((index, error) for index in sorted(running))
            return False
    return True


def _attempt(function: Callable[[Argument], Value], argument: Argument) -> Value | Exception:
    try:
        return function(argument)
    except Exception as error:
        return error
