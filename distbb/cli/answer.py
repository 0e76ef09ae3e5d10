"""What a search found, with the files that it was asked about."""

from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

from distbb import files
from distbb.cli.instance import Instance
from distbb.files.results.names import Names
from distbb.files.results.verdict import Found, cover_of
from distbb.model.result import Result

if TYPE_CHECKING:
    from collections.abc import Sequence

    import pyarrow as pa


@dataclass(frozen=True)
class Answer:
    found: Found
    instance: Instance

    @property
    def result(self) -> Result:
        return cover_of(self.found)

    @cached_property
    def names(self) -> Names:
        return self.instance.names_in(self.result)

    @property
    def center_names(self) -> "Sequence[str | None] | None":
        """Of each ball, or None if no centre has a name."""
        return self.names.centers

    @property
    def extra(self) -> dict[str, object]:
        """The fields that the JSON has beyond a result's own."""
        names = {"site_names": self.names.sites, "center_names": self.names.centers}
        return {"columns": self.instance.dataset.names} | {key: each for key, each in names.items() if each}

    def to_json(self) -> str:
        return files.result_to_json(self.found, self.extra)

    def center_table(self) -> "pa.Table":
        from distbb.files.results.center_table import of_centers

        return of_centers(self.instance.dataset, self.result, self.names, self.instance.point_names)
