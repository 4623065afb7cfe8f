"""The plain way to do each job: what a demographer would write with NumPy and SciPy."""

from math import exp, expm1

import numpy as np
from scipy.integrate import quad
from scipy.optimize import brentq


def integral(function, low, high):
    return quad(function, low, high, epsabs=0, epsrel=1e-10)[0]


def momentum(times, alpha, beta, mu, k):
    def survival(a):
        return exp(-alpha / beta * expm1(beta * a))

    def at(t):
        def g(a):
            return exp(k * (a * a / (2 * mu) - a / 2 - t * a / mu))

        return integral(g, 0, mu) / integral(lambda a: g(a) * survival(a), 0, 130)

    return integral(survival, 0, 130) / mu * np.array([at(t) for t in times.tolist()])


def table_1_row(level, b, c, t):
    """Each cell on its own, as the paper defines it."""
    now = exp(level - c * t)

    def summed(a):
        return now * (exp(b * a) - exp(c * a)) / (b - c)

    def total(weight):
        return integral(lambda a: weight(a) * exp(-summed(a)), 0, 160)

    def size():
        return integral(lambda a: exp(-summed(a)), 0, 160)

    def deaths():
        return total(lambda a: now * exp(b * a))

    return [
        size(),
        integral(lambda a: exp(-now * expm1(b * a) / b), 0, 160),
        total(lambda a: a * now * exp(b * a)) / deaths(),
        total(lambda a: a) / size(),
        deaths() / size(),
        (1 - deaths()) / size(),
        total(summed) / size(),
    ]


def rates_and_momentum(lived, maternity, women):
    """Lotka's r, r by remaining years, and momentum, from columns by single year of age."""
    size = lived.size
    ages = np.arange(size) + 0.5
    lotka = brentq(lambda r: np.exp(-r * ages) @ (lived * maternity) - 1, -0.2, 0.2, xtol=1e-14)
    falls = lived - np.append(lived[1:], 0)
    dying = np.zeros((size, size))
    for age in range(size):
        dying[age, : size - age] = falls[age:]
    chances = dying / lived[:, None]
    fertility = (women * maternity) @ chances / (women @ chances)
    remaining = brentq(
        lambda r: np.sum(np.exp(-r * ages)[:, None] * dying * fertility) - 1, -0.2, 0.2, xtol=1e-14
    )
    net = lived * maternity
    ahead = np.cumsum(net[::-1])[::-1] - net / 2
    return lotka, remaining, lived.sum() * (women / lived) @ ahead / (ages @ net) / women.sum()


def projection(matrix, counts, steps):
    totals = np.empty(steps)
    for step in range(steps):
        counts = matrix @ counts
        totals[step] = counts.sum()
    return totals
