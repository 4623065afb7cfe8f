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
    size = np.abs(tilt)
    steep, gentle = np.maximum(size, 0.1), np.minimum(size, 0.1)
    square = gentle * gentle
    # The closed form cancels near zero.
    series = 0.5 - gentle / 12 * (1 - square / 60 * (1 - square / 42 * (1 - square / 40)))
    early = np.where(size < 0.1, series, 1 / steep + np.exp(-steep) / np.expm1(-steep))
    return np.where(tilt > 0, 1 - early, early)


def tilt_for(mean: Floats) -> Floats:
    """The tilt that gives s this mean."""
    # By symmetry only means up to a half need solving, and those keep their digits.
    early = np.maximum(np.minimum(mean, 1 - mean), 1e-150)
    offset = 1 - 2 * early
    # Within 5 % of the answer, from which three of Newton's steps leave an error of 1e-11.
    size = offset * (3 - offset**2) / (2 * early * (1 - early))
    for _ in range(3):
        steep = np.maximum(size, 1e-3)
        variance = 1 / steep**2 - np.exp(-steep) / np.expm1(-steep) ** 2
        size = size + (mean_share(-size) - early) / variance
    return np.asarray(np.where(mean > 0.5, size, -size))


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
