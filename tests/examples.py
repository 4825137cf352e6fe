"""Complexes that several test files use."""

import os
import subprocess
import sys
from itertools import combinations
from pathlib import Path
from random import Random

from brute import Brute
from sage.matrix.constructor import matrix
from sage.rings.integer_ring import ZZ
from sage.topology import simplicial_complex_catalog as catalog

from sage_forests import ForestCellComplex, ForestComplex, read_complex

PROJECT = Path(__file__).parent.parent
DATA = PROJECT / "tests" / "data"
FILES, NETWORKS = DATA / "files", DATA / "networks"
STRIP = [(1, 2, 3), (2, 3, 4)]
MOEBIUS = [(0, 1, 2), (1, 2, 3), (2, 3, 4), (0, 3, 4), (0, 1, 4)]
MOEBIUS_RIM = [(0, 2), (0, 3), (1, 3), (1, 4), (2, 4)]
DUNCE_ROOT = [(1, 6), (2, 5), (3, 4), (3, 7), (4, 5), (6, 8), (7, 8)]


def facets_of(complex_):
    return sorted(tuple(sorted(facet)) for facet in complex_.facets())


PROJECTIVE_PLANE = facets_of(catalog.RealProjectivePlane())


def random_facets(seed):
    """A small complex of dimension 0 to 3, often not pure and not connected."""
    rng = Random(seed)
    size = 1 + (2, 1, 2, 3, 2, 0)[seed % 6]
    vertices = range(rng.randint(size + 1, 5 if size > 2 else 6))
    candidates = list(combinations(vertices, size))
    facets = rng.sample(candidates, rng.randint(1, min(len(candidates), 4 if size == 4 else 6)))
    for _ in range(rng.randint(0, 2) if size > 1 else 0):
        facets.append(tuple(rng.sample(range(8), rng.randint(1, size - 1))))
    return facets


def random_rows(seed, largest=4):
    rng = Random(seed)
    nrows, ncols = rng.randint(1, largest), rng.randint(1, largest + 1)
    return [rng.choices([0, 0, 0, 1, -1, 1, 2, -2, 3, 6], k=ncols) for _ in range(nrows)]


def simplicial_case(facets):
    return ForestComplex(facets), Brute.of_facets(facets)


def matrix_case(rows):
    return ForestCellComplex(matrix(ZZ, rows)), Brute.of_rows(rows)


def random_case(seed):
    """A complex and its brute force: simplicial for even seeds, a matrix for odd ones."""
    return matrix_case(random_rows(seed)) if seed % 2 else simplicial_case(random_facets(seed // 2))


def grid_surface(width, height, twisted=False):
    """A torus or a Klein bottle of 2 * width * height triangles."""

    def vertex(i, j):
        return (i % width) * height + (-j if twisted and i == width else j) % height

    return [
        (vertex(i, j), vertex(i + 1, j + 1), corner)
        for i in range(width)
        for j in range(height)
        for corner in (vertex(i + 1, j), vertex(i, j + 1))
    ]


def random_triangles(vertices, count, seed):
    return Random(seed).sample(list(combinations(range(vertices), 3)), count)


def glued(parts, shared):
    """The union of copies of some complexes, which have the vertices below ``shared`` in common."""
    return [
        tuple(v if v < shared else v + 100 * k for v in facet)
        for k, part in enumerate(parts)
        for facet in part
    ]


def matching_complex(points):
    """Sage's own takes many minutes to build on 11 points."""
    if len(points) < 2:
        return [()]
    first, *rest = points
    unmatched = matching_complex(rest) if len(points) % 2 else []
    return unmatched + [
        ((first, v), *others)
        for v in rest
        for others in matching_complex([w for w in rest if w != v])
    ]


def two_complete_complexes():
    return glued([combinations(range(n), 3) for n in (6, 7)], 2)


def rooted_hypertree(n):
    complex_ = read_complex(DATA / f"hypertree_{n}.txt")
    return complex_.rooted_forest(complex_, [(0, i) for i in range(1, n)])


def python_command(*arguments, **variables):
    """The arguments of ``subprocess.run`` for a Python that finds the package and the tests."""
    path = os.pathsep.join([str(PROJECT), str(PROJECT / "tests"), os.environ.get("PYTHONPATH", "")])
    environment = {**os.environ, "PYTHONPATH": path.rstrip(os.pathsep), **variables}
    return {"args": [sys.executable, *map(str, arguments)], "env": environment, "text": True}


def run_python(*arguments, **variables):
    command = python_command(*arguments, **variables)
    return subprocess.run(**command, capture_output=True, stdin=subprocess.DEVNULL, timeout=1800)
