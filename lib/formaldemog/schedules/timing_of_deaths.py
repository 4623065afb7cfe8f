"""When, within an age group, its deaths fall.

Their density is taken as proportional to exp(tilt * s), with s the share of the group passed.
"""

from __future__ import annotations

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
_CHILD_AGES = [0, 1, 5]
SEXES = (*_CHILDHOOD, "both")

# Years lived by those who die in a wider group of children, by its first age and its width, at
# these values of width times death rate. Least-squares fits to the embedded UN tables of both
# sexes, 1950 to 2020.
_LEVELS = np.log([0.003, 0.03, 0.1, 0.3, 0.6])
_POOLED = {
    0: {
        2: (0.24, 0.23, 0.48, 0.62, 0.55),
        5: (0.59, 0.52, 0.85, 1.12, 1.29),
        10: (1.41, 1.09, 1.40, 1.74, 1.78),
        15: (2.83, 1.89, 1.99, 2.34, 2.26),
        20: (6.50, 4.10, 3.29, 3.38, 3.08),
    },
    1: {
        9: (3.50, 2.76, 2.60, 2.27, 1.94),
        14: (6.06, 4.24, 3.80, 3.18, 2.63),
        19: (11.14, 7.45, 5.91, 4.61, 3.99),
    },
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
    neighbouring groups. Unlike nax = n / 2, it keeps q below 1 at any rate. Children have
    rules of their own. `mx` may have a row for each of many tables.
    """
    widths, rates = ages[1:] - ages[:-1], mx[..., :-1]
    slopes = _slopes(np.log(np.maximum(rates, 1e-12)), widths)
    # Small populations have noisy slopes, and no human hazard rises much faster than this.
    rise = np.minimum(widths * np.maximum(slopes, 0), np.minimum(0.2 * widths, 2)) / 12
    stretch = 1 + widths * rates * rise
    hazards = widths * rates * stretch
    lived = widths * (rise / stretch + mean_share(-hazards))
    for group in range(min(2, widths.size)):
        if (years := _childhood_nax(ages, mx, group, sex)) is not None:
            rate = rates[..., group]
            possible = years * rate < 1
            if ages[group + 1] != _CHILD_AGES[group + 1]:
                # A pooled group's deaths come early only where mortality falls after it.
                possible &= rate > mx[..., group + 1]
            summed = np.log1p(widths[group] * rate / np.where(possible, 1 - years * rate, 1))
            lived[..., group] = np.where(possible, years, lived[..., group])
            hazards[..., group] = np.where(possible, summed, hazards[..., group])
    return lived, hazards


def _slopes(logs: Floats, widths: Floats) -> Floats:
    """`np.gradient` between the groups' middles, which would take a quarter of a table's time."""
    if widths.size < 2:
        return np.zeros(logs.shape)
    gaps = (widths[:-1] + widths[1:]) / 2
    chords = (logs[..., 1:] - logs[..., :-1]) / gaps
    inner = (gaps[1:] * chords[..., :-1] + gaps[:-1] * chords[..., 1:]) / (gaps[:-1] + gaps[1:])
    return np.concatenate([chords[..., :1], inner, chords[..., -1:]], axis=-1)


def _childhood_nax(ages: Floats, mx: Floats, group: int, sex: str) -> Floats | None:
    """The nax of the first or second group, if there is a rule for its ages."""
    if ages[: group + 2].tolist() == _CHILD_AGES[: group + 2]:
        infant, rules = mx[..., 0], []
        for each in _CHILDHOOD if sex == "both" else [sex]:
            limits, levels, slopes = np.transpose(_CHILDHOOD[each][group])
            piece = limits.searchsorted(infant, side="right")
            rules.append(levels[piece] + slopes[piece] * infant)
        return np.asarray(sum(rules) / len(rules))
    fits, width = _POOLED.get(ages[group], {}), ages[group + 1] - ages[group]
    if not fits or not min(fits) <= width <= max(fits):
        return None
    years = [np.interp(width, list(fits), level) for level in zip(*fits.values(), strict=True)]
    level = np.log(np.maximum(width * mx[..., group], 1e-12))
    return np.asarray(np.interp(level, _LEVELS, years))
