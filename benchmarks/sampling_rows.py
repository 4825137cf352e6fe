"""Random forests of large complexes in higher dimensions, and what goes with them."""

from __future__ import annotations

import tempfile
from collections.abc import Callable
from functools import partial
from math import isclose, pi
from operator import methodcaller
from pathlib import Path
from typing import Any

from rows import Row  # isort: skip  (it loads Sage)
from inputs import complete, grid_edges, network_triangles, random_triangles
from research_rows import in_units
from sage.graphs.graph_generators import graphs
from sage.rings.real_double import RDF

from sage_forests import ForestCellComplex, ForestComplex, forest_complexes

_squares = partial(forest_complexes.Lattice, d=2)


def _spanning(
    title: str, source: Any, units: float, build: Callable[[Any], Any], **more: Any
) -> Row:
    return in_units(
        f"sparse draw: {title}",
        source,
        lambda X: (X, X.random_spanning_forest()),
        units,
        lambda drawn: drawn[0].is_spanning(drawn[1]) and drawn[0].is_forest(drawn[1]),
        prepare=build,
        **more,
    )


def _drawn_once(shape: list[int]) -> Any:
    X = _squares(shape)
    X.random_spanning_forest()
    return X


def _network(size: int) -> Any:
    return ForestComplex(network_triangles(size))


def _book(pages: int) -> Any:
    """The edge {0, 1} is a hub: it lies in a third of the triangles."""
    around = [(i, i + 1) for i in range(2, pages + 2)]
    return ForestComplex([t for i, j in around for t in ((0, 1, i), (0, i, j), (1, i, j))])


def _default(title: str, source: Any, build: Callable[[Any], Any], better: str) -> Row:
    """The default may take twice as long as the better sampler, on either side of where they meet."""
    return Row(
        f"default draw, {title}; {better}",
        source,
        methodcaller("random_spanning_forest"),
        methodcaller("random_spanning_forest", algorithm=better),
        0.5,
        len,
        len,
        prepare=build,
        prepare_baseline=build,
    )


def _directed_forest(side: int) -> Any:
    D = graphs.Grid2dGraph(side, side).to_directed()
    return ForestCellComplex(D).random_rooted_forest(1 / side, seed=1, incidence_weights=D)


def _rendered(T: Any) -> int:
    with tempfile.TemporaryDirectory() as folder:
        T.plot().save(str(path := Path(folder, "forest.png")))
        return path.stat().st_size


_MIDDLE = 150 * 300 + 150

SAMPLING = [
    _spanning("squares of the 20^3 box", [20] * 3, 6, _squares),
    _spanning("a second one there", [20] * 3, 2.5, _drawn_once),
    _spanning("squares of the 32^3 box", [32] * 3, 45, _squares, most_megabytes=2500),
    _spanning("squares of the 8^4 box", [8] * 4, 30, _squares),
    _spanning("triangles of a network", 7624, 12, _network),
    in_units(
        "sparse draw: the same, rooted",
        7624,
        methodcaller("random_rooted_forest"),
        25,
        lambda T: T.complex().is_rooted_forest(T.forest(), T.root()),
        prepare=_network,
    ),
    _spanning("96,000 triangles around one edge", 32_000, 12, _book),
    _default("squares of the 5^3 box", [5] * 3, _squares, "dense"),
    _default("squares of the 9^3 box", [9] * 3, _squares, "sparse"),
    _default(
        "squares of the periodic 4^4 lattice", [4] * 4, partial(_squares, periodic=True), "dense"
    ),
    _default("complete on 60 vertices", complete(60), ForestComplex, "dense"),
    _default("5,300 random triangles", random_triangles(100, 5300), ForestComplex, "sparse"),
    _default("squares of a rod of 1,000 cubes", [1000, 1, 1], _squares, "sparse"),
    in_units(
        "building the squares of the 32^3 box",
        [32] * 3,
        _squares,
        5,
        lambda X: len(X.top_faces()) == 3 * 33 * 32**2,
        prepare=list,
    ),
    in_units(
        "kernel on two edges, 300 x 300 grid",
        300,
        methodcaller(
            "transfer_current_matrix",
            base_ring=RDF,
            faces=[(_MIDDLE, _MIDDLE + 1), (_MIDDLE, _MIDDLE + 300)],
        ),
        5,
        lambda K: isclose(abs(K[0, 1]), 1 / 2 - 1 / pi, rel_tol=1e-3),
        prepare=lambda side: ForestComplex(grid_edges(side)),
    ),
    in_units(
        "picture of a directed forest, 20 x 20 grid",
        20,
        _rendered,
        2,
        lambda size: size > 10_000,
        prepare=_directed_forest,
    ),
]
