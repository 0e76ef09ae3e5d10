"""The pipe between the caller and its job, and the messages that every session knows."""

import pickle
from collections import deque
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import dataclass
from multiprocessing.connection import Connection
from typing import Any

_FITS_THE_PIPE = 4096  # bytes


class HungUp(Exception):
    """The other end has closed the pipe, or died."""


class Channel:
    def __init__(self, connection: Connection) -> None:
        self._connection = connection
        self._arrived: deque[bytes] = deque()

    def send(self, message: object) -> None:
        try:
            if len(packed := pack(message)) <= _FITS_THE_PIPE:
                self._connection.send_bytes(packed)
            else:
                self._send_while_receiving(packed)
        except (OSError, EOFError) as error:
            raise HungUp from error

    def receive(self, timeout: float | None = 0.0) -> Any:
        """None if nothing comes in time."""
        if self._arrived:
            return pickle.loads(self._arrived.popleft())
        try:
            return pickle.loads(self._connection.recv_bytes()) if self._connection.poll(timeout) else None
        except (OSError, EOFError) as error:
            raise HungUp from error

    @property
    def has_news(self) -> bool:
        return bool(self._arrived) or self._connection.poll()

    def close(self) -> None:
        self._connection.close()

    def _send_while_receiving(self, packed: bytes) -> None:
        """Two ends that both write a long message would otherwise wait for each other."""
        with ThreadPoolExecutor(1) as thread:
            sent = thread.submit(self._connection.send_bytes, packed)
            while not wait([sent], 0.01).done:
                if self._connection.poll():
                    self._arrived.append(self._connection.recv_bytes())
            sent.result()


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
