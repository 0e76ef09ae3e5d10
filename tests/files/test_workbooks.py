"""No row of a workbook vanishes, and no number in it is read twice."""

import io
import zipfile

import openpyxl
import pytest

from distbb.model.errors import InputError
from tests.files.test_formats import workbook, written


def edited(content, *changes):
    """The workbook with its sheet's XML changed, as other programs would have saved it."""

    def write(file):
        with zipfile.ZipFile(io.BytesIO(content)) as old, zipfile.ZipFile(file, "w") as new:
            for name in old.namelist():
                data = old.read(name).replace(b"<v />", b"<v></v>")
                for before, after in changes if "worksheets" in name else ():
                    data = data.replace(before, after)
                new.writestr(name, data)

    return written(write)


def ods(cell):
    number = '<table:table-cell office:value-type="float" office:value="1"/>'
    rows = f'<table:table-row table:number-rows-repeated="2">{number * 2}</table:table-row>'
    spaces = " ".join(f'xmlns:{name}="urn:{name}"' for name in ("office", "table", "text", "calcext"))

    def write(file):
        with zipfile.ZipFile(file, "w") as archive:
            archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
            archive.writestr("META-INF/manifest.xml", "<manifest/>")
            archive.writestr(
                "content.xml",
                f"<office:document-content {spaces}><office:body><office:spreadsheet>"
                f'<table:table table:name="a">{rows}<table:table-row>{cell * 2}</table:table-row>'
                "</table:table></office:spreadsheet></office:body></office:document-content>",
            )

    return written(write)


XY = ["x", "y"]
FORMULAS = workbook(a=[XY, [1, 2], ["=A2+2", "=B2+2"]])
ERROR = 'office:value-type="string" office:string-value="" calcext:value-type="error"'
FAULTS = [
    (workbook(a=[XY, [1, 2], ["#N/A", "#N/A"], [3, 4]]), "cell A3: it holds the error #N/A"),
    (workbook(a=[XY, ["#DIV/0!", "#REF!"], [1, 2], [3, 4]]), "cell A2: it holds the error #DIV/0!"),
    (workbook(a=[["#NUM!", "#NUM!"], [1, 2], [3, 4]]), "cell A1: it holds the error #NUM!"),
    (
        workbook(notes=[["hi"]], a=[[], [None, 1], [None, 2], [None, "#NAME?"]]),
        "cell B4: it holds the error #NAME?",
    ),
    (FORMULAS, "cell A3: its formula has no saved value"),
    (workbook(a=[XY, [1, "=A2"], [3, "=A3"]]), "cell B2: its formula has no saved value"),
    (workbook(a=[XY, ["=1", "=2"]]), "cell A2: its formula has no saved value"),
    (edited(FORMULAS, (b"<v></v>", b"<v>0</v>")), "cell A3: its formula has no saved value"),
    (workbook(a=[["n", "geom"], [1, "POINT (1 2)"], ["#N/A", "#N/A"]]), "cell B3: it holds the error #N/A"),
    (
        ods(f'<table:table-cell table:formula="of:=1/0" {ERROR}><text:p>#DIV/0!</text:p></table:table-cell>'),
        "cell A3: it holds the error #DIV/0!",
    ),
    (ods('<table:table-cell table:formula="of:=1"/>'), "cell A3: its formula has no saved value"),
]


@pytest.mark.parametrize(("content", "cause"), FAULTS, ids=[cause for _, cause in FAULTS])
def test_a_faulty_cell_is_named(read, content, cause):
    with pytest.raises(InputError) as caught:
        read(content)
    assert cause in str(caught.value)


def test_a_formula_counts_with_its_saved_value(read):
    assert read(edited(FORMULAS, (b"<v></v>", b"<v>7</v>"))).points.tolist() == [[1, 2], [7, 7]]


def test_a_row_of_formulas_that_give_empty_text_is_blank(read):
    content = edited(FORMULAS, (b'3"><f>', b'3" t="str"><f>'))
    assert read(content).points.tolist() == [[1, 2]]


def test_a_fault_beside_the_coordinates_does_not_matter(read):
    content = workbook(
        a=[["name", *XY], ["#N/A", 1, 2], ["Mill", 3, 4], ["Total", "=SUM(B2:B3)", "=SUM(C2:C3)"]]
    )
    assert read(content).points.tolist() == [[1, 2], [3, 4]]


@pytest.mark.parametrize("options", [{}, {"decimal": "comma"}])
def test_a_typed_number_is_never_parsed_again(read, options):
    content = workbook(a=[XY, [1.234, 2.5], ["1,5", 1.125], ["2.000,5", 0.5]])
    assert read(content, **options).points.tolist() == [[1.234, 2.5], [1.5, 1.125], [2000.5, 0.5]]


def test_a_typed_number_does_not_settle_the_mark_of_text(read):
    with pytest.raises(InputError, match="--decimal"):
        read(workbook(a=[XY, [1.5, 2], ["1,500", 3]]))


def test_a_duration_out_of_range_is_one_line(read, capfd):
    book = openpyxl.Workbook()
    book.active["B3"], book.active["B4"] = 1, -1e20
    book.active["B4"].number_format = "[h]:mm"
    with pytest.raises(InputError, match=r"line 4 .* out of range"):
        read(written(book.save))
    assert capfd.readouterr() == ("", "")
