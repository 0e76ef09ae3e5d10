"""The covering tree beside SCIP, on the same reduced matrices, at radii just under the best cover.

    python -m benchmarks.refutations DATA [PATTERN...] [--time-limit 60]

Each must show that k columns cannot cover the rows. A PATTERN such as 'u1817:*' chooses cells by NAME:K.
Times are processor seconds. The exit code is 1 if either finds a cover.
"""

import argparse
import time
from fnmatch import fnmatch
from pathlib import Path
from typing import NamedTuple

import numpy as np
from pyscipopt import SCIP_PARAMSETTING, Model, quicksum

import distbb
from distbb.setcover.reductions import reduced
from distbb.setcover.relaxation import relax
from distbb.setcover.search import Search
from distbb.setcover.subproblem import Subproblem
from distbb.sets.sparse import from_lists, list_of, matrix_of
from distbb.spaces.arcs import maximal_sets
from distbb.spaces.plane.sweep import roll
from distbb.work.steps import Steps, finish, finish_within


class Cell(NamedTuple):
    name: str
    k: int
    radius: float
    is_on_sites: bool = True


class Attempt(NamedTuple):
    outcome: str
    nodes: int
    seconds: float


CELLS = (
    Cell("u1817", 50, 184.904),
    Cell("u1817", 130, 104.728),
    Cell("u1817", 150, 91.6),
    Cell("pcb3038", 400, 96.87),
    Cell("pcb3038", 500, 84.57),
    Cell("rat575", 100, 16.38, is_on_sites=False),
)


def subproblem_of(data: Path, cell: Cell) -> Subproblem:
    points = distbb.read_points(data / "tsplib" / f"{cell.name}.tsp")
    if cell.is_on_sites:
        near = (np.flatnonzero(np.linalg.norm(points - site, axis=1) <= cell.radius) for site in points)
        matrix = matrix_of(from_lists([each.astype(np.uint32) for each in near], len(points)))
    else:
        matrix = finish(maximal_sets(roll, points[np.argsort(points[:, 0], kind="stable")], cell.radius))
    node = matrix and finish(reduced(Subproblem.whole(matrix, cell.k)))
    assert node
    return node


def by_distbb(node: Subproblem, limit: float) -> Attempt:
    search, began = Search(), time.process_time()

    def decide() -> Steps[str]:
        relaxed = yield from relax(node, most_sweeps=600)
        return "refuted" if (yield from search.find_cover(relaxed.node)) is None else "covered"

    outcome = finish_within(decide(), np.inf, lambda: time.process_time() - began < limit)
    return Attempt(outcome or "unfinished", search.counters.nodes, time.process_time() - began)


def by_scip(node: Subproblem, limit: float) -> Attempt:
    """It is told the budget, and spends no time on looking for covers."""
    model = Model()
    model.hideOutput()
    model.setParams({"limits/time": limit, "timing/clocktype": 1})
    model.setHeuristics(SCIP_PARAMSETTING.OFF)
    used = [model.addVar(vtype="B", obj=1.0) for _ in node.x]
    for row in range(len(node.y)):
        model.addCons(quicksum(used[column] for column in list_of(node.rows, row)) >= 1)
    model.setObjlimit(node.budget + 0.5)
    began = time.process_time()
    model.optimize()
    outcome = {"infeasible": "refuted", "optimal": "covered"}.get(model.getStatus(), "unfinished")
    return Attempt(outcome, model.getNTotalNodes(), time.process_time() - began)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("data", type=Path)
    parser.add_argument("patterns", nargs="*", default=["*"])
    parser.add_argument("--time-limit", type=float, default=60.0)
    arguments, is_wrong = parser.parse_args(), False
    by_distbb(subproblem_of(arguments.data, CELLS[2]), np.inf)  # loads the kernels
    print(
        f"{'cell':12}{'matrix':>12}"
        + "".join(f"{name:>12}{'nodes':>7}{'seconds':>9}" for name in ("distbb", "SCIP"))
        + f"{'ratio':>7}"
    )
    for cell in CELLS:
        label = f"{cell.name}:{cell.k}"
        if any(fnmatch(label, each) for each in arguments.patterns):
            node = subproblem_of(arguments.data, cell)
            ours, theirs = attempts = [solver(node, arguments.time_limit) for solver in (by_distbb, by_scip)]
            is_wrong |= any(each.outcome == "covered" for each in attempts)
            figures = "".join(f"{each.outcome:>12}{each.nodes:7}{each.seconds:9.2f}" for each in attempts)
            shape = f"{len(node.y)} x {len(node.x)}"
            print(f"{label:12}{shape:>12}{figures}{theirs.seconds / ours.seconds:7.0f}", flush=True)
    raise SystemExit(int(is_wrong))


if __name__ == "__main__":
    main()
