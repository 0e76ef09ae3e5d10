"""The coordinator's record of the trees: whatever is dropped, some open node holds every cover."""

import numpy as np

from distbb.methods.cover.node_words import TreeId, words_of
from distbb.methods.cover.trees import Trees
from distbb.model.nodes import Nodes


def node(number, bound, radius=None, checksum=7):
    """A seed, if it has no radius."""
    words = words_of(TreeId(number, checksum), [[radius], *[[]] * 8]) if radius else words_of(TreeId(number))
    return Nodes(np.array([float(bound)]), np.array([0, len(words)]), words)


def three_trees():
    trees = Trees([Nodes.root()])
    return trees, Nodes.join([trees.add(node(radius, 0, radius)) for radius in (1, 2, 3)])


def test_each_tree_is_bounded_by_the_radius_of_the_one_below():
    trees, roots = three_trees()
    assert roots.bounds.tolist() == [0, 1, 2] and trees.seed_bound == 3
    assert not len(trees.add(node(4, 0, 2.5))) and not len(trees.add(node(5, 4, 3.5)))
    assert trees.add(node(6, 4, 5)).bounds.tolist() == [4]


def test_a_seed_gives_up_its_tree_and_those_above_it_once():
    trees, roots = three_trees()
    trees.note_seeds(node(2, 1))
    assert trees.alive(roots).bounds.tolist() == [0] and trees.seed_bound == 1
    again = trees.add(node(4, 0, 1.5))
    trees.note_seeds(Nodes.join([node(2, 1), node(3, 2)]))  # from workers that had not heard
    assert len(trees.alive(Nodes.join([roots, again]))) == 2 and trees.seed_bound == 1.5


def test_saved_trees_all_go_on():
    trees, roots = three_trees()
    resumed = Trees([trees.seed, roots])
    assert len(resumed.alive(roots)) == 3 and resumed.seed_bound == 3


def test_of_an_older_checkpoint_only_the_newest_restart_goes_on():
    saved = Nodes.join([node(1, 0, 3), node(2, 0), node(2, 0, 2, checksum=9), node(2, 0, 2)])
    trees = Trees([saved])
    assert trees.alive(saved).decisions[1:3].tolist() == [2, 9] and len(trees.alive(saved)) == 1
    assert not len(trees.seed)
    trees = Trees([saved, node(3, 0)])
    assert not len(trees.alive(saved)) and trees.seed_bound == 0
