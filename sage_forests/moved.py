r"""
The old addresses of public functions

A pickle names a function by the module and the class that define it. So a function that moves leaves its
old address behind.

EXAMPLES::

    sage: import pickle, sage_forests
    sage: pickle.loads(b'csage_forests.readers.files\nread_complex\n.') is sage_forests.read_complex
    True
"""

from __future__ import annotations

import sys
from types import ModuleType

from .complexes.counting_methods import CountingMethods
from .complexes.methods import AllMethods
from .complexes.random_methods import RandomMethods
from .console import installation
from .files import reading, writing

_MODULES = {
    "installation": installation,
    "readers": ModuleType("sage_forests.readers"),
    "readers.files": reading,
    "readers.writing": writing,
}
_METHODS = {
    CountingMethods: ("critical_group", "cut_lattice", "flow_lattice", "transfer_current_matrix"),
    RandomMethods: ("torsion_census", "torsion_statistics"),
}


def keep_old_addresses() -> None:
    """Make each old address lead to today's function."""
    sys.modules.update({f"sage_forests.{name}": module for name, module in _MODULES.items()})
    for mixin, names in _METHODS.items():
        for name in names:
            setattr(mixin, name, getattr(AllMethods, name))
