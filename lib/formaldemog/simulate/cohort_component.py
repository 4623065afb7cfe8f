"""Cohort-component projection of a female population."""

from __future__ import annotations

import math
from array import array
from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from ..schedules import SEX_RATIO_AT_BIRTH, Fertility, Floats, InputError, Mortality
from ..schedules.delayed_senescence import DelayedSenescence
from ..schedules.inputs import finite, from_age_zero, of_kind, sex_ratio
from .grid import TOO_MANY, Surface, checked_step, rates_on, steps_in, time_grid
from .survivorship import survivorship

BirthRule = float | Callable[[Floats], ArrayLike] | Literal["replacement", "deaths"] | None

# The age range grows before its top group holds this share of the people, which is below rounding.
_NEGLIGIBLE = 1e-18
OLDEST_MIGRANT = 130


class ImpossiblePath(InputError):
    """A run that cannot go on. It keeps the time, for a caller who knows the calendar year."""

    def __init__(self, time: float, cause: str) -> None:
        super().__init__(time, cause)
        self.time, self.cause = time, cause

    def __str__(self) -> str:
        return f"in year {np.floor(self.time):.0f} {self.cause}"


@dataclass(frozen=True)
class Run:
    """Stocks are at `times`. Flows are per year, as means over each step: plot them at `midtimes`.

    `counts` is the last age structure and `structures` has a row for each time kept, both in groups
    that start at `ages`. `support_ratio`, ages 15-64 over 65 and above, is infinite while nobody is
    old, and NaN while nobody is adult. `tfr` is None in a run without fertility, and
    `migrants`, the net inflow, in a closed one.
    """

    times: Floats
    population: Floats
    support_ratio: Floats
    births: Floats
    deaths: Floats
    tfr: Floats | None
    ages: Floats
    counts: Floats
    structures: Floats
    migrants: Floats | None = None

    @property
    def midtimes(self) -> Floats:
        """The middle of each step."""
        return (self.times[:-1] + self.times[1:]) / 2


def cohort_component(
    counts: ArrayLike,
    mortality: Mortality | DelayedSenescence | Surface,
    fertility: Fertility | Callable[[float], Fertility] | None = None,
    *,
    years: float,
    step: float = 1.0,
    start: float = 0.0,
    births: BirthRule = None,
    keep: ArrayLike = (),
    sex_ratio_at_birth: float = SEX_RATIO_AT_BIRTH,
    migration: Callable[[float], ArrayLike] | None = None,
) -> Run:
    """Project women counted in groups one step wide, until the step that completes the years.

    `mortality` may be a hazard of age and time, and `fertility` a function of time. `births`
    overrides the level of fertility: girls a year, as a number or a function of time; "deaths",
    as many as die; or "replacement", the level at which the cohorts alive replace themselves.
    Age structures are stored only at the times in `keep`. `migration(time)` gives the net
    migrants a year in each group: half of a step's come at its start, and half at its end. The rule
    "deaths" then makes up for them too.
    """
    step = checked_step(step)
    times = time_grid(start, years, step)
    middles = times[:-1] + step / 2
    people = from_age_zero(counts, "the count", step)
    girls = 1 / (1 + sex_ratio(sex_ratio_at_birth))
    if fertility is not None and not callable(fertility):
        of_kind(fertility, Fertility, "fertility", "a Fertility, or a function of time")
    rule, prescribed = _birth_rule(births, fertility is not None, middles, step)
    kept = _positions(keep, times, step)
    wanted = {*np.floor(kept).astype(int).tolist(), *np.ceil(kept).astype(int).tolist()}
    varies = callable(fertility) or not isinstance(mortality, Mortality)

    groups = max(people.size + 1, steps_in(100, step))
    if migration is not None:
        groups = max(groups, steps_in(OLDEST_MIGRANT + 1, step) + 2)
    # A cohort keeps its slot for life, and each new one takes the slot before: nobody is copied.
    first = middles.size
    slots = np.concatenate([np.zeros(first), people, np.zeros(groups - people.size)])
    people, stale = slots[first:], True
    surviving = survivorship(mortality, groups, step)
    per_birth = np.cumprod(surviving(times[0]))
    weights = _weights(groups, step)
    stocks, flows, structures = array("d"), array("d"), {}
    tfr = own_children = replacement = arrived = 0.0

    for index, time in enumerate(middles.tolist()):
        if index in wanted:
            structures[index] = people.copy()
        if stale or varies:
            entering = surviving(time)
            newborn, leaving = float(entering[0]), np.append(entering[1:], 0)
            weights[3] = 1 - leaving
            if fertility is not None:
                if stale or callable(fertility):
                    schedule = fertility(time) if callable(fertility) else fertility
                    tfr, daughters = schedule.tfr, _children(schedule, groups, step) * girls
                # Women bear at the mean of their rates before and after the step.
                weights[4] = (daughters[:-1] + leaving * daughters[1:]) / 2
                own_children = newborn * float(daughters[0]) / 2
            if rule == "replacement":
                replacement = float(weights[4, : per_birth.size] @ per_birth) + own_children
                per_birth = entering[: per_birth.size] * np.append(1, per_birth[:-1])
            stale = False
        total, workers, old, dying, borne = weights.dot(people).tolist()
        if migration is not None:
            half = finite(migration(time), "migration") * (step / 2)
            arrived = 2 * float(half.sum())
            _migrate(people, half, time, step)
            dying, borne = weights[3:].dot(people).tolist()

        if rule in ("fertility", "replacement"):
            if rule == "replacement" and not replacement:
                raise ImpossiblePath(time, "no level of fertility gives replacement")
            level = 1 / replacement if rule == "replacement" else 1.0
            if level * own_children >= 1:
                raise ImpossiblePath(time, "the newborn replace themselves within a step")
            born = level * borne / (1 - level * own_children)
        else:
            if rule == "deaths" and newborn < 1e-9:  # an infinite hazard is capped, so not 0
                raise ImpossiblePath(time, "no newborn survives to replace the dead")
            born = (dying - arrived) / newborn if rule == "deaths" else prescribed[index]
            if born < 0:
                raise ImpossiblePath(time, "migrants outnumber deaths, even if nobody is born")
            if born and fertility is not None and borne * TOO_MANY <= born:
                raise ImpossiblePath(time, "births are needed, but no woman has any fertility")
            level = born / (borne + born * own_children) if born and borne else 0.0
        if not total + born < TOO_MANY:
            raise ImpossiblePath(time, f"the population passes {TOO_MANY:g}")
        stocks.extend((total, workers, old))
        flows.extend((born, dying + born * (1 - newborn), level * tfr, arrived))

        people *= leaving
        first -= 1
        slots[first] = born * newborn
        if migration is not None:
            _migrate(slots[first : first + groups], half, time, step)
        if slots[first + groups - 1] > _NEGLIGIBLE * total:
            more = groups // 16 + 1
            groups, slots, stale = groups + more, np.append(slots, np.zeros(more)), True
            surviving, weights = survivorship(mortality, groups, step), _weights(groups, step)
        people = slots[first : first + groups]

    structures[middles.size] = people
    population, working, retired = np.append(stocks, weights[:3] @ people).reshape(-1, 3).T
    born_by_step, died_by_step, tfrs, arrivals = np.array(flows).reshape(-1, 4).T
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        support_ratio = working / retired
    return Run(
        times=times,
        population=population,
        support_ratio=support_ratio,
        births=born_by_step / step,
        deaths=died_by_step / step,
        tfr=None if fertility is None else tfrs,
        ages=step * np.arange(groups, dtype=float),
        counts=people.copy(),
        structures=_between(structures, kept, groups),
        migrants=None if migration is None else arrivals / step,
    )


