"""A test's hold on a paced search in another process."""

import os
import pickle
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path

import numpy as np
import psutil
import pytest

from tests.drivers import paced

ROOT = Path(__file__).parents[2]
PATIENCE = 300  # for a loaded machine that has yet to compile; no test waits this long when it passes


def wait_until(condition, what):
    deadline = time.monotonic() + PATIENCE
    while not (value := condition()):
        assert time.monotonic() < deadline, f"gave up waiting for {what}"
        time.sleep(0.05)
    return value


def is_running(process):
    with suppress(psutil.NoSuchProcess):
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    return False


def assert_true_result(result):
    distances = np.linalg.norm(paced.POINTS - result.centers[result.labels], axis=1)
    assert distances.max() <= result.objective * (1 + 1e-9)
    assert 0 < result.lower_bound <= paced.OPTIMUM * (1 + 1e-9) <= result.objective * (1 + 2e-9)


def assert_optimal(result):
    assert not isinstance(result, BaseException), repr(result)
    assert_true_result(result)
    assert (result.status, result.objective) == ("optimal", pytest.approx(paced.OPTIMUM, rel=1e-6))


class Run:
    def __init__(self, parent, prefix=(), environment=None, **options):
        self.folder = Path(tempfile.mkdtemp(dir=parent))
        self.temporary = self.folder / "tmp"
        self.temporary.mkdir()
        self._seen = set()
        call = f"paced.main(paced.Path({str(self.folder)!r}), {options!r})"
        inherited = {name: value for name, value in os.environ.items() if not name.startswith("RAY_")}
        with (self.folder / "output").open("w") as output:
            self.caller = psutil.Popen(
                [*prefix, sys.executable, "-c", f"from tests.drivers import paced; {call}"],
                cwd=ROOT,
                env=inherited | {"TMPDIR": str(self.temporary)} | (environment or {}),
                stdin=subprocess.DEVNULL,
                stdout=output,
                stderr=output,
            )

    @property
    def output(self):
        return (self.folder / "output").read_text()

    @property
    def progress(self):
        return pickle.loads((self.folder / "progress").read_bytes())

    def wait_until(self, condition, what):
        def check():
            assert self.caller.poll() is None, f"ended before {what}: {self.finish()!r}"
            return condition()

        return wait_until(check, what)

    def new_workers(self, count):
        """The names of the next workers that search on Ray."""

        def enough():
            names = {path.suffix[1:] for path in self.folder.glob("searched.*")} - self._seen
            return len(names) >= count and sorted(names)[:count]

        names = self.wait_until(enough, f"{count} more workers")
        self._seen.update(names)
        return names

    def await_more_nodes(self, count=5):
        self.wait_until((self.folder / "progress").exists, "progress")
        goal = self.progress.nodes + count
        self.wait_until(lambda: self.progress.nodes >= goal, "more nodes")

    def order(self, worker, what):
        path = self.folder / f"order.{worker}"
        paced.write(path, what.encode())
        self.wait_until(lambda: not path.exists(), f"{worker} to {what}")

    def signal(self, name):
        (self.folder / name).touch()

    def process_of(self, worker):
        return psutil.Process(int(worker.rpartition("-")[2]))

    def family(self):
        return self.caller.children(recursive=True)

    def member(self, title):
        return next(process for process in self.family() if title in " ".join(process.cmdline()[:4]))

    def finish(self):
        """The result or the exception. Sets `facts`."""
        assert self.caller.wait(PATIENCE) == 0, self.output
        ending, self.facts = pickle.loads((self.folder / "ending").read_bytes())
        return ending

    def release(self):
        self.signal("release")
        return self.finish()

    def close(self):
        with suppress(psutil.NoSuchProcess):
            for process in [*self.family(), self.caller]:
                with suppress(psutil.NoSuchProcess):
                    process.kill()
        self.caller.wait()


class Remains:
    """What a run on a private Ray has made, and must take away."""

    def __init__(self, run):
        self._run = run
        self.processes = run.family()
        self._ray_folder = Path(run.member("drivers.ray.connection.host").cmdline()[-1])
        assert self._ray_folder.is_dir()

    def left(self):
        folders = [*self._run.temporary.iterdir(), *filter(Path.exists, [self._ray_folder])]
        return [*filter(is_running, self.processes), *folders]
