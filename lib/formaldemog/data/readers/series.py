"""One measure for one sex, as numbers by age group."""

import math
import re
from collections import Counter
from dataclasses import dataclass, field

import numpy as np

from ...schedules import Floats, InputError
from . import words
from .ages import finest, group_edges, placed
from .cells import decimal_marks, folded, is_number, readings, span, unflagged
from .layouts import Table
from .options import advice, listed, refusal
from .selection import Figure, Selection, naming_advice
from .vocabulary import unit_name, units_in
from .words import COUNTS, MEASURES, RATES, SEX_NAMES

_FERTILITY = ("asfr", "births")


@dataclass
class Series:
    """Values between `edges`, with the figure that each came from. A missing value is NaN.

    `total` is the file's own figure for all ages, and `unit` is None where none is stated.
    """

    source: Selection
    measure: str
    sex: str | None
    edges: Floats
    values: Floats
    figures: list[Figure]
    unit: float | None
    total: float | None
    notes: list[str] = field(default_factory=list)

    @property
    def table(self) -> Table:
        return self.figures[0].row.table

    @property
    def is_open(self) -> bool:
        return self.figures[-1].age.form == "open"

    @property
    def name(self) -> str:
        """What `columns` would call these figures."""
        said = self.figures[0].column.said
        is_spread = said.age or said.years or said.sex or said.place
        return "value" if is_spread and said.measure == "value" else self.figures[0].column.name

    def fault(self, group: int | np.intp | None, cause: str) -> InputError:
        row = None if group is None else self.figures[group].row.number
        return refusal(self.table.label, row, cause)

    def note(self, sentence: str) -> None:
        self.notes.append(f"{self.table.label}: {sentence}")

    def compare_total(self) -> None:
        added = np.nansum(self.values)
        if self.total and abs(added / self.total - 1) > 1e-4:
            sums = f"{self.total:,.0f}, but its age groups add up to {added:,.0f}"
            self.note(f"The file's own total is {sums}.")

    def unit_advice(self, unit: str) -> str:
        return advice(unit={self.source.argument: unit})

    def require_all(self, start: int = 0, stop: int | None = None) -> None:
        for group in np.flatnonzero(np.isnan(self.values[start:stop])) + start:
            raise self.fault(group, f"the value at age {self.edges[group]:g} is missing")

    def require_whole_life(self) -> None:
        """That the ages run from birth to an open group, or to one old enough to be taken so."""
        publisher, top = self.table.publisher, self.figures[-1].age
        if self.edges[0]:
            raise self.fault(0, f"the ages start at {self.edges[0]:g}, but must start at 0")
        if self.is_open:
            return
        closed = top.form != "bare" and top.first < 95 and top.last < 99
        labelled = publisher and publisher.labels_open_group and top.form != "bare"
        if self.edges[-2] < 70 or closed or labelled or publisher is words.HUMAN_DATABASE:
            cause = f"the ages stop at {self.edges[-2]:g} with no open group such as 85+"
            raise self.fault(-1, f"{cause}: are rows missing?")


def sexes_with(source: Selection, wanted: tuple[str, ...]) -> list[str | None]:
    return list(dict.fromkeys(sex for measure, sex in source.held if measure in wanted))


def find_series(source: Selection, wanted: tuple[str, ...], sex: str) -> Series | None:
    """The first of the wanted measures that a table has for a sex; "value" is an unnamed one.

    Columns that the user names come first, and those named only in passing come last.
    """
    mothers, candidates = wanted[0] in _FERTILITY, []
    for measure in wanted:
        sexes: list[str | None] = ["both", None, "female"] if mothers else [sex]
        # Beside a column for one sex, an unmarked one could be anyone's.
        marked = set(sexes_with(source, (measure,))) & {"male", "female"}
        if not mothers and sex == ("both" if marked else source.options.sex or "female"):
            sexes.append(None)
        candidates += [(measure, s) for s in sexes if (measure, s) in source.held]
    if not candidates:
        return None
    measure, stated = min(candidates, key=lambda key: min(map(_rank, source.held[key])))
    sons = source.held.get(("births", "male"), [])
    if (measure, stated) == ("births", "female") and any(re.search("[1-9]", f.cell) for f in sons):
        daughters, others = (_series(source, "births", s, s, True) for s in ("female", "male"))
        if not np.array_equal(daughters.edges, others.edges):
            raise source.fault("births are split by sex, with no total: add one for both sexes")
        daughters.values, daughters.total = daughters.values + others.values, None
        daughters.notes = [note for note in daughters.notes if "not daughters" not in note]
        daughters.note("Births of girls and of boys are added up.")
        return daughters
    return _series(source, measure, stated, sex, mothers)


