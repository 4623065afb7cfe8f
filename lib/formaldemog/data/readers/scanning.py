"""One pass over a table's body, keeping only the rows of the place and year asked for."""

import re
from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import chain, pairwise
from operator import itemgetter
from typing import NamedTuple

from ...schedules import InputError
from ..countries import plain
from .ages import Age, age_of, group_of, looks_like_date
from .cells import (
    Years,
    calendar_years,
    filled,
    folded,
    is_figure,
    is_number,
    padded,
    period,
    readings,
)
from .decoding import Record
from .layouts import Table, lists_ages, split
from .options import Options, advice, refusal
from .vocabulary import Meaning, is_country, meaning, place_name, role_of, setting, sex_of
from .words import SUMMARY

Place = tuple[str, ...]
# Caps on what is held in memory, far above what one population needs.
MOST_ROWS, _MOST_LISTED, _MOST_STRAYS = 20_000, 2_000, 200
_FOOTNOTE = re.compile(r"^[#*©†(\[]|[a-z] ?:", re.I)
_SPLIT_NUMBER = re.compile(r"-?\d+,(\d+|\d{3}\.\d+)")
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

    def labels(self, role: str) -> list[str]:
        """Its cells in the label columns of a role, the best first."""
        return [self.cells[at].strip() for at in self.table.header.labels.get(role, [])]

    def label(self, role: str) -> str:
        """The best of them, or a blank."""
        return next(iter(self.labels(role)), "")

    def fault(self, cause: str) -> InputError:
        return refusal(self.table.label, self.number, cause)


@dataclass
class Scan:
    """The rows kept; each place and period met, with its first row; and the text left out.

    The last three are dicts only to hold each text once, in the order met.
    """

    options: Options
    rows: list[Row] = field(default_factory=list)
    places: dict[Place, int] = field(default_factory=dict)
    periods: dict[Years, int] = field(default_factory=dict)
    footnotes: dict[str, None] = field(default_factory=dict)
    left_out: dict[str, None] = field(default_factory=dict)
    notes: dict[str, None] = field(default_factory=dict)

    def note(self, sentence: str) -> None:
        self.notes[sentence] = None


