"""The calling thread's part of a search: it is a worker, and it watches the limits for all of them."""

import math
from collections.abc import Callable
from contextlib import closing

from distbb.coordination.coordinator import Coordinator
from distbb.drivers.threads.throttle import Throttle
from distbb.drivers.threads.worker_threads import CALLER, WorkerThreads
from distbb.drivers.watch import Watch
from distbb.model.job import Problem

_ALONE = 0.02  # seconds; most searches end within this, and start no thread
_LONGEST_WAIT = 0.02


def search_in_process(
    problem: Problem,
    coordinator: Coordinator,
    watch: Watch,
    most_threads: int = 1,
    leave: Callable[[float], bool] = lambda _: False,
) -> None:
    """Returns when the search is finished or `leave` says so.

    `leave` is told how many seconds the threads have lost so far by waiting for the GIL.
    """
    threads = WorkerThreads(problem, coordinator, watch)
    throttle = Throttle(most_threads)
    alone_until = math.inf

    def supervise() -> bool:
        now = threads.tick()
        if watch.progress_is_due:
            watch.measure_memory()
            watch.show(threads.progress())
        if most_threads > 1 and now >= alone_until:
            threads.resize(throttle.count(now, threads.usage))
        return not threads.has_ended and not leave(throttle.lost_seconds)

    def keep_going() -> bool:
        nonlocal alone_until
        alone_until = min(alone_until, watch.now() + _ALONE)  # by now the first kernel is loaded
        return supervise()

    with closing(threads):
        going = supervise()
        while going:
            if lease := threads.next_lease(CALLER, _LONGEST_WAIT):
                with watch.calling_off_compiling():  # the lease then stays on the books, as open
                    threads.run(CALLER, lease, keep_going)
            going = keep_going()
    watch.measure_memory()
