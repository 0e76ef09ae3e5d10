"""Text tables as people save them give the same points as a clean file."""

import bz2
import gzip
import io
import lzma
import subprocess
import sys
import zipfile
from pathlib import Path

import numpy as np
import pytest

from distbb.files import read_points

POINTS = [[1.5, -2], [1234.5, 0.25], [-3, 4]]
ROWS = "1.5,-2\n1234.5,0.25\n-3,4\n"
CLEAN = "x,y\n" + ROWS
NAMED = "town,x,y\nZürich,1.5,-2\nSão Paulo,1234.5,0.25\nKöln,-3,4\n"


def zipped(text):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        archive.writestr("points.csv", text)
    return buffer.getvalue()


FORMS = {
    "clean": CLEAN,
    "no header": ROWS,
    "no final newline": CLEAN.strip(),
    "semicolons": CLEAN.replace(",", ";"),
    "tabs": CLEAN.replace(",", "\t"),
    "bars": CLEAN.replace(",", "|"),
    "spaces": CLEAN.replace(",", " "),
    "comma and space": CLEAN.replace(",", ", "),
    "padded": "     1.5   -2 \n  1234.5 0.25 \n\t-3\t\t4\n",
    "tabs doubled on one row": "1.5\t-2\n1234.5\t\t0.25\n-3\t4\n",
    "decimal commas": CLEAN.replace(",", ";").replace(".", ","),
    "decimal commas and tabs": ROWS.replace(",", "\t").replace(".", ","),
    "decimal commas and spaces": ROWS.replace(",", " ").replace(".", ","),
    "decimal commas in quotes": 'x,y\n"1,5",-2\n"1234,5","0,25"\n-3,4\n',
    "English thousands": 'x,y\n1.5,-2\n"1,234.5",0.25\n-3,4\n',
    "German thousands": "x;y\n1,5;-2\n1.234,5;0,25\n-3;4\n",
    "French thousands": "x;y\n1,5;-2\n1\u202f234,5;0,25\n-3;4\n",
    "other spellings": "x,y\n+1.5,\u22122\n1.2345E+03,.25\n-0.3D+01,4.\n",
    "Excel's sep line": "sep=;\n" + CLEAN.replace(",", ";"),
    "CRLF": CLEAN.replace("\n", "\r\n"),
    "CR": CLEAN.replace("\n", "\r"),
    "CRCRLF": CLEAN.replace("\n", "\r\r\n"),
    "all quoted": '"x","y"\n"1.5","-2"\n"1234.5","0.25"\n"-3","4"\n',
    "quotes after spaces": 'n, x, y\n"a", "1.5", -2\n"b", "1234.5", 0.25\n"c", "-3", 4\n',
    "awkward labels": 'name,x,y\n"a, ""b""",1.5,-2\n"two\n# lines",1234.5,0.25\n5" nail,-3,4\n',
    "labels like comments": "name,x,y\n#1,1.5,-2\n#2,1234.5,0.25\n%fat,-3,4\n",
    "labels with spaces": '"New York" 1.5 -2\n"Oslo" 1234.5 0.25\n"Route 66" -3 4\n',
    "dates": "day;x;y\n01.02.2020;1,5;-2\n02.02.2020;1234,5;0,25\n03.02.2020;-3;4\n",
    "title": "Survey of 2024\n\n" + CLEAN,
    "title of a spreadsheet": "Survey,\n,\n" + CLEAN,
    "title and no header": "Our survey\n" + ROWS,
    "blank rows": "\n\nx,y\n\n1.5,-2\n,\n1234.5,0.25\n  \n-3,4\n,\n\n",
    "page break": CLEAN + "\f\n",
    "comments": "# made today\nx,y\n1.5,-2\n% 7,7\n1234.5,0.25\n-3,4\n// 3 points\n",
    "Markdown fence": f"```csv\n{CLEAN}```\n",
    "trailing delimiters": CLEAN.replace("\n", ",\n"),
    "pandas index": ",x,y\n7,1.5,-2\n3,1234.5,0.25\n9,-3,4\n",
    "pandas index, read again": "Unnamed: 0,x,y\n0,1.5,-2\n1,1234.5,0.25\n2,-3,4\n",
    "pandas without names": ",0,1\n0,1.5,-2\n1,1234.5,0.25\n2,-3,4\n",
    "R write.csv": '"","x","y"\n"1",1.5,-2\n"2",1234.5,0.25\n"3",-3,4\n',
    "R write.table": '"x" "y"\n"1" 1.5 -2\n"2" 1234.5 0.25\n"3" -3 4\n',
    "IDs": "x,StoreID,y\n1.5,17,-2\n1234.5,4,0.25\n-3,99,4\n",
    "numbered things": "customer,x,y\n1,1.5,-2\n2,1234.5,0.25\n3,-3,4\n",
    "m n": "3 2\n" + ROWS.replace(",", " ") + "\n// the end\n",
    "m": "3\n" + ROWS,
    "totals": NAMED + "Total,1233,2.25\n",
    "UTF-8 mark": ROWS.encode("utf-8-sig"),
    **{name: NAMED.encode(name) for name in ("utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252")},
    "gzip": gzip.compress(CLEAN.encode(), mtime=0),
    "gzip of UTF-16": gzip.compress(CLEAN.encode("utf-16"), mtime=0),
    "bzip2": bz2.compress(CLEAN.encode()),
    "xz": lzma.compress(CLEAN.encode()),
    "zip": zipped(CLEAN),
}


