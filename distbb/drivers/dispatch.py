"""Chooses where a search runs, and goes on with it when Ray is lost."""

import logging
from contextlib import closing

from distbb.coordination.coordinator import Coordinator
from distbb.coordination.state import Outcome
from distbb.drivers.ray.connection.target import choose_target
from distbb.drivers.ray.search.handover import Handover
from distbb.drivers.ray.search.monitor import SearchLost
from distbb.drivers.threads.in_process import search_in_process
from distbb.drivers.watch import Watch
from distbb.model.job import Problem

_MOST_LOSSES = 3
_LONG_LIFE = 600.0  # seconds; a coordinator that has saved its work for this long has not died in vain


def drive(
    problem: Problem, coordinator: Coordinator, watch: Watch, workers: int | None, address: str | None
) -> Outcome:
    """Runs the search to its end, and closes the coordinator whatever happens.

    It begins on the threads of this process, and moves onto Ray if it lasts.
    """
    handover, losses = None, 0
    try:
        target = choose_target(workers, address) if address or workers != 1 else None
        if target is None or (target.private and target.cpus == 1 and not target.is_named):
            search_in_process(problem, coordinator, watch)
        while target and not coordinator.finished:
            began = watch.now()
            try:
                with closing(Handover(problem, coordinator, watch, target, is_first=not losses)) as handover:
                    search_in_process(problem, coordinator, watch, target.threads, handover.prepare)
                    if outcome_on_ray := handover.complete():
                        return outcome_on_ray
            except SearchLost as loss:
                losses = 1 if _has_saved(coordinator, watch.now() - began) else losses + 1
                if losses == _MOST_LOSSES:
                    return loss.outcome
                source = "last checkpoint" if coordinator.has_checkpoint else "best cover and bound"
                logging.getLogger("distbb").warning("%s; going on from the %s", loss, source)
                coordinator, handover = coordinator.successor(loss.outcome.state, watch.now()), None
    finally:
        if handover is not None and handover.made:
            coordinator.abandon()
        else:
            outcome = coordinator.close(watch.now())
    return outcome


def _has_saved(coordinator: Coordinator, life: float) -> bool:
    checkpoint = coordinator.settings.checkpoint
    return checkpoint is not None and life > _LONG_LIFE + checkpoint.interval
