"""Each piece of advice that the reader gives is followed, and leads to the right complex."""

import io
import json
import re
import tarfile
import warnings
import zipfile
from itertools import combinations

import networkx
import numpy
import pytest
import scipy.io
from examples import FILES, PROJECT
from outcomes import complexes_read as outcome
from sage.geometry.polyhedron.constructor import Polyhedron
from sage.graphs.digraph import DiGraph
from sage.graphs.graph import Graph
from sage.matrix.constructor import matrix
from sage.misc.persist import dumps, load
from sage.rings.integer_ring import ZZ
from sage.topology.cubical_complex import CubicalComplex

from sage_forests import ForestCellComplex, ForestComplex, read_complex, read_graph
from sage_forests.files.formats import foreign

pytestmark = pytest.mark.filterwarnings("error::UserWarning")
# Every sample holds one of these: the house graph with 11 spanning trees, or a sphere with 4.
HOUSE = [(1, 2), (1, 3), (2, 3), (2, 4), (3, 5), (4, 5)]
SPHERE = list(combinations(range(4), 3))
ADJACENCY = Graph(HOUSE).adjacency_matrix()
BOUNDARY = ForestComplex(SPHERE).boundary_matrix()
NETWORK = networkx.Graph(HOUSE)


def table(rows, pattern="{}", separator=" "):
    return "".join(pattern.format(separator.join(map(str, row))) + "\n" for row in rows)


def written(save):
    stream = io.BytesIO()
    save(stream)
    return stream.getvalue()


def zipped(stream):
    with zipfile.ZipFile(stream, "w") as archive:
        archive.writestr("house.txt", table(HOUSE))


def tarred(stream):
    with tarfile.open(fileobj=stream, mode="w") as archive:
        entry = tarfile.TarInfo("house.txt")
        entry.size = len(table(HOUSE))
        archive.addfile(entry, io.BytesIO(table(HOUSE).encode()))


def again(path, content, name="again.txt", **answers):
    """Read the file that results from the advice. Where another program would write it, the test does."""
    path = path.with_name(name)
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return read_complex(path, **answers)


def numbers(path):
    return [list(map(int, re.findall(r"-?\d+", line))) for line in path.read_text().splitlines()]


def by_the_manuals_recipe_for_metis(path):
    page = (PROJECT / "doc" / "files.rst").read_text()
    section = page[page.index("In a METIS file") : page.index("Two readings\n---")]
    lines = [line for line in re.findall(r"    sage: (.*)", section) if ".write(" not in line]
    names = {"path": path, "Graph": Graph}
    exec("\n".join(lines[:-1]), names)
    return ForestComplex(names["G"])


def by_code(path):
    return ForestCellComplex(Graph(path.read_text().strip()))


def by_networkx(read):
    return lambda path: ForestCellComplex(read(path))


def by_pydot(path):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # its parser's own
        pytest.importorskip("pydot")
        graph = networkx.nx_pydot.read_dot(path)
    return ForestCellComplex(graph)


def in_cubes(path):
    cubes = [list(zip(row[::2], row[1::2], strict=True)) for row in numbers(path)]
    return ForestCellComplex(CubicalComplex(cubes))


def from_entries(path):
    (nrows, ncols), *entries, _ = numbers(path)
    return ForestCellComplex(matrix(ZZ, nrows, ncols, {(i - 1, j - 1): a for i, j, a in entries}))


def up_to_one(path):
    return again(path, table(row[:-2] for row in numbers(path) if row[-2] <= 1))


def exported_mesh(name):
    def export(path):
        meshio = pytest.importorskip("meshio")
        points = numpy.vstack([numpy.zeros(3), numpy.eye(3)])
        kind = "gmsh" if name.endswith("msh") else None
        meshio.write_points_cells(
            path.with_name(name), points, [("triangle", SPHERE)], file_format=kind
        )
        return read_complex(path.with_name(name))

    return export


def market(entries):
    return written(lambda stream: scipy.io.mmwrite(stream, scipy.sparse.coo_array(entries.numpy())))


def as_adjacency(path):
    return ForestCellComplex(networkx.Graph(scipy.io.mmread(str(path))))


def by_plantri(path):
    return ForestComplex(Graph(Graph(HOUSE).graph6_string()))


def sample(name):
    return (FILES / name).read_bytes()


