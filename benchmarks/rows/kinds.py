"""What a row is, and the rows and inputs that several modules share."""

from __future__ import annotations

import operator
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from random import Random
from typing import Any

import baselines
from inputs import (
    Facets,
    complete,
    grid_edges,
    grid_torus,
    random_triangles,
    star,
)
from sage.graphs.graph import Graph
from sage.graphs.graph_generators import graphs
from sage.topology.simplicial_complex import SimplicialComplex

from sage_forests import ForestComplex, forest_complexes

Function = Callable[[Any], Any]
MOST_MEGABYTES = 2000


def same(value: Any) -> Any:
    return value


def sage_complex(facets: Facets) -> Any:
    return SimplicialComplex(facets, maximality_check=False)


@dataclass
class Row:
    """``target`` is the least ratio of the baseline's time to ours, up to ``grace`` seconds."""

    title: str
    facets: Any
    call: Function
    baseline: Function | None
    target: float = 1
    summarise: Function = same
    summarise_baseline: Function = same
    agree: Callable[[Any, Any], bool] = operator.eq
    prepare_baseline: Function = sage_complex
    grace: float = 0
    prepare: Function = ForestComplex
    on_request: bool = False
    most_megabytes: float = MOST_MEGABYTES


@dataclass
class Growth:
    title: str
    prepare: Callable[[int, int], Any]
    call: Function
    summarise: Function
    expected: Callable[[int, int], Any]
    sizes: tuple[tuple[int, int], ...] = ((100, 50), (250, 200))
    most: float = 15
    most_megabytes: float = MOST_MEGABYTES


def polynomial_row(title: str, facets: Facets, target: float) -> Row:
    return Row(
        f"polynomial, {title}",
        facets,
        lambda X: X.rooted_forest_polynomial(),
        baselines.polynomial,
        target,
    )


def tree_number_row(title: str, facets: Facets, target: float) -> Row:
    return Row(
        f"tree number, {title}", facets, lambda X: X.tree_number(), baselines.tree_number, target
    )


def homology_row(title: str, facets: Facets, target: float) -> Row:
    root = star(facets)
    return Row(
        f"relative homology, {title}",
        facets,
        lambda X: X.relative_homology(facets, root)[1],
        lambda X: baselines.relative_homology(X, root),
        target,
        str,
        str,
    )


def orientation_count(facets: Facets) -> Function:
    return lambda X: X.fitting_orientations(facets, star(facets)).cardinality()


def _face_sets(sets: list[Any]) -> list[Any]:
    return sorted(sorted(tuple(sorted(face)) for face in faces) for faces in sets)


def listing_row(title: str, facets: Facets, target: float) -> Row:
    return Row(
        f"listing spanning forests, {title}",
        facets,
        lambda X: list(X.spanning_forests()),
        baselines.bases,
        target,
        _face_sets,
        _face_sets,
    )


RANDOM = random_triangles(40, 900)


def torus_complex(width: int, height: int) -> Any:
    return ForestComplex(grid_torus(width, height))


def _unit(X: Any) -> Any:
    return baselines.census(X, star(complete(6)))


def in_units(
    title: str, facets: Any, call: Function, units: float, right: Function, **more: Any
) -> Row:
    """The unit is a plain census on 6 vertices, and the target is at most so many of them."""
    return Row(
        f"{title}; the unit",
        facets,
        call,
        _unit,
        1 / units,
        right,
        lambda six: six == {1: 46608, 2: 12},
        operator.and_,
        lambda facets: sage_complex(complete(6)),
        **more,
    )


def weighted_grid(size: int) -> Any:
    rng = Random(1)
    return Graph(
        [(u, v, rng.random()) for u, v, _ in graphs.Grid2dGraph(size, size).edges(sort=True)]
    )


def against_flint(title: str, facets: Facets, call: Any, target: float, **more: Any) -> Row:
    """The baseline is handed the reduced Laplacian; the package starts from the complex."""
    return Row(
        f"{title}; FLINT",
        facets,
        call,
        baselines.flint_determinant,
        target,
        prepare_baseline=lambda facets: baselines.reduced_laplacian(sage_complex(facets)),
        **more,
    )


TRIANGLES = random_triangles(50, 2500)


def grid_complex(side: int) -> Any:
    return ForestComplex(grid_edges(side))


lattice_squares = partial(forest_complexes.Lattice, d=2)