def require_series(source: Selection, wanted: tuple[str, ...], sex: str) -> Series:
    if series := find_series(source, wanted, sex):
        return series
    if others := sexes_with(source, wanted):
        others = [other or source.options.sex or "both" for other in others]
        cause = f"it is for {' and '.join(SEX_NAMES[str(s)] for s in dict.fromkeys(others))}"
        cause += f", but figures for {SEX_NAMES[sex]} are needed"
        if "mx" in wanted:
            cause += f". read_life_table reads it with {advice(sex=others[0])}"
        raise source.fault(cause)
    has = " and ".join(dict.fromkeys(MEASURES[measure] for measure, _ in source.held))
    needed = " or ".join(MEASURES[m] for m in wanted if m not in ("value", "px", "Lx"))
    if not has:
        chosen = [source.place, source.years and span(source.years), *source.options.where.values()]
        has = " for ".join(filter(None, ["no numbers", ", ".join(filter(None, chosen))]))
    raise source.fault(f"it holds {has}, where {needed} are needed{naming_advice(source)}")


def _rank(figure: Figure) -> tuple[bool, bool]:
    return not figure.column.is_stated, bool(figure.column.said.loose)


def _series(source: Selection, measure: str, stated: str | None, sex: str, mothers: bool) -> Series:
    notes: list[str] = []
    figures = _one_of_each(source, measure, source.held[measure, stated], notes)
    ageless = [figure for figure in figures if figure.age.form in ("total", "unknown")]
    aged = _by_age([figure for figure in figures if figure not in ageless], notes)
    if not aged:
        raise source.fault(f"it has {MEASURES[measure]} for all ages together, but none by age")
    first, ages = aged[0], [figure.age for figure in aged]
    label, rows = first.row.table.label, [figure.row.number for figure in aged]
    edges = np.array(group_edges(label, rows, ages, not mothers), dtype=float)
    unit = _unit(source, first, measure)
    totals = [f for f in ageless if f.age.form == "total" and is_number(f.cell)][:1]
    values, total = _numbers(
        source, aged, totals, counted=measure in (*COUNTS, "value") and not unit
    )
    dashes = [at for at, figure in enumerate(aged) if folded(figure.cell) == "-"]
    if dashes := [
        at for at in dashes if measure in COUNTS and (measure in words.PER_HEAD or edges[at] >= 90)
    ]:
        values[dashes] = 0
        notes.append("A dash is taken as zero.")
    scale = unit or 1
    series = Series(
        source, measure, stated, edges, values * scale, aged, unit, total and total * scale
    )

    who = "by age of mother" if mothers else f"for {SEX_NAMES[stated or sex]}"
    when = f" in {span(source.years)}" if source.years else ""
    width = np.median(np.diff(edges))
    groups = "single years of age" if width == 1 else f"{width:.0f}-year age groups"
    top = ages[-1] if series.is_open else ages[-1].last
    series.note(
        f"{MEASURES[measure].capitalize()} {who}{when}, in {groups} from {edges[0]:g} to {top}."
    )
    notes = source.notes + notes + _remarks(series, ageless)
    if mothers and stated == "female":
        notes.append("Fertility is taken to count children of both sexes, not daughters alone.")
    elif not mothers and not stated:
        notes.append(f"No sex is stated; the figures are taken to be for {SEX_NAMES[sex]}.")
    for sentence in notes:
        series.note(sentence)
    if measure in COUNTS or source.argument in COUNTS:
        series.compare_total()
    return series


