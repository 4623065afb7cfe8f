"""A whole file of the Human Mortality Database or the Human Fertility Database."""

import os
from typing import TYPE_CHECKING

from .ages import age_of
from .cells import period
from .decoding import refusal
from .layouts import open_table

if TYPE_CHECKING:
    import pandas as pd


def read_human_database(path: str | os.PathLike[str]) -> "pd.DataFrame":
    """Every row of a period file, under the file's own column names.

    Names are in lower case, but for Lx and Tx. `year` and `age` are the first of each group, and
    a missing value is NaN. Where a year has two territories, the later one is kept.
    """
    import pandas as pd

    table = open_table(path, "path")
    if not table.from_human_database or "year" not in table.labels:
        raise refusal(table.label, None, "not a text file of the HMD or the HFD")
    at_year, at_age = table.labels["year"][0], table.labels["age"][0]
    start, records = max(at_year, at_age) + 1, []
    for row, cells in table.rows:
        if not cells:
            continue
        try:
            years, age = period(cells[at_year]), age_of(cells[at_age])
            values = [float("nan" if cell == "." else cell) for cell in cells[start:]]
        except (IndexError, ValueError):
            years = None
        if not years or not age or len(cells) != len(table.header):
            raise refusal(table.label, row, f"expected {', '.join(table.header)}")
        if not cells[at_year].endswith("-"):
            records.append((*cells[: start - 2], years[0], age.first, *values))
    names = [name if name in ("Lx", "Tx") else name.lower() for name in table.header]
    return pd.DataFrame(records, columns=names)
