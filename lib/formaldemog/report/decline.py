"""An embedded country's fall of fertility: its fitted onset and pace, and the momentum they imply.

The method is that of docs/onset_rule.md. Every array over age is in single years, at their middles.
"""

from __future__ import annotations

import csv
from dataclasses import replace
from functools import cache, cached_property
from importlib.resources import files
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ..data.countries import (
    DECADES,
    FERTILE,
    YEARS,
    country,
    country_names,
    extract,
    un_age_structure,
    un_life_table,
)
from ..data.population import Population
from ..models.joint_decline import Factors
from ..models.onset import BirthCurve, yet_to_bear
from ..schedules import SEX_RATIO_AT_BIRTH, Fertility, Floats, InputError, LifeTable, Schedules
from ..schedules.graduation import graduate
from ..schedules.inputs import finite

FIFTH_YEARS = np.arange(1950, 2021, 5)
_EDGES: Floats = np.arange(111, dtype=float)
AGES: Floats = _EDGES[:-1] + 0.5
# The table of 2019 keeps the pandemic out of the years before it.
_TABLES = (*range(1950, 2011, 10), 2019, 2020)
_PROJECTED_TABLES = tuple(range(2030, 2101, 10))
_SHORTEST_FALL = 10


class Span(NamedTuple):
    """The years of the highest period NRR and of the lowest after it, and the test's group."""

    highest: int
    lowest: int
    group: str


@cache
def spans() -> dict[str, Span]:
    """Each embedded country's decline, as the test's rule fixes it."""
    text = files(__package__).joinpath("declines.csv").read_text(encoding="utf-8")
    _, *rows = csv.reader(text.splitlines())
    return {name: Span(int(first), int(last), group) for name, first, last, group in rows}


def is_embedded(population: Population) -> bool:
    """Whether these are an embedded country's own rates, and not a file's under the same name."""
    if population.name not in spans() or population.year not in YEARS:
        return False
    ours = country(population.name, population.year or 0)
    return np.array_equal(ours.fertility.rates, population.fertility.rates) and np.array_equal(
        ours.life_table.survival(AGES), population.life_table.survival(AGES)
    )