def _migrate(people: Floats, arrivals: Floats, time: float, step: float) -> None:
    if arrivals.ndim != 1 or arrivals.size > steps_in(OLDEST_MIGRANT + 1, step):
        raise InputError(f"migration must be a list by age group, up to age {OLDEST_MIGRANT}")
    people[: arrivals.size] += arrivals
    if people.min() < 0:
        age = int(step * np.argmax(people < 0))
        raise ImpossiblePath(time, f"more women leave at age {age} than there are")


def _birth_rule(
    births: BirthRule, has_fertility: bool, middles: Floats, step: float
) -> tuple[str, list[float]]:
    if births is not None and not isinstance(births, str):
        return "prescribed", (step * rates_on(births, "births", year=middles)).tolist()
    if births not in (None, "replacement", "deaths"):
        raise InputError(f"births can follow 'replacement' or 'deaths', not {births!r}")
    if births != "deaths" and not has_fertility:
        raise InputError("give either a fertility schedule or the births")
    return births or "fertility", []


def _weights(groups: int, step: float) -> Floats:
    """Rows that sum an age structure: everybody, ages 15-64, the old, then deaths and births."""
    adult, old = (np.clip(np.arange(1, groups + 1) - age / step, 0, 1) for age in (15, 65))
    return np.array([np.ones(groups), adult - old, old, np.zeros(groups), np.zeros(groups)])


def _children(schedule: Fertility, groups: int, step: float) -> Floats:
    """The births per woman and step in each group, and in the one above the top."""
    return np.diff(schedule.cumulative(step * np.arange(groups + 2)))


def _positions(keep: ArrayLike, times: Floats, step: float) -> Floats:
    """The times to keep, in steps from the start."""
    asked = finite(keep, "the times to keep").ravel()
    positions: Floats = np.round((asked - times[0]) / step, 7)
    if (outside := asked[(positions < 0) | (positions > times.size - 1)]).size:
        raise InputError(f"time {outside[0]:g} is outside the run, {times[0]:g} to {times[-1]:g}")
    return positions


def _between(structures: dict[int, Floats], positions: Floats, groups: int) -> Floats:
    """The age structures at these positions, by straight lines where they fall within a step."""
    rows = np.zeros((positions.size, groups))
    for row, position in zip(rows, positions.tolist(), strict=True):
        past = position % 1
        for index, share in ((math.floor(position), 1 - past), (math.ceil(position), past)):
            row[: structures[index].size] += share * structures[index]
    return rows
