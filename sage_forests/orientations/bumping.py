r"""
The walk that bumps arrows from face to face

Each face has a periodic lattice path, and a position on it in half steps. The rows before ``top``
are *fixed*: each has one face, its *holder*, in the middle of one of its steps. One more face is
*free*, and moves. The manual's :ref:`page on the rule <rule>` has the definitions and the proofs.

EXAMPLES:

In a triangle of edges the walk reverses the cycle::

    sage: from sage_forests.orientations.bumping import BumpingWalk
    sage: paths = [[(1, 1), (0, -1)], [(2, 1), (1, -1)], [(2, 1), (0, -1)]]
    sage: walk = BumpingWalk(paths, [3, 3, 1], holders=[0, 1, 2], offsets=[0, 0, 0], signs=None)
    sage: len(list(walk.from_the_top())), walk.holders
    (2, [2, 0, 1])
"""

from collections.abc import Iterator, Sequence

# The row and the sign of each step of one turn.
Path = Sequence[tuple[int, int]]


class BumpingWalk:
    """
    One walk, which changes its lists in place.

    ``offsets`` is twice `g - y`. With the ``signs`` `s_m` the walk has levels, and without them it
    stays at the top one.
    """

    def __init__(
        self,
        paths: Sequence[Path],
        positions: list[int],
        holders: list[int],
        offsets: list[int],
        signs: Sequence[int] | None,
    ) -> None:
        self._paths, self._positions, self._offsets, self._signs = paths, positions, offsets, signs
        self.holders = holders
        self.at_origin = False

    def from_the_top(self) -> Iterator[None]:
        """Start at an orientation. Yield after each bump."""
        return self._walk(*self._down_to(len(self._paths) - 1))

    def from_the_origin(self) -> Iterator[None]:
        """Start where every position is 0."""
        return self._walk(*self._up_to(0))

    def _step_under(self, face: int) -> int:
        """Return the sign of the step in whose middle a face is."""
        path = self._paths[face]
        return path[self._positions[face] // 2 % len(path)][1]

    def _up_to(self, top: int) -> tuple[int, int, int]:
        """
        Return the state at the start of a higher level. The new face leaves 0 on the side where `s t (g -
        y)` is negative.
        """
        assert self._signs is not None
        return top, top, -self._signs[top] if self._offsets[top] > 0 else self._signs[top]

    def _down_to(self, top: int) -> tuple[int, int, int]:
        """
        Return the state at the start of a lower level. The holder of its row is freed, and moves so that `s
        t (g - y)` is negative.
        """
        change = 1
        if self._signs is not None:
            change = -self._signs[top] if self._positions[top] > 0 else self._signs[top]
        return top, self.holders[top], change * self._step_under(self.holders[top])

    def _walk(self, top: int, free: int, direction: int) -> Iterator[None]:
        paths, positions = self._paths, self._positions
        holders, offsets = self.holders, self._offsets
        while True:
            path = paths[free]
            row, sign = path[(positions[free] - (direction < 0)) // 2 % len(path)]
            positions[free] += direction
            if row < top:
                free, holders[row] = holders[row], free
                direction *= -sign * self._step_under(free)
                positions[free] += direction
                yield
            else:
                offsets[row] += sign * direction
                if row == top and not offsets[row]:
                    holders[row] = free
                    if top == len(paths) - 1:
                        return
                    top, free, direction = self._up_to(top + 1)
                    continue
            if free == top and not positions[free] and self._signs is not None:
                if not top:
                    self.at_origin = True
                    return
                top, free, direction = self._down_to(top - 1)
