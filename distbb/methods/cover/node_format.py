"""The sections of an open node, which mean the same to every worker and in a checkpoint."""

from dataclasses import replace

import numpy as np

from distbb.methods.cover.model import Model, Recipe
from distbb.methods.cover.node_words import Restart, Words, sections_in, words_of
from distbb.model.arrays import Ints
from distbb.setcover.losses import Losses
from distbb.setcover.subproblem import Decision, Subproblem


def encode(restart: Restart, model: Model, node: Subproblem) -> Words:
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
    recipe = model.recipe
    priced = (np.empty(0) if recipe.prices is None else recipe.prices, [recipe.least_load])
    if node.losses:
        return words_of(restart, (*sections, *priced, node.losses.weights, [node.losses.spare]))
    return words_of(restart, sections if recipe.prices is None else (*sections, *priced))


def recipe_in(words: Words) -> Recipe:
    sections = sections_in(words)
    recipe = Recipe(float(sections[0][0]), sections[1].astype(np.int64))
    if (priced := sections[9:11]) and len(priced[0]):
        return replace(recipe, prices=priced[0].astype(np.float64), least_load=float(priced[1][0]))
    return recipe


def decode(words: Words, model: Model) -> Subproblem:
    _, _, taken, decisions, budget, columns, rows, x, y, *more = sections_in(words)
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
        losses=Losses(more[2].astype(np.float64), float(more[3][0])) if more[2:] else None,
    )


def _places(labels: Ints, model: Model) -> Ints:
    """The rows of the points come first, and then one for each decision."""
    return np.where(labels >= 0, labels, len(model.ids) - 1 - labels)
