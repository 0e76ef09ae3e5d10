"""The points in a column of geometries: well-known binary, or GeoArrow's points and multipoints."""

import struct

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from distbb.model.arrays import Floats, Ints
from distbb.model.errors import InputError

_POINT, _MULTIPOINT, _COLLECTION = 1, 4, 7
_KINDS = {2: "a line", 3: "a polygon", 5: "made of lines", 6: "made of polygons"}
_HAS_Z, _HAS_M, _HAS_SRID = 1 << 31, 1 << 30, 1 << 29


class NotPointsError(InputError):
    """A feature is a line, a polygon or the like."""


def points_in(column: pa.ChunkedArray) -> tuple[Floats, Ints]:
    """The x and y of each point, and the feature that it belongs to."""
    geometries = column.combine_chunks()
    geometries = getattr(geometries, "storage", geometries)
    if geometries.null_count:
        raise _no_location(pc.index(geometries.is_null(), True).as_py())
    if pa.types.is_nested(geometries.type):
        points, rows = _from_arrays(geometries)
    else:
        points, rows = _from_binary(geometries.cast(pa.large_binary()))
    if not (is_known := np.isfinite(points).all(axis=1)).all():
        raise _no_location(int(rows[is_known.argmin()]))
    return points, rows


def _from_arrays(geometries: pa.Array) -> tuple[Floats, Ints]:
    rows = np.arange(len(geometries))
    if pa.types.is_list(geometries.type) or pa.types.is_large_list(geometries.type):
        sizes = geometries.value_lengths().to_numpy()
        if not sizes.all():
            raise _no_location(int(sizes.argmin()))
        geometries, rows = geometries.flatten(), np.repeat(rows, sizes)
    return coordinates_of(geometries), rows


def coordinates_of(geometries: pa.Array) -> Floats:
    """A point is a structure with x and y, or a list of fixed size that begins with them."""
    if pa.types.is_struct(geometries.type):
        axes = [pc.struct_field(geometries, axis) for axis in "xy"]
    else:
        axes = [pc.list_element(geometries, axis) for axis in (0, 1)]
    return np.column_stack([axis.cast(pa.float64()).to_numpy(zero_copy_only=False) for axis in axes])


def _from_binary(geometries: pa.Array) -> tuple[Floats, Ints]:
    _, starts, content = geometries.buffers()
    starts = np.frombuffer(starts, np.int64)[geometries.offset :][: len(geometries) + 1]
    sizes = np.diff(starts)
    if sizes[0] in (21, 29, 37) and (sizes == sizes[0]).all():
        records = np.frombuffer(content, np.uint8)[starts[0] : starts[-1]].reshape(len(sizes), -1)
        codes = records[:, 1:5].copy().view("<u4") & ~np.uint32(_HAS_Z | _HAS_M)
        if (records[:, 0] == 1).all() and np.isin(codes, [1, 1001, 2001, 3001]).all():
            return records[:, 5:21].copy().view("<f8"), np.arange(len(sizes))
    points: list[tuple[float, ...]] = []
    rows: list[int] = []
    for row, geometry in enumerate(geometries.to_pylist()):
        try:
            _collect(geometry, 0, points, row)
        except (struct.error, IndexError, RecursionError):
            raise InputError(f"feature {row + 1} has a damaged geometry") from None
        if len(points) == len(rows):
            raise _no_location(row)
        rows += [row] * (len(points) - len(rows))
    return np.array(points), np.array(rows)


def _collect(data: bytes, at: int, points: list[tuple[float, ...]], row: int) -> int:
    """Returns where the geometry ends."""
    order = "<" if data[at] else ">"
    (code,) = struct.unpack_from(order + "I", data, at + 1)
    thousands, kind = divmod(code & 0xFFFF, 1000)
    at += 9 if code & _HAS_SRID else 5
    if kind == _POINT:
        points.append(struct.unpack_from(order + "2d", data, at))
        return at + 8 * (2 + int(thousands).bit_count() + int(code & (_HAS_Z | _HAS_M)).bit_count())
    if kind not in (_MULTIPOINT, _COLLECTION):
        raise NotPointsError(f"feature {row + 1} is {_KINDS.get(kind, 'a curve or a surface')}")
    (count,), at = struct.unpack_from(order + "I", data, at), at + 4
    for _ in range(count):
        at = _collect(data, at, points, row)
    return at


def _no_location(row: int) -> InputError:
    return InputError(f"feature {row + 1} has no location; give it one, or delete it")