class Decline:
    """A country's rates since 1950, and a stable past and a steady fall fitted to them.

    With `projected`, the UN's life tables to 2100 carry the curve beyond 2020.
    """

    def __init__(self, name: str, *, projected: bool = False) -> None:
        # `country` finds any other spelling, or says what is wrong with it.
        self.name = name if name in spans() else country(name, 1950).name
        self.span = spans()[self.name]
        self._tabled = _TABLES + _PROJECTED_TABLES if projected else _TABLES
        self.last_year = self._tabled[-1]
        self._tables = {year: un_life_table(self.name, year) for year in self._tabled}
        place = country_names().index(self.name)
        self._grouped = extract("fertility")[place, FIFTH_YEARS - YEARS[0]] / 1e5
        children = graduate(FERTILE, self._grouped * np.diff(FERTILE), _EDGES, tapered=True)
        self.maternity = children / (1 + SEX_RATIO_AT_BIRTH)

    def life_table(self, year: int) -> LifeTable:
        """The women's life table of a year."""
        return self._tables.get(year) or un_life_table(self.name, year)

    def women(self, year: int) -> Schedules:
        """The schedules of a fifth year, as `country` gives them but without men or notes."""
        counted = un_age_structure(self.name, year) if year in DECADES else None
        fertility = Fertility(FERTILE[:-1], self._grouped[FIFTH_YEARS.tolist().index(year)])
        return Schedules(self.life_table(year), fertility, counted)

    def hazard(self, times: Floats) -> Floats:
        """The hazard summed over each year of age. The last axis of `times` runs over age."""
        place = np.interp(times, self._tabled, np.arange(len(self._tabled)))
        before, ages = np.minimum(place.astype(int), len(self._tabled) - 2), np.arange(AGES.size)
        earlier, later = self._log_hazard[before, ages], self._log_hazard[before + 1, ages]
        return np.asarray(np.exp(earlier + (place - before) * (later - earlier)))

    def period_survival(self, years: ArrayLike) -> Floats:
        """Survival under the rates of each year."""
        hazard = self.hazard(self._years(years)[..., None])
        return np.asarray(np.exp(hazard / 2 - hazard.cumsum(axis=-1)))

    def cohort_survival(self, years: ArrayLike) -> Floats:
        """The share of each cohort that is alive in each of these whole years."""
        return np.asarray(self._cohorts[self._years(years).astype(int) - 1950])

    def nrr(self, *, cohort: bool = True) -> Floats:
        """Daughters per girl born in each fifth year, with the mothers' survival or the year's."""
        survival = self.cohort_survival if cohort else self.period_survival
        return np.asarray((survival(FIFTH_YEARS) * self.maternity).sum(axis=1))

    def fit(self, *, cohort: bool = True) -> BirthCurve:
        """The births of a constant NRR that then changes steadily, with time in calendar years."""
        used = self.span.lowest >= FIFTH_YEARS
        years, logs = FIFTH_YEARS[used], np.log(self.nrr(cohort=cohort)[used])
        onsets = np.arange(1950, max(years[-1] - _SHORTEST_FALL, 1950) + 1)
        since = np.maximum(years - onsets[:, None], 0)
        centred = since - since.mean(axis=1, keepdims=True)
        paces = centred @ logs / (centred**2).sum(axis=1)
        best = (paces * (centred @ logs)).argmax()
        plateau = logs.mean() - paces[best] * since[best].mean()
        return self._curve(paces[best], plateau - paces[best] * onsets[best], float(onsets[best]))

    def fit_without_onset(self, *, cohort: bool = True) -> BirthCurve:
        """The births of a line through ln NRR over the decline, which has held for ever."""
        used = (self.span.highest <= FIFTH_YEARS) & (self.span.lowest >= FIFTH_YEARS)
        years, logs = FIFTH_YEARS[used], np.log(self.nrr(cohort=cohort)[used])
        pace = np.polyfit(years, logs, 1)[0] if years.size > 1 else 0.0
        return self._curve(pace, logs.mean() - pace * years.mean(), None)

    def momentum(self, curve: BirthCurve, years: ArrayLike, *, cohort: bool = True) -> Floats:
        """The momentum of the survivors of these births, in each of these whole years."""
        times = self._years(years)
        period = self.period_survival(times)
        born = np.exp(curve.log(times[..., None] - AGES) - curve.log(times[..., None]))
        women = born * (self.cohort_survival(times) if cohort else period)
        mu, sigma = (np.interp(times, FIFTH_YEARS, each) for each in self._mothers_ages)
        sigma = sigma if curve.sigma else np.zeros_like(sigma)
        ahead = yet_to_bear(AGES, mu[..., None], sigma[..., None], width=1)
        final = period.sum(axis=-1) / mu * (women * ahead / period).sum(axis=-1)
        return np.asarray(final / women.sum(axis=-1))[()]

    def factors(self, years: ArrayLike) -> Factors:
        """The fitted curve's momentum had mortality always been the year's, had births been
        constant, and the rest."""
        curve = self.fit()
        fertility = self.momentum(curve, years, cohort=False)
        mortality = self.momentum(replace(curve, k=0, level=0), years)
        return Factors(fertility, mortality, self.momentum(curve, years) / (fertility * mortality))

    def neutral_year(self, *, cohort: bool = True) -> float | None:
        """When the fitted curve first falls through 1 after the onset, if by the last year.

        Without `cohort`, it is the fertility factor that does.
        """
        curve = self.fit()
        years = np.arange(curve.knots[0], self.last_year + 1)
        logs = np.log(self.momentum(curve, years, cohort=cohort))
        falls = np.flatnonzero((logs[:-1] > 0) & (logs[1:] <= 0))
        if not falls.size:
            return None
        return float(years[falls[0]] + logs[falls[0]] / (logs[falls[0]] - logs[falls[0] + 1]))

    def _curve(self, pace: float, level: float, onset: float | None) -> BirthCurve:
        mu, sigma = (each[self.span.lowest >= FIFTH_YEARS].mean() for each in self._mothers_ages)
        return BirthCurve(float(mu), float(pace), onset, float(sigma), float(level))

    def _years(self, years: ArrayLike) -> Floats:
        asked = finite(years, "the year")
        if (wrong := asked[(asked % 1 != 0) | (asked < 1950) | (asked > self.last_year)]).size:
            raise InputError(f"{wrong[0]:g} is not a whole year from 1950 to {self.last_year}")
        return asked

    @cached_property
    def _log_hazard(self) -> Floats:
        return np.log([np.diff(table.cumulative_hazard(_EDGES)) for table in self._tables.values()])

    @cached_property
    def _cohorts(self) -> Floats:
        """Cohort survival in each year from 1950."""
        years = np.arange(1950, self.last_year + 1)
        rows = np.vstack([self.period_survival(1950), self.surviving(years[:-1])])
        for before, row in pairwise(rows):
            row[1:] *= before[:-1]
        return rows

    def surviving(self, years: Floats) -> Floats:
        """The chance to reach the middle of each year of age, from a year before or from birth."""
        # Half a year is spent at the age before, and then half a year at this one.
        before, after = (self.hazard(years[:, None] + part) for part in (0.25, 0.75))
        return np.asarray(np.exp(-(np.pad(before[:, :-1], ((0, 0), (1, 0))) + after) / 2))

    @cached_property
    def _mothers_ages(self) -> tuple[Floats, Floats]:
        """Their mean and standard deviation in each fifth year."""
        weights = self.period_survival(FIFTH_YEARS) * self.maternity
        weights /= weights.sum(axis=1, keepdims=True)
        mean = weights @ AGES
        return mean, np.sqrt(weights @ AGES**2 - mean**2)
