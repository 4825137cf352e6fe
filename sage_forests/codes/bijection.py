r"""
Words, bases and pairs of matchings of a matrix

The matrix `A` consists of some ``faces``, followed by an identity matrix for each colour. A *word* here has a
digit for every row, even where the radix is 1. A column of an identity puts its row into the root, so a basis
leaves a square matrix of faces and other rows, to which the :ref:`rule <rule>` applies.

EXAMPLES::

    sage: from sage_forests.codes.bijection import Bijection
    sage: from sage_forests.linalg.sparse import SparseMatrix
    sage: code = Bijection(SparseMatrix.from_sage(matrix([[2]])), 1r)
    sage: code.radices, code.words([0]), code.words([1])
    ([5], [[0], [2], [3], [4]], [[1]])
"""

from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import product

from ..linalg.determinants.gram import gram_determinant
from ..linalg.hermite import triangular_basis
from ..linalg.products import gram_matrix
from ..linalg.sparse import BYTES_PER_ENTRY, SparseMatrix, Vector, complement
from ..orientations.rule import Rule
from ..support import timing
from ..support.limits import OutOfReachError, require_memory
from ..support.progress import DAY, duration, report
from .basis import Basis
from .staircase import State, chain_of, solution


def _classes(matrix: SparseMatrix, order: int) -> Iterator[tuple[int, ...]]:
    """Yield a vector of each class in the cokernel of a square matrix, given the number of classes."""
    relations = triangular_basis(matrix.columns, order)
    return product(*(range(relation[i]) for i, relation in enumerate(relations)))


class Bijection:
    """The code of a matrix with independent rows. A basis is the sorted list of its columns."""

    def __init__(self, faces: SparseMatrix, colors: int) -> None:
        size, self.faces, self._colors = faces.nrows, faces, colors
        require_memory(2 * BYTES_PER_ENTRY * size * colors, f"a code with {colors} colours")
        identities = [{k % size: 1} for k in range(size * colors)]
        self.matrix = SparseMatrix(size, faces.columns + identities)

    @cached_property
    def laplacian(self) -> SparseMatrix:
        """The matrix `A A^T`."""
        return gram_matrix(self.matrix)

    @cached_property
    def size(self) -> int:
        """The number of words."""
        return gram_determinant(self.matrix)

    @cached_property
    def _relations(self) -> list[Vector]:
        return triangular_basis(self.laplacian.columns, self.size)

    @cached_property
    def radices(self) -> list[int]:
        """The radix of each row."""
        return [relation[i] for i, relation in enumerate(self._relations)]

    def word(self, chain: Sequence[int]) -> list[int]:
        """Return the word in the class of a chain."""
        word = list(chain)
        for i, relation in enumerate(self._relations):
            word[i] %= self.size
            if multiple := word[i] // relation[i]:
                for k, entry in relation.items():
                    word[k] -= multiple * entry
        return word

    def require_reach(self) -> None:
        """Refuse a matrix on which one word would take more than a day."""
        if (seconds := timing.word_of_a_code(self.matrix.nrows, self.matrix.ncols)) > DAY:
            raise OutOfReachError(
                f"the forest of a word is out of reach: with {self.matrix.nrows} ridges outside the root it "
                f"would take about {duration(seconds)}; random_spanning_forest() draws without a code"
            )

    def solve(self, word: Sequence[int]) -> State:
        """Return the solution for a word, which has the word's basis."""
        return solution(self.matrix, self.laplacian, word, self._colors)

    def split(self, basis: Sequence[int]) -> tuple[list[int], list[int], Vector]:
        """Return the faces of a basis, the rows outside its root, and the column of each row of the root."""
        first, size = self.faces.ncols, self.faces.nrows
        root = {(j - first) % size: j for j in basis if j >= first}
        return sorted(j for j in basis if j < first), complement(root, size), root

    def words(self, columns: Sequence[int]) -> list[list[int]]:
        """Return the words of a basis: one for each class of rests, and each class of levels."""
        basis, found = Basis(self.matrix, columns), []
        square = self.matrix.with_columns(basis.faces)
        rests = _classes(square, basis.scale)
        for rest, levels in product(rests, _classes(square.transpose(), basis.scale)):
            report("listing words")
            found.append(self.word(chain_of(basis, rest, levels)))
        return sorted(found)

    def survivors(self, state: State) -> tuple[Vector, Vector]:
        """Return the two survivors that a solution names, each as the face of every row outside the root."""
        faces, rows, root = self.split(state.basis.faces)
        square, level = self.faces.submatrix(rows, faces), state.levels
        # The potentials on the root are changed so that its columns have the level 0.
        on_root = {i: level[column] for i, column in root.items()}
        columns = (self.faces.columns[f] for f in faces)
        shifts = (sum(a * on_root.get(i, 0) for i, a in column.items()) for column in columns)
        levels = [level[f] - shift for f, shift in zip(faces, shifts, strict=True)]
        phi = Rule(square).survivor_of_vector([state.rest[i] for i in rows])
        psi = Rule(square.transpose()).survivor_of_vector(levels)
        first = {i: faces[k] for i, k in zip(rows, phi, strict=True)}
        return first, {rows[k]: f for k, f in zip(psi, faces, strict=True)}

    def word_of_survivors(self, columns: list[int], phi: Vector, psi: Vector) -> list[int] | None:
        """Return the word of a basis with two matchings, or ``None`` unless both survive."""
        faces, rows, _ = self.split(columns)
        square, classes = self.faces.submatrix(rows, faces), []
        row_of = {f: i for i, f in psi.items()}
        sides = (square, rows, faces, phi), (square.transpose(), faces, rows, row_of)
        for matrix, own, other, image in sides:
            rule, place = Rule(matrix), {cell: k for k, cell in enumerate(other)}
            matching = [place[image[cell]] for cell in own]
            if rule.partner(matching) is not None:
                return None
            classes.append(dict(zip(own, rule.corner(matching), strict=True)))
        basis = Basis(self.matrix, columns)
        rest = [classes[0].get(i, 0) for i in range(self.matrix.nrows)]
        return self.word(chain_of(basis, rest, [classes[1].get(f, 0) for f in basis.faces]))
