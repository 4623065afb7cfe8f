"""Finding a table in a sheet: its separator, its title, its header rows and its body."""

import csv
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import chain, islice
from typing import NamedTuple

from ...schedules import InputError
from ..countries import plain
from . import words
from .ages import age_of, are_ages, group_of
from .cells import (
    YEARS_WITHIN,
    Grid,
    Native,
    Years,
    calendar_years,
    filled,
    folded,
    is_figure,
    is_number,
)
from .decoding import Record, Sheet
from .headers import Header, read_header
from .options import Options, advice, listed, refusal
from .vocabulary import Meaning, data_set_words, meaning, role_of, setting, sex_of, unit_in

_HEAD = 300
# Eurostat's labels are joined by commas, and its figures by tabs.
_TAB_AND_COMMA = "\t,"


@dataclass
class Table:
    """A header, what the text above it says, and the numbered records below it.

    `stated` has the text's lines of the form "name: value", and `named_years` the one period
    that its prose names. A workbook's `delimiter` is empty.
    """

    label: str
    sheet: str
    title: str
    said: Meaning
    stated: dict[str, str]
    named_years: Years | None
    header: Header
    header_row: int
    publisher: words.Publisher | None
    delimiter: str
    sample: Grid
    records: Iterator[Record]

    def fault(self, cause: str) -> InputError:
        """A refusal that points at the header."""
        return refusal(self.label, self.header_row, cause)


class _Anchor(NamedTuple):
    """The header row that names or lists the ages, the first row of figures, the ages' column.

    `row` is -1 where there is no header. `shift` counts the columns before the header's first.
    """

    row: int
    body: int
    ages_at: int | None
    shift: int = 0


def find_table(sheet: Sheet, options: Options, before: Table | None = None) -> Table | str:
    """The next table by age in a sheet, or else why none is seen."""
    head = list(islice(sheet.records, _HEAD))
    texts = [_text(record) for _, record in head]
    for (row, _), text in zip(head, texts, strict=True):
        if re.match(r"\s*<(!doctype|html|head|body|\?xml)", text, re.I):
            cause = "a web page, not data: most likely a login page. Log in and download it again"
            raise refusal(sheet.label, row, cause)
    if not "".join(texts).strip() and len(head) < _HEAD:
        return "the file is empty"
    delimiters = list("\t;|, ") if isinstance(head[0][1], str) else [""]
    if any(re.match(r"\w+(,\w+)+\\\w+\s*\t", text) for text in texts[:5]):
        delimiters = [_TAB_AND_COMMA]
    grids: dict[str, Grid] = {}
    for delimiter in [before.delimiter] if before else delimiters:
        holding = sum(delimiter[:1] in text for text in texts)
        if holding >= min(2, len(texts)):
            grids[delimiter] = grid = [_stripped(split(record, delimiter)) for _, record in head]
            if anchor := _anchor(grid, options, spaced=delimiter == " "):
                return _table(sheet, head, grid, anchor, delimiter, options, before)
    if grids and not sheet.name:
        for (row, _), cells in zip(head, next(iter(grids.values())), strict=True):
            if len(cells) > 1 and "age" in map(role_of, cells):
                cause = "no row below this header has a readable age, such as 0, <1, 1-4 or 85+"
                raise refusal(sheet.label, row, cause)
    return _no_ages(list(grids.values()))


def split(record: str | list[str], delimiter: str) -> list[str]:
    """A record's cells. csv is asked only where there are quotes, as it is much slower."""
    if isinstance(record, list):
        return record
    if delimiter == _TAB_AND_COMMA:
        return record.rstrip("\n").replace(",", "\t").split("\t")
    if '"' in record:
        line = " ".join(record.split("\n")).strip(" ")[: csv.field_size_limit()]
        return next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
    return record.split() if delimiter == " " else record.rstrip("\n").split(delimiter)


def lists_ages(cells: list[str]) -> bool:
    """Whether a row is a header with the ages across."""
    if len(cells) < 3 or _numbers_columns(cells):
        return False
    if any(is_figure(cell) and not age_of(cell) for cell in cells):
        return False
    named = {m.age for cell in cells if (m := meaning(cell, ages_across=True)).age and not m.rest}
    return are_ages(cells) or (len(named) > 3 and not any(map(is_number, cells)))


def _text(record: str | list[str]) -> str:
    return record if isinstance(record, str) else " ".join(record)


def _stripped(cells: list[str]) -> list[str]:
    return [cell if isinstance(cell, Native) else cell.strip() for cell in cells]


def _at(cells: list[str], position: int) -> str:
    return cells[position] if position < len(cells) else ""


def _numbers_columns(cells: list[str]) -> bool:
    """Whether a row only numbers the columns: (1), (2), (3)."""
    numbers = [cell.strip("()") for cell in filled(cells)]
    return len(numbers) > 2 and numbers == [str(n + 1) for n in range(len(numbers))]


