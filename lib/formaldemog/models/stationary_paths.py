"""Where the fertility policies of Schmertmann and Rau (2015) lead, and how soon they get there."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..schedules import Floats, InputError, Schedules
from ..schedules.inputs import one_of
from .stable import Stable

PATHS = ("replacement", "constant_population", "constant_births")
# The same three, as Schmertmann and Rau name them.
POLICIES = ("constant_fertility", "constant_population", "constant_births")
_CELLS = 8  # to a year of age


def stationary_limit(population: Schedules, policy: str) -> dict[str, float]:
    """The population, births, tfr and support_ratio that a policy tends to, mortality constant."""
    policy = _path(policy, PATHS)
    structure = population.require_age_structure("a policy")
    mortality, stable = population.life_table, Stable(population)
    young, working = mortality.person_years([0, 15, 65])
    old = mortality.survival(65) * mortality.life_expectancy(65)
    e0 = float(young + working + old)
    if policy == "replacement":
        births = stable.equivalent_births(rate=0)
    elif policy == "constant_population":
        births = structure.total / e0
    else:
        counts = structure.single_years(mortality)
        rates = population.fertility.rate(np.arange(counts.size))
        births = float(population.female_share * counts @ rates)
    return {
        "population": births * e0,
        "births": births,
        "tfr": stable.replacement_tfr,
        "support_ratio": float(working / old) if old else np.inf,
    }


@dataclass(frozen=True)
class Wave:
    """Births tend to their limit plus the real part of `amplitude * exp(root * t)`.

    The times are those at which this wave's crests change by one person a year: in the total,
    and at the single age where they are highest.
    """

    root: complex
    amplitude: complex
    total_steady_after: float
    ages_steady_after: float


def slowest_wave(population: Schedules, policy: str) -> Wave:
    """The second root of a policy's renewal equation. Constant births have no such equation."""
    mortality, fertility = population.life_table, population.fertility
    policy = _path(policy, ("replacement", "constant_population"))
    counts = population.require_age_structure("a policy").single_years(mortality)
    top = int(mortality.top_age())
    edges = np.arange(top * _CELLS + 1) / _CELLS
    ages, lived = edges[1:] - 0.5 / _CELLS, mortality.person_years(edges)
    if policy == "replacement":
        level = Stable(population).replacement_tfr / fertility.tfr * population.female_share
        kernel = level * lived * fertility.rate(ages)
    else:
        kernel = -np.diff(mortality.survival(edges))
    root = _second_root(ages, kernel)
    # The births of the past, as the survivors imply them, a cell at a time.
    years = np.maximum(lived.reshape(top, _CELLS).sum(axis=1), 1e-300)
    past = np.repeat(np.pad(counts, (0, top))[:top] / years, _CELLS) / _CELLS
    discount = np.exp(-root * ages)
    weights = kernel * discount
    ahead = np.cumsum(weights[::-1])[::-1] - weights / 2
    amplitude = 2 * (past / discount) @ ahead / (ages @ weights)
    change = amplitude * root * discount * lived
    total = abs(change.sum()) if policy == "replacement" else 0
    times = np.log(np.maximum([total, _CELLS * np.abs(change).max()], 1)) / -root.real
    return Wave(root, complex(amplitude), *times.tolist())


def _path(policy: str, allowed: tuple[str, ...]) -> str:
    one_of(policy, (*allowed, "constant_fertility"), "policy")
    return "replacement" if policy == "constant_fertility" else policy


def _second_root(ages: Floats, kernel: Floats) -> complex:
    """The complex r of largest real part with sum(kernel * exp(-r * ages)) = 1."""
    yearly = np.trim_zeros(kernel.reshape(-1, _CELLS).sum(axis=1), "b")
    # Whole years make it a polynomial, whose roots are all found; Newton's method refines them.
    factors = np.roots(np.append(1, -yearly)) if yearly.size <= 500 else np.empty(0)
    guesses = np.log(factors[(factors.imag > 0) & (abs(factors) > 0.85)])
    with np.errstate(all="ignore"):
        for _ in range(12):
            terms = kernel * np.exp(-guesses[:, None] * ages)
            guesses = guesses + (terms.sum(axis=1) - 1) / (terms @ ages)
        # A root that leans on the last ages comes from cutting the kernel there.
        sound = (abs(terms.sum(axis=1) - 1) < 1e-9) & (abs(terms[:, -1]) < 1e-8)
    roots = guesses[sound & (guesses.imag > 1e-6)]
    if not roots.size:
        raise InputError("these rates give no wave that lasts")
    return complex(roots[roots.real.argmax()])
