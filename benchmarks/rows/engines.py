"""Each engine against the package without it."""

from __future__ import annotations

from random import Random
from typing import Any
from unittest.mock import patch

from inputs import (
    complete,
    grid_torus,
    random_triangles,
)
from sage.graphs.graph_generators import graphs
from sage.rings.real_mpfr import RR

from sage_forests import ForestComplex
from sage_forests.bases import counting, independent, planning
from sage_forests.forests import rooted_sets
from sage_forests.laplacians import lattices
from sage_forests.laplacians.counts import choice as arithmetic
from sage_forests.laplacians.counts import sums
from sage_forests.laplacians.kernels import choice as kernels
from sage_forests.linalg import greedy, smith
from sage_forests.linalg.determinants import choice, cholesky, gram
from sage_forests.sampling import sampler

from .kinds import Function, Row, lattice_squares


def _without(title: str, facets: Any, call: Function, module: Any, **changes: Any) -> Row:
    """A method stays only while the package is slower without it."""
    for name in changes:
        getattr(module, name)  # A name that has gone stops the run before it begins.

    def other_way(X: Any) -> Any:
        with patch.multiple(module, **changes):
            return call(X)

    return Row(title, facets, call, other_way, prepare_baseline=ForestComplex)


ROWS = [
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
        is_small_for_flint=lambda matrix: True,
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
        "minimum forest, a torus; without the dual",
        grid_torus(100, 100),
        lambda X: X.minimum_spanning_forest(lambda face: sum(v**3 for v in face) % 101),
        greedy,
        are_few_circuits=lambda rank, corank: False,
    ),
    _without(
        "minimum forest, squares of the 12^3 box; without sparse vectors",
        complete(3),
        lambda _: lattice_squares([12] * 3).minimum_spanning_forest(lambda face: hash(face) % 101),
        greedy,
        _SPARSE_SHARE=0,
    ),
    _without(
        "uniform hypertree on 10 vertices; with delayed updates",
        complete(10),
        lambda X: len(X.random_spanning_forest("uniform", seed=1, steps=600)),
        sampler,
        PLAIN_WALK_RANK=0,
    ),
]
