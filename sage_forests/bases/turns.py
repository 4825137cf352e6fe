r"""
Letting a search and merging take turns

A *search* through all the minors suits dense or symmetric matrices, and its cost is known
beforehand. *Merging* suits surfaces and other thin ones, and its cost shows only when it is tried.
So they take turns, each with more time than the other had.

EXAMPLES::

    sage: from sage_forests.bases.turns import race_engines
    sage: [race_engines('', [lambda: (seconds, '', lambda: 'search')], lambda effort: 'merge') for seconds in (1, 60)]
    ['search', 'merge']
"""

from collections.abc import Callable, Iterable
from itertools import zip_longest
from math import inf
from typing import TypeVar

from ..support.choices import chose
from ..support.limits import OutOfReachError
from ..support.progress import DAY, duration

Result = TypeVar("Result")
# The expected seconds of a search, its name, and the call that runs it.
Offer = tuple[float, str, Callable[[], Result]]
Offers = Iterable[Callable[[], Offer[Result] | None]]

# Each turn is a pair: the seconds of the longest search that is run, and the entries of work that merging
# is allowed afterwards.
TURNS = ((1.5, 3 * 10**6), (900, 3 * 10**8), (DAY, 0))


def race_engines(
    subject: str, offers: Offers[Result], merge: Callable[[int], Result | None]
) -> Result:
    """
    Return the result of the cheapest search or of ``merge``, whichever succeeds first. An offer is planned
    only when it is needed.
    """
    made: list[Offer[Result]] = []
    for (longest, effort), ask in zip_longest(TURNS, offers):
        if ask and (offer := ask()) is not None:
            made.append(offer)
        seconds, name, search = min(made, key=lambda offer: offer[0], default=(inf, "", None))
        if search is not None and seconds <= longest:
            chose(subject, name, seconds=seconds)
            return search()
        if effort:
            chose(subject, "merging", most_entries=effort, seconds_of_a_search=seconds)
            if (result := merge(effort)) is not None:
                return result
    estimate = f" (a search would take about {duration(seconds)})" if made else ""
    raise OutOfReachError(
        f"{subject} is out of reach: the complex is too large, and is neither narrow nor symmetric "
        f"enough{estimate}; the counts weighted by torsion (tree_number, "
        "rooted_forest_polynomial) are determinants and fast"
    )
