"""One pass over a table's body, keeping only the rows of the place and year asked for."""

import re
from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import chain, pairwise
from operator import itemgetter
from typing import NamedTuple

from ..countries import plain
from .ages import Age, age_of, group_of, looks_like_date
from .cells import Years, calendar_years, folded, is_figure, is_number, period, readings
from .decoding import Record
from .layouts import Table, filled, lists_ages, split
from .options import Options, advice, refusal
from .vocabulary import Meaning, is_country, meaning, place_name, role_of, setting, sex_of
from .words import SUMMARY

Place = tuple[str, ...]
# Caps on what is held in memory, far above what one population needs.
MOST_ROWS, _MOST_LISTED, _MOST_STRAYS = 20_000, 2_000, 200
_FOOTNOTE = re.compile(r"^[#*©†(\[]|[a-z] ?:", re.I)
_TOTAL = Age(-1, -1, "total")


class Row(NamedTuple):
    """A row of figures, with what its section's heading and its own labels say."""

    table: Table
    number: int
    cells: list[str]
    place: Place
    years: Years | None
    age: Age | None
    section: Meaning
    stated: dict[str, str]


@dataclass
class Scan:
    """The rows kept; each place and period met, with its first row; and the text left out."""

    options: Options
    rows: list[Row] = field(default_factory=list)
    places: dict[Place, int] = field(default_factory=dict)
    periods: dict[Years, int] = field(default_factory=dict)
    footnotes: dict[str, int] = field(default_factory=dict)
    left_out: dict[str, None] = field(default_factory=dict)
    notes: dict[str, None] = field(default_factory=dict)

    def walk(self, table: Table) -> Iterator[Record] | None:
        """Reads a table's body. If another table follows it, returns the records from there."""
        header, delimiter = table.header, table.delimiter
        labels, width, sparse = header.labels, len(header.names), header.sparse
        ages_at = min(c.ages_at or 0 for c in header.columns) if "age" in labels else None
        # A table without such a column reads the empty cell that each row is given at its end.
        year_at = labels.get("year", [-1])[0]
        key_of = itemgetter(-1, year_at, *labels.get("place", []))
        keyed = [at for at in (year_at, *labels.get("place", [])) if at >= 0]
        labels_of, unwanted = itemgetter(*keyed or [0]), None
        filters = self._filters(table)
        between: deque[Record] = deque(maxlen=40)
        section, stated = Meaning(), table.stated
        above, previous, kept, started = [""] * (width + 1), None, None, False
        for number, record in table.records:
            cells = split(record, delimiter)
            size = len(cells)
            # Most rows of a large file only continue a place and year that are not wanted.
            if unwanted and size == width and labels_of(cells) == unwanted:
                continue
            cells += [""] * max(1, width + 1 - size)
            if sparse and not self._fill_down(table, cells, above):
                continue
            age = None if ages_at is None else group_of(cells[ages_at])
            if not age or age.first < 0:
                original = record if isinstance(record, str) else cells[:size]
                if started and _starts_table(table, cells):
                    titles = tuple(f"row {row} " for row, _ in between)
                    self.left_out = {k: None for k in self.left_out if not k.startswith(titles)}
                    return chain(between, [(number, original)], table.records)
                has_figures = _has_figures(table, cells)
                if not has_figures or (ages_at is not None and not age):
                    heading = self._stray(table, number, cells, ages_at, has_figures, started)
                    if heading:
                        said, pairs = setting([heading])
                        if self._is_asked_for(heading) and "place" not in labels:
                            said = said._replace(place=heading[0])
                        named = {} if any(said) or pairs else {"section": " ".join(heading)}
                        section, stated = said.over(section), stated | pairs | named
                        previous = unwanted = None
                    if not (has_figures and heading):
                        between.append((number, original))
                        continue
                    age = _TOTAL
            if year_at >= 0 and not period(cells[year_at]) and self._is_undated(table, cells):
                continue
            started = True
            if between:
                between.clear()
            if (key := key_of(cells)) != previous:
                previous, kept = key, self._chosen(table, number, key[1:], section)
                unwanted = (
                    labels_of(cells)
                    if any(key) and not kept and sparse in ([], [ages_at])
                    else None
                )
            if size != width and (kept or delimiter != " "):
                self._check_width(table, number, cells, size, noted=bool(kept))
            has_room = kept and len(self.rows) <= MOST_ROWS
            if kept and has_room and all(matches(cells[at], value) for at, value in filters):
                self.rows.append(Row(table, number, cells, *kept, age, section, stated))
        return None

    def _is_asked_for(self, heading: list[str]) -> bool:
        return len(heading) == 1 and matches(heading[0], self.options.code or "")

    def _filters(self, table: Table) -> list[tuple[int, str]]:
        filters = []
        for name, value in self.options.where.items():
            names = table.header.names
            found = [at for at, own in enumerate(names) if own == name]
            for at in (found or [at for at, own in enumerate(names) if matches(own, name)])[:1]:
                self.options.used.add(("where", name))
                filters.append((at, value))
        return filters

    def _fill_down(self, table: Table, cells: list[str], above: list[str]) -> bool:
        """Gives blank labels the last one written above them. False for a row to pass over."""
        header = table.header
        blanks = [at for at in header.sparse if not cells[at].strip()]
        if blanks and any(cells[at].strip() == "Total" for at in header.labels.get("remark", [])):
            # A subtotal leaves blank the labels that it sums over.
            self.notes["Rows of subtotals are left out."] = None
            return False
        for at in blanks if blanks and _has_figures(table, cells) else []:
            cells[at] = above[at]
            self.notes[f"A blank in {header.names[at]!r} repeats the label above it."] = None
        for at in header.sparse:
            above[at] = cells[at] if cells[at].strip() else above[at]
        return True

    def _is_undated(self, table: Table, cells: list[str]) -> bool:
        """Whether a row with no year is only a spacer, or a sum over the years."""
        label = cells[table.header.labels["year"][0]].strip()
        if label and (group := group_of(label)) and group.form == "total":
            self.notes[f"Rows whose year is {label!r} are left out."] = None
            return True
        return not label and not any(is_number(cells[c.position]) for c in table.header.columns)

    def _chosen(
        self, table: Table, number: int, key: tuple[str, ...], section: Meaning
    ) -> tuple[Place, Years | None] | None:
        """The place and period of a row, if they may be those asked for."""
        years = period(key[0]) or section.years or table.said.years
        if "year" in table.header.labels and not (period(key[0]) if key[0].strip() else years):
            raise refusal(table.label, number, f"{key[0][:40]!r} is not a year")
        place = tuple(cell.strip() for cell in key[1:])
        place = place or ((section.place,) if section.place else ())
        columns = table.header.columns
        for found in [place] if place else [(c.said.place,) for c in columns if c.said.place]:
            if len(self.places) < _MOST_LISTED or is_place(found, self.options.code):
                self.places.setdefault(found, number)
        if not is_place(place, self.options.code):
            return None
        dated = "year" in table.header.labels
        periods = {years} if dated else {column.said.years or years for column in columns}
        for when in filter(None, periods):
            if len(self.periods) < _MOST_LISTED:
                self.periods.setdefault(when, number)
        if not any(is_period(when, self.options.years) for when in periods):
            return None
        if key[0].strip().endswith("-"):
            self.notes["The territory changed in this year; the new one is used."] = None
            return None
        return place, years

    def _check_width(
        self, table: Table, number: int, cells: list[str], size: int, *, noted: bool
    ) -> None:
        """Cells beyond the header are an aside, unless they may be the rest of a number."""
        width, ages = len(table.header.names), table.header.labels.get("age", [])
        extra = filled(cells[width:])
        halves = [
            at not in ages and re.fullmatch(r"-?\d+,(\d+|\d{3}\.\d+)", f"{left.strip()},{right}")
            for at, (left, right) in enumerate(pairwise(cells[:size] if extra else []))
        ]
        broken = cells[width].strip() and table.delimiter == "," and any(halves)
        if broken or (table.delimiter == " " and (size < width or is_number(cells[width]))):
            cause = f"{size} cells under a header of {width}: is a separator inside a number?"
            raise refusal(table.label, number, cause if extra else cause.partition(":")[0])
        if extra and noted and len(self.left_out) < _MOST_STRAYS:
            self.left_out[f"the end of row {number} ({' '.join(extra)[:30]!r})"] = None
            self.footnotes.setdefault(" ".join(extra), number)

    def _stray(
        self,
        table: Table,
        number: int,
        cells: list[str],
        ages_at: int | None,
        has_figures: bool,
        started: bool,
    ) -> list[str]:
        """Records a row that has no age, and returns its cells if it may head a section."""
        if not (texts := filled(cells)):
            return []
        age = "" if ages_at is None else cells[ages_at].strip()
        is_footnote = bool(_FOOTNOTE.search(texts[0])) and texts[0] == cells[0].strip()
        # A section's heading may stand in the column of ages, with its total beside it.
        if has_figures and (sex_of(age) or calendar_years(age) or is_country(age)):
            return [age]
        values = [cells[column.position].strip() for column in table.header.columns]
        is_garbled = age[:1].isdigit() and any(value[:1].isdigit() for value in values)
        if (has_figures or is_garbled) and not is_footnote:
            _require_aside(table, number, cells, age, started)
        text = " ".join(texts)
        said, pairs = setting([texts]) if len(text) < 120 else (Meaning(), {})
        is_keyed = any(role_of(name) in ("sex", "year", "place", "measure") for name in pairs)
        is_heading = not has_figures and len(texts) < 3 and (is_keyed or not is_footnote)
        if len(self.footnotes) < _MOST_STRAYS:
            self.footnotes.setdefault(text, number)
        is_listed = has_figures or (len(self.left_out) < 5 and not (is_heading and any(said)))
        if is_listed and len(self.left_out) < _MOST_LISTED:
            self.left_out[f"row {number} ({text[:30]!r})"] = None
        return texts if is_heading and len(text) < 120 else []


