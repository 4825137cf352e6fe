"""Critical groups, and the lattices of cuts and flows."""

from copy import copy

import pytest
from brute import smith_factors
from examples import grid_surface, random_case, random_triangles
from sage.graphs.graph_generators import graphs
from sage.homology.homology_group import HomologyGroup
from sage.rings.integer_ring import ZZ
from sage.sandpiles.sandpile import Sandpile
from sage.topology import simplicial_complex_catalog as catalog

from sage_forests import ForestComplex, forest_complexes
from sage_forests.linalg.groups import abelian_group


def check_group_and_lattices(X):
    boundary = X.boundary_matrix().dense_matrix()
    laplacian = [list(map(int, row)) for row in boundary * boundary.transpose()]
    assert X.critical_group().invariants() == smith_factors(laplacian)
    assert X.critical_group().order() == X.cut_lattice().gram_matrix().det() == X.tree_number()
    assert X.cut_lattice() == boundary.row_module() and X.flow_lattice() == boundary.right_kernel()


@pytest.mark.parametrize("seed", range(60))
def test_random_small_complexes(seed):
    check_group_and_lattices(random_case(seed)[0])


@pytest.mark.parametrize(
    "X",
    [
        catalog.MooreSpace(4),
        catalog.RealProjectiveSpace(3),
        ForestComplex(grid_surface(3, 4, twisted=True)),
        ForestComplex(random_triangles(8, 30, seed=1)),
        forest_complexes.Hypercube(4, 2),
    ],
)
def test_larger_complexes(X):
    check_group_and_lattices(X)


@pytest.mark.parametrize("seed", range(8))
def test_the_critical_group_of_a_graph_is_its_sandpile_group(seed):
    G = graphs.RandomGNM(9, 10 + 3 * seed, seed=seed).union(graphs.PathGraph(9))
    expected = tuple(d for d in Sandpile(G, 0).invariant_factors() if d > 1)
    assert ForestComplex(G).critical_group().invariants() == expected


def test_a_group_with_many_generators_is_still_sages():
    group = forest_complexes.Complete(10, 2).critical_group()
    plain = HomologyGroup(28, ZZ, [10] * 28)
    assert group == plain and repr(group) == repr(plain) and group.order() == 10**28
    assert (5 * group.gens()[3]).order() == 2


@pytest.mark.parametrize("factors", [[10] * 28, [2] * 20 + [6] * 4 + [0] * 3, [0] * 25])
def test_large_groups_compare_and_hash_as_sages(factors):
    group = abelian_group([d for d in factors if d], factors.count(0))
    plain = HomologyGroup(len(factors), ZZ, factors)
    assert group == plain == group and hash(group) == hash(plain)
    assert group == copy(group) != abelian_group([3] * len(factors))
