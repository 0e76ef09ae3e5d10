"""The process that holds a session's Ray, so that the caller's own stays as it was."""

import ctypes
import importlib
import os
import select
import signal
import sys
import threading
import time
from contextlib import suppress
from dataclasses import replace
from multiprocessing.connection import Connection
from pathlib import Path

from distbb.drivers.ray.connection.channel import Channel, Connected, Connecting, Failed, HungUp, describe
from distbb.drivers.ray.connection.target import Target
from distbb.drivers.ray.private.isolation import take_down

_SET_CHILD_SUBREAPER = 36


def run_job(job: str, channel: Channel, target: Target) -> None:
    """`job` names a module with a function `serve(channel, target)`."""
    with suppress(HungUp):
        try:
            serve = importlib.import_module(job).serve
            channel.send(Connected())
            serve(channel, target)
        except HungUp:
            raise
        except Exception as error:
            channel.send(Failed(describe(error)))


def main(descriptor: int, caller: int, folders: list[Path]) -> None:
    """Lives until the caller dies or writes to its standard input."""
    # Slurm and systemd send SIGTERM to every process of a job. All that we start inherits this mask,
    # and so outlives it for long enough to write the checkpoint.
    signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGTERM})
    _adopt_orphans()
    watcher = threading.Thread(target=_end_with_caller, args=(caller, folders))
    watcher.start()
    channel = Channel(Connection(descriptor))
    with suppress(HungUp):
        job, target = channel.receive(None)
        try:
            if target.private:
                _start_private(target.cpus, folders[-1])
            else:
                _connect(target.address, channel)
        except Exception as error:
            channel.send(Failed(describe(error)))
        else:
            run_job(job, channel, replace(target, scratch=str(folders[0])))
    watcher.join()


def _end_with_caller(caller: int, folders: list[Path]) -> None:
    while os.getppid() == caller and not select.select([sys.stdin], [], [], 0.2)[0]:
        pass
    take_down(os.getpid(), folders)
    with suppress(ChildProcessError):
        for _ in range(100):  # a zombie cannot be reaped until the last of its threads has ended
            while os.waitpid(-1, os.WNOHANG)[0]:
                pass
            time.sleep(0.005)
    os._exit(0)


def _adopt_orphans() -> None:
    """Many containers have no process that would reap them."""
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(_SET_CHILD_SUBREAPER, 1, 0, 0, 0)


def _start_private(cpus: int, folder: Path) -> None:
    import ray

    from distbb.drivers.ray.private.services import leave_out_unused_services

    leave_out_unused_services()
    ray.init(
        address="local",
        num_cpus=cpus,
        num_gpus=0,
        resources={"TPU": 0},  # a TPU would be looked up at a metadata address
        include_dashboard=False,
        log_to_driver=False,
        _temp_dir=str(folder),
    )


def _connect(address: str, channel: Channel) -> None:
    import ray

    channel.send(Connecting())
    ray.init(address=address, log_to_driver=False)


if __name__ == "__main__":
    main(int(sys.argv[1]), int(sys.argv[2]), [Path(name) for name in sys.argv[3:]])
