import pandas as pd
import pytest

from benchmarks import thesis

PUBLISHED = pd.DataFrame({"m": [1, 2, 3, 4], "nodes": [10, 40, None, 5]}).assign(
    k=2, radius_type=1, cluster_type=1, n=25, seconds=1.0
)
RUNS = pd.DataFrame(
    {"m": [1, 1, 2, 2, 3], "nodes": [10, 30, 1, 1, 7], "solved": [True, True, True, False, True]}
).assign(k=2, radius_type=1, cluster_type=1, n=25, objective="max", distribution="uniform")


def test_a_cell_is_proven_only_if_all_its_seeds_are():
    assert thesis.cells_proven(RUNS, PUBLISHED).to_numpy().tolist() == [
        ["blank", 1, 1, 1],
        ["solved", 3, 2, 1],
    ]


def test_node_counts_are_over_the_cells_that_both_solved():
    (line,) = thesis.node_counts(RUNS, PUBLISHED).itertuples()
    assert (line.cells, line.solved, line.thesis_nodes, line.distbb_nodes, line.median_ratio) == (
        2,
        1,
        10,
        20,
        2,
    )


def test_a_contest_is_over_the_cases_that_all_solved():
    columns = ["instance_id", "ball", "solved", "cpu_seconds"]
    rows = [("a", "x", True, 1), ("a", "y", True, 2), ("b", "x", True, 4), ("b", "y", True, 8)]
    rows += [("c", "x", False, 9), ("c", "y", True, 1), ("d", "y", True, 1)]
    runs = pd.DataFrame(rows, columns=columns).assign(branching="product", nodes=3, peak_frontier_bytes=1)
    table = thesis.contest(runs, "ball")
    assert table[["solved", "matched", "fastest"]].to_numpy().tolist() == [[2, 2, 2], [4, 2, 0]]
    assert table.cpu_ms.tolist() == pytest.approx([2000, 4000])
