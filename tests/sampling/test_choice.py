"""The choice of a sampler, and the cuts of a complex in which one ridge is a hub."""

import logging
from itertools import combinations
from random import Random

import pytest
from sage.graphs.graph_generators import graphs
from scipy.stats import binom

from sage_forests import ForestComplex, forest_complexes
from sage_forests.boundary.access import boundary_of
from sage_forests.sampling.dissection import dissected


def book(pages):
    around = [(i, i + 1) for i in range(2, pages + 2)]
    return ForestComplex([t for i, j in around for t in ((0, 1, i), (0, i, j), (1, i, j))])


@pytest.mark.parametrize(
    "X",
    [
        ForestComplex(graphs.Grid2dGraph(15, 15)),
        forest_complexes.Lattice([9] * 3, 2),
        forest_complexes.Complete(12, 2),
    ],
    ids=["graph", "lattice", "complete"],
)
@pytest.mark.parametrize("method", ["random_spanning_forest", "random_rooted_forest"])
def test_a_seed_gets_the_sampler_of_a_call_without_one(X, method, caplog):
    def draw(**arguments):
        caplog.clear()
        with caplog.at_level(logging.DEBUG, "sage_forests"):
            found = getattr(type(X)(X), method)(**arguments)
        return found, [text for text in caplog.messages if text.startswith("sampler")]

    first, chosen = draw(seed=1)
    assert chosen and chosen == draw()[1] and first == draw(seed=1, algorithm="fastest")[0]


def test_the_default_may_be_named_under_every_law():
    X, D = forest_complexes.Complete(6, 2), graphs.PetersenGraph().to_directed()
    assert X.is_spanning_tree(X.random_spanning_forest("uniform", seed=1, algorithm="fastest"))
    assert X.is_spanning_tree(next(X.random_spanning_forests(seed=1, algorithm="fastest")))
    assert sum(X.torsion_statistics(5, seed=1, algorithm="fastest").values()) == 5
    G = ForestComplex(D.to_undirected())
    assert G.random_rooted_forest(seed=1, incidence_weights=D, algorithm="fastest").root()


def test_a_hub_does_not_spoil_the_cuts():
    root = dissected(boundary_of(book(1000)).matrix.to_scipy(bool), lambda part: None)
    assert max(len(part.border) for part in root.from_the_top()) < 20


@pytest.mark.parametrize(
    "X",
    [
        book(200),
        ForestComplex([(0, 1, k) for k in range(2, 400)]),
        ForestComplex([[k] for k in range(400)]),
        ForestComplex([(u, v) for u in "ab" for v in range(200)]),
        ForestComplex(
            [(0, *t) for t in Random(1).sample(list(combinations(range(1, 30), 2)), 300)]
        ),
    ],
    ids=["book", "only the hub is shared", "points", "twins", "cone"],
)
@pytest.mark.long(every=5)
def test_draws_around_hubs_have_the_right_marginals(X):
    draws, marginals = X.random_spanning_forests(algorithm="sparse"), X.face_marginals()
    forests = [next(draws) for _ in range(40)]
    assert all(X.is_forest(F) and X.is_spanning(F) for F in forests)
    # Two independent draws differ at a face with the probability 2p(1 - p). A sampler that is stuck fails here.
    spread = sum(p * (1 - p) for p in marginals.values())
    differences = sum(len(F ^ G) for F, G in zip(forests[::2], forests[1::2], strict=True))
    assert abs(differences - 40 * spread) <= 0.25 * 40 * spread
    # No face may come too often or too seldom. The chance of a false alarm is below 10^-9 for each face.
    for face, p in marginals.items():
        count = sum(face in F for F in forests)
        assert min(binom.cdf(count, 40, float(p)), binom.sf(count - 1, 40, float(p))) > 1e-10
