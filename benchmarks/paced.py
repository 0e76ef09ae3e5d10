"""A whole search on the real actors of a private Ray, timed from the moment that they are all ready."""

import time
from contextlib import closing
from dataclasses import replace

from distbb.coordination.coordinator import Coordinator
from distbb.drivers.ray.connection.target import Target
from distbb.drivers.ray.search.handover import Handover
from distbb.drivers.watch import Watch
from distbb.model.job import Problem


def seconds_on_ray(problem: Problem, coordinator: Coordinator, workers: int) -> float:
    watch = Watch()
    with closing(Handover(problem, coordinator, watch, Target(workers), is_first=True)) as handover:
        while not handover.prepare(lost_seconds=float("inf")):
            time.sleep(0.01)
        time.sleep(2)  # for the last of Ray's own start
        began = watch.now()
        outcome = handover.complete()
    if outcome is None or outcome.stop or outcome.workers != workers:
        raise RuntimeError(f"the paced search went wrong: {outcome and replace(outcome, history=())}")
    return next(moment.seconds for moment in outcome.history if not moment.open_nodes) - began
