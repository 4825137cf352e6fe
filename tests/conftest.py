import gc
import os
from collections import Counter
from pathlib import Path

import pytest

import sage_forests.all  # noqa: F401  (loads Sage, and attaches the methods to its complexes)


def pytest_addoption(parser):
    parser.addoption(
        "--long", action="store_true", help="also run the cases that are marked as long"
    )


def pytest_collection_modifyitems(config, items):
    """Leave out the long cases. Of a test that is marked ``long(every=n)``, every n-th case stays."""
    seen, quick, long = Counter(), [], []
    for item in items:
        mark, test = item.get_closest_marker("long"), item.nodeid.partition("[")[0]
        is_sample = mark and "every" in mark.kwargs and seen[test] % mark.kwargs["every"] == 0
        seen[test] += 1
        (quick if config.getoption("long") or not mark or is_sample else long).append(item)
    config.hook.pytest_deselected(items=long)
    items[:] = quick


def pytest_collection_finish():
    gc.freeze()  # or each full collection would scan all of Sage and of the tests


@pytest.fixture(scope="session")
def triangulations():
    """The folder of Benedetti and Lutz's triangulations, which the project does not ship."""
    folder = os.environ.get("SAGE_FORESTS_TRIANGULATIONS")
    if not folder:
        pytest.skip("SAGE_FORESTS_TRIANGULATIONS is not set")
    return Path(folder)


@pytest.fixture
def write(tmp_path):
    def write(content, name="sample.txt", encoding="utf-8"):
        (tmp_path / name).write_bytes(
            content if isinstance(content, bytes) else content.encode(encoding)
        )
        return tmp_path / name

    return write
