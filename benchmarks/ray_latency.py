"""What Ray adds to an exchange, measured on a private Ray."""

import time
from typing import Any

from distbb.drivers.ray.tasks.pool import run_tasks

_CALLS = 2000


def measure(message_bytes: int) -> tuple[float, float]:
    """The seconds of a call and its answer, and the processor seconds that they cost the called actor."""
    ((_, result),) = run_tasks(_time_calls, [message_bytes], workers=1, address="local")
    if isinstance(result, Exception):
        raise result
    return result


def _time_calls(message_bytes: int) -> tuple[float, float]:
    import ray

    if not ray.is_initialized():
        raise RuntimeError("Ray did not start; give --round-trip and --call-cost")

    class Echo:
        def call(self, message: bytes) -> tuple[bytes, float]:
            return message, time.process_time()

    echo: Any = ray.remote(num_cpus=0)(Echo).remote()
    message = bytes(message_bytes)
    for _ in range(_CALLS // 10):
        _, used_before = ray.get(echo.call.remote(message))
    began = time.perf_counter()
    for _ in range(_CALLS):
        _, used = ray.get(echo.call.remote(message))
    return (time.perf_counter() - began) / _CALLS, (used - used_before) / _CALLS
