"""The summary of every embedded country and year, computed for all of them at once."""

from typing import TYPE_CHECKING

import numpy as np

from ..models.many_populations import renewal_measures, structure_measures
from ..schedules import SEX_RATIO_AT_BIRTH
from ..schedules.graduation import graduate
from ..schedules.inputs import sex_ratio
from ..schedules.many_tables import ManyTables
from .countries import ABRIDGED, DECADES, FERTILE, FIVES, YEARS, country_names, death_rates, extract

if TYPE_CHECKING:
    import pandas as pd

_COLUMNS = (
    "population", "e0", "tfr", "nrr", "replacement_tfr", "intrinsic_rate", "generation_length",
    "momentum", "support_ratio", "remaining_years_rate",
)  # fmt: skip


def world(sex_ratio_at_birth: float = SEX_RATIO_AT_BIRTH) -> "pd.DataFrame":
    """A row for each embedded country and year: `country`, `year` and the keys of `summary()`.

    Measures that need an age structure are NaN but in every tenth year.
    """
    import pandas as pd

    girls, names = 1 / (1 + sex_ratio(sex_ratio_at_birth)), country_names()
    columns = {name: np.full((len(names), len(YEARS)), np.nan) for name in _COLUMNS}
    for place, year in enumerate(YEARS):
        tables = ManyTables(ABRIDGED, death_rates(extract("mortality")[:, :, 0], year))
        children = extract("fertility")[:, place] / 1e5 * np.diff(FERTILE)
        fertility = graduate(FERTILE, children, np.arange(FERTILE[-1] + 1), tapered=True)
        found = renewal_measures(tables, fertility, girls)
        if year in DECADES:
            groups = extract("population")[:, DECADES.index(year), 0]
            closed = graduate(FIVES, groups[:, :-1], np.arange(FIVES[-1] + 1))
            women = np.hstack([closed, groups[:, -1:]])
            found |= structure_measures(tables, fertility * girls, women)
        for name, values in found.items():
            columns[name][:, place] = values
    keys = {"country": np.repeat(names, len(YEARS)), "year": np.tile(YEARS, len(names))}
    return pd.DataFrame(keys | {name: values.ravel() for name, values in columns.items()})
