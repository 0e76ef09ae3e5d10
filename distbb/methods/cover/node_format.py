"""The sections of an open node, which mean the same to every worker and in a checkpoint."""

from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from distbb.methods.cover.model import Model, Recipe
from distbb.methods.cover.node_words import TreeId, Words, sections_in, words_of
from distbb.model.arrays import Ints
from distbb.setcover.cuts import NO_CUTS, Cuts
from distbb.setcover.losses import Losses
from distbb.setcover.subproblem import Decision, Subproblem


def encode(tree: TreeId, model: Model, node: Subproblem) -> Words:
    columns = np.zeros(model.width, np.bool_)
    rows = np.zeros(len(model.ids) + len(node.decisions), np.bool_)
    columns[node.origins] = rows[_places(node.labels, model)] = True
    recipe, cuts = model.recipe, node.cuts
    losses = (node.losses.weights, [node.losses.spare]) if node.losses else (np.empty(0), [])
    sections: tuple[ArrayLike, ...] = (
        [model.radius],
        model.ids,
        node.taken,
        node.decisions,
        [node.budget],
        np.packbits(columns),
        np.packbits(rows),
        np.minimum(node.x, 1.0),
        np.minimum(node.y, 1.0),
        [] if recipe.prices is None else recipe.prices,
        [recipe.least_load],
        *losses,
        cuts.starts,
        cuts.members,
        cuts.multipliers,
        np.minimum(cuts.prices, 1.0),
        np.minimum(node.written_off, 1.0) if node.losses else [],
        [node.slack],
    )
    return words_of(tree, sections)


def recipe_in(words: Words) -> Recipe:
    sections = sections_in(words)
    recipe = Recipe(float(sections[0][0]), sections[1].astype(np.int64))
    prices, least_load = sections[9:11]
    if len(prices):
        return replace(recipe, prices=prices.astype(np.float64), least_load=float(least_load[0]))
    return recipe


def decode(words: Words, model: Model) -> Subproblem:
    sections = sections_in(words)
    taken, decisions, budget, columns, rows, x, y = sections[2:9]
    weights, spare, starts, members, multipliers, cut_prices, written_off, slack = sections[11:]
    made = [
        Decision(first, second, bool(together))
        for first, second, together in decisions.reshape(-1, 3).tolist()
    ]
    is_kept = np.unpackbits(columns, count=model.width).astype(np.bool_)
    node = Subproblem.whole(model.matrix, int(budget[0])).deciding(made, ~is_kept)
    node = node.only(
        np.ones(len(node.x), np.bool_), np.unpackbits(rows).astype(np.bool_)[_places(node.labels, model)]
    )
    cuts = Cuts(
        starts.astype(np.int64), members.astype(np.uint32), multipliers.copy(), cut_prices.astype(np.float64)
    )
    return replace(
        node,
        x=x.astype(np.float64),
        y=y.astype(np.float64),
        written_off=written_off.astype(np.float64) if len(written_off) else node.written_off,
        gains=model.gains,
        taken=taken.astype(np.int64),
        losses=Losses(weights.astype(np.float64), float(spare[0])) if len(spare) else None,
        cuts=cuts if cuts.size else NO_CUTS,
        slack=float(slack[0]) if len(slack) else node.slack,
    )


def _places(labels: Ints, model: Model) -> Ints:
    """The rows of the points come first, and then one for each decision."""
    return np.where(labels >= 0, labels, len(model.ids) - 1 - labels)
