"""Finding the table in a file: its title, its header and its rows."""

import csv
import os
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import chain, islice
from pathlib import Path
from typing import TYPE_CHECKING, TypeAlias

from ...schedules import InputError
from ..countries import plain
from .ages import age_of
from .decoding import as_cells, is_workbook, lines, one_line, refusal, sheets
from .vocabulary import Column, label_columns, value_column

if TYPE_CHECKING:
    import pandas as pd

Source: TypeAlias = "str | os.PathLike[str] | pd.DataFrame"
Record = tuple[int, str | list[str]]
_HEAD = 200
_UNKNOWN = (
    "unknown layout. Known are HMD and HFD text files, the UN's bulk CSV and Data Portal export, "
    "and a table with a header that names age and one of mx, qx, deaths, exposure, asfr, fx, "
    "births or population"
)


@dataclass
class Table:
    """A header, and the numbered rows below it, which can be walked once."""

    label: str
    title: str
    header: list[str]
    header_row: int
    delimiter: str
    labels: dict[str, list[int]]
    columns: list[Column]
    rows: Iterator[tuple[int, list[str]]]

    @property
    def from_human_database(self) -> bool:
        return "last modified" in self.title.lower() and plain(self.header[0]) in ("year", "code")

    @property
    def from_un_bulk(self) -> bool:
        names = set(map(plain, self.header))
        return {"time", "variant"} <= names and bool(names & {"agegrp", "agegrpstart"})


def open_table(source: Source, argument: str) -> Table:
    """The one table by period and age in a file or a DataFrame."""
    if not isinstance(source, str | os.PathLike):
        label = f"the {argument} DataFrame"
        tables = [_find_table(label, _frame_records(source, argument))]
    elif is_workbook(path := Path(os.path.expanduser(source))):
        label = one_line(path.name)
        filled = {name: rows for name, rows in sheets(path).items() if any(map(any, rows))}
        if not filled:
            raise refusal(label, None, "the file is empty")
        tables = [
            _find_table(one_line(f"{label} (sheet {name})"), enumerate(rows, 1))
            for name, rows in filled.items()
        ]
    else:
        label = one_line(path.name)
        tables = [_find_table(label, _text_records(path))]
    found = [table for table in tables if table]
    if not found:
        raise refusal(label, None, _UNKNOWN)
    if len(found) > 1:
        listed = ", ".join(table.label.removeprefix(label).strip() for table in found)
        raise refusal(label, None, f"several sheets hold a table {listed}: save one by itself")
    table, title = found[0], found[0].title.lower()
    if re.search("lexis.triangle", title):
        raise refusal(label, 1, "a Lexis-triangle file: use the period file (HMD 1x1, HFD RR)")
    if "cohort" in table.labels or (re.search("cohort(?!.comp)", title) and "period" not in title):
        row = table.header_row if "cohort" in table.labels else 1
        raise refusal(label, row, "a cohort file: use the period file (HMD 1x1 or 5x1, HFD RR)")
    return table


def _frame_records(frame: object, argument: str) -> Iterator[Record]:
    import pandas as pd

    if not isinstance(frame, pd.DataFrame | pd.Series):
        raise InputError(f"{argument} must be a path or a DataFrame, not {type(frame).__name__}")
    table = pd.DataFrame(frame)
    named = [name for name in table.index.names if name is not None and name not in table.columns]
    table = table.reset_index(named) if named else table
    rows = table.astype(object).where(table.notna(), None).itertuples(index=False, name=None)
    return enumerate(map(as_cells, chain([tuple(table.columns)], rows)))


def _text_records(path: Path) -> Iterator[Record]:
    """Lines, joined where a quoted cell runs over several."""
    numbered = enumerate(lines(path), 1)
    for row, line in numbered:
        if '"' in line and line.count('"') % 2 and re.search(r'(^|[,;\t|])"([^"]|"")*$', line):
            for _, more in islice(numbered, 20):
                line += more
                if more.count('"') % 2:
                    break
            else:
                raise refusal(path.name, row, "a quotation mark is opened and never closed")
        yield row, line


def _split(record: str | list[str], delimiter: str) -> list[str]:
    if isinstance(record, list):
        return record
    if '"' in record:
        line = " ".join(record.split("\n")).strip(" ")[: csv.field_size_limit()]
        return next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
    return record.split() if delimiter == " " else record.rstrip("\n").split(delimiter)


def _find_table(label: str, records: Iterator[Record]) -> Table | None:
    """The last line that reads as a header before the first that reads as its data."""
    table = None
    above: list[str] = []
    for row, record in islice(records, _HEAD):
        text = record if isinstance(record, str) else " ".join(record)
        if re.match(r"\s*<(!doctype|html|head|body|\?xml)", text, re.I):
            cause = "a web page, not data: most likely a login page. Log in and download it again"
            raise refusal(label, row, cause)
        if table:
            cells, at = _split(record, table.delimiter), table.labels["age"][0]
            if len(cells) > max(at, 1) and age_of(cells[at]):
                table.rows = _cells(chain([(row, record)], records), table.delimiter)
                return table
        if header := _as_header(label, row, record, "\n".join(above)):
            table = header
        elif table and re.match(r"\W*[0-9]", text):
            # Data that cannot be read: whoever walks the rows names the cause.
            table.rows = _cells(chain([(row, record)], records), table.delimiter)
            return table
        elif text := " ".join(text.split()).strip(',;|" '):
            above.append(text)
            if table:
                table.title += f"\n{text}"
    if table:
        raise refusal(label, table.header_row, "no row below this header has a readable age")
    if not above and not next(records, None):
        raise refusal(label, None, "the file is empty")
    return None


def _as_header(label: str, row: int, record: str | list[str], title: str) -> Table | None:
    for delimiter in "\t;|, " if isinstance(record, str) else [""]:
        header = [cell.strip() for cell in _split(record, delimiter)]
        labels = label_columns(header)
        if "age" in labels and not {"by", "and", "of"}.intersection(header):
            taken = set(chain(*labels.values()))
            named = (value_column(i, name) for i, name in enumerate(header) if i not in taken)
            if columns := [column for column in named if column]:
                return Table(label, title, header, row, delimiter, labels, columns, iter(()))
    return None


def _cells(records: Iterable[Record], delimiter: str) -> Iterator[tuple[int, list[str]]]:
    return ((row, _split(record, delimiter)) for row, record in records)
