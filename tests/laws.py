"""The exact laws of some small complexes, and the test that holds a sampler to a law."""

from math import prod

from brute import plain_set
from examples import PROJECTIVE_PLANE, matrix_case, simplicial_case
from scipy.stats import chi2

CASES = {
    "projective plane and a triangle": lambda: simplicial_case([*PROJECTIVE_PLANE, (0, 1, 3)]),
    "wide matrix": lambda: matrix_case([[2, 0, 1, 1, 3], [0, 1, 2, 1, 0]]),
    "tall matrix": lambda: matrix_case(
        [[2, 0, 0, 1, 1], [0, 1, 0, 1, 2], [0, 0, 1, 1, 0], [2, 1, 1, 3, 3]]
    ),
}


def p_value(counts, law):
    assert all(law.get(outcome) for outcome in counts)
    scale = sum(counts.values()) / float(sum(law.values()))
    expected = {outcome: float(weight) * scale for outcome, weight in law.items() if weight}
    statistic = sum((counts[outcome] - e) ** 2 / e for outcome, e in expected.items())
    return chi2.sf(statistic, len(expected) - 1)


def assert_law(counts, right, wrong):
    assert p_value(counts, right) > 1e-3
    assert p_value(counts, wrong) < 1e-9


def laws(brute, y):
    uniform = {F: prod(y.get(f, 1) for f in F) for F in brute.spanning_forests()}
    determinantal = {F: weight * prod(brute.torsion(F)) ** 2 for F, weight in uniform.items()}
    return {"uniform": (uniform, determinantal), "determinantal": (determinantal, uniform)}


def plain_pair(T):
    return plain_set(T.forest()), plain_set(T.root())
