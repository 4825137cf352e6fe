"""Each format is recognised and then read, or refused by its name."""

import bz2
import csv
import gzip
import json
import lzma
import re
from itertools import combinations
from random import Random

import pytest
from examples import FILES, STRIP
from outcomes import arguments_in
from outcomes import complexes_read as outcome
from spellings import SPELLINGS

from sage_forests import (
    ForestComplex,
    read_complex,
    read_complexes,
    read_graph,
    write_complex,
)
from sage_forests.files import source

pytestmark = pytest.mark.filterwarnings("error::UserWarning")
EXPECTED = {
    row[0]: row[1]
    for row in csv.reader(
        (FILES / "expected.tsv").read_text().splitlines()[1:],
        delimiter="\t",
        quoting=csv.QUOTE_NONE,
    )
}
# What a refusal must say. A file that is not listed here is read.
CAUSES = {
    "weight_column.csv": r"column 'weight'.*columns=\[0, 1, 2\]",
    "pandas_noheader.csv": "first column may be the number of each row .pass columns=",
    "count_prefixed.txt": "first column may be the size.*columns=",
    "numpy_padded_sphere.txt": "-1 may be padding .pass format='padded'",
    **dict.fromkeys(["rp2-simplices.txt", "dashes.txt", "run_together.txt"], "one label on each"),
    "gap_concatenation.g": "must be saved.*Concatenation on line 1",
    "torus_difference_cycles.g": "SCFromDifferenceCycles.*nothing is evaluated",
    "sage_weighted_graph.sage": "edge label",
    "polytope_polymake.json": "polytope, whose FACETS are inequalities",
    "plantri_ascii.txt": "plantri's adjacency lists",
    "k4.g6": r"graph6.*Graph\(",
    "two_tets.ele": r"TetGen.*\.node",
    "gudhi_fsc.fsc": "filtration",
    "ring.cub": "cubes.*CubicalComplex",
    "rp2_array.mtx": "Matrix Market.*ForestCellComplex",
    "tetra_boundary.sms": "sparse matrix.*ForestCellComplex",
    "rp2_polymake_xml.top": "polymake's old XML",
    "bit_rows.dat": "one label on each line",
    "m2_nonfaces.m2": "line 4.*makes an ideal",
    "metis.graph": "lists of neighbours of METIS",
    **dict.fromkeys(["counts_first.hgr", "hmetis_flag.hgr", "hmetis_comment.hgr"], "hMETIS"),
    "self_loop.txt": "line 4: .*read_graph takes loops",
    "named_weighted.csv": "column 'Weight' may be weights, which read_graph",
    "word_edges_weights.txt": "column 2, with numbers beside words",
    "padded_label.json": "'oak' may be one vertex",
    "header_only.csv": "no facets",
    "flat_quads.json": "coordinates lie in a plane",
    "numbered_name.csv": "'Plant #2' may be 'Plant' and a comment",
    "binary.off": "binary OFF",
    "polymake_sparse.txt": "sparse matrix of polymake.*ForestCellComplex",
    "word_title.txt": "line 1: .* a title or a header .pass skip=1",
    "total_row.csv": "line 6: .* a row of totals .pass footer=1",
}
READ = {
    "descending range": ("f := [[3, 2 .. 1], [2 .. 4]];", STRIP),
    "Sage's range and more": ("[[1..3], [2..3, 4]]", STRIP),
    "a title like a bitmap's": ("P3\n0 1\n1 2\n", [(0, 1), (1, 2)]),
    "a record without a name": ('{"a": [{"facets": [[1, 2, 3], [2, 3, 4]]}]}', STRIP),
    "long comments": ("#  \n" * 900 + "1 2 3\n2 3 4\n", STRIP),
    "GAP record": ("r := rec(dim := 2, facets := [[1,2,3], Set([2,3,4])]);", STRIP),
    "graph": ("G = Graph([(1, 2), (2, 3)])", [(1, 2), (2, 3)]),
    "NumPy print": ("[[1 2 3]\n [2 3 4]]\n", STRIP),
    "NumPy floats": ("array([[1., 2., 3.],\n       [2., 3., 4.]], dtype=float32)", STRIP),
    "NumPy rows": ("[array([1, 2, 3]), np.array([2, 3, 4])]", STRIP),
    "Sage session": (
        "sage: X\nSimplicial complex with 4 vertices and facets {(1, 2, 3), (2, 3, 4)}\n",
        STRIP,
    ),
    "tuples": ("{((0, 0), (0, 1)), ((0, 1), 'a')}", [((0, 0), (0, 1)), ((0, 1), "a")]),
    "tuples in lists": (
        "[[(0, 0), (0, 1)], [(0, 1), (1, 1)]]",
        [((0, 0), (0, 1)), ((0, 1), (1, 1))],
    ),
    "sets as vertices": (
        "[(frozenset({1}), frozenset({1, 2}))]",
        [(frozenset({1}), frozenset({1, 2}))],
    ),
    "polymake sections": (
        "_application topaz\n\nDIM\n2\n\nINPUT_FACES\n{1 2 3}\n{2 3 4}\n\nF_VECTOR\n4 5 2\n",
        STRIP,
    ),
    "polymake on one line": ("<{1 2 3} {2 3 4}>", STRIP),
    "polymake object": (
        '{"_type": "topaz::SimplicialComplex", "HOMOLOGY": [[[], 0]], "FACETS": [[1,2,3],[2,3,4]]}',
        STRIP,
    ),
    "indexed monomials": (
        "R = ZZ/2[x_1..x_4] -- ring\nsimplicialComplex({x_1*x_2*x_3,\n x_2 * x_3 * x_4});\ndim oo\n",
        STRIP,
    ),
    "double indices": ("{x_(1,2)*x_(1,3), y}", [("x_(1,2)", "x_(1,3)"), ("y",)]),
    "MATLAB on lines": ("% a strip\nP = [0.5 0; 1 0];\nT = [\n 1, 2, 3\n 2 3 ...\n 4\n];\n", STRIP),
    "Julia": ("[1 2 3; 2 3 4]", STRIP),
    "HIF with a lone node": (
        '{"incidences": [{"edge": "e", "node": 1}, {"edge": "e", "node": 2}], "nodes": [{"node": 5}]}',
        [(1, 2), (5,)],
    ),
    "mesh from 1": (
        '{"points": [[0,0],[1,0],[0,1],[1,1]], "triangles": [[1,2,3],[2,3,4]], "normals": [[0,0,1]]}',
        STRIP,
    ),
    "OFF with colours": (
        "# by hand\nCOFF 5 2\n" + "0 0 0 9 9 9 1\n" * 5 + "\n3 1 2 3 255 0 0\n3 2 3 4 # last\n",
        STRIP,
    ),
    "OFF glued": ("OFF5 2 0\n" + "0 0 0\n" * 5 + "3 1 2 3\n3 2 3 4\n", STRIP),
    "OBJ": (
        "mtllib a.mtl\n"
        + "v 0 0.5 0\n" * 4
        + "vn 0 0 1\ng top\nf 1//1 2//1 \\\n 3//1\nf -3 -2 -1\n",
        STRIP,
    ),
    "OBJ lines": ("v 0 0 0\n" * 3 + "l 1 2 3\n", [(1, 2), (2, 3)]),
    "index by name": ("id,u,v,w\n7,1,2,3\n3,2,3,4\n", STRIP),
    "index before a tab": ("\t0\t1\t2\n0\t1\t2\t3\n1\t2\t3\t4\n", STRIP),
    "R's write.table": ('"a" "b" "c"\n"1" 1 2 3\n"2" 2 3 4\n', STRIP),
    "index of a ragged table": ("Facets\n,a,b,c\n0,1,2,3.0\n1,3,4,\n", [(1, 2, 3), (3, 4)]),
    "a header above words": ("Source,Target\na,b\nb,c\n", ["ab", "bc"]),
    "numbered names above words": ("node1\tnode2\na\tb\n", ["ab"]),
    "commas in comments": ("a b # first, and long\nb c #2, short\n", ["ab", "bc"]),
    "KONECT": ("% sym unweighted\n% [[2 3]]\n1 2 \n2 3 \n", [(1, 2), (2, 3)]),
    "OBJ attributes": ("v 0 0 0.5\n" * 4 + "ctech cparm 1\nf 1 2 3\nf 2 3 4\n", STRIP),
    "index beside words": (",u,v\n0,a,b\n1,b,c\n", ["ab", "bc"]),
}
HONEST = [
    [(k, k + 1, k + 2) for k in range(9)],
    [(k, k + 1) for k in range(1, 9)],
    [(1, k, k + 1) for k in range(2, 9)],
    [(0, k, k + 1) for k in range(1, 9)],
    [(k, k + 1, 99) for k in range(9)],
    [(k, 8, 9) for k in range(6)],
    [(1, k) for k in range(2, 9)],
    [(k, 0) for k in range(1, 9)],
    [(-1, 0, 1), (0, 1, 2), (-1, 1, 2)],
    [(0, -1), (1, -2), (0, 1)],
    [(k, (k + 1) % 7, (k + 3) % 7) for k in range(7)],
    [("f", 1, 2), ("f", 2, 3)],
    [(a, b, c) for a in (1, 2) for b in (3, 4) for c in (5, 6)],
]
PATH, TRIANGLE = [(1, 2), (2, 3)], "1 2\n2 3\n1 3\n"
LEFT_ALONE = [
    ("import a\nF = [[1,2],[2,3]]  # [[7]]\nC = [[i, 9] for i in V]\nprint(x[1:], {1: 2})\n", PATH),
    ("g := List([1..3], i -> i; 1);\nn := 4 # [[7, 8]]\nF := [[1,2],[2,3]];", PATH),
    ("F = []\nF = [[1,2],[2,3]]\nn = len(F)\nif F == G: G.append(F)  # F.pop()\n", PATH),
    ("facets := [[1,2],[2,3]];\nG := Group([(1,2),(1,2,3)]);", PATH),
    ("T = np.array([[1,2],[2,3]], dtype=int).tolist()", PATH),
    ("[7, 8]\n[[1,2],[2,3]]", PATH),
    ('{"facets": [[1,2],[2,3]], "more": [[3,4]]}', PATH),
    ('{"a": [[1,2],[2,3]], "b": [3,4]}', PATH),
    ("T = [1 2; 2 3];\ndisp(T(1, :));", PATH),
    ("u,id,v\n5,1,6\n6,2,7\n", [(5, 6), (6, 7)]),
    ("u,v,remark\n1,2,ok\n2,3,ok\n", PATH),
    ("a,b,why\n1,2,first one\n2,3,\n", PATH),
    ("u,v\na,b\nb,c\n", ["ab", "bc"]),
    ("A path\nby me\nu,v\n1,2\n2,3\n", PATH),
    ("A path\n{1 2}\n{2 3}\n", PATH),
    ("A report,\nSource,Target\na,b\nb,c\n", ["ab", "bc"]),
    ("The roads of Kent\na|b\nb|c\n", ["ab", "bc"]),
    ("from_label,to_label,Remarks\n1,2,7\n2,3,7\n", PATH),
    ("u,v\n1,2\nu,v\n2,3\n", PATH),
    ("# id source target\n7 1 2\n8 2 3\n", PATH),
    ("1\t\t2\n2\t3\n", PATH),
    ("[[1, 2], [2, 3], [2, 1]]", PATH),
    ("a1 a2\nb1 b2\n", [("a1", "a2"), ("b1", "b2")]),
    ("a A\nA v1\nv1 V1\n", [("a", "A"), ("A", "v1"), ("v1", "V1")]),
    ("01 1\n1 02\n", [("01", 1), (1, 2)]),
    ("a,b # 7\nb,c\n", ["ab", "bc"]),
    ("ann,Issue #1\nbob,Issue #1\n", [("ann", "Issue #1"), ("bob", "Issue #1")]),
    ("1 2 3\n2 3 4\n3 4 5\n4 6", [(1, 2, 3), (2, 3, 4), (3, 4, 5), (4, 6)]),
    ("F = [[1,2],[2,3]]\nG = list(F)\nG.pop()\nfor f in F:\n    f = len(f)", [(1, 2), (2, 3)]),
]
REFUSED = [
    ("f := [[1,2],[2,3]]; f := Union(f, g);", "changes the list 'f'"),
    ("f := [[1,2],[2,3]];\nAdd(f, [3,4]);", "line 2: .*changes the list 'f'"),
    ("F = [[1,2],[2,3]]\nfor k in V: F += [k]", "line 2: .*changes"),
    ("F = [[1,2],[2,3]]\ndel F[0]", "line 2: .*changes"),
    ("F = [[1,2],[2,3]]\nF[0][1] = 7", "line 2: .*changes"),
    ("X = SimplicialComplex([[1,2]])\nX.add_face([2,3])", "line 2: .*changes"),
    ("T = [1 2; 2 3];\nT(1, :) = 7;", "line 2: .*changes"),
    ("F = [[1,2],[2,3]]\nG = F\nG.append([3,4])", "line 3: .*changes the list 'F'"),
    ("F = [[1,2],[2,3]]\nfor f in F:\n    f += [9]", "line 3: .*changes the list 'F'"),
    ("F = [[1,2]]\nX = SimplicialComplex(F)\nX.add_face([2,3])", "line 3: .*changes"),
    ("F = [[1,2],[2,3],[3,4]][:2]", "may make something else"),
    ("1 & 2 & 3\n1 & 2 & 4\n", "'&' is not a vertex"),
    ("F = [[1,2],[2,3]] + more", "may make something else"),
    ("f := List([[1,2],[2,3]], Reversed);", "'List' may make"),
    ("SimplicialComplex([[1,2],[2,3]]).cone()", "cone"),
    ("[Edge(1, 2), Edge([2, 3])]", "'Edge' may make"),
    ("DiGraph([(1, 2), (2, 3)])", "'DiGraph' may make"),
    ("1\t2\t3\n2\t\t4\n3\t4\t5\n", "line 2: .*a cell is empty"),
    ("1,2,3\n,3,4\n3,4,5\n", "line 2: .*a cell is empty"),
    ("a -> b\nb -> c\n", "'->' is not a vertex"),
    ("% asym unweighted\n1 2\n2 3\n", "read_graph"),
    ("Source,Target,Type\na,b,Directed\n", "read_graph"),
    ("[[1, 3 .. 6]]", "steps of 2 do not lead from 1 to 6"),
    ("[[0, 1, 1], [1, 0, 1], [1, 1, 0]]", "a matrix"),
    ("1 -1 0 0\n0 0 1 -1\n", "a matrix.*ForestCellComplex"),
    ("[[1, 2],\n [2, 2.5]]", "line 2: facet 2: '2.5' is not a vertex"),
    ('{"facets": [\n[1, 2],\n[2, true]]}', "line 3: facet 2: .* not a vertex"),
    ("[\n[1, 2],\n[2, 2]\n]", "line 3: .* repeats"),
    ('{"a": [[1]], "a": [[2]]}', "'a' is used twice"),
    ("Simplicial complex with 9 vertices and 27 facets", "abridged"),
    ("[([0], 0.0), ([0, 1], 0.5)]", "filtration"),
    ("0 1 5\n0 2 5\n1 1 2 6\n", r"dimension .pass columns=slice\(1, -1\)"),
    ("0 1 0.5\n1 2 0.25\n", "'0.5' is not a vertex.*columns="),
    ("0,1,2,3\n1,1,3,4\n2,1,4,5\n", "number of each row"),
    ("0 1 2\n2 3 -1\n4 -1 -1\n", "format='padded'"),
    (",a,b,cost\n0,1,2,7\n1,2,3,8\n", r"column 'cost'.*columns=\[1, 2\]"),
    ("simplicialComplex monomialIdeal(a*b, c*d)", "an ideal"),
    ("{a*b, c^2*d}", "square-free"),
    ("D = link(simplicialComplex {a*b, b*c}, a)", "no list of facets.*line 1, 'D = link"),
    ("T = [1 2 3; 2 3];", "this row has 2 entries"),
    ("T = [1 2; 2 3]';", "no list of facets.*line 1"),
    ("<{1 2}\n{2 3}\n", "cut off"),
    ("VERTICES\n1 0 0\n1 1 0\n\nFACETS\n0 1 2\n", "polytope"),
    ('{"_type": "graph::Graph", "ADJACENCY": [[1], [0]]}', "polymake's graph::Graph"),
    ("FACETS\n{0 1}\n{1 2}\n\nVERTEX_INDICES\n4 5\n", "not on the 2 VERTEX_INDICES"),
    ("MFEM mesh v1.0\n\ndimension\n2\n", "mesh of MFEM.*VTK"),
    ("# by Netgen\n\nmesh3d\ndimension\n3\n", "mesh of Netgen.*Gmsh"),
    ("OFF\n4 1 0\n" + "0 0 0\n" * 4 + "4 0 1 2 3\n", "quadrilateral"),
    ("OFF\n3 2 0\n" + "0 0 0\n" * 3 + "3 0 1 2\n", "cut off"),
    ("OFF\n3 1 0\n" + "0 0 0\n" * 3 + "3 1 2 3\n", "not on the 3 vertices"),
    ("v 0 0 0\n" * 5 + "f 1 2 3 4 5\n", "polygon with 5 corners"),
    ('{"vertices": [[0,0],[1,0],[1,1],[0,1]], "faces": [[0,1,2,3]]}', "polygon"),
    ('{"network-type": "directed", "incidences": [{"edge": 0, "node": 1}]}', "directed"),
    ("D?{\nDQo\n", "graph6"),
    (":Fa@x^\n", "sparse6"),
    ("c a graph\np edge 3 2\ne 1 2\ne 2 3\n", "DIMACS"),
    ("graph G {\n a -- b\n}\n", "DOT"),
    ("P1\n2 2\n0 1\n1 0\n", "bitmap"),
    ("[0,1] x [1,1]\n", "cubes"),
    ("H-representation\nbegin\n", "polytope"),
]