RING = "[0,1] x [0,0]\n[0,1] x [1,1]\n[0,0] x [0,1]\n[1,1] x [0,1]\n"
TETRAHEDRON = [(1, 0, 0, 0), (1, 1, 0, 0), (1, 0, 1, 0), (1, 0, 0, 1)]
SPARSE_ROWS = "".join(
    f"(4) {' '.join(f'({j} {a})' for j, a in row.dict().items())}\n" for row in BOUNDARY
)
FOUR = "v 0 0 0\nv 1 0 0\nv 0 1 0\nv 0 0 1.0\n"
NUMBERED = "4 3 0\n" + table((k, *facet) for k, facet in enumerate(SPHERE))
# The file's name and content, words of the advice, how it is followed, and the tree number that results.
CASES = [
    ("a.mtx", market(ADJACENCY), "ForestCellComplex(networkx.Graph(M)) for an adjacency", as_adjacency, 11),
    ("a.mtx", market(BOUNDARY), "ForestCellComplex(M) for a boundary",
     lambda p: ForestCellComplex(scipy.io.mmread(str(p))), 4),
    ("a.sms", sample("tetra_boundary.sms"), "ForestCellComplex(M) for a boundary", from_entries, 4),
    ("a.txt", SPARSE_ROWS, "ForestCellComplex(M) for a boundary",
     lambda p: ForestCellComplex(matrix(ZZ, {
         (i, j): a for i, row in enumerate(numbers(p)) for j, a in zip(row[1::2], row[2::2], strict=True)})), 4),
    ("a.txt", table(ADJACENCY), "Graph(M)) for an adjacency",
     lambda p: ForestCellComplex(Graph(matrix(numbers(p)))), 11),
    ("a.mat", "1 2\n0 2\n", "ForestCellComplex(M)", lambda p: ForestCellComplex(matrix(numbers(p))), 4),
    ("a.npy", written(lambda s: numpy.save(s, SPHERE)), "ForestComplex(numpy.load(path).tolist())",
     lambda p: ForestComplex(numpy.load(p).tolist()), 4),
    ("a.mat", written(lambda s: scipy.io.savemat(s, {"T": SPHERE})), "scipy.io.loadmat",
     lambda p: ForestComplex(scipy.io.loadmat(p)["T"]), 4),
    ("a.off", sample("binary.off"), "export it as text", lambda p: again(p, sample("tetra.off")), 4),
    ("a.txt", ">>graph6<<" + Graph(HOUSE).graph6_string(), "ForestCellComplex(Graph(code))", by_code, 11),
    ("a.g6", Graph(HOUSE).graph6_string(), "ForestCellComplex(Graph(code))", by_code, 11),
    ("a.s6", Graph([(0, 1)] * 4, multiedges=True).sparse6_string(), "ForestCellComplex(Graph(code))",
     lambda p: ForestCellComplex(Graph(p.read_text())), 4),
    ("a.d6", "&" + DiGraph(HOUSE).dig6_string(), "give DiGraph() what follows &",
     lambda p: ForestCellComplex(DiGraph(p.read_text()[1:]), directed=False), 11),
    ("a.pc", b">>planar_code<<\x05", "have plantri write graph6", by_plantri, 11),
    ("a.txt", sample("plantri_ascii.txt"), "have plantri write graph6", by_plantri, 11),
    ("a.col", "c a house\np edge 5 6\n" + table(HOUSE, "e {}"), "ends= for their columns, and skip=",
     lambda p: ForestComplex(read_graph(p, ends=(1, 2), skip=2)), 11),
    ("a.sif", table(HOUSE, separator=" pp "), "with ends=(0, 2)",
     lambda p: ForestComplex(read_graph(p, ends=(0, 2))), 11),
    ("a.net", "\n".join(networkx.generate_pajek(NETWORK)), "one section of edges with skip=",
     lambda p: ForestComplex(read_graph(p, skip=7)), 11),
    ("a.dl", "DL\nN=5\nDATA:\n" + table(ADJACENCY), "ForestCellComplex(Graph(M))",
     lambda p: ForestCellComplex(Graph(matrix(numbers(p)[3:]))), 11),
    ("a.flag", "dim 0:\n0 0 0 0 0 0\ndim 1:\n" + table(HOUSE), "below 'dim 1' with skip=",
     lambda p: ForestComplex(read_graph(p, skip=3)), 11),
    ("a.gml", "\n".join(networkx.generate_gml(NETWORK)), "networkx", by_networkx(networkx.read_gml), 11),
    ("a.xml", "\n".join(networkx.generate_graphml(NETWORK)), "networkx", by_networkx(networkx.read_graphml), 11),
    ("a.dot", "graph G {\n" + table(HOUSE, "{};", " -- ") + "}\n", "with pydot, read it with networkx",
     by_pydot, 11),
    ("a.top", sample("rp2_polymake_xml.top"), "have polymake save it again",
     lambda p: again(p, sample("polymake_resaved.top")), 4),
    ("a.html", "<html><td>1</td></html>", "export the facets as text", lambda p: again(p, table(HOUSE)), 11),
    ("a.txt", str([(list(f), 0.5) for f in SPHERE])[:-1].replace("), ", ")\n") + "\n([0, 1, 2, 3], 2.5)]",
     "keep the simplices up to one value", up_to_one, 4),
    ("a.fsc", table([(*f, 0.5) for f in SPHERE] + [(0, 1, 2, 3, 2.5)]), "up to one value", up_to_one, 4),
    ("a.txt", RING, "build a CubicalComplex", in_cubes, 4),
    ("a.cub", RING, "build a CubicalComplex", in_cubes, 4),
    ("a.pbm", "P1\n2 2\n0 1\n1 0\n", "build a CubicalComplex",
     lambda p: ForestCellComplex(CubicalComplex([[(0, 1), (1, 2)], [(1, 2), (0, 1)]])).n_skeleton(1), 16),
    ("a.ext", "V-representation\nbegin\n4 4 integer\n" + table(TETRAHEDRON) + "end\n", "boundary_complex()",
     lambda p: ForestComplex(Polyhedron([row[1:] for row in numbers(p)[3:-1]]).boundary_complex()), 4),
    ("a.zip", written(zipped), "unpack it", lambda p: again(p, zipfile.ZipFile(p).read("house.txt")), 11),
    ("a.tar", written(tarred), "unpack it", lambda p: again(p, tarfile.open(p).extractfile("house.txt").read()), 11),
    ("a.mesh", "MFEM mesh v1.0\n", "export it as VTK", exported_mesh("b.vtk"), 4),
    ("a.vol", "mesh3d\ndimension\n3\n", "export it for Gmsh", exported_mesh("b.msh"), 4),
    ("a.sobj", dumps(ForestComplex(SPHERE)), "use load()", lambda p: load(str(p)), 4),
    ("a.graph", sample("metis.graph"), '"Networks"', by_the_manuals_recipe_for_metis, 11),
    ("a.graph", sample("metis.graph") + b"\n\n", '"Networks"',
     lambda p: ForestComplex(by_the_manuals_recipe_for_metis(p).cone().n_skeleton(1)),
     (Graph(HOUSE).laplacian_matrix() + 1).det()),
    ("a.txt", "0,1,1,0\n0,0,1,1\n1,0,0,1\n1,1,0,0\n", "with DiGraph if that is not symmetric",
     lambda p: ForestCellComplex(DiGraph(matrix(numbers(p)))).quotient([0]), 5),
    ("a.adjlist", "\n".join(networkx.generate_adjlist(NETWORK)), "networkx", by_networkx(networkx.read_adjlist), 11),
    ("a.txt", "\n".join(networkx.generate_adjlist(NETWORK)), "networkx.read_adjlist",
     by_networkx(networkx.read_adjlist), 11),
    ("a.hgr", "6 5\n" + table(HOUSE), "header=1 reads it", lambda p: read_complex(p, header=1), 11),
    ("a.ele", NUMBERED, "format='table', header=1 and columns=[1, 2, 3]",
     lambda p: read_complex(p, format="table", header=1, columns=[1, 2, 3]), 4),
    ("a.ele", sample("two_tets.ele"), "format='table', header=1 and columns=[1, 2, 3, 4]",
     lambda p: read_complex(p, format="table", header=1, columns=[1, 2, 3, 4]), 1),
    ("a.obj", FOUR + "f 1 2 3 4\n", "triangulate the mesh first", lambda p: again(p, FOUR + "f 1 2 3\nf 1 3 4\n"), 1),
    ("a.obj", FOUR + "f 1 2 3\ncurv 0 1 1 2\n", "format='obj' leaves it out",
     lambda p: read_complex(p, format="obj"), 1),
    ("a.json", sample("polytope_polymake.json"), "save its VERTICES_IN_FACETS",
     lambda p: again(p, json.dumps({"VERTICES_IN_FACETS": SPHERE})), 4),
    ("a.json", '{"_type": "topaz::SimplicialComplex", "N_VERTICES": 4}', "save its FACETS",
     lambda p: again(p, json.dumps({"_type": "topaz::SimplicialComplex", "FACETS": SPHERE})), 4),
    ("a.txt", "Simplicial complex with 4 vertices and 4 facets", "print its facets()",
     lambda p: again(p, str(ForestComplex(SPHERE).facets())), 4),
    ("a.g", "f := Combinations([0..3], 3);", "must be saved as one",
     lambda p: again(p, f"f := {json.dumps(SPHERE)};"), 4),
    ("a.m2", "simplicialComplex monomialIdeal(a*b*c*d)", "save the output of facets",
     lambda p: again(p, "{b*c*d, a*c*d, a*b*d, a*b*c}"), 4),
    ("a.txt", "1 2,1 3,2 3,2 4,3 5,4 5\n", "write one facet a line",
     lambda p: again(p, p.read_text().replace(",", "\n")), 11),
    ("a.bin", b"\x01\x02\x03", "export it as text", lambda p: again(p, table(HOUSE)), 11),
    ("a.txt", table((*e, 0.5) for e in HOUSE), "choose the others with columns=",
     lambda p: read_complex(p, columns=[0, 1]), 11),
    ("a.txt", table((*e, 2) for e in HOUSE), "that hold vertices with columns=",
     lambda p: read_complex(p, columns=[0, 1]), 11),
]  # fmt: skip


@pytest.mark.parametrize("case", CASES, ids=lambda case: f"{case[0]}: {case[2][:30]}")
def test_advice_in_words(case, write):
    name, content, advice, follow, expected = case
    assert advice in outcome(path := write(content, name))[1]
    assert follow(path).tree_number() == expected


def test_every_foreign_kind_has_its_case(write):
    said = "".join(outcome(write(content, name))[1] for name, content, *_ in CASES)
    kinds = [*foreign._FOREIGN, *(kind for kind, _ in foreign._BY_EXTENSION.values())]
    assert [kind for kind in kinds if kind not in said] == []
