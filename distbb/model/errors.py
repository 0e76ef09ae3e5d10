"""The exceptions that distbb raises on purpose."""

from distbb.model.result import Fewest, Most, Result


class InputError(ValueError):
    """The data, a file or a setting cannot be used. The message is one line that names the cause."""


class PointError(InputError):
    """One point cannot be used. A caller that knows the point's name can use that."""

    def __init__(self, point: int, reason: str) -> None:
        super().__init__(point, reason)
        self.point, self.reason = point, reason

    def __str__(self) -> str:
        return f"the point in row {self.point} {self.reason}"


class OutOfReachError(PointError):
    """No site will do for a point."""


class SearchError(RuntimeError):
    """The search could not go on. `result` is the best cover so far, with a true bound."""

    fewest: Fewest | None = None  # what `fewest` had found out
    most: Most | None = None

    def __init__(self, message: str, result: Result) -> None:
        super().__init__(message)
        self.result = result

    def __reduce__(self) -> tuple[type, tuple[str, Result], dict[str, object]]:
        return type(self), (str(self), self.result), vars(self)


class Interrupted(KeyboardInterrupt):
    """Ctrl-C or SIGTERM ended the search. `result` is the best cover so far, with a true bound."""

    fewest: Fewest | None = None  # what `fewest` had found out
    most: Most | None = None

    def __init__(self, result: Result, signal_number: int = 2) -> None:
        super().__init__(result, signal_number)
        self.result = result
        self.signal_number = signal_number

    def __str__(self) -> str:
        return "the search was interrupted; its best cover is in .result"
