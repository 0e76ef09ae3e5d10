"""Chooses where a search runs."""

from contextlib import closing

from distbb.coordination.coordinator import Coordinator
from distbb.coordination.state import Outcome
from distbb.drivers.in_process import search_in_process
from distbb.drivers.ray.connection.target import choose_target
from distbb.drivers.ray.search.handover import Handover
from distbb.drivers.watch import Watch
from distbb.model.job import Problem


def drive(
    problem: Problem, coordinator: Coordinator, watch: Watch, workers: int | None, address: str | None
) -> Outcome:
    """Runs the search to its end, and closes the coordinator whatever happens.

    It begins in this process, and moves onto Ray if it lasts and more than one core is to be had.
    """
    handover = None
    try:
        target = choose_target(workers, address) if address or workers != 1 else None
        if target is None or (target.private and target.cpus == 1):
            search_in_process(problem, coordinator, watch)
        else:
            with closing(Handover(problem, coordinator, watch, target)) as handover:
                search_in_process(problem, coordinator, watch, leave=handover.prepare)
                if outcome_on_ray := handover.complete():
                    return outcome_on_ray
    finally:
        if handover is not None and handover.made:
            coordinator.abandon()
        else:
            outcome = coordinator.close(watch.now())
    return outcome
