"""How several methods share one search."""

from distbb.methods.interface import Method, Standing

_HEAD_START = 0.05  # of the first method; most searches end within this, and load no other


class Race:
    def __init__(self, methods: dict[str, Method]) -> None:
        self.leader = next(iter(methods))
        # The work that a method has had, each piece divided by its share at the time.
        self._served = {name: 0.0 if name == self.leader else _HEAD_START for name in methods}

    def turns(self) -> list[str]:
        """The methods that may have the next lease, the one that is furthest behind its share first."""
        due = [name for name, served in self._served.items() if served <= self._served[self.leader]]
        return sorted(due, key=self._served.__getitem__)

    def charge(self, name: str, work: float) -> None:
        self._served[name] += work

    def note(self, name: str, work: float, bound: float, standing: Standing) -> None:
        """The method that last raised the bound leads."""
        if bound > standing.lower_bound:
            self.leader = name
