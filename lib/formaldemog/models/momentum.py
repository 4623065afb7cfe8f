"""A population's final size over its present one, if fertility goes to replacement at once."""

import math

from ..schedules import AgeStructure, InputError, Mortality, Schedules
from ..schedules.inputs import of_kind
from ..schedules.vital import require_schedules
from .stable import Stable


def momentum(schedules: Schedules) -> float:
    """Preston and Guillot's momentum of women, for any age structure."""
    final, present = _women(schedules)
    return final / present


def momentum_of_both_sexes(
    schedules: Schedules, male_life_table: Mortality, male_age_structure: AgeStructure
) -> float:
    """The same for the whole population, with boys born at the sex ratio at birth."""
    if male_life_table is None or male_age_structure is None:
        raise InputError("the momentum of both sexes needs men's life table and age structure")
    of_kind(male_life_table, Mortality, "male_life_table", "a life table or a law of mortality")
    of_kind(male_age_structure, AgeStructure, "male_age_structure", "an AgeStructure")
    final, present = _women(schedules)
    longevity = float(male_life_table.life_expectancy() / schedules.life_table.life_expectancy())
    men = final * schedules.sex_ratio_at_birth * longevity
    return (final + men) / (present + male_age_structure.total)


def keyfitz_momentum(schedules: Schedules) -> float:
    """Keyfitz's momentum: that of the stable population with these rates."""
    stable = Stable(schedules)
    growth = stable.intrinsic_rate * stable.generation_length
    # (R - 1) / (r R) with R = exp(r T), in a form that has its limit T at replacement.
    years = stable.generation_length * (-math.expm1(-growth) / growth if growth else 1)
    e0 = float(schedules.life_table.life_expectancy())
    return e0 * stable.birth_rate * years / stable.mean_age_of_childbearing()


def _women(schedules: Schedules) -> tuple[float, float]:
    """Their final number, and their present one."""
    require_schedules(schedules)
    present = schedules.require_age_structure("momentum").total
    births = Stable(schedules).equivalent_births(rate=0)
    return births * float(schedules.life_table.life_expectancy()), present
