"""The files in cluster/. `ray-node.sh` itself starts the nodes of test_cluster.py."""

import json
import os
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
    assert launcher["auth"]["ssh_private_key"]  # or the head gets no key for the workers


def test_a_second_ray_up_installs_the_newest_wheel_beside_a_pinned_ray(tmp_path):
    tools, wheels = tmp_path / "distbb-venv/bin", tmp_path / "distbb-dist"
    tools.mkdir(parents=True)
    wheels.mkdir()
    for name in ("pip", "distbb"):
        (tools / name).write_text(f'#!/bin/sh\necho {name} "$@"\n')
        (tools / name).chmod(0o755)
    for age, name in enumerate(["distbb-0.10-py3-none-any.whl", "distbb-0.9-py3-none-any.whl"]):
        (wheels / name).touch()
        os.utime(wheels / name, (100 - age, 100 - age))
    script = "\n".join(yaml.safe_load((FOLDER / "launcher.yaml").read_text())["setup_commands"])
    environment = {"HOME": str(tmp_path), "PATH": "/usr/bin:/bin"}
    calls = subprocess.check_output(["bash", "-ec", script], env=environment, text=True).splitlines()
    version = yaml.safe_load((FOLDER / "rayjob.yaml").read_text())["spec"]["rayClusterSpec"]["rayVersion"]
    wheel = wheels / "distbb-0.10-py3-none-any.whl"
    assert calls == [
        f"pip install {wheel} ray[default]=={version}",
        f"pip install --force-reinstall --no-deps {wheel}",
        "distbb compile",
    ]


def test_the_kuberay_job_runs_a_valid_command_under_a_token_and_asks_for_every_replica():
    job = yaml.safe_load((FOLDER / "rayjob.yaml").read_text())["spec"]
    _, name, *arguments = shlex.split(job["entrypoint"])
    given = typer.main.get_command(app).commands[name].make_context(name, arguments).params
    assert given["address"] == "auto"
    assert job["rayClusterSpec"]["authOptions"] == {"mode": "token"}
    (group,) = job["rayClusterSpec"]["workerGroupSpecs"]
    cpus = int(group["template"]["spec"]["containers"][0]["resources"]["limits"]["cpu"])
    assert job["rayClusterSpec"]["enableInTreeAutoscaling"]
    assert given["workers"] == group["maxReplicas"] * cpus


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