@pytest.mark.parametrize("name", EXPECTED)
def test_files_as_users_bring_them(name):
    if name in ("tetra.ply", "tetra.msh", "face_colours_binary.ply"):
        pytest.importorskip("meshio")
    found, said = outcome(FILES / name)
    assert re.search(CAUSES[name], said) if name in CAUSES else said == ""
    values = " ".join(f"{len(X.facets())}/{X.tree_number()}" for X in found.values())
    assert (values or "refuse") in EXPECTED[name].split(" or ")


@pytest.mark.parametrize(
    ("name", "answers", "facets"),
    [
        ("weight_column.csv", {"columns": ["v1", "v2", "v3"]}, 10),
        ("weight_column.csv", {"columns": range(3)}, 10),
        ("pandas_noheader.csv", {"columns": [1, 2, 3]}, 10),
        ("pandas_named.csv", {"columns": ["a", "b", "c"]}, 10),
        ("pandas_default.csv", {"columns": [1, 2, 3], "header": True}, 10),
        ("count_prefixed.txt", {"columns": slice(1, None)}, 10),
        ("pandas_noindex.csv", {"header": True}, 10),
        ("numpy_padded_sphere.txt", {"format": "padded"}, 4),
        ("pandas_default.csv", {"columns": [1, 2, 3]}, 10),
        ("remark.csv", {"columns": [0, 1, 2]}, 4),
        ("gudhi_fsc.fsc", {"format": "table", "columns": slice(1, -1)}, 4),
    ],
)
def test_a_doubt_is_settled_without_editing(name, answers, facets):
    X = read_complex(FILES / name, **answers)
    assert (len(X.facets()), X.tree_number(), X.dimension()) == (facets, 4, 2)


