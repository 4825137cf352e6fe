r"""
Methods for random forests, and for their exact laws

EXAMPLES::

    sage: from sage_forests.all import *
    sage: X = forest_complexes.Complete(20, 2)
    sage: len(X.random_spanning_forest()) == X.transfer_current_matrix().trace()
    True
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import Any

from sage.rings.ring import Ring
from sage.structure.element import Matrix, RingElement

from ..boundary.access import boundary_of
from ..boundary.labelled import Boundary
from ..forests.directed import directed_forest, require_graph
from ..forests.face_sets import sampler_of
from ..forests.rooted_forest import RootedForest
from ..forests.rooted_sets import rooted_forest_from_basis
from ..laplacians.kernels.choice import kernel
from ..sampling.laws import ALGORITHMS, DISTRIBUTIONS, FASTEST, Law, fresh_seed, generator
from ..sampling.sampler import Draws
from ..support.arguments import bad_argument, optional_integer, quoted
from ..support.limits import collector_paused, require_memory
from ..support.progress import watched
from ..types import Algorithm, Cell, CellSet, Distribution, IntegerLike, Weights
from ..weights.arguments import own_face_weights, with_defaults
from ..weights.real import sampling_weights

# The memory of one entry of a dense rational matrix, apart from its digits.
_BYTES_PER_ENTRY = 32


def _walk_length(
    value: IntegerLike | None, name: str, distribution: str, least: int = 0
) -> int | None:
    if value is not None and distribution != "uniform":
        cause = f"{name}={quoted(value)} needs distribution='uniform'"
        raise ValueError(f"{cause}: only that one walks")
    return optional_integer(value, name, least)


def _with_algorithm(law: Law, algorithm: Algorithm) -> Law:
    """Return a law with the sampler that a user's arguments ask for."""
    if algorithm not in (None, FASTEST, *ALGORITHMS):
        raise bad_argument("algorithm", "'fastest', 'dense' or 'sparse'", algorithm)
    if algorithm in ALGORITHMS and law.distribution == "uniform":
        raise ValueError(f"algorithm={quoted(algorithm)} needs distribution='determinantal'")
    return replace(law, algorithm=algorithm or FASTEST)


def checked_law(
    boundary: Boundary, name: Any, weights: Weights, steps: IntegerLike | None, algorithm: Algorithm
) -> Law:
    """Return the law on spanning forests that a user's arguments describe."""
    if name not in DISTRIBUTIONS:
        raise bad_argument("distribution", "'determinantal' or 'uniform'", name)
    steps = _walk_length(steps, "steps", name)
    law = _with_algorithm(Law(name, None, steps, walks=steps is not None), algorithm)
    return replace(law, weights=sampling_weights(boundary, {"face_weights": weights}))


@watched("kernel")
def _kernel(
    boundary: Boundary, base_ring: Ring | None, chosen: CellSet | None, **given: Weights
) -> Matrix:
    """Return a kernel on some cells, in their order. A cell may be among them twice."""
    given = with_defaults(boundary, "transfer_current_matrix()", **given)
    if chosen is None:
        return kernel(boundary, base_ring, given)
    positions = (boundary.ridges if "root_weights" in given else boundary.faces).in_order(chosen)
    require_memory(_BYTES_PER_ENTRY * len(positions) ** 2, f"a kernel on {len(positions)} cells")
    place = {position: k for k, position in enumerate(dict.fromkeys(positions))}
    found, order = kernel(boundary, base_ring, given, list(place)), [place[p] for p in positions]
    return found if len(order) == len(place) else found.matrix_from_rows_and_columns(order, order)


@watched("marginals")
@collector_paused()
def _marginals(
    boundary: Boundary, base_ring: Ring | None, **given: Weights
) -> dict[Cell, RingElement]:
    given = with_defaults(boundary, "face_marginals()", **given)
    cells = boundary.ridges if "root_weights" in given else boundary.faces
    return dict(zip(cells, kernel(boundary, base_ring, given, diagonal=True).list(), strict=True))


