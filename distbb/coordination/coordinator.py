"""The one coordinator under every driver."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from itertools import chain

from distbb.coordination.checkpoint import Checkpointer
from distbb.coordination.frontier import Frontier
from distbb.coordination.history import History
from distbb.coordination.ladder import Ladder
from distbb.coordination.ledger import Ledger
from distbb.coordination.schedule import Schedule
from distbb.coordination.state import Outcome, State
from distbb.model.job import GOAL_TOLERANCE, Settings, Solution
from distbb.model.messages import Counters, Findings, Lease, Report, Task
from distbb.model.nodes import Nodes
from distbb.model.result import Progress, Status

_BANKING_INTERVAL = 0.1  # in work, for each worker


class Coordinator:
    """Keeps the incumbent, the open nodes and the limits.

    It reads no clock and sends nothing: the driver passes `now`, in seconds since the solve began. It
    holds no points and can be pickled, which is how a search moves onto Ray.
    """

    def __init__(
        self,
        settings: Settings,
        state: State,
        frontier: Frontier,
        checkpointer: Checkpointer | None = None,
        patience: float = 20.0,
        most_losses: int = 4,
    ) -> None:
        self.settings = settings
        self.state = state
        self.workers = 1  # the driver keeps this current
        self._frontier = frontier
        self._checkpointer = checkpointer
        self._most_losses = most_losses
        self._ledger = Ledger(patience)
        self._schedule = Schedule(settings)
        self._ladder = Ladder()
        self._history = History()
        self._nodes_counted = 0  # in this run: the node limit starts afresh on resuming
        self._next_banking = _BANKING_INTERVAL
        self._searchers: set[str] = set()
        self._most_searchers = 1
        self._is_whole = True  # every open node is in the frontier or in the ledger
        self._stop: Status | None = None
        self._error: str | None = None
        state.max_open_nodes = max(state.max_open_nodes, len(frontier))

    @property
    def cutoff(self) -> float:
        """The bound cannot end above the floor, so there is no use in proving more than that."""
        return min(self.settings.cutoff(self.state.best.value), self.state.floor)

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
                self._schedule.charge(entry.lease.task, report.findings.work - entry.lease.budget)
                self._absorb(entry.lease.task, report.findings)
        if entry and report.findings.counters.nodes:
            self._searchers.add(entry.worker)
            self._most_searchers = max(self._most_searchers, min(len(self._searchers), self.workers))
        if self._schedule.work >= self._next_banking:
            self._next_banking = self._schedule.work + _BANKING_INTERVAL * self.workers
            self.state.banked = self._lower_bound()

    def offer(self, solution: Solution, now: float) -> bool:
        """True if the solution is the new incumbent."""
        if solution.value >= self.state.best.value:
            return False
        self.state.best = solution
        with self._moving_nodes():
            self._count_cut(self._frontier.prune(self.cutoff))
        self.progress(now)
        return True

    def renew(self, lease_id: int, now: float) -> bool:
        """A sign of life from a long lease. False if the worker should drop it."""
        return self._ledger.renew(lease_id, now) and not self.finished

    def lose(self, worker: str, blame: bool = True) -> None:
        """Takes back a worker's leases. Without `blame`, the cause is known to lie elsewhere."""
        if self._ledger.orphan(worker, blame) >= self._most_losses:
            self.fail(f"one piece of the search killed or froze {self._most_losses} workers in a row")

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

    def progress(self, now: float) -> Progress:
        """Looking does not steer the search, which therefore repeats exactly on any machine."""
        progress = self._snapshot(now)
        self._history.note(progress)
        return progress

    def close(self, now: float) -> Outcome:
        """Writes the last checkpoint and removes the spill files. Leases still out count as open."""
        try:
            self._history.append(self._snapshot(now))
            self.state.banked = self._history.lower_bound
            self._save(now)
            return Outcome(
                state=self._current_state(now),
                stop=None if self._settled else self._stop,
                error=self._error,
                workers=self._most_searchers,
                peak_frontier_bytes=self._frontier.peak_bytes,
                history=tuple(self._history.moments),
            )
        finally:
            self._frontier.close()

    def abandon(self) -> None:
        """For the copy that a search left behind: removes the spill files and saves nothing."""
        self._frontier.close()

    @property
    def _settled(self) -> bool:
        goal = self.settings.goal
        if goal is not None and self.state.best.value <= goal * (1 + GOAL_TOLERANCE):
            return True
        return (self._is_whole and self._open_nodes == 0) or self.state.banked >= self.cutoff

    @property
    def _open_nodes(self) -> int:
        return len(self._frontier) + self._ledger.open_nodes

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
        task = self._schedule.choose(self._available_tasks()) if node_limit else None
        if task is None:
            return None
        nodes, ceiling, dive = Nodes.empty(), self.cutoff, True
        if task is Task.PROVE:
            dive = self._frontier.dives
            try:
                nodes = self._frontier.pop(self._batch_size(dive))
            except OSError as error:
                self.fail(str(error))
                return None
        elif task is Task.PROBE:
            self._ladder.prepare(self.state.banked, self.cutoff)
            nodes, ceiling = self._ladder.open_nodes, self._ladder.ceiling
        lease = Lease(
            id=self._ledger.next_id(),
            task=task,
            best=self.state.best,
            lower_bound=self.state.banked,
            budget=self._schedule.budget(task, self.workers, len(self._frontier) < self.workers - 1),
            nodes=nodes,
            ceiling=ceiling,
            node_limit=node_limit,
            dive=dive,
        )
        self._ledger.open(lease, worker, now)
        self._schedule.charge(task, lease.budget)
        return lease

    def _available_tasks(self) -> set[Task]:
        tasks = {Task.IMPROVE, Task.PACK}
        if len(self._frontier):
            tasks.add(Task.PROVE)
        if not self._ledger.tasks[Task.PROBE]:
            tasks.add(Task.PROBE)
        return tasks

    def _batch_size(self, dive: bool) -> int:
        """A small share of the frontier: the others need work too, and the order should hold."""
        shares, most = (2 * self.workers + 2, 64) if dive else (8 * self.workers, 512)
        return min(max(len(self._frontier) // shares, 1), most)

    def _nodes_to_promise(self) -> int:
        """The leases that are out cannot pass the node limit between them."""
        if self.settings.node_limit is None:
            return Lease.node_limit
        left = self.settings.node_limit - self._nodes_counted
        if left <= 0:
            self.stop("node_limit")
        return max(math.ceil((left - self._ledger.promised_nodes) / self.workers), 0)

    def _absorb(self, task: Task, findings: Findings) -> None:
        state = self.state
        state.counters += findings.counters
        state.banked = max(state.banked, findings.proven)
        self._nodes_counted += findings.counters.nodes
        if task is Task.PROVE:
            state.floor = min(state.floor, findings.floor)
            self._queue(findings.open_nodes)
        elif task is Task.PROBE:
            state.banked = max(state.banked, self._ladder.accept(findings))
            if not self._settled:
                forecast = self._ladder.log_work_to_reach(state.banked, self.cutoff)
                self._schedule.foresee(forecast, self.workers)

    def _queue(self, nodes: Nodes) -> None:
        kept = nodes.below(self.cutoff)
        self._count_cut(len(nodes) - len(kept))
        try:
            self._frontier.push(kept)
        except OSError as error:
            self.fail(str(error))
        self.state.max_open_nodes = max(self.state.max_open_nodes, self._open_nodes)

    def _count_cut(self, count: int) -> None:
        if count:
            self.state.floor = self.cutoff
            self.state.counters += Counters(prunes=count)

    def _lower_bound(self) -> float:
        """Every solution is queued, spilled, leased or at least the floor."""
        state, least = self.state, 0.0
        if self._is_whole:
            leased = (nodes.least_bound for nodes in self._ledger.nodes())
            least = min(state.floor, self._frontier.least_bound, *leased)
        return min(max(state.banked, least), state.best.value)

    def _snapshot(self, now: float) -> Progress:
        return Progress(
            seconds=now,
            nodes=self.state.counters.nodes,
            open_nodes=self._open_nodes,
            lower_bound=min(max(self._lower_bound(), self._history.lower_bound), self.state.best.value),
            objective=self.state.best.value,
        )

    def _current_state(self, now: float) -> State:
        spilled_nodes = self.state.spilled_nodes + self._frontier.spilled_nodes
        return replace(self.state, banked=self.progress(now).lower_bound, spilled_nodes=spilled_nodes)

    def _save(self, now: float) -> None:
        if self._checkpointer and self._is_whole:
            open_nodes = chain(self._ledger.nodes(), self._frontier.chunks())
            try:
                self._checkpointer.save(self._current_state(now), open_nodes, now)
            except OSError as error:
                self.fail(str(error))