def _remarks(series: Series, ageless: list[Figure]) -> list[str]:
    """What was left out, how the cells were read, and whether they meet the file's own total."""
    notes, first, what = [], series.figures[0], MEASURES[series.measure]
    left_out = [
        f"row {f.row.number} ({f.age_label[:30]!r})"
        + (f" with {f.cell.strip()}" if f.age.form == "unknown" else "")
        for f in ageless
        if is_number(f.cell)
    ]
    if left_out := left_out + list(series.source.scan.left_out):
        notes.append(f"Left out, as not an age group: {listed(left_out)}.")
    if first.column.said.loose or first.column.said.rest:
        notes.append(f"The column {first.column.name!r} is taken as {what}.")
    for name, value in _categories(first).items():
        if folded(name) == "variant":
            notes.append(f"The variant is {value}.")
        elif re.search(words.AGE_REACHED, folded(value)):
            notes.append("Ages are those reached in the year: half a year above the age completed.")
    if series.unit:
        notes.append(f"The {what} are read as {unit_name(series.unit)}.")
    if flagged := [f.cell.strip() for f in series.figures if unflagged(f.cell) != f.cell.strip()]:
        notes.append(f"Flags or footnote marks, as in {flagged[0]!r}, are passed over.")
    notes += [
        f"The date {f.age_label!r} in row {f.row.number} is ages {f.age}."
        for f in series.figures
        if f.age.form == "date"
    ]
    return notes


def _categories(figure: Figure) -> dict[str, str]:
    """All else that is said of a figure, by the name that `where` would use."""
    header = figure.row.table.header
    roles = ("variant", "definition", "category", "measure", "unit", "year", "sex")
    positions = [at for role in roles for at in header.labels.get(role, [])] + header.unknown
    return {header.names[at]: figure.row.cells[at].strip() for at in positions} | figure.row.stated


def _usual(values: list[str]) -> str | None:
    for pattern in words.USUAL:
        found = [v for v in values if re.fullmatch(pattern, folded(v).rpartition(":")[2].strip())]
        if len(found) == 1:
            return found[0]
    return None


def _one_of_each(
    source: Selection, measure: str, figures: list[Figure], notes: list[str]
) -> list[Figure]:
    """Where an age has several figures, those of the usual category, or else a question."""
    best = min(map(_rank, figures))
    figures = [figure for figure in figures if _rank(figure) == best]
    while True:
        by_age: dict[object, list[Figure]] = {}
        for figure in figures:
            if figure.age.form not in ("total", "unknown"):
                by_age.setdefault(figure.age, []).append(figure)
        if not (twins := max(by_age.values(), key=len, default=[]))[1:]:
            return figures
        if rivals := [f for f in twins if f.row is twins[0].row][1:]:
            figures = _one_column(source, measure, figures, [twins[0], *rivals], notes)
            continue
        said = [_categories(figure) for figure in figures]
        counts = {name: Counter(s.get(name, "") for s in said) for s in said[:1] for name in s}
        differing = [
            name
            for name, count in counts.items()
            if len({_categories(twin).get(name, "") for twin in twins}) > 1
            and len(count) * 2 <= len(figures)
        ]
        if not differing:
            return figures
        fewest = sorted(differing, key=lambda name: (name != "sheet", len(counts[name])))
        name = next((name for name in fewest if _usual(list(counts[name]))), fewest[0])
        values = list(counts[name])
        numeric = {s.get(name, "") for s, f in zip(said, figures, strict=True) if is_number(f.cell)}
        values = [value for value in values if value in numeric]
        if (chosen := _usual(values) if values[1:] else values[0]) is None:
            example = advice(where={name: values[0]})
            cause = f"its ages repeat for each {name} ({listed(values, 20)})"
            if name == "sheet":
                example = source.choice("sheet", values[0])
                cause = f"several sheets hold {MEASURES[measure]} ({listed(values)})"
            raise refusal(source.label, None, f"{cause}: choose one, as in {example}")
        others = listed([value for value in counts[name] if value != chosen], 20)
        kind = " (age completed)" if re.fullmatch(words.USUAL[2], folded(chosen)) else ""
        notes.append(f"The rows with {name} {chosen}{kind} are used, and not {others}.")
        figures = [f for s, f in zip(said, figures, strict=True) if s.get(name, "") == chosen]


def _one_column(
    source: Selection, measure: str, figures: list[Figure], rivals: list[Figure], notes: list[str]
) -> list[Figure]:
    rests = [figure.column.said.rest for figure in rivals]
    chosen = "" if rests.count("") == 1 else _usual(rests)
    if chosen is None:
        names = [figure.column.name for figure in rivals]
        name = names[0] if names.count(names[0]) == 1 else f"column {rivals[0].column.position + 1}"
        name = rests[0] if rivals[0].column.ages_at is None and rests[0] else name
        example = advice(columns={measure: name})
        cause = f"the columns {' and '.join(map(repr, names[:8]))} could each be the "
        raise source.fault(f"{cause}{MEASURES[measure]}: choose one, as in {example}")
    notes.append(f"The columns for {listed([r for r in rests if r != chosen])} are left out.")
    return [figure for figure in figures if figure.column.said.rest == chosen]


