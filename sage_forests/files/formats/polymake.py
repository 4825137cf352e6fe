r"""
polymake's objects: as JSON, as sections with a heading each, or as nested arrays

Its ``FACETS`` are on the vertices `0, 1, \ldots`, and ``VERTEX_INDICES`` has their numbers before that.

EXAMPLES::

    sage: from sage_forests.files.formats.polymake import read_polymake
    sage: from sage_forests.files.source import Source
    sage: read_polymake(Source(b'<{0 1}\n{1 2}\n>\n'))[0].facets()
    [(0, 1), (1, 2)]
"""

import re
from collections.abc import Iterator
from typing import Any

from ..labels import MATRIX_ADVICE, checked_facets
from ..source import Facet, FileError, Found, Source, line_finder
from ..tables.facets import braced_facets
from .values import Fields, Items, has_lists

_POLYTOPE = (
    "this is a polytope, whose FACETS are inequalities; if it is simplicial, save its "
    "VERTICES_IN_FACETS, and otherwise use Polyhedron()"
)
_HEADING = re.compile(r"(?m)^[^\S\n]*([A-Z][A-Z_0-9.]{2,})[^\S\n]*$")
_LISTS = ("FACETS", "INPUT_FACES")
_SIGNS = (
    r"(?m)\A<\s*\{|^_(?:application|type) |^(?:FACETS|INPUT_FACES)\n\{(?![{\"'])"
    r"|^(?:POINTS|INEQUALITIES|VERTICES_IN_FACETS)\n"
)


def is_polymake(source: Source) -> bool:
    """Return whether the text has polymake's preamble, headings or angle brackets."""
    is_polytope = {"VERTICES", "FACETS"} <= set(_HEADING.findall(source.head))
    return is_polytope or re.search(_SIGNS, source.head) is not None


def _renamed(facets: list[Any], indices: list[Any]) -> list[Any]:
    names = dict(enumerate(indices))
    try:
        return [[names[int(v)] for v in facet] for facet in facets]
    except (KeyError, TypeError, ValueError):
        raise FileError(f"FACETS are not on the {len(indices)} VERTEX_INDICES") from None


def _without_width(rows: Any) -> Any:
    """Return an incidence matrix without its last item, which is its number of columns."""
    if not has_lists(rows):
        return rows
    kept = (row for row in rows if not (isinstance(row, dict) and row.keys() == {"cols"}))
    return Items(rows.line, rows.opener, map(_without_width, kept))


def polymake_record(fields: Fields) -> Fields:
    """Return the part of one of polymake's objects that lists facets, and any other record whole."""
    kind = str(fields.get("_type", ""))
    if ("VERTICES_IN_FACETS" in fields and len(fields) > 1) or re.match("(?:polytope|fan)::", kind):
        raise FileError(_POLYTOPE)
    key = next((key for key in (*_LISTS, "data") if has_lists(fields.get(key))), None)
    if "facets" in fields or not ("::" in kind or (kind and key)):
        return fields
    is_sets = "::" not in kind or re.search("Incidence|Array|Set", kind)
    if key is None or (key == "data" and not is_sets):
        advice = MATRIX_ADVICE if "Matrix" in kind else "save its FACETS"
        raise FileError(f"this is polymake's {kind}, not a list of facets; {advice}")
    rows, record = _without_width(fields[key]), Fields(fields.line)
    if key == "FACETS" and isinstance(indices := fields.get("VERTEX_INDICES"), list):
        rows[:] = [Items(rows.line, "[", row) for row in _renamed(rows, indices)]
    record.update({"name": fields.get("name"), key: rows})
    return record


def _found(source: Source, text: str, line: int, indices: list[Any] | None = None) -> Found:
    def facets() -> list[Facet]:
        rows = braced_facets(source, text, line)
        return checked_facets(_renamed(rows, indices), [line] * len(rows)) if indices else rows

    return Found(facets, line=line)


def _arrays(source: Source) -> Iterator[Found]:
    line_at = line_finder(source.text)
    for match in re.finditer(r"#.*|<([^<>]*)>|(\S)", source.text):
        if match[2]:
            cause = f"did not expect {match[2]!r} outside <...>; is the file cut off?"
            raise FileError(cause, line_at(match.start()))
        if match[1] is not None:
            yield _found(source, match[1], line_at(match.start()))


def read_polymake(source: Source) -> list[Found]:
    """Return the facets of an object of topaz, or of each nested array."""
    if source.head.startswith("<"):
        return list(_arrays(source))
    names, sections = (_HEADING.split(source.text)[k::2] for k in (1, 2))
    wanted = next((name for name in (*_LISTS, "VERTICES_IN_FACETS") if name in names), None)
    is_polytope = not wanted and {"POINTS", "VERTICES", "INEQUALITIES"} & {*names}
    if is_polytope or re.search(r"(?m)^_application (?:polytope|fan)", source.head):
        raise FileError(_POLYTOPE)
    if names and not wanted:
        raise FileError("there is no section FACETS")
    given = dict(zip(names, sections, strict=True)).get("VERTEX_INDICES", "") * (wanted == "FACETS")
    found, indices = [], list(map(int, re.findall("[0-9]{1,1000}", given)))
    lines = map(line_finder(source.text), (own.start(1) for own in _HEADING.finditer(source.text)))
    for name, section, line in zip(names, sections, lines, strict=True):
        if name != wanted:
            source.left_out.append(f"the section {name} from line {line}")
        elif re.match(r"\s*[-0-9]", section):
            raise FileError(_POLYTOPE, line)
        else:
            found.append(_found(source, section, line, indices))
    return found or [_found(source, source.text, 1)]
