"""What keeps a Ray of our own private, and how it is taken down."""

import os
import secrets
import shutil
import signal
import site
import tempfile
import time
from contextlib import suppress
from pathlib import Path

import psutil

_LONGEST_FOLDER = 20  # Ray's sockets lie some 85 bytes below, and a socket's path ends at 107


def make_folders() -> list[Path]:
    """The first is for scratch files. The last, which is mostly the same, is for Ray."""
    parents = [tempfile.gettempdir()]
    if len(os.fsencode(parents[0])) > _LONGEST_FOLDER and os.access("/tmp", os.W_OK):
        parents.append("/tmp")
    return [Path(tempfile.mkdtemp(prefix="distbb-", dir=parent)) for parent in parents]


def remove_folders(folders: list[Path]) -> None:
    for folder in folders:
        shutil.rmtree(folder, ignore_errors=True)


def private_environment(folder: Path, cpus: int) -> dict[str, str]:
    """Loopback only, a token, no reports, and none of the caller's settings for other clusters."""
    # Unless it finds this file in its home, Ray asks metadata addresses which cloud it is on.
    (folder / "ray_bootstrap_config.yaml").write_text("{}\n")
    inherited = {
        name: value
        for name, value in os.environ.items()
        if not name.startswith("RAY_") and not name.lower().endswith("_proxy")
    }
    return inherited | {
        "HOME": str(folder),
        "DISTBB_CALLERS_HOME": os.path.expanduser("~"),  # noqa: PTH111 (Path.home can raise)
        "RAY_ENABLE_WINDOWS_OR_OSX_CLUSTER": "0",  # binds to loopback, on Linux too
        "RAY_AUTH_MODE": "token",
        "RAY_AUTH_TOKEN": secrets.token_hex(32),
        "RAY_USAGE_STATS_REPORT_URL": "disabled:",
        "RAY_task_events_report_interval_ms": "0",  # only a dashboard would read them
        "RAY_enable_metrics_collection": "0",
        "RAY_worker_maximum_startup_concurrency": str(cpus + 1),  # the coordinator too, in one wave
        "RAY_worker_niceness": "0",  # added to the caller's
        "RAY_memory_monitor_refresh_ms": "0",  # it would kill the search for another program's memory
        "PYTHONUSERBASE": site.getuserbase(),
    }


def take_down(host: int, folders: list[Path]) -> None:
    """Kills every other process in the host's session, which is all that it started.

    Nothing of a private Ray is kept, so this loses nothing and saves the seconds of an orderly end.
    """
    deadline = time.monotonic() + 1.0
    while (members := _living_members(host)) and time.monotonic() < deadline:
        for pid in members:
            with suppress(OSError):
                os.kill(pid, signal.SIGKILL)
        time.sleep(0.01)
    remove_folders(folders)


def _living_members(session: int) -> list[int]:
    members = []
    for pid in set(psutil.pids()) - {os.getpid()}:
        with suppress(OSError, psutil.Error):
            if os.getsid(pid) == session and psutil.Process(pid).status() != psutil.STATUS_ZOMBIE:
                members.append(pid)
    return members
