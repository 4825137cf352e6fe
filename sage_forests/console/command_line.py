r"""
The command line: ``python -m sage_forests [FILE or catalog name]``

EXAMPLES::

    sage: from sage_forests.console.command_line import catalog_complex
    sage: catalog_complex('Complete(5, 2)')
    Complete 2-complex on 5 vertices
"""

import argparse
import difflib
import json
import os
import re
import sys
from itertools import chain
from typing import Any, NoReturn

from sage.topology import simplicial_complex_catalog
from sage.topology.simplicial_complex import SimplicialComplex

from .. import ForestCellComplex, ForestComplex, __version__, forest_complexes
from ..boundary.access import boundary_of
from ..files.formats.catalog import FORMATS
from ..files.reading import reading
from ..files.source import Columns
from ..support.arguments import quoted
from .report import SECONDS_PER_PART, report_lines

# The most things that the report names as left out of a file.
_MOST_NOTES = 10


class _ArgumentParser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(2, f"sage_forests: {message} (see --help)\n")


def _catalog() -> dict[str, Any]:
    modules = (simplicial_complex_catalog, forest_complexes)
    return {name: getattr(m, name) for m in modules for name in dir(m) if name[0].isupper()}


def catalog_complex(text: str) -> SimplicialComplex | ForestCellComplex:
    """Return the complex for a text such as ``Torus``, ``Complete(6,2)`` or ``Complete:6,2``."""
    catalog = _catalog()
    match = re.fullmatch(r"(?:\w+_complexes\.)?(\w+)(?:\((.*)\)|:(.*))?", text.strip())
    names = {name.lower(): name for name in catalog}
    if match is None or match[1].lower() not in names:
        close = difflib.get_close_matches(match[1] if match else text, catalog, 1)
        hint = f"; did you mean {close[0]}?" if close else "; --help lists the names"
        raise ValueError(f"{quoted(text)} is neither a file nor a name in the catalogs{hint}")
    name = names[match[1].lower()]
    try:
        arguments = json.loads(f"[{match[2] or match[3] or ''}]")
    except (ValueError, RecursionError):
        cause = f"the arguments in {quoted(text)} must be numbers or lists of them"
        raise ValueError(cause) from None
    try:
        complex_ = catalog[name](*arguments)
    except (TypeError, AttributeError, ArithmeticError, LookupError, RecursionError) as error:
        raise ValueError(f"cannot build {quoted(text)}: {error}") from None
    if not isinstance(complex_, (SimplicialComplex, ForestCellComplex)):
        raise ValueError(f"{quoted(text)} is not a complex")
    return complex_


def _columns(text: str) -> Columns:
    if match := re.fullmatch("(-?[0-9]+)?:(-?[0-9]+)?", text):
        return slice(*(end and int(end) for end in match.groups()))
    words = map(str.strip, text.strip("[]").split(","))
    return [int(word) if re.fullmatch("-?[0-9]+", word) else word for word in words]


def _options(arguments: list[str] | None) -> argparse.Namespace:
    parser = _ArgumentParser(
        prog="python -m sage_forests",
        description="Report on the forests of a complex.",
        epilog=f"Catalog names: {', '.join(sorted(_catalog()))}.",
    )
    add = parser.add_argument
    subject = "a file of facets, or a catalog name such as Torus or Complete:6,2 (default: the projective plane)"
    add("complex", nargs="?", default="RealProjectivePlane", help=subject)
    add("--name", help="which complex, if the file has several")
    add("--format", help=f"the file's format: {', '.join(FORMATS)}")
    add("--header", action="store_const", const=True, help="a table has a header line")
    add("--no-header", dest="header", action="store_const", const=False, help="a table has none")
    rows = "the number of rows above a table's facets, without comments and blank lines"
    add("--header-lines", dest="header", type=int, metavar="N", help=rows)
    add("--skip", type=int, metavar="N", help="leave out the file's first N lines")
    add("--footer", type=int, metavar="N", help="leave out a table's last N rows")
    add("--encoding", help="the file's encoding, such as cp1251")
    columns = "the columns with vertices, from 0: such as 1,2,3 or u,v or 1: for slice(1, None)"
    add("--columns", type=_columns, help=columns)
    full = f"compute the parts that take more than {SECONDS_PER_PART} s, and abridge nothing"
    add("--full", action="store_true", help=full)
    add("--version", action="version", version=f"sage-forests {__version__}")
    return parser.parse_args(arguments)


def main(arguments: list[str] | None = None) -> int:
    """Print the report, and return the exit status."""
    options = _options(arguments)
    try:
        names = "format", "header", "columns", "skip", "encoding", "footer"
        given, notes = {name: getattr(options, name) for name in names}, []
        has_file_options = any(value is not None for value in (options.name, *given.values()))
        if os.path.exists(options.complex) or has_file_options:
            found, format, left_out = reading(title := options.complex, options.name, **given)
            (complex_,) = found.values()
            more = [f"{len(left_out) - _MOST_NOTES} more"] * (len(left_out) > _MOST_NOTES)
            notes = [f"format: {format}", *(f"skipped: {n}" for n in left_out[:_MOST_NOTES] + more)]
        else:
            complex_ = catalog_complex(options.complex)
            title = str(complex_)
            if isinstance(complex_, SimplicialComplex):
                complex_ = ForestComplex(complex_)
        boundary_of(complex_)  # an empty complex is refused before anything is printed
        print(title if options.name is None else f"{title}: {options.name}")
        for line in chain(notes, report_lines(complex_, options.full)):
            print(line, flush=True)
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1
    except (ValueError, OSError, MemoryError) as error:
        print("sage_forests:", *str(error).split(), file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        print("sage_forests: interrupted", file=sys.stderr)
        return 130
    return 0
