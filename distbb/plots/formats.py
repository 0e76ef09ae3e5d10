"""Where a picture may go. This module is light, so that a path can be checked before a search."""

from pathlib import Path

from distbb.model.atomic import check_writable
from distbb.model.errors import InputError
from distbb.model.options import PathLike

_FORMATS = ("png", "svg", "pdf", "html")


def checked_format(path: PathLike, metric: str | None = None) -> str:
    """The format that the path's extension asks for, if the path can be written."""
    extension = Path(path).suffix.lower().removeprefix(".")
    if extension not in _FORMATS:
        raise InputError(
            f"cannot draw to {path}: the name must end in .png, .svg or .pdf, or .html for a map"
        )
    if extension == "html" and metric not in (None, "great-circle"):
        raise InputError(f"cannot draw to {path}: a map needs places on the globe (the metric great-circle)")
    check_writable(path)
    return extension
