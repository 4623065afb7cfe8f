"""The test of a decline that begins, on every embedded country, by docs/onset_rule.md."""

from __future__ import annotations

from dataclasses import replace
from functools import cache
from itertools import pairwise

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ..models.momentum import keyfitz_momentum, momentum
from ..schedules import AgeStructure, Floats
from .decline import AGES, FIFTH_YEARS, Decline, spans

RIVALS = ["constant", "regression", "Keyfitz", "no onset", "no onset, period"]
VARIANTS = ["theory, one birth age", "theory, period"]
PARTS = ["model", "migration"]
_RESAMPLES = 2000


@cache
def decline(name: str) -> Decline:
    """A country's decline, kept for the next use."""
    return Decline(name)


def cases() -> pd.DataFrame:
    """A row for each case: where it stands, its true momentum, and every prediction of that."""
    table = pd.DataFrame([row for name in spans() for row in _rows(decline(name))])
    for _, peers in table.groupby(table.group == "steady"):
        names = peers.country.to_numpy()
        x, y = (np.log(peers[column].to_numpy(float)) for column in ("nrr", "truth"))
        learnt = np.empty((len(peers), 2))
        for name in set(names):
            own = names == name
            learnt[own, 0] = np.median(y[~own])
            learnt[own, 1] = np.polyval(np.polyfit(x[~own], y[~own], 1), x[own])
        table.loc[peers.index, ["constant", "regression"]] = np.exp(learnt)
    return table.set_index(["country", "year"])


def errors(table: pd.DataFrame) -> pd.DataFrame:
    """100 ln(prediction / truth) for each case, and the two parts of the theory's error."""
    ratios = table[["theory", *RIVALS, *VARIANTS]].div(table.truth, axis=0)
    ratios = ratios.assign(model=table.theory / table.closed, migration=table.closed / table.truth)
    return 100 * ratios.apply(np.log)


def scores(misses: pd.DataFrame) -> pd.DataFrame:
    """Each column's median absolute error, with intervals for it and for the theory's lead."""
    sizes = misses.abs()
    countries, names = pd.factorize(misses.index.get_level_values("country"))
    draws = np.random.default_rng(0).integers(len(names), size=(_RESAMPLES, len(names)))
    copies = np.array([np.bincount(draw, minlength=len(names)) for draw in draws])
    resampled = pd.DataFrame(
        {name: _medians(sizes[name].to_numpy(), copies, countries) for name in sizes}
    )
    low, high = resampled.quantile([0.025, 0.975]).to_numpy()
    least, most = resampled.sub(resampled.theory, axis=0).quantile([0.025, 0.975]).to_numpy()
    verdict = np.select([least > 0, most < 0], ["beats", "loses"], "ties")
    columns = {"low": low, "high": high, "least lead": least, "most lead": most, "verdict": verdict}
    return sizes.median().to_frame("score").assign(**columns)


def closed_women(country: Decline) -> Floats:
    """Women by age in each year from 1950 to 2020, had nobody migrated."""
    first = country.women(1950)
    counts = first.require_age_structure("a projection").single_years(first.life_table)
    years = np.arange(1950.0, 2020)
    between = [np.interp(years + 0.5, FIFTH_YEARS, unit) for unit in np.eye(FIFTH_YEARS.size)]
    maternity, surviving = np.transpose(between) @ country.maternity, country.surviving(years)
    women = np.zeros((years.size + 1, AGES.size))
    women[0, : counts.size] = counts[: AGES.size]
    for passed, (before, after) in enumerate(pairwise(women)):
        after[1:] = before[:-1] * surviving[passed, 1:]
        after[0] = surviving[passed, 0] * (maternity[passed] @ (before + after)) / 2
    return women


def _rows(country: Decline) -> list[dict[str, object]]:
    first, last, group = country.span
    years = [year for year in range(1950, 2021, 10) if first <= year <= last]
    fitted, always = country.fit(), country.fit_without_onset(cohort=False)
    predictions = {
        "theory": country.momentum(fitted, years),
        "no onset": country.momentum(country.fit_without_onset(), years),
        "no onset, period": country.momentum(replace(always, sigma=0), years, cohort=False),
        "theory, one birth age": country.momentum(replace(fitted, sigma=0), years),
        "theory, period": country.momentum(country.fit(cohort=False), years, cohort=False),
    }
    women, nrr = closed_women(country), country.nrr(cohort=False)
    rows = []
    for place, year in enumerate(years):
        real = country.women(year)
        closed = replace(real, age_structure=AgeStructure(AGES - 0.5, women[year - 1950]))
        row = {
            "country": country.name,
            "year": year,
            "group": group,
            "since": year - first,
            "onset": fitted.onset,
            "pace": fitted.k,
            "nrr": nrr[(year - 1950) // 5],
            "from replacement": year + fitted.level / fitted.k,
            "truth": momentum(real),
            "closed": momentum(closed),
            "Keyfitz": keyfitz_momentum(real),
        }
        rows.append(row | {name: values[place] for name, values in predictions.items()})
    return rows


def _medians(values: Floats, copies: NDArray[np.intp], countries: NDArray[np.intp]) -> Floats:
    """The median in each resample, given how many copies of each country it holds."""
    order = values.argsort()
    counted = copies.astype(np.int16)[:, countries[order]].cumsum(axis=1, dtype=np.int16)
    half = counted[:, -1:] / 2
    below, above = (counted < half).sum(axis=1), (counted <= half).sum(axis=1)
    return np.asarray((values[order][below] + values[order][above]) / 2)
