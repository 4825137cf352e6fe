"""The source keeps to the layout that the manual's page on contributing gives."""

import ast
import graphlib
import re
from pathlib import Path

import pytest
from examples import PROJECT

SOURCE = PROJECT / "sage_forests"


def module(path):
    return ".".join(path.relative_to(SOURCE).with_suffix("").parts)


def imports(path):
    """What a module imports, in a function or for its annotations too."""
    for node in ast.walk(ast.parse(path.read_text())):
        if isinstance(node, ast.ImportFrom) and node.level:
            base = path.parents[node.level - 1].joinpath(*(node.module or "").split("."))
            for name in node.names:
                options = (base / f"{name.name}.py", base.with_suffix(".py"), base / "__init__.py")
                yield module(next(option for option in options if option.is_file()))


PAGE = (PROJECT / "doc" / "contributing.rst").read_text()
ALL_IMPORTS = {module(path): set(imports(path)) for path in SOURCE.rglob("*.py")}
# The imports that close a circle, as the page lists them.
BACKWARDS = {
    tuple(name.replace("/", ".") for name in pair)
    for pair in re.findall(r"``([\w/]+)\.py``\s+(?:imports|names)\s+``([\w/]+)\.py``", PAGE)
}
IMPORTS = {a: {b for b in found if (a, b) not in BACKWARDS} for a, found in ALL_IMPORTS.items()}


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
    assert against == [] and "linalg.sparse" in IMPORTS["linalg.elimination"]


def test_there_is_no_circle():
    assert len(list(graphlib.TopologicalSorter(IMPORTS).static_order())) == len(IMPORTS)
    for importer, imported in BACKWARDS:
        assert imported in ALL_IMPORTS[importer]
        with pytest.raises(graphlib.CycleError):
            graphlib.TopologicalSorter(IMPORTS | {importer: {imported}}).prepare()


def test_the_paths_that_the_page_on_contributing_names_exist():
    page = (PROJECT / "doc" / "contributing.rst").read_text()
    paths = set(re.findall(r"``([\w/]+\.(?:py|txt))``", page))
    assert "support/timing.py" in paths
    assert [p for p in paths if not (SOURCE / p).exists() and not (PROJECT / p).exists()] == []


def test_the_benchmark_measures_every_formula_for_time():
    formulas = set(re.findall(r"(?m)^def (\w+)", (SOURCE / "support" / "timing.py").read_text()))
    cases = re.findall(r'@case\("(.*)"', (PROJECT / "benchmarks" / "estimates.py").read_text())
    # The one that is left is a lower bound, and estimates no routine.
    assert formulas - set(" ".join(cases).split()) == {"quickest_search"}


def test_the_tests_mirror_the_package_and_do_not_import_each_other():
    paths = list((PROJECT / "tests").rglob("test_*.py"))
    assert len({path.name for path in paths}) == len(paths) and Path(__file__) in paths
    for path in paths:
        assert (SOURCE / path.parent.relative_to(PROJECT / "tests")).is_dir(), path
        assert not re.search(r"(?m)^\s*(from|import) test_", path.read_text()), path
