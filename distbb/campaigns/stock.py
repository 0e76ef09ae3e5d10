"""What a folder holds of a spec's runs, and what is left to do."""

import math
from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import replace

from distbb.campaigns import record, sittings
from distbb.campaigns import sweep as sweeping
from distbb.campaigns.execute import Past, Saved
from distbb.campaigns.record import FAILED, LIMITED, PUBLISHED, SKIPPED, UNFINISHED, Row, outcome
from distbb.campaigns.run import Run, swept_by
from distbb.campaigns.shard import WHOLE, Shard
from distbb.campaigns.start import COLUMNS, Start
from distbb.campaigns.store import Store, checkpoint_in
from distbb.campaigns.sweep import Sweep
from distbb.model.atomic import remove_drafts, replacing

_COLUMNS = (
    *("run_id", "instance_id", "question", "objective", "k", "radius", "time_limit"),
    *("status", "solved", "value", "lower_bound", "seconds", "nodes"),
    *("more_time", "last_more_time", "time_allowed", *PUBLISHED),
)


class Stock:
    """`runs` are those of the shard. Whoever calls a method that writes holds the store's lock."""

    def __init__(self, runs: Sequence[Run], store: Store, shard: Shard = WHOLE, is_new: bool = False) -> None:
        self.store = store
        self._sweeps = shard.part_of(sweeping.group(runs))
        self.runs = {run.id: run for sweep in self._sweeps for run in sweep.runs}
        self._rows = {row["run_id"]: row for row in (() if is_new else store.read(_COLUMNS))}
        self._by_problem: dict[object, set[str]] = defaultdict(set)
        for row in self._rows.values():
            self._by_problem[_problem(row)].add(row["run_id"])
        self._unsaved: dict[str, Row] = {}

    @property
    def rows(self) -> list[Row]:
        return [self._rows[name] for name in self.runs if name in self._rows]

    def row_of(self, run: Run) -> Row | None:
        """The few columns that are kept in memory."""
        return self._rows.get(run.id)

    def missing(self, retry_failed: bool = False) -> list[Sweep]:
        again = (UNFINISHED, FAILED, SKIPPED) if retry_failed else (UNFINISHED,)
        return self.sweeps_without({row["run_id"] for row in self.rows if row["status"] not in again})

    def sweeps_without(self, ids: Collection[str]) -> list[Sweep]:
        done = {name: self._rows[name] for name in ids}
        parts = [part for sweep in self._sweeps for part in sweeping.missing_parts(sweep, done)]
        before = sweeping.predecessors(self._sweeps, done)
        covers = self.store.look_up(set(before.values()), COLUMNS)
        return [replace(part, start=Start.of(covers.get(before.get(part.runs[0].id, "")))) for part in parts]

    def is_giving(self, seconds: float) -> bool:
        """Whether some run has yet to use up a grant of just this much."""
        return any(row["status"] == UNFINISHED and row["last_more_time"] == seconds for row in self.rows)

    def count_with_other_time_limit(self) -> int:
        """How many of the runs that were never begun are stored with another time limit."""
        limits = {row["time_limit"] for row in self._rows.values()}
        return sum(
            any(
                (twin := Run(run.instance, replace(run.setup, time_limit=limit)).id) in self._rows
                and twin not in self.runs
                for limit in limits - {run.setup.time_limit}
            )
            for run in self.runs.values()
            if run.id not in self._rows
        )

    def grant(self, seconds: float) -> list[Row]:
        """Gives more time to each run that ended at a limit. That is stored at once, so a stop loses none."""
        limited = [row for row in self.rows if outcome(row) == LIMITED]
        self.store.amend(
            [row["run_id"] for row in limited],
            lambda row: row | {"sittings": sittings.sittings_of(row)} | sittings.granting(row, seconds),
        )
        for row in limited:
            row |= sittings.granting(row, seconds)
        return limited

    def tidy(self) -> None:
        """Brings the published values up to date, and removes what a kill has left."""

        def published(row: Row) -> Row:
            return {name: self.runs[row["run_id"]].published.get(name) for name in PUBLISHED}

        stale = [row["run_id"] for row in self.rows if row | published(row) != row]
        self.store.amend(stale, lambda row: row | published(row))
        for path in self.store.checkpoints.glob("*.checkpoint"):
            if path.stem in self.runs and self._rows.get(path.stem, {"solved": True})["solved"]:
                remove_drafts(path)
                path.unlink()

    def past_of(self, sweep: Sweep, with_checkpoint: bool) -> Past | None:
        """The past of its first run. With more time and no checkpoint, that borrows from the whole folder."""
        run = sweep.runs[0]
        if run.id not in self._rows:
            return None
        self.save()
        past, path = self.store.look_up([run.id])[run.id], checkpoint_in(self.store.checkpoints, run.id)
        has_checkpoint = path.exists()
        lenders = self._by_problem[_problem(past)] if past["more_time"] and not has_checkpoint else {run.id}
        rows = [self._rows[name] for name in sorted(lenders) if self._rows[name]["value"] is not None]
        bounds = (row["lower_bound"] or 0.0 for row in rows if row[run.setup.swept] >= run.setup.room)
        start = self._best_start(sweep, [row for row in rows if row[run.setup.swept] <= run.setup.room])
        saved = Saved(past, path.read_bytes() if with_checkpoint and has_checkpoint else None)
        return Past(saved, start, max([sweep.lower_bound, *bounds]))

    def note(self, saved: Saved) -> None:
        """The row waits for `save`."""
        row = saved.row
        if saved.checkpoint:
            with replacing(checkpoint_in(self.store.checkpoints, row["run_id"])) as draft:
                draft.write_bytes(saved.checkpoint)
        self._unsaved[row["run_id"]] = row
        self._rows[row["run_id"]] = {name: row.get(name) for name in _COLUMNS}
        self._by_problem[_problem(row)].add(row["run_id"])

    def note_failure(self, run: Run, error: Exception) -> Row:
        """What the run had found stays."""
        self.save()
        past = self.store.look_up([run.id])[run.id] if run.id in self._rows else None
        self.note(Saved(row := sittings.added(past, record.failed(run, error))))
        return row

    def save(self) -> None:
        rows = list(self._unsaved.values())
        # A run that will be written again and again gets a file of its own.
        self.store.put([row for row in rows if row["status"] != UNFINISHED])
        for row in rows:
            if row["status"] == UNFINISHED:
                self.store.put([row])
            elif row["solved"]:
                checkpoint_in(self.store.checkpoints, row["run_id"]).unlink(missing_ok=True)
        self._unsaved.clear()

    def _best_start(self, sweep: Sweep, lenders: Sequence[Row]) -> Start | None:
        setup = sweep.runs[0].setup
        sign = -1 if setup.question == "most" else 1
        # In a falling sweep, the run before had more room, and its value says nothing here.
        to_beat = sign * sweep.start.value if sweep.start and setup.order == "rising" else math.inf
        for row in sorted(lenders, key=lambda row: (sign * row["value"], row["run_id"] != sweep.runs[0].id)):
            if sign * row["value"] > to_beat:
                break
            if start := Start.of(self.store.look_up([row["run_id"]], COLUMNS)[row["run_id"]]):
                return start
        return sweep.start


def _problem(row: Row) -> object:
    """A key that is equal for runs that may take over one another's covers and bounds."""
    radius = None if swept_by(row["question"]) == "radius" else row["radius"]
    return row["instance_id"], row["question"], row["objective"], radius
