"""Chooses where a search runs."""

from distbb.coordination.coordinator import Coordinator
from distbb.coordination.state import Outcome
from distbb.drivers.cores import usable_cores
from distbb.drivers.in_process import search_in_process
from distbb.drivers.watch import Watch
from distbb.model.job import Problem

__all__ = ["drive", "usable_cores"]


def drive(
    problem: Problem, coordinator: Coordinator, watch: Watch, workers: int | None, address: str | None
) -> Outcome:
    """Runs the search to its end, and closes the coordinator whatever happens."""
    try:
        search_in_process(problem, coordinator, watch)
    finally:
        outcome = coordinator.close(watch.now())
    return outcome
