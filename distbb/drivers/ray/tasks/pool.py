"""Runs a function on many arguments, side by side, as Ray tasks."""

import pickle
from collections.abc import Callable, Generator, Iterable, Iterator
from contextlib import closing
from dataclasses import dataclass, replace
from functools import partial
from itertools import islice
from typing import Any, Protocol, TypeVar

from distbb.drivers.cores import usable_cores
from distbb.drivers.ray.connection.channel import pack
from distbb.drivers.ray.connection.session import Session, SessionError, why_no_ray
from distbb.drivers.ray.connection.target import Target, choose_target
from distbb.model.errors import InputError

Argument = TypeVar("Argument")
Value = TypeVar("Value")

_LISTEN = 0.1  # seconds


class NoRay(Exception):
    """A private Ray cannot start. No task is under way, and the arguments not yet taken are left."""


class Overseer(Protocol):
    """With one, the function gets a second argument `tell`. It sends news, and is False once recalled."""

    places: int  # how many tasks fit at once

    def cpus_for(self, argument: Any) -> int: ...

    def hear(self, index: int, news: Any) -> bool:
        """False recalls the task."""

    def gives_up(self) -> bool:
        """True cancels the tasks, and ends the generator."""


@dataclass(frozen=True)
class FreeSlot:
    """The runner could start one more task."""

    places: int


@dataclass(frozen=True)
class Call:
    index: int
    cpus: int
    packed: bytes


@dataclass(frozen=True)
class Told:
    index: int
    packed: bytes


@dataclass(frozen=True)
class Recall:
    index: int


@dataclass(frozen=True)
class Done:
    index: int
    packed: bytes


def run_tasks(
    function: Callable[..., Value],
    arguments: Iterable[Argument],
    *,
    workers: int | None,
    address: str | None,
    cpus_each: int = 1,
    overseer: Overseer | None = None,
) -> Generator[tuple[int, Value | Exception], None, None]:
    """Yields each argument's index with its result or exception, as they finish.

    `function` must be importable. The tasks use `workers` cores in all, `cpus_each` apiece, and an
    argument is taken only when there is room for it. An iterator that has run dry is asked again after
    each result, so results may add to it. Closing the generator cancels what still runs.
    If Ray itself dies, the running tasks yield that error and the rest go on in a new session.
    """
    target = choose_target(workers and max(workers, cpus_each), address)
    if target.private and workers is None:
        target = replace(target, cpus=max(usable_cores(), cpus_each))
    numbered = enumerate(arguments)
    if overseer:
        function = partial(_call_telling, function)
    try:
        while not (yield from _run_session(function, numbered, target, cpus_each, overseer)):
            pass
    except SessionError as error:
        if target.address:
            raise InputError(f"lost the Ray cluster at {target.address!r}: {error}") from None
        raise NoRay(why_no_ray(error)) from None


def _run_session(
    function: Callable[..., Value],
    numbered: Iterator[tuple[int, Argument]],
    target: Target,
    cpus_each: int,
    overseer: Overseer | None,
) -> Generator[tuple[int, Value | Exception], None, bool]:
    """True once there is no more to do."""
    running: set[int] = set()
    room = 0
    with closing(Session("distbb.drivers.ray.tasks.runner", target)) as session:
        while not session.await_connection(_LISTEN):
            if overseer and overseer.gives_up():
                return True
        try:
            session.send((cpus_each, overseer is not None))
            while (running or not room) and not (overseer and overseer.gives_up()):
                message = session.receive(_LISTEN)
                if isinstance(message, Done):
                    running.remove(message.index)
                    yield message.index, _unpacked(message.packed)
                elif isinstance(message, FreeSlot):
                    room += 1
                    if overseer:
                        overseer.places = message.places
                elif overseer and message and not overseer.hear(message.index, pickle.loads(message.packed)):
                    session.send(Recall(message.index))
                for index, argument in islice(numbered, room):
                    room -= 1
                    running.add(index)
                    cpus = overseer.cpus_for(argument) if overseer else cpus_each
                    session.send(Call(index, cpus, pack((function, argument))))
        except SessionError as error:
            if not running:
                raise
            yield from ((index, error) for index in sorted(running))
            return bool(overseer and overseer.gives_up())
    return True


def _call_telling(function: Callable[..., Value], argument: object, post: Callable[[bytes], bool]) -> Value:
    return function(argument, lambda news: post(pack(news)))


def _unpacked(packed: bytes) -> Any:
    try:
        return pickle.loads(packed)
    except Exception as error:
        return error
