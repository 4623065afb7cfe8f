"""One measure for one sex, as numbers by age group."""

import math
import re
from dataclasses import dataclass, field

import numpy as np

from ...schedules import Floats, InputError
from .ages import Age, age_of, group_edges
from .cells import decimal_marks, is_number, readings
from .decoding import refusal
from .selection import Row, Selection, span
from .vocabulary import COUNTS, QUANTITIES, Column, quantity_in, sex_in, sex_of, unit_in

_UNITS = {1e-5: "per 100,000", 1e-3: "per 1,000", 1e3: "in thousands", 1e6: "in millions"}
_SEXES = {"female": "females", "male": "males", "both": "both sexes together"}
_PER_HEAD = {"deaths": "mx", "births": "asfr"}
_FERTILITY = ("asfr", "births")
_Held = dict[tuple[str, str | None], dict[Column, list[Row]]]


@dataclass
class Series:
    """Values between `edges`, with the row that each came from. A missing value is NaN."""

    source: Selection
    quantity: str
    edges: Floats
    values: Floats
    rows: list[int]
    top_form: str
    unit: float | None
    notes: list[str] = field(default_factory=list)

    def fault(self, group: int | np.intp | None, cause: str) -> InputError:
        return refusal(self.source.table.label, None if group is None else self.rows[group], cause)

    def note(self, sentence: str) -> None:
        self.notes.append(f"{self.source.table.label}: {sentence}")

    def require_all(self, start: int = 0, stop: int | None = None) -> None:
        for group in np.flatnonzero(np.isnan(self.values[start:stop])) + start:
            raise self.fault(group, f"the value at age {self.edges[group]:g} is missing")

    def require_whole_life(self) -> None:
        """That the ages run from birth to an open group, or to one old enough to be taken so."""
        table, top = self.source.table, self.edges[-2]
        if self.edges[0]:
            raise self.fault(0, f"the ages start at {self.edges[0]:g}, but must start at 0")
        if self.top_form == "open":
            return
        closed = self.top_form != "bare" and top < 95
        labelled = table.from_un_bulk and self.top_form != "bare"
        if top < 70 or closed or table.from_human_database or labelled:
            cause = f"the ages stop at {top:g} with no open group such as 85+: are rows missing?"
            raise self.fault(-1, cause)


def find_series(source: Selection, wanted: tuple[str, ...], sex: str) -> Series | None:
    """The first of the wanted measures that a table has for a sex; "value" is an unnamed one."""
    held = _held(source)
    if sex == "male":
        sexes: list[str | None] = ["male"]
    else:
        sexes = ["both", None, "female"] if wanted[0] in _FERTILITY else ["female", None]
    for quantity in wanted:
        for stated in sexes:
            if found := held.get((quantity, stated)):
                if (quantity, stated) == ("births", "female") and _has_sons(held):
                    cause = "births are split by sex, with no total: add one for both sexes"
                    raise refusal(source.table.label, source.table.header_row, cause)
                return _series(source, quantity, stated, found, mothers=wanted[0] in _FERTILITY)
    return None


def require_series(source: Selection, wanted: tuple[str, ...], sex: str) -> Series:
    if series := find_series(source, wanted, sex):
        return series
    held = _held(source)
    if others := [stated for quantity, stated in held if quantity in wanted]:
        cause = f"it is for {' and '.join(_SEXES[str(s)] for s in dict.fromkeys(others))}"
        cause += ", but figures for females are needed"
    else:
        has = " and ".join(dict.fromkeys(QUANTITIES[quantity] for quantity, _ in held))
        needed = " or ".join(QUANTITIES[q] for q in wanted if q not in ("value", "px"))
        cause = f"it holds {has or 'no numbers'}, where {needed} are needed"
    raise refusal(source.table.label, source.table.header_row, cause)


def _has_sons(held: _Held) -> bool:
    sons = held.get(("births", "male"), {})
    return any(re.search("[1-9]", cells[c.position]) for c in sons for _, cells in sons[c])


def _held(source: Selection) -> _Held:
    """The table's cells by measure and sex."""
    table = source.table
    at_sex, at_indicator = (table.labels.get(role, [-1])[0] for role in ("sex", "indicator"))
    titled_sex = sex_in(table.title) or sex_in(table.label)
    titled = quantity_in(table.title) or "value"
    held: _Held = {}
    for row, cells in source.rows:
        row_sex = sex_of(cells[at_sex])
        if at_sex >= 0 and not row_sex:
            raise refusal(table.label, row, f"the sex {cells[at_sex][:40]!r} is not female or male")
        for column in table.columns:
            quantity = column.quantity
            if quantity == "value":
                indicator = cells[at_indicator].strip()
                quantity = (quantity_in(indicator) or "other") if indicator else titled
            if column.unit and column.unit < 1:
                quantity = _PER_HEAD.get(quantity, quantity)
            key = quantity, column.sex or row_sex or titled_sex
            held.setdefault(key, {}).setdefault(column, []).append((row, cells))
    return {
        key: columns
        for key, columns in held.items()
        if any(cells[c.position].strip() for c, rows in columns.items() for _, cells in rows)
    }


