"""Covers an area until the workers on Ray have raised the bound, and prints the bounds and the faults."""

import json

import distbb
from distbb.drivers.ray.search import handover
from distbb.drivers.watch import Watch
from tests.oracles.areas import SQUARE

bounds, on_threads = [0.0], []
now, complete = Watch.now, handover.Handover.complete


def note_and_complete(self):
    on_threads.append(self._coordinator.progress(0.0).lower_bound)
    return complete(self)


handover._PRIVATE_AFTER, handover.Handover.complete = 0.0, note_and_complete
Watch.now = lambda watch: now(watch) + (1e6 if on_threads and bounds[-1] > on_threads[0] else 0.0)
result = distbb.solve(
    SQUARE, 16, workers=2, time_limit=1e5, progress=lambda at: bounds.append(at.lower_bound)
)
print(json.dumps([on_threads[0], result.lower_bound, result.objective, distbb.verify(SQUARE, result).faults]))
