"""Helping tasks that are one long computation."""

from collections.abc import Callable, Iterator

from distbb.methods.interface import Host
from distbb.model.messages import Findings, Lease

_WORK_BETWEEN_CHECKS = 0.005


class SteppedKernel:
    """Each lease draws more steps from the computation that `begin` starts."""

    def __init__(self, begin: Callable[["SteppedKernel", Host], Iterator[float]]) -> None:
        self.lower_bound = 0.0  # the best that is known; the computation may raise it
        self._begin = begin
        self._steps: Iterator[float] | None = None

    def run(self, lease: Lease, host: Host) -> Findings:
        self.lower_bound = max(self.lower_bound, lease.lower_bound)
        self._steps = self._steps or self._begin(self, host)
        work = checked = 0.0
        for step in self._steps:
            work += step
            if work >= lease.budget or self.lower_bound >= host.cutoff():
                break
            if work >= checked + _WORK_BETWEEN_CHECKS:
                if not host.keep_going():
                    break
                checked = work
        else:
            return Findings(work=work, proven=self.lower_bound, is_last=True)
        return Findings(work=work, proven=self.lower_bound)
