"""Where compiled kernels are kept."""

import atexit
import os
import shutil
import tempfile
from functools import cache
from pathlib import Path

import platformdirs


@cache
def cache_folder() -> Path:
    folder = Path(os.environ.get("NUMBA_CACHE_DIR") or platformdirs.user_cache_dir()) / "distbb" / "kernels"
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        if os.access(folder, os.R_OK) and any(folder.glob("*.nbc")):  # as in a read-only image
            return folder
        folder = Path(tempfile.mkdtemp(prefix="distbb-kernels-"))
        atexit.register(shutil.rmtree, folder, ignore_errors=True)
    return folder
