r"""
Forests, roots and fitting orientations of complexes, after [BK2016]_

Importing this package changes nothing in Sage. To give Sage's own complexes
the same methods, import :mod:`sage_forests.all` instead.

EXAMPLES::

    sage: from sage_forests import ForestComplex
    sage: X = ForestComplex(simplicial_complexes.RealProjectivePlane())
    sage: X.rooted_forest().relative_homology()
    {1: C2, 2: 0}
"""

from importlib import import_module

try:
    # The package uses no name from sage.all. But Sage's modules load reliably only in the order in which
    # sage.all imports them.
    import_module("sage.all")
except ModuleNotFoundError as error:
    if error.name not in ("sage", "sage.all"):
        raise
    raise ImportError(
        "sage-forests needs SageMath, and this Python has none. Install the package into your "
        "Sage ('%pip install .' at its prompt), or bring a Sage along with "
        "'pip install \".[passagemath]\"' (both in the sage-forests folder)."
    ) from error

from . import forest_complexes
from .codes.code import ForestCode
from .complexes import restoring as _restoring  # noqa: F401  (registers the stored kinds)
from .complexes.cellular import ForestCellComplex
from .complexes.simplicial import ForestComplex
from .console.installation import check_installation
from .files.reading import read_complex, read_complexes
from .files.reading_graphs import read_graph
from .files.writing import write_complex
from .forests.rooted_forest import RootedForest
from .orientations.collection import FittingOrientations
from .orientations.orientation import FittingOrientation
from .orientations.recursive import RecursiveOrientation
from .orientations.strip import Strip
from .storage.upgrading import register_old_addresses as _register_old_addresses
from .support.limits import OutOfReachError
from .version import __version__ as __version__

_register_old_addresses(import_module(__name__))

__all__ = [
    "FittingOrientation",
    "FittingOrientations",
    "ForestCellComplex",
    "ForestCode",
    "ForestComplex",
    "OutOfReachError",
    "RecursiveOrientation",
    "RootedForest",
    "Strip",
    "check_installation",
    "forest_complexes",
    "read_complex",
    "read_complexes",
    "read_graph",
    "write_complex",
]
