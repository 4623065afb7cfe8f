"""Who survives a step of a projection, in groups of age as wide as the step."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from ..schedules import AgeStructure, Floats, Mortality
from ..schedules.delayed_senescence import DelayedSenescence
from ..schedules.inputs import of_kind
from ..schedules.quadrature import gauss_panels
from .grid import FATAL, KNOTS, Surface, checked_step, rates_on, steps_in


def counts_by_step(structure: AgeStructure, mortality: Mortality, step: float) -> Floats:
    """The same people in groups one step wide, spread within each year of age as survivors are."""
    of_kind(structure, AgeStructure, "structure", "an AgeStructure")
    of_kind(mortality, Mortality, "mortality", "a life table or a law of mortality")
    step, counts = checked_step(step), structure.single_years(mortality)
    edges = step * np.arange(steps_in(counts.size, step))
    pieces = np.union1d(edges, np.arange(counts.size + 1))
    year = pieces[:-1].astype(int)
    lived = np.maximum(mortality.person_years(pieces), 1e-300 * np.diff(pieces))
    people = counts[year] * (lived / np.bincount(year, lived)[year])
    return np.add.reduceat(people, np.searchsorted(pieces, edges))


def survivorship(
    mortality: Mortality | DelayedSenescence | Surface, groups: int, step: float
) -> Callable[[float], Floats]:
    """As a function of time, the share that lives to enter each group: L0 / step, L1 / L0, ...

    Ratios of person-years stay second order however steep the hazard is within a group.
    """
    edges = step * np.arange(groups + 1.0)
    if isinstance(mortality, Mortality):
        passing = np.exp(-np.diff(np.minimum(mortality.cumulative_hazard(edges), FATAL)))
        ahead = mortality.life_expectancy(edges)
        fixed = _ratios(passing, (ahead[:-1] - passing * ahead[1:]) / step)
        return lambda time: fixed

    # Infancy's panels shrink with the step, or they would leave an error that no step removes.
    knots = np.union1d(np.linspace(0, 1, steps_in(64, min(step, 1)) + 1) ** 2, KNOTS[KNOTS >= 1])
    panels = np.union1d(edges, knots[edges[-1] > knots])
    shares, firsts = np.diff(panels) / step, np.searchsorted(panels, edges)
    own_first = np.repeat(firsts[:-1], np.diff(firsts))
    nodes, weights = gauss_panels(panels, 2)

    def at(time: float) -> Floats:
        if isinstance(mortality, DelayedSenescence):
            summed = np.minimum(mortality.period(time).cumulative_hazard(panels), FATAL)
            within = np.where(summed[1:] < FATAL, np.diff(summed), FATAL)
        else:
            hazard = rates_on(mortality, "the hazard", FATAL, age=nodes.ravel(), time=time)
            within = (hazard[::2] + hazard[1::2]) * weights[:, 0]
        within = np.maximum(within, 1e-100)
        # exp(-800) is zero already, and a larger term would swamp the hazards at later ages.
        summed = np.concatenate([[0], np.cumsum(np.minimum(within, 800))])
        lived = shares * np.exp(summed[own_first] - summed[:-1]) * (-np.expm1(-within) / within)
        return _ratios(np.exp(-np.diff(summed[firsts])), np.add.reduceat(lived, firsts[:-1]))

    return at


def _ratios(passing: Floats, lived: Floats) -> Floats:
    """From the share that passes through each group, and the share of it lived on average."""
    later = passing[:-1] * lived[1:] / np.maximum(lived[:-1], 1e-300)
    return np.asarray(np.clip(np.concatenate([lived[:1], later]), 0, 1))
