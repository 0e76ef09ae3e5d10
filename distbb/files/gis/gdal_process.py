"""The script that runs GDAL. It lists the layers of files, and saves each as Arrow."""

import json
import sys
from typing import Any


def layers_of(path: str, drivers: list[str], geometry: str, is_any_kind: bool) -> list[dict[str, Any]]:
    import pyarrow as pa
    import pyogrio

    layers = []
    for number, (name, kind) in enumerate(pyogrio.list_layers(path)):
        if kind is None and not is_any_kind:  # a table with no geometry
            continue
        info = pyogrio.read_info(path, layer=number, force_feature_count=True)
        if info["driver"] not in drivers:
            raise ValueError(f"it seems to be {info['driver']}")
        layer = {
            "name": name,
            "kind": kind or "None",
            "count": info["features"],
            "crs": info["crs"],
            "file": None,
        }
        if layer["count"]:
            has_key = info["driver"] == "GPKG"
            _, table = pyogrio.read_arrow(path, layer=number, return_fids=has_key)
            table = table.rename_columns([*table.column_names[:-1], geometry]) if kind else table
            table = _with_key_last(table) if has_key else table
            layer |= {"file": f"{path}.{number}.arrow", "count": len(table)}  # less any deleted rows
            with pa.ipc.new_file(layer["file"], table.schema) as writer:
                writer.write_table(table)
        layers.append(layer)
    return layers


def _with_key_last(table: Any) -> Any:
    """GDAL's own fid is left out where it only counts the rows."""
    counts_rows = table.column_names[0] == "fid" and table[0].to_pylist() == [*range(1, len(table) + 1)]
    return table.select([*range(1, table.num_columns), *([] if counts_rows else [0])])


if __name__ == "__main__":
    # pyogrio imports these if it can, which takes longer than most files do.
    sys.modules.update(dict.fromkeys(["geopandas", "pandas", "pyproj", "shapely"], None))  # type: ignore[arg-type]
    request = json.load(sys.stdin)
    try:
        answer: object = [
            layers_of(path, request["drivers"], request["geometry"], request["is_any_kind"])
            for path in request["paths"]
        ]
    except Exception as error:
        answer = str(error) or type(error).__name__
    print(json.dumps(answer))
