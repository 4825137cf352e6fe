r"""
Numbers on the faces and the ridges, shown as colours

EXAMPLES::

    sage: from sage_forests.boundary.cells import Cells
    sage: from sage_forests.plotting.values import Scale, numbers_on
    sage: numbers = numbers_on(Cells(1r, 3r), {0: 5, 2: 1/2}, 'face_values')
    sage: Scale(list(numbers.values()), 'gray').colours(numbers)
    {0: '#ffffff', 2: '#000000'}
"""

from collections.abc import Mapping
from contextlib import suppress
from fractions import Fraction
from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.colors import to_hex
from sage.plot.colors import get_cmap
from sage.structure.element import Element

from ..boundary.cells import Cells
from ..support.arguments import bad_argument, quoted
from .canvas import Canvas

# The colour bar consists of this number of bands.
_BANDS = 64


def _real(value: Any, subject: str) -> Fraction:
    with suppress(TypeError, ValueError, OverflowError):
        if not isinstance(value, str):
            return Fraction(float(value))  # in which no difference overflows
    raise bad_argument(subject, "a finite real number", value)


def numbers_on(cells: Cells, values: Any, name: str) -> dict[int, Fraction]:
    """Return the values of a dictionary or a function by position. A cell may have none, or ``None``."""
    if callable(values) and not isinstance(values, Element):
        values = {cell: values(cell) for cell in cells}
    if values is not None and not isinstance(values, Mapping):
        raise bad_argument(name, "a dictionary or a function", values)
    pairs = ((cell, a) for cell, a in (values or {}).items() if a is not None)
    return {cells.index(c): _real(a, f"{name}: the value of {quoted(c)}") for c, a in pairs}


class Scale:
    """A colour map that spans some numbers, or reaches from ``vmin`` to ``vmax`` if those are given."""

    def __init__(
        self, numbers: list[Fraction], cmap: Any, vmin: Any = None, vmax: Any = None
    ) -> None:
        if not numbers:
            raise ValueError("face_values and ridge_values give no cell a value")
        try:
            # Sage 9.5 does not know the names of Matplotlib's newer maps.
            is_name = cmap is None or isinstance(cmap, str)
            self._cmap = colormaps[cmap or "viridis"] if is_name else get_cmap(cmap)
            to_hex(self._cmap(0.5))
        except (KeyError, RuntimeError, TypeError, ValueError):
            raise bad_argument("cmap", "a colour map such as 'viridis'", cmap) from None
        self._least, self._most = min(numbers), max(numbers)
        self._low = low = self._least if vmin is None else _real(vmin, "vmin")
        self._high = high = self._most if vmax is None else _real(vmax, "vmax")
        if low > high or (low == high and self._least < self._most):
            scale = f"the scale would go from {float(low)} to {float(high)}"
            raise ValueError(f"vmin must be below vmax, and {scale}")
        # Values that differ only by the rounding of doubles get one colour.
        self._spread = (high - low) * 10**12 > max(high, -low)

    def colours(self, numbers: dict[int, Fraction]) -> dict[int, str]:
        """Return the colour of each number. One beyond the scale has that of its end."""
        span = self._high - self._low or 1
        return {k: self._colour(min(max((a - self._low) / span, 0), 1)) for k, a in numbers.items()}

    def _colour(self, share: Any) -> str:
        return str(to_hex(self._cmap(float(share) if self._spread else 0.5)))

    def draw_bar(self, canvas: Canvas) -> None:
        """Draw the colour bar to the right of a picture."""
        unit, (right, top) = canvas.width, canvas.points.max(axis=0)
        bottom = canvas.points[:, 1].min()
        height, left = max(top - bottom, unit / 2), right + 0.12 * unit
        for k in range(_BANDS):
            # Each band reaches the top and is covered by the next, so that no seam shows.
            corners = np.array([(0, k / _BANDS), (0.05, k / _BANDS), (0.05, 1), (0, 1)])
            canvas.fill(corners * (unit, height) + (left, bottom), self._colour(k / (_BANDS - 1)))
        step = (self._high - self._low) / 4
        ticks = [float(self._low + k * step) for k in range(5 if self._spread else 1)]
        distinct = len(set(ticks))
        digits = next(n for n in range(3, 18) if len({f"{a:.{n}g}" for a in ticks}) == distinct)
        beyond = {0: "≤ " * (self._least < self._low)}
        beyond[len(ticks) - 1] = "≥ " * (self._most > self._high)
        for k, tick in enumerate(ticks):
            share = k / 4 if self._spread else 0.5
            spot = np.array([left + 0.07 * unit, bottom + height * share])
            canvas.caption(spot, f"{beyond.get(k, '')}{tick:.{digits}g}")
            canvas.include(spot + (0.03 * (digits + 2) * unit, 0))
