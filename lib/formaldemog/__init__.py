"""A book of formal demography that runs: the names that its readers use."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from .data.countries import country as country
    from .data.population import Population as Population
    from .data.readers.reading import read_life_table as read_life_table
    from .data.readers.reading import read_population as read_population
    from .data.world import world as world
    from .models.declining_mortality import DecliningMortality as DecliningMortality
    from .models.leslie import Leslie as Leslie
    from .models.pseudostable import Pseudostable as Pseudostable
    from .models.stable import Stable as Stable
    from .proof import Derivation as Derivation
    from .proof import StepError as StepError
    from .schedules import AgeStructure as AgeStructure
    from .schedules import DataWarning as DataWarning
    from .schedules import Fertility as Fertility
    from .schedules import GammaGompertz as GammaGompertz
    from .schedules import Gompertz as Gompertz
    from .schedules import InputError as InputError
    from .schedules import LifeTable as LifeTable
    from .schedules import Makeham as Makeham
    from .schedules import Rectangular as Rectangular
    from .schedules import Siler as Siler
    from .simulate.policies import project as project

# Loaded on first use, so that numeric work never pays for SymPy.
_HOMES = {
    "AgeStructure": "schedules",
    "DataWarning": "schedules",
    "DecliningMortality": "models.declining_mortality",
    "Derivation": "proof",
    "Fertility": "schedules",
    "GammaGompertz": "schedules",
    "Gompertz": "schedules",
    "InputError": "schedules",
    "Leslie": "models.leslie",
    "LifeTable": "schedules",
    "Makeham": "schedules",
    "Population": "data.population",
    "Pseudostable": "models.pseudostable",
    "Rectangular": "schedules",
    "Siler": "schedules",
    "Stable": "models.stable",
    "StepError": "proof",
    "country": "data.countries",
    "project": "simulate.policies",
    "read_life_table": "data.readers.reading",
    "read_population": "data.readers.reading",
    "world": "data.world",
}
__all__ = list(_HOMES)


def __getattr__(name: str) -> Any:
    if name == "__version__":
        return import_module("importlib.metadata").version(__name__)
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f".{_HOMES[name]}", __name__), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
