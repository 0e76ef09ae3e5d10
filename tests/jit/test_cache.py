import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from distbb.jit import sources

ROOT = Path(__file__).parents[2]

PACKAGE = {
    "__init__.py": "",
    "kernel.py": "from distbb.jit import entry\nfrom toy import (\n    middle,\n)\n\n"
    "@entry\ndef shifted(x):\n    return middle.shift(x)\n",
    "middle.py": "from distbb.jit import inner\nfrom toy.constants import STEP\n\n"
    "@inner\ndef shift(x):\n    return x + STEP\n",
    "constants.py": "STEP = 1\n",
    "unrelated.py": "",
}
# Prints the answer, and whether it had to be compiled.
RUN = "from toy.kernel import shifted as f; print(f(1), len(f.stats.cache_misses))"


@pytest.fixture
def toy(tmp_path):
    folder = tmp_path / "first" / "toy"
    folder.mkdir(parents=True)
    for name, text in PACKAGE.items():
        (folder / name).write_text(text)
    return folder


def digest(package):
    sources.source_digest.cache_clear()
    sources._read.cache_clear()
    return sources.source_digest("toy.kernel", package / "kernel.py")


@pytest.mark.parametrize("name", ["kernel.py", "middle.py", "constants.py", "unrelated.py"])
def test_the_key_follows_what_a_kernel_imports_and_nothing_else(toy, name):
    before = digest(toy)
    (toy / name).write_text(PACKAGE[name] + "CHANGED = True\n")
    assert (digest(toy) == before) == (name == "unrelated.py")


def test_a_copy_shares_the_cache_and_a_damaged_entry_compiles_again(toy, tmp_path):
    def run(package):
        settings = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / "cache"), "PYTHONPATH": str(ROOT)}
        return subprocess.check_output([sys.executable, "-c", RUN], cwd=package.parent, env=settings).split()

    assert run(toy) == [b"2", b"1"]
    (stored,) = (tmp_path / "cache").rglob("*.nbc")
    whole = stored.read_bytes()
    for damaged in (b"", whole[:2000] + bytes(500) + whole[2500:]):
        stored.write_bytes(damaged)
        assert run(toy) == [b"2", b"1"]
    copy = shutil.copytree(toy, tmp_path / "second" / "toy", copy_function=shutil.copy)
    assert run(copy) == [b"2", b"0"]
