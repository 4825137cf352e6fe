"""Each sampler against its exact law, by seeded chi-square tests that can tell the laws apart."""

from collections import Counter
from math import prod

import pytest
from brute import plain_set
from examples import MOEBIUS, matrix_case, simplicial_case
from laws import CASES, assert_law, laws, p_value, plain_pair
from sage.misc.randstate import set_random_seed
from sage.rings.cc import CC
from sage.rings.finite_rings.finite_field_constructor import GF
from sage.rings.qqbar import QQbar
from sage.rings.rational_field import QQ
from sage.symbolic.constants import pi
from sage.symbolic.ring import SR
from scipy.stats import chi2

from sage_forests import ForestComplex, forest_complexes
from sage_forests.sampling.determinantal import FloatSampler


@pytest.mark.parametrize("weighted", [False, True])
@pytest.mark.parametrize("distribution", ["uniform", "determinantal"])
@pytest.mark.parametrize("case", CASES)
@pytest.mark.long(every=7)
def test_spanning_forests(case, distribution, weighted):
    X, brute = CASES[case]()
    y = {brute.faces[0]: QQ("1/2"), brute.faces[3]: 3} if weighted else {}
    draws = (X.random_spanning_forest(distribution, y or None, seed) for seed in range(1200))
    assert_law(Counter(map(plain_set, draws)), *laws(brute, y)[distribution])


@pytest.mark.parametrize("case", CASES)
@pytest.mark.long(every=3)
def test_the_plain_walk(case):
    X, brute = CASES[case]()
    y = {brute.faces[0]: QQ("1/2"), brute.faces[3]: 3}
    draws = (X.random_spanning_forest("uniform", y, seed, steps=25) for seed in range(1200))
    assert_law(Counter(map(plain_set, draws)), *laws(brute, y)["uniform"])


@pytest.mark.parametrize("case", CASES)
def test_the_exact_fall_back_has_the_same_law(case, monkeypatch):
    monkeypatch.setattr(FloatSampler, "draw", lambda self, rng: None)
    X, brute = CASES[case]()
    y = {brute.faces[1]: 2}
    draws = (X.random_spanning_forest(face_weights=y, seed=seed) for seed in range(800))
    assert_law(Counter(map(plain_set, draws)), *laws(brute, y)["determinantal"])


def test_a_wrong_guess_of_floating_point_is_not_returned(monkeypatch):
    monkeypatch.setattr(FloatSampler, "draw", lambda self, rng: [0, 1, 2, 3, 4, 6])
    X = forest_complexes.Complete(5, 2)
    assert not X.is_forest(X.top_faces()[k] for k in (0, 1, 2, 3, 4, 6))
    assert X.is_spanning_forest(X.random_spanning_forest(seed=1))


def test_weights_that_floating_point_cannot_hold():
    X, brute = matrix_case([[10**200, 1, 0, 1], [0, 0, 10**200, 2]])
    y = {0: QQ(1) / 10**400, 2: QQ(1) / 10**400}
    draws = Counter(plain_set(X.random_spanning_forest(face_weights=y, seed=k)) for k in range(600))
    assert p_value(draws, laws(brute, y)["determinantal"][0]) > 1e-3


@pytest.mark.parametrize("distribution", ["uniform", "determinantal"])
def test_torsion_statistics(distribution):
    X, brute = CASES["wide matrix"]()
    by_group = []
    for law in laws(brute, {})[distribution]:
        by_group.append(Counter())
        for F, weight in law.items():
            by_group[-1][brute.torsion(F)] += weight
    assert_law(Counter(X.torsion_statistics(1500, distribution, seed=1)), *by_group)


def test_marginals_beyond_one_panel_of_updates():
    X = ForestComplex(forest_complexes.Complete(14, 2).top_faces()[::2])
    faces, kernel = X.top_faces(), X.transfer_current_matrix()
    counts = Counter(f for seed in range(400) for f in X.random_spanning_forest(seed=seed))
    assert kernel.trace() > 64
    deviations = [
        (counts[f] - 400 * p) ** 2 / (400 * p * (1 - p))
        for f, p in zip(faces, kernel.diagonal(), strict=True)
        if p < 1
    ]
    assert chi2.sf(float(sum(deviations)), len(deviations)) > 1e-3


