"""What a search found, with the files that it was asked about."""

from dataclasses import dataclass

from distbb import files
from distbb.cli.instance import Instance
from distbb.model.result import Fewest, Most, Result

_OWN_FIELDS = {
    Fewest: ("fewest", ("status", "radius", "k", "k_lower_bound")),
    Most: ("most", ("status", "radius", "covered", "upper_bound", "total")),
}


@dataclass(frozen=True)
class Answer:
    found: Result | Fewest | Most
    instance: Instance

    @property
    def result(self) -> Result:
        return self.found if isinstance(self.found, Result) else self.found.result

    @property
    def center_names(self) -> list[str | None] | None:
        """Of each ball, or None if no centre has a name."""
        return self.instance.site_names(self.result)

    @property
    def extra(self) -> dict[str, object]:
        """The fields that the JSON has beyond a result's own."""
        extra = self.instance.json_fields(self.result)
        if not isinstance(self.found, Result):
            question, names = _OWN_FIELDS[type(self.found)]
            extra[question] = {name: getattr(self.found, name) for name in names}
        return extra

    def to_json(self) -> str:
        return files.result_to_json(self.result, self.extra)
