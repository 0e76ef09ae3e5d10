"""Covers of areas against published ones, and against a hexagonal grid at its best shift and turn.

    python -m benchmarks.areas STUDY FOLDER [--time-limit SECONDS] [--only NAME...]

FOLDER has published.csv with the .wkt files that it names, texas.geojson and japan.geojson.

    proven      the square and the triangle, at each k that the literature has proven
    unproven    the square at k = 6, 8, 9 and 10
    published   every published cover
    gaps        Texas at k = 10, 20, 50 and 100
    fewest      circles of 50 km over Texas, and of 25 km over Japan
    outline     Texas with 100,000 vertices against its simplified form, at k = 20
"""

import argparse
import csv
import math
import statistics
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import geopandas
import numpy as np
import shapely

import distbb

_PLACEMENTS = 1000  # of the grid
_HEXAGON = np.exp(1j * np.radians(np.arange(30, 390, 60)))


def flattened(frame: geopandas.GeoDataFrame) -> Any:
    """In kilometres, on a map that shortens no distance, so that a grid which covers it covers the globe."""
    shape = frame.union_all().segmentize(0.05)
    crs = f"+proj=aeqd +lat_0={shape.centroid.y} +lon_0={shape.centroid.x} +R=6371008.8 +units=km"
    return geopandas.GeoSeries([shape], crs="+proj=longlat +R=6371008.8").to_crs(crs)[0]


def hexagons_met(shape: Any, radius: float, placement: np.ndarray) -> int:
    """The placement is a turn and two shifts, each from 0 to 1."""
    west, south, east, north = shape.bounds
    reach = int(math.hypot(east - west, north - south) / (3 * radius)) + 3
    along, across = np.mgrid[-reach:reach, -reach:reach].reshape(2, -1) + placement[1:, None]
    turned = radius * np.exp(1j * math.pi / 3 * placement[0])
    centers = (west + east + 1j * (south + north)) / 2 + turned * 3**0.5 * (along + across * (-1) ** (1 / 3))
    centers = centers[shapely.dwithin(shape, shapely.points(centers.real, centers.imag), radius)]
    corners = centers[:, None] + turned * _HEXAGON
    return int(shapely.intersects(shape, shapely.polygons(np.dstack([corners.real, corners.imag]))).sum())


def placements(shape: Any) -> np.ndarray:
    shapely.prepare(shape)
    return np.random.default_rng(0).random((_PLACEMENTS, 3))


def grid_radius(shape: Any, k: int) -> float:
    radius = 3 * math.sqrt(shape.area / k)
    for placement in placements(shape):
        while hexagons_met(shape, 0.997 * radius, placement) <= k:
            radius *= 0.997
    return radius


def solved(name: str, area: Any, k: int, **limits: Any) -> distbb.Result:
    result = distbb.solve(area, k, workers=1, **limits)
    assert distbb.verify(area, result)
    found = f"{result.objective:.7g}, gap {result.gap:.2%} in {result.stats.seconds:.1f} s"
    print(f"{name}, k = {k}: {found}", end="", flush=True)
    return result


def against_published(study: str, folder: Path, time_limit: float, only: list[str]) -> None:
    excesses = []
    for row in csv.DictReader((folder / "published.csv").read_text().splitlines()):
        name, k = row["region"], int(row["k"])
        is_unproven = name == "square" and k in (6, 8, 9, 10)
        is_wanted = {"proven": row["proven"] == "yes", "unproven": is_unproven}.get(study, True)
        if is_wanted and (not only or {name, f"{name}:{k}"} & set(only)):
            gap = 2e-3 if study == "unproven" else 1e-3
            result = solved(name, (folder / f"{name}.wkt").read_text(), k, time_limit=time_limit, gap=gap)
            assert result.lower_bound <= float(row["radius"]) * (1 + 1e-9)
            excesses.append(result.objective / float(row["radius"]) - 1)
            print(f"; {excesses[-1]:+.3%} beside the published cover", flush=True)
    print(f"{len(excesses)} covers: median {statistics.median(excesses):+.3%}, worst {max(excesses):+.3%}")


def gaps(folder: Path, time_limit: float, only: list[str]) -> None:
    texas = geopandas.read_file(folder / "texas.geojson")
    for k in map(int, only or (10, 20, 50, 100)):
        result = solved("texas", texas, k, time_limit=time_limit)
        print(f"; {result.objective / grid_radius(flattened(texas), k) - 1:+.1%} beside the grid", flush=True)


def fewest(folder: Path, time_limit: float, only: list[str]) -> None:
    for name in only or ("texas", "japan"):
        frame, radius = geopandas.read_file(folder / f"{name}.geojson"), {"texas": 50, "japan": 25}[name]
        shape = flattened(frame)
        grid = min(hexagons_met(shape, radius, placement) for placement in placements(shape))
        found = distbb.fewest(frame, radius, time_limit=time_limit, workers=1)
        assert distbb.verify(frame, found.result, radius=radius)
        first = found.result.history[0]
        print(
            f"{name}, {radius} km: {found.k} circles, {found.k / grid - 1:+.1%} beside the grid's {grid}; "
            f"at least {found.k_lower_bound}; the bracket was {first.bracket} after {first.seconds:.1f} s",
            flush=True,
        )


def outlines(folder: Path) -> Iterator[tuple[str, geopandas.GeoSeries]]:
    """The outline gets wiggles of every size from some kilometres down, as a coast or a river has."""
    ring, count = geopandas.read_file(folder / "texas.geojson").union_all().buffer(0.1).exterior, 100_000
    places = shapely.get_coordinates(ring.interpolate(np.arange(count) / count, normalized=True))
    frequencies, random = np.arange(count // 2 + 1), np.random.default_rng(0)
    waves = np.exp(2j * np.pi * random.random(len(frequencies))) / np.maximum(frequencies, 300) ** 1.5
    wiggles, steps = np.fft.irfft(waves), np.roll(places, -50, axis=0) - np.roll(places, 50, axis=0)
    normals = steps[:, ::-1] * (1, -1) / np.hypot(*steps.T)[:, None]
    parts = shapely.get_parts(
        shapely.Polygon(places + 0.01 * (wiggles / wiggles.std())[:, None] * normals).buffer(0)
    )
    detailed = max(parts, key=lambda part: part.area)
    for shape in (detailed.simplify(0.02), detailed):
        yield f"{shapely.get_num_coordinates(shape):,} vertices", geopandas.GeoSeries([shape], crs=4326)


def outline(folder: Path, time_limit: float) -> None:
    """The detailed form has twice the time."""
    for factor, (name, area) in enumerate(outlines(folder), 1):
        solved(name, area, 20, time_limit=factor * time_limit)
        print()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("study", choices=["proven", "unproven", "published", "gaps", "fewest", "outline"])
    parser.add_argument("folder", type=Path)
    parser.add_argument("--time-limit", type=float, default=60)
    parser.add_argument("--only", nargs="+", default=[], help="regions, values of k, or both as square:5")
    given = parser.parse_args()
    for metric in ("euclidean", "great-circle"):  # loads the kernels
        for k in (6, 40):
            distbb.solve(shapely.box(0, 0, 1, 1), k, metric=metric, time_limit=0.5, workers=1)
    if given.study == "outline":
        outline(given.folder, given.time_limit)
    elif given.study in ("gaps", "fewest"):
        (gaps if given.study == "gaps" else fewest)(given.folder, given.time_limit, given.only)
    else:
        against_published(given.study, given.folder, given.time_limit, given.only)


if __name__ == "__main__":
    main()