def _series(
    source: Selection,
    quantity: str,
    sex: str | None,
    found: dict[Column, list[Row]],
    *,
    mothers: bool,
) -> Series:
    table = source.table
    if len(found) > 1:
        names = " and ".join(repr(column.name) for column in found)
        cause = f"the columns {names} could each be the {QUANTITIES[quantity]}: keep one"
        raise refusal(table.label, table.header_row, cause)
    [(column, records)] = found.items()
    at_age = table.labels["age"][0]
    aged = sorted((age, row, cells) for row, cells in records if (age := age_of(cells[at_age])))
    ages: list[Age] = [age for age, _, _ in aged]
    rows = [row for _, row, _ in aged]
    edges = np.array(group_edges(table.label, rows, ages, not mothers), dtype=float)
    unit = _unit(source, column, quantity)
    written = {row: cells[column.position] for _, row, cells in aged}
    values = _numbers(source, written, counted=quantity in (*COUNTS, "value") and not unit)
    series = Series(source, quantity, edges, values * (unit or 1), rows, ages[-1].form, unit)

    who = "by age of mother" if mothers else f"for {_SEXES[sex or 'female']}"
    when = f" in {span(source.years)}" if source.years else ""
    width = np.median(np.diff(edges))
    groups = "single years of age" if width == 1 else f"{width:.0f}-year age groups"
    top = f"{ages[-1].first}+" if ages[-1].form == "open" else ages[-1].last
    series.note(
        f"{QUANTITIES[quantity].capitalize()} {who}{when}, in {groups} from {edges[0]:g} to {top}."
    )
    for sentence in source.notes:
        series.note(sentence)
    if mothers and sex == "female":
        series.note("Fertility is taken to count children of both sexes, not daughters alone.")
    elif not mothers and not sex:
        series.note("No sex is stated; the figures are taken to be for females.")
    if unit:
        series.note(f"The {QUANTITIES[quantity]} are read as {_UNITS[unit]}.")
    for age, row, cells in aged:
        if age.form == "date":
            series.note(f"The date {cells[at_age]!r} in row {row} is ages {age.first}-{age.last}.")
    return series


def _unit(source: Selection, column: Column, quantity: str) -> float | None:
    """A unit from the column's name, the layout, or else the text around the table."""
    table, counted = source.table, quantity in COUNTS
    if table.from_un_bulk and counted:
        return 1e3
    if quantity in ("ax", "ex") or column.unit or table.from_human_database:
        return column.unit
    around = f"{table.title}\n{source.footnotes}"
    unit = unit_in(around)
    if not unit or (quantity != "value" and counted != (unit > 1)):
        return None
    alike = {c.quantity for c in table.columns if (c.quantity in COUNTS) == counted} - {"ax", "ex"}
    if len(alike) > 1:
        cause = (
            f"the text says {_UNITS[unit]}, but not of which column: put it in the column's name"
        )
        raise refusal(table.label, table.header_row, cause)
    return unit


def _numbers(source: Selection, written: dict[int, str], *, counted: bool) -> Floats:
    """A column's numbers. Its own cells settle the decimal mark, or else the other columns'."""
    table = source.table
    marks = decimal_marks(written.values())[:1] or decimal_marks(
        cells[column.position] for _, cells in source.rows for column in table.columns
    )
    # Outside the files of decimal-comma countries, 1.234 is a rate's usual form, but not a count's.
    if not marks and not counted and table.delimiter not in (";", "\t"):
        marks = [] if any("," in cell for cell in written.values()) else ["."]
    values = []
    for row, cell in written.items():
        found, shown = readings(cell), repr(cell.strip()[:40])
        options = {value for mark, value in found.items() if mark in (marks or found)}
        if not found:
            raise refusal(table.label, row, f"{shown} is not a number")
        if not options:
            raise refusal(table.label, row, f"{shown} has another decimal mark than its column")
        if len(options) > 1 and is_number(cell):
            low, high = sorted(options)
            cause = (
                f"{shown} is ambiguous, {low:g} or {high:.0f}: save without thousands separators"
            )
            raise refusal(table.label, row, cause)
        value = options.pop()
        if value < 0:
            raise refusal(table.label, row, f"{shown} is negative")
        if not math.isnan(value) and (value > 1e12 or 0 < value < 1e-100):
            raise refusal(table.label, row, f"{shown} is out of range for any population")
        values.append(value)
    return np.array(values)