@pytest.mark.parametrize("form", FORMS)
def test_each_form_gives_the_clean_points(read, form):
    points = read(FORMS[form]).points
    assert points.tolist() == POINTS
    assert points.dtype == np.float64 and points.flags.c_contiguous


@pytest.mark.parametrize(
    ("text", "points"),
    [
        ("7\n", [[7]]),
        ("1,2\n", [[1, 2]]),
        ("1 2\n3 4\n", [[1, 2], [3, 4]]),
        ("3\n1\n2\n3\n", [[3], [1], [2], [3]]),
        ("3 1\n1\n2\n3\n", [[1], [2], [3]]),
        ("2 3\n1 2 3\n4 5 6\n", [[1, 2, 3], [4, 5, 6]]),
        ("5 2\n1 2\n4 5\n", [[5, 2], [1, 2], [4, 5]]),
        ("0 0\n6e-12 8e200\n", [[0, 0], [6e-12, 8e200]]),
        ("acid,grid\n3,7\n4,9\n1,8\n", [[3, 7], [4, 9], [1, 8]]),
    ],
)
def test_tiny_tables_are_taken_at_their_word(read, text, points):
    dataset = read(text)
    assert (dataset.points.tolist(), dataset.warnings) == (points, ())


def test_notes_say_what_was_used_and_skipped(read):
    dataset = read("Shops\nid,x,y,kind\n4,1,2,a\n# closed\n,,,\n9,3,4,b\n")
    assert dataset.names == ("x", "y")
    assert dataset.notes == (
        "using columns 2-3 (x, y)",
        "skipped column 4 (kind): text",
        "skipped column 1 (id): IDs",
        "skipped line 1 above the table ('Shops')",
        "skipped lines 4-5: comments or empty cells",
    )


def test_savetxt_names_its_columns_in_a_comment(read):
    assert read("# east north\n1.5 2\n3 4\n").names == ("east", "north")


def test_a_first_column_that_counts_is_ids_unless_the_points_are_on_a_line(read):
    scattered = "".join(f"{row + 1} {row * row % 7} {row % 3}\n" for row in range(12))
    on_a_line = "".join(f"{row} {2 * row} {3 * row}\n" for row in range(12))
    assert read(scattered).points.shape == (12, 2)
    assert read(on_a_line).points.shape == (12, 3)


@pytest.mark.parametrize(
    ("columns", "first"),
    [("2-3,5", [2, 3, 5]), ("4-", [4, 5]), ("c, A", [3, 1]), ("d e", [4]), ("2024", [5]), ("id", [2])],
)
def test_columns_are_chosen_by_place_or_name(read, columns, first):
    assert (
        read("a,id,c,d e,2024\n1,2,3,4,5\n6,7,8,9,0\n", columns=columns, header=True).points[0].tolist()
        == first
    )


def test_a_fault_in_a_column_left_out_does_not_matter(read):
    assert read("x,y\n1,2\n3,?\n", columns="x").points.tolist() == [[1], [3]]


def test_standard_input(monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(gzip.compress(CLEAN.encode()))))
    assert read_points("-").points.tolist() == POINTS


@pytest.mark.parametrize("label", ["a", '"a\nb"'], ids=["regular", "irregular"])
def test_a_really_large_table_is_read_exactly(saved, label):
    points = np.random.default_rng(0).normal(size=(20_000, 2))
    text = "name,x,y\n" + "".join(f"{label},{x!r},{y!r}\n" for x, y in points.tolist())
    assert np.array_equal(read_points(saved(text)).points, points)


def test_a_small_table_imports_no_heavy_library(saved):
    script = "import sys, distbb.files as f; f.read_points(sys.argv[1]); print(*sys.modules)"
    command = [sys.executable, "-c", script, saved(NAMED)]
    loaded = subprocess.check_output(command, cwd=Path(__file__).parents[2], text=True).split()
    assert "distbb.files.formats.delimited" in loaded
    assert not {"pyarrow", "pandas", "python_calamine", "numba"} & set(loaded)
