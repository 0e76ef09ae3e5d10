"""The vertices of OBJ, OFF, PLY and STL files."""

import struct

import pytest

from distbb.files import read_points
from distbb.model.errors import InputError

CORNERS = [[10, 10, 10], [12.5, 10, 10], [10, 12, 10], [10, 10, -12]]
FACES = [(0, 1, 2), (0, 1, 3), (0, 2, 3), (1, 2, 3)]


def lines(form, rows=CORNERS):
    return "".join(form.format(*row) + "\n" for row in rows)


def ply(form, count=4, before=""):
    return (
        f"ply\nformat {form} 1.0\ncomment 1 2 3\n{before}element vertex {count}\nproperty float x\n"
        "property double y\nproperty float z\nproperty uchar red\n"
        "element face 2\nproperty list uchar int vertex_indices\nend_header\n"
    )


def binary_ply(order, form):
    vertices = b"".join(struct.pack(f"{order}fdfB", *corner, 13) for corner in CORNERS)
    return ply(form).encode() + vertices + struct.pack(f"{order}B3iB4i", 3, 0, 1, 2, 4, 0, 1, 2, 3)


def facet(face):
    corners = lines("  vertex {} {} {}", [CORNERS[at] for at in face])
    return f"facet normal 0 0 1\n outer loop\n{corners} endloop\nendfacet\n"


OBJ = "# made by hand\no Tetra\n" + lines("v {} {} {}") + "vn 0 0 1\nvt .5 .5\n" + lines("f {} {} {}", FACES)
PLY = ply("ascii") + lines("{} {} {} 255") + "3 0 1 2\n4 0 1 2 3\n"
STL = "solid part 1\n" + "".join(map(facet, FACES)) + "endsolid part 1\n"
BINARY_STL = b"solid".ljust(80) + struct.pack("<I", 4)
BINARY_STL += b"".join(struct.pack("<12fH", 0, 0, 1, *(x for at in f for x in CORNERS[at]), 0) for f in FACES)
FORMS = {
    "OBJ": OBJ,
    "OBJ with colours and comments": lines("v  {} {}\t{} 0.1 0.2 0.3 # one") + "usemtl red\nf 1/1 2/2 3/3",
    "OBJ from Windows": OBJ.replace("\n", "\r\n").encode("utf-8-sig"),
    "OFF": "OFF\n# counts\n4 4 6\n" + lines("{} {} {}") + lines("3 {} {} {}", FACES),
    "OFF with colours": "COFF 4 0 0\n" + lines("{} {} {} 1 1 1 1"),
    "PLY": PLY,
    "PLY from Windows": PLY.replace("\n", "\r\n"),
    "PLY with a camera first": ply("ascii", before="element camera 1\nproperty float f\n")
    + "35\n"
    + lines("{} {} {} 0"),
    "little-endian PLY": binary_ply("<", "binary_little_endian"),
    "big-endian PLY": binary_ply(">", "binary_big_endian"),
    "STL": STL,
    "STL of two solids in capitals": (STL + STL).upper(),
    "binary STL": BINARY_STL,
}


@pytest.mark.parametrize("form", FORMS)
def test_each_format_gives_the_vertices(read, form):
    dataset = read(FORMS[form])
    assert (dataset.points.tolist(), dataset.names, dataset.warnings) == (CORNERS, ("x", "y", "z"), ())


FAULTS = {
    "line 4, column 1 (x): '12.S' is not a number": OBJ.replace("12.5", "12.S"),
    "line 4 has 2 coordinates, not 3": OBJ.replace("12.5 ", ""),
    "line 13, column 1 (x): 'nan'": PLY.replace("12.5", "nan"),
    "announces 5 vertices, and 4 follow": ply("ascii", 5) + lines("{} {} {} 255"),
    "announces 4 vertices, and 3 follow": FORMS["big-endian PLY"][:-35],
    "no end_header": PLY[:60],
    "announces 5 vertices, and 4": "OFF\n5 0 0\n" + lines("{} {} {}"),
    "cut short": STL[:-30],
    "line 5: a vertex must be three finite numbers": STL.replace("12.5", "oops"),
}


@pytest.mark.parametrize("cause", FAULTS)
def test_a_damaged_mesh_is_refused(read, cause):
    with pytest.raises(InputError) as caught:
        read(FAULTS[cause])
    assert cause in str(caught.value)


def test_a_binary_stl_that_is_cut_short(saved):
    with pytest.raises(InputError, match="announces 4 triangles, but has room for 3"):
        read_points(saved(BINARY_STL[:-1], "part.stl"))


def test_the_text_of_a_ply_keeps_its_digits_and_other_properties_can_be_chosen(read):
    assert read(ply("ascii", 1) + "665187.522 1 2 255\n", columns="x,red").points.tolist() == [
        [665187.522, 255]
    ]


def test_a_table_with_a_row_called_v_is_no_mesh(read):
    assert len(read("u 1 2 3\nv 4 5 7\nw 7 1 9\n").points) == 3
