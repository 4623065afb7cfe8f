"""Death rates and nax from a life table's other columns.

The open group's nax is left as NaN: `LifeTable` takes it from the rate.
"""

from __future__ import annotations

import numpy as np

from .inputs import Floats, InputError
from .laws import Gompertz
from .timing_of_deaths import default_nax

# The usual yearly rise of the hazard in old age.
_SENESCENCE = 0.1
_ROUNDS = 200


def rates_from_qx(
    ages: Floats, qx: Floats, known: Floats, sex: str, open_rate: float | None
) -> tuple[Floats, Floats]:
    """From the closed groups' qx, and the nax that is known for the first so many of them."""
    widths = np.diff(ages)
    mx = -np.log1p(-qx) / widths
    if open_rate is None:
        if not mx.any():
            raise InputError("nobody dies before the open group: give its death rate, open_rate=")
        hazard = mx[np.flatnonzero(mx)[-1]] * np.exp(_SENESCENCE * widths[-1] / 2)
        open_rate = 1 / float(Gompertz(hazard, _SENESCENCE).life_expectancy())
    # The default nax depends on the rates, slightly, so a few rounds settle both.
    for _ in range(_ROUNDS):
        nax = default_nax(ages, np.append(mx, open_rate), sex)[0]
        nax[: known.size] = known
        earlier, mx = mx, qx / (widths - (widths - nax) * qx)
        if np.allclose(mx, earlier, rtol=1e-12, atol=0):
            break
    return np.append(mx, open_rate), np.append(nax, np.nan)


def rates_from_Lx(ages: Floats, Lx: Floats, radix: float | None, sex: str) -> tuple[Floats, Floats]:
    """From nLx, ending with the open group's Tx.

    If the default nax made the table, lx follows age by age. Under another nax, or after rounding,
    that solution zigzags, and a smooth one is taken instead.
    """
    if Lx.size < 3 or not Lx.all():
        raise InputError("Lx needs three or more groups, and years lived in each")
    widths = np.diff(ages)
    means = Lx[:-1] / widths
    radix = radix or 10 ** np.ceil(np.log10(means[0]) - 1e-12)
    means, beyond = means / radix, Lx[-1] / radix
    if (rises := np.flatnonzero(np.diff(means, prepend=1) > 1e-12)).size:
        raise InputError(
            f"Lx at age {ages[rises[0]]:g} needs more survivors than there are: "
            "check the ages and the radix"
        )
    means = np.minimum.accumulate(np.minimum(means, 1))
    alive = _smooth_survivors(ages, means, beyond, sex)
    exact = _exact_survivors(ages, means, beyond, sex, alive)
    mx = _rates(ages, means, beyond, alive)
    if exact is not None:
        exact_mx = _rates(ages, means, beyond, exact)
        if _zigzag(exact_mx) < 1.5 * _zigzag(mx):
            alive, mx = exact, exact_mx
    died = -np.diff(alive)
    share = np.divide(means - alive[1:], died, out=np.full(died.size, 0.5), where=died > 0)
    return mx, np.append(widths * np.clip(share, 1e-6, 1 - 1e-6), np.nan)


def _rates(ages: Floats, means: Floats, beyond: float, alive: Floats) -> Floats:
    return np.append(-np.diff(alive) / (np.diff(ages) * means), alive[-1] / beyond)


def _zigzag(mx: Floats) -> float:
    return float(np.abs(np.diff(np.log(np.maximum(mx, 1e-12)), 2)).sum())


def _exact_survivors(
    ages: Floats, means: Floats, beyond: float, sex: str, start: Floats
) -> Floats | None:
    """The lx that gives these means under the default nax, if it is positive and never rises."""
    from scipy.optimize import root

    def survivors(logs: Floats) -> Floats:
        return np.append(1, np.exp(logs.clip(-700, 0)))

    def misses(logs: Floats) -> Floats:
        alive = survivors(logs)
        nax = default_nax(ages, _rates(ages, means, beyond, alive).clip(0, 1e3), sex)[0]
        return np.asarray((alive[1:] - nax / np.diff(ages) * np.diff(alive)) / means - 1)

    found = root(misses, np.log(start[1:]), tol=1e-13, options={"maxfev": 20 * means.size})
    alive = survivors(found.x)
    return alive if np.abs(found.fun).max() < 1e-10 and (np.diff(alive) <= 0).all() else None


def _smooth_survivors(ages: Floats, means: Floats, beyond: float, sex: str) -> Floats:
    """Each lx between the mean survivors of the groups beside it, as in a smooth table."""
    widths = np.diff(ages)
    alive = np.concatenate([[1], np.sqrt(means[:-1] * means[1:]), means[-1:] / 2])
    for _ in range(_ROUNDS):
        mx = _rates(ages, means, beyond, alive)
        nax, hazards = default_nax(ages, _smoothed(ages, mx), sex)
        # In the table of those rates: mean survivors over entrants, and over leavers.
        passing = np.exp(-hazards)
        entering = passing + nax / widths * (1 - passing)
        before, after = entering[:-1] / passing[:-1] - 1, 1 - entering[1:]
        share = np.divide(
            before, before + after, out=np.zeros(after.size), where=before + after > 0
        )
        inner = means[:-1] + share * np.diff(means)
        moved = np.concatenate([[1], inner, [means[-1] * passing[-1] / entering[-1]]]) - alive
        if np.abs(moved / alive).max() < 1e-13:
            break
        alive = alive + moved / 2
    return alive


def _smoothed(ages: Floats, mx: Floats) -> Floats:
    """Rates without the zigzag that nLx cannot show. Gompertz rates stay as they are."""
    logs, widths = np.log(np.maximum(mx, 1e-12)), np.diff(ages)
    even = (widths[:-2] == widths[1:-1]) & (widths[1:-1] == widths[2:]) & (ages[:-3] > 0)
    inner = np.flatnonzero(even) + 1
    logs[inner] = (logs[inner - 1] + 2 * logs[inner] + logs[inner + 1]) / 4
    if even.size > 1 and even[-2:].all():
        logs[-2] = logs[-3] + np.clip(logs[-3] - logs[-4], 0, 1)
    return np.exp(logs)
