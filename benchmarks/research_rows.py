"""Censuses, large samples and minima; and the cliffs, where plain Sage must not win."""

from __future__ import annotations

import operator
from math import comb, prod
from random import Random
from typing import Any
from unittest.mock import patch

from rows import Function, Row, is_hypertree_on, sage_complex  # isort: skip  (it loads Sage)
import baselines
from inputs import complete, grid_torus, hypertree, random_triangles, star
from sage.graphs.graph import Graph
from sage.graphs.graph_generators import graphs
from sage.matrix.constructor import matrix
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ
from sage.rings.real_mpfr import RR

from sage_forests import ForestCellComplex, ForestComplex
from sage_forests.bases import counting, greedy, independent, planning
from sage_forests.forests import rooted_sets
from sage_forests.laplacians import lattices
from sage_forests.laplacians.counts import choice as arithmetic
from sage_forests.laplacians.counts import sums
from sage_forests.laplacians.kernels import choice as kernels
from sage_forests.linalg import smith
from sage_forests.linalg.determinants import choice, cholesky, gram
from sage_forests.sampling import sampler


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


def _census(title: str, facets: Any, units: float, **more: Any) -> Row:
    def right(census: dict[Any, Any]) -> bool:
        weighted = sum(prod(group) ** 2 * count for group, count in census.items())
        return weighted == baselines.tree_number(sage_complex(facets))

    return in_units(f"census, {title}", facets, lambda X: X.torsion_census(), units, right, **more)


def _without(title: str, facets: Any, call: Function, module: Any, **changes: Any) -> Row:
    """A method stays only while the package is slower without it."""

    def other_way(X: Any) -> Any:
        with patch.multiple(module, **changes):
            return call(X)

    return Row(title, facets, call, other_way, prepare_baseline=ForestComplex)


def weighted_grid(size: int) -> Any:
    rng = Random(1)
    return Graph(
        [(u, v, rng.random()) for u, v, _ in graphs.Grid2dGraph(size, size).edges(sort=True)]
    )


def _band(size: int) -> Any:
    rng = Random(1)
    rows, columns = rng.sample(range(size), size), rng.sample(range(size), size)
    places = ((rows[i], columns[j]) for i in range(size) for j in range(i, min(i + 5, size)))
    return matrix(ZZ, size, size, dict.fromkeys(places, 1))


def _tiny_root_weights(title: str, twisted: bool) -> Row:
    return Row(
        f"cliff: root weights 1/10^10, {title} of 800 triangles; DPPy",
        grid_torus(20, 20, twisted),
        lambda X: X.random_rooted_forest(QQ(1) / 10**10, seed=1),
        lambda entries: baselines.dppy_sample(entries, dense_kernel=True),
        summarise=lambda T: len(T.forest()),
        summarise_baseline=lambda columns: sum(j < 800 for j in columns),
        prepare_baseline=lambda facets: baselines.weighted_rooted_matrix(
            sage_complex(facets), 1e-10
        ),
    )


_rng = Random(1)
WEIGHTS = {face: _rng.random() for face in complete(40)}

