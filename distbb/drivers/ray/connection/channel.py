"""The pipe between the caller and its job, and the messages that every session knows."""

import pickle
from dataclasses import dataclass
from multiprocessing.connection import Connection
from typing import Any


class HungUp(Exception):
    """The other end has closed the pipe, or died."""


class Channel:
    def __init__(self, connection: Connection) -> None:
        self._connection = connection

    def send(self, message: object) -> None:
        try:
            self._connection.send_bytes(pack(message))
        except OSError as error:
            raise HungUp from error

    def receive(self, timeout: float | None = 0.0) -> Any:
        """None if nothing comes in time."""
        try:
            return pickle.loads(self._connection.recv_bytes()) if self._connection.poll(timeout) else None
        except (OSError, EOFError) as error:
            raise HungUp from error

    @property
    def has_news(self) -> bool:
        return self._connection.poll()

    def close(self) -> None:
        self._connection.close()


def pack(message: object) -> bytes:
    """Unlike Ray's own format, this leaves a writable array writable, so numba need not compile again."""
    return pickle.dumps(message, protocol=5)


class Connecting:
    """The host has imported Ray, and now calls the cluster."""


class Connected:
    """Ray is up, and the job listens."""


@dataclass(frozen=True)
class Failed:
    reason: str


def describe(error: BaseException) -> str:
    """One line. Where Ray quotes a traceback its cause comes last; its own messages begin with theirs."""
    lines = str(error).strip().splitlines() or [type(error).__name__]
    quotes_traceback = any(line.lstrip().startswith('File "') for line in lines)
    return lines[-1 if quotes_traceback else 0].strip()
