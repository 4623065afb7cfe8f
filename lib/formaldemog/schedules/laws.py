"""The laws of mortality."""

from __future__ import annotations

from dataclasses import dataclass, fields
from typing import ClassVar, Self

import numpy as np

from .inputs import Floats, InputError, finite, of_kind, positive
from .mortality import Law, Mortality

# Within these a fit seeks the logarithms of alpha, beta and up to three further parameters.
_LOG_BOUNDS = [(-60, 10), (np.log(1e-4), 1)] + [(-30, 10)] * 3


def _exponential_ahead(level: float, slope: float, age: Floats, years: Floats) -> Floats:
    """The integral of level * exp(slope * a) over the years after an age."""
    return level * np.exp(slope * age) * (np.expm1(slope * years) / slope)


def _span(table: Mortality, ages: tuple[float, float]) -> tuple[float, float]:
    of_kind(table, Mortality, "table", "a life table or a law of mortality")
    ends = finite(ages, "ages")
    if ends.shape != (2,) or not table.first_age <= ends[0] < ends[1]:
        raise InputError(f"ages must be a first and a last age, from {table.first_age:g} upwards")
    return ends[0], ends[1]


@dataclass(frozen=True)
class _Parametric(Law):
    """A law whose parameters can be fitted. The first two are alpha and beta."""

    # Where the search starts for the further parameters, and the ages fitted by default.
    _guesses: ClassVar[list[tuple[float, ...]]] = [()]
    _usual_ages: ClassVar[tuple[float, float]] = (30, 90)

    def __post_init__(self) -> None:
        for field in fields(self):
            optional = field.name in ("constant", "infant")
            value = positive(getattr(self, field.name), field.name, or_zero=optional)
            object.__setattr__(self, field.name, value)

    @classmethod
    def fit(cls, table: Mortality, ages: tuple[float, float] | None = None) -> Self:
        """The law nearest to a table between two exact ages: by default 30 (Siler: 0) and 90.

        Least squares on the logarithm of the hazard summed over each closed group in that range.
        Each group weighs as much as its deaths in the table.
        """
        from scipy.optimize import least_squares

        low, high = _span(table, cls._usual_ages if ages is None else ages)
        edges = getattr(table, "ages", np.arange(np.ceil(low), min(high, 1000) + 1))
        edges = edges[(edges >= low) & (edges <= high)]
        with np.errstate(invalid="ignore"):
            summed = np.diff(table.cumulative_hazard(edges))
        usable = np.isfinite(summed) & (summed > 0)
        starts, widths, logs = edges[:-1][usable], np.diff(edges)[usable], np.log(summed[usable])
        died = -np.diff(table.survival(edges))[usable]
        if logs.size < (needed := 2 + len(cls._guesses[0])):
            raise InputError(
                f"a {cls.__name__} law needs {needed} closed groups with deaths, "
                f"and ages {low:g} to {high:g} hold {logs.size}"
            )

        def misses(parameters: Floats) -> Floats:
            with np.errstate(all="ignore"):
                fitted = cls(*np.exp(parameters))._hazard_ahead(starts, widths)
            gaps = np.log(np.clip(fitted, 1e-300, 1e300)) - logs
            return np.asarray(gaps * np.sqrt(died / died.sum()))

        alpha = np.clip(logs[-1] - np.log(widths[-1]) - 0.1 * starts[-1], -59, 9)
        bounds = np.transpose(_LOG_BOUNDS[:needed])
        tolerances = dict.fromkeys(("ftol", "xtol", "gtol"), 1e-14)
        fits = [
            least_squares(misses, [alpha, *np.log([0.1, *guess])], bounds=bounds, **tolerances)
            for guess in cls._guesses
        ]
        law = np.exp(min(fits, key=lambda fit: fit.cost).x)
        if law[1] < 2e-4:
            raise InputError(f"death rates do not rise from age {low:g} to {high:g}")
        return cls(*law)


@dataclass(frozen=True)
class Gompertz(_Parametric):
    """The hazard alpha * exp(beta * age)."""

    alpha: float
    beta: float

    def _hazard(self, age: Floats) -> Floats:
        return self.alpha * np.exp(self.beta * age)

    def _hazard_ahead(self, age: Floats, years: Floats) -> Floats:
        return _exponential_ahead(self.alpha, self.beta, age, years)


@dataclass(frozen=True)
class Makeham(_Parametric):
    """The hazard alpha * exp(beta * age) + constant."""

    alpha: float
    beta: float
    constant: float
    _guesses: ClassVar[list[tuple[float, ...]]] = [(1e-4,), (1e-2,)]

    def _hazard(self, age: Floats) -> Floats:
        return self.alpha * np.exp(self.beta * age) + self.constant

    def _hazard_ahead(self, age: Floats, years: Floats) -> Floats:
        return _exponential_ahead(self.alpha, self.beta, age, years) + self.constant * years


@dataclass(frozen=True)
class Siler(Makeham):
    """Makeham's hazard plus infant * exp(-infant_decline * age)."""

    infant: float
    infant_decline: float
    _guesses: ClassVar[list[tuple[float, ...]]] = [(1e-4, 0.01, 2), (1e-2, 0.2, 0.7)]
    _usual_ages = (0, 90)

    def _hazard(self, age: Floats) -> Floats:
        return super()._hazard(age) + self.infant * np.exp(-self.infant_decline * age)

    def _hazard_ahead(self, age: Floats, years: Floats) -> Floats:
        childhood = _exponential_ahead(self.infant, -self.infant_decline, age, years)
        return super()._hazard_ahead(age, years) + childhood


@dataclass(frozen=True)
class GammaGompertz(_Parametric):
    """The hazard alpha e^(beta a) / (1 + alpha (e^(beta a) - 1) / plateau).

    Gompertz lives with gamma-distributed frailty, of mean 1 and variance beta / plateau.
    """

    alpha: float
    beta: float
    plateau: float = 0.7
    _guesses: ClassVar[list[tuple[float, ...]]] = [(0.7,), (5,)]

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
        object.__setattr__(self, "omega", positive(self.omega, "omega"))

    @classmethod
    def fit(cls, table: Mortality, ages: tuple[float, float] | None = None) -> Self:
        """The law with the table's life expectancy at the first of the ages: by default, birth."""
        first, _ = _span(table, (0, 1) if ages is None else ages)
        return cls(first + float(table.life_expectancy(first)))

    @property
    def breaks(self) -> Floats:
        """The age at which all die."""
        return np.array([self.omega])

    def _hazard(self, age: Floats) -> Floats:
        return np.where(age < self.omega, 0.0, np.inf)

    def _cumulative_hazard(self, age: Floats) -> Floats:
        return self._hazard(age)

    def _life_expectancy(self, age: Floats) -> Floats:
        return np.maximum(self.omega - age, 0.0)
