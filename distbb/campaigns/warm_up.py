"""Loading the kernels, which would otherwise add most of a second to the time of a process's first run."""

import gc
from contextlib import suppress
from dataclasses import replace

import distbb
from distbb.campaigns.asking import ask
from distbb.campaigns.run import Run, Setup
from distbb.model.area import Area
from distbb.model.arrays import Floats
from distbb.model.errors import InputError

_FEW = 60  # points

_warmed: set[object] = set()


def warm_up(run: Run, points: Floats | Area) -> None:
    problem, setup = dict(run.instance.problem), run.setup
    n = 0 if isinstance(points, Area) else min(points.shape[1], 4)
    strategy, kind = setup.strategy(), (problem.get("metric"), *problem)
    if (key := (setup.question, strategy, setup.objective, n, kind)) in _warmed:
        return
    _warmed.add(key)
    if n and not problem and setup.objective not in _warmed:
        # Local search and packing are loaded only by a search that lasts.
        _warmed.add(setup.objective)
        lasting, tree = distbb.generate("normal", m=200, n=20), distbb.Strategy(method="tree")
        distbb.solve(lasting, 6, objective=setup.objective, node_limit=4000, strategy=tree, workers=1)
    few = points
    if not isinstance(points, Area):
        few = points[:_FEW] if problem or setup.radius else distbb.generate("uniform", m=_FEW, n=n)
    for name, count in (("weights", _FEW), ("fixed_centers", 1)):
        if name in problem:
            problem[name] = problem[name][:count]
    if "outliers" in problem:
        problem["outliers"] = "10%"
    covering = "cover" if strategy == distbb.Strategy() else setup.method
    for k, method in ((1, setup.method), (3, setup.method), (8, covering)):
        small: Setup = replace(setup, k=k, method=method)
        with suppress(InputError):  # the run itself will tell, if it holds for all the points too
            ask(Run(replace(run.instance, problem=problem), small), few, limits=(0.5, 20))
    gc.freeze()  # a full collection over numba's objects would add a tenth of a second to some run
