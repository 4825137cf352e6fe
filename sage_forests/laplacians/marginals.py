r"""
The diagonal of a kernel in plain floating point, with no dense matrix

The marginal of a column `b` of weight `w` is `w \, b^T A^{-1} b`, where `A` is the weighted Gram matrix.
That needs the inverse only where `A` has entries, and a sparse factorisation gives those.

EXAMPLES::

    sage: from sage_forests import ForestComplex
    sage: X = ForestComplex(graphs.Grid2dGraph(40, 40))
    sage: sum(X.face_marginals(base_ring=RDF).values())  # abs tol 1e-9
    1599.0
"""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from ..linalg.determinants.cholesky import Cholesky
from ..linalg.determinants.fronts import Fronts
from ..linalg.doubles import quadratic_forms
from ..support.arrays import SparseArray, entries_at, places_of, with_values

# The diagonal of the matrix is 1, so a larger entry of the inverse leaves hardly a digit.
LARGEST_INVERSE = 1e13


def leverages(columns: SparseArray) -> NDArray | None:
    """Return the marginals of weighted columns whose rows have length 1; ``None`` if doubles fail."""
    columns = columns.tocsc()
    # Entries that cancel must keep their places.
    support = with_values(columns, np.ones(columns.nnz))
    pattern = (support @ support.T).tocsc()
    fronts = Fronts(pattern)
    places = places_of(pattern)
    factor = Cholesky.of(fronts, with_values(pattern, entries_at(columns @ columns.T, *places)))
    if factor is None or not (inverse := factor.inverse_entries()).max() < LARGEST_INVERSE:
        return None
    return quadratic_forms(with_values(pattern, inverse), columns.T).clip(0, 1)