RESEARCH = [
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
        "uniform hypertree on 50 vertices",
        complete(50),
        lambda X: X.random_spanning_forest("uniform", seed=1),
        10,
        is_hypertree_on(50),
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
    Row(
        "torsion group, hypertree on 40 vertices",
        hypertree(40),
        lambda X: X.torsion_group(),
        lambda X: X.homology(1),
        20,
        str,
        str,
    ),
    Row(
        "minimum spanning forest, complete on 40 vertices",
        complete(40),
        lambda X: X.minimum_spanning_forest(WEIGHTS),
        lambda X: baselines.greedy_pivots(X, WEIGHTS),
        3,
    ),
    Row(
        "cliff: tree number, floats on the 10 x 10 grid",
        weighted_grid(10),
        lambda pair: pair[0].tree_number(face_weights=pair[1]),
        baselines.weighted_tree_number,
        summarise=float,
        prepare=lambda G: (ForestComplex(G), G),
        prepare_baseline=Graph,
    ),
    _tiny_root_weights("torus", twisted=False),
    _tiny_root_weights("Klein bottle", twisted=True),
    Row(
        "cliff: == and hash, 378 generators; Sage's with 60",
        complete(30),
        lambda groups: groups[0] == groups[1] and hash(groups[0]) == hash(groups[1]),
        baselines.group_comparison,
        prepare=lambda facets: [ForestComplex(facets).critical_group() for _ in range(2)],
        prepare_baseline=lambda facets: 60,
    ),
    Row(
        "cliff: forests of 3 faces, torus of 1,250 triangles",
        grid_torus(25, 25),
        lambda X: X.forests(3).cardinality(),
        baselines.small_forests_of_a_surface,
        agree=lambda ours, plain: ours == plain == comb(1250, 3),
    ),
    Row(
        "cliff: one orientation of a shuffled band, size 1000",
        _band(1000),
        lambda X: len(X.rooted_forest().fitting_orientation()),
        baselines.matching,
        prepare=ForestCellComplex,
        prepare_baseline=matrix,
    ),
    _without(
        "roots, Klein bottle of 24 triangles; without merging",
        grid_torus(4, 3, twisted=True),
        lambda X: X.roots().cardinality(),
        counting,
        merged_count=lambda *arguments: None,
    ),
    _without(
        "forests of 4 faces, K9; without listing",
        complete(9),
        lambda X: X.forests(4).cardinality(),
        independent,
        FEW_SETS=0,
    ),
    _without(
        "tree number, 20 x 200 grid; without probes",
        graphs.Grid2dGraph(20, 200),
        lambda X: X.tree_number(),
        choice,
        growing_factors=lambda *arguments: (),
    ),
    _without(
        "tree number, floats on the 17 x 17 grid; without digits",
        graphs.Grid2dGraph(17, 17),
        lambda X: X.tree_number(face_weights=lambda edge: 1 / (1.1 + sum(map(sum, edge)))),
        arithmetic,
        ROUNDING_RANK=10**6,
    ),
    _without(
        "tree number, complete on 60 vertices; without eigenvalues",
        complete(60),
        lambda X: X.tree_number(),
        gram,
        prefers_polynomial=lambda *arguments: False,
    ),
    _without(
        "critical group, 4 x 500 grid; without elimination first",
        graphs.Grid2dGraph(4, 500),
        lambda X: X.critical_group().invariants(),
        lattices,
        is_thin=lambda matrix: False,
    ),
    _without(
        "census, 36 triangles on 8 vertices; without packed rows",
        random_triangles(8, 36),
        lambda X: X.torsion_census(),
        planning,
        _packed_rows=lambda vectors, nrows: [],
    ),
    _without(
        "rooted forests, 10 faces of dimension 8; without listing",
        [Random(seed).sample(range(11), 9) for seed in range(10)],
        lambda X: X.rooted_forests(3).cardinality(),
        rooted_sets,
        FEW_SETS=0,
    ),
    _without(
        "critical group, complete on 6 vertices; without PARI",
        complete(6),
        lambda X: X.critical_group().invariants(),
        smith,
        _PARI_SIZE=0,
    ),
    _without(
        "critical group, complement of a tree; without small primes",
        graphs.BalancedTree(3, 5).complement(),
        lambda X: X.critical_group().invariants(),
        smith,
        valuations=lambda *arguments: None,
    ),
    _without(
        "tree number, 60 separate grids; without blocks",
        60 * graphs.Grid2dGraph(8, 8),
        lambda X: X.tree_number(),
        gram,
        _diagonal_blocks=lambda matrix: [matrix],
    ),
    _without(
        "tree number, 50 x 50 grid; without pooled strips",
        graphs.Grid2dGraph(50, 50),
        lambda X: X.tree_number(),
        cholesky,
        _POOLED_ENTRIES=0,
    ),
    _without(
        "enumerator at 2, complete on 45; without eigenvalues",
        complete(45),
        lambda X: X.rooted_forest_enumerator(2),
        sums,
        prefers_polynomial=lambda *arguments: False,
    ),
    _without(
        "currents, floats 1 and 2 on a grid; without fractions",
        graphs.Grid2dGraph(8, 8),
        lambda X: X.transfer_current_matrix(lambda edge: RR(1 + edge[0][0] % 2)).list(),
        kernels,
        _SHORT_RATIO=0,
    ),
    _without(
        "forests of 5 faces, complete on 7; only by listing",
        complete(7),
        lambda X: X.forests(5).cardinality(),
        independent,
        _SHORT_LISTING=10**9,
    ),
    _without(
        "minimum forest, a hypertree and a few faces; without the dual",
        hypertree(40) + [face for face in complete(40)[::900] if 0 not in face],
        lambda X: X.minimum_spanning_forest(lambda face: sum(v**3 for v in face) % 101),
        greedy,
        are_few_circuits=lambda rank, corank: False,
    ),
    _without(
        "uniform hypertree on 10 vertices; with delayed updates",
        complete(10),
        lambda X: len(X.random_spanning_forest("uniform", seed=1)),
        sampler,
        SMALL_RANK=0,
    ),
]
