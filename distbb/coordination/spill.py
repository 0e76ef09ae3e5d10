"""The runs of the frontier that lie on disk."""

import shutil
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from distbb.coordination.blocks import Block
from distbb.coordination.runs import Run, merge
from distbb.coordination.spill_folder import SpillFolder, choose_path, prepare_parent
from distbb.model.options import PathLike

if TYPE_CHECKING:
    from distbb.coordination.spill_file import SpillFile


class Spill:
    """A file to a run. Nothing is imported or created before the first is written.

    A method that raises OSError has left every node where it was.
    """

    def __init__(self, spill_dir: PathLike | None) -> None:
        self._parent = None if spill_dir is None else prepare_parent(spill_dir)
        self._path: Path | None = None
        self._folder: SpillFolder | None = None
        self._files: dict[Run, SpillFile] = {}
        self._files_made = 0
        self._decision_type = np.dtype(np.uint8)

    def __getstate__(self) -> dict[str, Any]:
        """Both copies know the folder, so that either can clear up if the other is killed."""
        self._path = self._path or choose_path(self._parent)
        return self.__dict__

    @property
    def runs(self) -> list[Run]:
        return list(self._files)

    def store(self, blocks: list[Block]) -> None:
        """The blocks, which follow one another in key order, become a run."""
        types = {block.nodes.decisions.dtype for block in blocks}
        self._decision_type = np.result_type(self._decision_type, *types)
        self._write(blocks)

    def compact(self, most_files: int, block_bytes: int) -> None:
        """Each file may have a block in memory, so their number is kept down by merging the smallest."""
        if len(self._files) <= most_files:
            return
        chosen: list[Run] = []
        for run in sorted(self._files, key=lambda run: run.size):
            if len(chosen) <= most_files // 2 or run.size <= sum(other.size for other in chosen):
                chosen.append(run)
        self._write(merge([piece for run in chosen for piece in run], block_bytes))
        self.discard(chosen)

    def discard(self, runs: Iterable[Run]) -> None:
        for run in runs:
            self._files.pop(run).remove()

    def close(self) -> None:
        self.discard(self.runs)
        self._folder = None
        if self._path is not None:
            shutil.rmtree(self._path, ignore_errors=True)

    def _write(self, blocks: Iterable[Block]) -> None:
        from distbb.coordination.columns import cause
        from distbb.coordination.spill_file import SpillFile, UnreadableError

        path = self._path = self._path or choose_path(self._parent)
        self._files_made += 1
        try:
            self._folder = self._folder or SpillFolder.create(path)
            file = SpillFile(path / f"{self._files_made}.arrow")
            self._files[Run(file.write(blocks, self._decision_type))] = file
        except UnreadableError:
            raise
        except OSError as error:
            advice = "choose another spill folder or a higher memory limit"
            raise OSError(f"cannot spill open nodes to {path.parent}: {cause(error)}; {advice}") from None
