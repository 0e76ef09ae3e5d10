"""Doing the exercises in other processes. They meet in the cache, where each kernel is compiled once."""

import multiprocessing
import os
import signal
import threading
from collections.abc import Callable, Generator, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor, as_completed
from concurrent.futures.process import BrokenProcessPool
from contextlib import contextmanager, suppress

from distbb.drivers.cores import usable_cores
from distbb.jit.folder import cache_is_kept
from distbb.precompile.tree import search_no_nodes

_MOST_PROCESSES = 8  # any more would wait for the few largest kernels
_SPAWN = multiprocessing.get_context("spawn")


def run_on_all_cores(exercises: Sequence[Callable[[], object]]) -> Generator[None, None, None]:
    """Yields as each ends. There is one process to spare, as some wait for a kernel that another compiles."""
    others = multiprocessing.active_children()
    with ProcessPoolExecutor(min(usable_cores() + 1, _MOST_PROCESSES), _SPAWN, _serve_parent) as pool:
        try:
            for ended in as_completed([pool.submit(exercise) for exercise in exercises]):
                ended.result()
                yield
        except BrokenProcessPool:
            raise OSError("a compiling process was killed, perhaps for want of memory") from None
        finally:
            for process in set(multiprocessing.active_children()).difference(others):
                process.kill()


@contextmanager
def compiling_tree() -> Iterator[None]:
    """On a spare core, until the block ends."""
    helper = _SPAWN.Process(target=_compile_tree, daemon=True)
    if usable_cores() > 1 and cache_is_kept():
        with suppress(OSError):  # it would only have saved time
            helper.start()
    try:
        yield
    finally:
        if helper.pid:
            helper.kill()
            helper.join()


def _compile_tree() -> None:
    _serve_parent()
    search_no_nodes()


def _serve_parent() -> None:
    """Ctrl-C is the parent's to answer, and this process ends when the parent does, however that ends."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_exit_after_parent, daemon=True).start()


def _exit_after_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)
