r"""
Finding the complexes in nested lists, dictionaries and calls

A list of lists is a complex, and a list of those is several. A dictionary is one record if it has a
key for facets, and otherwise names its values. A call stands for its one list of facets.

EXAMPLES::

    sage: from sage_forests.files.formats.brackets import read_brackets
    sage: from sage_forests.files.source import Source
    sage: source = Source(b'{"name": "edge", "facets": [["a", "b"]], "more": [[1, 2]]}')
    sage: [(found.name, found.facets()) for found in read_brackets(source)], source.left_out
    ([('edge', [('a', 'b')])], ["the list 'more' on line 1"])
"""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import partial
from typing import Any, cast

from ...support.arguments import quoted
from ..labels import checked_facets, chosen_cells
from ..source import Facet, FileError, Found, Source
from .polymake import polymake_record
from .values import Bare, Call, Fields, Items, function_of, has_lists, opened, vertex

_CONSTRUCTORS = """ForestComplex Graph MaximalSimplicesToSimplicialComplex SC SCFromFacets SimplicialComplex
SimplicialSurfaceByVerticesInFaces simplicialComplex simplicial_complex""".split()
_RECORD_KEYS = ("facets", "triangulation")
_MESH_KEYS = ("faces", "triangles", "simplices", "cells", "tetrahedra", "polygons")
_COORDINATE_KEYS = ("vertices", "verts", "points", "nodes", "coordinates", "coords", "positions")
# Where a format limits the size of a facet: that size, and the words with which a larger facet is refused.
Most = tuple[int, str] | None
_EDGE = 2, "is no edge: its third entry is an edge label; columns=[0, 1] drops the labels"
_TRIANGLE = 3, "is a polygon, and no simplex; triangulate the mesh first"


def _unknown(call: Call) -> FileError:
    cause = f"{quoted(call.name)} may make something else of the list, and nothing is evaluated"
    advice = "save the facets that the program computes, or pass format='gap' to take the list as it stands"
    return FileError(f"{cause}; {advice}", call.line)


def _row(item: Any, line: int, source: Source) -> Items:
    if isinstance(item := opened(item), Call):
        if source.format is None:
            raise _unknown(item)
        first = opened(next(iter(item.arguments), None))
        return first if isinstance(first, Items) else item.arguments
    if not isinstance(item, Items):
        raise FileError(f"the list of facets has {quoted(item)} outside any facet", line)
    return item


def facets_in(value: Items, source: Source, tuples: bool, most: Most) -> list[Facet]:
    """Return the facets in a list of lists. Its vertices may be ``tuples``."""
    rows, facets = [_row(item, value.line, source) for item in value], list[Any]()
    for row, cells in zip(rows, chosen_cells(rows, source.columns), strict=True):
        try:
            if most and len(cells) > most[0]:
                raise ValueError(f"{quoted(list(cells))} {most[1]}")
            plain = set(map(type, cells)) <= {int}
            facets.append(cells if plain else [vertex(item, tuples) for item in cells])
        except ValueError as error:
            raise FileError(f"facet {len(facets) + 1}: {error}", row.line) from None
    return checked_facets(facets, [row.line for row in rows])


def _found(
    value: Items, name: str | None, source: Source, tuples: bool, most: Most = None
) -> Found:
    return Found(partial(facets_in, value, source, tuples, most), name, value.line)


def _in_call(call: Call, name: str | None, source: Source) -> Iterator[Found]:
    given = list(map(opened, (*call.arguments, *call.keywords.values())))
    lists = [a for a in given if has_lists(a) or function_of(a) and has_lists(a.arguments)]
    known = function_of(call) in _CONSTRUCTORS
    if known and lists and isinstance(lists[0], Items):
        most = _EDGE if function_of(call) == "Graph" else None
        inside = [_found(lists[0], name, source, True, most)]
    else:
        inside = list(complexes_in(lists[0], name, source)) if len(lists) == 1 else []
    if not known and lists[1:] and not inside and source.format is None:
        source.left_out.append(f"the call of {call.name} on line {call.line}, not evaluated")
    return (found if known else found._replace(unknown_call=_unknown(call)) for found in inside)


