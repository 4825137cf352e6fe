r"""
The package's names, and its methods on Sage's own complexes

Importing this module attaches the methods of :class:`~sage_forests.ForestComplex` to Sage's ``SimplicialComplex``,
``CubicalComplex`` and ``DeltaComplex``. An attribute that Sage already has is never replaced.

EXAMPLES::

    sage: from sage_forests.all import *
    sage: simplicial_complexes.Torus().tree_number()
    14
    sage: cubical_complexes.Torus().tree_number(), delta_complexes.Torus().tree_number()
    (16, 2)
"""

from sage.topology.cubical_complex import CubicalComplex
from sage.topology.delta_complex import DeltaComplex
from sage.topology.simplicial_complex import SimplicialComplex

from . import *  # noqa: F403
from . import __all__ as __all__
from .complexes.methods import public_methods


def _attach_methods() -> None:
    for cls in (SimplicialComplex, CubicalComplex, DeltaComplex):
        for name, method in public_methods().items():
            if not hasattr(cls, name):
                setattr(cls, name, method)


_attach_methods()
