"""Loading the kernels, which would otherwise add most of a second to the time of a process's first run."""

import gc
from contextlib import suppress
from dataclasses import replace

import distbb
from distbb.campaigns.run import Run
from distbb.model.arrays import Floats
from distbb.model.errors import InputError

_warmed: set[object] = set()


def warm_up(run: Run, points: Floats) -> None:
    problem, setup, n = run.instance.problem, run.setup, min(points.shape[1], 4)
    strategy, kind = setup.strategy(), (problem.get("metric"), *problem)
    if (key := (strategy, setup.objective, n, kind)) in _warmed:
        return
    _warmed.add(key)
    options = {"objective": setup.objective, "workers": 1, **problem}
    if not problem and setup.objective not in _warmed:
        # Local search and packing are loaded only by a search that lasts.
        _warmed.add(setup.objective)
        lasting = distbb.generate("normal", m=200, n=20)
        distbb.solve(lasting, 6, node_limit=4000, strategy=distbb.Strategy(method="tree"), **options)
    few = points[:60] if problem else distbb.generate("uniform", m=60, n=n)
    covering = replace(strategy, method="cover") if strategy == distbb.Strategy() else strategy
    for k, chosen in ((1, strategy), (3, strategy), (8, covering)):
        with suppress(InputError):  # the run itself will tell, if it holds for all the points too
            distbb.solve(few, k, node_limit=20, time_limit=0.5, strategy=chosen, **options)
    gc.freeze()  # a full collection over numba's objects would add a tenth of a second to some run
