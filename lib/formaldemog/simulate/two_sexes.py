"""The one-year, two-sex projection of Jallbjørn and Jarner (2021), exactly as they write it."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from ..schedules import Floats, InputError
from ..schedules.inputs import by_age, floats, number
from .grid import FATAL, TOO_MANY, Surface, rates_on, time_grid


def project_two_sexes(
    counts: ArrayLike,
    hazards: Sequence[Surface],
    fertility: Surface,
    *,
    years: int,
    start: float = 0.0,
    female_share: float = 0.487,
) -> Floats:
    """People on each 1 January, by sex (women first), year and single age.

    `counts` and `hazards` are pairs, women first. Rates are asked at whole ages and years. The
    scheme is first order: every newborn sees the year out, and mothers bear at their age on
    1 January. The ages are those of `counts`, and the last is an open group.
    """
    first = floats(counts, "counts")
    if first.ndim != 2 or len(first) != 2 or first.shape[1] < 2 or len(hazards) != 2:
        raise InputError("counts and hazards must each be a pair, with counts for two ages or more")
    if not 0 <= number(female_share, "female_share") <= 1:
        raise InputError(f"female_share must be from 0 to 1, not {female_share:g}")
    ages, times = np.arange(first.shape[1], dtype=float), time_grid(start, years, 1)
    where = {"age": ages, "time": times[:-1, None]}
    surviving = np.exp([-rates_on(hazard, "the hazard", FATAL, **where) for hazard in hazards])
    people = np.zeros((2, times.size, ages.size))
    people[:, 0] = [by_age(ages, sex, "the count") for sex in first]
    for year, rates in enumerate(rates_on(fertility, "fertility", np.inf, **where)):
        survivors, births = people[:, year] * surviving[:, year], people[0, year] @ rates
        if not births < TOO_MANY:
            raise InputError(f"in year {times[year]:g} births pass {TOO_MANY:g}")
        people[:, year + 1, 0] = female_share * births, (1 - female_share) * births
        people[:, year + 1, 1:] = survivors[:, :-1]
        people[:, year + 1, -1] += survivors[:, -1]
    return people
