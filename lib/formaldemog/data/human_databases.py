"""A whole file of the Human Mortality Database or the Human Fertility Database."""

import os
from collections.abc import Iterator
from contextlib import ExitStack
from typing import TYPE_CHECKING

from .readers.ages import age_of
from .readers.cells import period
from .readers.decoding import label_of, open_sheets
from .readers.layouts import Table, find_table, split
from .readers.options import Options, refusal
from .readers.words import HUMAN_DATABASE

if TYPE_CHECKING:
    import pandas as pd


def read_human_database(path: str | os.PathLike[str]) -> "pd.DataFrame":
    """Every row of a period file, under the file's own column names.

    Names are in lower case, but for Lx and Tx. `year` and `age` are the first of each group, and
    a missing value is NaN. Where a year has two territories, the later one is kept.
    """
    import pandas as pd

    with ExitStack() as files:
        sheets = open_sheets(path, "path", Options(), files)
        table = find_table(sheets[0], Options()) if sheets else "the file is empty"
        if (
            isinstance(table, str)
            or table.publisher is not HUMAN_DATABASE
            or "year" not in table.header.labels
        ):
            raise refusal(label_of(path, "path"), None, "not a text file of the HMD or the HFD")
        records = list(_records(table))
    names = [name if name in ("Lx", "Tx") else name.lower() for name in table.header.names]
    return pd.DataFrame(records, columns=names)


def _records(table: Table) -> Iterator[tuple[object, ...]]:
    header = table.header
    at_year, at_age = header.labels["year"][0], header.labels["age"][0]
    start = max(at_year, at_age) + 1
    for row, record in table.records:
        if not (cells := split(record, table.delimiter)):
            continue
        try:
            years, age = period(cells[at_year]), age_of(cells[at_age])
            values = [float("nan" if cell == "." else cell) for cell in cells[start:]]
        except (IndexError, ValueError):
            years = None
        if not years or not age or len(cells) != len(header.names):
            raise refusal(table.label, row, f"expected {', '.join(header.names)}")
        if not cells[at_year].endswith("-"):
            yield *cells[: start - 2], years[0], age.first, *values
