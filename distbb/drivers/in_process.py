"""The coordinator and one worker, taking turns in the calling process."""

from collections.abc import Callable

from distbb.coordination.coordinator import Coordinator
from distbb.drivers.watch import Watch
from distbb.model.job import Problem
from distbb.worker.worker import Worker

WORKER_NAME = "in-process"


def search_in_process(
    problem: Problem, coordinator: Coordinator, watch: Watch, leave: Callable[[], bool] = lambda: False
) -> None:
    """Returns when the search is finished or `leave` says so. Only a finished one may have a lease out."""
    worker = Worker(problem, coordinator.settings, coordinator.state.best)
    lease = None

    def keep_going() -> bool:
        now = watch.now()
        if lease is not None:
            coordinator.renew(lease.id, now)
        coordinator.offer(worker.best, now)
        coordinator.tick(now)
        if watch.progress_is_due:
            watch.measure_memory()
            watch.show(coordinator.progress(now))
        if watch.signal_number:
            coordinator.stop("interrupted")
        return not coordinator.finished and not leave()

    while keep_going():
        lease = coordinator.lease(WORKER_NAME, watch.now())
        if lease is not None:
            with watch.calling_off_compiling():  # the lease then stays on the books, as open
                coordinator.accept(worker.run(lease, keep_going), watch.now())
    watch.measure_memory()
