"""
Sweep Sage's catalogs for cliffs: inputs on which FLINT or PARI is more than twice as quick.

Each input has a rank from 50 to 1,000. Its tree number is taken plain, with integer weights and with
float weights, against FLINT's determinant; its critical group, which has no weights, against PARI's
Smith form. Each graph also becomes a digraph, with an arc each way along each edge, and is counted with
equal, integer and float weights on its arcs. The peer is handed the reduced Laplacian in integers.
The package starts from the complex and its weights, so up to 50 ms are not held against it.
Words on the command line select inputs.
"""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterator
from functools import partial
from random import Random
from time import perf_counter
from typing import Any

import sage.all  # noqa: F401
from sage.graphs.digraph import DiGraph
from sage.graphs.graph_generators import graphs
from sage.matrix.constructor import matrix
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ
from sage.rings.real_mpfr import RR
from sage.topology import simplicial_complex_catalog as complexes

from sage_forests import ForestComplex, forest_complexes
from sage_forests.boundary.access import boundary_of
from sage_forests.linalg.products import gram_matrix
from sage_forests.support.interrupts import in_forked_process

GRACE, PEERS_PATIENCE, OUR_PATIENCE = 0.05, 0.5, 120
# The name, the bits, and the weight that stands for an integer.
WEIGHTS = ("integers", 4, int), ("floats", 53, lambda a: RR(QQ(a) / 2**53))
GRAPHS = {
    "BalancedTree": [(3, 5)],
    "BarbellGraph": [(40, 20), (100, 100)],
    "BubbleSortGraph": [(5,), (6,)],
    "CircularLadderGraph": [(50,), (400,)],
    "CirculantGraph": [(150, [1, 2, 5]), (800, [1, 7, 49])],
    "CompleteBipartiteGraph": [(30, 40), (3, 600), (150, 200)],
    "CompleteGraph": [(60,), (250,)],
    "CompleteMultipartiteGraph": [([30, 40, 50],), ([50, 100, 150],)],
    "CubeGraph": [(6,), (8,), (9,)],
    "CycleGraph": [(900,)],
    "DorogovtsevGoltsevMendesGraph": [(5,), (6,)],
    "FoldedCubeGraph": [(9,)],
    "FriendshipGraph": [(60,), (400,)],
    "GeneralizedPetersenGraph": [(60, 7), (400, 19)],
    "Grid2dGraph": [(8, 8), (17, 17), (31, 31)],
    "GridGraph": [([5, 5, 5],), ([9, 9, 9],)],
    "HanoiTowerGraph": [(3, 6), (4, 4)],
    "HigmanSimsGraph": [()],
    "JohnsonGraph": [(10, 4), (12, 3)],
    "KingGraph": [([20, 20],)],
    "KneserGraph": [(10, 3), (12, 5)],
    "KnightGraph": [([20, 20],)],
    "LadderGraph": [(450,)],
    "LollipopGraph": [(100, 400)],
    "MycielskiGraph": [(7,), (9,)],
    "OddGraph": [(6,)],
    "PaleyGraph": [(101,), (257,)],
    "QueenGraph": [([12, 12],)],
    "RandomBarabasiAlbert": [(300, 2, 1), (1000, 3, 1)],
    "RandomGNP": [(200, 0.5, 1), (900, 0.01, 1)],
    "RandomRegular": [(3, 1000, 1)],
    "RookGraph": [([15, 15],)],
    "SierpinskiGasketGraph": [(6,)],
    "ToroidalGrid2dGraph": [(12, 12), (30, 30)],
    "TuranGraph": [(200, 7)],
    "Tutte12Cage": [()],
    "WheelGraph": [(100,), (900,)],
    "WindmillGraph": [(6, 100)],
}
COMPLEXES = {
    "ChessboardComplex": [(4, 5), (4, 6), (3, 9)],
    "K3Surface": [()],
    "MatchingComplex": [(8,), (9,)],
    "MooreSpace": [(40,)],
    "PoincareHomologyThreeSphere": [()],
    "RealProjectiveSpace": [(4,)],
    "SumComplex": [(23, [0, 1, 3]), (41, [0, 1, 3])],
    "SurfaceOfGenus": [(20,)],
}
OURS = {
    "Complete": [(13, 2), (22, 2), (40, 2), (14, 3)],
    "CompleteColorful": [([5, 6, 7],), ([9, 10, 11],)],
    "Hypercube": [(6, 2), (8, 2), (7, 3)],
}


def inputs() -> Iterator[tuple[str, Callable[[], Any]]]:
    for catalog, table in ((graphs, GRAPHS), (complexes, COMPLEXES), (forest_complexes, OURS)):
        for name, choices in table.items():
            for arguments in choices:
                title = f"{name}({', '.join(map(str, arguments))})"
                yield title, partial(getattr(catalog, name), *arguments)