def _anchor(grid: Grid, options: Options, *, spaced: bool) -> _Anchor | None:
    asked = options.columns.get("age", "")
    spellings = [cell for cell in chain(*grid) if cell and cell.lower() == asked.lower()]
    # The spelling that was asked for comes before the same in another case.
    stated = asked if asked in spellings else next(iter(spellings), None)
    named: tuple[int, list[int]] | None = None
    for index, cells in enumerate(grid):
        if not stated and lists_ages(cells):
            below = (i for i in range(index + 1, len(grid)) if any(map(is_figure, grid[i])))
            if body := next(below, None):
                return _Anchor(index, body, None)
        if named and len(filled(cells)) > 1 and not _numbers_columns(cells):
            row, positions = named
            shift = 1 if _has_row_names(grid, row, index, positions[0]) else 0
            for at in positions:
                group = group_of(_at(cells, at + shift))
                # A header's lower row may say "Total" too.
                if group and (group.has_years or any(is_number(c) or c == ":" for c in cells)):
                    return _Anchor(row, _first_figures(grid, row, index), at + shift, shift)
        if stated:
            positions = [at for at, cell in enumerate(cells) if cell == stated]
        else:
            positions = [at for at, cell in enumerate(cells) if role_of(cell) == "age"]
        # Split at its spaces, a title such as "Deaths by age" would pass for a header.
        if positions and not (spaced and {"by", "and", "of"}.intersection(cells)):
            named = index, positions
    return (
        _unnamed(grid, lambda at, _: asked == f"column {at + 1}")
        or _unnamed(grid, lambda _, labels: are_ages(labels, bare=False))
        or (None if spaced else _unnamed(grid, lambda _, labels: are_ages(labels), blank=True))
    )


def _has_row_names(grid: Grid, header: int, body: int, ages_at: int) -> bool:
    """R writes a name before each row, and none in the header."""
    rows = [cells for cells in grid[body : body + 20] if filled(cells)]
    if any(len(cells) != len(grid[header]) + 1 or not cells[-1] for cells in rows):
        return False
    labels = [cells[ages_at + 1] for cells in rows]
    if ages_at and all(map(age_of, labels)):
        return not all(age_of(cells[ages_at]) for cells in rows) or are_ages(labels)
    return are_ages(labels)


def _first_figures(grid: Grid, header: int, body: int) -> int:
    """Rows of figures belong to the body even where their ages cannot be read."""
    rows = (i for i in range(header + 1, body) if not _numbers_columns(grid[i]))
    return next((i for i in rows if any(map(is_figure, grid[i][1:]))), body)


def _unnamed(
    grid: Grid, holds_ages: Callable[[int, list[str]], bool], *, blank: bool = False
) -> _Anchor | None:
    """Ages down a column that no header calls so. Plain numbers need a blank above them."""
    figures = [i for i, cells in enumerate(grid) if any(map(is_number, cells))]
    for at in range(min(40, max(map(len, grid)))):
        rows = [i for i in figures if age_of(_at(grid[i], at)) and len(filled(grid[i])) > 1]
        if not rows or not holds_ages(at, [grid[i][at] for i in rows]):
            continue
        body = rows[0]
        while body and (any(map(is_figure, grid[body - 1][1:])) or ":" in grid[body - 1]):
            body -= 1
        above = [i for i in range(body) if filled(grid[i][1:])]
        several = [i for i in above[-3:] if len(filled(grid[i])) > 1]
        row = max(several or above, default=-1)
        # Row numbers look like ages, so they serve only where no other column does.
        others = ([_at(grid[i], other) for i in rows] for other in range(at + 1, at + 6))
        if not blank or (row >= 0 and not _at(grid[row], at) and not any(map(are_ages, others))):
            return _Anchor(row, _first_figures(grid, row, body), at)
    return None


def _header_rows(grid: Grid, anchor: _Anchor, delimiter: str) -> list[int]:
    """The anchor, and the rows next to it that say something of single columns."""
    rows = [anchor.row] if anchor.row >= 0 else []
    if delimiter == " " or not rows:
        return rows
    for index in range(anchor.row + 1, anchor.body):
        over = filled(grid[index][1:])
        is_unit = len(over) == 1 and not grid[index][0] and unit_in(over[0])
        if len(over) > 1 or is_unit or (over and len(filled(grid[anchor.row])) == 1):
            rows.append(index)
    for index in reversed(range(max(0, anchor.row - 6), anchor.row)):
        cells = grid[index]
        is_complete = not delimiter or len(cells) == len(grid[anchor.body])
        if not _heads_columns(cells, is_complete):
            break
        rows.insert(0, index)
    return rows


def _heads_columns(cells: list[str], is_complete: bool) -> bool:
    """Whether a row above a header belongs to it, and not to the title."""
    if not (over := filled(cells[1:])):
        return False
    if not cells[0] or role_of(cells[0]):
        return True
    # Tables side by side each have a heading at their left edge.
    if len(cells) > 2 and all(sex_of(cell) or calendar_years(cell) for cell in filled(cells)):
        return True
    # A title in a CSV file falls apart at its commas, into words of no meaning or of many kinds.
    is_understood = any(not meaning(cell, ages_across=True).rest for cell in over)
    kinds = {meaning(cell).kinds for cell in over}
    return is_complete and len(over) > 1 and is_understood and len(kinds) <= 2


