"""The thesis's mixed-integer models in SCIP, as a peer."""

import math
import time

import numpy as np
from pyscipopt import Model, quicksum

from benchmarks.cpp_textbook import Attempt
from distbb.model.arrays import Floats


def solve(points: Floats, k: int, objective: str, time_limit: float, gap: float) -> Attempt:
    """Kinder than the thesis's statement: centres are boxed in, and each M is as small as is valid."""
    began = time.perf_counter()
    model = Model()
    model.hideOutput()
    model.setParams({"limits/time": time_limit, "limits/gap": gap})
    box = list(zip(points.min(axis=0), points.max(axis=0), strict=True))
    centers = [[model.addVar(lb=low, ub=high) for low, high in box] for _ in range(k)]
    radii = [model.addVar() for _ in range(k)] if objective == "sum" else [model.addVar()] * k
    for point in points:
        big_m = float(np.linalg.norm(points - point, axis=1).max())
        chosen = [model.addVar(vtype="B") for _ in range(k)]
        model.addCons(quicksum(chosen) == 1)
        for center, radius, is_chosen in zip(centers, radii, chosen, strict=True):
            # Variables for the reach and the offsets make SCIP see a second-order cone.
            reach, offsets = model.addVar(), [model.addVar(lb=None) for _ in point]
            model.addCons(reach == radius + big_m * (1 - is_chosen))
            for offset, coordinate, value in zip(offsets, center, point, strict=True):
                model.addCons(offset == coordinate - value)
            model.addCons(quicksum(offset * offset for offset in offsets) <= reach * reach)
    model.setObjective(quicksum(radii) if objective == "sum" else radii[0])
    model.optimize()
    value = model.getObjVal() if model.getNSols() else math.inf
    finished = model.getStatus() in ("optimal", "gaplimit")
    return Attempt(value, model.getNNodes(), time.perf_counter() - began, finished)
