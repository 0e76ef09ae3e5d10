"""How the bound and the incumbent moved."""

from distbb.model.result import Progress

_MOST_MOMENTS = 1000


class History:
    """Keeps the moments at which either improved, and thins them as a search goes on."""

    def __init__(self) -> None:
        self.moments: list[Progress] = []

    @property
    def lower_bound(self) -> float:
        return self.moments[-1].lower_bound if self.moments else 0.0

    def note(self, progress: Progress) -> None:
        last = self.moments[-1] if self.moments else None
        if last is None or progress.lower_bound > last.lower_bound or progress.objective < last.objective:
            self.append(progress)

    def append(self, progress: Progress) -> None:
        if len(self.moments) >= _MOST_MOMENTS:
            del self.moments[1::2]
        self.moments.append(progress)
