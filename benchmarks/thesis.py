"""Compares campaigns with the thesis's tables and conclusions.

    python -m benchmarks.thesis PUBLISHED.csv RESULTS

RESULTS holds campaign folders named after their specs in benchmarks/campaigns. Absent ones are passed over.
"""

import argparse
from collections.abc import Callable
from pathlib import Path

import numpy as np
import pandas as pd

CELL = ["k", "radius_type", "cluster_type", "n", "m"]
CASE = ["instance_id", "branching"]


def cells_proven(runs: pd.DataFrame, published: pd.DataFrame) -> pd.DataFrame:
    """A cell is proven if all its seeds are. The thesis's tables are for `max`."""
    comparable = runs[(runs.objective == "max") & (runs.distribution == "uniform")]
    cells = published.merge(comparable.groupby(CELL).solved.all().reset_index(), how="left")
    cells["thesis"] = np.where(cells.nodes.isna(), "blank", "solved")
    table = cells.groupby("thesis").solved.agg(cells="size", run="count", proven=lambda s: s.eq(True).sum())
    return table.reset_index()


def node_counts(runs: pd.DataFrame, published: pd.DataFrame) -> pd.DataFrame:
    """Medians over the cells that both solved, a cell's count being the mean over its seeds."""
    ours = runs.groupby(CELL).agg(ours=("nodes", "mean"), solved=("solved", "all")).reset_index()
    cells = ours.merge(published.dropna(subset="nodes"))
    both = cells[cells.solved].assign(ratio=lambda cells: cells.ours / cells.nodes)
    keys = ["k", "radius_type"]
    medians = both.groupby(keys).agg(
        thesis_nodes=("nodes", "median"),
        distbb_nodes=("ours", "median"),
        median_ratio=("ratio", "median"),
        least_ratio=("ratio", "min"),
        largest_ratio=("ratio", "max"),
    )
    return cells.groupby(keys).solved.agg(cells="size", solved="sum").join(medians).reset_index()


def contest(runs: pd.DataFrame, factor: str) -> pd.DataFrame:
    """Geometric means, and wins in CPU time, over the cases that every value of the factor solved."""
    keys = ["branching", factor]
    matched = runs[runs.groupby(CASE).solved.transform("all")]
    matched = matched[matched.groupby(CASE).solved.transform("size") == runs[factor].nunique()]
    matched = matched.assign(won=matched.cpu_seconds == matched.groupby(CASE).cpu_seconds.transform("min"))
    costs = matched.groupby(keys).agg(
        matched=("won", "size"),
        nodes=("nodes", lambda nodes: geometric_mean(nodes.clip(lower=1))),
        cpu_ms=("cpu_seconds", lambda seconds: 1000 * geometric_mean(seconds)),
        fastest=("won", "sum"),
        frontier_bytes=("peak_frontier_bytes", "median"),
    )
    return runs.groupby(keys).solved.agg(runs="size", solved="sum").join(costs).reset_index()


def geometric_mean(values: pd.Series) -> float:
    return float(np.exp(np.log(values.astype(float)).mean()))


COMPARISONS: dict[str, Callable[[pd.DataFrame, pd.DataFrame], pd.DataFrame]] = {
    "grid-one-seed": cells_proven,
    "thesis-grid": cells_proven,
    "thesis-settings": node_counts,
    "ball-methods": lambda runs, _: contest(runs, "ball"),
    "traversals": lambda runs, _: contest(runs, "traversal"),
    "objectives": lambda runs, _: contest(runs, "objective"),
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("published", type=Path)
    parser.add_argument("results", type=Path)
    arguments = parser.parse_args()
    folders = {name: arguments.results / name / "runs" for name in COMPARISONS}
    if not arguments.published.is_file():
        parser.error(f"there is no file {arguments.published}")
    if not any(folder.is_dir() for folder in folders.values()):
        parser.error(f"{arguments.results} has none of the campaigns {', '.join(COMPARISONS)}")
    published = pd.read_csv(arguments.published)
    for name, folder in folders.items():
        if folder.is_dir():
            runs = pd.read_parquet(folder)
            print(f"{name}: {len(runs):,} runs, {runs.cpu_seconds.sum():.0f} CPU seconds")
            table = COMPARISONS[name](runs, published)
            print(table.to_string(index=False, float_format="{:,.2f}".format), end="\n\n")


if __name__ == "__main__":
    main()
