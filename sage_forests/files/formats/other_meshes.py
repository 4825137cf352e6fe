r"""
The meshes that meshio reads

meshio prints, exits, and on some damaged files never returns. So it runs silenced, in a copy of
the process and under a time limit. The vertices are numbered from 0.

EXAMPLES::

    sage: from sage_forests.files.formats.other_meshes import mesh_extension
    sage: from sage_forests.files.source import Source
    sage: mesh_extension(Source(b'ply\nformat ascii 1.0\n'))
    '.ply'
"""

import io
import re
import warnings
from contextlib import redirect_stderr, redirect_stdout
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from ...support.arguments import quoted
from ...support.interrupts import in_forked_process
from ..source import FileError, Found, Source, content
from .meshes import checked_mesh

_SIGNATURES = {
    ".ply": rb"ply\s+(?:format|comment)",
    ".msh": rb"\$(?:MeshFormat|Comments)",
    ".vtk": rb"# vtk DataFile",
    ".vtu": rb"(?:<\?xml[^>]*>\s*)?<VTKFile",
    ".stl": rb"solid[^\n]*\s+facet normal",
    ".mesh": rb"(?:#[^\n]*\n\s*)*MeshVersionFormatted",
    ".inp": rb"(?i:\*(?:heading|node))\b",
}
_EXTENSIONS = "bdf ele exo mdpa med meshb nas node ply stl su2 ugrid vtk vtu xdmf".split()
_KINDS = {".msh": "Gmsh", ".mesh": "Medit", ".inp": "Abaqus", ".ele": "TetGen", ".node": "TetGen"}
# A curved simplex lists its corners first.
_CORNERS = {"vertex": 1, "line": 2, "triangle": 3, "tetra": 4}
# meshio is allowed these seconds for any file, and one more for each such number of bytes.
_SECONDS, _BYTES_PER_SECOND = 5, 10**5
_BINARY_PLY = re.compile(
    rb"ply\s+(?:(?!element).*\n)*?format binary_(big)?.*\n(?:(?!element).*\n)*element vertex (\d+)\s+"
    rb"((?:property.*\n)+)element face (\d+)\s+((?:property.*\n)+)end_header\r?\n"
)
_PLY_BITS = {b"char": 8, b"short": 16, b"double": 64}


def mesh_extension(source: Source) -> str | None:
    """Return the extension by which meshio knows this format, if it is one of its formats."""
    start = source.data[:2000].lstrip()
    signed = (extension for extension, sign in _SIGNATURES.items() if re.match(sign, start))
    return next(signed, source.suffix if source.suffix[1:] in _EXTENSIONS else None)


def _plain_ply(data: bytes) -> bytes:
    """Leave a binary PLY's faces only their corners, since meshio misreads whatever stands between them."""
    # Files spell this property in both ways.
    data = re.sub(rb"(?<=int )vertex_index\b", b"vertex_indices", data, count=1)
    if not (match := _BINARY_PLY.match(data)):
        return data

    def size(kind: bytes) -> int:
        return int(re.sub(rb"\D", b"", kind) or _PLY_BITS.get(kind.lstrip(b"u"), 32)) // 8

    points, faces = ([line.split()[1:] for line in match[k].splitlines()] for k in (3, 5))
    at = match.end() + int(match[2]) * sum(size(words[0]) for words in points)
    corners = b"".join(re.findall(rb".*vertex_indices\s+", match[5]))
    kept = [data[: match.start(5)], corners, data[match.end(5) : at]]
    for *kinds, name in (words for _ in range(int(match[4])) for words in faces):
        start, at = at, at + size(kinds[len(kinds) > 1])
        if len(kinds) > 1:
            at += size(kinds[2]) * int.from_bytes(data[start:at], "big" if match[1] else "little")
        if at > len(data):
            raise EOFError("a face is missing")
        kept += [data[start:at]] * (name == b"vertex_indices")
    return b"".join(kept)


def _silently(path: Path) -> tuple[list[Any], list[tuple[str, Any]], str] | str:
    """Return the points, the cells by kind and what meshio printed; or the cause of its failure."""
    import meshio

    printed = io.StringIO()

    def said() -> str:
        return " ".join(printed.getvalue().replace(str(path), "it").split())

    try:
        with redirect_stdout(printed), redirect_stderr(printed), warnings.catch_warnings():
            warnings.simplefilter("ignore")
            if path.suffix == ".ply":
                path.write_bytes(_plain_ply(path.read_bytes()))
            mesh = meshio.read(path)
        return mesh.points.tolist(), [(block.type, block.data) for block in mesh.cells], said()
    except SystemExit:
        return said().partition("Error: Couldn't")[0].strip() or "it is not in that format"
    except KeyError as error:
        if isinstance(error.args[0], tuple):
            return "its faces have a list other than vertex_indices; export it as OFF"
        return f"it has a type or a keyword that meshio does not know: {error}"
    except Exception as error:
        return f"it is cut off or damaged ({type(error).__name__}: {error})"


def _other_half(source: Source, extension: str) -> dict[str, bytes]:
    """Return the second file that TetGen and Triangle write, by its extension."""
    if not (other := {".ele": ".node", ".node": ".ele"}.get(extension)):
        return {}
    advice = "read the .ele file with format='table', header=1 and columns="
    # The second number is that of the coordinates, or of an element's nodes.
    if source.head.split()[1:2] in ([["2"]] if extension == ".node" else [["3"], ["6"]]):
        raise FileError(f"meshio does not read the plane meshes of Triangle; {advice}[1, 2, 3]")
    if not source.path.with_suffix(other).is_file():
        half = f"this is half of a mesh of TetGen; put its {other} file beside it"
        raise FileError(f"{half}, or {advice}[1, 2, 3, 4]")
    return {other: content(source.path.with_suffix(other))}


def read_with_meshio(source: Source) -> list[Found]:
    """Return the mesh in a file."""
    extension = mesh_extension(source) or source.suffix
    files = {extension: source.data} | _other_half(source, extension)
    kind = _KINDS.get(extension, extension[1:].upper())
    try:
        import meshio  # noqa: F401  (once, and not in each copy)
    except ImportError:
        advice = "install sage-forests with the extra [mesh]"
        raise FileError(f"a mesh in the format {kind} needs meshio: {advice}") from None
    seconds = _SECONDS + sum(map(len, files.values())) // _BYTES_PER_SECOND
    with TemporaryDirectory() as folder:
        for suffix, data in files.items():
            Path(folder, f"mesh{suffix}").write_bytes(data)
        try:
            result = in_forked_process(lambda: _silently(Path(folder, f"mesh{extension}")), seconds)
        except (TimeoutError, RuntimeError, MemoryError) as error:
            result = f"{error}; is the file cut off?"
    if isinstance(result, str):
        raise FileError(f"meshio cannot read this mesh in the format {kind}: {result}")
    (points, blocks, remarks), faces = result, list[Any]()
    if "skipping" in remarks.lower() and source.format is None:
        raise FileError(f"meshio says {quoted(remarks)}; format='mesh' takes what it has read")
    for kind, cells in blocks:
        if (corners := _CORNERS.get(kind.rstrip("0123456789"))) is None:
            raise FileError(f"the mesh has {quoted(kind)} cells; triangulate it first")
        if len(cells) and (cells.ndim != 2 or cells.shape[1] < corners):
            raise FileError(f"some {quoted(kind)} cells lack vertices; is the file cut off?")
        faces += cells[:, :corners].astype(int).tolist() if len(cells) else []
    return checked_mesh([(None, face) for face in faces], points, 0)
