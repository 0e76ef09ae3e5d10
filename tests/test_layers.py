"""Imports point down the layers, and the heavy libraries stay where they belong."""

import ast
import subprocess
import sys
from pathlib import Path
from typing import get_args

import pytest

from distbb.model.result import Metric

ROOT = Path(__file__).parents[1]

LAYERS = [
    {"model"},
    {"jit", "work"},
    {"balls", "sets"},
    {"spaces", "setcover"},
    {"geometries", "demand"},
    {"methods"},
    {"worker"},
    {"coordination"},
    {"drivers"},
    {"api"},
    {"files", "instances"},
    {"sklearn", "campaigns", "plots", "precompile", "__init__"},
    {"cli"},
    {"__main__"},
]
HEIGHTS = {part: height for height, layer in enumerate(LAYERS) for part in layer}

HOMES = {
    "ray": ("drivers/ray/",),
    "numba": ("jit/", "balls/"),
    "highspy": (),  # it has one scheduler for the whole process, which is the caller's to set
    "matplotlib": ("plots/", "campaigns/"),
    "sklearn": ("sklearn.py",),
    "pyogrio": ("files/gis/gdal_process.py",),
    "pyproj": ("geometries/geodata.py",),
    "threadpoolctl": ("spaces/euclidean/products.py",),
    "typer": ("cli/",),
    "rich": ("cli/",),
}


def imported_by(source):
    for node in ast.walk(ast.parse(source.read_text())):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert node.level == 0, f"{source} has a relative import"
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


IMPORTS = [
    (source.relative_to(ROOT / "distbb").as_posix(), name)
    for source in sorted((ROOT / "distbb").rglob("*.py"))
    for name in imported_by(source)
]


def height_of_file(path):
    return HEIGHTS[path.split("/")[0].removesuffix(".py")]


def height_of_import(name):
    return HEIGHTS.get([*name.split("."), ""][1], HEIGHTS["__init__"])


def test_imports_point_down():
    own = [(path, name) for path, name in IMPORTS if name.split(".")[0] == "distbb"]
    assert own
    assert [(path, name) for path, name in own if height_of_import(name) > height_of_file(path)] == []


@pytest.mark.parametrize(
    ("room", "stranger"), [("setcover", "spaces"), ("setcover", "balls"), ("spaces", "setcover")]
)
def test_set_covering_and_geometry_know_nothing_of_each_other(room, stranger):
    assert not [
        pair for pair in IMPORTS if pair[0].startswith(room) and pair[1].startswith(f"distbb.{stranger}")
    ]


def test_only_the_api_and_the_methods_know_one_method_from_another():
    carriers = ("coordination/", "worker/", "drivers/")
    known = {
        name.split(".")[2] for path, name in IMPORTS if path.startswith(carriers) and ".methods." in name
    }
    assert known == {"interface", "race", "registry"}


SEARCH = ("methods/", "setcover/", "coordination/")
EUCLIDEAN_ONLY = ("methods/tree/", "methods/euclidean/")
SPACE_FOLDERS = {folder.name for folder in (ROOT / "distbb/spaces").iterdir() if folder.is_dir()}


def questions_in(text):
    """The lines that read a problem's metric or sites, or that name a metric or the table of them."""
    for node in ast.walk(ast.parse(text)):
        if (
            (isinstance(node, ast.Attribute) and node.attr in ("metric", "sites"))
            or (isinstance(node, ast.Constant) and node.value in (*get_args(Metric), "metric", "sites"))
            or (isinstance(node, ast.Name) and node.id == "METRICS")
        ):
            yield node.lineno


def test_the_search_never_asks_for_the_metric_or_for_sites():
    assert sorted(questions_in("problem.sites is None\nname == 'cosine'\nMETRICS[name]\nk")) == [1, 2, 3]
    paths = {path for path, _ in IMPORTS if path.startswith(SEARCH)}
    asked = [(path, line) for path in paths for line in questions_in((ROOT / "distbb" / path).read_text())]
    assert paths and asked == []


def test_only_the_trees_folders_import_a_concrete_space():
    def is_concrete(name):
        _, room, part, *_ = [*name.split("."), "", ""]
        return (room == "spaces" and part in SPACE_FOLDERS) or (room == "geometries" and part != "registry")

    users = {path for path, name in IMPORTS if path.startswith(SEARCH) and is_concrete(name)}
    assert users and {path for path in users if not path.startswith(EUCLIDEAN_ONLY)} == set()


@pytest.mark.parametrize("library", HOMES)
def test_a_library_is_imported_only_in_its_home(library):
    users = {path for path, name in IMPORTS if name.split(".")[0] == library}
    assert {path for path in users if not path.startswith(HOMES[library])} == set()


@pytest.mark.parametrize("module", ["distbb", "distbb.cli", "distbb.coordination.coordinator"])
def test_importing_is_light(module):
    script = f"import sys, {module}; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", script], cwd=ROOT, text=True).split()
    assert module in loaded
    assert not {"numba", "ray", "pyarrow", "matplotlib", "highspy", "sklearn", "pandas"} & set(loaded)
