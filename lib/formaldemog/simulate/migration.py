"""Net migrants by age, from the forms in which users have them."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping
from functools import lru_cache
from typing import Any

import numpy as np

from ..schedules import AgeStructure, Floats, InputError
from ..schedules.inputs import column, finite, whole
from .cohort_component import OLDEST_MIGRANT
from .grid import steps_in


def migrants_by_step(migration: Any, step: float, years: int) -> Callable[[float], Floats]:
    """As a function of a step's middle, its net migrants a year in age groups one step wide."""
    edges = step * np.arange(steps_in(OLDEST_MIGRANT + 1, step) + 1)

    @lru_cache(maxsize=2)
    def in_year(year: int) -> Floats:
        counts = migrants_by_age(migration, year)
        return np.diff(np.interp(edges, np.arange(counts.size + 1), np.append(0, counts.cumsum())))

    def in_step(middle: float) -> Floats:
        """The mean over the years that the step covers. The last year lasts to the step's end."""
        start, end = middle - step / 2, middle + step / 2
        covered = range(int(start), min(math.ceil(end), years))
        shares = np.diff([start, *covered[1:], end]) / step
        return np.asarray(shares @ [in_year(year) for year in covered])

    return in_step if callable(migration) else lambda middle: in_year(0)


def migrants_by_age(migration: Any, year: int) -> Floats:
    """The net migrants at each single age from 0, in the year that starts at this time."""
    given = migration(year) if callable(migration) else migration
    if isinstance(given, AgeStructure):
        given = given.counts
    if hasattr(given, "columns") and given.shape[1] == 1:
        given = given.iloc[:, 0]
    if isinstance(given, Mapping) or (hasattr(given, "loc") and given.ndim == 1):
        given = _from_ages(list(given.items()))
    counts = finite(column(given, "migration"), "migration")
    if counts.ndim != 1 or counts.size > OLDEST_MIGRANT + 1:
        raise InputError(
            f"migration is net migrants by age, up to {OLDEST_MIGRANT}: a list for ages 0, 1, 2, "
            "..., or a dict such as {range(20, 30): 5000}"
        )
    return counts


def _from_ages(items: list[tuple[Any, Any]]) -> Floats:
    groups = [
        age if isinstance(age, range) else [whole(age, "a migrant's age")] for age, _ in items
    ]
    starts = sorted(group[0] for group in groups if not isinstance(group, range))
    if len(starts) == len(groups) > 2 and set(np.diff(starts)) == {5}:
        groups = [range(group[0], group[0] + 5) for group in groups]
    counts = np.zeros(OLDEST_MIGRANT + 1)
    for group, people in zip(groups, finite([n for _, n in items], "migration"), strict=True):
        if not group or min(group) < 0 or max(group) > OLDEST_MIGRANT:
            raise InputError(f"migrants' ages must be from 0 to {OLDEST_MIGRANT}, not {group}")
        counts[list(group)] += people / len(group)
    return counts
