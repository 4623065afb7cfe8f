"""The schedules of one population, kept together."""

from dataclasses import dataclass

from .age_structure import AgeStructure
from .fertility import Fertility
from .inputs import positive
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
        positive(self.sex_ratio_at_birth, "sex_ratio_at_birth", or_zero=True)

    @property
    def female_share(self) -> float:
        """The share of births that are girls."""
        return 1 / (1 + self.sex_ratio_at_birth)
