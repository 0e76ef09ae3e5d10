"""Chooses where a search runs."""

from contextlib import closing

from distbb.coordination.coordinator import Coordinator
from distbb.coordination.state import Outcome
from distbb.drivers.in_process import search_in_process
from distbb.drivers.ray.move import Move
from distbb.drivers.ray.site import choose_site
from distbb.drivers.watch import Watch
from distbb.model.job import Problem


def drive(
    problem: Problem, coordinator: Coordinator, watch: Watch, workers: int | None, address: str | None
) -> Outcome:
    """Runs the search to its end, and closes the coordinator whatever happens.

    It begins in this process, and moves onto Ray if it lasts and more than one core is to be had.
    """
    move = None
    try:
        site = choose_site(workers, address) if address or workers != 1 else None
        if site is None or (site.private and site.cpus == 1):
            search_in_process(problem, coordinator, watch)
        else:
            with closing(Move(problem, coordinator, watch, site)) as move:
                search_in_process(problem, coordinator, watch, leave=move.prepare)
                if outcome_on_ray := move.complete():
                    return outcome_on_ray
    finally:
        if move is not None and move.made:
            coordinator.abandon()
        else:
            outcome = coordinator.close(watch.now())
    return outcome
