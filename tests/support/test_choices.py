"""Each choice of an engine writes a line to the logger, with the sizes that decided it."""

import logging
from random import Random

import pytest
from examples import PROJECTIVE_PLANE, grid_surface
from sage.graphs.digraph import DiGraph
from sage.graphs.graph_generators import graphs
from sage.rings.real_arb import RBF
from sage.rings.real_double import RDF

from sage_forests import ForestCellComplex, ForestComplex, forest_complexes

Complete = forest_complexes.Complete


def grid(side):
    return ForestComplex(graphs.Grid2dGraph(side, side))


def directed_count(side):
    edges, rng = graphs.Grid2dGraph(side, side).edges(sort=True, labels=False), Random(1)
    D = DiGraph([(*arc, rng.randint(1, 9)) for edge in edges for arc in (edge, edge[::-1])])
    return ForestCellComplex(D, weighted=True).tree_number([(0, 0)])


def directed_draw():
    D = DiGraph([(0, 1), (1, 2)])
    return ForestCellComplex(D).random_rooted_forest(incidence_weights=D)


# Calls that take different engines for one job. The words of the log are free to change.
RIVALS = {
    "sum over bases": [
        lambda: Complete(6, 2).tree_number(),
        lambda: ForestComplex(grid_surface(5, 5)).tree_number(),
        lambda: ForestComplex(graphs.CubeGraph(9)).tree_number(),
    ],
    "determinant": [
        lambda: Complete(6, 2).tree_number(),
        lambda: grid(20).tree_number(),
        lambda: directed_count(3),
    ],
    "arithmetic": [
        lambda: grid(15).tree_number(),
        lambda: grid(15).tree_number(face_weights=0.1),
        lambda: grid(15).tree_number(base_ring=RBF),
    ],
    "symbolic weights": [
        lambda: grid(2).tree_number(face_weights="y"),
        lambda: grid(2).rooted_forest_enumerator("x"),
    ],
    "polynomial": [
        lambda: grid(9).rooted_forest_polynomial(),
        lambda: grid(10).rooted_forest_polynomial(),
    ],
    "group": [
        lambda: ForestComplex(PROJECTIVE_PLANE).torsion_group(),
        lambda: ForestComplex(graphs.PaleyGraph(197)).critical_group(),
        lambda: grid(15).critical_group(),
    ],
    "kernel": [lambda: grid(3).face_marginals(base_ring=RDF), lambda: grid(3).face_marginals()],
    "count": [
        lambda: Complete(6, 2).spanning_forests().cardinality(),
        lambda: grid(3).tutte_polynomial(),
        lambda: Complete(6, 2).torsion_census(),
    ],
    "minimum": [
        lambda: grid(3).minimum_spanning_forest(1),
        lambda: Complete(6, 2).minimum_spanning_forest(1),
    ],
    "sampler": [
        lambda: grid(12).random_spanning_forest(),
        lambda: Complete(6, 2).random_spanning_forest(seed=1),
        lambda: Complete(6, 2).random_spanning_forest("uniform", steps=9),
        directed_draw,
    ],
}


@pytest.mark.parametrize("job", RIVALS)
def test_the_log_tells_the_engines_apart(job, caplog):
    logs = set()
    for call in RIVALS[job]:
        caplog.clear()
        with caplog.at_level(logging.DEBUG, "sage_forests"):
            call()
        records = [record for record in caplog.records if record.name == "sage_forests"]
        for record in records:
            assert record.levelno == logging.DEBUG and record.sizes
            assert record.job in record.getMessage() and record.engine in record.getMessage()
        logs.add(frozenset((record.job, record.engine) for record in records))
    assert len(logs) == len(RIVALS[job]) and all(logs)


def test_nothing_is_logged_unless_it_is_asked_for(caplog):
    with caplog.at_level(logging.INFO, "sage_forests"):
        grid(15).tree_number()
    assert caplog.records == []
