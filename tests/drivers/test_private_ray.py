"""Searches that move onto a Ray of distbb's own, or onto the caller's."""

import ipaddress
import json
import pickle
import re
import shutil
import signal
import subprocess
import sys

import platformdirs
import pytest

import distbb
from distbb.api.known import known_cover
from distbb.api.request import checked_problem
from distbb.drivers.ray.private.isolation import make_folders, private_environment, remove_folders
from distbb.geometries.registry import units_of
from tests.drivers import paced
from tests.drivers.runs import PATIENCE, ROOT, Remains, assert_optimal, assert_true_result

LOOPBACK_ONLY = ROOT / ".ci/loopback-only"


def test_two_workers_search_and_nothing_is_left(start):
    run = start(workers=2, prefix=["nice", "-n", "2"])
    workers = run.new_workers(2)
    assert {run.process_of(name).nice() for name in workers} == {run.caller.nice()}
    run.await_more_nodes()
    remains = Remains(run)
    workers_memory = sum(run.process_of(name).memory_info().rss for name in workers)
    own_memory = run.caller.memory_info().rss
    settings = run.member("drivers.ray.connection.host").environ()
    result = run.release()
    assert_optimal(result)
    assert result.stats.workers == 2
    assert result.stats.peak_rss_bytes > own_memory + workers_memory / 2
    assert settings["RAY_AUTH_MODE"] == "token" and len(settings["RAY_AUTH_TOKEN"]) >= 32
    assert run.facts == {"kept_environment": True, "imported_ray": False}
    assert run.output == ""
    assert remains.left() == []


def test_a_better_cover_is_pushed_into_a_running_lease_and_the_time_limit_ends_it(start):
    units = units_of(checked_problem(paced.POINTS, paced.K, "max", None))
    cover = known_cover(distbb.solve(paced.POINTS, paced.K, workers=1), units.problem(), units)
    run = start(workers=2, time_limit=1e5)
    (run.folder / "cover").write_bytes(pickle.dumps(cover))
    finder, listener = run.new_workers(2)
    run.order(listener, "hold")
    best = run.folder / f"best.{listener}"
    run.wait_until(best.exists, "the listener")
    assert float(best.read_text()) > cover.value
    run.order(finder, "improve")
    run.wait_until(lambda: float(best.read_text()) == cover.value, "the push")

    run.signal("late")  # neither worker will ever report
    result = run.finish()
    assert (result.status, result.objective) == ("time_limit", pytest.approx(paced.OPTIMUM))
    assert result.gap > 0.01
    assert_true_result(result)


def test_the_search_of_an_area_goes_on_there():
    command = [sys.executable, "-m", "tests.drivers.area_on_ray"]
    on_threads, bound, radius, faults = json.loads(
        subprocess.check_output(command, cwd=ROOT, timeout=PATIENCE)
    )
    assert on_threads < bound <= 0.1694317 and bound < radius  # the radius of a published cover
    assert faults == []


def test_the_callers_ray_is_used_and_left_running(start):
    folders = make_folders()
    try:
        settings = private_environment(folders[-1], 2) | {"RAY_USAGE_STATS_ENABLED": "0"}
        settings["RAY_TMPDIR"] = str(folders[-1])
        settings["XDG_CACHE_HOME"] = str(platformdirs.user_cache_path())
        run = start(own_ray=True, environment=settings)
        run.new_workers(2)
        assert not any(
            "drivers.ray.connection.host" in " ".join(process.cmdline()) for process in run.family()
        )
        run.await_more_nodes()
        run.caller.send_signal(signal.SIGINT)
        error = run.finish()
    finally:
        remove_folders(folders)
    assert isinstance(error, distbb.Interrupted)
    assert_true_result(error.result)
    assert error.result.stats.workers == 2
    assert run.facts == {"kept_environment": True, "imported_ray": True, "ray_works": True}


def test_a_private_ray_touches_no_address_but_loopback(start, tmp_path):
    if not shutil.which("strace") or subprocess.run([LOOPBACK_ONLY, "true"], capture_output=True).returncode:
        pytest.skip("needs strace, and root for a network namespace")
    trace = tmp_path / "trace"
    calls = "trace=connect,bind,sendto,sendmsg,sendmmsg"
    run = start(
        workers=2, prefix=[LOOPBACK_ONLY, "strace", "-f", "--seccomp-bpf", "-s0", "-e", calls, "-o", trace]
    )
    run.new_workers(2)
    assert_optimal(run.release())
    found = set(re.findall(r'inet_(?:addr\(|pton\(AF_INET6, )"([^"]+)"', trace.read_text()))
    assert found
    assert {
        text for text in found if not ipaddress.ip_address(text.removeprefix("::ffff:")).is_loopback
    } == set()