@pytest.mark.parametrize(
    ("text", "answers", "facets"),
    [
        ("x 1 2\n2 3 4\n", {"header": False, "format": "table"}, [("x", 1, 2), (2, 3, 4)]),
        ("x 1 2\n2 3 4\n", {"header": True}, [(2, 3, 4)]),
        ("1 2 0.5 \n2 3 -1e3\n", {"columns": [0, 1]}, [(1, 2), (2, 3)]),
        ("1,,2\n2,x y!,3\n", {"columns": [0, -1]}, [(1, 2), (2, 3)]),
        ("0 1 -1\n1 2 -1\n", {"format": "table"}, [(0, 1, -1), (1, 2, -1)]),
        ("0 1 2\n2 3 -1\n4 -1 -1\n", {"format": "padded"}, [(0, 1, 2), (2, 3), (4,)]),
        ("Graph([(0, 1, 5)])", {"columns": [0, 1]}, [(0, 1)]),
        ("[[(0, 1), (1, 2)], [(5, 6)]]", {"format": "sage"}, [((0, 1), (1, 2)), ((5, 6),)]),
    ],
)
def test_other_answers(text, answers, facets, write):
    assert read_complex(write(text), **answers) == ForestComplex(facets)


@pytest.mark.parametrize(
    ("answers", "message"),
    [
        ({"format": "xls"}, "not 'xls'"),
        ({"header": "yes"}, "not 'yes'"),
        ({"columns": 2}, "not 2"),
        ({"columns": [7]}, "no column 7"),
        ({"columns": ["q"]}, "no column 'q': no header was found"),
        ({"encoding": "klingon"}, "encoding='klingon'"),
        ({"header": 3}, "header=3 leaves nothing"),
        ({"skip": 2}, "skip=2 leaves nothing"),
        ({"skip": True}, "not True"),
        ({"format": "json"}, "no list of facets"),
    ],
)
def test_bad_answers_are_named(answers, message, write):
    with pytest.raises(ValueError, match=message):
        read_complex(write("1 2\n2 3\n"), **answers)


