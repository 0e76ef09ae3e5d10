"""Covers with too many columns, and how the workers' covers are joined."""

import numpy as np

from distbb.coordination.bulletin import Bulletin
from distbb.coordination.state import State
from distbb.model.messages import News
from distbb.setcover.fewer_columns import completed, recombined, with_fewer
from distbb.setcover.subproblem import Subproblem
from distbb.sets.sparse import from_lists, matrix_of
from distbb.work.steps import finish
from tests.methods.cover.test_search import fewest_columns, planar
from tests.methods.cover.test_search import matrix_of as dense


def test_a_cover_from_nothing_shrinks_to_the_least():
    circles, random = planar("uniform", 160, 0.09, 0), np.random.default_rng(0)
    matrix = dense(circles.columns)
    node = Subproblem.whole(circles, fewest_columns(matrix))
    start = finish(completed(node, np.empty(0, np.int64), 1e-6, random))
    cover = finish(with_fewer(node, start, 0.1, random))
    assert len(start) > len(cover) == node.budget
    assert matrix[:, start].any(axis=1).all() and matrix[:, cover].any(axis=1).all()


def test_the_good_parts_of_two_covers_are_joined():
    """Each cover has one column for half of the pairs of rows, and two for each of the others."""
    rows = np.arange(40, dtype=np.uint32)
    node = Subproblem.whole(matrix_of(from_lists([*rows.reshape(-1, 2), *rows.reshape(-1, 1)], 40)), 20)
    covers = [np.r_[0:10, 40:60], np.r_[10:20, 20:40]]
    assert finish(recombined(node, covers, 0.01, np.random.default_rng(0))).tolist() == list(range(20))


def test_each_worker_hears_of_the_others_news_once():
    state = State(best=None, initial_upper_bound=1.0)
    bulletin, cover, sample = Bulletin(state), np.ones((2, 2)), np.arange(3)
    bulletin.post("a", News(sample=sample, slacks={1.0: 0.5}, covers=(cover,)))
    own, first, second = (bulletin.read(worker) for worker in "abb")
    assert first.sample is sample is state.sample and first.covers[0] is cover
    assert own.sample is second.sample is None and own.covers == second.covers == ()
    assert own.slacks == first.slacks == state.slacks == {1.0: 0.5}
