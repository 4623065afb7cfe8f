"""Women who each draw a lifespan at birth, and bear daughters by the years they have left."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..schedules import Floats, InputError, Mortality
from ..schedules.inputs import exact_ages, from_age_zero, positive
from .lives import lifespans

_MOST_LIVES = 20_000_000


@dataclass(frozen=True)
class Families:
    """The dates of every life. Lives with different `founder`s are independent of each other."""

    born: Floats
    died: Floats
    founder: NDArray[np.intp]

    def alive(self, time: float) -> NDArray[np.bool_]:
        """Who is alive at a time within the years simulated."""
        return (self.born <= time) & (time < self.died)


def families(
    ages: ArrayLike, mortality: Mortality, fertility: ArrayLike, *, years: float, seed: int
) -> Families:
    """Follow founders, of these `ages` at time 0, and all their descendants born within `years`.

    A woman with between y and y + 1 years left bears daughters at the rate `fertility[y]`, as a
    Poisson process, whatever her age.
    """
    born, years = -exact_ages(ages, "ages").ravel(), positive(years, "years", or_zero=True)
    summed = np.append(0, np.cumsum(from_age_zero(fertility, "fertility")))
    edges = np.arange(summed.size, dtype=float)
    random, founder = np.random.default_rng(seed), np.arange(born.size)
    generations: list[tuple[Floats, Floats, NDArray[np.intp]]] = []
    lives = born.size
    while born.size or not generations:
        start = np.maximum(born, 0)
        died = born + lifespans(mortality, born.size, seed=random, age=start - born)
        generations.append((born, died, founder))
        # Summed fertility is a clock on which births arrive at the rate 1.
        first, last = (np.interp(died - time, edges, summed) for time in (start, years))
        if (lives := lives + (first - last).sum()) > _MOST_LIVES:
            raise InputError(f"more than {_MOST_LIVES:,} lives: take fewer founders or years")
        mothers = np.repeat(np.arange(born.size), random.poisson(first - last))
        left = np.interp(random.uniform(last[mothers], first[mothers]), summed, edges)
        born, founder = died[mothers] - left, founder[mothers]
    return Families(*map(np.concatenate, zip(*generations, strict=True)))