def test_rooted_forests_and_random_elements():
    X, brute = matrix_case([[2, 0, 1], [1, 1, -1], [0, 3, 0]])
    weights = brute.rooted_forests()
    uniform = dict.fromkeys(weights, 1)
    x, y = {0: 3, 1: 2, 2: 4}, {1: QQ("1/3")}
    law = {
        (F, R): w**2 * prod(map(x.get, R)) * prod(y.get(f, 1) for f in F)
        for (F, R), w in weights.items()
    }
    draws = Counter(plain_pair(X.random_rooted_forest(x, y, seed)) for seed in range(2000))
    assert_law(draws, law, uniform)
    draws = Counter(plain_pair(X.rooted_forests().random_element(seed=k)) for k in range(700))
    assert_law(draws, uniform, {pair: w**2 for pair, w in weights.items()})


def test_random_roots_and_forests_are_uniform():
    X, brute = simplicial_case(MOEBIUS)
    roots = X.roots()
    draws = Counter(plain_set(roots.random_element(seed=seed)) for seed in range(1200))
    assert p_value(draws, dict.fromkeys(brute.roots(), 1)) > 1e-3
    X, brute = CASES["tall matrix"]()
    for size in (None, 2, 3):
        forests = X.forests(size)
        draws = Counter(plain_set(forests.random_element(seed=seed)) for seed in range(500))
        assert p_value(draws, dict.fromkeys(brute.forests(size), 1)) > 1e-3


def test_steps_is_the_length_of_the_walk():
    X = forest_complexes.Complete(8, 2)
    start = X.random_spanning_forest("uniform", steps=0)
    moved = [len(X.random_spanning_forest("uniform", seed=k, steps=2) - start) for k in range(20)]
    assert max(moved) == 2 < len(X.random_spanning_forest("uniform", seed=0) - start)


def test_without_a_seed_sages_generator_decides():
    X = forest_complexes.Complete(8, 2)

    def draws(seed):
        set_random_seed(seed)
        return [
            X.random_spanning_forest(),
            X.random_spanning_forest(),
            X.random_spanning_forest("uniform"),
            X.random_rooted_forest(),
            X.roots().random_element(),
        ]

    first = draws(1)
    assert first == draws(1) and first[0] != first[1]
    assert all(a != b for a, b in zip(first, draws(2), strict=True))


@pytest.mark.parametrize("weight", [SR(2).sqrt(), SR(pi), QQbar(3).sqrt(), 0.25, CC(2)], ids=str)
def test_real_weights_of_any_kind(weight):
    X = ForestComplex([[1], [2]])
    draws = Counter(
        min(X.random_spanning_forest(face_weights={1: weight}, seed=k))[0] for k in range(600)
    )
    assert_law(draws, {1: CC(weight).real(), 2: 1}, {1: 1, 2: CC(weight).real()})


@pytest.mark.parametrize(
    "weight",
    [
        -1,
        -0.5,
        float("nan"),
        float("inf"),
        1j,
        QQbar(-1).sqrt(),
        SR.var("t"),
        GF(5)(2),
        1 - SR(2).sqrt(),
    ],
    ids=str,
)
def test_a_weight_that_is_no_probability_is_refused(weight):
    X = ForestComplex([(1, 2), (2, 3), (1, 3)])
    for call in (
        lambda: X.random_spanning_forest(face_weights={(1, 3): weight}),
        lambda: X.random_rooted_forest(root_weights={3: weight}),
        lambda: X.torsion_statistics(1, "uniform", face_weights={(1, 3): weight}),
    ):
        with pytest.raises(
            ValueError, match=r"not negative, but \((1, 3|3,)\) has|of (\(1, 3\)|3) must be finite"
        ):
            call()


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda X: X.random_spanning_forest(face_weights={(1, 2): 0}), "no spanning forest"),
        (lambda X: X.random_spanning_forest("uniform", 0), "no spanning forest"),
        (lambda X: X.random_rooted_forest(root_weights=0), "no rooted forest"),
        (lambda X: X.random_spanning_forest(face_weights="y"), "y_1_2"),
        (lambda X: X.random_spanning_forest("gaussian"), "'gaussian'"),
        (lambda X: X.random_spanning_forest(steps=5), "uniform"),
        (lambda X: X.random_spanning_forest(seed="a"), "seed .* not 'a'"),
        (lambda X: X.torsion_statistics(-1), "samples .* not -1"),
        (lambda X: X.torsion_census(executor=4), "Executor, not 4"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(ValueError, match=message):
        call(ForestComplex([(1, 2), (2, 3)]))
