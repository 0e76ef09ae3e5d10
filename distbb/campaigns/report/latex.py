"""The table of results as a document that any LaTeX compiles. Its `longtable` can be copied into a paper."""

import unicodedata
from collections.abc import Sequence
from itertools import groupby

from distbb.campaigns.published import BEATEN
from distbb.campaigns.record import Row
from distbb.campaigns.report.parts import NUMBERS_AS_TEXT, heading_of

_SPELLED = {symbol: "\\" + symbol for symbol in "#$%&_{}"} | {
    **{symbol: f"{{{symbol}}}" for symbol in "[]*-`'"},  # or they would join what stands before them
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    '"': r"\texttt{\char34}",
    **{"ß": r"\ss{}", "ø": r"\o{}", "Ø": r"\O{}", "æ": r"\ae{}", "Æ": r"\AE{}", "ł": r"\l{}", "Ł": r"\L{}"},
    "\N{LATIN SMALL LETTER DOTLESS I}": r"\i{}",
}
_ACCENTS = dict(
    zip(
        "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0327",
        "`'^~=u.\"rHvc",
        strict=True,
    )
)
_UPRIGHT_WIDTH = 100  # characters in a row; a wider table turns the page
_WIDEST_METHOD = 30  # characters; a longer name is broken into lines


def document(lines: Sequence[Row], caption: str) -> str:
    """Each instance heads its rows, as its name may be long."""
    names = [name for name in lines[0] if name != "instance"]
    widths = {name: max(len(heading_of(name)), *(len(line[name]) for line in lines)) for name in names}
    kinds = [
        "r" if name in NUMBERS_AS_TEXT else "p{5cm}" if widths[name] > _WIDEST_METHOD else "l"
        for name in names
    ]
    is_wide = sum(min(width, _WIDEST_METHOD) + 2 for width in widths.values()) > _UPRIGHT_WIDTH
    heading = _row(["$k$" if name == "k" else escaped(heading_of(name)) for name in names])
    # Unseen, it gives the heading its widths in the first pass.
    widest = " & ".join(max((_cell(line, name) for line in lines), key=len) for name in names) + r" \kill"
    body = []
    for instance, its_lines in groupby(lines, key=lambda line: line["instance"]):
        body += [r"\hline", rf"\multicolumn{{{len(names)}}}{{l}}{{\textit{{{escaped(instance)}}}}} \\*"]
        body += [_row([_cell(line, name) for name in names]) for line in its_lines]
    return "\n".join(
        [
            r"\documentclass{article}",
            rf"\usepackage[a4paper,margin=15mm{',landscape' * is_wide}]{{geometry}}",
            r"\usepackage{longtable}",
            r"\setlength{\LTcapwidth}{\textwidth}",
            r"\begin{document}",
            r"\small",
            rf"\begin{{longtable}}{{{''.join(kinds)}}}",
            rf"\caption{{{escaped(caption)}}} \\",
            widest,
            *(r"\hline", heading, r"\endfirsthead", r"\hline", heading, r"\hline", r"\endhead"),
            *body,
            r"\hline",
            r"\end{longtable}",
            r"\end{document}",
            "",
        ]
    )


def escaped(text: str) -> str:
    return "".join(map(_spelled, unicodedata.normalize("NFC", text)))


def _spelled(character: str) -> str:
    """A character that the standard fonts lack is given by its number."""
    if character in _SPELLED:
        return _SPELLED[character]
    if " " <= character <= "~":
        return character
    letter, *marks = list(unicodedata.normalize("NFD", character))
    if letter.isascii() and letter.isalpha() and len(marks) == 1 and marks[0] in _ACCENTS:
        return rf"\{_ACCENTS[marks[0]]}{{{letter}}}"
    return f"(U+{ord(character):04X})"


def _cell(line: Row, name: str) -> str:
    is_record = name in ("value", "against_published") and line.get("against_published") == BEATEN
    return rf"\textbf{{{escaped(line[name])}}}" if is_record else escaped(line[name])


def _row(cells: Sequence[str]) -> str:
    return " & ".join(cells) + r" \\"
