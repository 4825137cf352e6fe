r"""
All the fitting orientations of a pair, and how they cancel

Single strips are always enough to pair off orientations of opposite signs, and ``cancellation()`` finds such pairs by
search. The :ref:`rule <rule>` that names each orientation's partner is in :mod:`~sage_forests.orientations.classes`.

EXAMPLES::

    sage: from sage_forests.all import *
    sage: X = simplicial_complexes.DunceHat()
    sage: T = X.rooted_forest(X, [[1, 6], [2, 5], [3, 4], [3, 7], [4, 5], [6, 8], [7, 8]])
    sage: pairs, survivors = T.fitting_orientations().cancellation()
    sage: len(pairs), len(survivors), T.homological_weight()
    (1, 1, 1)
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
from sage.graphs.graph import Graph

from ..enumerated import LazySet
from ..linalg.matchings import count_matchings, matchings, maximum_matching
from ..linalg.sparse import SparseMatrix
from ..support.arguments import counted
from ..support.limits import OutOfReachError, require_memory
from ..types import Colors, VertexLabels
from .orientation import FittingOrientation
from .pair import Pair

if TYPE_CHECKING:
    from sage.plot.graphics import Graphics

    from ..forests.rooted_forest import RootedForest

# Every two orientations are compared, which takes some minutes for this many.
MOST_COMPARED = 30_000
# The most orientations in one picture.
MOST_DRAWN = 500
# The memory of one edge of the flip graph, with its strip.
_BYTES_PER_FLIP = 1000

TwoOrientations = tuple[FittingOrientation, FittingOrientation]


def single_cycle_pairs(matchings: Sequence[Sequence[int]]) -> Iterator[tuple[int, list[int]]]:
    """
    Yield each index but the last, with the later matchings that are one cycle away.

    EXAMPLES::

        sage: from sage_forests.orientations.collection import single_cycle_pairs
        sage: list(single_cycle_pairs([[0, 1, 2, 3], [1, 0, 2, 3], [1, 0, 3, 2]]))
        [(0, [1]), (1, [2])]
    """
    if len(matchings) < 2:
        return
    table = np.array(matchings, dtype=np.int32)
    owner = np.empty(table.shape[1], dtype=np.int32)
    table = table[:, (table != table[0]).any(axis=0)]  # only the rows that have a choice
    rows = np.arange(table.shape[1])
    for index in range(len(table) - 1):
        owner[table[index]] = rows
        permutations = owner[table[index + 1 :]]
        moved = permutations != rows
        sizes, starts = moved.sum(axis=1), moved.argmax(axis=1)
        # Follow one cycle of each permutation, and see whether it is all that moves.
        walking, places, length = np.arange(len(permutations)), starts, 0
        found: list[int] = []
        while walking.size:
            places = permutations[walking, places]
            length += 1
            closed = places == starts[walking]
            done = walking[closed]
            found += (index + 1 + done[sizes[done] == length]).tolist()
            walking, places = walking[~closed], places[~closed]
        yield index, sorted(found)


class FittingOrientations(LazySet):
    r"""
    The set of the fitting orientations of a pair `(F, R)`.

    Listing has polynomial delay. ``cardinality()`` is a permanent: it splits the matrix
    into its Dulmage-Mendelsohn blocks, and crosses each along a narrow frontier.

    EXAMPLES::

        sage: from sage_forests.all import *
        sage: S = simplicial_complexes.MooreSpace(3).rooted_forest().fitting_orientations(); S
        Fitting orientations of 19 faces and 8 root ridges
        sage: sum(phi.sign() for phi in S)
        3
        sage: TestSuite(S).run()
    """

    _own_names_ = (*LazySet._own_names_, "_pair", "_rooted_forest")

    def __init__(self, pair: Pair, rooted_forest: RootedForest | None) -> None:
        if len(pair.rows) != len(pair.columns):
            raise ValueError(
                "fitting orientations need as many faces as ridges outside the root, not "
                f"{counted(len(pair.columns), 'face')} and {counted(len(pair.rows), 'ridge')}"
            )
        self._pair, self._rooted_forest = pair, rooted_forest
        super().__init__(pair.boundary, "fitting_orientations", pair)

    def _plain_arguments(self) -> tuple[Any, ...]:
        return self._pair.plain()

    def __iter__(self) -> Iterator[FittingOrientation]:
        for matching in matchings(self._pair.matrix):
            yield FittingOrientation(self._pair, matching, self._rooted_forest)

    def _count(self) -> int:
        return count_matchings(self._pair.matrix)

    def _member(self, candidate: object) -> FittingOrientation | None:
        pair, boundary = self._pair, self._boundary
        if isinstance(candidate, FittingOrientation):
            return candidate if candidate._pair == pair else None
        if not isinstance(candidate, Mapping) or len(candidate) != len(pair.rows):
            return None
        image = {boundary.ridges.index(r): boundary.faces.index(f) for r, f in candidate.items()}
        if (tuple(sorted(image)), tuple(sorted(image.values()))) != (pair.rows, pair.columns):
            return None
        if not all(i in boundary.matrix.columns[j] for i, j in image.items()):
            return None
        place = {j: k for k, j in enumerate(pair.columns)}
        return FittingOrientation(pair, [place[image[i]] for i in pair.rows], self._rooted_forest)

    def _repr_(self) -> str:
        return f"Fitting orientations of {self._pair.summary()}"

    def _sign(self, phi: FittingOrientation) -> int:
        return phi.lexicographic_sign() if self._rooted_forest is None else phi.sign()

    def _flips(self) -> tuple[list[FittingOrientation], list[tuple[int, int]]]:
        """Return the orientations, and the indices of those that differ in one strip."""
        if self.cardinality() > MOST_COMPARED:
            raise OutOfReachError(
                f"the pair with {self._pair.summary()} has {self.cardinality()} fitting "
                "orientations, too many to compare every two"
            )
        orientations = self.list()
        flips: list[tuple[int, int]] = []
        for a, others in single_cycle_pairs([phi._matching for phi in orientations]):
            flips += [(a, b) for b in others]
            require_memory(_BYTES_PER_FLIP * len(flips), "the flips between these orientations")
        return orientations, flips

    def flip_graph(self) -> Graph:
        r"""
        Return the graph that joins two orientations when they differ in exactly one strip.

        OUTPUT: a Sage ``Graph`` on the orientations; each edge has its :class:`Strip` as label

        For a picture of it, see :meth:`plot`.

        EXAMPLES::

            sage: from sage_forests.all import *
            sage: X = simplicial_complexes.DunceHat()
            sage: T = X.rooted_forest(X, [[1, 6], [2, 5], [3, 4], [3, 7], [4, 5], [6, 8], [7, 8]])
            sage: G = T.fitting_orientations().flip_graph(); G
            Graph on 3 vertices
            sage: sorted(strip.is_oriented() for strip in G.edge_labels())
            [False, True, True]
        """
        orientations, flips = self._flips()
        ends = ((orientations[a], orientations[b]) for a, b in flips)
        edges = [(phi, psi, phi.strips(psi)[0]) for phi, psi in ends]
        return Graph([orientations, edges], format="vertices_and_edges")

    def cancellation(self) -> tuple[list[TwoOrientations], list[FittingOrientation]]:
        r"""
        Pair off as many orientations as possible along single oriented strips.

        OUTPUT: ``(pairs, survivors)``, two lists

        The two orientations of a pair differ in one oriented strip, so their signs are opposite; the positive
        one comes first. If the entries are 0 and `\pm 1`, exactly `|H_{d-1}(F, R)|` orientations survive, all
        positive, and none if `(F, R)` is not a rooted forest. That is :ref:`a theorem <cancellation>`, which
        is neither in [BK2016]_ nor refereed. The pairs are found by search among all orientations.
        :meth:`FittingOrientation.partner` follows a rule instead, but its pairs may differ in several strips.

        With other entries only orientations of equal multiplicity are paired, so that the
        survivors, counted with sign and multiplicity, still add up to the determinant.

        EXAMPLES::

            sage: from sage_forests.all import *
            sage: X = simplicial_complexes.Sphere(2)
            sage: pairs, survivors = X.fitting_orientations(X, [[0, 1], [2, 3]]).cancellation()
            sage: len(pairs), survivors
            (1, [])

        ALGORITHM:

        A maximum matching in the bipartite graph of the oriented flips.
        """
        orientations, flips = self._flips()
        terms = [self._sign(phi) * phi.multiplicity() for phi in orientations]
        partners: list[dict[int, int]] = [{} for _ in orientations]
        for a, b in flips:
            if terms[a] == -terms[b]:
                positive, negative = (a, b) if terms[a] > 0 else (b, a)
                partners[negative][positive] = 1
        matching = maximum_matching(SparseMatrix(len(orientations), partners))
        matched = [(a, b) for a, b in enumerate(matching) if b >= 0]
        cancelled = {index for pair in matched for index in pair}
        pairs = [(orientations[a], orientations[b]) for a, b in matched]
        return pairs, [phi for index, phi in enumerate(orientations) if index not in cancelled]

    def plot(
        self,
        flips: bool | None = None,
        key: bool = True,
        vertex_labels: VertexLabels = None,
        fontsize: float | None = None,
        thickness: float | None = None,
        colors: Colors | None = None,
        **options: Any,
    ) -> Graphics:
        r"""
        Return a picture of the flip graph, with signs, classes and partners.

        INPUT:

        - ``flips`` -- whether to draw the edges of :meth:`flip_graph`; by default, if there are at most 30
        - ``key`` -- (default: ``True``) whether to explain the symbols beside the picture
        - ``vertex_labels`` -- (optional) whether to write the signs into the nodes; or a dictionary or a
          function that gives each orientation another text
        - ``colors`` -- (optional) a dictionary with the keys ``'forest'``, for the bands; ``'root'``, for
          the survivors; and ``'strip'``, for the flips
        - ``fontsize``, ``thickness``, ``options`` -- as for :meth:`ForestComplex.plot`

        Each orientation is a node on a circle, round if positive and square if negative. A band
        holds those of one :meth:`~FittingOrientation.homology_class`. A survivor is black, and a
        thick black line joins two partners. A thin line is a flip: solid along an oriented strip,
        and dashed along a Möbius strip. With entries other than 0 and `\pm 1` there are only signs and flips.

        EXAMPLES:

        The three orientations of this dunce hat are in one class::

            sage: from sage_forests.all import *
            sage: X = simplicial_complexes.DunceHat()
            sage: S = X.fitting_orientations(X, [[1, 6], [2, 5], [3, 4], [3, 7], [4, 5], [6, 8], [7, 8]])
            sage: [part.string for part in S.plot(key=False) if hasattr(part, 'string')]
            ['0', '+', '−', '+']
        """
        # Imported late: Sage's graphics are slow to load.
        from ..plotting.flips import MOST_LABELS, MOST_LEGIBLE_FLIPS, Node, draw_flips
        from ..plotting.look import Look

        look = Look.of(vertex_labels, fontsize, thickness, colors, ("forest", "root", "strip"))
        if not 0 < self.cardinality() <= MOST_DRAWN:
            count = self.cardinality()
            raise ValueError(f"this picture takes 1 to {MOST_DRAWN} orientations, not {count}")
        if flips or (flips is None and self.cardinality() <= MOST_LABELS):
            orientations, edges = self._flips()
            flips = flips or len(edges) <= MOST_LEGIBLE_FLIPS
        else:
            orientations, edges = list(self), []
        words = look.text if look.has_own_labels else lambda phi: None
        if self._pair.matrix.height() > 1:
            nodes = [Node(self._sign(phi), words=words(phi)) for phi in orientations]
            return draw_flips(nodes, edges if flips else None, key, look, options)
        # The walks from the negative orientations are the short ones, and find every pair.
        negative = (phi for phi in orientations if self._sign(phi) < 0)
        pairs = [(psi, phi) for phi in negative if (psi := phi.partner()) is not None]
        partner = dict(pairs) | {b: a for a, b in pairs}
        runs = [*pairs, *((phi,) for phi in orientations if phi not in partner)]
        runs.sort(key=lambda run: tuple(run[-1].homology_class()))
        place = {phi: k for k, phi in enumerate(phi for run in runs for phi in run)}
        nodes = []
        for phi in place:
            label = ",".join(map(str, phi.homology_class())) or "0"
            nodes.append(Node(self._sign(phi), label, place[partner.get(phi, phi)], words(phi)))
        edges = [(place[orientations[a]], place[orientations[b]]) for a, b in edges]
        return draw_flips(nodes, edges if flips else None, key, look, options)