@pytest.mark.parametrize("kind", READ)
def test_other_files_of_each_kind(kind, write):
    text, facets = READ[kind]
    for content in (
        text,
        text.replace("\n", "\r\n").encode("utf-16"),
        gzip.compress(text.encode()),
    ):
        assert read_complex(write(content)) == ForestComplex(facets)


@pytest.mark.parametrize("title", ["", "Two words\n", "Facet list\n", "The next three\n"])
@pytest.mark.parametrize("facets", HONEST, ids=str)
def test_honest_tables_that_look_suspicious(facets, title, write):
    title = title if all(type(v) is int for facet in facets for v in facet) else ""
    text = title + "".join(" ".join(map(str, facet)) + "\n" for facet in facets)
    assert read_complex(write(text)) == ForestComplex(facets)


@pytest.mark.parametrize(("text", "facets"), LEFT_ALONE, ids=lambda value: str(value)[:25])
def test_what_is_no_facet_is_left_out_quietly(text, facets, write):
    assert list(read_complexes(write(text)).values()) == [ForestComplex(facets)]


@pytest.mark.parametrize("seed", range(30))
def test_vertex_stars_with_the_apex_first(seed, write):
    rng = Random(seed)
    apex, *others = rng.sample(range(8), 7)
    star = [(apex, *face) for face in rng.sample(list(combinations(others, 2 + seed % 2)), 5)]
    text = "".join(" ".join(map(str, facet)) + "\n" for facet in star)
    found, said = outcome(write(text))
    assert found == {"sample": ForestComplex(star)} or (apex == len(star[0]) - 1 and "size" in said)


