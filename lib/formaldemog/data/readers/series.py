"""One measure for one sex, as numbers by age group."""

import re
from dataclasses import dataclass, field

import numpy as np

from ...schedules import Floats, InputError
from . import words
from .ages import group_edges
from .cells import distinct, folded, is_number, span, unflagged
from .layouts import Table
from .long_table import Figure, Selection
from .options import advice, listed, refusal
from .repeats import categories, in_age_order, one_of_each, rank
from .selection import naming_advice
from .values import numbers_of, unit_of
from .vocabulary import sex_in, unit_name
from .words import COUNTS, MEASURES, SEX_NAMES

_FERTILITY = ("asfr", "births")


@dataclass
class Series:
    """Values between `edges`, with the figure that each came from. A missing value is NaN.

    `sex` is whose they are taken to be, `total` is the file's own figure for all ages, and `unit`
    is None where none is stated.
    """

    source: Selection
    measure: str
    sex: str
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
    def ages(self) -> Floats:
        """Where each group starts."""
        return self.edges[:-1]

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
        """A refusal that points at a group's row, or at none."""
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
        """That no value of these groups is missing."""
        if (missing := np.flatnonzero(np.isnan(self.values[start:stop])) + start).size:
            raise self.fault(missing[0], f"the value at age {self.ages[missing[0]]:g} is missing")

    def require_whole_life(self) -> None:
        """That the ages run from birth to an open group, or to one old enough to be taken so."""
        publisher, top = self.table.publisher, self.figures[-1].age
        if self.edges[0]:
            raise self.fault(0, f"the ages start at {self.edges[0]:g}, but must start at 0")
        if self.is_open:
            return
        closed = top.form != "bare" and top.first < 95 and top.last < 99
        labelled = publisher and publisher.labels_open_group and top.form != "bare"
        if self.ages[-1] < 70 or closed or labelled or publisher is words.HUMAN_DATABASE:
            cause = f"the ages stop at {self.ages[-1]:g} with no open group such as 85+"
            raise self.fault(-1, f"{cause}: are rows missing?")


def best_held(
    source: Selection, wanted: tuple[str, ...], sex: str
) -> tuple[str, str | None] | None:
    """The first of the wanted measures that a table has for a sex, and the sex that it states.

    Columns that the user names come first, and those named only in passing come last.
    """
    candidates = []
    for measure in wanted:
        # Beside a column for one sex, an unmarked one could be anyone's.
        is_marked = {"male", "female"} & set(source.sexes_with(measure))
        unmarked = "both" if is_marked else source.options.sex or "female"
        sexes = [sex, None] if sex == unmarked else [sex]
        if wanted[0] in _FERTILITY:
            sexes = ["both", None, "female"]
        candidates += [(measure, s) for s in sexes if (measure, s) in source.held]
    return min(candidates, key=lambda key: min(map(rank, source.held[key])), default=None)


def read_series(source: Selection, wanted: tuple[str, ...], sex: str) -> Series:
    """The best of the wanted measures; "value" is an unnamed one."""
    if not (best := best_held(source, wanted, sex)):
        raise source.fault(_why_not_held(source, wanted, sex))
    measure, stated = best
    sons = source.held.get(("births", "male"), [])
    if (measure, stated) == ("births", "female") and any(re.search("[1-9]", f.cell) for f in sons):
        daughters, others = (_series(source, "births", s, s, True) for s in ("female", "male"))
        if not np.array_equal(daughters.edges, others.edges):
            raise source.fault("births are split by sex, with no total: add one for both sexes")
        daughters.values, daughters.total = daughters.values + others.values, None
        daughters.notes = [note for note in daughters.notes if "not daughters" not in note]
        daughters.note("Births of girls and of boys are added up.")
        return daughters
    return _series(source, measure, stated, sex, mothers=wanted[0] in _FERTILITY)


