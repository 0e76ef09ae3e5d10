"""Reading with GDAL, which by itself would fetch whatever a file or its name refers to.

So it sees only copies under names of ours. It runs in a process of its own, where its one way to the network
is a proxy of a kind that does not exist, and where the drivers that open other data are left out. A damaged
file cannot crash the caller either.
"""

import json
import os
import re
import subprocess
import sys
import tempfile
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

import pyarrow as pa

from distbb.geometries.geodata import require_geo
from distbb.model.errors import InputError

_GEOMETRY = "distbb geometry"  # a name that no attribute has
_NO_PROXY_THERE = "offline://nowhere"  # curl refuses the scheme before it looks up any name
_SETTINGS = {
    "GDAL_HTTP_PROXY": _NO_PROXY_THERE,
    "GDAL_HTTPS_PROXY": _NO_PROXY_THERE,
    "GDAL_SKIP": "OGR_VRT,GDALG,GML,WFS,HTTP,GPSBabel,ADBC,SQLite",
    "GDAL_DRIVER_PATH": "disable",
    "GDAL_CONFIG_FILE": os.devnull,
    "PROJ_NETWORK": "OFF",
    "OGR_GEOJSON_DATE_AS_STRING": "YES",
    "OGR_GEOJSON_MAX_OBJ_SIZE": "0",
}
_USERS_SETTINGS = re.compile(r"(?i).*_proxy|(?!GDAL_DATA$)(GDAL|OGR|CPL|LIBKML)_.*")


@dataclass(frozen=True)
class Layer:
    """`table` is None if the layer has no features. Its column `geometry` holds WKB."""

    name: str
    kind: str
    count: int
    crs: object
    table: pa.Table | None = None
    geometry: str = ""

    @property
    def features(self) -> pa.Table:
        assert self.table is not None
        return self.table


def part_beside(path: Path) -> bytes:
    """Empty if there is no such file."""
    try:
        return path.read_bytes()
    except FileNotFoundError:
        return b""
    except OSError as error:
        raise InputError(f"{path.name} beside it cannot be read: {error.strerror}") from None


def layers_in(data: bytes, suffix: str, drivers: Sequence[str], is_any_kind: bool = False) -> list[Layer]:
    return read_layers({f"places{suffix}": data}, [f"places{suffix}"], drivers, is_any_kind)[0]


def read_layers(
    files: Mapping[str, bytes], opened: Sequence[str], drivers: Sequence[str], is_any_kind: bool = False
) -> list[list[Layer]]:
    """For each of the `files` that is to be `opened`, its layers that have a geometry.

    `is_any_kind` is for distances: they are attributes, so lines and plain tables will do too.
    """
    require_geo("pyogrio", "pyproj")
    try:
        with tempfile.TemporaryDirectory(prefix="distbb-") as folder:
            for name, content in files.items():
                Path(folder, name).write_bytes(content)
            request = {"paths": opened, "drivers": drivers, "geometry": _GEOMETRY, "is_any_kind": is_any_kind}
            answer = _ask(folder, request)
            return [[_layer(folder, **layer) for layer in layers] for layers in answer]
    except OSError as error:
        raise InputError(f"no temporary copy can be made for GDAL: {error.strerror}") from None


def _ask(folder: str, request: Mapping[str, object]) -> list[list[dict[str, object]]]:
    environment = {name: value for name, value in os.environ.items() if not _USERS_SETTINGS.fullmatch(name)}
    environment["PYTHONPATH"] = os.pathsep.join(str(Path(entry).absolute()) for entry in sys.path if entry)
    process = subprocess.run(
        [sys.executable, "-P", str(Path(__file__).absolute().with_name("gdal_process.py"))],
        input=json.dumps(request).encode(),
        capture_output=True,
        cwd=folder,
        env=environment | _SETTINGS,
    )
    answer = (
        f"it ended with status {process.returncode}" if process.returncode else json.loads(process.stdout)
    )
    if isinstance(answer, list):
        return answer
    reason = re.sub(r"'?places\d*\.\w+'?", "it", " ".join(answer.split()).partition("; It might help")[0])
    raise InputError(f"GDAL cannot read it: {reason[:300]}")


def _layer(folder: str, file: object, **fields: object) -> Layer:
    table = pa.ipc.open_file(Path(folder, str(file)).read_bytes()).read_all() if file else None
    return Layer(table=table, geometry=_GEOMETRY, **fields)  # type: ignore[arg-type]