def test_polymakes_vertices_keep_their_numbers(write):
    resaved = (FILES / "polymake_resaved.top").read_text()
    oscar = '{"_ns": {"Oscar": ["", "1.0"]}, "_type": "SimplicialComplex", "data": ' + resaved + "}"
    for text, name in ((resaved, "facets"), (oscar, "data")):
        X = read_complex(write(text), name)
        assert X == ForestComplex(json.loads(resaved)["INPUT_FACES"]) and 205 in X.vertices()
    write_complex([(3, 10**9), (7, 10**9)], path := write("", "a.top"))
    assert "FACETS\n{0 2}\n{1 2}\n\nVERTEX_INDICES\n3 7 1000000000\n" in path.read_text()


def test_a_file_for_macaulay2_binds_a_name_and_keeps_its_own(write):
    write_complex(STRIP, path := write("", "strip.m2"))
    assert "\nsageComplex = simplicialComplex {" in path.read_text()
    assert read_complexes(path) == {"strip": ForestComplex(STRIP)}


@pytest.mark.parametrize(("text", "cause"), REFUSED, ids=lambda value: value[:25])
def test_refusals_name_the_real_cause(text, cause, write):
    with pytest.raises(ValueError, match=cause):
        read_complexes(write(text))


def test_names(write):
    assert list(read_complexes(FILES / "mantra_two.json")) == ["manifold_2_4_1", "manifold_2_6_1"]
    assert list(read_complexes(FILES / "m2_library.txt")) == ["4_1", "6_1"]
    assert list(read_complexes(FILES / "rp2.txt.gz")) == ["rp2"]
    lone = write('[{"id": "m", "triangulation": [[1, 2]]}]')
    assert list(read_complexes(lone)) == ["triangulation"] and read_complex(
        lone, "m"
    ).vertices() == (1, 2)
    assert list(outcome(write("a := [[1,2]]; b := Foo([[3,4]]);"), format="gap")[0]) == ["a", "b"]
    assert list(outcome(FILES / "topcom_one.txt")[0]) == ["3"]
    assert list(outcome(write("T[1]:=[0->3,2:{{0,1}}];\nT[2]:=[1->3,2:{{1,2}}];"))[0]) == [
        "T[1]",
        "T[2]",
    ]
    assert list(read_complexes(FILES / "m2_negative_key.txt")) == ["-1", "0", "1"]


