"""The caller's hold on a job that runs where Ray is connected."""

import os
import subprocess
import sys
import threading
import time
from contextlib import suppress
from multiprocessing import Pipe
from multiprocessing.connection import Connection
from pathlib import Path
from typing import Any

from distbb.drivers.ray.connection.channel import Channel, Connected, Connecting, Failed, HungUp
from distbb.drivers.ray.connection.host import run_job
from distbb.drivers.ray.connection.target import Target, ray_lack, unreachable
from distbb.drivers.ray.private.isolation import make_folders, private_environment, remove_folders, take_down

_START_TIMEOUT = 120.0
_CONNECT_TIMEOUT = 12.0
_END_TIMEOUT = 0.7
_HOST_SETTINGS = {
    "RAY_USAGE_STATS_ENABLED": "0",
    "RAY_ENABLE_UV_RUN_RUNTIME_ENV": "0",  # under `uv run`, no new environment for each worker
    **dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1"),
}


class SessionError(Exception):
    """Ray could not be started, or the job has died."""


def why_no_ray(error: Exception) -> str:
    return ray_lack() or f"Ray could not start ({error})"


class Session:
    """Starts the job and returns at once. It has to be closed."""

    def __init__(self, job: str, target: Target) -> None:
        self.connected = False
        self._target = target
        if lack := ray_lack():
            raise self._failure(lack)
        self._deadline = time.monotonic() + _START_TIMEOUT
        ours, theirs = Pipe()
        self._channel = Channel(ours)
        try:
            self._runner = _Thread(job, target, theirs) if target.borrowed else _Host(target, theirs)
        except OSError as error:
            raise self._failure(str(error)) from error
        if not target.borrowed:
            self._channel.send((job, target))

    def await_connection(self, timeout: float) -> bool:
        """An InputError if a cluster cannot be reached, and a SessionError for any other failure."""
        if not self.connected:
            message = self.receive(timeout)
            self.connected = isinstance(message, Connected)
            if isinstance(message, Connecting):
                self._deadline = time.monotonic() + _CONNECT_TIMEOUT
            elif message is None and time.monotonic() > self._deadline:
                hint = "; distbb has to run on one of its nodes" if self._target.address else ""
                raise self._failure(f"Ray did not answer in time{hint}")
        return self.connected

    def send(self, message: object) -> None:
        try:
            self._channel.send(message)
        except HungUp:
            while True:  # the job's last message, or the end of the pipe, raises the error
                self.receive(None)

    def receive(self, timeout: float | None = 0.0) -> Any:
        """None if nothing comes in time."""
        try:
            message = self._channel.receive(timeout)
        except HungUp:
            raise self._failure("the process that held Ray has died") from None
        if isinstance(message, Failed):
            raise self._failure(message.reason)
        return message

    @property
    def has_news(self) -> bool:
        return self._channel.has_news

    def close(self) -> None:
        """Ends the job, with its actors and tasks, and a private Ray."""
        self._channel.close()
        self._runner.end()

    def _failure(self, reason: str) -> Exception:
        if self._target.address is None or self.connected:
            return SessionError(reason)
        return unreachable(self._target.address, reason)


class _Host:
    """In a session of its own, so a terminal's Ctrl-C reaches the caller alone."""

    def __init__(self, target: Target, connection: Connection) -> None:
        if os.name != "posix":
            raise OSError("on this system, distbb uses only a Ray that the caller has started")
        self._folders = make_folders()
        environment = (
            private_environment(self._folders[-1], target.cpus or 1) if target.private else dict(os.environ)
        )
        search_path = os.pathsep.join(str(Path(entry).absolute()) for entry in sys.path)
        arguments = map(str, (connection.fileno(), os.getpid(), *self._folders))
        try:
            self._process = subprocess.Popen(
                [sys.executable, "-P", "-m", run_job.__module__, *arguments],
                env=environment | _HOST_SETTINGS | {"PYTHONPATH": search_path},
                stdin=subprocess.PIPE,
                stdout=subprocess.DEVNULL,
                stderr=subprocess.DEVNULL,
                pass_fds=[connection.fileno()],
                start_new_session=True,
            )
        except OSError:
            remove_folders(self._folders)
            raise
        finally:
            connection.close()

    def end(self) -> None:
        """The host is asked first, since only it can also reap what it started."""
        try:
            with suppress(subprocess.TimeoutExpired):
                self._process.communicate(b"\n", _END_TIMEOUT)
        finally:
            take_down(self._process.pid, self._folders)
            self._process.wait()


class _Thread:
    """The job cleans up after itself once it finds the pipe closed."""

    def __init__(self, job: str, target: Target, connection: Connection) -> None:
        def run() -> None:
            with connection:
                run_job(job, Channel(connection), target)

        self._thread = threading.Thread(target=run, name="distbb-ray", daemon=True)
        self._thread.start()

    def end(self) -> None:
        self._thread.join(_END_TIMEOUT)
