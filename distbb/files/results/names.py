"""What the centres of a result are called."""

from collections.abc import Sequence
from typing import NamedTuple


class Names(NamedTuple):
    """Each has an entry for every ball, or is None.

    `sites` are the keys by which a program finds the sites again. `centers` are for people, and include those
    of fixed centres.
    """

    sites: Sequence[str | None] | None = None
    centers: Sequence[str | None] | None = None

    @property
    def beyond_sites(self) -> Sequence[str | None] | None:
        """The centres' names, unless they would only repeat those of the sites."""
        return None if self.centers == self.sites else self.centers


NAMELESS = Names()