class Walk:
    """The way down one table, which adds what it meets to a scan."""

    def __init__(self, table: Table, scan: Scan) -> None:
        header = table.header
        self.table, self.header, self.scan = table, header, scan
        self.year_at, self.places_at = header.position("year"), header.labels.get("place", [])
        self.ages_at = min(
            (c.ages_at for c in header.columns if c.ages_at is not None), default=None
        )
        if self.ages_at is None and not any(column.said.age for column in header.columns):
            remedy = "the header must name theirs, and columns= must give it no other role"
            raise table.fault(f"no column is left for the ages: {remedy}")
        self.filters = _filters(header.names, scan.options)
        self.section, self.stated = Meaning(), table.stated
        self.above = dict.fromkeys(header.sparse, "")
        self.started = False

    def run(self) -> Iterator[Record] | None:
        """Reads the body. If another table follows it, returns the records from there."""
        table, scan, ages_at = self.table, self.scan, self.ages_at
        width, delimiter = len(self.header.names), table.delimiter
        keyed = [at for at in (self.year_at, *self.places_at) if at is not None]
        key_of = itemgetter(*keyed) if keyed else lambda _: ()
        may_skip = self.header.sparse in ([], [ages_at])
        key, chosen, skipping = None, None, False
        # The text since the last row of figures, which may be the title of the next table.
        between: deque[Record] = deque(maxlen=40)
        for number, record in table.records:
            given = split(record, delimiter)
            # Most rows of a large file only continue a place and year that are not wanted.
            if skipping and len(given) == width and key_of(given) == key:
                continue
            cells = padded(given, width + 1)
            if self.above and not self._fill_down(cells):
                continue
            age = None if ages_at is None else group_of(cells[ages_at])
            if not (age and age.has_years):
                if self.started and _starts_table(table, cells):
                    titles = tuple(f"row {row} " for row, _ in between)
                    scan.left_out = {k: None for k in scan.left_out if not k.startswith(titles)}
                    return chain(between, [(number, record)], table.records)
                has_figures = _has_figures(table, cells)
                if not has_figures or (ages_at is not None and not age):
                    if heading := self._stray(number, cells, has_figures):
                        self._enter_section(heading)
                        key, skipping = None, False
                    if not (has_figures and heading):
                        between.append((number, record))
                        continue
                    age = _TOTAL
            if self._is_undated(cells):
                continue
            self.started = True
            between.clear()
            if key_of(cells) != key:
                key, chosen = key_of(cells), self._chosen(number, cells)
                skipping = may_skip and not chosen and any(cells[at] for at in keyed)
            if len(given) != width and (chosen or delimiter != " "):
                self._check_width(number, cells, len(given), noted=bool(chosen))
            is_kept = all(matches(cells[at], value) for at, value in self.filters)
            if chosen and is_kept and len(scan.rows) <= MOST_ROWS:
                scan.rows.append(Row(table, number, cells, *chosen, age, self.section, self.stated))
        return None

    def _enter_section(self, heading: list[str]) -> None:
        said, pairs = setting([heading])
        is_asked_for = len(heading) == 1 and matches(heading[0], self.scan.options.code or "")
        if is_asked_for and not self.places_at:
            said = said._replace(place=heading[0])
        if not any(said) and not pairs:
            pairs = {"section": " ".join(heading)}
        self.section, self.stated = said.over(self.section), self.stated | pairs

    def _fill_down(self, cells: list[str]) -> bool:
        """Gives blank labels the last one written above them. False for a row to pass over."""
        blanks = [at for at in self.header.sparse if not cells[at].strip()]
        remarks = [cells[at].strip() for at in self.header.labels.get("remark", [])]
        if blanks and "Total" in remarks:
            # A subtotal leaves blank the labels that it sums over.
            self.scan.note("Rows of subtotals are left out.")
            return False
        if blanks and _has_figures(self.table, cells):
            for at in blanks:
                cells[at] = self.above[at]
                self.scan.note(f"A blank in {self.header.names[at]!r} repeats the label above it.")
        self.above |= {at: cells[at] for at in self.above if cells[at].strip()}
        return True

    def _is_undated(self, cells: list[str]) -> bool:
        """Whether a row with no year is only a spacer, or a sum over the years."""
        if self.year_at is None or period(cells[self.year_at]):
            return False
        label = cells[self.year_at].strip()
        if (group := group_of(label)) and group.form == "total":
            self.scan.note(f"Rows whose year is {label!r} are left out.")
            return True
        return not label and not any(is_number(cells[c.position]) for c in self.header.columns)

    def _chosen(self, number: int, cells: list[str]) -> tuple[Place, Years | None] | None:
        """The place and period of a row, if they may be those asked for."""
        scan, options, columns = self.scan, self.scan.options, self.header.columns
        year = "" if self.year_at is None else cells[self.year_at]
        years = period(year) if year.strip() else self.section.years or self.table.said.years
        if self.year_at is not None and not years:
            raise refusal(self.table.label, number, f"{year[:40]!r} is not a year")
        place = tuple(cells[at].strip() for at in self.places_at)
        if not place and self.section.place:
            place = (self.section.place,)
        for found in [place] if place else [(c.said.place,) for c in columns if c.said.place]:
            if len(scan.places) < _MOST_LISTED or is_place(found, options.code):
                scan.places.setdefault(found, number)
        if not is_place(place, options.code):
            return None
        periods = {c.said.years or years for c in columns} if self.year_at is None else {years}
        for when in filter(None, periods):
            if len(scan.periods) < _MOST_LISTED:
                scan.periods.setdefault(when, number)
        if not any(is_period(when, options.years) for when in periods):
            return None
        if year.strip().endswith("-"):
            scan.note("The territory changed in this year; the new one is used.")
            return None
        return place, years

    def _check_width(self, number: int, cells: list[str], size: int, *, noted: bool) -> None:
        """Cells beyond the header are an aside, unless they may be the rest of a number."""
        width, delimiter = len(self.header.names), self.table.delimiter
        extra = " ".join(filled(cells[width:]))
        if delimiter == "," and cells[width].strip():
            ages = self.header.labels.get("age", [])
            is_broken = any(
                at not in ages and _SPLIT_NUMBER.fullmatch(f"{left.strip()},{right}")
                for at, (left, right) in enumerate(pairwise(cells))
            )
        else:
            is_broken = delimiter == " " and (size < width or is_number(cells[width]))
        if is_broken:
            question = ": is a separator inside a number?" if extra else ""
            cause = f"{size} cells under a header of {width}{question}"
            raise refusal(self.table.label, number, cause)
        if extra and noted and len(self.scan.left_out) < _MOST_STRAYS:
            self.scan.left_out[f"the end of row {number} ({extra[:30]!r})"] = None
            self.scan.footnotes[extra] = None

    def _stray(self, number: int, cells: list[str], has_figures: bool) -> list[str]:
        """Records a row that has no age, and returns its cells if it may head a section."""
        if not (texts := filled(cells)):
            return []
        age = "" if self.ages_at is None else cells[self.ages_at].strip()
        is_footnote = bool(_FOOTNOTE.search(texts[0])) and texts[0] == cells[0].strip()
        # A section's heading may stand in the column of ages, with its total beside it.
        if has_figures and (sex_of(age) or calendar_years(age) or is_country(age)):
            return [age]
        values = [cells[column.position].strip() for column in self.header.columns]
        is_garbled = age[:1].isdigit() and any(value[:1].isdigit() for value in values)
        if (has_figures or is_garbled) and not is_footnote:
            _require_aside(self.table, number, cells, age, self.started)
        text, scan = " ".join(texts), self.scan
        is_heading = says_something = False
        if not has_figures and len(texts) < 3 and len(text) < 120:
            said, pairs = setting([texts])
            is_keyed = any(role_of(name) in ("sex", "year", "place", "measure") for name in pairs)
            is_heading = is_keyed or not is_footnote
            says_something = is_heading and any(said)
        if len(scan.footnotes) < _MOST_STRAYS:
            scan.footnotes[text] = None
        is_listed = has_figures or (len(scan.left_out) < 5 and not says_something)
        if is_listed and len(scan.left_out) < _MOST_LISTED:
            scan.left_out[f"row {number} ({text[:30]!r})"] = None
        return texts if is_heading else []


