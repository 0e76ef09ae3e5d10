"""The columns of the data set. Every file has them all, so that the folder opens as one table."""

from typing import Any

import pyarrow as pa


def _columns(kind: Any, names: str) -> list[Any]:
    return [pa.field(name, kind) for name in names.split()]


_WHOLE, _REAL, _TEXT, _FLAG = pa.int64(), pa.float64(), pa.string(), pa.bool_()
_PROGRESS = pa.struct(_columns(_REAL, "seconds lower_bound objective") + _columns(_WHOLE, "nodes open_nodes"))
_SITTING = pa.struct(
    [
        *_columns(_TEXT, "status host"),
        *_columns(_REAL, "more_time seconds value lower_bound upper_bound"),
        *_columns(_WHOLE, "nodes leaves prunes workers_used"),
        *_columns(_FLAG, "from_checkpoint"),
    ]
)

SCHEMA = pa.schema(
    [
        *_columns(_TEXT, "instance"),
        *_columns(_WHOLE, "m n instance_seed generating_k radius_type cluster_type"),
        *_columns(_REAL, "overlap"),
        *_columns(_TEXT, "distribution metric unit outliers read_notes read_warnings"),
        # the settings
        *_columns(_WHOLE, "k"),
        *_columns(_TEXT, "question objective method traversal branching ball order"),
        *_columns(_REAL, "radius epsilon gap time_limit depth_first_at best_first_at"),
        *_columns(_WHOLE, "node_limit memory_limit seed workers start_k"),
        *_columns(_FLAG, "independent"),
        *_columns(_REAL, "more_time last_more_time time_allowed"),
        # the outcome
        *_columns(_FLAG, "solved"),
        *_columns(_TEXT, "status error"),
        *_columns(_REAL, "value lower_bound proven_gap initial_upper_bound start_bound seconds cpu_seconds"),
        *_columns(_REAL, "upper_bound total_weight share_done"),
        *_columns(_TEXT, "published"),
        *_columns(_FLAG, "published_proven"),
        *_columns(_WHOLE, "nodes leaves prunes max_open_nodes spilled_nodes"),
        *_columns(_WHOLE, "peak_frontier_bytes peak_rss_bytes peak_virtual_bytes workers_used"),
        *_columns(_TEXT, "method_used"),
        pa.field("centers", pa.list_(pa.list_(_REAL))),
        pa.field("radii", pa.list_(_REAL)),
        pa.field("labels", pa.list_(pa.int32())),
        pa.field("sites", pa.list_(_WHOLE)),
        pa.field("sample", pa.list_(pa.int32())),
        pa.field("cluster_sizes", pa.list_(_WHOLE)),
        pa.field("history", pa.list_(_PROGRESS)),
        pa.field("sittings", pa.list_(_SITTING)),
        # where it comes from
        pa.field("finished_at", pa.timestamp("us", tz="UTC")),
        *_columns(_TEXT, "host platform distbb_version python_version numpy_version numba_version"),
        *_columns(_TEXT, "run_id instance_id"),
        *_columns(_WHOLE, "format_version"),
    ]
)

SCALARS: list[str] = [field.name for field in SCHEMA if not pa.types.is_list(field.type)]
