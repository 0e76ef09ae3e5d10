"""Small covering problems, solved by HiGHS."""

import numpy as np

from distbb.model.arrays import Ints
from distbb.sets.sparse import Sets, count_of

_OPTIONS = {
    "output_flag": False,
    "threads": 1,
    "mip_rel_gap": 0.0,
    "mip_max_nodes": 20,  # counted, not timed, so that a search repeats exactly
    "mip_heuristic_run_feasibility_jump": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_root_reduced_cost": False,
    "mip_detect_symmetry": False,
}


def least_cover(columns: Sets) -> Ints | None:
    """The fewest columns that cover every row. None unless HiGHS has proven that no fewer do."""
    import highspy  # most searches never get here

    highs, count, m = highspy.Highs(), count_of(columns), columns.universe
    for name, value in _OPTIONS.items():
        highs.setOptionValue(name, value)
    nothing = np.empty(0, np.int32)
    highs.addRows(m, np.ones(m), np.full(m, np.inf), 0, nothing, nothing, np.empty(0))
    starts, members = columns.starts[:-1].astype(np.int32), columns.members.astype(np.int32)
    ones = np.ones(count)
    highs.addCols(count, ones, np.zeros(count), ones, len(members), starts, members, np.ones(len(members)))
    highs.changeColsIntegrality(count, np.arange(count, dtype=np.int32), np.ones(count, np.uint8))
    highs.run()
    if highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
        return None
    is_chosen = np.array(highs.getSolution().col_value) > 0.5
    covered = np.unique(columns.members[np.repeat(is_chosen, np.diff(columns.starts))])
    is_proven = highs.getInfo().mip_dual_bound > is_chosen.sum() - 0.5
    return np.flatnonzero(is_chosen) if is_proven and len(covered) == m else None