def _why_not_held(source: Selection, wanted: tuple[str, ...], sex: str) -> str:
    others = distinct(other or source.options.sex or "both" for other in source.sexes_with(*wanted))
    if others:
        whose = " and ".join(SEX_NAMES[other] for other in others)
        cause = f"it is for {whose}, but figures for {SEX_NAMES[sex]} are needed"
        if "mx" in wanted:
            cause += f". read_life_table reads it with {advice(sex=others[0])}"
        return cause
    has = " and ".join(MEASURES[measure] for measure in source.measures)
    needed = " or ".join(MEASURES[m] for m in wanted if m not in ("value", "px", "Lx"))
    if not has:
        asked = [source.place, source.years and span(source.years), *source.options.where.values()]
        chosen = ", ".join(filter(None, asked))
        has = f"no numbers for {chosen}" if chosen else "no numbers"
    return f"it holds {has}, where {needed} are needed{naming_advice(source)}"


def _series(source: Selection, measure: str, stated: str | None, sex: str, mothers: bool) -> Series:
    notes: list[str] = []
    figures = one_of_each(source, measure, source.held[measure, stated], notes)
    ageless = [figure for figure in figures if figure.age.form in words.NO_AGE]
    aged = in_age_order([f for f in figures if f.age.form not in words.NO_AGE], notes)
    if not aged:
        raise source.fault(f"it has {MEASURES[measure]} for all ages together, but none by age")
    first, ages = aged[0], [figure.age for figure in aged]
    label, rows = first.row.table.label, [figure.row.number for figure in aged]
    edges = np.array(group_edges(label, rows, ages, not mothers), dtype=float)
    unit = unit_of(source, first, measure)
    forms = ("total",) if measure in COUNTS else ("tfr", "total")
    totals = [f for form in forms for f in ageless if f.age.form == form and f.has_number]
    counted = measure in (*COUNTS, "value") and not unit
    values, total = numbers_of(source, aged, totals[:1], counted=counted)
    # There may be no events at any age, but no people only at the oldest.
    for at, figure in enumerate(aged):
        may_be_zero = measure in ("deaths", "births") or (measure in COUNTS and edges[at] >= 90)
        if may_be_zero and folded(figure.cell) == "-":
            values[at] = 0
            notes.append("A dash is taken as zero.")
    scale = unit or 1
    series = Series(
        source, measure, sex, edges, values * scale, aged, unit, total and total * scale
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
        if not source.options.sex and sex_in(" ".join(source.scan.footnotes)) == "male":
            cause = "no sex is stated, but a footnote speaks of males: say whose the figures are"
            raise source.fault(f"{cause}, as in {advice(sex='male')}")
        notes.append(f"No sex is stated; the figures are taken to be for {SEX_NAMES[sex]}.")
    for sentence in distinct(notes):
        series.note(sentence)
    if measure in COUNTS or source.argument in COUNTS:
        series.compare_total()
    return series


def _remarks(series: Series, ageless: list[Figure]) -> list[str]:
    """What was left out, and how the cells were read."""
    notes, first, what = [], series.figures[0], MEASURES[series.measure]
    left_out = [
        f"row {f.row.number} ({f.age_label[:30]!r})"
        + (f" with {f.cell.strip()}" if f.age.form == "unknown" else "")
        for f in ageless
        if f.has_number
    ]
    if left_out := left_out + list(series.source.scan.left_out):
        notes.append(f"Left out, as not an age group: {listed(left_out)}.")
    if first.column.said.loose or first.column.said.rest:
        notes.append(f"The column {first.column.name!r} is taken as {what}.")
    for name, value in categories(first).items():
        if folded(name) == "variant":
            notes.append(f"The variant is {value}.")
        elif re.search(words.AGE_REACHED, folded(value)):
            notes.append("Ages are those reached in the year: half a year above the age completed.")
    at, header = first.column.ages_at, first.row.table.header
    if at is not None and header.names[at].startswith("column ") and is_number(first.age_label):
        notes.append(f"The numbers in {header.names[at]}, which has no name, are taken as ages.")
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
