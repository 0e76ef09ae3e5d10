"""The wheel holds the whole package, and works away from the checkout."""

import json
import os
import re
import subprocess
import sys
import tomllib
from importlib.metadata import packages_distributions
from pathlib import Path

import pytest
from packaging.requirements import Requirement

import distbb
from tests.test_layers import IMPORTS, ROOT

PINNED_BY_ANOTHER = {"llvmlite", "pydantic_core"}  # numba and pydantic each choose the version


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    """A folder that the wheel is installed in. The dependencies are those of the tests."""
    folder = tmp_path_factory.mktemp("installed")
    build = [sys.executable, "-m", "hatchling", "build", "--target", "wheel", "--directory", folder]
    subprocess.run(build, cwd=ROOT, check=True)
    install = [sys.executable, "-m", "pip", "install", "--no-index", "--no-deps", "--no-compile"]
    subprocess.run([*install, "--target", folder / "site", *folder.glob("*.whl")], check=True)
    return folder / "site"


def files_in(package: Path):
    files = (path for path in package.rglob("*") if path.is_file() and "__pycache__" not in path.parts)
    return {path.relative_to(package).as_posix() for path in files}


def test_the_wheel_holds_the_package_and_nothing_else(site):
    assert files_in(site / "distbb") == files_in(ROOT / "distbb") >= {"py.typed"}
    assert {path.name for path in site.iterdir()} == {
        "bin",
        "distbb",
        f"distbb-{distbb.__version__}.dist-info",
    }


def test_the_installed_command_solves_and_writes_nothing_into_the_package(site, tmp_path):
    before = files_in(site)
    (tmp_path / "points.csv").write_text("x,y\n0,0\n6,8\n3,3\n")
    printed = subprocess.check_output(
        [site / "bin" / "distbb", "solve", "points.csv", "-k", "1", "--json"],
        cwd=tmp_path,
        env={**os.environ, "PYTHONPATH": str(site)},
    )
    assert json.loads(printed)["objective"] == pytest.approx(5)
    assert files_in(site) == before
    assert list(site.rglob("cli/__pycache__/app.*")) or sys.dont_write_bytecode, "another copy was run"
    assert not list(site.rglob("*.nbi"))


def test_every_imported_library_is_declared():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    extras = project["optional-dependencies"]
    requirements = project["dependencies"] + extras["sklearn"] + extras["geo"]
    declared = {re.match(r"[\w-]+", requirement)[0].lower() for requirement in requirements}
    libraries = {name.split(".")[0] for _, name in IMPORTS} - {"distbb", *sys.stdlib_module_names}
    libraries -= PINNED_BY_ANOTHER
    providers = packages_distributions()
    assert {providers[library][0].lower().replace("_", "-") for library in libraries} <= declared


@pytest.mark.parametrize(
    ("python", "system", "machine", "has_wheel"),
    [
        ("3.11", "linux", "x86_64", True),
        ("3.14", "linux", "aarch64", True),
        ("3.12", "darwin", "arm64", True),
        ("3.12", "win32", "AMD64", True),
        ("3.15", "linux", "x86_64", False),
        ("3.12", "linux", "ppc64le", False),
        ("3.12", "darwin", "x86_64", False),
        ("3.12", "win32", "ARM64", False),
    ],
)
def test_ray_is_required_only_where_it_has_a_wheel(python, system, machine, has_wheel):
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    (ray,) = (each for each in map(Requirement, project["dependencies"]) if each.name == "ray")
    platform = {"python_version": python, "sys_platform": system, "platform_machine": machine}
    assert ray.marker.evaluate(platform) == has_wheel


def test_every_export_exists():
    assert [name for name in distbb.__all__ if not hasattr(distbb, name)] == []
