"""The schedules of one population, kept together."""

from __future__ import annotations

from dataclasses import dataclass

from .age_structure import AgeStructure
from .fertility import Fertility
from .inputs import InputError, of_kind, sex_ratio
from .mortality import Mortality

SEX_RATIO_AT_BIRTH = 1.05


@dataclass(frozen=True)
class Schedules:
    """Women's mortality and fertility, and their age structure where it is known."""

    life_table: Mortality
    fertility: Fertility
    age_structure: AgeStructure | None = None
    sex_ratio_at_birth: float = SEX_RATIO_AT_BIRTH

    def __post_init__(self) -> None:
        of_kind(self.life_table, Mortality, "life_table", "a life table or a law of mortality")
        of_kind(self.fertility, Fertility, "fertility", "a Fertility")
        if self.age_structure is not None:
            of_kind(self.age_structure, AgeStructure, "age_structure", "an AgeStructure")
        object.__setattr__(self, "sex_ratio_at_birth", sex_ratio(self.sex_ratio_at_birth))

    def require_age_structure(self, purpose: str) -> AgeStructure:
        """The age structure, or an error that names what needed it."""
        if self.age_structure is None:
            raise InputError(f"{purpose} needs an age structure, and there are only rates")
        return self.age_structure

    @property
    def female_share(self) -> float:
        """The share of births that are girls."""
        return 1 / (1 + self.sex_ratio_at_birth)


def require_schedules(given: object) -> None:
    """Refuse a life table alone, or anything else, where fertility is needed too."""
    of_kind(given, Schedules, "the population", "a Population(life_table, fertility)")
