"""Large determinants, groups and kernels; counts that split into blocks; and the rule."""

from __future__ import annotations

from itertools import combinations
from math import comb, isclose, log, prod
from random import Random
from typing import Any

from rows import Growth, Row, sage_complex  # isort: skip  (it loads Sage)
import baselines
import numpy as np
from inputs import (
    PROJECTIVE_PLANE,
    Facets,
    complete,
    glued,
    hypertree,
    matching_complex,
    random_triangles,
    star,
)
from research_rows import in_units, weighted_grid
from sage.graphs.graph import Graph
from sage.graphs.graph_generators import graphs
from sage.matrix.constructor import matrix
from sage.rings.complex_double import CDF
from sage.rings.real_double import RDF
from scipy.optimize import linear_sum_assignment

from sage_forests import ForestComplex


def _against_flint(title: str, facets: Facets, call: Any, target: float, **more: Any) -> Row:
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


def _order(group: Any) -> int:
    return prod(group.invariants())


def _has_grid_order(group: Any) -> bool:
    return isclose(log(int(_order(group))), baselines.log_grid_tree_number(40), rel_tol=1e-10)


def _hypertree_85(_: Any) -> Any:
    return ForestComplex(list(ForestComplex(complete(85)).random_spanning_forest(seed=1)))


def _random_orientations(facets: Facets) -> tuple[Any, list[dict[Any, Any]]]:
    """Cheapest matchings for random costs; only the arrows are prepared."""
    entries = baselines.float_boundary(facets)
    edges = sorted({edge for facet in facets for edge in combinations(facet, 2) if edge[0]})
    rng, found = np.random.RandomState(1), []
    for _ in range(100):
        costs = np.where(entries, rng.random_sample(entries.shape), np.inf)
        found.append(
            {edges[i]: facets[j] for i, j in zip(*linear_sum_assignment(costs), strict=True)}
        )
    return ForestComplex(facets), found


def _classes_and_partners(given: tuple[Any, list[dict[Any, Any]]]) -> list[Any]:
    X, arrows = given
    orientations = X.fitting_orientations(X, star(hypertree(40)))
    return [(phi, phi.homology_class(), phi.partner()) for phi in map(orientations, arrows)]


def _all_cancel(found: list[Any]) -> bool:
    return all(psi.sign() == -phi.sign() and psi.homology_class() == h for phi, h, psi in found)


def _complex_weights(size: int) -> tuple[Any, dict[Any, Any]]:
    rng = Random(1)
    edges = graphs.RandomRegular(4, size, seed=1).edges(labels=False, sort=True)
    return ForestComplex(edges), {edge: CDF(rng.random(), rng.random()) for edge in edges}


def _complex_tree_number(given: tuple[Any, dict[Any, Any]]) -> complex:
    X, weights = given
    entries = np.zeros(2 * [len(X.vertices())], dtype=complex)
    for edge, weight in weights.items():
        entries[np.ix_(edge, edge)] += complex(weight) * np.array([[1, -1], [-1, 1]])
    return np.linalg.det(entries[1:, 1:])


def _plane_and_spheres(count: int) -> Facets:
    return glued([PROJECTIVE_PLANE] + count * [complete(4)], 1)


def _has_trace(rank: int) -> Any:
    return lambda kernel: isclose(matrix(kernel).trace(), rank, rel_tol=1e-9)


TRIANGLES = random_triangles(50, 2500)
REGULAR = graphs.RandomRegular(4, 2000, seed=1).edges(labels=False, sort=True)
CACTUS = Graph([edge for k in range(200) for edge in combinations(range(2 * k, 2 * k + 3), 2)])

