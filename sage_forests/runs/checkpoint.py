r"""
Checkpoint files

A checkpoint is a JSON object with the keys ``format``, ``version``, ``body``, and ``sha256``, the digest of the
body. It is replaced atomically, so a run that is killed leaves the old file or the new one.

The body has the kind of ``job``, a digest of the ``complex``, the ``settings``, the ``counts`` and the ``work`` so
far in hexadecimal, and the ``pending`` work. That is ranges of sample numbers, or beginnings of sets in the order
of search that the settings record. A census goes block by block: its settings also hold the ``columns`` of the
block under way, and the columns and counts of the ``finished`` ones.

EXAMPLES::

    sage: from sage_forests.runs.checkpoint import Checkpoint
    sage: path = os.path.join(tmp_dir(), 'run.json')
    sage: Checkpoint(path, 'census', lambda: 'a complex').write({'pending': []})
    sage: Checkpoint(path, 'census', lambda **how: 'another').read()
    Traceback (most recent call last):
    ...
    ValueError: the checkpoint '...run.json' belongs to another complex; it was left untouched
"""

import hashlib
import json
import os
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

from ..bases.orderly import Tally
from ..storage.upgrading import earlier_forms, upgraded_checkpoint
from ..support.internals import write_atomically
from ..types import FilePath

# A piece of pending work: the beginning of a set in a search, or a range of sample numbers.
Task = tuple[int, ...]

FORMAT = "sage-forests checkpoint"
# The version of the format that is written. All earlier versions are read.
VERSION = 4


def digest(data: Any) -> str:
    """Return the SHA-256 digest of JSON data."""
    text = json.dumps(data, sort_keys=True, separators=(",", ":"))
    return hashlib.sha256(text.encode()).hexdigest()


class Checkpoint:
    """The file in which one job keeps its state. ``portable_form`` describes the complex as JSON data."""

    def __init__(self, path: FilePath, job: str, portable_form: Callable[..., Any]) -> None:
        if not isinstance(path, (str, os.PathLike)):
            raise TypeError(f"checkpoint must be a path, not {path!r}")
        self._path = Path(path).expanduser().resolve()
        self._identity = {"job": job, "complex": digest(portable_form())}
        self._portable_form = portable_form
        if not self._path.parent.is_dir():
            raise FileNotFoundError(f"the folder of the checkpoint {str(path)!r} does not exist")

    def refusal(self, reason: str) -> ValueError:
        """Return the error for a file that cannot be resumed."""
        return ValueError(f"the checkpoint {str(self._path)!r} {reason}; it was left untouched")

    def read(self) -> dict[str, Any] | None:
        """Return the stored state, or ``None`` if there is no file yet."""
        try:
            content = json.loads(self._path.read_bytes())
        except FileNotFoundError:
            return None
        except IsADirectoryError:
            raise self.refusal("is a folder") from None
        except (ValueError, RecursionError):
            raise self.refusal("is damaged, or is no checkpoint") from None
        if not isinstance(content, dict) or content.get("format") != FORMAT:
            raise self.refusal("is damaged, or is no checkpoint")
        if (version := content.get("version")) not in range(1, VERSION + 1):
            known = f"this release of sage-forests reads versions up to {VERSION}"
            raise self.refusal(f"has format version {version!r}, and {known}")
        body = content.get("body")
        if not isinstance(body, dict) or content.get("sha256") != digest(body):
            raise self.refusal("is damaged: its checksum is wrong")
        if body.get("complex") != self._identity["complex"]:
            if str(body.get("complex")) not in map(digest, earlier_forms(self._portable_form)):
                raise self.refusal("belongs to another complex")
        if body.get("job") != self._identity["job"]:
            raise self.refusal(f"belongs to a {body.get('job')}, not to a {self._identity['job']}")
        return upgraded_checkpoint(body)

    def write(self, state: dict[str, Any]) -> None:
        """Replace the file by one that holds ``state``."""
        body = {**self._identity, **state}
        content = {"format": FORMAT, "version": VERSION, "sha256": digest(body), "body": body}
        write_atomically(self._path, json.dumps(content).encode())

    def saver(self, settings: Mapping[str, Any]) -> Callable[[Tally, list[Task]], None]:
        """Return the function that stores counts and pending work under these settings."""

        def save(tally: Tally, pending: list[Task]) -> None:
            state = {"settings": settings, "counts": stored_counts(tally)}
            self.write(state | {"work": hex(tally.work), "pending": pending})

        return save


def stored_counts(tally: Tally) -> list[Any]:
    """Return counts as JSON data: hexadecimal, because Python limits the length of decimal numbers."""
    return [[[hex(d) for d in key], hex(n)] for key, n in sorted(tally.items())]


def counts_in(data: list[Any]) -> Tally:
    """Undo :func:`stored_counts`."""
    return Tally({tuple(int(d, 16) for d in key): int(n, 16) for key, n in data})


def progress_in(body: Mapping[str, Any]) -> tuple[Tally, list[Task]]:
    """Return the counts and the pending work of a stored state."""
    tally = counts_in(body["counts"])
    tally.work = int(body["work"], 16)
    return tally, [tuple(task) for task in body["pending"]]