def _by_age(figures: list[Figure], notes: list[str]) -> list[Figure]:
    """In order of age, with the finer groups where some overlap."""
    filled = {f.age for f in figures if is_number(f.cell) and f.age.form != "rest"}
    if not filled:
        return []
    figures = [figure._replace(age=placed(figure.age, filled)) for figure in figures]
    filled = {figure.age for figure in figures if is_number(figure.cell)}
    figures = [f for f in figures if is_number(f.cell) or f.age not in filled]
    kept = finest(filled, {figure.age for figure in figures} - filled)
    if dropped := sorted(filled - kept):
        notes.append(
            f"Left out, as other groups cover them: ages {listed(list(map(str, dropped)))}."
        )
    return sorted((f for f in figures if f.age in kept), key=lambda f: (f.age, f.row.number))


def _unit(source: Selection, figure: Figure, measure: str) -> float | None:
    """A unit from the user, the layout, the column or row, or else the text around the table."""
    table, counted, stated = figure.row.table, measure in COUNTS, source.options.units
    if measure not in (*COUNTS, *RATES, "value"):
        return None
    # An exposure beside the deaths or births is not what their argument's unit speaks of.
    is_beside = measure in ("exposure", "population") and source.argument not in COUNTS
    for name in (measure, *([] if is_beside else [source.argument])):
        if name in stated:
            source.options.used.add(("unit", name))
            return stated[name]
    if table.publisher and table.publisher.count_unit and counted:
        return table.publisher.count_unit
    if figure.said.unit or table.publisher is words.HUMAN_DATABASE:
        return figure.said.unit
    for text in (table.title, "\n".join(source.scan.footnotes)):
        units = [u for u in units_in(text) if measure == "value" or counted == (u > 1)]
        if not units:
            continue
        alike = {
            m
            for (m, _), figures in source.held.items()
            if m in (COUNTS if counted else RATES) and not figures[0].said.unit
        }
        if units[1:] or len(alike - set(stated)) > 1:
            said = " and ".join(map(unit_name, units))
            example = advice(unit=dict.fromkeys(sorted(alike) or [measure], unit_name(units[0])))
            cause = (
                f'the text says {said}, but not of which column: give each its unit or "1", as in '
            )
            raise refusal(table.label, table.header_row, cause + example)
        return units[0]
    return None


def _numbers(
    source: Selection, figures: list[Figure], totals: list[Figure], *, counted: bool
) -> tuple[Floats, float | None]:
    """The values and their total. Their own cells settle the decimal mark, or else the table's."""
    table, written = figures[0].row.table, [figure.cell for figure in figures]
    others = (f.cell for held in source.held.values() for f in held)
    positions = [column.position for column in table.header.columns]
    sample = (cells[at] for cells in table.sample for at in positions if at < len(cells))
    marks = list(source.options.decimal or "") or decimal_marks(written)[:1]
    if not marks and any(re.search("[.,]", cell) for cell in written):
        marks = decimal_marks(others) or decimal_marks(sample)
    # Outside the files of decimal-comma countries, 1.234 is a rate's usual form, but not a count's.
    if not marks and not counted and table.delimiter not in (";", "\t"):
        marks = [] if any("," in cell for cell in written) else ["."]

    def senses(cell: str) -> set[float]:
        return {value for mark, value in readings(cell).items() if mark in (marks or ".,")}

    values = []
    for figure in figures:
        cell, row = figure.cell, figure.row.number
        options, shown = senses(cell), repr(cell.strip()[:40])
        if not readings(cell):
            raise refusal(table.label, row, f"{shown} is not a number")
        if not options:
            raise refusal(table.label, row, f"{shown} has another decimal mark than its column")
        if len(options) > 1 and is_number(cell):
            low, high = sorted(options)
            example = advice(decimal={source.argument: "," if "." in cell else "."})
            cause = f"{shown} is ambiguous, {low:g} or {high:.0f}: state the decimal mark. For "
            raise refusal(table.label, row, f"{cause}{high:.0f}, that is {example}")
        value = options.pop()
        if value < 0:
            raise refusal(table.label, row, f"{shown} is negative")
        if not math.isnan(value) and (value > 1e12 or 0 < value < 1e-100):
            raise refusal(table.label, row, f"{shown} is out of range for any population")
        values.append(value)
    return np.array(values), max((v for f in totals for v in senses(f.cell)), default=None)
