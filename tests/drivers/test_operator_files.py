"""The files in cluster/. `ray-node.sh` itself starts the nodes of test_cluster.py."""

import json
import shlex
import subprocess
from importlib.util import find_spec
from pathlib import Path

import jsonschema
import pytest
import typer.main
import yaml

from distbb.cli.app import app
from tests.drivers.runs import ROOT

FOLDER = ROOT / "cluster"


def test_the_launcher_file_fits_rays_schema():
    schema = json.loads((Path(find_spec("ray").origin).parent / "autoscaler/ray-schema.json").read_text())
    launcher = yaml.safe_load((FOLDER / "launcher.yaml").read_text())
    jsonschema.validate(launcher, schema)
    assert launcher["auth_mode"] == "token"


def test_the_kuberay_job_runs_a_valid_command_under_a_token():
    job = yaml.safe_load((FOLDER / "rayjob.yaml").read_text())["spec"]
    _, name, *arguments = shlex.split(job["entrypoint"])
    given = typer.main.get_command(app).commands[name].make_context(name, arguments).params
    assert given["address"] == "auto"
    assert job["rayClusterSpec"]["authOptions"] == {"mode": "token"}


@pytest.mark.parametrize(
    ("arguments", "complaint"),
    [([], "usage"), (["join"], "HOST:PORT"), (["join", "127.0.0.1:1"], "no token")],
)
def test_the_node_script_explains_a_mistake(tmp_path, arguments, complaint):
    environment = {"HOME": str(tmp_path), "PATH": "/usr/bin:/bin"}
    ended = subprocess.run(
        [FOLDER / "ray-node.sh", *arguments], env=environment, capture_output=True, text=True
    )
    assert (ended.returncode, complaint in ended.stderr) == (2, True)
