"""Reading large files."""

from __future__ import annotations

import tempfile
from pathlib import Path
from random import Random

from inputs import (
    grid_torus,
)
from sage.misc.temporary_file import tmp_filename

from sage_forests import (
    read_complex,
    read_graph,
)

from .kinds import Growth, in_units


def _torus_file(width: int, height: int) -> str:
    path = tmp_filename()
    with Path(path).open("w") as file:
        file.writelines(f"{a} {b} {c}\n" for a, b, c in grid_torus(width, height))
    return path


_FOLDER = tempfile.TemporaryDirectory()
# The header, and a line with the places for two vertices and a number.
LAYOUTS = {
    "numbers": ("", "{} {}\n"),
    "names and weights": ("Source,Target,Type,Weight\n", "v{},v{},Undirected,{:.6f}\n"),
    "networkx": ("", "{} {} {{'weight': {!r}}}\n"),
    "quoted names": ('"from","to","weight"\n', '"Town {}","Town {}",{:.3f}\n'),
}


def _written(layout: str, count: int) -> Path:
    """Each new vertex has five edges to earlier ones, and the early vertices become hubs."""
    (header, line), rng = LAYOUTS[layout], Random(1)
    path = Path(_FOLDER.name, f"{layout} {count}.txt")
    with path.open("w") as file:
        file.write(header)
        for v in range(5, count // 5 + 5):
            ends: set[int] = set()
            while len(ends) < 5:
                ends.add(int(v * rng.random() ** 2))
            file.writelines(line.format(u, v, rng.random()) for u in ends)
    return path


ROWS = [
    *[
        in_units(
            f"read_graph, a million edges with {layout}",
            layout,
            read_graph,
            4,
            lambda G: G.size() == 10**6,
            prepare=lambda layout: _written(layout, 10**6),
        )
        for layout in LAYOUTS
    ],
]

GROWTH = [
    Growth(
        "reading the file",
        _torus_file,
        read_complex,
        lambda X: len(X.facets()),
        lambda w, h: 2 * w * h,
    ),
    Growth(
        "read_graph, 100,000 and a million edges with names",
        lambda count, _: _written("names and weights", count),
        read_graph,
        lambda G: G.size(),
        lambda count, _: count,
        sizes=((10**5, 0), (10**6, 0)),
        most=20,
    ),
]
