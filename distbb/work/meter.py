"""Counted work. An operation is about one vectorised multiply-add."""

OPERATIONS_PER_SECOND = 5e9  # nominal
SLICE_OPERATIONS = 0.04 * OPERATIONS_PER_SECOND  # signals and incumbents get in only between slices


def pass_operations(pairs: int, n: int) -> float:
    """For the distances between so many pairs of points."""
    return float(pairs * (n + 6))


class Meter:
    """The work done on one lease."""

    def __init__(self, budget: float) -> None:
        self.operations = 0.0
        self._budget = budget * OPERATIONS_PER_SECOND

    @property
    def work(self) -> float:
        return self.operations / OPERATIONS_PER_SECOND

    @property
    def spent(self) -> bool:
        return self.operations >= self._budget

    @property
    def next_slice(self) -> float:
        return max(min(self._budget - self.operations, SLICE_OPERATIONS), 1.0)

    def add(self, operations: float, calls: int = 1) -> None:
        """Each call from Python into compiled code or numpy costs some microseconds too."""
        self.operations += operations + calls * 5e4
