"""GeoPandas' frames and series, and coordinate reference systems."""

import sys
from importlib.util import find_spec
from typing import Any

import numpy as np

from distbb.model.arrays import Floats
from distbb.model.errors import InputError

DEGREES = "OGC:CRS84"
WGS_84 = (DEGREES, "EPSG:4326", "EPSG:4979", "urn:ogc:def:crs:OGC:1.3:CRS84")


def require_geo(*libraries: str) -> None:
    if not all(map(find_spec, libraries)):
        raise InputError('this needs the extra geo; in distbb\'s folder, run: pip install ".[geo]"')


def geometry_of(data: Any) -> Any:
    """The GeoSeries, or None. Whoever has one has imported GeoPandas."""
    geopandas = sys.modules.get("geopandas")
    if geopandas is None or not isinstance(data, geopandas.GeoDataFrame | geopandas.GeoSeries):
        return None
    return getattr(data, "geometry", None)


def coordinates_in(geometry: Any, name: str) -> Floats:
    """Its own x and y."""
    kinds = np.where(geometry.is_empty | geometry.isna(), "empty", geometry.geom_type)
    for row in np.flatnonzero(kinds != "Point")[:1]:
        advice = {"empty": "drop such rows", "MultiPoint": "call .explode() first"}.get(
            kinds[row], "points are needed here, so call .representative_point() first"
        )
        raise InputError(f"the geometry of {name}[{row}] is {kinds[row]}; {advice}")
    return np.column_stack([geometry.x, geometry.y])


def places_in(geometry: Any, name: str) -> Floats:
    coordinates = coordinates_in(geometry, name)
    if geometry.crs is None:
        raise InputError(f"{name} has no CRS; if it is in degrees, call .set_crs(4326) first")
    return to_degrees(coordinates, geometry.crs, 'pass metric="euclidean"')[0]


def is_in_degrees(crs: Any) -> bool:
    """Whether x and y are longitude and latitude on WGS 84 as they stand."""
    if isinstance(crs, str) and crs in WGS_84:
        return True
    require_geo("pyproj")
    import pyproj

    try:
        return bool(pyproj.CRS.from_user_input(crs).to_2d().equals(DEGREES, ignore_axis_order=True))
    except pyproj.exceptions.ProjError:
        return False


def to_degrees(coordinates: Floats, crs: Any, on_a_plane: str) -> tuple[Floats, str]:
    """From x and y to latitude and longitude on WGS 84, and the name of the CRS.

    `on_a_plane` tells the user how to ask for the x and y as they are.

    PROJ may be set to download grids. It is kept from that, and then uses the best method that it has.
    """
    require_geo("pyproj")
    import pyproj

    was_online = pyproj.network.is_network_enabled()
    pyproj.network.set_network_enabled(False)
    try:
        source = pyproj.CRS.from_user_input(crs)
        if source.is_geocentric:
            raise InputError(f"the CRS {source.name} is geocentric; save the points in EPSG:4326")
        if not (source.is_geographic or source.is_projected):
            what = (
                "gives only heights" if source.is_vertical and not source.is_compound else "is a local grid"
            )
            raise InputError(
                f"the CRS {source.name} {what}, and tells no place on the globe; "
                f"give the points another, or {on_a_plane}"
            )
        transformer = pyproj.Transformer.from_crs(source, "OGC:CRS84", always_xy=True)
        longitudes, latitudes = transformer.transform(coordinates[:, 0], coordinates[:, 1])
    except pyproj.exceptions.ProjError as error:
        reason = " ".join(str(error).split())
        raise InputError(
            f"the CRS cannot be turned into latitude and longitude: {reason[:200]}; "
            f"correct it, or {on_a_plane}"
        ) from None
    finally:
        pyproj.network.set_network_enabled(was_online)
    return np.column_stack([latitudes, longitudes]), source.name
