"""The uniform law by rejection, independent streams, and Wilson's algorithm on the dual graph."""

from collections import Counter
from itertools import combinations, islice

import numpy as np
import pytest
from brute import plain_set
from examples import PROJECTIVE_PLANE, matrix_case, simplicial_case
from laws import CASES, assert_law, laws, p_value
from sage.rings.rational_field import QQ
from sage.topology.simplicial_complex_catalog import ProjectivePlane, Sphere
from scipy.stats import binom

from sage_forests import ForestComplex, forest_complexes
from sage_forests.sampling import sampler

Complete, Lattice = forest_complexes.Complete, forest_complexes.Lattice
WITH_TORSION = CASES | {
    "torsion in each forest, but not in the whole": lambda: matrix_case(
        [[2, 3, 0, 0], [0, 2, 2, 3]]
    ),
    "torsion in the whole": lambda: matrix_case([[2, 4, 6, 0], [0, 3, 3, 6]]),
}


@pytest.fixture
def no_walk(monkeypatch):
    monkeypatch.setattr(sampler.BasisSampler, "_walk", None)


@pytest.fixture
def only_wilson(monkeypatch):
    monkeypatch.setattr(sampler, "Candidates", None)


@pytest.mark.parametrize("weights", [(), (QQ("1/2"), 1, 3), (2.5, 1, 1, 0)], ids=str)
@pytest.mark.parametrize("case", WITH_TORSION)
@pytest.mark.long(every=4)
def test_rejection_is_uniform(case, weights, no_walk, monkeypatch):
    monkeypatch.setattr(sampler.BasisSampler, "_most_tries", np.inf)
    X, brute = WITH_TORSION[case]()
    y = dict(zip(brute.faces, weights, strict=False))
    if sum(map(bool, laws(brute, y)["uniform"][0].values())) < 2:
        y = dict(zip(brute.faces[::-1], weights[:1], strict=False))
    draws = islice(X.random_spanning_forests("uniform", y or None, seed=1), 1000)
    counts, (right, wrong) = Counter(map(plain_set, draws)), laws(brute, y)["uniform"]
    assert p_value(counts, right) > 1e-3 and (0 in weights or p_value(counts, wrong) < 1e-9)


def test_the_walk_takes_over_under_the_same_law(monkeypatch, caplog):
    monkeypatch.setattr(sampler.BasisSampler, "_most_tries", 1)
    caplog.set_level("DEBUG", "sage_forests")
    X, brute = CASES["wide matrix"]()
    draws = islice(X.random_spanning_forests("uniform", {0: 2}, seed=1), 800)
    assert_law(Counter(map(plain_set, draws)), *laws(brute, {0: 2})["uniform"])
    assert 200 < sum("the walk after all" in text for text in caplog.messages) < 780


@pytest.mark.parametrize(
    "X", [Complete(12, 2), Complete(20, 2), Lattice([5] * 3, 2, True), Lattice([3] * 4, 2)], ids=str
)
def test_moderate_torsion_needs_no_walk(X, no_walk):
    assert all(map(X.is_spanning_forest, islice(X.random_spanning_forests("uniform", seed=1), 8)))


def test_successive_forests_are_independent():
    X, brute = simplicial_case([*PROJECTIVE_PLANE, (0, 1, 3)])
    law = laws(brute, {})["uniform"][0]
    pairs = {(F, G): 1 for F in law for G in law}

    def successive(**how):
        draws = map(plain_set, islice(X.random_spanning_forests("uniform", seed=1, **how), 2400))
        return Counter(zip(draws, draws, strict=True))

    assert p_value(successive(), pairs) > 1e-3
    forests = Complete(7, 2).random_spanning_forests("uniform", seed=1, thinning=1)
    assert len(next(forests) - next(forests)) <= 1


def test_each_forest_of_a_stream_is_a_fresh_draw():
    X = Complete(26, 2)  # where the walk draws
    F, G = islice(X.random_spanning_forests("uniform", seed=1), 2)
    assert list(islice(X.random_spanning_forests("uniform", seed=1), 2)) == [F, G]
    assert F == X.random_spanning_forest("uniform", seed=1) and len(F & G) < len(F) / 4


BALLS = {
    "box": lambda: Lattice([2, 2, 1], 2),
    "box of four dimensions": lambda: Lattice([2, 1, 1, 1], 3),
    "sphere": lambda: ForestComplex(Sphere(3)).n_skeleton(2),
    "ball": lambda: ForestComplex([(0, 1, 2, 3), (0, 1, 2, 4), (0, 1, 3, 4)]).n_skeleton(2),
    "cells": lambda: Lattice([2, 1, 1], 3).n_skeleton(2),
}


@pytest.mark.parametrize("weighted", [False, True])
@pytest.mark.parametrize("name", BALLS)
@pytest.mark.long(every=3)
def test_the_dual_graph_against_enumeration(name, weighted, only_wilson):
    X = BALLS[name]()
    A, faces = X.boundary_matrix().dense_matrix(), X.top_faces()
    y = [(0, QQ("1/3"), 3, 1, 2)[min(k, 3 + k % 2)] if weighted else 1 for k in range(len(faces))]
    cycles, law = A.right_kernel_matrix(), {}
    for out in combinations(range(len(faces)), cycles.nrows()):
        if minor := cycles[:, out].det():
            kept = [k for k in range(len(faces)) if k not in out]
            law[frozenset(faces[k] for k in kept)] = minor**2 * np.prod([y[k] for k in kept])
    for distribution in ("uniform", "determinantal"):
        draws = X.random_spanning_forests(distribution, dict(zip(faces, y, strict=True)), seed=1)
        assert p_value(Counter(islice(draws, 8 * len(law))), law) > 1e-3


def test_the_dual_graph_against_exact_marginals():
    X = Lattice([4, 3, 3], 2)
    y = {face: 1 + k % 5 for k, face in enumerate(X.top_faces())}
    draws = islice(X.random_spanning_forests(face_weights=y, seed=1), 2000)
    counts = Counter(face for F in draws for face in F)
    for face, p in X.face_marginals(y).items():
        assert 1e-6 < binom.cdf(counts[face], 2000, float(p)) < 1 - 1e-6


@pytest.mark.parametrize(
    "X",
    [
        Lattice([3, 3, 3], 2, periodic=True),
        Lattice([3, 3, 3], 3, periodic=True).n_skeleton(2),
        Lattice([2, 2, 2, 2], 2),
        ForestComplex(ProjectivePlane().suspension()).n_skeleton(2),
        ForestComplex(Sphere(2).product(Sphere(1))).n_skeleton(2),
        Complete(6, 3).n_skeleton(2),
    ],
    ids=["torus", "its skeleton", "codimension 2", "suspension", "product", "complete"],
)
def test_other_skeleta_still_get_spanning_forests(X):
    assert all(map(X.is_spanning_forest, islice(X.random_spanning_forests(seed=1), 20)))