def _require_aside(table: Table, number: int, cells: list[str], age: str, started: bool) -> None:
    """Figures without an age may be a total, a summary or prose. Any others stop the reading."""
    first = filled(cells)[0]
    is_total = (group := group_of(first)) and group.first < 0
    is_summary = re.search(SUMMARY, folded(age or first).replace("_", " "))
    is_prose = len(first.split()) > 2 and first == cells[0].strip() and not re.search(r"\d", age)
    is_data = not started or bool(age and age != first)
    if is_total or is_summary or (is_prose and not (is_data and any(map(is_figure, cells)))):
        return
    if looks_like_date(age):
        cause = f"the age {age!r} looks like a date: format the column as text and type it again"
        raise refusal(table.label, number, cause)
    cause = f"{age[:40]!r} is not an age such as 0, <1, 1-4, 85+: retype it"
    if others := [at for at in table.header.labels["age"] if group_of(cells[at])]:
        cause += f", or say {advice(columns={'age': table.header.names[others[0]]})}"
    raise refusal(table.label, number, cause if age else "the age is missing")


def matches(cell: str, wanted: str) -> bool:
    text = cell.strip().casefold()
    return wanted.strip().casefold() in (text, text.removesuffix(".0"), *text.split(":", 1))


def is_period(years: Years | None, asked: Years | None) -> bool:
    if not years or not asked:
        return True
    return years == asked if asked[0] < asked[1] else years[0] <= asked[0] <= years[1]


