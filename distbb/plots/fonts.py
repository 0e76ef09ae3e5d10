"""Fonts for a user's text. matplotlib's own has no Japanese, Chinese or Thai, and it looks for no other."""

from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

import matplotlib
from matplotlib import font_manager
from matplotlib.ft2font import FT2Font

_UNUSABLE = (OSError, RuntimeError, ValueError)  # a damaged file, or a font of bitmaps


def families_for(text: str) -> list[str]:
    """The usual font families, followed by those on this machine that have the letters which they lack."""
    families = list(matplotlib.rcParams["font.family"])
    missing = {ord(letter) for letter in text if letter.isprintable() and not letter.isascii()}
    for family in families if missing else ():
        missing -= _letters(_file_of(family), missing)
    for path in _installed_fonts() if missing else ():
        with suppress(*_UNUSABLE):
            if _letters(path, missing):
                # matplotlib lists the fonts once, and so does not know one that was installed later.
                font_manager.fontManager.addfont(path)
                family = FT2Font(path).family_name
                if found := _letters(_file_of(family), missing):
                    families.append(family)
                    missing -= found
        if not missing:
            break
    return families


def _file_of(family: str) -> str:
    return font_manager.findfont(font_manager.FontProperties(family=[family]))


def _letters(path: str, wanted: set[int]) -> set[int]:
    font = FT2Font(path)
    return {code for code in wanted if font.get_char_index(code)} if font.scalable else set()


def _installed_fonts() -> Iterator[str]:
    """Those without serifs first, to match the rest. A font of last resort has a box for every letter."""
    names = {path: Path(path).name.lower() for path in font_manager.findSystemFonts()}
    plain_first = sorted(names, key=lambda path: ("serif" in names[path] or "mincho" in names[path], path))
    return (path for path in plain_first if "lastresort" not in names[path])
