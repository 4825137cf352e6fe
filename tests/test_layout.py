"""The source keeps to the layout that the manual's page on contributing gives."""

import ast
import graphlib
import re
from importlib import import_module

from examples import PROJECT

SOURCE = PROJECT / "sage_forests"


def module(path):
    return ".".join(path.relative_to(SOURCE).with_suffix("").parts)


def imports(path):
    """What a module imports when it runs, as opposed to names for its annotations."""
    code = [
        n for n in ast.parse(path.read_text()).body if "if TYPE_CHECKING" not in ast.unparse(n)[:20]
    ]
    for node in (inner for statement in code for inner in ast.walk(statement)):
        if isinstance(node, ast.ImportFrom) and node.level:
            base = path.parents[node.level - 1].joinpath(*(node.module or "").split("."))
            for name in node.names:
                options = (base / f"{name.name}.py", base.with_suffix(".py"), base / "__init__.py")
                yield module(next(option for option in options if option.is_file()))


IMPORTS = {module(path): set(imports(path)) for path in SOURCE.rglob("*.py")}


def test_no_import_runs_against_the_layout():
    page = (PROJECT / "doc" / "contributing.rst").read_text()
    table = page[page.index("In ``sage_forests/``") : page.index("A public method checks")]
    rows = re.findall(r"(?s)\* - (``.*?)\n     - ", table)
    row_of = {name: k for k, row in enumerate(rows) for name in re.findall(r"``(\w+)/?``", row)}
    row_of |= {"__init__": len(rows) - 1, "__main__": len(rows) - 1}
    against = [
        (importer, imported)
        for importer, found in IMPORTS.items()
        for imported in found
        if row_of[imported.split(".")[0]] > row_of[importer.split(".")[0]]
    ]
    assert against == [] and len(IMPORTS) > 100


def test_there_is_no_circle():
    assert len(list(graphlib.TopologicalSorter(IMPORTS).static_order())) == len(IMPORTS)


def test_the_table_of_engines_names_what_exists():
    page = (PROJECT / "doc" / "contributing.rst").read_text()
    table = page[page.index("Engines\n---") : page.index("Checks\n---")]
    names = re.findall(r"``(\w+\.[\w.]+)\.(\w+)``", table)
    assert len(names) > 12
    for place, function in names:
        assert callable(getattr(import_module(f"sage_forests.{place}"), function))
