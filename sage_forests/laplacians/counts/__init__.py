r"""
Weighted generating functions

1. ``choice`` decides, by the kind of the weights, between an interval and exact arithmetic.
2. ``sums`` has the three generating functions, each as a determinant.
3. ``determinant`` takes one in any ring. It hands numbers to ``numeric``. For polynomials, ``encoding``
   packs the shared indeterminates into one matrix, and ``expansion`` expands in the others.
4. Where that is slow, ``exponents`` bounds the monomials, and ``interpolation`` finds their coefficients.
"""
