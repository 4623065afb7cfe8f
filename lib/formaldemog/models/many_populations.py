"""Both intrinsic rates and the momentum of many populations at once, in single years of age.

Each year's births are put at its middle, which costs about 1e-5 in r and 1e-4 in momentum.
"""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import ArrayLike

from ..schedules import Floats, InputError, Schedules
from ..schedules.inputs import finite
from .stable import lotka_roots

_AGES = 131
# Few enough for the working arrays to stay in the processor's cache.
_ROWS_AT_ONCE = 256


class Measures(NamedTuple):
    intrinsic_rate: Floats
    remaining_years_rate: Floats
    momentum: Floats


def columns(populations: Iterable[Schedules]) -> Floats:
    """The three arguments of `measures`, for ages 0 to 130."""
    rows, ages = [], np.arange(_AGES)
    for place, population in enumerate(populations, start=1):
        structure = population.require_age_structure(f"population {place}")
        women = structure.single_years(population.life_table)
        lived = population.life_table.person_years(np.arange(_AGES + 1))
        maternity = population.fertility.rate(ages) * population.female_share
        rows.append((lived, maternity, np.pad(women, (0, _AGES))[:_AGES]))
    return np.reshape(rows, (-1, 3, _AGES)).swapaxes(0, 1)


def measures(person_years: ArrayLike, maternity: ArrayLike, women: ArrayLike) -> Measures:
    """From a row per population: Lx for a radix of 1, daughters' rates, and women by age."""
    given = {"person_years": person_years, "maternity": maternity, "women": women}
    lived, *_ = tables = [finite(table, name) for name, table in given.items()]
    if lived.ndim != 2 or any(t.shape != lived.shape or (t < 0).any() for t in tables):
        raise InputError("give three tables of one shape, a row per population, none negative")
    blocks = zip(*(np.array_split(t, len(t) // _ROWS_AT_ONCE + 1) for t in tables), strict=True)
    return Measures(*np.hstack([_measures(*block) for block in blocks]))


def _measures(lived: Floats, rates: Floats, counts: Floats) -> Measures:
    ages, net = np.arange(lived.shape[1], dtype=float) + 0.5, lived * rates
    # Each age's cohort at birth, had it lived under this life table.
    cohorts = _ratio(counts, lived)
    falls = np.maximum(-np.diff(lived, append=0), 0)
    by_years_left = _ratio(_ahead(falls, cohorts * rates), _ahead(falls, cohorts))
    lotka, remaining = lotka_roots(ages, net), lotka_roots(ages, _ahead(falls, by_years_left))
    unborn = np.cumsum(net[:, ::-1], axis=1)[:, ::-1] - net / 2
    births = (cohorts * unborn).sum(axis=1) / (net @ ages)
    return Measures(lotka, remaining, births * lived.sum(axis=1) / counts.sum(axis=1))


def _ratio(top: Floats, bottom: Floats) -> Floats:
    return np.asarray(np.divide(top, bottom, out=np.zeros(top.shape), where=bottom > 1e-200))


def _ahead(columns: Floats, weights: Floats) -> Floats:
    """For each row and each k, the sum over j of weights[j] * columns[j + k]."""
    size = columns.shape[1]
    windows = sliding_window_view(np.pad(columns, ((0, 0), (0, size - 1))), size, axis=1)
    return np.asarray(np.einsum("pkj,pj->pk", windows, weights))
