"""Names in a script that matplotlib's own font lacks."""

import warnings

import pytest
from fontTools.fontBuilder import FontBuilder
from fontTools.pens.ttGlyphPen import TTGlyphPen
from matplotlib import font_manager

import distbb
from distbb.plots.fonts import families_for
from tests.files.test_writing import RESULT


def font_with(letter, family, folder):
    pen = TTGlyphPen(None)
    pen.moveTo((0, 0))
    pen.lineTo((400, 800))
    pen.lineTo((800, 0))
    pen.closePath()
    builder = FontBuilder(1000, isTTF=True)
    builder.setupGlyphOrder([".notdef", "letter"])
    builder.setupCharacterMap({ord(letter): "letter"})
    builder.setupGlyf({".notdef": TTGlyphPen(None).glyph(), "letter": pen.glyph()})
    builder.setupHorizontalMetrics({".notdef": (1000, 0), "letter": (1000, 0)})
    builder.setupHorizontalHeader(ascent=800, descent=-200)
    builder.setupNameTable({"familyName": family, "styleName": "Regular"})
    builder.setupOS2()
    builder.setupPost()
    builder.save(folder / f"{family}.ttf")
    return str(folder / f"{family}.ttf")


@pytest.fixture
def installed(tmp_path, monkeypatch):
    (tmp_path / "Broken.ttf").write_text("no font")
    fonts = [
        str(tmp_path / "Broken.ttf"),
        font_with("東", "East", tmp_path),
        font_with("ก", "Thai", tmp_path),
    ]
    monkeypatch.setattr(font_manager, "findSystemFonts", lambda: fonts)
    monkeypatch.setattr(font_manager.fontManager, "ttflist", list(font_manager.fontManager.ttflist))


def test_each_script_is_drawn_in_a_font_that_has_it(installed, tmp_path):
    with warnings.catch_warnings(action="error"):  # matplotlib warns of each box that it draws
        figure = distbb.plot([[0, 0], [6, 8], [20.5, 100]], RESULT, tmp_path / "out.png", names=["東", "ก"])
    assert figure.axes[0].xaxis.label.get_family() == ["sans-serif", "East", "Thai"]


@pytest.mark.parametrize("text", ["x", "Köln, Москва", "서"])
def test_no_font_is_added_that_does_not_help(installed, text):
    assert families_for(text) == ["sans-serif"]