def _coordinates(value: Items) -> list[list[float]] | None:
    with suppress(TypeError, ValueError, OverflowError):
        points = [list(map(float, opened(point))) for point in value if not isinstance(point, str)]
        if set(map(len, points)) in ({2}, {3}):
            return points
    return None


def _in_a_plane(found: Found, points: list[list[float]], source: Source) -> Found:
    """Let a mesh refuse its polygons if its points lie in a plane, where four corners make no tetrahedron."""

    def facets() -> list[Facet]:
        rows = found.facets()
        polygon = next((facet for facet in rows if len(facet) > 3), None)
        if polygon and all(type(v) is int and 0 <= v <= len(points) for row in rows for v in row):
            cause = f"the coordinates lie in a plane, so {quoted(list(polygon))} {_TRIANGLE[1]}"
            advice = "or pass format='gap' if the list holds simplices"
            raise FileError(f"{cause}, {advice}", found.line)
        return rows

    is_named = (found.name or "").lower() in (*_RECORD_KEYS, "simplices", "tetrahedra")
    return found if source.format or is_named else found._replace(facets=facets)


def _are_flat(points: list[list[float]]) -> bool:
    return len(points[0]) == 2 or any(len(set(axis)) == 1 for axis in zip(*points, strict=True))


def beside_coordinates(found: list[Found], values: Iterable[Any], source: Source) -> list[Found]:
    """Refuse the polygons in some lists, if one of the ``values`` beside them holds points in a plane."""
    for value in map(opened, values if found[1:] else ()):
        if has_lists(value) and (points := _coordinates(value)) and _are_flat(points):
            # Pairs of different integers may as well be edges.
            if any(len(set(p)) < len(p) or not all(map(float.is_integer, p)) for p in points):
                source.left_out.append(f"the coordinates on line {value.line}")
                others = (f for f in found if cast(partial, f.facets).args[0] is not value)
                return [_in_a_plane(f, points, source) for f in others]
    return found


def _hypergraph(fields: Fields) -> Items:
    """Return the edges of a file in the Hypergraph Interchange Format, and its lone nodes."""
    if fields.get("network-type") == "directed":
        raise FileError("this is a directed hypergraph; a complex needs an undirected one")
    edges: dict[Any, Items] = {}
    for number, entry in enumerate((*fields["incidences"], *fields.get("nodes", ()))):
        name = entry.get("edge") if isinstance(entry, Fields) and "node" in entry else "null"
        is_node = number >= len(fields["incidences"]) and name is None
        if not is_node and (not isinstance(name, str) or name in ("null", "NaN", "Infinity")):
            raise FileError("each incidence of a HIF file needs an edge and a node", fields.line)
        key = number if is_node else (type(name), name)
        edge = edges.setdefault(key, Items(entry.line, "["))
        if not any(type(v) is type(entry["node"]) and v == entry["node"] for v in edge):
            edge.append(entry["node"])
    return Items(fields.line, "[", edges.values())


