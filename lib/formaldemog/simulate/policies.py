"""Projection under the fertility policies of Schmertmann and Rau (2015)."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ..schedules import Floats, InputError, Mortality, Schedules
from ..schedules.delayed_senescence import DelayedSenescence
from ..schedules.inputs import finite, of_kind, one_of, whole
from .cohort_component import BirthRule, ImpossiblePath, Run, cohort_component
from .grid import checked_step
from .migration import migrants_by_age, migrants_by_step
from .survivorship import counts_by_step


@dataclass(frozen=True)
class Projection:
    """Women and girls, by years since the start.

    `totals` has the population and support ratio at each year's end, and the births, deaths and TFR
    of the year that ends there, so `population.diff()` is `births - deaths`. Row 0 is the starting
    state, with the yearly flows that its own rates give before any policy acts. With migration
    there is a column `migrants`, which adds to that difference.
    `age_structures` has a column per single year of age, and a row for each year asked for.
    """

    totals: pd.DataFrame
    age_structures: pd.DataFrame


def project(
    population: Schedules,
    years: int = 100,
    policy: str = "current_rates",
    postponement: float = 0.0,
    step: float = 0.25,
    *,
    onset: float = 25.0,
    age_structures: bool | ArrayLike = False,
    migration: Any = None,
) -> Projection:
    """Project a female population whose fertility keeps its age pattern.

    `policy` sets the level: "current_rates", "replacement", "constant_population" or
    "constant_births"; "constant_fertility" is Schmertmann and Rau's name for "replacement".
    Senescence above age `onset` is delayed by `postponement` years a year. `age_structures` is
    True for every year, or a list of years. Years and ages that fall within a step are
    interpolated. The TFR has no ceiling, and a policy that no TFR can meet is an error.

    `migration` is net female migrants a year: a list for ages 0, 1, 2, ...; a dict or Series by
    age, as in {range(20, 30): 5000, 65: -100}, where three or more ages that are all five apart
    start five-year groups; or a function that gives one of these for each year 0, 1, 2, ...
    """
    of_kind(population, Schedules, "population", "a Population")
    structure = population.require_age_structure("a projection")
    span, step, table = whole(years, "years"), checked_step(step), population.life_table
    table.require_birth()
    surface = DelayedSenescence(table, postponement, onset)
    first = _starting_state(population, structure.single_years(table))
    if migration is not None:
        first["migrants"] = migrants_by_age(migration, 0).sum()
    rules: dict[str, BirthRule] = {
        "current_rates": None,
        "constant_fertility": "replacement",
        "constant_population": "deaths",
        "constant_births": first["births"],
        "replacement": "replacement",
    }
    one_of(policy, rules, "policy")
    if np.ndim(age_structures) == 0 and np.asarray(age_structures).dtype == bool:
        age_structures = np.arange(span + 1) if age_structures else ()
    elif np.asarray(age_structures).dtype == bool:
        raise InputError("age_structures takes True, False or a list of years, not a mask")
    kept = finite(age_structures, "age_structures").ravel()
    if (bad := kept[(kept % 1 != 0) | (kept < 0) | (kept > span)]).size:
        raise InputError(f"age_structures takes whole years from 0 to {span:g}, not {bad[0]:g}")
    try:
        run = cohort_component(
            counts_by_step(structure, table, step),
            surface if surface.postponement else table,
            population.fertility,
            years=span,
            step=step,
            births=rules[policy],
            keep=kept,
            sex_ratio_at_birth=population.sex_ratio_at_birth,
            migration=None if migration is None else migrants_by_step(migration, step, span),
        )
    except ImpossiblePath as error:
        year, passed = getattr(population, "year", None), int(error.time)
        calendar = "" if year is None else f" ({year + passed})"
        raise InputError(f"{policy} fails in year {passed + 1}{calendar}: {error.cause}") from None
    return Projection(_by_year(run, first, span), _by_single_age(run, kept, step))


def _starting_state(population: Schedules, counts: Floats) -> dict[str, float]:
    ages = np.arange(counts.size + 1.0)
    with np.errstate(divide="ignore", invalid="ignore"):
        support_ratio = counts[15:65].sum() / counts[65:].sum()
    return {
        "population": counts.sum(),
        "births": population.female_share * counts @ population.fertility.rate(ages[:-1]),
        "deaths": float(counts @ _death_rates(population.life_table, ages)),
        "tfr": population.fertility.tfr,
        "support_ratio": support_ratio,
    }


def _death_rates(mortality: Mortality, edges: Floats) -> Floats:
    """Deaths over person-years. Anyone older than the schedule allows dies within the year."""
    died, lived = -np.diff(mortality.survival(edges)), mortality.person_years(edges)
    return np.asarray(np.divide(died, lived, out=np.ones(lived.size), where=lived > 1e-280))


def _by_year(run: Run, first: dict[str, float], years: int) -> pd.DataFrame:
    ends = np.arange(years + 1)
    # Summed piece by piece: differences of running totals would lose a shrinking population.
    pieces = np.union1d(ends, run.times[run.times < years])
    steps = np.searchsorted(run.times[:-1], pieces[:-1], side="right") - 1
    columns = {}
    for name, starting in first.items():
        values = getattr(run, name)
        if name in ("population", "support_ratio"):
            later = np.interp(ends[1:], run.times, values)
        else:
            later = np.bincount(pieces[:-1].astype(int), values[steps] * np.diff(pieces))
        columns[name] = np.append(starting, later)
    return pd.DataFrame(columns, index=pd.RangeIndex(years + 1, name="year"))


def _by_single_age(run: Run, years: Floats, step: float) -> pd.DataFrame:
    edges = np.append(run.ages, run.ages[-1] + step)
    ages = np.arange(np.ceil(edges[-1]) + 1)
    rows = np.zeros((years.size, ages.size - 1))
    for row, counts in zip(rows, run.structures, strict=True):
        above = np.interp(ages, edges, np.append(np.cumsum(counts[::-1])[::-1], 0))
        row[:] = above[:-1] - above[1:]
    index = pd.Index(years.astype(int), name="year")
    return pd.DataFrame(rows, index=index, columns=pd.RangeIndex(ages.size - 1, name="age"))
