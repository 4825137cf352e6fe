"""The procedure, the theorems and the worked examples of the manual's page on the rule."""

import re
from fractions import Fraction
from itertools import combinations, islice, permutations, product
from math import floor, prod
from operator import itemgetter
from random import Random

import pytest
from brute import Brute, inversion_sign, rank_and_determinant
from examples import (
    PROJECT,
    PROJECTIVE_PLANE,
)
from sage.matrix.constructor import matrix
from sage.modules.free_module_element import vector
from sage.rings.integer_ring import ZZ
from walks import HALF, corner, g, placed, random_square

from sage_forests import ForestCellComplex


def by_the_page(rows, phi):
    """The numbered procedure, from line 2."""
    A, n, t = matrix(ZZ, rows), len(rows), placed(rows, phi)
    order, faces, s = list(range(n)), [], [1]
    if A.det():
        for m in range(1, n + 1):
            faces.append(next(f for f in range(n) if A[:m, [*faces, f]].det()))
            s.append(A[:m, faces].det().sign() * A[: m - 1, faces[:-1]].det().sign())
        for f, turns in enumerate(A.solve_right(corner(rows, phi))):
            t[f] -= floor(turns) * sum(row[f] != 0 for row in rows)
    else:
        order.append(
            order.pop(next(r for r in range(n) if any(A.left_kernel().basis_matrix()[:, r])))
        )
    return walked(rows, order, faces, s, t, g(rows, t), {r: int(phi[r]) for r in range(n)})


def walked(rows, order, faces, s, t, y, holder):
    """The walk after its set-up, from line 1 if no row has a holder. Times count steps."""
    n, forest = len(rows), bool(faces)
    m, line = (n, 4) if holder else (1, 3)
    while True:
        r = order[m - 1]
        if line == 3:
            f, delta = faces[m - 1], -s[m] * (1 if g(rows, t)[r] > y[r] else -1)
        elif line == 4:
            f = holder[r]
            delta = rows[r][f] * (-s[m] * (1 if t[faces[m - 1]] > 0 else -1) if forest else 1)
        t[f] += int(delta) * HALF
        line = 5
        for k in (k for k in order[: m - 1] if g(rows, t)[k] != y[k]):
            f, holder[k] = holder[k], f
            delta *= -rows[k][f] * rows[k][holder[k]]
            t[f] += int(delta) * HALF
        if g(rows, t)[r] == y[r]:
            holder[r], m, line = f, m + 1, 3
            if m > n:
                return holder
        elif forest and f == faces[m - 1] and t[f] == 0:
            m, line = m - 1, 4
            if m == 0:
                return None


@pytest.mark.parametrize("seed", range(40))
@pytest.mark.long(every=3)
def test_the_procedure_as_the_manual_states_it(seed):
    rows = random_square(seed)
    X = ForestCellComplex(matrix(ZZ, rows))
    for phi in islice(X.fitting_orientations(X, []), 12):
        assert phi.partner() == by_the_page(rows, phi)


def block_matrix_of(rows):
    n = len(rows)
    top = [[int(f == k) for k in range(n)] + [-row[f] for row in rows] for f in range(n)]
    return top + [[*row] + [0] * n for row in rows]


def nonsingular_square(seed):
    """Every third one has a group that is not trivial."""
    rng = Random(seed)
    size = 2 + seed % 2 + (seed % 10 == 9)
    while True:
        rows = [rng.choices([0, 1, -1, 1], k=size) for _ in range(size)]
        if abs(rank_and_determinant(rows)[1]) > (seed % 3 == 0):
            return rows


