r"""
What is left out is named

A reader notes all that it ignores, and each other reading that it suspects. A note names the
arguments that settle it, and those that the user has not settled make one warning.

EXAMPLES::

    sage: from sage_forests.files.parsing.notes import Notes
    sage: notes = Notes(given={'header'})
    sage: notes.ignore('line 1', 'skip=1 confirms that', 'header')
    sage: notes.ignore('column 0', 'columns=[1, 2] confirms that', 'columns')
    sage: notes.ignored, notes.unsettled()
    (['line 1', 'column 0'], 'ignored column 0 (columns=[1, 2] confirms that)')
"""

from __future__ import annotations

from collections.abc import Collection

from ...support.arguments import quoted

# The most ignored parts that a warning names for one piece of advice.
_MOST_NAMED = 5


class Notes:
    """The notes on one file, for a call in which the arguments with these names were ``given``."""

    def __init__(self, given: Collection[str] = ()) -> None:
        self.given = set(given)
        # The value of format= that gives this reading.
        self.format = "gap"
        self.ignored: list[str] = []
        # The numbers of rows that may stand above a table's facets.
        self.headers: set[int] = set()
        self._by_advice: dict[str, dict[str, None]] = {}
        self._suspicions: list[str] = []

    def ignore(self, what: str, advice: str = "", *settled_by: str) -> None:
        """Note a part of the file. Without advice, the format itself says that it is no facet."""
        self.ignored.append(what)
        if advice and self.given.isdisjoint(settled_by):
            self._by_advice.setdefault(advice, {})[what] = None

    def ignore_code(self, what: str) -> None:
        """Note a part of a script."""
        self.ignore(what, "only literal lists are read; format={!r} confirms that", "format")

    def suspect(self, other_reading: str, *settled_by: str) -> None:
        """Note that the file might mean something else."""
        if self.given.isdisjoint(settled_by) and other_reading not in self._suspicions:
            self._suspicions.append(other_reading)

    def unsettled(self) -> str:
        """Return the text of the warning, which is empty if none is due."""
        parts = []
        for advice, found in self._by_advice.items():
            more = f" and {len(found) - _MOST_NAMED} more" * (len(found) > _MOST_NAMED)
            named = "; ".join([*found][:_MOST_NAMED])
            parts.append(f"ignored {named}{more} ({advice.format(self.format)})")
        return "; and ".join(parts + self._suspicions)


def on_line(line: int | None, text: str) -> str:
    """Name a piece of text by its place."""
    return f"line {line}, {quoted(text.strip()[:200])}"
