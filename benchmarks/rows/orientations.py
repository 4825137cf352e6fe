"""Counting orientations, and the rule."""

from __future__ import annotations

from itertools import combinations
from typing import Any

import baselines
import numpy as np
from inputs import (
    Facets,
    hypertree,
    star,
)
from scipy.optimize import linear_sum_assignment

from sage_forests import ForestComplex

from .kinds import Row, in_units, orientation_count


def _random_orientations(facets: Facets) -> tuple[Any, list[dict[Any, Any]]]:
    """Cheapest matchings for random costs; only the arrows are prepared."""
    entries = baselines.float_boundary(facets)
    edges = sorted({edge for facet in facets for edge in combinations(facet, 2) if edge[0]})
    rng, found = np.random.RandomState(1), []
    for _ in range(100):
        costs = np.where(entries, rng.random_sample(entries.shape), np.inf)
        found.append(
            {edges[i]: facets[j] for i, j in zip(*linear_sum_assignment(costs), strict=True)}
        )
    return ForestComplex(facets), found


def _classes_and_partners(given: tuple[Any, list[dict[Any, Any]]]) -> list[Any]:
    X, arrows = given
    orientations = X.fitting_orientations(X, star(hypertree(40)))
    return [(phi, phi.homology_class(), phi.partner()) for phi in map(orientations, arrows)]


def _all_cancel(found: list[Any]) -> bool:
    return all(psi.sign() == -phi.sign() and psi.homology_class() == h for phi, h, psi in found)


ROWS = [
    Row(
        "counting orientations, hypertree on 18 vertices",
        hypertree(18),
        orientation_count(hypertree(18)),
        baselines.permanent_of_size_20,
        5,
        agree=lambda ours, unrelated: ours == 56,
    ),
    in_units(
        "100 classes and partners, hypertree on 40",
        hypertree(40),
        _classes_and_partners,
        3,
        _all_cancel,
        prepare=_random_orientations,
    ),
]
