"""The walk of the rule, written from the definitions on the manual's page."""

from fractions import Fraction
from itertools import combinations
from math import floor
from random import Random

from brute import rank_and_determinant, subsets
from sage.matrix.constructor import matrix
from sage.modules.free_module_element import vector
from sage.rings.integer_ring import ZZ

HALF = Fraction(1, 2)


def random_square(seed):
    rng = Random(seed)
    size = rng.randint(1, 6)
    return [
        [rng.choice([1, -1]) if i == j or rng.random() < 0.6 else 0 for j in range(size)]
        for i in range(size)
    ]


def point(rows, face, t):
    """The point of a face's path after t steps, in halves."""
    steps = [i for i in reversed(range(len(rows))) if rows[i][face]]
    turns, rest = divmod(t, len(steps))
    covered = {i: turns + min(max(rest - k, 0), 1) for k, i in enumerate(steps)}
    return [row[face] * covered.get(i, 0) for i, row in enumerate(rows)]


def g(rows, t):
    return [
        sum(parts) for parts in zip(*(point(rows, f, t[f]) for f in range(len(t))), strict=True)
    ]


def placed(rows, phi):
    face_of = {int(phi[i]): i for i in range(len(rows))}
    return [sum(row[f] != 0 for row in rows[face_of[f] + 1 :]) + HALF for f in range(len(rows))]


def corner(rows, phi):
    return vector(ZZ, [int(c - HALF) for c in g(rows, placed(rows, phi))])


def neighbours(rows, t, faces, fixed, y):
    """The points half a step from t, for one or two of these faces, at which some rows stay fixed."""
    for moved in [*combinations(faces, 1), *combinations(faces, 2)]:
        for ups in subsets(moved):
            u = [a + (HALF if f in ups else -HALF) * (f in moved) for f, a in enumerate(t)]
            middle = [(a + b) / 2 for a, b in zip(t, u, strict=True)]
            if all(g(rows, middle)[i] == y[i] for i in fixed):
                yield u


def partner_by_definition(rows, phi):
    """Follow the curves of the definition by trying all moves, with no notion of a bump."""
    n, A, t = len(rows), matrix(ZZ, rows), placed(rows, phi)
    if A.det():
        order, signs, before = [], [], 1
        for m in range(1, n + 1):
            minors = (
                (f, rank_and_determinant([[r[j] for j in (*order, f)] for r in rows[:m]])[1])
                for f in range(n)
            )
            f, minor = next((f, d) for f, d in minors if d)
            order, signs, before = [*order, f], [*signs, 1 if minor * before > 0 else -1], minor
        turns = map(floor, A.inverse() * corner(rows, phi))
        t = [
            a - k * sum(row[f] != 0 for row in rows)
            for f, (a, k) in enumerate(zip(t, turns, strict=True))
        ]
        y = g(rows, t)

        def moves(t):
            for m in range(n):
                if not any(t[f] for f in order[m + 1 :]) and g(rows, t)[:m] == y[:m]:
                    for u in neighbours(rows, t, order[: m + 1], range(m), y):
                        middle = [(a + b) / 2 for a, b in zip(t, u, strict=True)]
                        if signs[m] * middle[order[m]] * (g(rows, middle)[m] - y[m]) < 0:
                            yield u
    else:
        r = next(i for i in range(n) if A.augment(matrix.identity(n)[:, i]).rank() > A.rank())
        y = g(rows, t)

        def moves(t):
            others = [i for i in range(n) if i != r]
            return (u for u in neighbours(rows, t, range(n), others, y) if g(rows, u)[r] >= y[r])

    previous = None
    while following := [u for u in moves(t) if u != previous]:
        previous, (t,) = t, following
    if not any(t):
        return None
    halves = {i: f for f in range(n) for i, c in enumerate(point(rows, f, t[f])) if c % 1}
    return [halves[i] for i in range(n)]
