"""Counts, censuses and Tutte polynomials of sums are put together from those of their blocks."""

import json
import shutil
from collections import Counter
from itertools import combinations
from math import prod
from pathlib import Path
from random import Random

import pytest
from brute import smith_factors, subsets
from examples import DATA, PROJECTIVE_PLANE, glued, matrix_case, random_rows
from sage.graphs.graph import Graph
from sage.matrix.constructor import matrix
from sage.matrix.special import block_diagonal_matrix
from sage.rings.integer_ring import ZZ

from sage_forests import ForestComplex
from sage_forests.bases.blocks import split
from sage_forests.boundary.access import boundary_of
from sage_forests.runs import census, checkpoint

SPHERE = list(combinations(range(4), 3))
x, y = ZZ["x,y"].gens()


def disguised_sum(seed):
    """A direct sum whose rows are mixed and whose columns are shuffled, and its two parts."""
    rng = Random(seed)
    parts = [matrix(ZZ, random_rows(2 * seed + k, largest=3)) for k in (0, 1)]
    entries = block_diagonal_matrix(parts, subdivide=False)
    for _ in range(6):
        i, j = rng.sample(range(entries.nrows()), 2)
        entries.add_multiple_of_row(i, j, rng.choice([1, -1, 2]))
    if seed % 3 == 0:  # this keeps the matroid, and may link the torsion
        entries[0] *= 2
    order = rng.sample(range(entries.ncols()), entries.ncols())
    return [list(row) for row in entries[:, order]]


@pytest.mark.parametrize("seed", range(40))
def test_sums_in_disguise(seed):
    X, brute = matrix_case(disguised_sum(seed))
    assert X.torsion_census() == brute.census()
    assert X.roots().cardinality() == len(brute.roots())
    sizes = Counter(map(len, brute.forests()))
    assert X.forests().cardinality() == sizes.total()
    assert [X.forests(k).cardinality() for k in range(8)] == [sizes[k] for k in range(8)]
    sets = [(A, brute.rank(brute.ridges, A), prod(brute.torsion(A))) for A in subsets(brute.faces)]
    for e in (0, 1):
        terms = (
            t**e * (x - 1) ** (brute.full_rank - r) * (y - 1) ** (len(A) - r) for A, r, t in sets
        )
        assert X.tutte_polynomial(e) == sum(terms)
    for torsion in (False, True) if seed % 3 else (False,):
        assert sum(block.copies for block in split(boundary_of(X).elimination, torsion)) > 1


@pytest.mark.parametrize("shared", [0, 1, 2], ids=["apart", "at a vertex", "along an edge"])
def test_the_plane_with_sixteen_spheres(shared):
    X = ForestComplex(glued([PROJECTIVE_PLANE] + [SPHERE] * 16, shared))
    assert X.torsion_census() == {(2,): 4**16}
    assert X.spanning_forests().cardinality() == 4**16
    assert X.forests().cardinality() == 2**10 * 15**16
    sphere = x**3 + x**2 + x + y
    assert X.tutte_polynomial(2) == (x**10 + 3) * sphere**16
    assert X.forests(30).cardinality() == ((x + 1) ** 10 * ((x + 1) ** 4 - x**4) ** 16)[30, 0]


def test_rooted_forests_of_a_wedge():
    X = ForestComplex(glued([PROJECTIVE_PLANE] + [SPHERE] * 10, 1))
    plane, sphere = map(ForestComplex, (PROJECTIVE_PLANE, SPHERE))
    expected = (
        plane.rooted_forest_polynomial(weighted=False) * sphere.rooted_forest_polynomial() ** 10
    )
    assert X.rooted_forest_polynomial(weighted=False) == expected
    assert X.roots().cardinality() == 1296 * 16**10 and X.spanning_forests().cardinality() == 4**10
    assert X.orientation_census() == {k: n * 125**10 for k, n in plane.orientation_census().items()}
    assert X.orientation_census(size=40) == {(2, 2): 1296 * 64**10}


def test_three_complete_complexes():
    X = ForestComplex(glued([list(combinations(range(6), 3))] * 3, 0))
    a, b = 46608, 12
    expected = {(): a**3, (2,): 3 * a * a * b, (2, 2): 3 * a * b * b, (2, 2, 2): b**3}
    assert X.torsion_census() == expected


def test_groups_of_blocks_are_put_in_normal_form():
    X, _ = matrix_case([[4, 6, 0, 0], [0, 0, 6, 9]])
    expected = Counter(smith_factors([[a, 0], [0, b]]) for a in (4, 6) for b in (6, 9))
    assert X.torsion_census() == expected


def test_a_cactus():
    G = Graph([e for k in range(0, 400, 2) for e in ((k, k + 1), (k + 1, k + 2), (k, k + 2))])
    assert ForestComplex(G).tutte_polynomial(1) == (x**2 + x + y) ** 200


@pytest.mark.parametrize("version", [2, 3])
def test_an_unsplit_checkpoint_of_a_sum_resumes(version, tmp_path, monkeypatch):
    X, path = ForestComplex(glued([PROJECTIVE_PLANE] + [SPHERE] * 3, 1)), tmp_path / "run.json"

    def stop(*arguments, **keywords):
        raise KeyboardInterrupt

    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(census, "split", lambda E, torsion: [census.Block(list(range(22)), E, 1)])
        patch.setattr(census, "run", stop)
        X.torsion_census(checkpoint=path)
    content = json.loads(path.read_text())
    settings = content["body"]["settings"]
    if version == 2:
        del settings["columns"], settings["finished"]
    path.write_text(
        json.dumps(content | {"version": version, "sha256": checkpoint.digest(content["body"])})
    )
    for _ in range(2):
        assert X.torsion_census(checkpoint=path) == {(2,): 64}
    assert "walked" in json.loads(path.read_text())["body"]["settings"]


@pytest.mark.long
def test_a_stored_census_of_many_blocks_resumes(tmp_path):
    X = ForestComplex(glued([PROJECTIVE_PLANE] + [SPHERE] * 12, 1))
    path = shutil.copy(DATA / "format_2" / "census_of_blocks.json", tmp_path)
    assert json.loads(Path(path).read_text())["body"]["pending"]
    assert X.torsion_census(checkpoint=path) == {(2,): 4**12}
