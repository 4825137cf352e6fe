r"""
Meshes in the formats OFF and OBJ

The vertices keep the numbers that the faces give them: from 0 in OFF, and from 1 in OBJ. One
that is in no face is left out.

EXAMPLES::

    sage: from sage_forests.files.formats.meshes import read_obj
    sage: from sage_forests.files.source import Source
    sage: (mesh,) = read_obj(Source(b'v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1/1 2/2 -1/3\n'))
    sage: mesh.facets(), mesh.positions[2]
    ([(1, 2, 3)], [1.0, 0.0, 0.0])
"""

import re
from collections.abc import Iterator
from contextlib import suppress
from functools import partial
from itertools import islice, pairwise
from typing import Any

from ...support.arguments import quoted
from ..labels import checked_facets
from ..source import FileError, Found, Source

Line = tuple[int, list[str]]
_OFF = re.compile(r"(?:ST)?C?N?(4?)(n?)OFF(?![A-Za-z_])")
_CONTINUED = re.compile(r"(?:\\\n(?:[^\\\n]|\\(?!\n))*)+")
_OBJ_EXTRAS = """vt vn vp o g s mg mtllib usemtl usemap maplib lod bevel c_interp d_interp shadow_obj trace_obj
ctech stech cstype deg bmat step""".split()


def _lines(text: str) -> Iterator[Line]:
    lines = (content.partition("#")[0].split() for content in text.split("\n"))
    return ((line, words) for line, words in enumerate(lines, 1) if words)


def _numbers(kind: type, words: list[str], line: int) -> list[Any]:
    try:
        return list(map(kind, words))
    except ValueError:
        wanted = "integers" if kind is int else "coordinates"
        raise FileError(f"expected {wanted}, not {quoted(' '.join(words))}", line) from None


def _simplex(corners: list[int], line: int) -> list[int]:
    if len(corners) > 3:
        name = "a quadrilateral" if len(corners) == 4 else f"a polygon with {len(corners)} corners"
        raise FileError(f"the face {quoted(corners)} is {name}; triangulate the mesh first", line)
    return corners


def checked_mesh(faces: list[tuple[Any, list[int]]], points: list[Any], first: int) -> list[Found]:
    """Return a mesh whose vertices are numbered from ``first`` on. Each face comes after its line."""
    if not faces:
        raise FileError("this mesh has points but no faces")
    for line, face in faces:
        if not face or min(face) < first or (points and max(face) >= first + len(points)):
            raise FileError(f"the face {quoted(face)} is not on the {len(points)} vertices", line)
    lines, rows = zip(*faces, strict=True)
    return [Found(partial(checked_facets, rows, lines), positions=dict(enumerate(points, first)))]


def is_off(source: Source) -> bool:
    """Return whether the text begins with one of the keywords of OFF, and then its counts."""
    return re.match(_OFF.pattern + r"\s*(?:BINARY|#|[0-9]+\s+[0-9]+)", source.head) is not None


def read_off(source: Source) -> list[Found]:
    """Return the mesh in an OFF file. Colours and normals are ignored."""
    lines, keyword = _lines(source.text), _OFF.match(source.head)
    line, counts = next(lines, (1, []))
    counts = " ".join(counts)[keyword.end() if keyword else 0 :].split()
    wanted = 3 if keyword and keyword[2] else 2
    while len(counts) < wanted and (following := next(lines, None)):
        line, counts = following[0], counts + following[1]
    numbers = _numbers(int, counts, line)
    if not wanted <= len(numbers) <= wanted + 1 or not all(0 <= n < 2**31 for n in numbers):
        raise FileError("expected the numbers of vertices, faces and edges", line)
    rest, (length, vertex_count, face_count) = list(lines), [3, *numbers][wanted - 2 : wanted + 1]
    # Without colours, a file need not keep to lines.
    with suppress(ValueError):
        if len(rest) != vertex_count + face_count:
            relined = _relined(rest, length, vertex_count)
            return _off_records(relined, length, vertex_count, face_count, line)
    return _off_records(iter(rest), length, vertex_count, face_count, line)


def _relined(lines: list[Line], length: int, vertex_count: int) -> Iterator[Line]:
    words = ((line, word) for line, found in lines for word in found)
    for number, (line, first) in enumerate(words):
        more = length - 1 if number < vertex_count else int(first)
        yield line, [first, *(word for _, word in islice(words, more))]


def _off_records(
    lines: Iterator[Line], length: int, vertices: int, count: int, line: int
) -> list[Found]:
    points = [_numbers(float, words[:length], k) for k, words in islice(lines, vertices)]
    faces = []
    for line, words in islice(lines, count):
        if not 0 < (size := _numbers(int, words[:1], line)[0]) < len(words):
            raise FileError(f"this face announces {size} vertices, and has {len(words) - 1}", line)
        faces.append((line, _simplex(_numbers(int, words[1 : size + 1], line), line)))
    if len(points) < vertices or len(faces) < count:
        cause = f"it announces {vertices} vertices and {count} faces"
        raise FileError(f"the file is cut off: {cause}", line)
    if extra := next(lines, None):
        raise FileError(f"the file goes on after its {count} faces", extra[0])
    return checked_mesh(faces, points, 0)


def is_obj(source: Source) -> bool:
    """Return whether the first lines are all statements of OBJ, with coordinates or a face."""
    lines = [words for _, words in _lines(re.sub("#.*", "", source.head).replace("\\\n", " "))]
    if source.suffix != ".obj" and not {words[0] for words in lines} <= {*_OBJ_EXTRAS, *"vflp"}:
        return False
    numbers = r"(?m)^{}(?:[ \t]+-?[0-9.][-+0-9./eE]*){{3}}"
    if re.search(numbers.format("v"), source.head):
        return source.suffix == ".obj" or re.search(r"(?m)^[fl]\s|^v.*\.", source.text) is not None
    return re.search(numbers.format("f"), source.head) is not None


def read_obj(source: Source) -> list[Found]:
    """Return the faces, lines and points of an OBJ file as one complex."""
    points, faces = list[Any](), list[Any]()
    # A backslash continues a line, but not a comment. The line end is kept for counting.
    code = re.sub("#.*", "", source.text)
    code = _CONTINUED.sub(lambda m: m[0].replace("\\\n", " ") + "\n" * m[0].count("\n"), code)
    for line, (keyword, *words) in _lines(code):
        if keyword == "v":
            points.append(_numbers(float, words[:3], line))
        elif keyword in ("f", "l", "p"):
            given = _numbers(int, [word.partition("/")[0] for word in words], line)
            corners = [k if k >= 0 else len(points) + 1 + k for k in given]
            if len(corners) < {"f": 3, "l": 2, "p": 1}[keyword]:
                raise FileError("this element has too few vertices; is the file cut off?", line)
            parts = {"f": [corners], "l": map(list, pairwise(corners)), "p": ([k] for k in corners)}
            faces += ((line, _simplex(part, line)) for part in parts[keyword])
        elif keyword not in _OBJ_EXTRAS and source.format is None:
            cause = f"the statement {quoted(keyword)} may add cells, and is not read"
            raise FileError(f"{cause}; format='obj' leaves it out", line)
    return checked_mesh(faces, points, 1)