class RandomMethods:
    """Sampling."""

    def random_spanning_forest(
        self,
        distribution: Distribution = "determinantal",
        face_weights: Weights = None,
        seed: IntegerLike | None = None,
        steps: IntegerLike | None = None,
        algorithm: Algorithm = "fastest",
    ) -> frozenset[Cell]:
        r"""
        Return a random spanning forest.

        INPUT:

        - ``distribution`` -- ``'determinantal'`` (the default), in proportion to the squared
          order of the torsion of `H_{d-1}(F)`; or ``'uniform'``, which is exact unless the torsion is large
        - ``face_weights`` -- (optional) real :ref:`weights <weights>` that are not negative;
          under either law they multiply the probability of each forest that has the face
        - ``seed`` -- (optional) an integer; without one, ``set_random_seed`` decides
        - ``steps`` -- (optional, for ``'uniform'``) asks for the walk, and gives its length
        - ``algorithm`` -- (default: ``'fastest'``) for the determinantal law, ``'dense'`` and ``'sparse'`` each
          name one sampler, and switch Wilson's algorithm off

        EXAMPLES::

            sage: from sage_forests.all import *
            sage: X = forest_complexes.Complete(20, 2)
            sage: F = X.random_spanning_forest(seed=1)
            sage: X.is_spanning_tree(F), F == X.random_spanning_forest(seed=1)
            (True, True)
            sage: sorted(ForestComplex([[1], [2]]).random_spanning_forest('uniform', {(1,): 0}))
            [(2,)]

        A spanning tree of the squares of a box leaves out one square for each cube::

            sage: B = forest_complexes.Lattice([8, 8, 8], 2)
            sage: len(B.top_faces()) - len(B.random_spanning_forest(seed=1))
            512

        ALGORITHM:

        Wilson's algorithm [Wil]_ draws under either law in a graph and in an orientable pseudomanifold. It also
        serves a box of :func:`~sage_forests.forest_complexes.Lattice` one dimension below its cubes, and the
        :meth:`n_skeleton` of a ball or a sphere one dimension down. There the faces that are left out are a spanning
        tree of the dual graph. If weights or bottlenecks hold it up, the determinantal sampler takes over.

        The determinantal law, that of Kalai and Lyons (see [Mes2021]_), is a projection determinantal
        process. Floating point drives the draw, and exact arithmetic confirms that the result is a forest.
        The dense sampler conditions on one face after another, while the probabilities add up to within
        `10^{-7}`. Otherwise it rescales the matrix on its heaviest basis, or draws over the rationals. The
        sparse sampler cuts the faces into a tree of small parts, takes a QR factorisation along it, and
        decides part after part [Pou2020]_. It also checks the probability of each draw against the exact
        determinant. Where rounding spoils it, the dense sampler takes over, or the draw is refused.

        The uniform law keeps a determinantal draw with the probability that cancels its torsion. Where the torsion
        is large, as in a complete 2-complex on more than about 22 vertices, hardly any is kept. The law is then
        **approximate**, and comes from the basis-exchange walk. On bases of `r` elements it is within `\varepsilon`
        of its limit in total variation after `r (\log \log (1/p) + \log (1/(2\varepsilon^2)))` steps, where `p` is
        the least probability of a basis [CGM2021]_. That is the default, for `\varepsilon = 10^{-3}`, with `r` the
        smaller of the rank and the corank. The walk works modulo a random prime of at least 20 bits, so it misses the
        forests whose torsion that prime divides.
        """
        boundary, given = boundary_of(self), optional_integer(seed, "seed", None)
        weights = own_face_weights(boundary, "a random spanning forest", face_weights)
        law = checked_law(boundary, distribution, weights, steps, algorithm)
        sampler = sampler_of(boundary, law)
        with watched("random forest"):
            return boundary.faces.subset(sampler.draw(generator(given)))

    def random_spanning_forests(
        self,
        distribution: Distribution = "determinantal",
        face_weights: Weights = None,
        seed: IntegerLike | None = None,
        steps: IntegerLike | None = None,
        thinning: IntegerLike | None = None,
        algorithm: Algorithm = "fastest",
    ) -> Iterator[frozenset[Cell]]:
        r"""
        Return an endless iterator of random spanning forests.

        INPUT:

        - ``distribution``, ``face_weights``, ``seed``, ``steps``, ``algorithm`` -- as for
          :meth:`random_spanning_forest`
        - ``thinning`` -- (optional, for ``'uniform'``) the steps between two forests of one walk

        The forests are independent, unless ``steps`` or ``thinning`` asks for one walk. Then **successive forests
        are dependent**, with the :ref:`correlation <thinning>` that the manual gives. The thinning is by default
        four times the smaller of the rank and the corank.

        EXAMPLES::

            sage: from itertools import islice
            sage: from sage_forests.all import *
            sage: X = forest_complexes.Complete(9, 2)
            sage: F, G = islice(X.random_spanning_forests('uniform', seed=1, thinning=3), 2r)
            sage: len(G - F) <= 3, next(X.random_spanning_forests(seed=1)) == X.random_spanning_forest(seed=1)
            (True, True)
        """
        boundary, given = boundary_of(self), optional_integer(seed, "seed", None)
        weights = own_face_weights(boundary, "a random spanning forest", face_weights)
        law = checked_law(boundary, distribution, weights, steps, algorithm)
        between = _walk_length(thinning, "thinning", distribution, least=1)
        law = replace(law, walks=law.walks or between is not None)
        sampler, fixed = sampler_of(boundary, law), fresh_seed() if given is None else given
        draws = partial(sampler.draws, fixed, between)
        return Draws(lambda first: map(boundary.faces.subset, draws(first)), "random forest")

    def random_rooted_forest(
        self,
        root_weights: Weights = 1,
        face_weights: Weights = None,
        seed: IntegerLike | None = None,
        incidence_weights: Weights = None,
        algorithm: Algorithm = "fastest",
    ) -> RootedForest:
        r"""
        Return a rooted forest, with probability proportional to its term in Theorem 19 of [BK2016]_.

        That term is the squared homological weight times the weights of the root's ridges and of the forest's faces.

        INPUT:

        - ``root_weights`` -- (default: 1) real :ref:`weights <weights>` on the ridges
        - ``face_weights``, ``seed``, ``algorithm`` -- as for :meth:`random_spanning_forest`
        - ``incidence_weights`` -- (optional, for a graph) a weighted ``DiGraph``, or other real weights
          as for :meth:`laplacian_matrix`. Each edge of the forest then also counts with the weight of
          its arc towards the root. Beyond graphs such terms have signs, so they give no law.

        EXAMPLES:

        Zero weights confine the root::

            sage: from sage_forests.all import *
            sage: X = ForestComplex(graphs.PetersenGraph())
            sage: X.random_rooted_forest(root_weights=lambda v: 7 in v).root()
            frozenset({(7,)})

        In a directed graph, the arcs lead to the roots::

            sage: X = ForestCellComplex(DiGraph([(0, 1), (1, 2), (2, 0), (2, 3)]))
            sage: sorted(X.random_rooted_forest(lambda v: v == 3).forest())     # the third arc leads back
            [0, 1, 3]

        ALGORITHM:

        As for :meth:`random_spanning_forest`. With directions it is Wilson's algorithm [Wil]_ on the
        arcs. If the weights hold that up, an elimination draws from the same law.
        """
        boundary = boundary_of(self)
        given = {"face_weights": face_weights, "root_weights": root_weights}
        given = with_defaults(boundary, "a draw", **given, incidence_weights=incidence_weights)
        incidence_weights = given["incidence_weights"]
        law = _with_algorithm(Law("determinantal"), algorithm)
        if incidence_weights is not None:
            require_graph(boundary)
            if algorithm in ALGORITHMS:
                cause = f"algorithm={quoted(algorithm)} does not apply with incidence_weights"
                raise ValueError(f"{cause}, which have a sampler of their own")
        weights = sampling_weights(boundary, given)
        rng = generator(optional_integer(seed, "seed", None))
        if weights is not None and incidence_weights is not None:
            return directed_forest(boundary, weights, rng)
        sampler = sampler_of(boundary, replace(law, weights=weights), "rooted")
        with watched("random rooted forest"):
            return rooted_forest_from_basis(boundary, sampler.draw(rng))

    def transfer_current_matrix(
        self,
        face_weights: Weights = None,
        base_ring: Ring | None = None,
        faces: CellSet | None = None,
    ) -> Matrix:
        r"""
        Return the exact kernel of the law of :meth:`random_spanning_forest`.

        INPUT:

        - ``face_weights`` -- (optional) :ref:`weights <weights>`: real numbers that are not
          negative, or expressions in indeterminates
        - ``base_ring`` -- (optional) the ring of the result. With ``RDF`` all the work is **plain
          floating point**. Digits are then lost as the weights grow apart. Where fewer than about six would be
          left, a small kernel is rounded from the exact one, and a large one is refused. In any other ring the result
          is exact, or rounded or enclosed once.
        - ``faces`` -- (optional) a list of top faces, for the submatrix on them, in that order. With
          ``RDF`` this needs no dense matrix but the result, so it reaches large complexes.

        OUTPUT: a projection matrix indexed by :meth:`top_faces`, or its part on ``faces``. The probability
        that the random forest contains some faces is the principal minor on them.

        EXAMPLES::

            sage: from sage_forests.all import *
            sage: forest_complexes.Bipyramid().transfer_current_matrix().diagonal()
            [11/15, 11/15, 11/15, 3/5, 11/15, 11/15, 11/15]
            sage: ForestComplex([[1], [2]]).transfer_current_matrix('y').diagonal()
            [y_1/(y_1 + y_2), y_2/(y_1 + y_2)]

        Two edges in the middle of a large grid each have a probability of nearly `1/2`, and repel each other::

            sage: G = ForestComplex(graphs.Grid2dGraph(60, 60))
            sage: corner = [[(30, 30), (30, 31)], [(30, 30), (31, 30)]]
            sage: K = G.transfer_current_matrix(base_ring=RDF, faces=corner)
            sage: round(K[0, 0], 3), round(K.det(), 3)
            (0.5, 0.217)

        ALGORITHM:

        Floating-point weights go to ball arithmetic, at a precision that rises until every entry
        is correctly rounded. Intervals give an enclosure, whose diagonal is the exact range.
        """
        return _kernel(boundary_of(self), base_ring, faces, face_weights=face_weights)

    def root_kernel(
        self,
        root_weights: Weights = 1,
        face_weights: Weights = None,
        base_ring: Ring | None = None,
        incidence_weights: Weights = None,
        ridges: CellSet | None = None,
    ) -> Matrix:
        r"""
        Return `(L_w + X)^{-1} X`, the exact kernel of the root of :meth:`random_rooted_forest`.

        INPUT:

        - ``root_weights``, ``face_weights`` -- :ref:`weights <weights>` on the ridges and on the
          top faces: real numbers that are not negative, or expressions in indeterminates
        - ``base_ring`` -- (optional) as for :meth:`transfer_current_matrix`; ``RDF`` asks for plain floating point
        - ``incidence_weights`` -- (optional) a weighted ``DiGraph``, or other weights as for
          :meth:`laplacian_matrix`, in any dimension
        - ``ridges`` -- (optional) a list of ridges, for the submatrix on them, in that order

        OUTPUT: a matrix indexed by :meth:`ridges`, or its part on those given. The probability that the
        root contains some ridges is the principal minor on them. In a graph, directed or not, the entry
        `(i, j)` is the probability that the tree of `i` has the root `j`; this is called the forest matrix.

        EXAMPLES:

        The trace is the expected size of the root, which in a graph is the number of trees::

            sage: from sage_forests.all import *
            sage: ForestComplex(graphs.PetersenGraph()).root_kernel().trace()
            10/3
            sage: ForestComplex([[1, 2]]).root_kernel(polygen(QQ, 'q'))
            [(q + 1)/(q + 2)       1/(q + 2)]
            [      1/(q + 2) (q + 1)/(q + 2)]

        Two neighbours are both roots less often than two vertices that are further apart::

            sage: X = ForestComplex(graphs.PetersenGraph())
            sage: X.root_kernel(ridges=[0, 1]).det(), X.root_kernel(ridges=[0, 2]).det()
            (8/81, 35/324)

        For small root weights, each row tends to the stationary law of a Markov chain::

            sage: D = DiGraph([(0, 1, 1), (1, 2, 2), (2, 0, 4)], weighted=True)
            sage: K = ForestCellComplex(D).root_kernel(polygen(QQ, 'q'))
            sage: [entry(0) for entry in K[0]]
            [4/7, 2/7, 1/7]
        """
        given = {"face_weights": face_weights, "root_weights": root_weights}
        given["incidence_weights"] = incidence_weights
        return _kernel(boundary_of(self), base_ring, ridges, **given).transpose()

    def face_marginals(
        self, face_weights: Weights = None, base_ring: Ring | None = None
    ) -> dict[Cell, RingElement]:
        r"""
        Return, for each top face, the probability that :meth:`random_spanning_forest` contains it.

        INPUT:

        - ``face_weights``, ``base_ring`` -- as for :meth:`transfer_current_matrix`, whose diagonal this is

        With ``base_ring=RDF`` the call takes one sparse factorisation and no dense matrix, so it reaches far
        larger complexes.

        EXAMPLES:

        In a graph, the marginal of an edge is its weight times its effective resistance::

            sage: from sage_forests.all import *
            sage: G = Graph([(0, 1, 2), (1, 2, 3), (0, 2, 5)], weighted=True)
            sage: ForestComplex(G).face_marginals()
            {(0, 1): 16/31, (0, 2): 25/31, (1, 2): 21/31}

        They add up to the rank. Far from the rim of a grid they are nearly `1/2`::

            sage: p = ForestComplex(graphs.Grid2dGraph(60, 60)).face_marginals(base_ring=RDF)
            sage: round(sum(p.values())), round(p[Simplex([(30, 30), (30, 31)])], 3)
            (3599, 0.5)
        """
        return _marginals(boundary_of(self), base_ring, face_weights=face_weights)

    def root_marginals(
        self,
        root_weights: Weights = 1,
        face_weights: Weights = None,
        base_ring: Ring | None = None,
        incidence_weights: Weights = None,
    ) -> dict[Cell, RingElement]:
        r"""
        Return, for each ridge, the probability that it is in the root of :meth:`random_rooted_forest`.

        INPUT:

        - ``root_weights``, ``face_weights``, ``base_ring``, ``incidence_weights`` -- as for
          :meth:`root_kernel`, whose diagonal this is

        With ``base_ring=RDF`` the call takes one sparse factorisation and no dense matrix. With
        ``incidence_weights`` it also solves one linear system for each ridge.

        EXAMPLES:

        The ends of a path are roots more often than its middle::

            sage: from sage_forests.all import *
            sage: X = ForestComplex(graphs.PathGraph(3))
            sage: X.root_marginals()
            {(0,): 5/8, (1,): 1/2, (2,): 5/8}
            sage: X.root_marginals(polygen(QQ, 'q'))[Simplex([1])]
            (q + 1)/(q + 3)
        """
        given = {"face_weights": face_weights, "root_weights": root_weights}
        given["incidence_weights"] = incidence_weights
        return _marginals(boundary_of(self), base_ring, **given)
