"""Where compiled kernels are kept."""

import atexit
import os
import shutil
import tempfile
from functools import cache
from pathlib import Path

import platformdirs


def wanted_folder() -> Path:
    return Path(os.environ.get("NUMBA_CACHE_DIR") or platformdirs.user_cache_dir()) / "distbb" / "kernels"


def cache_is_kept() -> bool:
    """Whether what is compiled now will be there for other processes."""
    try:
        wanted_folder().mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=wanted_folder()).close()
    except OSError:
        return False
    return True


@cache
def cache_folder() -> Path:
    """A folder that can only be read serves if it holds kernels, as in an image that was built with them."""
    folder = wanted_folder()
    if cache_is_kept() or (os.access(folder, os.R_OK) and any(folder.glob("*.nbc"))):
        return folder
    folder = Path(tempfile.mkdtemp(prefix="distbb-kernels-"))
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    return folder
