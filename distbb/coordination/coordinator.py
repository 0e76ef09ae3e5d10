"""The one coordinator under every driver."""

import math
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace

from distbb.coordination.bulletin import Bulletin
from distbb.coordination.checkpoint import Checkpointer
from distbb.coordination.frontier import Frontier, empty_frontiers
from distbb.coordination.history import History
from distbb.coordination.ledger import Ledger
from distbb.coordination.open_nodes import OpenNodes
from distbb.coordination.schedule import Schedule
from distbb.coordination.state import Outcome, State
from distbb.methods.interface import Assignment, Standing
from distbb.methods.registry import methods_of
from distbb.model.errors import InputError
from distbb.model.job import Settings, Solution
from distbb.model.messages import FLAT, Findings, Lease, Report
from distbb.model.nodes import Nodes
from distbb.model.result import Progress, Status

_BOUND_INTERVAL = (
    0.1  # in work for each worker, between updates of the global bound, which scan the frontiers
)
_ESTIMATE_GROWTH = 1.005  # of the work, between estimates of the share done


class Coordinator:
    """Keeps the incumbent, the limits and each method's open nodes. Any one method's proof ends the search.

    It reads no clock and sends nothing: the driver passes `now`, in seconds since the solve began. It
    holds no points and can be pickled, which is how a search moves onto Ray.
    """

    def __init__(
        self,
        settings: Settings,
        state: State,
        frontiers: dict[str, Frontier],
        checkpointer: Checkpointer | None = None,
        patience: float = 20.0,
        most_losses: int = 4,
    ) -> None:
        self.settings = settings
        self.state = state
        self.workers = 1  # the driver keeps this current
        self._frontiers = frontiers
        self._checkpointer = checkpointer
        self._most_losses = most_losses
        self._ledger = Ledger(patience)
        self._schedule = Schedule(methods_of(settings))
        self._open = {
            name: OpenNodes(self._schedule.methods[name], frontier, self._ledger, state)
            for name, frontier in frontiers.items()
        }
        self._history = History()
        self._nodes_counted = 0  # in this run: the node limit starts afresh on resuming
        self._next_bound_update = _BOUND_INTERVAL
        self._next_estimate = 0.0
        self._searchers: set[str] = set()
        self._bulletin = Bulletin(state)
        self._most_searchers = 1
        self._is_whole = True  # every open node is in a frontier or in the ledger
        self._stop: Status | None = None
        self._error: str | None = None
        state.max_open_nodes = max(state.max_open_nodes, self._open_nodes)

    @property
    def cutoff(self) -> float:
        return max(nodes.cutoff for nodes in self._open.values())

    @property
    def finished(self) -> bool:
        return self._stop is not None or self._settled

    def lease(self, worker: str, now: float) -> Lease | None:
        """None means that there is nothing to do just now."""
        if self.finished:
            return None
        with self._moving_nodes():
            return self._ledger.adopt(worker, self.state.best, now) or self._new_lease(worker, now)

    def accept(self, report: Report, now: float) -> None:
        """A late or repeated report changes nothing but the incumbent."""
        self.offer(report.best, now)
        with self._moving_nodes():
            if entry := self._ledger.settle(report.lease_id):
                self._schedule.settle(entry.lease, report.findings.work)
                self._absorb(entry.worker, entry.lease, report.findings)
        if entry and report.findings.counters.nodes:
            self._searchers.add(entry.worker)
            self._most_searchers = max(self._most_searchers, min(len(self._searchers), self.workers))
        if self._schedule.work >= self._next_bound_update:
            self._next_bound_update = self._schedule.work + _BOUND_INTERVAL * self.workers
            self.state.global_bound = self._lower_bound()
        if self._schedule.work >= self._next_estimate:
            self._next_estimate = self._schedule.work * _ESTIMATE_GROWTH
            for nodes in self._open.values():
                nodes.estimate_share_left()

    def offer(self, solution: Solution, now: float) -> bool:
        """True if the solution is the new incumbent."""
        if solution.value >= self.state.best.value:
            return False
        self.state.best = solution
        with self._moving_nodes():
            for nodes in self._open.values():
                nodes.prune()
        self.progress(now)
        return True

    def renew(self, lease_id: int, now: float) -> bool:
        """A sign of life from a long lease. False if the worker should drop it."""
        return self._ledger.renew(lease_id, now) and not self.finished

    def lose(self, worker: str, blame: bool = True) -> None:
        """Takes back a worker's leases. Without `blame`, the cause is known to lie elsewhere."""
        if self._ledger.orphan(worker, blame) >= self._most_losses:
            self.fail(f"one piece of the search killed or froze {self._most_losses} workers in a row")

    def largest_holders(self) -> list[str]:
        """The workers to recall, in turn, when others have nothing to do."""
        return [] if self._nodes_to_promise() == 0 else self._ledger.largest_holders()

    def forget_workers(self) -> None:
        """Others take their place, and are not counted on top of them."""
        self.workers = 1
        self._searchers.clear()
        self._bulletin = Bulletin(self.state)

    def tick(self, now: float) -> list[str]:
        """Call this often. Returns the workers that have just lost a lease to its deadline."""
        if self.settings.time_limit is not None and now >= self.settings.time_limit:
            self.stop("time_limit")
        if self._checkpointer and self._checkpointer.is_due(now):
            self._save(now)
        overdue = self._ledger.overdue_workers(now)
        for worker in overdue:
            self.lose(worker)
        return overdue

    def stop(self, status: Status) -> None:
        self._stop = self._stop or status

    def fail(self, message: str) -> None:
        self._error = self._error or message
        self.stop("interrupted")

    def _fail_on_disk(self, error: OSError) -> None:
        """A caller's alarm raises TimeoutError, which is an OSError too, but has no number."""
        if isinstance(error, TimeoutError) and error.errno is None:
            raise error
        self.fail(str(error) or repr(error))

    def progress(self, now: float) -> Progress:
        """Looking does not steer the search, which therefore repeats exactly on any machine."""
        progress = self._snapshot(now)
        self._history.note(progress)
        return progress

    def close(self, now: float) -> Outcome:
        """Writes the last checkpoint and removes the spill files. Leases still out count as open."""
        try:
            self._history.append(self._snapshot(now))
            self.state.global_bound = self._history.lower_bound
            self._save(now)
            return Outcome(
                state=self._current_state(now),
                stop=None if self._settled else self._stop,
                error=self._error,
                workers=self._most_searchers,
                peak_frontier_bytes=sum(frontier.peak_bytes for frontier in self._frontiers.values()),
                history=tuple(self._history.moments),
            )
        finally:
            self.abandon()

    def successor(self, known: State, now: float) -> "Coordinator":
        """For the copy that a search left behind, when the other is lost. `known` is what that had found."""
        self.abandon()
        frontiers, saved = empty_frontiers(self.settings), None
        if self._checkpointer:
            with suppress(InputError):
                saved = self._checkpointer.resume(frontiers)
        if saved is None:
            frontiers = empty_frontiers(self.settings)
            for frontier in frontiers.values():
                frontier.push(Nodes.root())
        saved = saved or State(best=known.best, initial_upper_bound=known.initial_upper_bound)
        # A floor holds only together with the open nodes that were saved with it.
        bound = max(known.global_bound, saved.global_bound)
        state = replace(known, floors=saved.floors, shares_left=saved.shares_left, global_bound=bound)
        successor = Coordinator(
            self.settings, state, frontiers, self._checkpointer, self._ledger.patience, self._most_losses
        )
        successor._history, successor._most_searchers = self._history, self._most_searchers
        successor._nodes_counted = self._nodes_counted + known.counters.nodes - self.state.counters.nodes
        successor.offer(saved.best, now)
        return successor

    @property
    def settings_for_newcomer(self) -> Settings:
        """A worker that joins late begins with the points that have proved to matter."""
        sample = self.state.sample
        return self.settings if sample is None else replace(self.settings, sample=sample)

    @property
    def has_checkpoint(self) -> bool:
        return self._checkpointer is not None and self._checkpointer.has_file

    @property
    def searchers(self) -> int:
        """A worker and its replacement count as one."""
        return self._most_searchers

    def abandon(self) -> None:
        """For the copy that a search left behind: removes the spill files and saves nothing."""
        for frontier in self._frontiers.values():
            frontier.close()

    @property
    def _settled(self) -> bool:
        goal = self.settings.goal
        if goal is not None and self.state.best.value <= goal:
            return True
        has_ended = self._is_whole and not all(map(len, self._open.values()))
        return has_ended or self.state.global_bound >= self.cutoff

    @property
    def _open_nodes(self) -> int:
        return sum(map(len, self._open.values()))

    def _standing(self, method: str) -> Standing:
        cutoff, done = self._open[method].cutoff, 1 - self.state.shares_left.get(method, 1.0)
        return Standing(self.state.global_bound, cutoff, self._schedule.work, self.workers, done)

    @contextmanager
    def _moving_nodes(self) -> Iterator[None]:
        """An error on the way, such as MemoryError, may lose nodes. The rest then prove nothing."""
        try:
            yield
        except BaseException as error:
            self._is_whole = False
            self.fail(f"the search broke off with {error!r}")
            raise

    def _new_lease(self, worker: str, now: float) -> Lease | None:
        node_limit = self._nodes_to_promise()
        queued = [name for name, nodes in self._open.items() if nodes.are_waiting]
        task = self._schedule.choose(queued, +self._ledger.tasks) if node_limit else None
        if task is None:
            return None
        nodes, standing, smallness = self._open[task.method], self._standing(task.method), None
        method = nodes.method
        try:
            assignment = (
                Assignment(nodes.take(self.workers)) if task.proves else method.assign(task.name, standing)
            )
        except OSError as error:
            self._fail_on_disk(error)
            return None
        if task.proves and not len(assignment.nodes):
            return None if self.finished else self._new_lease(worker, now)
        if task.proves and self.workers > 1:
            smallness = float(method.smallness(assignment.nodes).min())
        lease = Lease(
            id=self._ledger.next_id(),
            task=task,
            best=self.state.best,
            lower_bound=self.state.global_bound,
            budget=self._schedule.budget(task, nodes.load(self.workers), smallness, assignment.nodes.nbytes),
            nodes=assignment.nodes,
            ceiling=min(assignment.ceiling, standing.cutoff),
            node_limit=node_limit,
            dive=nodes.frontier.dives or not task.proves,
            workers=self.workers,
        )
        if method.makes_roots and task.name != FLAT:
            lease = replace(lease, news=self._bulletin.read(worker, task.name == method.makes_roots))
        self._ledger.open(lease, worker, now, smallness)
        self._schedule.open(lease)
        return lease

    def _nodes_to_promise(self) -> int:
        """The leases that are out cannot pass the node limit between them."""
        if self.settings.node_limit is None:
            return Lease.node_limit
        left = self.settings.node_limit - self._nodes_counted
        if left <= 0:
            self.stop("node_limit")
        return max(math.ceil((left - self._ledger.promised_nodes) / self.workers), 0)

    def _absorb(self, worker: str, lease: Lease, findings: Findings) -> None:
        state, task, method = self.state, lease.task, lease.task.method
        state.counters += findings.counters
        self._nodes_counted += findings.counters.nodes
        self._bulletin.post(worker, findings.news)
        nodes = self._open[method]
        if task.proves or task.name == nodes.method.makes_roots:
            try:
                nodes.put_back(lease.nodes, findings.open_nodes, findings.floor, self.workers)
            except OSError as error:
                self._fail_on_disk(error)
            state.max_open_nodes = max(state.max_open_nodes, self._open_nodes)
        has_moved_on = findings.open_nodes.least_bound > lease.nodes.least_bound or not len(lease.nodes)
        if nodes.method.is_bounded_by_nodes and has_moved_on:  # else the scan would find the bound as it was
            findings = replace(findings, proven=max(findings.proven, min(nodes.least_bound, nodes.cutoff)))
        state.global_bound = max(
            state.global_bound, self._schedule.absorb(task, findings, self._standing(method))
        )
        state.leader = method if self._settled else self._schedule.race.leader

    def _lower_bound(self) -> float:
        least = max(nodes.least_bound for nodes in self._open.values()) if self._is_whole else 0.0
        return min(max(self.state.global_bound, least), self.state.best.value)

    def _snapshot(self, now: float) -> Progress:
        return Progress(
            seconds=now,
            nodes=self.state.counters.nodes,
            open_nodes=self._open_nodes,
            lower_bound=min(max(self._lower_bound(), self._history.lower_bound), self.state.best.value),
            objective=self.state.best.value,
            share_done=self._share_done,
        )

    @property
    def _share_done(self) -> float | None:
        """That of the method with most of the work, which is the one that is expected to end the search."""
        left = self.state.shares_left.get(self.state.leader)
        return 1.0 if self._settled else None if left is None else 1 - left

    def _current_state(self, now: float) -> State:
        spilled_nodes = self.state.spilled_nodes + sum(
            each.spilled_nodes for each in self._frontiers.values()
        )
        return replace(self.state, global_bound=self.progress(now).lower_bound, spilled_nodes=spilled_nodes)

    def _save(self, now: float) -> None:
        if self._checkpointer and self._is_whole:
            if self._settled and self._checkpointer.skips_proof(now):
                return
            open_nodes = {method: nodes.chunks() for method, nodes in self._open.items()}
            try:
                self._checkpointer.save(self._current_state(now), open_nodes, now)
            except OSError as error:
                self._fail_on_disk(error)
