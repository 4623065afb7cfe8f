"""The laws of mortality."""

from dataclasses import dataclass, fields

import numpy as np

from .inputs import Floats, positive
from .mortality import Law, Mortality


def _check_parameters(law: "Gompertz | Makeham | Siler | GammaGompertz | Rectangular") -> None:
    for field in fields(law):
        optional = field.name in ("constant", "infant")
        value = positive(getattr(law, field.name), field.name, or_zero=optional)
        object.__setattr__(law, field.name, value)


def _exponential_ahead(level: float, slope: float, age: Floats, years: Floats) -> Floats:
    """The integral of level * exp(slope * a) over the years after an age."""
    return level * np.exp(slope * age) * (np.expm1(slope * years) / slope)


@dataclass(frozen=True)
class Gompertz(Law):
    """The hazard alpha * exp(beta * age)."""

    alpha: float
    beta: float

    def __post_init__(self) -> None:
        _check_parameters(self)

    def _hazard(self, age: Floats) -> Floats:
        return self.alpha * np.exp(self.beta * age)

    def _hazard_ahead(self, age: Floats, years: Floats) -> Floats:
        return _exponential_ahead(self.alpha, self.beta, age, years)


@dataclass(frozen=True)
class Makeham(Law):
    """The hazard alpha * exp(beta * age) + constant."""

    alpha: float
    beta: float
    constant: float

    def __post_init__(self) -> None:
        _check_parameters(self)

    def _hazard(self, age: Floats) -> Floats:
        return self.alpha * np.exp(self.beta * age) + self.constant

    def _hazard_ahead(self, age: Floats, years: Floats) -> Floats:
        return _exponential_ahead(self.alpha, self.beta, age, years) + self.constant * years


@dataclass(frozen=True)
class Siler(Makeham):
    """Makeham's hazard plus infant * exp(-infant_decline * age)."""

    infant: float
    infant_decline: float

    def _hazard(self, age: Floats) -> Floats:
        return super()._hazard(age) + self.infant * np.exp(-self.infant_decline * age)

    def _hazard_ahead(self, age: Floats, years: Floats) -> Floats:
        childhood = _exponential_ahead(self.infant, -self.infant_decline, age, years)
        return super()._hazard_ahead(age, years) + childhood


@dataclass(frozen=True)
class GammaGompertz(Law):
    """The hazard alpha e^(beta a) / (1 + alpha (e^(beta a) - 1) / plateau).

    Gompertz lives with gamma-distributed frailty, of mean 1 and variance beta / plateau.
    """

    alpha: float
    beta: float
    plateau: float = 0.7

    def __post_init__(self) -> None:
        _check_parameters(self)

    def _hazard(self, age: Floats) -> Floats:
        fading = np.exp(-self.beta * age)
        return self.alpha / (fading + self.alpha / self.plateau * (1 - fading))

    def _hazard_ahead(self, age: Floats, years: Floats) -> Floats:
        growth = self.beta * years
        # log(1 + share * expm1(growth)), in logarithms because expm1 overflows on the plateau.
        with np.errstate(divide="ignore"):
            rise = np.log(self._hazard(age) / self.plateau) + growth + np.log(-np.expm1(-growth))
        return np.asarray(self.plateau / self.beta * np.logaddexp(0, rise))


@dataclass(frozen=True)
class Rectangular(Mortality):
    """Everybody lives to omega, and dies then."""

    omega: float

    def __post_init__(self) -> None:
        _check_parameters(self)

    @property
    def breaks(self) -> Floats:
        return np.array([self.omega])

    def _hazard(self, age: Floats) -> Floats:
        return np.where(age < self.omega, 0.0, np.inf)

    def _cumulative_hazard(self, age: Floats) -> Floats:
        return self._hazard(age)

    def _life_expectancy(self, age: Floats) -> Floats:
        return np.maximum(self.omega - age, 0.0)
