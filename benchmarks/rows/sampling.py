"""Random forests."""

from __future__ import annotations

import operator
from collections.abc import Callable
from functools import partial
from math import comb
from operator import methodcaller
from random import Random
from typing import Any

import baselines
from inputs import (
    complete,
    grid_edges,
    network_triangles,
    random_triangles,
)
from sage.graphs.digraph import DiGraph
from sage.graphs.graph import Graph
from sage.graphs.graph_generators import graphs

from sage_forests import ForestCellComplex, ForestComplex, forest_complexes

from .kinds import Function, Growth, Row, grid_complex, in_units, lattice_squares, torus_complex


def is_hypertree_on(vertices: int) -> Function:
    def check(faces: Any) -> bool:
        return len(faces) == comb(vertices - 1, 2) and ForestComplex(faces).is_forest(faces)

    return check


def _against_dppy(title: str, dense_kernel: bool, target: float) -> Row:
    facets, is_hypertree = complete(30), is_hypertree_on(30)
    return Row(
        f"random hypertree on 30 vertices; DPPy, {title}",
        facets,
        lambda X: X.random_spanning_forest(seed=1),
        lambda entries: baselines.dppy_sample(entries, dense_kernel),
        target,
        is_hypertree,
        lambda columns: is_hypertree([facets[j] for j in columns]),
        operator.and_,
        baselines.float_boundary,
    )


def _is_rooted_forest(T: Any) -> bool:
    return T.homological_weight() == 1


def _against_the_draw(name: str, count: Function) -> Row:
    return Row(
        f"{name}, 500 x 500 grid; the draw",
        500,
        methodcaller(name),
        methodcaller("random_rooted_forest", seed=1),
        summarise=count,
        summarise_baseline=lambda T: len(T.root()),
        prepare=lambda side: grid_complex(side).random_rooted_forest(seed=1),
        prepare_baseline=grid_complex,
    )


def _arcs(side: int) -> tuple[Any, Any]:
    rng = Random(1)
    D = DiGraph(
        [(*arc, rng.randint(1, 9)) for u, v in grid_edges(side) for arc in ((u, v), (v, u))]
    )
    return ForestCellComplex(D), D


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


_periodic = partial(lattice_squares, periodic=True)


def _drawn_once(shape: list[int]) -> Any:
    X = lattice_squares(shape)
    X.random_spanning_forest()
    return X


def _network(size: int) -> Any:
    return ForestComplex(network_triangles(size))


def _book(pages: int) -> Any:
    """The edge {0, 1} is a hub: it lies in a third of the triangles."""
    around = [(i, i + 1) for i in range(2, pages + 2)]
    return ForestComplex([t for i, j in around for t in ((0, 1, i), (0, i, j), (1, i, j))])


def _seeded(title: str, source: Any, build: Callable[[Any], Any]) -> Row:
    """A seed costs nothing. The target leaves room for the noise of the clock."""
    return Row(
        f"seeded draw, {title}; no seed",
        source,
        methodcaller("random_spanning_forest", seed=1),
        methodcaller("random_spanning_forest"),
        0.8,
        len,
        len,
        prepare=build,
        prepare_baseline=build,
    )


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


ROWS = [
    _against_dppy("eigenvectors", dense_kernel=False, target=20),
    _against_dppy("dense kernel", dense_kernel=True, target=1),
    Row(
        "random hypertree on 100 vertices",
        complete(100),
        lambda X: X.random_spanning_forest(seed=1),
        None,
        summarise=is_hypertree_on(100),
        agree=lambda ours, nothing: ours,
    ),
    in_units(
        "uniform hypertree on 50 vertices",
        complete(50),
        lambda X: X.random_spanning_forest("uniform", seed=1),
        10,
        is_hypertree_on(50),
    ),
    Row(
        "uniform hypertree on 20 vertices; the walk",
        complete(20),
        lambda X: [len(X.random_spanning_forest("uniform", seed=k)) for k in range(10)],
        lambda X: [len(X.random_spanning_forest("uniform", None, k, 3400)) for k in range(10)],
        prepare_baseline=ForestComplex,
    ),
    Row(
        "random spanning tree, 100 x 100 grid",
        graphs.Grid2dGraph(100, 100),
        lambda X: X.random_spanning_forest(),
        lambda G: G.random_spanning_tree(),
        10,
        len,
        len,
        prepare_baseline=Graph,
    ),
    _against_the_draw("trees", len),
    _against_the_draw("root_projection", lambda P: len({j for _, j in P.dict()})),
    in_units(
        "directed forest, 200 x 200 grid",
        200,
        lambda pair: pair[0].random_rooted_forest(seed=1, incidence_weights=pair[1]),
        3,
        lambda T: sum(map(len, T.trees().values())) == 200**2,
        prepare=_arcs,
    ),
    in_units(
        "a maze: squares of the 70^3 box, building included",
        [70] * 3,
        lambda shape: len(forest_complexes.Lattice(shape, 2).random_spanning_forest()),
        30,
        lambda size: size == 1_043_700 - 70**3,
        prepare=list,
        most_megabytes=3000,
    ),
    in_units(
        "a maze: a further draw there",
        [70] * 3,
        lambda X: len(X.random_spanning_forest()),
        3,
        lambda size: size == 1_043_700 - 70**3,
        prepare=_drawn_once,
        most_megabytes=3000,
    ),
    _seeded("squares of the 14^3 box", [14] * 3, lattice_squares),
    _seeded("squares of the periodic 12^3 lattice", [12] * 3, _periodic),
    _seeded("complete on 40 vertices", complete(40), ForestComplex),
    _spanning("squares of the periodic 16^3 lattice", [16] * 3, 10, _periodic),
    _spanning("squares of the 8^4 box", [8] * 4, 30, lattice_squares),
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
    _default("squares of the periodic 5^3 lattice", [5] * 3, _periodic, "dense"),
    _default("squares of the periodic 9^3 lattice", [9] * 3, _periodic, "sparse"),
    _default("squares of the periodic 4^4 lattice", [4] * 4, _periodic, "dense"),
    _default("complete on 60 vertices", complete(60), ForestComplex, "dense"),
    _default("5,300 random triangles", random_triangles(100, 5300), ForestComplex, "sparse"),
    _default("squares of a ring of 1,000 cubes", [250, 2, 2], _periodic, "sparse"),
]

GROWTH = [
    Growth(
        "random rooted forest",
        torus_complex,
        lambda X: X.random_rooted_forest(seed=1),
        _is_rooted_forest,
        lambda w, h: True,
        most=20,
    ),
    Growth(
        "random rooted forest, grid graphs of 25,000 and 250,000",
        lambda w, h: ForestComplex(graphs.Grid2dGraph(w, h)),
        lambda X: X.random_rooted_forest(seed=1),
        _is_rooted_forest,
        lambda w, h: True,
        sizes=((158, 158), (500, 500)),
        most=20,
    ),
    Growth(
        "random spanning tree, the same grids",
        lambda w, h: ForestComplex(graphs.Grid2dGraph(w, h)),
        lambda X: X.random_spanning_forest(seed=1),
        len,
        lambda w, h: w * h - 1,
        sizes=((158, 158), (500, 500)),
        most=20,
    ),
]