@lru_cache(maxsize=4096)
def is_place(place: Place, code: str | None, exactly: bool = False) -> bool:
    """Whether any of a place's names is the one asked for, perhaps but for a remark or a code."""
    if code is None or not place:
        return True
    names = [*place, "/".join(filter(None, place))]
    if not exactly:
        names += [part for name in place for part in re.split(r":| \(.*| - .*|^\d+ ", name)]
    return plain(place_name(code)) in [plain(place_name(name.strip())) for name in names if name]


def _has_figures(table: Table, cells: list[str]) -> bool:
    """Whether a row has numbers, or marks for missing ones, where the figures belong."""
    values = (cells[column.position] for column in table.header.columns)
    if "age" in table.header.labels:
        # In a line such as "Life table, 2010" the comma is no separator.
        is_title = len(filled(cells)) == 2 and re.fullmatch(r" \d{4}\s*", cells[1])
        return any(map(is_number, values)) and not (is_title and calendar_years(cells[1]))
    return any(cell.strip() and readings(cell) for cell in values)


def _starts_table(table: Table, cells: list[str]) -> bool:
    """Whether a row among the figures is the header of a further table."""
    header = table.header
    values = [cells[column.position].strip() for column in header.columns]
    if "age" not in header.labels:
        first = next(at for at, column in enumerate(header.columns) if column.said.age)
        return group_of(values[first]) == header.columns[first].said.age and lists_ages(cells)
    age = cells[header.labels["age"][0]].strip()
    if any(map(is_figure, values)) or age_of(age) or group_of(age):
        return False
    named = [cell for cell in values if cell and any(meaning(cell)[:5])]
    is_named = role_of(age) == "age" or age == header.names[header.labels["age"][0]]
    return (is_named and any(values)) or (len(named) > 1 and len(named) * 2 >= len(filled(values)))
