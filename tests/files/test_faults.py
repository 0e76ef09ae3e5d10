"""Nothing is misread silently: a fault names its place, and a doubt names the flag that settles it."""

import gzip

import pytest

from distbb.files import ReadOptions, read_points
from distbb.model.errors import InputError

FAULTS = [
    ("x,y\n1,2\n3,oops\n5,6\n", "line 3, column 2 (y): 'oops' is not a number"),
    ("x,y\n1,oops\n3,4\n", "line 2, column 2 (y): 'oops' is not a number"),
    ("1,oops\n3,4\n5,6\n", "line 1, column 2: 'oops' is not a number"),
    ("x,y\n1,2\nx,y\n5,6\n", "line 3, column 1 (x): 'x' is not a number (the first of 2 such cells)"),
    ("Title\n\nx;y\n1,5;2\n\n# c\n;\n \n3;\n5;6\n", "line 9, column 2 (y): the cell is empty"),
    ('n,x\n"a\nb",1\nc,?\nd,2\n', "line 4, column 2 (x): '?' is not a number"),
    ("1\t\t3\n3\t4\t5\n5\t6\t7\n", "line 1, column 2: the cell is empty"),
    ("x,y\n1,\n3,\n5,6\n", "line 2, column 2 (y): the cell is empty"),
    ('x\n1\n""\n3\n', "line 3, column 1 (x): the cell is empty"),
    ("x,y\nNA,NA\n1,2\n3,4\n", "line 2, column 1 (x): 'NA' is not a number"),
    ("x,y\n#N/A,1\n1,2\n3,4\n", "line 2, column 1 (x): '#N/A' is not a number"),
    ("nan nan\n1 2\n3 4\n", "line 1, column 1: 'nan' is not a number"),
    ("1 2.5\n3 -inf\n", "line 2, column 2: '-inf' is not a finite number"),
    ("1 2.5\n3 1e400\n", "line 2, column 2: '1e400' is not a finite number"),
    ("x,y\n1_000,2\n3,4\n", "'1_000' is not a number"),
    ("x,y\n$1,2\n$3,4\n", "line 2, column 1 (x): '$1' is not a number"),
    ("x,y\n1,2\n#NV,#WERT!\n3,4\n", "line 3, column 1 (x): '#NV' is not a number"),
    ("x;y\n1.5;2,5\n3.5;4.5\n", "line 2, column 2 (y): '2,5' does not have the decimal mark"),
    ("1 2 3\n\n# c\n4 5\n6 7 8\n", "line 4 has 2 cells, but the table has 3 columns"),
    ("x,y\n1,2\n3,4\n\n5,6,7\n", "line 5 has 3 cells, but the table has 2 columns"),
    ("x,y,z\n1,2\n3,4\n", "line 1 has 3 names, but line 2 has 2 cells"),
    ('x,y\n1,2\n3,"4\n5,6\n', "line 3: a quote is not closed"),
    ("4 3\n1 2 3\n4 5 6\n", "line 1 announces 4 rows, but 2 follow"),
    ("", "there are no rows"),
    ("# nothing\n\n", "there are no rows"),
    ("x,y\n", "there are no rows"),
    ("a,b\nc,d\n", "no column holds numbers"),
    ('[{"x": 1, "y": 2}]', "looks like JSON"),
    ("# .PCD v.7\nVERSION .7\nFIELDS x y z\nDATA ascii\n1 2 3\n", "looks like a PCD"),
    (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "this is not text"),
    (gzip.compress(b"1,2\n3,4\n", mtime=0)[:-5], "the compressed data is damaged"),
]


@pytest.mark.parametrize(("content", "cause"), FAULTS)
def test_a_fault_is_one_line_with_its_place(read, content, cause):
    with pytest.raises(InputError) as caught:
        read(content)
    assert cause in str(caught.value)
    assert "points.txt: " in str(caught.value) and "\n" not in str(caught.value)


