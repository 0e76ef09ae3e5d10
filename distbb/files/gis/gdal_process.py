"""The script that runs GDAL. It lists the layers of files, and saves as Arrow those that may have points."""

import json
import sys
from typing import Any


def layers_of(path: str, drivers: list[str], encoding: str | None) -> list[dict[str, Any]]:
    import pyarrow as pa
    import pyogrio

    layers = []
    for number, (name, kind) in enumerate(pyogrio.list_layers(path)):
        if kind is None:  # a table with no geometry
            continue
        info = pyogrio.read_info(path, layer=number, encoding=encoding, force_feature_count=True)
        if info["driver"] not in drivers:
            raise ValueError(f"it seems to be {info['driver']}")
        layer = {"name": name, "kind": kind, "count": info["features"], "crs": info["crs"], "file": None}
        if layer["count"] and kind.startswith(("Point", "MultiPoint", "Measured", "Unknown")):
            meta, table = pyogrio.read_arrow(path, layer=number, encoding=encoding)
            layer |= {"file": f"{path}.{number}.arrow", "geometry": meta["geometry_name"] or "wkb_geometry"}
            with pa.ipc.new_file(layer["file"], table.schema) as writer:
                writer.write_table(table)
        layers.append(layer)
    return layers


if __name__ == "__main__":
    # pyogrio imports these if it can, which takes longer than most files do.
    sys.modules.update(dict.fromkeys(["geopandas", "pandas", "pyproj", "shapely"], None))  # type: ignore[arg-type]
    request = json.load(sys.stdin)
    try:
        answer: object = [
            layers_of(path, request["drivers"], request["encoding"]) for path in request["paths"]
        ]
    except Exception as error:
        answer = str(error) or type(error).__name__
    print(json.dumps(answer))
