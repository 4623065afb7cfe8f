"""Time `evaluate` and `world` beside the loops that a reader would write. Prints a table."""

import math
import time

import numpy as np
import pandas as pd
import sympy as sp
from scipy.integrate import quad

import formaldemog as fd
from formaldemog.data.countries import YEARS, country_names
from formaldemog.proof import evaluate

TIMES = np.linspace(-100, 100, 1000)
MU, K, OMEGA = 30, -0.02, 110


def timed(job, repeats=5):
    """The least processor time of several runs, and the result."""
    seconds = []
    for _ in range(repeats):
        start = time.process_time()
        result = job()
        seconds.append(time.process_time() - start)
    return min(seconds), np.asarray(result, dtype=float)


def derived(law):
    a, t, k, mu, omega = sp.symbols("a t k mu omega", real=True)
    ell = sp.Function("ell")
    g = sp.exp(-a * k / 2 + a**2 * k / (2 * mu) - k * t * a / mu)
    momentum = sp.Integral(g, (a, 0, mu)) / sp.Integral(g * ell(a), (a, 0, omega)) / mu
    values = {ell: law.survival, mu: MU, k: K, omega: OMEGA, t: TIMES}
    return law.life_expectancy() * evaluate(momentum, values)


def by_quad(law):
    def g(a, t):
        return math.exp(-a * K / 2 + a * a * K / (2 * MU) - K * t * a / MU)

    def size(t):
        jumps = law.breaks if law.breaks.size else None
        return quad(lambda a: g(a, t) * law.survival(a), 0, OMEGA, points=jumps)[0]

    ratios = [quad(g, 0, MU, (t,))[0] / size(t) for t in TIMES.tolist()]
    return law.life_expectancy() / MU * np.array(ratios)


def summaries():
    return pd.DataFrame(
        fd.country(name, year).summary() for name in country_names() for year in YEARS
    )


def main():
    law, table = fd.Gompertz(1e-5, 0.11), fd.country("Peru", 2020).life_table
    jobs = {
        "`evaluate`: M(t) at 1,000 times, on a law": (
            30,
            lambda: derived(law),
            lambda: by_quad(law),
        ),
        "The same on a life table": (30, lambda: derived(table), lambda: by_quad(table)),
        "`world()`": (20, lambda: fd.world().iloc[:, 2:], summaries),
    }
    print(
        "| job | library | plain | faster by | target | largest relative gap |\n" + "|---" * 6 + "|"
    )
    for name, (target, ours, theirs) in jobs.items():
        (fast, result), (slow, reference) = timed(ours, 3), timed(theirs, 1)
        gap = np.nanmax(np.abs(result / reference - 1))
        seconds = f"{1e3 * fast:.1f} ms | {1e3 * slow:.0f} ms"
        print(f"| {name} | {seconds} | {slow / fast:.0f}× | {target}× | {gap:.0e} |")


if __name__ == "__main__":
    main()