def _table(
    sheet: Sheet,
    head: list[Record],
    grid: Grid,
    anchor: _Anchor,
    delimiter: str,
    options: Options,
    before: Table | None,
) -> Table:
    rows = _header_rows(grid, anchor, delimiter)
    start = rows[-1] + 1 if rows else anchor.body
    names = [[""] * anchor.shift + grid[i] for i in rows if not _numbers_columns(grid[i])]
    # A header row with one cell may as well be a title that was centred.
    above = [i for i in range(start) if i not in rows or len(filled(grid[i])) == 1]
    above = [i for i in above if filled(grid[i]) and i != anchor.row]
    lines = [" ".join(_text(head[i][1]).split()).strip(',;|" ') for i in above]
    pairs = [filled(grid[i]) for i in above]
    said, stated = setting(
        [
            cells if len(cells) == 2 and (not delimiter or role_of(cells[0])) else [line]
            for cells, line in zip(pairs, lines, strict=True)
        ]
    )
    sample = _sample(grid, anchor)
    title = "\n".join(lines)
    publisher = _publisher(title, list(chain(*names)))
    if publisher is words.HUMAN_DATABASE:
        titled = re.match(r"([^,\n]+),", title)
        said = said._replace(place=titled[1].strip() if titled else None)
    said = said.over(setting([[sheet.name]])[0])
    if before:
        said, title = said.over(before.said), f"{title}\n{before.title}"
    periods = set(map(calendar_years, YEARS_WITHIN.findall(" ".join([*lines[-3:], sheet.name]))))
    stated |= {"sheet": sheet.name, "section": lines[-1] if lines else ""}
    table = Table(
        sheet.label,
        sheet.name,
        title,
        said.over(_said_by_names(sheet.label, sample)),
        stated,
        periods.pop() if len(periods) == 1 else None,
        read_header(names, sample, anchor.ages_at, publisher, options),
        head[max(0, anchor.row)][0],
        publisher,
        delimiter,
        sample,
        chain(head[start:], sheet.records),
    )
    _require_periods(table)
    return table


def _sample(grid: Grid, anchor: _Anchor) -> Grid:
    """The first rows of figures, without any repeat of the header."""
    body, at = grid[anchor.body :], anchor.ages_at
    aged = [] if at is None else [cells for cells in body if group_of(_at(cells, at))]
    rows = aged or [cells for cells in body if any(map(is_number, cells[1:])) or ":" in cells]
    return [cells for cells in rows if cells != grid[anchor.row]]


def _said_by_names(label: str, sample: Grid) -> Meaning:
    """What is told by the file's name, or by the code of a Eurostat data set in the first row."""
    codes = [cell for cell in chain(*sample[:1]) if "DEMO_" in cell.upper()]
    data_set = data_set_words(" ".join(codes)) or data_set_words(label)
    named, _ = setting([[f"{label} {data_set_words(label)}".replace("_", " ")]])
    return Meaning(sex=named.sex).over(setting([[data_set]])[0])


def _publisher(title: str, names: list[str]) -> words.Publisher | None:
    keys = list(map(plain, names))
    for publisher in words.PUBLISHERS:
        known = all(any(re.fullmatch(name, key) for key in keys) for name in publisher.header)
        if known and publisher.title in title.lower():
            return publisher
    return None


def _require_periods(table: Table) -> None:
    title, by_cohort = folded(table.title), "cohort" in table.header.labels
    if re.search("lexis.triangle", title):
        cause = "a Lexis-triangle file: use the period file (HMD 1x1, HFD RR)"
        raise refusal(table.label, 1, cause)
    if by_cohort or (re.search(words.COHORT_TITLE, title) and "period" not in title):
        cause = "a cohort file: use the period file (HMD 1x1 or 5x1, HFD RR)"
        raise refusal(table.label, table.header_row if by_cohort else 1, cause)


def _no_ages(grids: list[Grid]) -> str:
    cause = "no ages are found, down a column or across a row"
    for grid in grids:
        body = next((i for i, c in enumerate(grid) if c[1:] and any(map(is_figure, c))), None)
        if body is None:
            continue
        names = grid[body - 1] if body else []
        width = len(grid[body])
        names = [_at(names, at) or f"column {at + 1}" for at in range(width)]
        if not (likely := [at for at in range(width) if age_of(grid[body][at])]):
            return f"{cause}: ages need a column or a row of their own, such as 0, 1-4, ..., 85+"
        runs = [at for at in likely if are_ages([_at(cells, at) for cells in grid[body:]])]
        example = advice(columns={"age": names[(runs or likely)[0]]})
        return f"{cause}. Its columns are {listed(names, 20)}: if one holds ages, say {example}"
    return cause
