r"""
Determinants

There is one method for a large positive definite matrix, such as a Laplacian.

1. ``ordering`` and ``fronts`` plan a sparse factorisation, once, and ``planned`` lays the entries out for it.
2. ``cholesky`` runs the plan in doubles, and ``enclosure`` proves an interval from that.
3. For more digits, as correct rounding needs, ``digits`` runs the plan in fixed point.
4. For the exact value, ``probes`` and ``refinement`` find a divisor, and ``residues`` runs the plan
   modulo as many primes as the interval leaves open.

``choice`` puts these together. It has two exceptions: a small matrix goes to FLINT, and one that is not
definite gets its interval from the dense factorisation in ``general``.

The other files make the matrices. ``gram`` turns a sum over bases into a determinant, unless ``eigenvalues`` has it
for less. ``fractions`` clears denominators, and ``square`` first eliminates a thin matrix that is no Gram matrix.
"""
