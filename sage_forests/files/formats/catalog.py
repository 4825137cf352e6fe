r"""
The table of formats

A file is first recognised, by a signature, by its structure or by an unmistakable extension, and
then given to one reader. The first row that knows it wins. A new format is a row here and
a small file; one that is to be refused by name is a row in :mod:`~sage_forests.files.formats.foreign`.

EXAMPLES::

    sage: from sage_forests.files.formats.catalog import recognised
    sage: from sage_forests.files.source import Source
    sage: [recognised(Source(text)) for text in (b'[[1, 2]]', b'{a*b}', b'1 2')]
    ['json', 'macaulay2', 'table']
"""

import re
from collections.abc import Callable
from typing import NamedTuple

from ..source import Found, Source
from ..tables.facets import read_table
from .brackets import has_nested_lists, is_json, is_sage_print, read_brackets, read_sage_print
from .foreign import refuse_foreign
from .macaulay2 import is_macaulay2, read_macaulay2
from .matlab import is_matlab, read_matlab
from .meshes import is_obj, is_off, read_obj, read_off
from .other_meshes import mesh_extension, read_with_meshio
from .polymake import is_polymake, read_polymake


class Format(NamedTuple):
    """What a format is called in a report, how it is known, and who reads it."""

    title: str
    knows: Callable[[Source], object]
    read: Callable[[Source], list[Found]]
    has_columns: bool = True


FORMATS = {
    "mesh": Format("a mesh, through meshio", mesh_extension, read_with_meshio, False),
    "off": Format("an OFF mesh", lambda s: is_off(s) or s.suffix == ".off", read_off, False),
    "obj": Format("an OBJ mesh", is_obj, read_obj, False),
    "json": Format("JSON", is_json, read_brackets),
    "polymake": Format("polymake's text", is_polymake, read_polymake),
    "sage": Format("Sage's printed complex", is_sage_print, read_sage_print),
    "macaulay2": Format("Macaulay2", is_macaulay2, read_macaulay2, False),
    "matlab": Format("a MATLAB matrix", is_matlab, read_matlab),
    "gap": Format("bracketed lists, as in GAP or Python", has_nested_lists, read_brackets),
    "table": Format("a table, one facet a line", lambda source: True, read_table),
    "padded": Format("a table padded with -1", lambda source: False, read_table),
}
ALIASES = dict(python="gap", mathematica="gap", m2="macaulay2", csv="table", meshio="mesh")  # noqa: C408
# A first line of plain cells, which no list of lists follows.
_TABLE = re.compile(r"[^\[{(=<\n]*[,;\t][^\[{(=<\n]*\n(?!.*[\[{(]\s*[\[{(].*\d)")


def recognised(source: Source, wanted: str = "a list of facets") -> str:
    """Return the name of a file's format, or refuse the file by the name of its kind."""
    refuse_foreign(source, source.data[:1000], wanted)
    if not mesh_extension(source):  # Meshes may be binary, and everything else is text.
        refuse_foreign(source, source.head, wanted)
    name = next(name for name, known in FORMATS.items() if known.knows(source))
    is_spreadsheet = source.suffix in (".csv", ".tsv") and name in ("gap", "matlab")
    return "table" if is_spreadsheet and _TABLE.match(source.head) else name
