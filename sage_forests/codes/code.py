r"""
A code for the forests of a complex

This converts the users' words, cells and orientations for the :mod:`bijection <sage_forests.codes.bijection>`,
which works on rows and columns in the order of the rule.

EXAMPLES::

    sage: from sage_forests import forest_complexes
    sage: code = forest_complexes.Complete(4, 1).forest_code()
    sage: sorted(code.rooted_forest((3, 2)).forest())
    [(0, 1), (0, 3), (2, 3)]
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence, Set
from functools import cached_property
from itertools import product
from random import Random
from typing import Any

from sage.rings.integer import Integer
from sage.topology.simplicial_complex import Simplex

from ..boundary.cells import Simplices
from ..boundary.labelled import Boundary
from ..enumerated import LazySet
from ..forests.rooted_forest import RootedForest
from ..linalg.sparse import Vector, complement
from ..orientations.classes import in_the_rules_order
from ..orientations.orientation import FittingOrientation
from ..orientations.pair import Pair
from ..support.arguments import bad_argument, checked_integer, counted, is_iterable, quoted
from ..support.limits import require_memory
from ..support.progress import watched
from ..types import Cell, IntegerLike
from .bijection import Bijection

Word = tuple[Integer, ...]


class ForestCode(LazySet):
    r"""
    The finite set of the *words* that stand for the rooted forests of a complex.

    Get one from :meth:`ForestComplex.forest_code` or :meth:`ForestComplex.rooted_forest_code`. A word is a
    tuple of digits, each below its own radix, and the words are in lexicographic order. A rooted forest
    has as many words as the square of its homological weight. :doc:`code` has the construction.

    EXAMPLES::

        sage: from sage_forests import forest_complexes
        sage: code = forest_complexes.Complete(5, 2).forest_code(); code
        Forest code of Complete 2-complex on 5 vertices
        sage: code.cardinality(), code[38], (5, 0, 0) in code
        (125, (1, 2, 3), False)
        sage: TestSuite(code).run()
    """

    _own_names_ = (
        *LazySet._own_names_,
        "_root",
        "_colors",
        "_bijection",
        "_faces",
        "_ridges",
        "_row",
        "_column",
    )

    def __init__(self, boundary: Boundary, root: list[int] | None, colors: int = 0) -> None:
        """A code has either the positions of a relatively generating ``root``, or some ``colors``."""
        if root is None:
            super().__init__(boundary, "rooted_forest_code", colors)
        else:
            super().__init__(boundary, "forest_code", boundary.ridges.subset(root))
        self._root, self._colors = root or [], colors
        outside = complement(self._root, len(boundary.ridges))
        whole = Pair(boundary, range(len(boundary.faces)), outside)
        rows, self._faces, matrix = in_the_rules_order(whole)
        # The position in the complex of each row, and the row or the column of each position.
        self._ridges = [outside[i] for i in rows]
        self._row = {position: i for i, position in enumerate(self._ridges)}
        self._column = {position: j for j, position in enumerate(self._faces)}
        self._bijection = Bijection(matrix, colors)

    def _plain_arguments(self) -> tuple[Any, ...]:
        return (self._colors or list(map(self._boundary.ridges.plain, self._root)),)

    def _qualifier(self) -> str:
        return f" with {self._colors} colours" if self._colors > 1 else ""

    @cached_property
    def _radices(self) -> Vector:
        """The radix of each row that has a digit."""
        with watched("code"):
            return {i: radix for i, radix in enumerate(self._bijection.radices) if radix > 1}

    def _count(self) -> int:
        with watched("code"):
            return self._bijection.size

    def __iter__(self) -> Iterator[Word]:
        return map(self.unrank, range(self.cardinality()))

    def _draw(self, rng: Random, steps: int | None) -> Word:
        self._require_no_steps(steps)
        return self.unrank(rng.randrange(int(self.cardinality())))

    def _member(self, candidate: Any) -> Word:
        if isinstance(candidate, (str, Mapping, Set)) or not is_iterable(candidate):
            raise ValueError(f"a word is a sequence of digits, not {quoted(candidate)}")
        word = tuple(Integer(checked_integer(digit, "a digit")) for digit in candidate)
        if len(word) != len(self._radices):
            digits = counted(len(self._radices), "digit")
            raise ValueError(f"the word {quoted(word)} must have {digits}, not {len(word)}")
        for place, (digit, radix) in enumerate(zip(word, self._radices.values(), strict=True)):
            if digit >= radix:
                subject = f"the digit {digit} in place {place} of {quoted(word)}"
                raise ValueError(f"{subject} must be below {radix}")
        return word

    def _short(self, word: Sequence[int]) -> Word:
        return tuple(Integer(word[i]) for i in self._radices)

    def _ridge(self, row: int) -> Cell:
        """Return the ridge of a row, oriented as the code orients it."""
        ridges, position = self._boundary.ridges, self._ridges[row]
        if isinstance(ridges, Simplices):
            return Simplex([ridges.vertices[k] for k in ridges.keys[position]])
        return ridges[position]

    def root(self) -> frozenset[Cell]:
        r"""
        Return the root that all the forests of this code have.

        EXAMPLES::

            sage: from sage_forests import forest_complexes
            sage: K = forest_complexes.Complete(4, 2)
            sage: sorted(K.forest_code().root())
            [(0, 3), (1, 3), (2, 3)]
            sage: all(K.rooted_forest(F).root() == K.forest_code().root() for F in K.spanning_forests())
            True
        """
        if self._colors:
            cause = "the code of all rooted forests has no fixed root"
            raise ValueError(f"{cause}; forest_code() has one")
        return self._arguments[0]

    def ridges(self) -> list[Cell]:
        r"""
        Return the ridge that each digit belongs to.

        EXAMPLES:

        In a complete complex, these are the ridges that avoid the first and the last vertex::

            sage: from sage_forests import forest_complexes
            sage: forest_complexes.Complete(5, 2).forest_code().ridges()
            [(1, 2), (1, 3), (2, 3)]
        """
        return list(map(self._ridge, self._radices))

    def radices(self) -> list[Integer]:
        r"""
        Return the number of values that each digit takes. A ridge whose radix is 1 has no digit.

        EXAMPLES::

            sage: from sage_forests import ForestComplex
            sage: ForestComplex(graphs.PetersenGraph()).forest_code().radices()
            [2, 10, 10, 10]
        """
        return list(map(Integer, self._radices.values()))

    def rank(self, word: Sequence[IntegerLike]) -> Integer:
        r"""
        Return the number of a word, counted from 0.

        EXAMPLES::

            sage: from sage_forests import forest_complexes
            sage: forest_complexes.Complete(10, 1).forest_code().rank((2, 0, 1, 6, 0, 0, 3, 5))
            20160035
        """
        number = Integer(0)
        for digit, radix in zip(self._member(word), self._radices.values(), strict=True):
            number = number * radix + digit
        return number

    def unrank(self, number: IntegerLike) -> Word:
        r"""
        Return the word with this number.

        EXAMPLES::

            sage: from sage_forests import forest_complexes
            sage: forest_complexes.Complete(10, 1).forest_code().unrank(1729)
            (0, 0, 0, 0, 1, 7, 2, 9)
        """
        rest, digits = checked_integer(number, "the number of a word"), []
        for radix in reversed(self._radices.values()):
            rest, digit = divmod(rest, radix)
            digits.append(Integer(digit))
        if rest:
            count = quoted(self.cardinality())
            raise ValueError(f"no word has the number {quoted(number)}: there are {count}")
        return tuple(digits[::-1])

    def __getitem__(self, index: Any) -> Any:
        count = self.cardinality()
        if isinstance(index, slice):
            numbers = range(count)[index]
            length = (numbers.stop - numbers.start) // numbers.step
            require_memory(100 * len(self._radices) * length, "this list of words")
            return list(map(self.unrank, numbers))
        return self.unrank(index + count if -count <= index < 0 else index)

    def last(self) -> Word:
        r"""
        Return the last word, without passing the others.

        EXAMPLES::

            sage: from sage_forests import forest_complexes
            sage: set(forest_complexes.Complete(12, 2).forest_code().last())
            {11}
        """
        return self[-1]

    def word(self, chain: Mapping[Any, IntegerLike]) -> Word:
        r"""
        Return the word of a chain: two chains have the same word if they are equal modulo the Laplacian.

        INPUT:

        - ``chain`` -- a dictionary from ridges to integers; those of a fixed root are ignored. A simplex is
          oriented by the order in which its vertices are written.

        EXAMPLES::

            sage: from sage_forests import forest_complexes
            sage: code = forest_complexes.Complete(5, 2).forest_code()
            sage: code.word({(1, 2): 7}), code.word({(2, 1): 1}), code.word({(0, 1): 1})
            ((2, 0, 0), (4, 0, 0), (1, 1, 0))
        """
        if not isinstance(chain, Mapping):
            raise bad_argument("a chain", "a dictionary from ridges to integers", chain)
        vector = [0] * len(self._ridges)
        for given, value in chain.items():
            entry = checked_integer(value, f"the coefficient of {quoted(given)}", None)
            position, sign = self._boundary.ridges.oriented(given)
            if position in self._row:
                row = self._row[position]
                vector[row] += sign * self._boundary.ridges.oriented(self._ridge(row))[1] * entry
        with watched("code"):
            return self._short(self._bijection.word(vector))

    def _solve(self, word: Sequence[IntegerLike]) -> tuple[Any, RootedForest]:
        self._bijection.require_reach()
        digits = dict(zip(self._radices, map(int, self._member(word)), strict=True))
        with watched("the forest of a word"):
            state = self._bijection.solve([digits.get(i, 0) for i in range(len(self._ridges))])
        faces, rows, _ = self._bijection.split(state.basis.faces)
        forest, outside = [self._faces[j] for j in faces], [self._ridges[i] for i in rows]
        return state, RootedForest(Pair(self._boundary, forest, outside))

    def rooted_forest(self, word: Sequence[IntegerLike]) -> RootedForest:
        r"""
        Return the :class:`RootedForest` of a word. The boundary matrix may have any integer entries.

        EXAMPLES::

            sage: from sage_forests import forest_complexes
            sage: T = forest_complexes.Complete(6, 2).forest_code().rooted_forest((3, 0, 0, 3, 0, 3))
            sage: T.relative_homology()
            {1: C2, 2: 0}
        """
        return self._solve(word)[1]

    def _own(self, value: Any, kind: type, noun: str) -> tuple[list[int], list[int]]:
        """Return the columns of the faces of a user's forest or orientation, and the rows of its free root."""
        if not isinstance(value, kind):
            raise ValueError(f"expected {noun}, not {quoted(value)}")
        pair = value._pair  # type: ignore[attr-defined]
        if not pair.boundary.same_as(self._boundary):
            other = quoted(pair.boundary.complex())
            raise ValueError(f"{quoted(value)} belongs to another complex, {other}")
        if not self._colors and pair.root != self._arguments[0]:
            ours = self._boundary.ridges.summary(self._root, "root ridge")
            cause = f"{quoted(value)} has another root than this code"
            raise ValueError(f"{cause}, which has the {ours}")
        if not pair.elimination.is_invertible():
            raise ValueError(f"{quoted(value)} belongs to no rooted forest")
        self._bijection.require_reach()
        root = self._boundary.ridges.indices(pair.root) if self._colors else ()
        faces = self._boundary.faces.indices(pair.forest)
        return [self._column[j] for j in faces], [self._row[i] for i in root]

    def _root_columns(self, rows: list[int], colors: Sequence[int]) -> list[int]:
        first, size = len(self._faces), len(self._ridges)
        return [first + color * size + i for i, color in zip(rows, colors, strict=True)]

    def words(self, T: RootedForest) -> list[Word]:
        r"""
        Return the sorted list of the words of a rooted forest, with every colouring of its root.

        EXAMPLES::

            sage: from sage_forests import forest_complexes
            sage: K = forest_complexes.Complete(6, 2)
            sage: T = K.rooted_forest(simplicial_complexes.RealProjectivePlane(), K.rooted_forest().root())
            sage: K.forest_code().words(T)
            [(0, 5, 5, 4, 1, 3), (1, 2, 0, 5, 1, 2), (3, 0, 0, 3, 0, 3), (4, 3, 1, 4, 0, 2)]
        """
        faces, root = self._own(T, RootedForest, "a rooted forest")
        count = T.homological_weight() ** 2 * self._colors ** len(root)
        require_memory(count * (100 + 100 * len(self._ridges)), f"a list of {quoted(count)} words")
        colorings = product(*(range(self._colors) for _ in root))
        with watched("the words of a forest"):
            bases = (faces + self._root_columns(root, colors) for colors in colorings)
            return sorted(self._short(w) for basis in bases for w in self._bijection.words(basis))

    def _require_unit_entries(self, instead: str) -> None:
        if (height := self._bijection.faces.height()) > 1:
            raise ValueError(
                f"pairs of orientations need the entries 0 and ±1, and this boundary matrix has an entry of "
                f"size {height}; {instead} takes any entries"
            )

    def decode(self, word: Sequence[IntegerLike]) -> tuple[Any, ...]:
        r"""
        Return the pair ``(phi, psi)`` of positive fitting orientations that a word stands for.

        Different words give different pairs. ``phi`` survives the :ref:`rule <rule>`, and ``psi`` survives the
        rule for the transposed matrix, so the entries must be 0 and `\pm 1`. The code of all rooted forests
        returns a third item: a dictionary from the ridges of the root to their colours.

        EXAMPLES::

            sage: from sage_forests import ForestComplex
            sage: ForestComplex([[0, 1], [1, 2]]).rooted_forest_code(colors=2).decode((2,))
            (Fitting orientation {(1,): (1, 2)}, Fitting orientation {(1,): (1, 2)}, {(0,): 1, (2,): 0})
        """
        self._require_unit_entries("rooted_forest(word)")
        state, T = self._solve(word)
        pair, found = T._pair, []
        place = {self._column[j]: k for k, j in enumerate(pair.columns)}
        for arrows in self._bijection.survivors(state):
            matching = [place[arrows[self._row[i]]] for i in pair.rows]
            found.append(FittingOrientation(pair, matching, T))
        root = sorted(self._bijection.split(state.basis.faces)[2].items())
        first, size = len(self._faces), len(self._ridges)
        coloring = {self._ridge(i): Integer((j - first) // size) for i, j in root}
        return (*found, coloring) if self._colors else tuple(found)

    def _colors_of(self, root: list[int], coloring: Any) -> list[int]:
        if coloring is None and (self._colors < 2 or not root):
            return [0] * len(root)
        if not self._colors:
            raise ValueError(f"a code with a fixed root takes no coloring, not {quoted(coloring)}")
        if isinstance(coloring, Mapping) and len(coloring) == len(root):
            colors = {r: checked_integer(c, "a colour") for r, c in coloring.items()}
            given = {self._row[self._boundary.ridges.index(r)]: c for r, c in colors.items()}
            if all(given.get(i, self._colors) < self._colors for i in root):
                return [given[i] for i in root]
        wanted = f"map the ridges of the root, and no others, to range({self._colors})"
        raise ValueError(f"coloring must {wanted}, not {quoted(coloring)}")

    def encode(
        self,
        phi: FittingOrientation,
        psi: FittingOrientation,
        coloring: Mapping[Any, IntegerLike] | None = None,
    ) -> Word:
        r"""
        Return the word that :meth:`decode` turns into these. With one colour, ``coloring`` may be left out.

        EXAMPLES:

        The two orientations of a projective plane give its four words::

            sage: from sage_forests.all import *
            sage: X = simplicial_complexes.RealProjectivePlane()
            sage: code, S = X.forest_code(), X.rooted_forest().fitting_orientations()
            sage: sorted(code.encode(phi, psi) for phi in S for psi in S) == code.list()
            True
        """
        self._require_unit_entries("words(T)")
        faces, root = self._own(phi, FittingOrientation, "a fitting orientation")
        if (faces, root) != self._own(psi, FittingOrientation, "a fitting orientation"):
            raise ValueError(f"{quoted(phi)} and {quoted(psi)} orient different rooted forests")
        basis = faces + self._root_columns(root, self._colors_of(root, coloring))
        ridge, face = self._boundary.ridges.index, self._boundary.faces.index
        first = {self._row[ridge(r)]: self._column[face(f)] for r, f in phi.items()}
        second = {self._row[ridge(r)]: self._column[face(f)] for r, f in psi.items()}
        with watched("the word of a pair"):
            word = self._bijection.word_of_survivors(basis, first, second)
        if word is None:
            raise ValueError(
                f"no word has the pair {quoted(phi)}, {quoted(psi)}: the first must survive the rule, and the "
                "second the rule for the transposed matrix; words(phi.rooted_forest()) lists the words of their forest"
            )
        return self._short(word)
