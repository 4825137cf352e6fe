"""Meshes, with their coordinates and their polygons."""

import json
import struct
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest
from examples import FILES, STRIP

from sage_forests import (
    ForestComplex,
    read_complex,
)
from sage_forests.boundary.access import boundary_of
from sage_forests.files.formats import other_meshes

PLY = (FILES / "tetra.ply").read_text()


def test_the_coordinates_of_a_mesh_are_its_positions():
    for name in ("tetra.off", "tetra.obj"):
        assert boundary_of(read_complex(FILES / name)).points() == [
            (0, 0, 0),
            (1, 0, 0),
            (0, 1, 0),
            (0, 0, 1),
        ]


@pytest.mark.parametrize(
    ("text", "name", "cause"),
    [
        (PLY.replace("3 1 2 3", "4 0 1 2 3"), "a.ply", "'quad' cells"),
        (PLY[:60].rpartition("\n")[0] + "\n", "a.ply", "format PLY: .*cut off"),
        (
            PLY.replace("vertex_indices", "corners"),
            "a.ply",
            "format PLY: .*other than vertex_indices",
        ),
        ("nonsense\n", "a.vtk", "format VTK: "),
        ("$MeshFormat\n9 9\n", "a.msh", "format Gmsh: "),
        ("1 3 0\n1 4 5 6\n", "a.ele", r"Triangle.*header=1 and columns=\[1, 2, 3\]"),
        ("1 2 0 0\n1 0.5 0.5\n", "a.node", "Triangle"),
    ],
)
def test_meshio_neither_prints_nor_exits_nor_hangs(text, name, cause, write, capfd, monkeypatch):
    pytest.importorskip("meshio")
    monkeypatch.setattr(other_meshes, "_SECONDS", 1 if "cut off" in cause else 30)
    streams = sys.stdout, sys.stderr
    with ThreadPoolExecutor(1) as pool:
        elsewhere = pool.submit(read_complex, write(text, "other" + name))
        with pytest.raises(ValueError, match=cause):
            elsewhere.result()
    assert capfd.readouterr() == ("", "") and (sys.stdout, sys.stderr) == streams


def test_the_other_name_for_the_corners_in_ply(write):
    pytest.importorskip("meshio")
    assert (
        read_complex(write(PLY.replace("vertex_indices", "vertex_index"), "a.ply")).tree_number()
        == 4
    )


def test_a_mesh_in_two_files_and_one_without_meshio(write, monkeypatch):
    pytest.importorskip("meshio")
    write("5 3 0 0\n" + "".join(f"{k} {k} {k * k} {k**3}\n" for k in range(1, 6)), "two.node")
    assert len(read_complex(write((FILES / "two_tets.ele").read_text(), "two.ele")).facets()) == 2
    monkeypatch.setitem(sys.modules, "meshio", None)
    with pytest.raises(ValueError, match=r"\[mesh\]"):
        read_complex(FILES / "tetra.ply")


@pytest.mark.parametrize("order", "<>")
@pytest.mark.parametrize("extra", ["before", "after", "a list"])
def test_binary_ply_with_more_on_its_faces(order, extra, write):
    pytest.importorskip("meshio")
    corners = "property list uchar int vertex_index\n"
    more = (
        "property list uchar float texcoord\n" if extra == "a list" else "property double quality\n"
    )
    header = f"ply\nformat binary_{'big' if order == '>' else 'little'}_endian 1.0\ncomment x\n"
    header += "element vertex 5\n" + "".join(f"property float {c}\n" for c in "xyz")
    header += "property uint8 red\nelement face 2\n"
    header += (more + corners if extra == "before" else corners + more) + "end_header\n"
    data = b"".join(struct.pack(order + "3fB", k, k * k, k**3, 200) for k in range(5))
    for face in STRIP:
        own = struct.pack(order + "B3i", 3, *face)
        other = struct.pack(order + "B2f", 2, 1, 1) if extra == "a list" else struct.pack("d", 1)
        data += other + own if extra == "before" else own + other
    assert read_complex(write(header.encode() + data, "a.ply")) == ForestComplex(STRIP)
    with pytest.raises(ValueError, match="cut off|not on the"):
        read_complex(write(header.encode() + data[:-15], "a.ply"))


PLANE = [[0.0, 0.0], [1.0, 0.0], [1.0, 1.5], [0.0, 1.5]]


@pytest.mark.parametrize(
    ("text", "name"),
    [
        ((FILES / "flat_quads.json").read_text(), "t"),
        (f"p = {PLANE}\nt = [[0, 1, 2, 3]]\n", "t"),
        (json.dumps({"points": PLANE, "cells": [[1, 2, 3, 4]]}), None),
        (json.dumps({"nodes": [[*p, 2] for p in PLANE], "elements": [[0, 1, 2, 3]]}), None),
    ],
)
def test_quadrilaterals_in_the_plane_are_no_tetrahedra(text, name, write):
    with pytest.raises(ValueError, match="lie in a plane.*triangulate.*format='gap'"):
        read_complex(write(text), name)
    assert read_complex(write(text), name, format="gap").dimension() == 3


@pytest.mark.parametrize(
    ("fields", "name"),
    [
        ({"p": PLANE, "simplices": [[0, 1, 2, 3]]}, "simplices"),
        ({"p": [[0, 1], [1, 2], [2, 3], [0, 3]], "t": [[0, 1, 2, 3]]}, "t"),
        ({"points": [[0, 0, 0], [1, 0, 0], [0, 1, 0], [0, 0, 1]], "cells": [[0, 1, 2, 3]]}, None),
    ],
)
def test_tetrahedra_stay(fields, name, write):
    assert read_complex(write(json.dumps(fields)), name).dimension() == 3
