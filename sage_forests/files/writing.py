r"""
Writing complexes for other programs

Each format writes a label only if it can hold it as text, and what is written reads back as
the same complex.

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

Rows = list[list[str]]
_PACKINGS: dict[str, Any] = {".gz": gzip.compress, ".bz2": bz2.compress, ".xz": lzma.compress}


def _plain(vertex: Vertex) -> Vertex:
    if isinstance(vertex, tuple):
        return tuple(map(_plain, vertex))
    if isinstance(vertex, Integral) and not isinstance(vertex, bool):
        return int(vertex)
    if not isinstance(vertex, str):
        raise TypeError
    return str(vertex)


def _in_gap(vertex: Vertex) -> str | None:
    # GAP and JSON escape quotes and backslashes alike.
    if isinstance(vertex, str) and vertex.isprintable() and Source(vertex.encode()).text == vertex:
        return json.dumps(vertex, ensure_ascii=False)
    return str(vertex) if isinstance(vertex, int) else None


def _in_table(vertex: Vertex) -> str | None:
    is_word = isinstance(vertex, str) and re.fullmatch(r"\w+", vertex)
    is_label = is_word and label(Source(vertex.encode()).text) == vertex
    return str(vertex) if is_label or isinstance(vertex, int) else None


def _in_polymake(vertex: Vertex) -> str | None:
    return str(vertex) if isinstance(vertex, int) and vertex >= 0 else None


def _in_macaulay2(vertex: Vertex) -> str | None:
    if isinstance(vertex, int):
        return f"x_{vertex}" if vertex >= 0 else f"x_({vertex})"
    # A longer word could be one of Macaulay2's own.
    return vertex if isinstance(vertex, str) and re.fullmatch("[A-Za-z][0-9]*", vertex) else None


def _listed(rows: Rows, pattern: str, separator: str) -> str:
    return ",\n".join("  " + pattern.format(separator.join(row)) for row in rows)


def _table(rows: Rows, labels: list[str]) -> str:
    return "".join(" ".join(row) + "\n" for row in rows)


def _braced(rows: Rows, labels: list[str]) -> str:
    return "".join("{" + " ".join(row) + "}\n" for row in rows)


def _polymake(rows: Rows, labels: list[str]) -> str:
    # FACETS must use 0, ..., n - 1. Given other numbers, polymake makes a table up to the largest.
    place = {label: str(k) for k, label in enumerate(labels)}
    facets = _braced([[place[label] for label in row] for row in rows], labels)
    text = f"_application topaz\n_version 2.3\n_type SimplicialComplex\n\nFACETS\n{facets}\n"
    for section in () if labels == list(place.values()) else ("VERTEX_INDICES", "VERTEX_LABELS"):
        text += f"{section}\n{' '.join(labels)}\n\n"
    return text


def _macaulay2(rows: Rows, labels: list[str]) -> str:
    # Without "symbol", Macaulay2 would replace a name that is already in use by its value.
    variables = ", ".join(re.sub("^[A-Za-z][0-9]*", r"(symbol \g<0>)", name) for name in labels)
    text = f'needsPackage "SimplicialComplexes";\nQQ[{variables}];\n'
    text += WRITTEN_NAME + " = simplicialComplex {\n" + _listed(rows, "{}", "*") + "\n}\n"
    return re.sub(r"x(?=\)?_)", "vtx", text) if "x" in labels else text


def _gap(rows: Rows, labels: list[str]) -> str:
    return "facets := [\n" + _listed(rows, "[{}]", ", ") + "\n];\n"


def _json(rows: Rows, labels: list[str]) -> str:
    return '{"facets": [\n' + _listed(rows, "[{}]", ", ") + "\n]}\n"


# The extensions of each format, the labels that it holds, how it spells them, and its layouts.
_WRITERS: dict[str, tuple[Any, ...]] = {
    "table": (".txt .dat .csv .tsv", "integers and plain words", _in_table, _table, _braced),
    "gap": (".g .gap", "integers and printable strings", _in_gap, _gap),
    "json": (".json", "integers, strings and tuples", json.dumps, _json),
    "polymake": (".top .poly", "integers from 0 on", _in_polymake, _polymake),
    "macaulay2": (".m2", "integers, and letters followed by digits", _in_macaulay2, _macaulay2),
}


def _marked(text: str, name: str) -> str:
    """
    Begin a text with a line that names its format. When the file is read, that line counts as the argument
    ``format=``.
    """
    if name == "json":
        return '{"sage-forests format": "json", ' + text[1:]
    return f"{'--' if name == 'macaulay2' else '#'} sage-forests format: {name}\n{text}"


def _reads_back(text: str, suffix: str, facets: list[tuple[Vertex, ...]]) -> bool:
    with suppress(ValueError):
        found = parsed(Source(text.encode(), Path(f"written{suffix}")))[1]
        return [own for own, _ in found.values()] == [facets]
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
    file = checked_path(path)
    pack = _PACKINGS.get(file.suffix.lower())
    suffix = (file.with_suffix("") if pack else file).suffix.lower()
    format = format or next((name for name, w in _WRITERS.items() if suffix in w[0].split()), None)
    if format is None:
        cause = f"the extension of {quoted(str(path))} names no format"
        raise ValueError(f"{cause}; pass one of {', '.join(_WRITERS)}")
    name = checked_format(format, _WRITERS)
    _, holds, spell, *layouts = _WRITERS[name]
    listed = FacetList(X if isinstance(X, SimplicialComplex) else ForestComplex(X))
    if listed.dimension < 0:
        raise ValueError(f"{quoted(X)} has no vertex, and so no facets to write")
    labels = []
    for vertex in listed.vertices:
        spelt = None
        with suppress(TypeError, ValueError):
            spelt = spell(_plain(vertex))
        if spelt is None:
            raise ValueError(
                f"the format {name} holds {holds}, not the vertex {quoted(vertex)}; relabel "
                "the complex, or choose another format"
            )
        labels.append(spelt)
    keys, plain = sorted(listed.facets), list(map(_plain, listed.vertices))
    rows = [[labels[k] for k in key] for key in keys]
    facets = [tuple(plain[k] for k in key) for key in keys]
    separator = {".csv": ",", ".tsv": "\t"}.get(suffix, " ") if name == "table" else " "
    texts = [layout(rows, labels).replace(" ", separator) for layout in layouts]
    # The first layout that reads back is used.
    texts.append(_marked(texts[-1], name))
    text = next((text for text in texts if _reads_back(text, suffix, facets)), None)
    if text is None:
        raise ValueError(f"as {name}, the vertices {quoted(plain)} would not read back as they are")
    write_atomically(file, pack(text.encode()) if pack else text.encode())