def _filters(names: list[str], options: Options) -> list[tuple[int, str]]:
    """The columns that `where` names, each with the value that it asks for."""
    filters = []
    for name, value in options.where.items():
        exact = [at for at, own in enumerate(names) if own == name]
        if found := exact or [at for at, own in enumerate(names) if matches(own, name)]:
            options.used.add(("where", name))
            filters.append((found[0], value))
    return filters


def _require_aside(table: Table, number: int, cells: list[str], age: str, started: bool) -> None:
    """Figures without an age may be a total, a summary or prose. Any others stop the reading."""
    first = filled(cells)[0]
    is_total = (group := group_of(first)) and not group.has_years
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
    """Whether a cell is a value in any case, or has it as its code or its label: "F:Females"."""
    text = cell.strip().casefold()
    return wanted.strip().casefold() in (text, text.removesuffix(".0"), *text.split(":", 1))


def is_period(years: Years | None, asked: Years | None) -> bool:
    """Whether a period is the one asked for, or holds the year asked for."""
    if not years or not asked:
        return True
    return years == asked if asked[0] < asked[1] else years[0] <= asked[0] <= years[1]


def short_name(place: Place) -> str:
    """The best of a place's names and codes."""
    return next(filter(None, place), "")


def full_name(place: Place) -> str:
    """All of them, as `code` takes them where the best is not enough."""
    return "/".join(filter(None, place))


@lru_cache(maxsize=4096)
def is_place(place: Place, code: str | None, exactly: bool = False) -> bool:
    """Whether any of a place's names is the one asked for, perhaps but for a remark or a code."""
    if code is None or not place:
        return True
    names = [*place, full_name(place)]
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
    named = [cell for cell in values if cell and meaning(cell).kinds]
    is_named = role_of(age) == "age" or age == header.names[header.labels["age"][0]]
    return (is_named and any(values)) or (len(named) > 1 and len(named) * 2 >= len(filled(values)))
