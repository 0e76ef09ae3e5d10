"""Functions for the pool's tests. Workers import them by name."""

import os
import time
from pathlib import Path


def square(number):
    if number == 3:
        raise ValueError("three")
    if number == 5:
        os._exit(1)
    return number * number


def meet(argument):
    """Ends only when `count` tasks run at once. Tells its host, and where that found distbb."""
    import distbb

    folder, count = Path(argument[0]), argument[1]
    host = os.environ.get("TEST_HOST", "local")
    (folder / f"{host}-{os.getpid()}").touch()
    while len(list(folder.iterdir())) < count:
        time.sleep(0.05)
    return host, distbb.__file__


def solve_on_two_workers(folder):
    import threading

    from tests.drivers import paced

    def release():
        while len(list(folder.glob("searched.*"))) < 2:
            time.sleep(0.05)
        (folder / "release").touch()

    threading.Thread(target=release, daemon=True).start()
    return paced.solve(folder, workers=2)
