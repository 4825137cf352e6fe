r"""
Files that are recognised, and are no lists of facets

EXAMPLES::

    sage: from sage_forests.files.formats.foreign import refuse_foreign
    sage: from sage_forests.files.source import Source
    sage: refuse_foreign(Source(b'C~\n'), 'C~\n', 'a table')
    Traceback (most recent call last):
    ...
    FileError: this is a graph in the code graph6, not a table; use ForestCellComplex(Graph(code))
"""

import re
from collections.abc import Callable
from math import comb

from ..labels import MATRIX_ADVICE
from ..source import FileError, Source

_NETWORKX = "read it with networkx, and pass the graph to ForestCellComplex"
_FILTRATION = "keep the simplices up to one value, and save those"
_CUBES = "build a CubicalComplex, and pass it to ForestCellComplex"
_CODE = "use ForestCellComplex(Graph(code))"
_PLANTRI = f"have plantri write graph6 (-g), and {_CODE}"
_EXPORT = "unpack it, or export the facets as text"
_MARKET = (
    "load M = scipy.io.mmread(path), and use ForestCellComplex(networkx.Graph(M)) for an adjacency "
    "matrix that is symmetric, or ForestCellComplex(M) for a boundary matrix"
)
_DIMACS = "read_graph takes its edges with ends= for their columns, and skip= for the lines above"
_PAJEK = "read_graph takes one section of edges with skip= for the lines above them"
_DECIMAL = r"-?[0-9]+\.[0-9]"
# Each kind has its signature, which is bytes at the start or a pattern in the first lines, and advice.
_FOREIGN: dict[str, tuple[bytes | str, str]] = {
    "a Matrix Market file": (r"(?i)\A%%MatrixMarket", _MARKET),
    "a sparse matrix in SMS": (r"\A\d+[ \t]+\d+[ \t]+[MIPR]\n(?:-?\d+\s+){3}", MATRIX_ADVICE),
    "a sparse matrix of polymake": (r"\A\([0-9]+\)(?: \([0-9]+ -?[0-9/]+\))+\n", MATRIX_ADVICE),
    "an array of NumPy": (rb"\x93NUMPY", "use ForestComplex(numpy.load(path).tolist()) for facets"),
    "a workspace of MATLAB": (rb"MATLAB [57]\.", "load it with scipy.io.loadmat"),
    "a mesh in binary OFF": (rb"\w{0,6}OFF BINARY", "export it as text"),
    "a graph in the code graph6": (r"\A>>graph6<<", _CODE),
    "a graph in sparse6": (r"\A>>sparse6<<|\A(?::[?-~]+\n)+\Z", _CODE),
    "a network of UCINET": (r"(?i)\ADL\s+(?:N|NR|NM) ?=", f"for each matrix, {MATRIX_ADVICE}"),
    "a file of flagser": (r"\Adim 0:?\n", "read_graph takes the lines below 'dim 1' with skip="),
    "a graph in digraph6": (r"\A>>digraph6<<|\A(?:&[?-~]+\n)+\Z", "give DiGraph() what follows &"),
    "a graph in plantri's planar code": (rb">>(?:planar|edge)_code", _PLANTRI),
    "a graph in plantri's adjacency lists": (r"\A[0-9]+ [a-z]+(?:,[a-z]+){2,}\n", _PLANTRI),
    "a graph in the DIMACS format": (r"(?m)^p (?:edge|col|sp|tw) \d+ \d+$", _DIMACS),
    "a graph in the format of Pajek": (r"(?i)\A\*(?:vertices|network)\b", _PAJEK),
    "a graph in GML": (r"(?m)^graph\s*\[\s*(?:node|dire|name|label|id|comment|multi)", _NETWORKX),
    "a graph in DOT": (r"\A(?:strict )?(?:di)?graph\b[^\n{]{0,80}\{", f"with pydot, {_NETWORKX}"),
    "a graph in GraphML or GEXF": (r"<(?:graphml|gexf)\b", _NETWORKX),
    "polymake's old XML": (r"<(?:object|data)\b[^>]{0,300}\btype=", "have polymake save it again"),
    "an XML or HTML document": (r"(?i)\A<(?:\?xml|!doctype|html)\b(?![^>]*>\s*<VTKFile)", _EXPORT),
    "a filtration": (
        rf"\A\[?\(\[[0-9, ]+\], ?{_DECIMAL}|\A[\[(<][0-9, ]+[\])>] ?(?:->|{_DECIMAL})",
        _FILTRATION,
    ),
    "a list of cubes": (r"\A\[-?[0-9]+(?:, ?-?[0-9]+)?\] ?x ?\[", _CUBES),
    "a bitmap": (
        rb"P1\s+(?:#[^\n]*\n\s*)*[0-9]+[ \t]+[0-9]+\s[01\s]{8}"
        rb"|P[2356]\s+(?:#[^\n]*\n\s*)*[0-9]+[ \t]+[0-9]+\s+(?:255|65535)\s|\x89PNG|\xff\xd8\xff|GIF8[79]a",
        _CUBES,
    ),
    "a polytope of cdd": (r"(?m)^[HV]-representation$", "use Polyhedron(...).boundary_complex()"),
    "a zip archive or a spreadsheet": (rb"PK\x03\x04|\xd0\xcf\x11\xe0", _EXPORT),
    "a tar archive": (rb"(?s).{257}ustar[\x00 ]", _EXPORT),
    "a mesh of MFEM": (rb"MFEM (?:NC |NURBS |INLINE )?mesh", "have MFEM export it as VTK"),
    "a mesh of Netgen": (rb"(?:#[^\n]*\n|\s)*mesh3d\s+dimension", "have Netgen export it for Gmsh"),
}
# These have no signature, and could pass for tables.
_BY_EXTENSION = {
    ".fsc": ("a filtration", _FILTRATION),
    ".cub": ("a list of cubes", _CUBES),
    ".g6": ("a graph in the code graph6", _CODE),
    ".sobj": ("an object that Sage saved", "use load()"),
    ".hgr": ("a hypergraph of hMETIS", "without weights, header=1 reads it"),
    ".sif": ("a network in SIF", "with one edge a line, read_graph takes it with ends=(0, 2)"),
    ".graph .metis .chaco": ("lists of neighbours of METIS", 'see "Networks" in the manual'),
    ".adj .adjlist": ("lists of neighbours", _NETWORKX),
    ".mtx .sms .mat .matrix": ("a matrix", MATRIX_ADVICE),
}


