"""A real search that crawls until a test lets it go, so no test depends on how fast the solver is.

The test and the search talk through files in one folder. `main` is the caller of `solve`.
"""

import copyreg
import logging
import os
import pickle
import sys
import time
from dataclasses import dataclass, replace
from functools import partialmethod
from pathlib import Path

import numpy as np

import distbb

POINTS = np.random.default_rng(1).standard_normal((144, 20))
K = 3
OPTIMUM = 5.003796970855478  # test_dispatch.py has one worker confirm it
CALLER = "caller"


@dataclass(frozen=True, kw_only=True)
class Paced(distbb.Strategy):
    """Travels with the settings, and slows down the worker in whichever process unpacks it."""

    folder: Path

    def __setstate__(self, state):
        self.__dict__.update(state)
        if "distbb.drivers.ray.search.worker_actor" in sys.modules:
            if (self.folder / "broken").exists():
                raise ImportError("a library is missing")
            pace(self.folder, f"{host_name()}-{os.getpid()}")


def host_name():
    return os.environ.get("SLURMD_NODENAME") or os.environ.get("TEST_HOST", "local")


def pace(folder, name):
    from distbb.worker.worker import Worker

    run = Worker.run

    def crawl(worker, lease, keep_going):
        if (folder / "release").exists() or lease.id == 0:  # a warm-up
            return run(worker, lease, keep_going)
        obey(folder, name, worker, lease, keep_going)
        time.sleep(0.1)
        report = run(worker, replace(lease, node_limit=1), keep_going)
        if report.findings.counters.nodes and name != CALLER:
            (folder / f"searched.{name}").touch()
        return report

    Worker.run = crawl


def obey(folder, name, worker, lease, keep_going):
    """Carries out the test's order, while holding a lease."""
    poison = folder / "poison"
    if poison.exists() and len(lease.nodes) and name != CALLER:
        mark = lease.nodes.decisions.tobytes() + lease.task.name.encode()
        if poison.read_bytes() in (b"", mark):
            poison.write_bytes(mark)
            raise MemoryError("a poisoned lease")
    order = folder / f"order.{name}"
    if not order.exists() or not lease.task.proves:  # the proof cannot end without this lease
        return
    what = order.read_text()
    order.unlink()
    if what == "exhaust":
        raise MemoryError
    if what == "improve":
        worker.offer(pickle.loads((folder / "cover").read_bytes()))
        what = "hold"
    while what == "deadlock":
        time.sleep(1000)
    while what in ("compute", "hold") and not (folder / "release").exists():
        if what == "hold":
            keep_going()
            write(folder / f"best.{name}", repr(worker.best.value).encode())
        time.sleep(0.05)


def write(path, content):
    draft = path.with_name(f".{path.name}")
    draft.write_bytes(content)
    draft.replace(path)


def solve(folder, checkpoint_interval=None, checkpoint_path=None, spill_limit=None, **options):
    """The result or the exception."""
    from distbb.drivers.ray.search import handover

    handover._PRIVATE_AFTER = 0.0
    pace(folder, CALLER)
    if checkpoint_interval is not None:
        options["checkpoint"] = distbb.Checkpoint(
            checkpoint_path or folder.parent / "checkpoint", checkpoint_interval
        )

    def show(progress):
        write(folder / "progress", pickle.dumps(progress))
        if (folder / "raise").exists():
            raise ZeroDivisionError

    strategy = Paced(folder=folder, method="tree", branching="furthest")
    memory = distbb.Memory(limit=spill_limit)
    try:
        return distbb.solve(POINTS, K, strategy=strategy, memory=memory, progress=show, **options)
    except (Exception, KeyboardInterrupt) as error:
        return error


def main(folder, options):
    from distbb.coordination.coordinator import Coordinator
    from distbb.drivers.watch import Watch

    logging.basicConfig()
    now = Watch.now
    Watch.now = lambda watch: now(watch) + (1e6 if (folder / "late").exists() else 0.0)
    if patience := options.pop("patience", None):
        Coordinator.__init__ = partialmethod(Coordinator.__init__, patience=patience)
    if options.pop("own_ray", False):
        import ray

        ray.init(address="local", num_cpus=2, include_dashboard=False)
    environment = dict(os.environ)
    ending = solve(folder, **options)
    facts = {"kept_environment": environment == dict(os.environ), "imported_ray": "ray" in sys.modules}
    if facts["imported_ray"]:
        facts["ray_works"] = ray.get(ray.remote(num_cpus=2)(lambda: True).remote(), timeout=120)
    write(folder / "ending", pickle.dumps((ending, facts)))


def command(folder, arguments):
    """The `distbb` command, paced. It only notes where it should compile, which takes long."""
    if arguments == ["compile"]:
        return (folder / f"compiled.{host_name()}").touch()
    from distbb.campaigns import execute
    from distbb.cli.app import run

    execute.warm_up = lambda *_: None
    copyreg.pickle(distbb.Strategy, lambda plain: Paced(folder=folder, **vars(plain)).__reduce__())
    pace(folder, CALLER)
    return run(arguments)


if __name__ == "__main__":
    from tests.drivers import paced  # under the name by which workers find it

    sys.exit(paced.command(Path(os.environ["PACED_FOLDER"]), sys.argv[1:]))
