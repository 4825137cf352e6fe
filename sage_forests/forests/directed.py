r"""
Random rooted forests under weights on the incidences

EXAMPLES:

The one arc must lead to the root, since its tail may not be one::

    sage: from sage_forests import ForestCellComplex
    sage: D = DiGraph([(0, 1)])
    sage: ForestCellComplex(D).random_rooted_forest({0: 0}).root()
    frozenset({1})
"""

from collections.abc import Sequence
from random import Random

import numpy as np

from ..boundary.labelled import Boundary
from ..linalg.network import network_of
from ..sampling.arcs import ArcSampler
from ..sampling.laws import Weight
from ..support.arguments import quoted
from ..support.limits import collector_paused
from .rooted_forest import RootedForest
from .rooted_sets import rooted_forest_from_basis


def require_graph(boundary: Boundary) -> None:
    """Refuse a complex on which weights on the incidences give no law."""
    if network_of(boundary.matrix) is None:
        raise ValueError(
            f"incidence_weights give a random forest only on a graph, not on {quoted(boundary.complex())}: "
            "elsewhere the terms of the directed determinant have signs, and so are no probabilities. "
            "tree_number() and root_kernel() take them in every dimension"
        )


@collector_paused()
def _sampler(boundary: Boundary, weights: Sequence[Weight]) -> tuple[ArcSampler, list[int]]:
    """Return the sampler, and for each arc its column in the matrix beside the identity."""
    ground, count = len(boundary.ridges), len(boundary.faces)
    tails, heads, columns = [], [], []
    for j, column in enumerate(boundary.matrix.columns):
        ends = [*column]
        tails += ends
        heads += [ground] if len(ends) == 1 else ends[::-1]
        columns += [j] * len(ends)
    arcs = [w * weights[j] for w, j in zip(weights[count + ground :], columns, strict=True)]
    starts, stops = np.array([[*tails, *range(ground)], heads + [ground] * ground], int)
    arcs += weights[count : count + ground]
    sampler = ArcSampler(ground + 1, starts, stops, arcs, lambda v: quoted(boundary.ridges[v]))
    return sampler, [*columns, *range(count, count + ground)]


def directed_forest(boundary: Boundary, weights: Sequence[Weight], rng: Random) -> RootedForest:
    """Draw a rooted forest of a graph, given the weights of its edges, roots and incidences in one row."""
    if boundary.prepared.get("arcs", (None,))[0] != weights:
        boundary.prepared["arcs"] = weights, *_sampler(boundary, weights)
    _, sampler, columns = boundary.prepared["arcs"]
    return rooted_forest_from_basis(boundary, [columns[k] for k in sampler.draw(rng)])
