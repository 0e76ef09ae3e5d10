import ast
import json
import os
import subprocess
import sys

from tests.jit.toys import ROOT

# Prints how many versions of each kernel in argv the exercises call.
VERSIONS = """
import json, sys
from pkgutil import resolve_name
from distbb.precompile.exercises import exercises
for exercise in exercises():
    exercise()
print(json.dumps({name: len(resolve_name(name).signatures) for name in sys.argv[1:]}))
"""
DECORATORS = {"entry", "inner", "inline", "expanded", "reduction", "inline_reduction"}


def compiled_functions(decorators):
    for path in sorted((ROOT / "distbb").rglob("*.py")):
        module = ast.parse(path.read_text())
        for node in module.body:
            names = {ast.unparse(each).removeprefix("jit.") for each in getattr(node, "decorator_list", ())}
            if names & decorators:
                yield f"{'.'.join(path.relative_to(ROOT).with_suffix('').parts)}:{node.name}", node, module


def run(*words, **environment):
    settings = os.environ | environment
    return subprocess.run([sys.executable, *words], cwd=ROOT, env=settings, capture_output=True, text=True)


def test_the_command_compiles_every_kernel():
    ended = run("-m", "distbb", "compile")
    assert (ended.returncode, ended.stdout[:21]) == (0, "the kernels are ready"), ended.stderr
    assert "compiling: 1 of" in ended.stderr

    kernels = [name for name, _, _ in compiled_functions({"entry"})]
    ended = run("-c", VERSIONS, *kernels)
    assert ended.returncode == 0, ended.stderr
    versions = json.loads(ended.stdout)
    uncalled = [name for name in kernels if not versions[name]]
    assert uncalled == [], "add a problem that calls these to distbb/precompile/exercises.py"
    assert versions["distbb.methods.tree.search:search"] == 1, "distbb/precompile/tree.py has other types"


def test_the_command_refuses_a_cache_that_would_not_be_kept(tmp_path):
    (tmp_path / "file").touch()
    ended = run("-m", "distbb", "compile", NUMBA_CACHE_DIR=str(tmp_path / "file"))
    assert (ended.returncode, ended.stderr.count("\n")) == (2, 1)
    assert "set NUMBA_CACHE_DIR" in ended.stderr


def test_compiled_code_names_nothing_from_the_model_which_its_key_leaves_out():
    for name, function, module in compiled_functions(DECORATORS):
        imports = [node for node in module.body if isinstance(node, ast.ImportFrom)]
        from_model = {
            alias.asname or alias.name
            for node in imports
            if node.module.startswith("distbb.model") and node.module != "distbb.model.arrays"
            for alias in node.names
        }
        used = {node.id for line in function.body for node in ast.walk(line) if isinstance(node, ast.Name)}
        assert not used & from_model, name
