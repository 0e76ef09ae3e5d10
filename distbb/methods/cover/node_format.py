"""The sections of an open node, which mean the same to every worker and in a checkpoint."""

from dataclasses import replace

import numpy as np

from distbb.methods.cover.edition import Edition, Words, sections_in, words_of
from distbb.methods.cover.sample import Model
from distbb.model.arrays import Ints
from distbb.setcover.subproblem import Decision, Subproblem


def encode(edition: Edition, model: Model, node: Subproblem) -> Words:
    columns = np.zeros(model.width, np.bool_)
    rows = np.zeros(len(model.ids) + len(node.decisions), np.bool_)
    columns[node.origins] = rows[_places(node.labels, model)] = True
    sections = (
        [model.radius],
        model.ids,
        node.taken,
        node.decisions,
        [node.budget],
        np.packbits(columns),
        np.packbits(rows),
        np.minimum(node.x, 1.0),
        np.minimum(node.y, 1.0),
    )
    return words_of(edition, sections)


def recipe_in(words: Words) -> tuple[float, Ints]:
    """The radius and the points from which the node's model is built."""
    radius, ids, *_ = sections_in(words)
    return float(radius[0]), ids.astype(np.int64)


def decode(words: Words, model: Model) -> Subproblem:
    _, _, taken, decisions, budget, columns, rows, x, y = sections_in(words)
    made = [
        Decision(first, second, bool(together))
        for first, second, together in decisions.reshape(-1, 3).tolist()
    ]
    is_kept = np.unpackbits(columns, count=model.width).astype(np.bool_)
    node = Subproblem.whole(model.matrix, int(budget[0])).deciding(made, ~is_kept)
    node = node.only(
        np.ones(len(node.x), np.bool_), np.unpackbits(rows).astype(np.bool_)[_places(node.labels, model)]
    )
    return replace(
        node,
        x=x.astype(np.float64),
        y=y.astype(np.float64),
        taken=taken.astype(np.int64),
    )


def _places(labels: Ints, model: Model) -> Ints:
    """The rows of the points come first, and then one for each decision."""
    return np.where(labels >= 0, labels, len(model.ids) - 1 - labels)
