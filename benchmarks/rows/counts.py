"""Censuses, plain counts and listings."""

from __future__ import annotations

from itertools import combinations
from math import comb, prod
from typing import Any

import baselines
from inputs import (
    PROJECTIVE_PLANE,
    Facets,
    complete,
    glued,
    random_triangles,
)
from sage.graphs.graph import Graph
from sage.graphs.graph_generators import graphs

from .kinds import Row, in_units, listing_row, sage_complex


def _census(title: str, facets: Any, units: float, **more: Any) -> Row:
    def right(census: dict[Any, Any]) -> bool:
        weighted = sum(prod(group) ** 2 * count for group, count in census.items())
        return weighted == baselines.tree_number(sage_complex(facets))

    return in_units(f"census, {title}", facets, lambda X: X.torsion_census(), units, right, **more)


def _plane_and_spheres(count: int) -> Facets:
    return glued([PROJECTIVE_PLANE] + count * [complete(4)], 1)


CACTUS = Graph([edge for k in range(200) for edge in combinations(range(2 * k, 2 * k + 3), 2)])

ROWS = [
    listing_row("complete on 6 vertices", complete(6), 1),
    _census("7 vertices", complete(7), 1 / 4),
    _census("8 vertices", complete(8), 300, on_request=True),
    _census("26 random triangles on 7 vertices", random_triangles(7, 26), 1 / 3),
    in_units(
        "plain polynomial, 6 vertices",
        complete(6),
        lambda X: X.rooted_forest_polynomial(weighted=False),
        1 / 4,
        lambda polynomial: polynomial(1) == 281314537,
    ),
    in_units(
        "orientation census, 6 vertices",
        complete(6),
        lambda X: X.orientation_census(),
        1,
        lambda census: sum(w * w * n for (w, _), n in census.items()) == 7**10,
    ),
    in_units(
        "Tutte polynomial, power 2, 6 vertices",
        complete(6),
        lambda X: X.tutte_polynomial(2),
        3,
        lambda T: T(1, 1) == 6**6,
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
]