def _is_graph6(lines: list[str]) -> bool:
    """Return whether each line has the length that its first letter announces in graph6, and not all are words."""
    lengths = [1 + (comb(max(ord(line[0]) - 63, 0), 2) + 5) // 6 for line in lines]
    fitting = lengths == list(map(len, lines)) and all(re.fullmatch("[?-~]{2,}", c) for c in lines)
    return fitting and not all(map(str.isidentifier, lines))


def refuse_foreign(source: Source, start: str | bytes, wanted: str) -> None:
    """Refuse a file by its first bytes; or, if its ``start`` is text, by that and by its extension."""
    is_text, suffix = isinstance(start, str), source.suffix
    search: Callable[..., object] = re.search if is_text else re.match
    signs = ((kind, *entry) for kind, entry in _FOREIGN.items() if type(entry[0]) is type(start))
    kinds = [(kind, advice) for kind, sign, advice in signs if search(sign, start)]
    # Whoever says where the facets are has a table, whatever its extension.
    if suffix == ".sobj" or (is_text and not (source.skip or source.header or source.columns)):
        suffix = ".g6" if is_text and _is_graph6(source.head.split()) else suffix
        kinds += (kind for suffixes, kind in _BY_EXTENSION.items() if suffix in suffixes.split())
    if kinds:
        raise FileError(f"this is {kinds[0][0]}, not {wanted}; {kinds[0][1]}")
