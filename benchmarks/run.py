"""
Run each job beside its baseline, check the answers, and print times, ratios and memory.

Words on the command line select the rows whose titles contain them. The census on
8 vertices runs only for the words "census 8 unit".
"""

from __future__ import annotations

import os

# One core for every row, the baselines too; this must precede NumPy.
USERS_ENVIRONMENT = dict(os.environ)
os.environ.update(OPENBLAS_NUM_THREADS="1", OMP_NUM_THREADS="1")

import platform  # noqa: E402
import subprocess  # noqa: E402
import sys  # noqa: E402
from importlib import import_module  # noqa: E402
from pathlib import Path  # noqa: E402
from pkgutil import iter_modules  # noqa: E402
from time import monotonic  # noqa: E402
from typing import Any  # noqa: E402

import rows  # noqa: E402
from measuring import Measurement, measure  # noqa: E402
from rows.kinds import Growth, Row  # noqa: E402
from sage.version import version  # noqa: E402

LAYOUT = "{:<62}{:>10}{:>10}{:>9}{:>9}{:>9}  {}"
_last_unit: tuple[float, Measurement] | None = None


def _all(kind: str) -> list[Any]:
    """Return the lists of this name in all the modules of rows, joined."""
    modules = (import_module(f"rows.{found.name}") for found in iter_modules(rows.__path__))
    return [row for module in modules for row in getattr(module, kind, ())]


def _verdict(agrees: bool, met: bool) -> str:
    return "WRONG ANSWER" if not agrees else "ok" if met else "target missed"


def _times(ratio: float, digits: int) -> str:
    return f"{ratio:.0f}x" if ratio >= 10**digits - 1 else f"{ratio:.{digits}g}x"


def _baseline(row: Row) -> Measurement:
    """The unit is measured afresh only when the last figure is a minute old."""
    global _last_unit
    is_unit = row.title.endswith("the unit")
    if is_unit and _last_unit and monotonic() - _last_unit[0] < 60:
        return _last_unit[1]
    found = measure(lambda: row.prepare_baseline(row.facets), row.baseline, row.summarise_baseline)
    if is_unit:
        _last_unit = monotonic(), found
    return found


def run_row(row: Row) -> bool:
    ours = measure(lambda: row.prepare(row.facets), row.call, row.summarise)
    met = ours.megabytes < row.most_megabytes
    if row.baseline is None:
        cells, agrees = ["-", "-", "-"], row.agree(ours.answer, None)
    else:
        plain = _baseline(row)
        ratio = plain.seconds / ours.seconds
        met &= ratio >= row.target or 0 < ours.seconds - plain.seconds < row.grace
        cells = [f"{plain.seconds:.4f}", _times(ratio, 3), _times(row.target, 2)]
        agrees = row.agree(ours.answer, plain.answer)
    memory = f"{ours.megabytes:.0f}"
    print(LAYOUT.format(row.title, f"{ours.seconds:.4f}", *cells, memory, _verdict(agrees, met)))
    return agrees


def run_growth(row: Growth) -> bool:
    small, large = (
        measure(lambda s=s: row.prepare(*s), row.call, row.summarise) for s in row.sizes
    )
    agrees = [small.answer, large.answer] == [row.expected(*size) for size in row.sizes]
    time, memory = (
        large.seconds / small.seconds,
        large.added_megabytes / max(small.added_megabytes, 1),
    )
    met = max(time, memory) <= row.most and large.megabytes < row.most_megabytes
    cells = [f"{small.seconds:.4f}", f"{large.seconds:.4f}", f"{time:.1f}x", f"{memory:.1f}x"]
    print(LAYOUT.format(row.title, *cells, f"{large.megabytes:.0f}", _verdict(agrees, met)))
    return agrees


def main(words: list[str]) -> int:
    def chosen(title: str) -> bool:
        return all(word.lower() in title.lower() for word in words)

    sys.stdout.reconfigure(line_buffering=True)
    print(f"Sage {version}, Python {platform.python_version()}, {platform.machine()}\n")
    print(LAYOUT.format("job", "seconds", "baseline", "ratio", "target", "peak MB", ""))
    agreements = [
        run_row(row)
        for row in _all("ROWS")
        if chosen(row.title) and ({"census", "8"} <= set(words) or not row.on_request)
    ]
    print()
    print(
        LAYOUT.format(
            "growth; by default, tori of 10,000 and 100,000 triangles",
            "smaller",
            "larger",
            "time",
            "memory",
            "peak MB",
            "",
        )
    )
    agreements += [run_growth(row) for row in _all("GROWTH") if chosen(row.title)]
    scripts = dict.fromkeys(("estimates", "thinning", "sweep"), dict(os.environ))
    scripts["executors"] = USERS_ENVIRONMENT
    for script, environment in scripts.items():
        if chosen(script):
            print()
            command = [sys.executable, str(Path(__file__).with_name(f"{script}.py"))]
            agreements.append(subprocess.run(command, env=environment).returncode == 0)
    return 0 if all(agreements) else 1


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
