"""The book's first test on real countries: the steady ones, with no onset and period rates.

A line through ln NRR over the decline gives the pace and the clock, and a plane through the log
death rates at ages 30 to 84 gives falling Gompertz mortality. The prediction is the pseudostable
momentum with the year's life table, times the mortality factor and the interaction of that plane.
"""

from dataclasses import replace

import numpy as np
import pandas as pd

from ..models.declining_mortality import DecliningMortality
from ..models.joint_decline import JointDecline
from ..models.momentum import momentum
from ..models.pseudostable import Pseudostable
from ..models.stable import Stable
from ..schedules import LifeTable
from .decline import Decline, spans
from .trial import decline


def cases() -> pd.DataFrame:
    """A row for each case: its true momentum, and the prediction without and with the plane."""
    rows = []
    for name, span in spans().items():
        if span.group != "steady":
            continue
        crossing, model = fit(decline(name))
        for year in range(span.highest + span.highest % 10, span.lowest + 1, 10):
            real, time = decline(name).women(year), year - crossing
            plain = Pseudostable(real.life_table, model.mu, model.k).momentum(time)
            _, mortality, interaction = model.factors(time)
            rows.append((name, year, momentum(real), plain, plain * mortality * interaction))
    columns = ["country", "year", "truth", "pseudostable", "joint"]
    return pd.DataFrame(rows, columns=columns).set_index(["country", "year"])


def fit(country: Decline) -> tuple[float, JointDecline]:
    """The year in which the line crosses replacement, and the model on that clock."""
    years = range(country.span.highest, country.span.lowest + 1, 5)
    # This test had the death rates of 2015 from those of 2010 and 2020.
    earlier, later = (country.life_table(year) for year in (2010, 2020))
    between = LifeTable(earlier.ages, np.sqrt(earlier.mx * later.mx))
    tables = {year: between if year == 2015 else country.life_table(year) for year in years}
    stables = [Stable(replace(country.women(year), life_table=tables[year])) for year in years]
    pace, level = np.polyfit(years, np.log([each.nrr for each in stables]), 1)
    mu = float(np.mean([each.mean_age_of_childbearing() for each in stables]))

    adult = (between.ages >= 30) & (between.ages <= 80)
    rates = [tables[year].mx[adult] for year in years]
    design = [(1, age + 2.5, -year - level / pace) for year in years for age in between.ages[adult]]
    height, ageing, progress = np.linalg.lstsq(np.array(design), np.log(rates).ravel())[0]
    mortality = DecliningMortality(height, ageing, max(progress, 0))
    return -level / pace, JointDecline(mortality, mu, pace)