@pytest.mark.parametrize(
    ("text", "flag", "options", "points"),
    [
        ("x;y\n1,500;2\n3,125;4\n", "--decimal comma", {"decimal": "comma"}, [[1.5, 2], [3.125, 4]]),
        ("x;y\n1,500;2\n3,125;4\n", "--decimal point", {"decimal": "point"}, [[1500, 2], [3125, 4]]),
        ("x\n1,5\n2,5\n", "--decimal comma", {"decimal": "comma"}, [[1.5], [2.5]]),
        ("x,y\nkm,km\n1,2\n3,4\n", "--skip-lines 1", {"skip_lines": 1}, [[1, 2], [3, 4]]),
        ("2024\nx,y\n1,2\n3,4\n", "--skip-lines 1", {"skip_lines": 1}, [[1, 2], [3, 4]]),
        ("x,7\n1,2\n3,4\n", "--header", {"header": True}, [[1, 2], [3, 4]]),
        ("1:5\n3:4\n", "--delimiter", {"delimiter": ":"}, [[1, 5], [3, 4]]),
    ],
)
def test_a_refusal_names_the_flag_that_settles_it(read, text, flag, options, points):
    with pytest.raises(InputError, match=flag):
        read(text)
    assert read(text, **options).points.tolist() == points


@pytest.mark.parametrize(
    ("content", "flag", "options", "first"),
    [
        ("2 2\n0 0\n1 1\n", "--no-header", {"header": False}, [2, 2]),
        ("2,2\n0,0\n1,1\n", "--skip-lines 1", {"skip_lines": 1}, [0, 0]),
        ("0,1\n1.5,2.5\n3.5,4.5\n", "--header", {"header": True}, [1.5, 2.5]),
        ("2019,2020\n" + "1,3\n" * 5, "--no-header", {"header": False}, [2019, 2020]),
        ("x;y\n1.500;2\n3.125;4\n", "--decimal comma", {"decimal": "comma"}, [1500, 2]),
        ("x,y,class\n1,2,0\n3,4,1\n", "--columns", {"columns": "x,y"}, [1, 2]),
        ("t,x,y\n1,1,2\n2,3,4\n3,5,9\n4,1,1\n", "--columns", {"columns": "t,x"}, [1, 1]),
        ("дом,сад\n1,2\n3,4\n".encode("cp1251"), "--encoding", {"encoding": "cp1251", "columns": "сад"}, [2]),
    ],
)
def test_a_guess_warns_and_names_the_flag_that_settles_it(read, content, flag, options, first):
    (warning,) = read(content).warnings
    assert flag in warning
    settled = read(content, **options)
    assert (settled.points[0].tolist(), settled.warnings) == (first, ())


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("Lat,Long\n1,2\n3,4\n", "Euclidean"),
        ("pickup_latitude,pickup_longitude\n1,2\n3,4\n", "Euclidean"),
        ("x,y\n5 kg,2\n3 kg,4\n", "column 1 (x) seems to hold numbers with units"),
        ("n,x\na,1\nb,2\nc,3\n7,4\n", "line 5, column 1 (n) holds a number"),
        ("n,x\na,1\nb,2\nTotal,9\n", "line 4 ('Total') is used as a point"),
    ],
)
def test_warnings(read, text, words):
    (warning,) = read(text).warnings
    assert words in warning


@pytest.mark.parametrize(
    ("columns", "cause"),
    [
        ("z", "no column is called 'z'; the columns are x, y, name"),
        ("0", "does not fit the 3 columns"),
        ("2-9", "does not fit the 3 columns"),
        ("x,1", "names column 1 twice"),
        ("", "must be like"),
        ("name", "line 2, column 3 .name.: 'a' is not a number"),
    ],
)
def test_a_bad_choice_of_columns(read, columns, cause):
    with pytest.raises(InputError, match=cause):
        read("x,y,name\n1,2,a\n3,4,b\n", columns=columns)


@pytest.mark.parametrize(
    "options",
    [{"delimiter": "ab"}, {"decimal": "dot"}, {"encoding": "rot13"}, {"skip_lines": -1}, {"columns": [1]}],
)
def test_a_bad_option(options):
    with pytest.raises(InputError, match=next(iter(options)).replace("_", "-")):
        ReadOptions(**options)


@pytest.mark.parametrize(("name", "cause"), [("absent.csv", "No such file"), ("", "Is a directory")])
def test_a_path_that_cannot_be_read(tmp_path, name, cause):
    with pytest.raises(InputError, match=cause):
        read_points(tmp_path / name)
