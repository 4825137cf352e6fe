r"""
Refusing the calls that depend on the ridges of a contraction

The ridges of a contraction are a basis of a lattice, and another basis would serve as well. Forests, their
torsion and their laws are the same for every basis, but roots are not. A contracted graph is the exception,
since its ridges are its vertices.

EXAMPLES::

    sage: from sage_forests import ForestCellComplex, forest_complexes
    sage: Q = forest_complexes.Complete(5, 2).contraction([[0, 1, 2], [0, 3, 4]])
    sage: Q.spanning_forests().cardinality()
    45
    sage: Q.roots().cardinality()
    Traceback (most recent call last):
    ...
    ValueError: roots() depends on the ridges of this contraction, ...
    sage: ForestCellComplex(Q.boundary_matrix(), dimension=2).roots().cardinality()
    40
"""

from collections.abc import Callable
from functools import wraps
from typing import Any, TypeVar

from ..boundary.access import boundary_of
from .methods import public_methods

Class = TypeVar("Class", bound=type)

# The methods whose answers are the same for every basis, and those that hand the basis out or take a cycle in it.
SAME_FOR_EVERY_BASIS = """
    boundary_matrix cocritical_group contraction critical_group cut_lattice cutflow_group face_marginals flow_lattice
    forests greedy_forest is_forest is_spanning is_spanning_forest is_spanning_tree minimum_spanning_forest plot plot3d
    random_spanning_forest random_spanning_forests ridges shadow simplicial_matroid spanning_forests spanning_trees
    top_faces torsion_census torsion_group torsion_statistics transfer_current_matrix tutte_polynomial
    effective_resistance filling
""".split()
# These methods depend on the basis only for some arguments.
_CONDITIONS: dict[str, Callable[..., bool]] = {
    "tree_number": lambda self, root=None, *others, **named: root is not None,
    "n_skeleton": lambda self, n: n == self.dimension() - 1,
}


def _guarded(method: Callable[..., Any], cls: type) -> Callable[..., Any]:
    name = method.__name__

    @wraps(method)
    def guarded(self: Any, *arguments: Any, **keywords: Any) -> Any:
        if name not in _CONDITIONS or _CONDITIONS[name](self, *arguments, **keywords):
            boundary_of(self).require_true_ridges(f"{name}()")
        return method(self, *arguments, **keywords)

    # A pickle looks a function up by these two names.
    guarded.__module__, guarded.__qualname__ = cls.__module__, f"{cls.__name__}.{name}"
    return guarded


def refuses_arbitrary_ridges(cls: Class) -> Class:
    """Wrap each method of ``cls`` whose answer can depend on the basis."""
    for name in {*public_methods(), "n_skeleton"} - {*SAME_FOR_EVERY_BASIS}:
        setattr(cls, name, _guarded(getattr(cls, name), cls))
    return cls
