import pytest

from distbb.jit import sources
from distbb.jit.internals import HAS_INTERNALS
from tests.jit import toys
from tests.jit.toys import outcome, start


def digest(folder):
    sources.module_digest.cache_clear()
    sources._read.cache_clear()
    return sources.module_digest("toy.kernel", folder / "toy/kernel.py")


@pytest.mark.parametrize("name", ["kernel.py", "middle.py", "constants.py", "unrelated.py"])
def test_the_key_follows_what_a_kernel_imports_and_nothing_else(tmp_path, name):
    before = digest(toys.write(tmp_path))
    (tmp_path / "toy" / name).write_text(toys.FILES[name] + "CHANGED = True\n")
    assert (digest(tmp_path) == before) == (name == "unrelated.py")


def test_the_installed_numba_has_the_private_names():
    assert HAS_INTERNALS, "kernels work, but slowly: adapt distbb/jit to this numba"


def test_two_copies_compile_once_and_a_damaged_file_compiles_again(tmp_path):
    cache, copies = tmp_path / "cache", [toys.write(tmp_path / name) for name in "ab"]
    together = [start(copy, cache) for copy in copies]
    assert sorted(map(outcome, together)) == ["compiled", "loaded"]
    (stored,) = cache.rglob("*.nbc")
    whole = stored.read_bytes()
    for damaged in (b"", whole[:2000] + b"?" * 500 + whole[2500:]):
        stored.write_bytes(damaged)
        assert outcome(start(copies[0], cache)) == "compiled"


def test_a_numba_without_a_private_name_compiles_plainly_and_caches(tmp_path):
    # This numba needs the name itself, and so gets it back.
    prelude = "from numba.core import caching as c; kept = c.NullCache; del c.NullCache\n"
    prelude += "import distbb.jit; c.NullCache = kept"
    toys.write(tmp_path)
    assert [outcome(start(tmp_path, tmp_path / "cache", prelude)) for _ in range(2)] == ["compiled", "loaded"]
    assert list(tmp_path.glob("cache/distbb/kernels/plain-*"))


def test_a_real_kernel_depends_on_its_callees_and_the_compilers_options_but_not_on_the_api():
    reached = sources.reached_from("distbb.methods.tree.search", toys.ROOT)
    assert {"distbb.balls.active_set", "distbb.jit.tuned", "distbb.jit.pointers"} <= reached.keys()
    assert not [name for name in reached if name.startswith(("distbb.api", "distbb.model"))]
