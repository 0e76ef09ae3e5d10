"""The frontier against a plain list."""

import errno
import pickle
import shutil
import subprocess
import sys
from pathlib import Path
from typing import get_args

import numpy as np
import pytest

from distbb.coordination import memory_limit
from distbb.coordination.frontier import Frontier
from distbb.model.errors import InputError
from distbb.model.nodes import Nodes
from distbb.model.options import Memory, Traversal
from distbb.work.room import Room, measure_room

TURNS = {
    "dive": lambda node: node[0],
    "best": lambda node: node[0],
    "depth": lambda node: (-len(node[1]), node[0]),
    "breadth": lambda node: (len(node[1]), node[0]),
}


def random_nodes(random, count, widest=200):
    """The bounds come from a short list, so that there are ties."""
    offsets = np.concatenate([[0], np.cumsum(random.integers(0, 12, count))])
    return Nodes.pack(random.integers(0, 500, count) / 500, offsets, random.integers(0, widest, offsets[-1]))


def listed(*parts):
    return [
        (nodes.bounds[i].item(), tuple(nodes.decisions[nodes.offsets[i] : nodes.offsets[i + 1]].tolist()))
        for nodes in parts
        for i in range(len(nodes))
    ]


def filled(folder, traversal="best", count=2000):
    frontier, nodes = Frontier(traversal, Memory(limit="8K", spill_dir=folder), 0), []
    random = np.random.default_rng(0)
    for _ in range(count // 100):
        nodes.append(random_nodes(random, 100))
        frontier.push(nodes[-1])
    return frontier, listed(*nodes)


def spill_files(folder):
    return sorted(folder.glob("*/*.arrow"))


@pytest.mark.parametrize("limit", ["1K", "8K", None])
@pytest.mark.parametrize("traversal", get_args(Traversal))
def test_it_behaves_like_a_sorted_list(traversal, limit, tmp_path):
    random, model = np.random.default_rng(1), []
    frontier = Frontier(traversal, Memory(limit=limit, spill_dir=tmp_path), 0)
    for step in range(40):
        nodes = random_nodes(random, random.integers(16 if limit == "1K" else 60), widest=2 ** (4 + step))
        frontier.push(nodes)
        model += listed(nodes)
        count = int(random.integers(1, 10))
        popped = listed(frontier.pop(count))
        assert len(popped) == min(count, len(model))
        if turn := TURNS.get(traversal):
            assert list(map(turn, popped)) == sorted(map(turn, model))[:count]
        for node in popped:
            model.remove(node)
        if step % 10 == 9:
            cutoff = 1 - step / 200
            dropped, left = frontier.prune(cutoff), listed(*frontier.chunks())
            assert dropped == len(model) - len(left)
            assert sorted(n for n in left if n[0] < cutoff) == sorted(n for n in model if n[0] < cutoff)
            frontier, model = pickle.loads(pickle.dumps(frontier)), left
        assert len(frontier) == len(model)
        assert frontier.least_bound == min((bound for bound, _ in model), default=np.inf)
    assert sorted(listed(frontier.pop(10**6))) == sorted(model)
    assert (frontier.spilled_nodes > 0) == (limit is not None)
    frontier.close()
    assert not list(tmp_path.iterdir())


def test_memory_stays_under_the_limit(tmp_path):
    frontier, _ = filled(tmp_path)
    assert 4096 < frontier.peak_bytes <= 8192
    while len(frontier.pop(50)):
        assert frontier.nbytes <= 8192


def test_the_random_order_follows_its_seed():
    def order(seed):
        frontier = Frontier("random", Memory(), seed)
        frontier.push(random_nodes(np.random.default_rng(0), 50))
        return listed(frontier.pop(50))

    assert order(1) == order(1) != order(2)


@pytest.mark.parametrize(("deep", "best"), [(0.7, 0.5), (0.4, 0.1)])
def test_hybrid_turns_at_its_shares(deep, best):
    frontier = Frontier("hybrid", Memory(limit="64K", depth_first_at=deep, best_first_at=best), 0)
    random = np.random.default_rng(0)
    while not frontier.dives:
        frontier.push(random_nodes(random, 20))
    assert frontier.nbytes / 2**16 == pytest.approx(deep, abs=0.03)
    assert frontier.pop(5).depths.tolist() == [11] * 5
    while frontier.dives:
        frontier.pop(10)
    assert best - 0.1 < frontier.nbytes / 2**16 <= best  # a block is freed only once it is used up
    assert frontier.least_bound == frontier.pop(1).bounds[0]


def test_a_beaten_file_is_dropped_unread(tmp_path):
    frontier, nodes = filled(tmp_path)
    for file in spill_files(tmp_path):
        file.write_bytes(b"unreadable")
    assert frontier.prune(0.0) == len(nodes)
    assert not spill_files(tmp_path)


@pytest.mark.parametrize("damage", [Path.unlink, lambda file: file.write_bytes(file.read_bytes()[:900])])
def test_the_nodes_of_a_lost_file_still_count(damage, tmp_path):
    frontier, nodes = filled(tmp_path)
    frontier = pickle.loads(pickle.dumps(frontier))
    damage(spill_files(tmp_path)[0])
    with pytest.raises(OSError, match="cannot read the spill file"):
        frontier.pop(len(nodes))
    assert (len(frontier), frontier.least_bound) == (len(nodes), min(nodes)[0])


@pytest.fixture(params=["tmpfs", "mock"])
def small_disk(request, tmp_path, monkeypatch):
    if request.param == "mock":
        import pyarrow as pa

        def open_file(path, mode="r", real=pa.OSFile):
            if mode == "wb" and sum(file.stat().st_size for file in spill_files(tmp_path)) > 2**15:
                raise OSError(errno.ENOSPC, "Error writing bytes to file")
            return real(path, mode)

        monkeypatch.setattr(pa, "OSFile", open_file)
        yield tmp_path
        return
    mount = ["mount", "-t", "tmpfs", "-o", "size=64k", "tmpfs", tmp_path]
    if not shutil.which("mount") or subprocess.run(mount, capture_output=True).returncode:
        pytest.skip("mounting a tmpfs needs root on Linux")
    yield tmp_path
    subprocess.run(["umount", "--lazy", tmp_path], check=True)


def test_a_full_disk_loses_no_node(small_disk):
    frontier, random = Frontier("best", Memory(limit="8K", spill_dir=small_disk), 0), np.random.default_rng(0)
    pushed = []
    with pytest.raises(OSError, match=f"cannot spill open nodes to {small_disk}: No space left on device"):
        for _ in range(200):
            pushed.append(random_nodes(random, 100))
            frontier.push(pushed[-1])
    assert frontier.spilled_nodes > 0
    assert sorted(listed(*frontier.chunks())) == sorted(listed(*pushed))
    frontier.close()
    assert not list(small_disk.iterdir())


def test_a_file_is_no_spill_folder(tmp_path):
    (tmp_path / "file").touch()
    with pytest.raises(InputError, match="not a folder"):
        Frontier("best", Memory(spill_dir=tmp_path / "file"), 0)


@pytest.mark.skipif(sys.platform == "win32", reason="needs file locks")
def test_the_folder_of_a_killed_search_goes_and_a_live_one_stays(tmp_path):
    live, nodes = filled(tmp_path, count=400)
    (live_folder,) = tmp_path.iterdir()
    abandoned = shutil.copytree(live_folder, f"{live_folder}-killed")
    filled(tmp_path, count=400)
    assert not Path(abandoned).exists()
    assert len(live.pop(len(nodes))) == len(nodes)


def test_pressure_on_the_machine_spills_below_the_limit(tmp_path, monkeypatch):
    monkeypatch.setattr(memory_limit, "_HARMLESS_BYTES", 2**14)
    monkeypatch.setattr(memory_limit, "_LOOK_INTERVAL", 0)
    frontier, random = Frontier("best", Memory(limit="1G", spill_dir=tmp_path), 0), np.random.default_rng(0)
    for room, spills in ((Room(2**33, 2**32), False), (Room(2**33, 2**20), True)):
        monkeypatch.setattr(memory_limit, "measure_room", lambda room=room: room)
        frontier.push(random_nodes(random, 2000))
        assert (frontier.spilled_nodes > 0) == spills


@pytest.mark.parametrize("gibibytes", [2, 64, 2048])
@pytest.mark.parametrize("threshold", [None, 0.8])
def test_a_frontier_gives_way_before_ray_would_kill_it(gibibytes, threshold, monkeypatch):
    total = gibibytes * 2**30
    monkeypatch.setenv("RAY_memory_usage_threshold", str(threshold))
    for in_use, shrinks in (((threshold or 0.95) - 0.02, True), (0.7, False)):
        room = Room(total, int(total * (1 - in_use)))
        monkeypatch.setattr(memory_limit, "measure_room", lambda room=room: room)
        assert (memory_limit.MemoryLimit(None).allowed(total // 8) < total // 8) == shrinks


@pytest.mark.parametrize(
    ("line", "folder", "files"),
    [
        ("0::/job/step", "job", ("memory.max", "memory.current", "inactive_file")),
        (
            "4:memory:/job",
            "memory",
            ("memory.limit_in_bytes", "memory.usage_in_bytes", "total_inactive_file"),
        ),
    ],
)
def test_the_default_limit_is_a_quarter_of_the_container(line, folder, files, tmp_path, monkeypatch):
    group = tmp_path / folder
    group.mkdir()
    (tmp_path / "cgroup").write_text(f"{line}\n")
    (group / files[0]).write_text(f"{2**28}\n")
    (group / files[1]).write_text(f"{2**27}\n")
    (group / "memory.stat").write_text(f"anon 1\n{files[2]} {2**26}\n")
    monkeypatch.setattr("distbb.work.room._OWN_GROUPS", tmp_path / "cgroup")
    monkeypatch.setattr("distbb.work.room._GROUP_ROOT", tmp_path)
    assert measure_room() == Room(2**28, 3 * 2**26)
    assert memory_limit.MemoryLimit(None).allowed(in_use=2**24) == 2**26