def timed(call: Callable[[], Any], patience: float) -> tuple[float, Any]:
    """The better of two runs, each in a copy of this process; ``None`` if there is no answer in time."""

    def run() -> tuple[float, Any]:
        start = perf_counter()
        answer = call()
        return perf_counter() - start, answer

    try:
        first = in_forked_process(run, patience)
        return (
            first if first[0] > 1 else min(first, in_forked_process(run), key=lambda pair: pair[0])
        )
    except TimeoutError:
        return patience, None


def directed_jobs(X: Any) -> Iterator[tuple[str, Callable[[], Any], Callable[[], Any]]]:
    """Do what :func:`jobs` does for the trees that lead to one vertex of a connected graph."""
    rng, vertices = Random(1), [ridge[0] for ridge in X.ridges()]
    place = {vertex: k for k, vertex in enumerate(vertices)}
    arcs = [arc for u, v in X.top_faces() for arc in ((u, v), (v, u))]
    for name, bits, convert in (("arcs", 1, int), *WEIGHTS):
        integers = [rng.randrange(1, 2**bits) for _ in arcs]
        D = DiGraph([(*arc, convert(w)) for arc, w in zip(arcs, integers, strict=True)])
        laplacian = matrix(ZZ, len(vertices))
        for (u, v), w in zip(arcs, integers, strict=True):
            laplacian[place[u], place[u]] += w
            laplacian[place[u], place[v]] -= w
        ours = partial(X.tree_number, X.ridges()[:1], incidence_weights=D)
        yield f"directed, {name}", ours, partial(in_flint, laplacian[1:, 1:], name)


def in_flint(laplacian: Any, weights: str) -> Any:
    value = laplacian.determinant(algorithm="flint")
    return RR(value / QQ(2) ** (53 * laplacian.nrows())) if weights == "floats" else value


def jobs(X: Any) -> Iterator[tuple[str, Callable[[], Any], Callable[[], Any]]]:
    """Yield a name, our call and the peer's."""
    rng, boundary = Random(1), boundary_of(X)
    faces, rows = list(boundary.faces), boundary.fresh().elimination.row_lattice()
    assert 50 <= rows.nrows <= 1000, rows.nrows
    plain = gram_matrix(rows).to_sage()
    yield "plain", X.tree_number, partial(plain.determinant, algorithm="flint")
    for name, bits, convert in WEIGHTS:
        integers = [rng.randrange(1, 2**bits) for _ in faces]
        weights = dict(zip(faces, map(convert, integers), strict=True))
        peer = partial(in_flint, gram_matrix(rows, integers).to_sage(), name)
        yield name, partial(X.tree_number, face_weights=weights), peer
    if X.dimension() == 1 and rows.nrows == len(X.ridges()) - 1:
        yield from directed_jobs(X)
    yield (
        "group",
        lambda: X.critical_group().invariants(),
        lambda: tuple(d for d in plain.elementary_divisors(algorithm="pari") if d > 1),
    )


def main(words: list[str]) -> int:
    counts = dict.fromkeys(("jobs", "compared", "wrong", "cliffs"), 0)
    slowest = 0.0, ""
    print("sweep: where the peer is more than twice as quick; our seconds, and its")
    for title, build in inputs():
        if not all(word.lower() in title.lower() for word in words):
            continue
        source = build()
        X = source if hasattr(source, "tree_number") else ForestComplex(source)
        for name, ours, peer in jobs(X):
            seconds, answer = timed(ours, OUR_PATIENCE)
            # A peer that needs longer than this has not won.
            peers_seconds, expected = timed(peer, seconds / 2 + PEERS_PATIENCE)
            wrong = expected is not None and answer != expected
            cliff = seconds > 2 * peers_seconds + GRACE
            if wrong or cliff or words:
                verdict = "WRONG ANSWER" if wrong and answer is not None else ""
                print(f"{title + ', ' + name:<62}{seconds:>10.3f}{peers_seconds:>10.3f}  {verdict}")
            slowest = max(slowest, (seconds, f"{title}, {name}"))
            for key, step in zip(counts, (1, expected is not None, wrong, cliff), strict=True):
                counts[key] += step
    print(", ".join(f"{count} {key}" for key, count in counts.items()), end="; ")
    print(f"the slowest, {slowest[1]}, took {slowest[0]:.1f} s")
    return 1 if counts["wrong"] else 0


if __name__ == "__main__":
    sys.stdout.reconfigure(line_buffering=True)
    sys.exit(main(sys.argv[1:]))
