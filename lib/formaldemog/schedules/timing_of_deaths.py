"""When, within an age group, its deaths fall.

Their density is taken as proportional to exp(tilt * s), with s the share of the group passed.
"""

import numpy as np

from .inputs import Floats

# Years lived by those who die at age 0 and at ages 1-4, in straight pieces of the infant death
# rate: (up to this rate, intercept, slope). Age 0 has Andreev and Kingkade's rule, which gives the
# ax of the Human Mortality Database's tables; ages 1-4 have Coale and Demeny's.
_CHILDHOOD = {
    "female": (
        [(0.01724, 0.14903, -2.05527), (0.06891, 0.04667, 3.88089), (np.inf, 0.31411, 0)],
        [(0.107, 1.522, -1.518), (np.inf, 1.361, 0)],
    ),
    "male": (
        [(0.0230, 0.14929, -1.99545), (0.08307, 0.02832, 3.26021), (np.inf, 0.29915, 0)],
        [(0.107, 1.651, -2.816), (np.inf, 1.352, 0)],
    ),
}


def mean_share(tilt: Floats) -> Floats:
    """The mean of s."""
    small = np.abs(tilt) < 0.1
    steep = np.where(small, 1.0, tilt)
    square = tilt * tilt
    # The closed form cancels near zero.
    series = tilt / 12 * (1 - square / 60 * (1 - square / 42 * (1 - square / 40)))
    return 0.5 + np.where(small, series, 0.5 / np.tanh(steep / 2) - 1 / steep)


def tilt_for(mean: Floats) -> Floats:
    """The tilt that gives s this mean."""
    offset = 2 * mean - 1
    tilt = 2 * offset * (3 - offset**2) / (1 - offset**2)
    for _ in range(5):
        size = np.maximum(np.abs(tilt), 1e-3)
        variance = 1 / size**2 - np.exp(-size) / np.expm1(-size) ** 2
        tilt = tilt - (mean_share(tilt) - mean) / variance
    return tilt


def share_dead(tilt: Floats, passed: Floats) -> Floats:
    """The share of the group's deaths that fall before s = passed."""
    steep = np.maximum(np.abs(tilt), 1e-200)
    early = np.expm1(-steep * passed) / np.expm1(-steep)
    return np.asarray(early * np.exp(np.maximum(tilt, 0) * (passed - 1)))


def default_nax(ages: Floats, mx: Floats, sex: str) -> tuple[Floats, Floats]:
    """Each closed group's nax, and the hazard summed over it.

    Greville's rule, -log(1 - q) = n m (1 + n^2 m k / 12), where k is the slope of log m over the
    neighbouring groups. Unlike nax = n / 2, it keeps q below 1 at any rate. Ages 0 and 1-4 have
    rules of their own.
    """
    widths, rates = np.diff(ages), mx[:-1]
    slopes = np.zeros(rates.size)
    if rates.size > 1:
        slopes = np.gradient(np.log(np.maximum(rates, 1e-12)), ages[:-1] + widths / 2)
    # Small populations have noisy slopes, and no human hazard rises much faster than this.
    rise = np.clip(widths * slopes, 0, np.minimum(0.2 * widths, 2)) / 12
    stretch = 1 + widths * rates * rise
    hazards = widths * rates * stretch
    lived = widths * (rise / stretch + mean_share(-hazards))
    for group, pieces in enumerate(_CHILDHOOD[sex]):
        if ages[: group + 2].tolist() != [0, 1, 5][: group + 2]:
            break
        years = next(level + slope * mx[0] for limit, level, slope in pieces if mx[0] < limit)
        if years * rates[group] < 1:
            lived[group] = years
            hazards[group] = np.log1p(widths[group] * rates[group] / (1 - years * rates[group]))
    return lived, hazards
