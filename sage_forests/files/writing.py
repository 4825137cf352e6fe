r"""
Writing complexes for other programs

Each format writes a label only if it can hold it as text, and what is written reads back as the same complex.

EXAMPLES::

    sage: from sage_forests import ForestComplex, write_complex
    sage: path = tmp_filename(ext='.m2')
    sage: write_complex(ForestComplex([[1, 2], [2, 3]]), path)
    sage: print(open(path).read())
    needsPackage "SimplicialComplexes";
    QQ[(symbol x)_1, (symbol x)_2, (symbol x)_3];
    sageComplex = simplicialComplex {
      x_1*x_2,
      x_2*x_3
    }
"""

from __future__ import annotations

import bz2
import gzip
import json
import lzma
import re
from contextlib import suppress
from numbers import Integral
from pathlib import Path
from typing import Any

from sage.topology.simplicial_complex import SimplicialComplex

from ..boundary.labels import Vertex
from ..boundary.simplicial import FacetList
from ..complexes.simplicial import ForestComplex
from ..support.arguments import quoted
from ..support.internals import write_atomically
from ..types import CellSet, FilePath
from .formats.macaulay2 import WRITTEN_NAME
from .labels import label
from .reading import checked_format, checked_path, parsed
from .source import Source

_PACKINGS: dict[str, Any] = {".gz": gzip.compress, ".bz2": bz2.compress, ".xz": lzma.compress}
# The extensions of each format, and the labels that it holds.
_WRITTEN = {
    "table": (".txt .dat .csv .tsv", "integers and plain words"),
    "gap": (".g .gap", "integers and printable strings"),
    "json": (".json", "integers, strings and tuples"),
    "polymake": (".top .poly", "integers from 0 on"),
    "macaulay2": (".m2", "integers, and letters followed by digits"),
}


def _plain(vertex: Vertex) -> Vertex:
    """Return a label in Python's own types, with ``None`` for a part that no format holds."""
    if isinstance(vertex, tuple):
        return None if None in (parts := tuple(map(_plain, vertex))) else parts
    if isinstance(vertex, Integral) and not isinstance(vertex, bool):
        return int(vertex)
    return str(vertex) if isinstance(vertex, str) else None


def _spelt(vertex: Vertex, format: str) -> str | None:
    """Return a plain label as a format writes it, if it can."""
    if format == "json" and vertex is not None:
        return json.dumps(vertex)
    if isinstance(vertex, int) and format == "macaulay2":
        return f"x_{vertex}" if vertex >= 0 else f"x_({vertex})"
    if isinstance(vertex, int):
        return None if format == "polymake" and vertex < 0 else str(vertex)
    with suppress(ValueError):
        is_printable = isinstance(vertex, str) and vertex.isprintable()
        if is_printable and Source(vertex.encode()).text == vertex:
            if format == "gap":  # GAP and JSON escape quotes and backslashes alike.
                return json.dumps(vertex, ensure_ascii=False)
            # A longer word could be one of Macaulay2's own.
            word = {"table": r"\w+", "macaulay2": "[A-Za-z][0-9]*"}.get(format)
            if word and re.fullmatch(word, vertex) and label(vertex) == vertex:
                return vertex
    return None


def _layouts(format: str, rows: list[list[str]], labels: list[str]) -> list[str]:
    """Return the texts for a complex in a format, the plainest first."""

    def lines(pattern: str, separator: str = " ", between: str = "\n") -> str:
        return between.join(pattern % separator.join(row) for row in rows) + "\n"

    if format == "table":
        return [lines("%s"), lines("{%s}")]
    if format == "macaulay2":
        # Without "symbol", Macaulay2 would replace a name that is already in use by its value.
        variables = ", ".join(re.sub("^[A-Za-z][0-9]*", r"(symbol \g<0>)", name) for name in labels)
        text = f'needsPackage "SimplicialComplexes";\nQQ[{variables}];\n{WRITTEN_NAME} = '
        text += "simplicialComplex {\n" + lines("  %s", "*", ",\n") + "}\n"
        return [re.sub(r"x(?=\)?_)", "vtx", text) if "x" in labels else text]
    if format == "polymake":
        # FACETS must use 0, ..., n - 1. Given other numbers, polymake makes a table up to the largest.
        place = {label: str(k) for k, label in enumerate(labels)}
        rows = [[place[label] for label in row] for row in rows]
        text = f"_application topaz\n_version 2.3\n_type SimplicialComplex\n\nFACETS\n{lines('{%s}')}\n"
        sections = () if labels == list(place.values()) else ("VERTEX_INDICES", "VERTEX_LABELS")
        return [text + "".join(f"{section}\n{' '.join(labels)}\n\n" for section in sections)]
    frame = "facets := [\n%s];\n" if format == "gap" else '{"facets": [\n%s]}\n'
    return [frame % lines("  [%s]", ", ", ",\n")]