@pytest.mark.parametrize("packing", [gzip, bz2, lzma])
def test_the_limit_is_on_the_unpacked_text(packing, write, monkeypatch):
    monkeypatch.setattr(source, "LARGEST_FILE", 1000)
    assert read_complex(write(packing.compress(b"1 2\n" + b"#" * 996))).vertices() == (1, 2)
    with pytest.raises(ValueError, match="larger than the limit"):
        read_complex(write(packing.compress(b"1 2\n" * 251)))
    with pytest.raises(ValueError, match="cut off or damaged"):
        read_complex(write(packing.compress(b"1 2\n2 3\n")[:-6]))


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.long(every=3)
def test_any_input_gives_a_complex_or_a_value_error(seed, write):
    rng, refused = Random(seed), 0
    ours = [path for path in sorted(FILES.iterdir()) if path.suffix not in (".ply", ".msh", ".gz")]
    texts = [*SPELLINGS.values(), *(text for text, *_ in [*READ.values(), *REFUSED, *LEFT_ALONE])]
    texts += [path.read_text("latin-1") for path in ours]
    pieces = [
        "",
        *"[]{}()<>,;:=#%*\"'\\ \t\n1a.-_/",
        "..",
        "9" * 30,
        "null",
        "[]",
        "{}",
        "=>",
        "Set(",
    ]
    answers = [{}] * 6 + [
        {"columns": [0, 1]},
        {"columns": ["a"]},
        {"header": 1},
        {"header": 0},
        {"header": 9},
    ]
    answers += [
        {"format": name}
        for name in "off obj json polymake sage macaulay2 matlab gap padded".split()
    ]
    for _ in range(2500):
        parts = list(rng.choice(texts))
        for _ in range(rng.randint(0, 3)):
            start = rng.randrange(len(parts) + 1)
            parts[start : start + rng.choice([0, 1, 1, 5, 999])] = [rng.choice(pieces)]
        found, said = outcome(write("".join(parts)), **rng.choice(answers))
        assert all(isinstance(X, ForestComplex) for X in found.values())
        assert (found and not said) or "sample.txt" in said, "".join(parts)
        refused += not found
    assert 500 < refused < 2300