@pytest.mark.long(every=11)
@pytest.mark.parametrize("choice", ["first", "last", "far away"])
@pytest.mark.parametrize("seed", range(20))
def test_theorem_4_needs_only_one_vector_from_each_class(seed, choice):
    rows, rng = nonsingular_square(seed), Random(seed)
    n, brute, K = len(rows), Brute.of_rows(rows), block_matrix_of(rows)
    everything, sign = tuple(range(n)), {}
    orientations = brute.orientations(everything, ())
    for phi, psi in product(orientations, repeat=2):
        face_of = [*(n + r for r in sorted(psi, key=psi.get)), *map(phi.get, everything)]
        sign[tuple(face_of)] = prod(brute.term(o, everything, everything) for o in (phi, psi))
    wide, M = Brute.of_rows(K), matrix(ZZ, K)
    terms = {
        tuple(o.values()): wide.term(o, wide.ridges, wide.faces)
        for o in wide.orientations(wide.faces, ())
    }
    assert terms == sign
    assert all(rank_and_determinant([row[:m] for row in K[:m]])[1] > 0 for m in range(1, 2 * n + 1))
    classes, inverse = {}, M.inverse()
    for pair in sign:
        classes.setdefault(tuple(c - floor(c) for c in inverse * corner(K, pair)), []).append(pair)
    assert len(classes) == brute.determinant(everything, ()) ** 2
    order, ones = list(range(2 * n)), [1] * (2 * n + 1)
    for pairs in classes.values():
        x = corner(K, pairs[-(choice == "last")])
        x += M * vector([rng.randint(-2, 2) * (choice == "far away") for _ in order])
        y = [int(c) + HALF for c in x]

        def end(t, holder, y=y):
            found = walked(K, order, order, ones, t, y, holder)
            return found and tuple(found[r] for r in order)

        partner = {}
        for pair in pairs:
            turns = inverse * (x - corner(K, pair))
            t = [
                a + int(k) * sum(map(bool, c))
                for a, k, c in zip(placed(K, pair), turns, M.columns(), strict=True)
            ]
            partner[pair] = end(t, dict(enumerate(pair)))
        survivor = end([0] * (2 * n), {})
        assert [pair for pair in pairs if partner[pair] is None] == [survivor] and sign[
            survivor
        ] == 1
        assert all(partner[b] == a and sign[b] == -sign[a] for a, b in partner.items() if b)


@pytest.mark.parametrize("seed", range(20))
def test_the_set_up_in_relative_cycles(seed):
    A, faces = matrix(ZZ, nonsingular_square(seed)), []
    for m in range(A.nrows()):
        for f in (f for f in range(A.ncols()) if f not in faces):
            (z,) = A[:m, [*faces, f]].right_kernel().basis()
            ratio = (A[:, [*faces, f]] * z)[m] / z[m]
            assert ratio == A[: m + 1, [*faces, f]].det() / A[:m, faces].det()
            if ratio:
                faces.append(f)
                break
    assert len(faces) == A.ncols()