def _marked(text: str, name: str) -> str:
    """Begin a text with a line that names its format. For a reader, that line counts as the argument ``format=``."""
    if name == "json":
        return '{"sage-forests format": "json", ' + text[1:]
    return f"{'--' if name == 'macaulay2' else '#'} sage-forests format: {name}\n{text}"


def _reads_back(text: str, suffix: str, facets: list[list[Vertex]]) -> bool:
    with suppress(ValueError):
        found = parsed(Source(text.encode(), Path(f"written{suffix}")))[1]
        return [list(map(list, own)) for own, _ in found.values()] == [facets]
    return False


def write_complex(X: CellSet, path: FilePath, format: str | None = None) -> None:
    r"""
    Write the facets of a simplicial complex to a file, which is replaced atomically.

    INPUT:

    - ``X`` -- a simplicial complex, or what :class:`ForestComplex` takes, such as a forest
    - ``path`` -- the file; a last extension ``.gz``, ``.bz2`` or ``.xz`` compresses it
    - ``format`` -- ``'table'``, ``'gap'``, ``'json'``, ``'polymake'`` or ``'macaulay2'``; by
      default, the :ref:`extension <writing>` decides

    :func:`read_complex` gives the same complex back. A label that the format cannot hold is
    refused, and then nothing is written.

    OUTPUT: ``None``

    EXAMPLES::

        sage: from sage_forests.all import *
        sage: F, path = forest_complexes.Complete(12, 2).random_spanning_forest(), tmp_filename(ext='.g')
        sage: write_complex(F, path)
        sage: set(read_complex(path).top_faces()) == F
        True
        sage: write_complex([['a', 'b']], path, format='polymake')
        Traceback (most recent call last):
        ...
        ValueError: the format polymake holds integers from 0 on, not the vertex 'a'; relabel the
        complex, or choose another format
    """
    pack = _PACKINGS.get((file := checked_path(path)).suffix.lower())
    suffix = (file.with_suffix("") if pack else file).suffix.lower()
    format = format or next((name for name, w in _WRITTEN.items() if suffix in w[0].split()), None)
    if format is None:
        cause = f"the extension of {quoted(str(path))} names no format"
        raise ValueError(f"{cause}; pass one of {', '.join(_WRITTEN)}")
    name = checked_format(format, _WRITTEN)
    listed = FacetList(X if isinstance(X, SimplicialComplex) else ForestComplex(X))
    if listed.dimension < 0:
        raise ValueError(f"{quoted(X)} has no vertex, and so no facets to write")
    keys, plain = sorted(listed.facets), list(map(_plain, listed.vertices))
    labels: list[Any] = [_spelt(vertex, name) for vertex in plain]
    if None in labels:
        vertex = quoted(listed.vertices[labels.index(None)])
        cause = f"the format {name} holds {_WRITTEN[name][1]}, not the vertex {vertex}"
        raise ValueError(f"{cause}; relabel the complex, or choose another format")
    rows, facets = ([[own[k] for k in key] for key in keys] for own in (labels, plain))
    separator = {".csv": ",", ".tsv": "\t"}.get(suffix, " ") if name == "table" else " "
    texts = [text.replace(" ", separator) for text in _layouts(name, rows, labels)]
    texts.append(_marked(texts[-1], name))
    text = next((text for text in texts if _reads_back(text, suffix, facets)), None)
    if text is None:
        raise ValueError(f"as {name}, the vertices {quoted(plain)} would not read back as they are")
    write_atomically(file, pack(text.encode()) if pack else text.encode())