@pytest.mark.parametrize("corner", ["", "id"])
@pytest.mark.parametrize("triangles", [0, 1])
def test_an_index_is_dropped_above_empty_last_columns(tmp_path, corner, triangles):
    facets = [(1000 + k, 2000 + k) for k in range(200)] + [(7000, 8000, 9000)] * triangles
    rows = [",".join(map(str, (k, *facet, "")[:4])) for k, facet in enumerate(facets, 1)]
    path = tmp_path / "mixed.csv"
    path.write_text("\n".join([f"{corner},a,b,c", *rows, ""]))
    assert sorted(map(tuple, outcome(path)[0]["mixed"].facets())) == facets


NAMES = [
    *(
        "elm (red)",
        "(500) Days",
        "[unknown]",
        "{x}",
        "a)b",
        ":-)",
        "!!!",
        "x = [1]",
        "f([a])",
        "a*b",
    ),
    *(
        "O'Brien",
        "'t Hooft",
        "'quoted'",
        'the "Boss"',
        '5" disk',
        "Smith, John",
        "a; b",
        "C#",
        "a: b",
    ),
    *("#tag", "Apt #5", "2 Fast", "100%", "$5 bill", "@home", "<b>", "a/b?c=d", "é & ü", "-x"),
]


@pytest.mark.parametrize("quoting", [csv.QUOTE_MINIMAL, csv.QUOTE_ALL])
@pytest.mark.parametrize(("separator", "suffix"), [(",", "csv"), (";", "csv"), ("\t", "tsv")])
@pytest.mark.parametrize("name", NAMES)
def test_a_cell_is_text_whatever_it_holds(name, separator, suffix, quoting, tmp_path):
    edges = [("oak", name), ("ash", "oak"), ("elm", "ash")] + [(name, "elm")] * (name[0] != "#")
    with open(path := tmp_path / f"a.{suffix}", "w", newline="", encoding="utf-8") as file:
        csv.writer(file, delimiter=separator, quoting=quoting).writerows(
            [("Source", "Target"), *edges]
        )
    assert outcome(path) == ({"a": ForestComplex(edges)}, "")