def transposed_walk(rows, phi, chosen):
    """The walk of the theorem on one face, with no linear algebra. ``phi`` lists the face of each row."""
    n = len(rows)
    turns = [[f for f in reversed(range(n)) if row[f]] for row in rows]
    halves = [2 * turn.index(f) + 1 for turn, f in zip(turns, phi, strict=True)]
    holder = {f: r for r, f in enumerate(phi)}
    free, height, seen = holder[chosen], 0, set()
    delta = rows[free][chosen]
    while (state := (free, delta, *halves)) not in seen:
        seen.add(state)
        period = 2 * len(turns[free])
        face = turns[free][(halves[free] - (delta < 0)) % period // 2]
        halves[free] = (halves[free] + delta) % period
        if face == chosen:
            height += delta * rows[free][face]
            if height == 0:
                holder[chosen] = free
                return tuple(sorted(holder, key=holder.get))
        else:
            free, holder[face] = holder[face], free
            delta *= -rows[free][face] * rows[holder[face]][face]
            halves[free] = (halves[free] + delta) % (2 * len(turns[free]))
    return None  # it has come round at another height


def terms_of(rows):
    return {
        phi: inversion_sign(phi) * prod(row[f] for row, f in zip(rows, phi, strict=True))
        for phi in permutations(range(len(rows)))
        if all(row[f] for row, f in zip(rows, phi, strict=True))
    }


def on_relative_cycles(rows):
    rank = rank_and_determinant(rows)[0]
    without = ([row[:f] + row[f + 1 :] for row in rows] for f in range(len(rows)))
    return [f for f, rest in enumerate(without) if rank_and_determinant(rest)[0] == rank]


def check_one_face_is_enough(rows):
    """Return the number of orientations that were paired off."""
    sign, faces = terms_of(rows), on_relative_cycles(rows)
    assert faces
    for chosen in faces:
        for phi in sign:
            psi = transposed_walk(rows, phi, chosen)
            assert (sign[psi], transposed_walk(rows, psi, chosen)) == (-sign[phi], phi)
    return len(sign)


def test_one_face_is_enough_in_every_singular_matrix_of_size_3():
    matrices = (
        [list(entries[k : k + 3]) for k in (0, 3, 6)] for entries in product((0, 1, -1), repeat=9)
    )
    singular = [rows for rows in matrices if rank_and_determinant(rows)[0] < 3]
    assert len(singular) == 7875 and sum(map(check_one_face_is_enough, singular)) > 5000


def test_the_package_runs_the_transposed_walk_on_the_transpose():
    singular = [rows for rows in map(random_square, range(300)) if not matrix(rows).det()]
    assert len(singular) > 40
    for rows in singular:
        check_one_face_is_enough(rows)
        X, first = ForestCellComplex(matrix(ZZ, rows).transpose()), on_relative_cycles(rows)[0]
        for phi in islice(X.fitting_orientations(X, []), 20):
            start, end = (
                tuple(sorted(range(len(rows)), key=o.__getitem__)) for o in (phi, phi.partner())
            )
            assert transposed_walk(rows, start, first) == end


@pytest.mark.long
def test_a_square_pair_is_no_rooted_forest_exactly_if_it_has_a_relative_cycle():
    paired = 0
    for facets in (
        PROJECTIVE_PLANE[:6],
        [*combinations(range(4), 3), (0, 1, 4)],
        [*combinations(range(4), 2)],
    ):
        brute = Brute.of_facets(facets)
        for F, R in filter(itemgetter(0), brute.square_pairs()):
            rows = brute.block(brute.outside(R), F)
            is_root = brute.rank(brute.outside(R), F) == brute.rank(brute.ridges, F) == len(rows)
            if brute.is_forest(F) and is_root:
                assert not on_relative_cycles(rows)
            else:
                paired += check_one_face_is_enough(rows)
    assert paired > 20


def test_a_face_on_no_relative_cycle_is_not_enough():
    rows = [[1, 1, 0], [1, 1, 0], [0, 0, 1]]
    assert on_relative_cycles(rows) == [0, 1] and transposed_walk(rows, (0, 1, 2), 2) is None


@pytest.mark.parametrize(
    ("heading", "rows", "count"),
    [
        ("Two survivors", [[1, -1], [1, 1]], 6),
        ("A partner", [[1, -1, 0, 0], [1, 1, 1, 0], [1, 0, 1, 0], [0, 0, 0, 1]], 8),
    ],
)
def test_the_tables_of_the_worked_examples(heading, rows, count):
    section = (
        (PROJECT / "doc" / "rule.rst").read_text().split(f"\n{heading}\n---")[1].split("\n---")[0]
    )
    section = re.sub(r"\\frac(\d)(\d)", r"\1/\2", section)
    states = re.findall(r"- `\((.*)\)`\n +- `\((.*)\)`", section)
    lengths = [sum(map(bool, column)) for column in zip(*rows, strict=True)]
    assert len(states) == count
    for state in states:
        times, place = ([*map(Fraction, text.split(","))] for text in state)
        assert g(rows, [t * k for t, k in zip(times, lengths, strict=True)]) == place
