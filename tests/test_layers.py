"""Imports point down the layers, and the heavy libraries stay where they belong."""

import ast
import subprocess
import sys
from pathlib import Path

import pytest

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