def _in_fields(fields: Fields, name: str | None, source: Source, listed: bool) -> list[Found]:
    """Return the complexes in a dictionary. If it is ``listed`` among several records, ``faces`` is not a name."""
    if isinstance(rows := fields.get("incidences"), list) and rows and isinstance(rows[0], dict):
        return [_found(_hypergraph(fields), name, source, False)]
    fields = polymake_record(fields)
    lists = {key: opened(value) for key, value in fields.items() if has_lists(opened(value))}
    titles = {key.lower(): str(value) for key, value in fields.items() if isinstance(value, str)}
    own_name = titles.get("id", titles.get("name"))
    placed = (_coordinates(lists[key]) for key in lists if key.lower() in _COORDINATE_KEYS)
    points = next(filter(None, placed), None)
    others = [key for key in lists if not points or key.lower() not in _COORDINATE_KEYS]
    if used := [key for wanted in _RECORD_KEYS for key in lists if key.lower() == wanted][:1]:
        if used[0].lower() == "facets":
            name = name or titles.get("name") or (own_name if listed else None) or "facets"
        record = _found(lists[used[0]], name or (own_name if listed else used[0]), source, True)
        inside = [record._replace(positions=dict(enumerate(points or ())) or None, alias=own_name)]
    elif points and others:
        used = [key for key in others if key.lower() in _MESH_KEYS] or others
        inside = [_mesh(lists[key], key, points, source) for key in used]
    else:
        by_key = {key: list(complexes_in(value, key, source)) for key, value in fields.items()}
        inside = [f._replace(alias=f.alias or name) for found in by_key.values() for f in found]
        inside = beside_coordinates(inside, fields.values(), source)
        used = [key for key, found in by_key.items() if found]
        others = [key for key, value in fields.items() if isinstance(opened(value), (list, Call))]
    unused = (key for key in others if inside and key not in used)
    source.left_out += [f"the list {quoted(key)} on line {fields[key].line}" for key in unused]
    if listed and len(inside) == 1 and (inside[0].name or "").lower() in _MESH_KEYS:
        return [inside[0]._replace(name=own_name)]
    return inside


def _mesh(faces: Items, key: str, points: list[list[float]], source: Source) -> Found:
    # The vertices count from 1 if one of them would otherwise have no coordinates.
    first = any(len(points) in row for row in map(opened, faces) if isinstance(row, list))
    most = _TRIANGLE if key.lower() in ("faces", "polygons") else None
    found = _found(faces, key, source, False, most)
    found = found._replace(positions=dict(enumerate(points, first)))
    return _in_a_plane(found, points, source) if _are_flat(points) else found


def _are_complexes(rows: list[Any], source: Source) -> bool:
    """Tell a list of complexes from a list of facets whose vertices are tuples."""
    if all(isinstance(row, dict) or function_of(row) in _CONSTRUCTORS for row in rows):
        return True
    if source.format in ("sage", "gap") or not all(map(has_lists, rows)):
        return source.format == "gap" and all(map(has_lists, rows))
    if not all(has_lists([item]) for row in rows for item in row):
        return False
    outer = {row.opener for row in rows}
    inner = {getattr(opened(item), "opener", "[") for row in rows for item in row}
    if "[" in inner or outer in ({"("}, {"{"}):
        return "[" in inner or outer == {"{"}
    if len(rows) == 1 or len(set(map(len, rows))) > 1:
        cause = "the tuples may be vertices (pass format='sage') or the facets of several complexes"
        raise FileError(f"{cause} (pass format='gap')", rows[0].line)
    return False


def complexes_in(
    value: Any, name: str | None, source: Source, listed: bool = False
) -> Iterator[Found]:
    """Yield the lists of facets in a value."""
    if isinstance(value := opened(value), Call):
        yield from _in_call(value, name, source)
    elif isinstance(value, Fields):
        yield from _in_fields(value, name, source, listed)
    elif has_lists(value) and not any(isinstance(v, Bare) and v == "for" for v in value):
        rows = list(map(opened, value))
        if _are_complexes(rows, source):
            for number, row in enumerate(rows, 1):
                if not (inside := list(complexes_in(row, None, source, len(rows) > 1))):
                    source.left_out.append(f"entry {number} of the list on line {value.line}")
                yield from inside
        else:
            # Square brackets within a facet are a mistake, not a vertex.
            inner = (item for row in rows if isinstance(row, list) for item in row)
            round_ = all(getattr(item, "opener", "(") != "[" for item in inner)
            yield _found(value, name, source, round_)
