"""What a worker and a kernel expect of each other."""

from typing import Protocol

from distbb.model.job import Solution
from distbb.model.messages import Findings, Lease


class Host(Protocol):
    """The worker, as a kernel sees it."""

    @property
    def best(self) -> Solution:
        """The incumbent. A better one may arrive from elsewhere between two slices."""

    def offer(self, solution: Solution) -> None:
        """Takes a cover of all the points, if it beats the incumbent."""

    def cutoff(self) -> float:
        """Only solutions below this value matter to the lease. It never rises during one."""

    def keep_going(self) -> bool:
        """Call this every few tens of milliseconds, and hand back what is open once it is false."""


class Kernel(Protocol):
    """Lives as long as its worker, so it may keep a sample or a local search between leases."""

    def run(self, lease: Lease, host: Host) -> Findings: ...
