"""The intrinsic rates and the momentum of many populations at once, in single years of age."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import ArrayLike

from ..schedules import Floats, InputError, Schedules
from ..schedules.inputs import finite
from ..schedules.many_tables import ManyTables
from ..schedules.quadrature import gauss_panels
from ..schedules.vital import require_schedules
from .stable import lotka_roots

_AGES = 131
# Fewer than one in 10^10 reach this age in any embedded table.
_ALL_AGES = 200
# Few enough for the working arrays to stay in the processor's cache.
_ROWS_AT_ONCE = 256


class Measures(NamedTuple):
    """An entry for each population."""

    intrinsic_rate: Floats
    remaining_years_rate: Floats
    momentum: Floats


def columns(populations: Iterable[Schedules]) -> Floats:
    """The three arguments of `measures`, for ages 0 to 130."""
    rows, ages = [], np.arange(_AGES)
    for place, population in enumerate(populations, start=1):
        require_schedules(population)
        structure = population.require_age_structure(f"population {place}")
        women = structure.single_years(population.life_table)
        lived = population.life_table.person_years(np.arange(_AGES + 1))
        maternity = population.fertility.rate(ages) * population.female_share
        rows.append((lived, maternity, np.pad(women, (0, _AGES))[:_AGES]))
    return np.reshape(rows, (-1, 3, _AGES)).swapaxes(0, 1)


def measures(person_years: ArrayLike, maternity: ArrayLike, women: ArrayLike) -> Measures:
    """From a row per population: Lx for a radix of 1, daughters' rates, and women by age.

    Each year's births are put at its middle, which costs about 1e-5 in r and 1e-4 in momentum.
    """
    given = {"person_years": person_years, "maternity": maternity, "women": women}
    lived, *_ = tables = [finite(table, name) for name, table in given.items()]
    if lived.ndim != 2 or any(t.shape != lived.shape or (t < 0).any() for t in tables):
        raise InputError("give three tables of one shape, a row per population, none negative")
    if (lived > 1 + 1e-9).any():
        raise InputError("person-years must be for a radix of 1, in single years of age")
    blocks = zip(*(np.array_split(t, len(t) // _ROWS_AT_ONCE + 1) for t in tables), strict=True)
    return Measures(*np.hstack([_measures(*block) for block in blocks]))


def _measures(lived: Floats, rates: Floats, counts: Floats) -> Measures:
    ages, net = np.arange(lived.shape[1], dtype=float) + 0.5, lived * rates
    # Each age's cohort at birth, had it lived under this life table.
    cohorts = _ratio(counts, lived)
    lotka, remaining = lotka_roots(ages, net), _remaining_years_rates(lived, rates, counts)
    unborn = np.cumsum(net[:, ::-1], axis=1)[:, ::-1] - net / 2
    births = (cohorts * unborn).sum(axis=1) / (net @ ages)
    return Measures(lotka, remaining, births * lived.sum(axis=1) / counts.sum(axis=1))


def renewal_measures(tables: ManyTables, fertility: Floats, girls: float) -> dict[str, Floats]:
    """What `Stable` gives, from fertility in single years from age 0 and the share of girls."""
    fertile = np.flatnonzero(fertility.any(axis=0))
    # Past childhood survival is so smooth that two nodes a year are right to about 1e-10.
    ages, weights = gauss_panels(np.arange(fertile[0], fertile[-1] + 2), 2)
    rates = np.repeat(fertility[:, fertile[0] : fertile[-1] + 1], 2, axis=1)
    births = tables.survival(ages.ravel()) * weights.ravel() * rates * girls
    tfr, nrr, rate = fertility.sum(axis=1), births.sum(axis=1), lotka_roots(ages.ravel(), births)
    # log(NRR) / r is 0 / 0 at replacement, where it is the mean age of childbearing.
    length = np.divide(np.log(nrr), rate, out=births @ ages.ravel() / nrr, where=abs(rate) > 1e-9)
    return {
        "e0": tables.e0,
        "tfr": tfr,
        "nrr": nrr,
        "replacement_tfr": tfr / nrr,
        "intrinsic_rate": rate,
        "generation_length": length,
    }


def structure_measures(tables: ManyTables, maternity: Floats, women: Floats) -> dict[str, Floats]:
    """The rest of a summary, from women in single years up to an open group past childbearing."""
    top, last = maternity.shape[1], women.shape[1] - 1
    lived = tables.person_years(_ALL_AGES)
    spread = women[:, last:] * lived[:, last:] / lived[:, last:].sum(axis=1, keepdims=True)
    counts, total = np.hstack([women[:, :last], spread]), women.sum(axis=1)
    ages, weights = gauss_panels(np.arange(top + 1), 3)
    years = tables.survival(ages.ravel()).reshape(-1, *ages.shape) * weights
    borne, moment = maternity * years.sum(axis=2), maternity * (years * ages).sum(axis=2)
    # As in Stable.equivalent_births: the births still ahead, integrated over each year of age.
    ahead = np.cumsum(borne[:, ::-1], axis=1)[:, ::-1] + moment - np.arange(1, top + 1) * borne
    births = (counts[:, :top] * ahead / lived[:, :top]).sum(axis=1) / moment.sum(axis=1)
    rates = np.pad(maternity, ((0, 0), (0, _ALL_AGES - top)))
    return {
        "population": total,
        "momentum": births * tables.e0 / total,
        "support_ratio": women[:, 15:65].sum(axis=1) / women[:, 65:].sum(axis=1),
        "remaining_years_rate": _remaining_years_rates(lived, rates, counts),
    }


def _remaining_years_rates(lived: Floats, rates: Floats, counts: Floats) -> Floats:
    cohorts, falls = _ratio(counts, lived), np.maximum(-np.diff(lived, append=0), 0)
    by_years_left = _ratio(_ahead(falls, cohorts * rates), _ahead(falls, cohorts))
    return lotka_roots(np.arange(lived.shape[1], dtype=float) + 0.5, _ahead(falls, by_years_left))


def _ratio(top: Floats, bottom: Floats) -> Floats:
    return np.asarray(np.divide(top, bottom, out=np.zeros(top.shape), where=bottom > 1e-200))


def _ahead(columns: Floats, weights: Floats) -> Floats:
    """For each row and each k, the sum over j of weights[j] * columns[j + k]."""
    size = columns.shape[1]
    windows = sliding_window_view(np.pad(columns, ((0, 0), (0, size - 1))), size, axis=1)
    return np.asarray(np.einsum("pkj,pj->pk", windows, weights))