@pytest.mark.parametrize("line", ['0,"[1, 2]"', "1,?", "f(a, b)", "a,0.5", "[a, b"])
def test_numbers_gaps_and_code_are_no_text(line, write):
    found, said = outcome(write(f"1,2\n2,3\n{line}\n"))
    assert not found and "line 3" in said


def test_another_encoding_is_named(write):
    text = "Москва,Тверь\nТверь,Омск\n"
    X = ForestComplex(csv.reader(text.split()))
    assert read_complex(write(text, encoding="cp1251"), encoding="cp1251") == X
    said = outcome(path := write(text, encoding="utf-16-le"))[1]
    assert read_complex(path, **arguments_in(said.rpartition("such as ")[2])) == X
    assert "encoding='ascii' does not fit" in outcome(write(text), encoding="ascii")[1]


@pytest.mark.parametrize(
    ("text", "arguments", "count"),
    [
        ("% a triangle\n" + TRIANGLE, {"header": 1}, 1),
        ("% a triangle\nu v\n" + TRIANGLE, {"header": 1}, 3),
        ("A title\n% a triangle\nu v\n" + TRIANGLE, {"header": 2}, 3),
        *(
            (f"{top}\n{TRIANGLE}", {"header": True}, 3)
            for top in ("#tail\thead", "% u v", "# v1 v2")
        ),
        ('% one\n\n# [[7, 8]]\n"Möbius\n9 9\n' + TRIANGLE, {"skip": 5}, 3),
    ],
)
def test_header_counts_rows_and_skip_counts_lines(text, arguments, count, write):
    for encoding in ("utf-8", "utf-16"):
        path = write(text.replace("\n", "\r\n"), encoding=encoding)
        assert read_complex(path, **arguments).tree_number() == count
        assert ForestComplex(read_graph(path, **arguments)).tree_number() == count
