"""Lets the Euclidean kernels work in any space that has an embedding."""

from dataclasses import replace

from distbb.demand.points import PointDemand
from distbb.methods.interface import Host, Kernel
from distbb.model.job import Solution
from distbb.model.messages import Findings, Lease
from distbb.spaces.embedding import Embedding
from distbb.spaces.interface import Space


class EmbeddedHost:
    """A host as a Euclidean kernel sees it."""

    def __init__(self, host: Host, space: Space, embedding: Embedding) -> None:
        self._host, self._demand, self._embedding = host, PointDemand(space), embedding
        self._seen: tuple[Solution, Solution] | None = None

    @property
    def best(self) -> Solution:
        cover = self._host.best
        if self._seen is None or self._seen[0] is not cover:
            self._seen = cover, self._embedding.balls_of(cover)
        return self._seen[1]

    def offer(self, solution: Solution) -> None:
        self._host.offer(self._embedding.cover_of(solution, lambda centers: self._demand.measure(centers)[0]))

    def cutoff(self) -> float:
        return float(self._embedding.radius_of(self._host.cutoff()))

    def keep_going(self) -> bool:
        return self._host.keep_going()

    @property
    def is_recalled(self) -> bool:
        return self._host.is_recalled


class EmbeddedKernel:
    """A Euclidean kernel whose leases and findings are in a space's distances. No centre may be fixed."""

    def __init__(self, kernel: Kernel, space: Space, embedding: Embedding) -> None:
        self._kernel, self._space, self._embedding = kernel, space, embedding

    def run(self, lease: Lease, host: Host) -> Findings:
        radius_of, distance_of = self._embedding.radius_of, self._embedding.distance_of
        balls = EmbeddedHost(host, self._space, self._embedding)
        lease = replace(
            lease,
            best=balls.best,
            lower_bound=float(radius_of(lease.lower_bound)),
            ceiling=float(radius_of(lease.ceiling)),
            nodes=replace(lease.nodes, bounds=radius_of(lease.nodes.bounds)),
        )
        found = self._kernel.run(lease, balls)
        # Rounding down would put the floor under the cutoff, which would then fall with every lease.
        cutoff = host.cutoff()
        floor = max(float(distance_of(found.floor)), cutoff if found.floor >= radius_of(cutoff) else 0.0)
        open_nodes = replace(found.open_nodes, bounds=distance_of(found.open_nodes.bounds))
        return replace(found, open_nodes=open_nodes, floor=floor, proven=float(distance_of(found.proven)))
