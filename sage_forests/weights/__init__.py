r"""
Weights, from the user's argument to the rounded result

A weighted count, Laplacian or kernel takes the following four steps, and only the last one rounds.

1. ``arguments`` reads a dictionary, a function, a string or, through ``graphs``, a graph. Each cell
   gets its weight as the user gave it.
2. ``exact`` is the way in. It finds the common ring, and turns floating-point numbers into fractions.
3. An engine of :mod:`sage_forests.laplacians` computes an exact value, or an interval that holds it.
4. ``results`` is the way out. It rounds or encloses that value in the ring that was asked for.

A random forest and a minimum forest are no numbers, so they have nothing to round. For them, ``real`` takes the place
of the last three steps. A kernel with ``base_ring=RDF`` also gets its weights from ``real``, and then rounds
throughout.


The other files know about kinds of ring: ``floats`` about those that are built on floating point,
``rings`` about exact ones, and ``symbolic`` about Sage's symbolic expressions.
"""
