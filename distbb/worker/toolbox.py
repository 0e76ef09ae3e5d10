"""Which kernel serves which task. Each is imported, and so loaded, only when a lease first needs it."""

import numpy as np

from distbb.kernels.interface import Kernel
from distbb.model.job import Problem, Settings
from distbb.model.messages import Task


def make_kernel(task: Task, problem: Problem, settings: Settings, number: int) -> Kernel:
    """`number` tells the workers apart, so that their local searches differ."""
    if settings.kernel == "cover":
        from distbb.kernels.cover.kernel import make_cover_kernel

        return make_cover_kernel(task, problem, settings, number)
    if task is Task.PROVE:
        from distbb.kernels.tree.kernel import TreeKernel

        return TreeKernel(problem, settings)
    random = np.random.default_rng([settings.seed, number])
    if task is Task.IMPROVE:
        from distbb.kernels.heuristics.kernel import LocalSearch

        return LocalSearch(problem, random)
    if problem.objective == "sum":
        from distbb.kernels.packing.shadows import Shadows

        return Shadows(problem, random)
    from distbb.kernels.packing.dispersion import Dispersion

    return Dispersion(problem, random)