EXACT = [
    _against_flint("tree number, 2,500 triangles", TRIANGLES, lambda X: X.tree_number(), 20),
    _against_flint("tree number, 4-regular on 2,000", REGULAR, lambda X: X.tree_number(), 20),
    _against_flint(
        "critical group, 2,500 triangles",
        TRIANGLES,
        lambda X: X.critical_group(),
        10,
        summarise=_order,
    ),
    in_units(
        "critical group, 40 x 40 grid",
        graphs.Grid2dGraph(40, 40),
        lambda X: X.critical_group(),
        2,
        _has_grid_order,
    ),
    in_units(
        "tree number, 16,000 triangles",
        (100, 16000),  # built late: the memory that this frees would hide what other rows add
        lambda X: X.tree_number(),
        10,
        lambda n: isclose(
            log(int(n)), baselines.log_tree_number(random_triangles(100, 16000)), rel_tol=1e-10
        ),
        prepare=lambda size: ForestComplex(random_triangles(*size)),
        most_megabytes=1500,
    ),
    in_units(
        "torsion group, matchings on 11 points",
        matching_complex(list(range(11))),
        lambda X: X.torsion_group(),
        15,
        lambda group: group.invariants() == 45 * (3,),
    ),
    in_units(
        "torsion at 2, hypertree on 85 vertices",
        None,
        lambda X: (X, X.torsion_group(X, 2)),
        1 / 2,
        lambda found: _order(found[1]) == 2 ** _order(found[0].torsion_group()).valuation(2),
        prepare=_hypertree_85,
    ),
    in_units(
        "transfer currents in RDF, 1,000 triangles",
        random_triangles(30, 1000),
        lambda X: X.transfer_current_matrix(base_ring=RDF),
        1,
        _has_trace(comb(29, 2)),
    ),
    in_units(
        "transfer currents, floats on the 10 x 10 grid",
        weighted_grid(10),
        lambda pair: pair[0].transfer_current_matrix(face_weights=pair[1]),
        3,
        _has_trace(99),
        prepare=lambda G: (ForestComplex(G), G),
    ),
    Row(
        "minimum spanning tree, 100 x 100 grid, with the complex",
        weighted_grid(100),
        lambda G: (G, ForestComplex(G).minimum_spanning_forest(G)),
        baselines.kruskal,
        1 / 10,
        lambda found: sum(found[0].edge_label(*edge) for edge in found[1]),
        agree=isclose,
        prepare=Graph,
        prepare_baseline=Graph,
    ),
    in_units(
        "tree number, CDF weights on 90 vertices",
        90,
        lambda pair: pair[0].tree_number(face_weights=pair[1]),
        1 / 5,
        lambda n: abs(complex(n) / _complex_tree_number(_complex_weights(90)) - 1) < 1e-9,
        prepare=_complex_weights,
    ),
    in_units(
        "blocks: count, plane and 10 spheres",
        _plane_and_spheres(10),
        lambda X: X.spanning_forests().cardinality(),
        1 / 100,
        lambda count: count == 4**10,
    ),
    in_units(
        "blocks: census, plane and 16 spheres",
        _plane_and_spheres(16),
        lambda X: X.torsion_census(),
        1 / 10,
        lambda census: census == {(2,): 4**16},
    ),
    in_units(
        "blocks: census, 3 times complete on 6 vertices",
        glued(3 * [complete(6)], 0),
        lambda X: X.torsion_census(),
        1 / 10,
        lambda census: (
            census == {k * (2,): comb(3, k) * 12**k * 46608 ** (3 - k) for k in range(4)}
        ),
    ),
    Row(
        "blocks: Tutte polynomial, cactus of 200 triangles",
        CACTUS,
        lambda X: X.tutte_polynomial(),
        lambda G: G.tutte_polynomial(),
        summarise=lambda T: T.dict(),
        summarise_baseline=lambda T: T.dict(),
        prepare_baseline=Graph,
    ),
    in_units(
        "orbits of the edges of a star with 60 leaves",
        graphs.StarGraph(60),
        lambda X: list(X.forests(1).orbits()),
        1 / 2,
        lambda orbits: len(orbits) == 1,
    ),
    in_units(
        "100 classes and partners, hypertree on 40",
        hypertree(40),
        _classes_and_partners,
        3,
        _all_cancel,
        prepare=_random_orientations,
    ),
]

# Ten times the rank is a thousand times the work of a dense factorisation, in 100 times the memory.
EXACT_GROWTH = [
    Growth(
        "tree number, random triangles of rank 496 and 4,950",
        lambda vertices, count: ForestComplex(random_triangles(vertices, count)),
        lambda X: X.tree_number(),
        lambda n: round(log(int(n)), 3),
        lambda *size: round(baselines.log_tree_number(random_triangles(*size)), 3),
        sizes=((33, 1600), (101, 16000)),
        most=1000,
    )
]
