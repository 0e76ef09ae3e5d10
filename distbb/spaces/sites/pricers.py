"""The balls around sites that earn most."""

from collections.abc import Callable

import numpy as np

from distbb.model.arrays import Floats, Ints
from distbb.spaces.euclidean.kd_tree import Tree, split_nodes
from distbb.spaces.pricing import Priced, Pricer, Request
from distbb.spaces.sites.profits import Ranked, best_radii, ranked
from distbb.work.steps import OPERATION, Steps

SORTING = 40 * OPERATION  # for each entry of a table
_MOST_FOUND = 60
_BATCH, _BATCH_PAIRS = 64, 2**17  # boxes in one step; and of a box and a point, which keeps it short
_LOOK_FURTHER = 0.002  # in work, once a ball has been found


class TablePricer(Pricer):
    """Tries every site."""

    def __init__(self, sites: Floats, ranks: Ranked) -> None:
        self._sites, self._ranks = sites, ranks

    def best(self, request: Request, most_work: float) -> Steps[Priced]:
        profits, radii, operations = best_radii(self._ranks, request)
        yield 5e-5 + operations * OPERATION
        return _best_of(self._sites, radii, profits, request.bar, request.bar)


class TreePricer(Pricer):
    """Best first through the k-d tree. No site in a box earns more than the box itself would."""

    def __init__(self, tree: Tree, points: Floats, table: Callable[[Floats, Floats, Floats], Floats]) -> None:
        self._tree, self._points, self._table = tree, points, table

    def best(self, request: Request, most_work: float) -> Steps[Priced]:
        matter = np.union1d(np.flatnonzero(request.prices), request.has)
        request = request._replace(prices=request.prices[matter], has=np.searchsorted(matter, request.has))
        tree, points = self._tree, self._points[matter]
        nodes, depths, ceilings = np.zeros(1, np.int64), np.zeros(1, np.int64), np.full(1, np.inf)
        batch = min(_BATCH_PAIRS // (len(points) + 1) + 1, _BATCH)
        found, best, work = [], request.bar, 0.0
        while len(nodes) and work <= (most_work if best == request.bar else _LOOK_FURTHER):
            taken, left = np.split(np.argsort(-ceilings, kind="stable"), [batch])
            firsts = split_nodes(tree, nodes[taken], depths[taken])
            sites = tree.sites[_rows_to_try(tree, nodes[taken], firsts)]
            profits, radii, _ = best_radii(ranked(self._table(sites, sites, points)), request)
            found.append(tuple(column[profits > request.bar] for column in (sites, radii, profits)))
            best = max(best, profits.max())
            children = (firsts[firsts > 0, None] + np.arange(2)).ravel()
            to_boxes = self._table(tree.low[children], tree.high[children], points)
            nodes = np.concatenate([nodes[left], children])
            depths = np.concatenate([depths[left], np.repeat(depths[taken][firsts > 0] + 1, 2)])
            ceilings = np.concatenate([ceilings[left], best_radii(ranked(to_boxes), request)[0]])
            nodes, depths, ceilings = (column[ceilings > best] for column in (nodes, depths, ceilings))
            pairs = (len(sites) + len(children)) * len(points)
            work += (step := 3e-4 + pairs * (SORTING + points.shape[1] * OPERATION) + len(nodes) * SORTING)
            yield step
        sites, radii, profits = map(np.concatenate, zip(*found, strict=True))
        return _best_of(sites, radii, profits, request.bar, ceilings.max(initial=request.bar))


def _rows_to_try(tree: Tree, nodes: Ints, first_children: Ints) -> Ints:
    """All the sites of a leaf, and one of any other node."""
    stops = np.where(first_children > 0, tree.starts[nodes] + 1, tree.stops[nodes])
    return np.concatenate([np.arange(*span) for span in zip(tree.starts[nodes], stops, strict=True)])


def _best_of(sites: Floats, radii: Floats, profits: Floats, bar: float, untried: float) -> Priced:
    found = np.flatnonzero(profits > bar)
    found = found[np.argsort(-profits[found], kind="stable")[:_MOST_FOUND]]
    return Priced(sites[found], radii[found], float(profits.max(initial=untried)))
