"""What Ray adds to the coordinator's work, measured on a private Ray."""

import time
from typing import Any, NamedTuple

from distbb.drivers.ray.tasks.pool import run_tasks

_CALLS = 2000
_MESSAGE_BYTES = 4000


class Costs(NamedTuple):
    """In seconds."""

    round_trip: float  # of a call and its answer
    service: float  # of the called actor's processor time
    sending: float  # of an actor's processor time, to call another


def measure() -> Costs:
    ((_, result),) = run_tasks(_time_calls, [_MESSAGE_BYTES], workers=1, address="local")
    if isinstance(result, Exception):
        raise result
    return Costs(*result)


def _time_calls(message_bytes: int) -> tuple[float, float, float]:
    import ray

    if not ray.is_initialized():
        raise RuntimeError("Ray did not start; give --costs")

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
    round_trip, own_before = (time.perf_counter() - began) / _CALLS, time.process_time()
    for _ in range(_CALLS):
        last = echo.call.remote(message)
    ray.get(last)
    return round_trip, (used - used_before) / _CALLS, (time.process_time() - own_before) / _CALLS
