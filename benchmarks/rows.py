"""The jobs, each with its baseline, its target, and the check that the answers agree."""

from __future__ import annotations

import operator
from collections.abc import Callable
from dataclasses import dataclass
from math import comb
from pathlib import Path
from typing import Any

import sage_forests  # isort: skip  (it loads Sage, which the baselines need)
import baselines
from inputs import PROJECTIVE_PLANE, Facets, complete, grid_torus, hypertree, random_triangles, star
from sage.graphs.graph_generators import graphs
from sage.misc.temporary_file import tmp_filename
from sage.topology.simplicial_complex import SimplicialComplex

Function = Callable[[Any], Any]
MOST_MEGABYTES = 2000


def _same(value: Any) -> Any:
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
    summarise: Function = _same
    summarise_baseline: Function = _same
    agree: Callable[[Any, Any], bool] = operator.eq
    prepare_baseline: Function = sage_complex
    grace: float = 0
    prepare: Function = sage_forests.ForestComplex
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


def _polynomial(title: str, facets: Facets, target: float) -> Row:
    return Row(
        f"polynomial, {title}",
        facets,
        lambda X: X.rooted_forest_polynomial(),
        baselines.polynomial,
        target,
    )


def _tree_number(title: str, facets: Facets, target: float) -> Row:
    return Row(
        f"tree number, {title}", facets, lambda X: X.tree_number(), baselines.tree_number, target
    )


def _homology(title: str, facets: Facets, target: float) -> Row:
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


def _orientations(facets: Facets) -> Function:
    return lambda X: X.fitting_orientations(facets, star(facets)).cardinality()


def _face_sets(sets: list[Any]) -> list[Any]:
    return sorted(sorted(tuple(sorted(face)) for face in faces) for faces in sets)


def _listing(title: str, facets: Facets, target: float) -> Row:
    return Row(
        f"listing spanning forests, {title}",
        facets,
        lambda X: list(X.spanning_forests()),
        baselines.bases,
        target,
        _face_sets,
        _face_sets,
    )


def is_hypertree_on(vertices: int) -> Function:
    def check(faces: Any) -> bool:
        return len(faces) == comb(vertices - 1, 2) and sage_forests.ForestComplex(faces).is_forest(
            faces
        )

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


RANDOM = random_triangles(40, 900)
SMALL = [
    _polynomial("projective plane", PROJECTIVE_PLANE, 0.5),
    _tree_number("projective plane", PROJECTIVE_PLANE, 0.5),
    _homology("projective plane", PROJECTIVE_PLANE, 0.5),
    Row(
        "counting orientations, projective plane",
        PROJECTIVE_PLANE,
        _orientations(PROJECTIVE_PLANE),
        lambda X: baselines.orientation_count(X, star(PROJECTIVE_PLANE)),
        0.5,
    ),
    _listing("projective plane", PROJECTIVE_PLANE, 0.5),
]
for small in SMALL:
    small.grace = 0.005

ROWS = [
    _polynomial("900 random triangles on 40 vertices", RANDOM, 10),
    _polynomial("20 x 20 grid torus", grid_torus(20, 20), 5),
    _polynomial("complete on 40 vertices", complete(40), 10),
    _tree_number("900 random triangles on 40 vertices", RANDOM, 5),
    _tree_number("complete on 40 vertices", complete(40), 5),
    Row(
        "tree number, 100 x 100 grid torus",
        grid_torus(100, 100),
        lambda X: X.tree_number(),
        baselines.boundary,
        # An orientable surface has a spanning forest for each face.
        summarise_baseline=lambda boundary: boundary.ncols(),
    ),
    _homology("hypertree on 40 vertices", hypertree(40), 20),
    Row(
        "counting orientations, hypertree on 18 vertices",
        hypertree(18),
        _orientations(hypertree(18)),
        baselines.permanent_of_size_20,
        5,
        agree=lambda ours, unrelated: ours == 56,
    ),
    _listing("complete on 6 vertices", complete(6), 1),
    Row(
        "enumerator in x and y, complete on 5 vertices",
        complete(5),
        lambda X: X.rooted_forest_enumerator("x", "y"),
        baselines.symbolic_determinant,
        1,
        str,
        str,
    ),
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
    *SMALL,
]


def _torus_file(width: int, height: int) -> str:
    path = tmp_filename()
    with Path(path).open("w") as file:
        file.writelines(f"{a} {b} {c}\n" for a, b, c in grid_torus(width, height))
    return path


def _torus(width: int, height: int) -> Any:
    return sage_forests.ForestComplex(grid_torus(width, height))


def _is_rooted_forest(T: Any) -> bool:
    return T.homological_weight() == 1


GROWTH = [
    Growth(
        "reading the file",
        _torus_file,
        sage_forests.read_complex,
        lambda X: len(X.facets()),
        lambda w, h: 2 * w * h,
    ),
    Growth("tree number", _torus, lambda X: X.tree_number(), _same, lambda w, h: 2 * w * h),
    Growth(
        "rooted forest",
        _torus,
        lambda X: X.rooted_forest(),
        lambda T: len(T.forest()),
        lambda w, h: 2 * w * h - 1,
    ),
    Growth(
        "random rooted forest",
        _torus,
        lambda X: X.random_rooted_forest(seed=1),
        _is_rooted_forest,
        lambda w, h: True,
        most=20,
    ),
    Growth(
        "random rooted forest, grid graphs of 25,000 and 250,000",
        lambda w, h: sage_forests.ForestComplex(graphs.Grid2dGraph(w, h)),
        lambda X: X.random_rooted_forest(seed=1),
        _is_rooted_forest,
        lambda w, h: True,
        sizes=((158, 158), (500, 500)),
        most=20,
    ),
    Growth(
        "random spanning tree, the same grids",
        lambda w, h: sage_forests.ForestComplex(graphs.Grid2dGraph(w, h)),
        lambda X: X.random_spanning_forest(seed=1),
        len,
        lambda w, h: w * h - 1,
        sizes=((158, 158), (500, 500)),
        most=20,
    ),
    Growth(
        "building the complex, the same grids",
        graphs.Grid2dGraph,
        sage_forests.ForestComplex,
        lambda X: len(X.vertices()),
        lambda w, h: w * h,
        sizes=((158, 158), (500, 500)),
        most=20,
    ),
    Growth(
        "rooted forest and its homology",
        _torus,
        lambda X: X.rooted_forest().relative_homology(),
        str,
        lambda w, h: "{1: 0, 2: 0}",
    ),
]
