"""Survival, fertility and age structure: what models and simulations both take in."""

from .age_structure import AgeStructure
from .fertility import Fertility
from .inputs import DataWarning, Floats, InputError
from .laws import GammaGompertz, Gompertz, Makeham, Rectangular, Siler
from .life_table import LifeTable
from .mortality import Mortality
from .vital import SEX_RATIO_AT_BIRTH, Schedules

__all__ = [
    "SEX_RATIO_AT_BIRTH",
    "AgeStructure",
    "DataWarning",
    "Fertility",
    "Floats",
    "GammaGompertz",
    "Gompertz",
    "InputError",
    "LifeTable",
    "Makeham",
    "Mortality",
    "Rectangular",
    "Schedules",
    "Siler",
]
