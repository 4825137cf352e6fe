r"""
Reading what earlier releases stored

Old data become today's data here, before anything is built from them.

**Saved objects.** Up to format 7, the data of a complex end in its name and its points, and format 1 has no points.
Such a complex has no weights, and the faces that its matrices hide are unknown. A periodic lattice is stored as
its matrices, so it opens with the numbered cells that it had. A polytopal complex has exact coordinates from format
7 on. Format 4 seals each attribute by itself. A recursive orientation of format 1 stops at dimension 1, and is
completed like any that has been begun.

**Checkpoints.** A sample names no ``algorithm``, or names ``None``, for the default sampler. Format 1 counts its
work in forests. A census of format 1 or 2 searches the whole matrix as one block.

EXAMPLES::

    sage: from sage_forests.storage import restore
    sage: restore(1, 'simplicial complex', ['a', 'b'], [(0, 1)], True, 'An edge')
    An edge
"""

import pickle
from collections.abc import Callable, Iterator
from types import ModuleType
from typing import Any

from sage.misc.persist import register_unpickle_override

# How many data a complex has before its name, up to format 7.
_DATA_BEFORE_THE_NAME = {
    "simplicial complex": 3,
    "cubical complex": 1,
    "cell complex": 2,
    "graph": 2,
    "polytopal complex": 4,
    "quotient": 2,
    "contraction": 3,
    "minor": 5,
    "skeleton": 2,
}
# The addresses under which a pickle may name a public function, with the name that it has in the package.
_OLD_ADDRESSES = {
    ("installation", "check_installation"): "check_installation",
    ("readers.files", "read_complex"): "read_complex",
    ("readers.files", "read_complexes"): "read_complexes",
    ("readers.writing", "write_complex"): "write_complex",
    # A method is pickled as an attribute of its class, and some have left these.
    ("complexes.forest_methods", "ForestMethods"): "ForestComplex",
    ("complexes.counting_methods", "CountingMethods"): "ForestComplex",
    ("complexes.random_methods", "RandomMethods"): "ForestComplex",
}


def upgraded_object(version: int, kind: str, data: tuple[Any, ...]) -> tuple[str, tuple[Any, ...]]:
    """Return the kind and the data of a saved object in today's format."""
    if kind == "attribute":
        name, content, objects = data
        # Between its first two bytes and its last, a pickle of a value can stand in that of a dictionary.
        key = pickle.BINUNICODE + len(name.encode()).to_bytes(4, "little") + name.encode()
        content = content[:2] + pickle.EMPTY_DICT + key + content[2:-1] + pickle.SETITEM
        return "attributes", ([name], content + pickle.STOP, objects)
    if version > 7 or kind not in _DATA_BEFORE_THE_NAME:
        return kind, data
    if kind == "polytopal complex" and version < 7:
        data = (*data[:3], None, *data[3:])
    count = _DATA_BEFORE_THE_NAME[kind]
    name, points = (*data[count:], None, None)[:2]
    if kind in ("simplicial complex", "polytopal complex"):
        return kind, (*data[:count], points, name, None)
    if kind in ("cell complex", "graph"):
        return kind, (*data[:count], points, None, name, None)
    return kind, (*data[:count], name, None)


def upgraded_checkpoint(body: dict[str, Any]) -> dict[str, Any]:
    """Return the body of a checkpoint in today's format."""
    settings = dict(body["settings"])
    if "samples" in settings:
        settings = {"prime": None, **settings, "algorithm": settings.get("algorithm") or "fastest"}
    else:
        settings = {"total_work": None, "columns": None, "finished": [], **settings}
    forests = sum(int(count, 16) for _, count in body["counts"])
    return {"work": hex(forests), **body, "settings": settings}


def earlier_forms(portable_form: Callable[..., Any]) -> Iterator[Any]:
    """Yield the other forms of a complex whose digest a checkpoint may hold, given its ``portable_form``."""
    # Release 1.5 kept the signs of contractions, and of quotients of quotients.
    yield portable_form(signed=True)
    # Up to release 1.6, the cells of a periodic lattice and the vertices of a graph were numbered.
    yield portable_form(signed=True, numbered=True)


def register_old_addresses(package: ModuleType) -> None:
    """Let Sage's ``load`` find the public functions that have moved."""
    for (module, name), today in _OLD_ADDRESSES.items():
        register_unpickle_override(f"{package.__name__}.{module}", name, getattr(package, today))
