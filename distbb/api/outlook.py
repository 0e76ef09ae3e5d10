"""Whether the end of a search is in sight."""

from distbb.model.result import Progress

_FIRST_LOOK = 15.0  # seconds; each further look comes at twice the time, and the second can tell a pace
_OUT_OF_SIGHT = 20  # an end that lies so many times further off than the search has lasted


class Outlook:
    def __init__(self) -> None:
        self._last: Progress | None = None

    def sees_no_end(self, progress: Progress) -> bool:
        """By the pace since its last look. A new step of `fewest` or `most` has no pace yet."""
        last = self._last
        if progress.seconds < (2 * last.seconds if last else _FIRST_LOOK):
            return False
        self._last = progress
        if last is None or last.bracket != progress.bracket:
            return False
        done = progress.share_done or 0.0
        pace = (done - (last.share_done or 0.0)) / (progress.seconds - last.seconds)
        return 1 - done > _OUT_OF_SIGHT * progress.seconds * pace
