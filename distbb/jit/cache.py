"""Where compiled kernels are kept."""

import atexit
import hashlib
import os
import shutil
import tempfile
from functools import cache
from pathlib import Path

import platformdirs

_PACKAGE = Path(__file__).parents[1]


@cache
def cache_folder(subpackage: Path) -> str:
    """numba misses a change to a callee in another file, so the folder is named after all of them.

    Compiled code may call its own folder and `balls`, and nothing else.
    """
    folders = (_PACKAGE / "jit", _PACKAGE / "balls", subpackage)
    sources = [source for folder in folders for source in sorted(folder.glob("*.py"))]
    digest = hashlib.sha256(b"".join(source.read_bytes() for source in sources))
    return str(_cache_root() / digest.hexdigest()[:16])


@cache
def _cache_root() -> Path:
    root = Path(os.environ.get("NUMBA_CACHE_DIR") or platformdirs.user_cache_dir()) / "distbb"
    try:
        root.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=root).close()
    except OSError:
        root = Path(tempfile.mkdtemp(prefix="distbb-kernels-"))
        atexit.register(shutil.rmtree, root, ignore_errors=True)
    return root
