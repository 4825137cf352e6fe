r"""
All the methods of the package, as one base class

EXAMPLES::

    sage: from sage_forests.complexes.methods import public_methods
    sage: 'tree_number' in public_methods()
    True
"""

from __future__ import annotations

from typing import Any

from .census_methods import CensusMethods
from .code_methods import CodeMethods
from .counting_methods import CountingMethods
from .derived_methods import DerivedMethods
from .forest_methods import ForestMethods
from .group_methods import GroupMethods
from .plot_methods import PlotMethods
from .random_methods import RandomMethods
from .rooted_methods import RootedMethods
from .span_methods import SpanMethods


class AllMethods(
    ForestMethods,
    SpanMethods,
    RootedMethods,
    DerivedMethods,
    CountingMethods,
    GroupMethods,
    CodeMethods,
    RandomMethods,
    CensusMethods,
    PlotMethods,
):
    """The methods reach a complex only through ``boundary_of``, so they fit Sage's classes too."""


def public_methods() -> dict[str, Any]:
    """Return the functions behind the methods, by name."""
    return {name: getattr(AllMethods, name) for name in dir(AllMethods) if not name.startswith("_")}
