"""What a reader tells about a file, and the wording that its messages share."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from distbb.model.column_names import spans as spans


@dataclass
class Remarks:
    """Notes say what was done. Warnings say where the user may have meant something else."""

    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    def note(self, text: str) -> None:
        self.notes.append(text)

    def warn(self, text: str) -> None:
        self.warnings.append(text)


def shown(text: str, limit: int = 40) -> str:
    """A user's text for a message: short, on one line, and without control characters."""
    text = "".join(letter if letter.isprintable() else " " for letter in text.strip()[: limit + 1])
    return text if len(text) <= limit else text[: limit - 3] + "..."


def listed(items: Sequence[str], limit: int = 8) -> str:
    items = items if len(items) <= limit else [*items[: limit - 2], "...", items[-1]]
    return ", ".join(shown(item) for item in items)


def counted(count: int, noun: str) -> str:
    return f"{count} {noun}" + "s" * (count != 1)


def numbered(noun: str, numbers: Sequence[int]) -> str:
    """Such as "column 5" or "columns 2-14,16"."""
    parts = spans(numbers)
    return f"{noun}{'s' * (len(numbers) > 1)} " + ",".join(parts[:20] + ["..."] * (len(parts) > 20))
