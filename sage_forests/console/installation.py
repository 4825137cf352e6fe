r"""
A check of an installation that any of Sage's launchers can run

EXAMPLES::

    sage: from sage_forests import check_installation
    sage: check_installation()
    sage-forests ... works with Sage ...
"""

from pathlib import Path
from tempfile import TemporaryDirectory

from sage.misc.persist import dumps, loads
from sage.version import version as sage_version

from ..forest_complexes import Complete
from ..version import __version__


def check_installation() -> None:
    r"""
    Try each part of Sage that the package leans on, and print one line if all is well.

    OUTPUT: ``None``

    EXAMPLES::

        sage: from sage_forests import check_installation
        sage: check_installation()
        sage-forests ... works with Sage ...
    """
    X = Complete(6, 2)
    T = X.rooted_forest()
    checks = {
        "the tree number": (X.tree_number(), 6**6),
        "a skeleton": (X.n_skeleton(1).tree_number(), 6**4),
        "a link": (X.link([0]).tree_number(), 5**3),
        "a cone": (X.cone().tree_number(), 1),
        "a saved rooted forest": (loads(dumps(T)), T),
        "a saved set": (repr(loads(dumps(X.spanning_forests()))), f"Spanning forests of {X}"),
        "the census": (X.torsion_census(), {(): 46608, (2,): 12}),
        "a random forest": (X.is_spanning_tree(X.random_spanning_forest(seed=1)), True),
    }
    for name, (found, expected) in checks.items():
        if found != expected:
            raise RuntimeError(f"on Sage {sage_version}, {name} is {found} and not {expected}")
    with TemporaryDirectory() as folder:
        T.plot().save(str(Path(folder, "picture.png")))
    print(f"sage-forests {__version__} works with Sage {sage_version}")
