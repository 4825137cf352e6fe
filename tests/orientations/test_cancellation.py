"""The proof that cancellation is complete, step by step, on matrices of 0 and ±1."""

from random import Random

import pytest
from brute import subsets
from examples import matrix_case


def strips(phi, psi):
    """The cycles of rows on which two orientations differ, by their least row."""
    owner = {face: row for row, face in enumerate(phi)}
    cycles = set()
    for start in range(len(phi)):
        cycle, row = {start}, owner[psi[start]]
        while row != start:
            cycle.add(row)
            row = owner[psi[row]]
        cycles.add(frozenset(cycle))
    return sorted((cycle for cycle in cycles if len(cycle) > 1), key=min)


def switched(phi, psi, strip):
    return tuple(psi[row] if row in strip else phi[row] for row in range(len(phi)))


@pytest.mark.parametrize("seed", range(60))
def test_the_exchange_and_the_theorem(seed):
    rng = Random(seed)
    size = rng.randint(4, 6)
    rows = [
        [rng.choice([1, -1]) if i == j or rng.random() < 0.55 else 0 for j in range(size)]
        for i in range(size)
    ]
    X, brute = matrix_case(rows)
    sign = {
        tuple(phi.values()): brute.term(phi, brute.ridges, brute.faces)
        for phi in brute.orientations(brute.faces, ())
    }
    P, N = ([phi for phi in sign if sign[phi] == s] for s in (1, -1))

    def exchange(phi, psi):
        strip = next(s for s in strips(phi, psi) if sign[switched(phi, psi, s)] != sign[phi])
        return switched(psi, phi, strip), switched(phi, psi, strip)

    def joined(phi, psi):
        return len(strips(phi, psi)) == 1

    for phi in P:
        for psi in N:
            positive, negative = exchange(phi, psi)
            assert (sign[positive], sign[negative]) == (1, -1)
            assert joined(phi, negative) and joined(positive, psi)
            assert strips(positive, negative) == strips(phi, psi)
            assert exchange(positive, negative) == (phi, psi)
    for A in subsets(P[:7]):
        B = [psi for psi in N if not any(joined(phi, psi) for phi in A)]
        assert len(A) * len(B) <= (len(P) - len(A)) * (len(N) - len(B))
    pairs, survivors = X.fitting_orientations(brute.faces, []).cancellation()
    assert (len(pairs), len(survivors)) == (
        min(len(P), len(N)),
        abs(brute.determinant(brute.faces, ())),
    )
    assert all(phi.sign() == 1 for phi in survivors)


def test_other_entries_can_leave_more():
    X = matrix_case([[2, 1], [1, 1]])[0]
    T = X.rooted_forest()
    assert (len(T.fitting_orientations().cancellation()[1]), T.homological_weight()) == (2, 1)
