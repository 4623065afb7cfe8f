"""The long table: each figure with its place, period, sex, age and measure."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from ...schedules import InputError
from . import words
from .ages import Age, group_of
from .cells import Years, distinct, is_number, rough_value
from .decoding import UNSTORED
from .headers import Column, stated_role
from .layouts import Table
from .options import Options, advice, refusal
from .scanning import Row, Scan, matches
from .vocabulary import Meaning, meaning, per_head, sex_of


class Figure(NamedTuple):
    """One cell of the long table."""

    row: Row
    column: Column
    age: Age
    said: Meaning

    @property
    def cell(self) -> str:
        return self.row.cells[self.column.position]

    @property
    def has_number(self) -> bool:
        return is_number(self.cell)

    @property
    def age_label(self) -> str:
        at = self.column.ages_at
        return self.column.name if at is None else self.row.cells[at].strip()


@dataclass
class Selection:
    """The figures of one place and period, by measure and sex."""

    label: str
    argument: str
    tables: list[Table]
    scan: Scan
    place: str | None = None
    years: Years | None = None
    held: dict[tuple[str, str | None], list[Figure]] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)

    @property
    def options(self) -> Options:
        return self.scan.options

    @property
    def figures(self) -> Iterator[Figure]:
        return (figure for figures in self.held.values() for figure in figures)

    @property
    def measures(self) -> list[str]:
        return distinct(measure for measure, _ in self.held)

    def has(self, *measures: str) -> bool:
        """Whether it holds any of these measures, for any sex."""
        return any(measure in measures for measure, _ in self.held)

    def sexes_with(self, *measures: str) -> list[str | None]:
        """Whose figures of these measures it holds. None stands for no stated sex."""
        return distinct(sex for measure, sex in self.held if measure in measures)

    def choice(self, name: str, value: object) -> str:
        """Advice on this input's year, code or sheet, which keeps what the others were given."""
        given = self.options.given.get(name, {})
        others = {argument: own for argument, own in given.items() if argument != self.argument}
        return advice(**{name: others | {self.argument: value} if others else value})

    def fault(self, cause: str) -> InputError:
        """A refusal that points at the header."""
        if len(self.tables) > 1:
            return refusal(self.label, None, cause)
        return self.tables[0].fault(cause)


def said_of_row(row: Row, options: Options) -> Meaning:
    """The measure, unit and sex that a row's own labels state."""
    header, said = row.table.header, Meaning()
    if any(row.labels("measure")):
        said = meaning(row.label("measure"))._replace(years=None, loose="", rest="")
        if role := options.role_given(*row.labels("measure")):
            said = stated_role(role).over(said._replace(measure=None))
        said = said._replace(measure=said.measure or "other")
    for unit in map(meaning, row.labels("unit")):
        if unit.measure == "rate":
            said = said._replace(measure=per_head(said.measure))
        elif unit.measure == "share":
            said = said._replace(measure="share")
        said = said._replace(unit=unit.unit or said.unit)
    for power in row.labels("multiplier"):
        if power in ("3", "6"):
            said = said._replace(unit=10 ** int(power))
    if (at := header.position("sex")) is not None:
        name, cell = header.names[at], row.label("sex")
        sex = "female" if header.spanish_initials and cell.lower() == "m" else sex_of(cell)
        if not sex and not any(matches(name, key) for key in options.where):
            example = advice(where={name: cell}, sex="female")
            cause = f"the sex {cell[:40]!r} is not female or male: say which is, as in {example}"
            raise row.fault(cause)
        said = said._replace(sex=sex or options.sex)
    return said


def add_figure(found: Selection, row: Row, column: Column, around: Meaning) -> None:
    """A column's own words outweigh its row's, those a section's, and those the title's."""
    own, cell = column.said, row.cells[column.position]
    age = own.age if column.ages_at is None else group_of(row.cells[column.ages_at]) or row.age
    if cell == UNSTORED:
        cause = "its formulas have no stored values: open it in a spreadsheet program, and save it"
        raise row.fault(cause)
    if not age or (column.ages_at and not row.cells[column.ages_at].strip()):
        return
    said = own.over(around).over(row.section).over(row.table.said)
    measure = "value" if said.measure == "rate" else said.measure or "value"
    is_unnamed = own.measure in ("value", "rate") and around.measure in (None, "other")
    if is_unnamed and not column.is_stated and (role := found.options.role_given("value")):
        stated = stated_role(role)
        measure, said = stated.measure or measure, said._replace(sex=stated.sex or said.sex)
    if around.measure == "share" and measure in words.COUNTS:
        measure = "share"
    if said.unit and said.unit < 1:
        measure = per_head(measure) or measure
    # A column called "Total" may hold the figures of each sex in turn.
    sex = (around.sex or row.section.sex or own.sex) if own.sex == "both" else said.sex
    figure = Figure(row, column, age, said._replace(measure=measure, sex=sex))
    found.held.setdefault((measure, sex), []).append(figure)


def settle_symbols(found: Selection) -> None:
    """Drops columns with no figures, and reads by their values the symbols that have two senses."""
    held: dict[tuple[str, str | None], list[Figure]] = {}
    measures = set(found.measures)
    for (measure, sex), figures in found.held.items():
        if not any(figure.has_number for figure in figures):
            continue
        by_column: dict[tuple[int, int], list[Figure]] = {}
        for figure in figures:
            by_column.setdefault((id(figure.row.table), figure.column.position), []).append(figure)
        for part in by_column.values():
            column = part[0].column
            # Where the ages run across, an empty column is a missing value.
            if column.ages_at is not None and not any(figure.has_number for figure in part):
                continue
            sense = _sense(measure, part, measures)
            if sense != measure:
                found.notes.append(
                    f"The column {column.name!r} is taken as {words.MEASURES[sense]}."
                )
            held.setdefault((sense, sex), []).extend(part)
    found.held = held


def _sense(measure: str, figures: list[Figure], beside: set[str]) -> str:
    """Ex may be exposure, Px people, Lx survivors and dx deaths."""
    column = figures[0].column
    is_symbol = not column.is_stated and len(column.name) < 16 and column.said.measure == measure
    by_age = sorted(figures, key=lambda figure: figure.age)
    values = [rough_value(f.cell) for f in by_age if f.age.has_years and f.has_number]
    if not (is_symbol and values):
        return measure
    if measure == "ex" and max(values) > 130:
        return "exposure"
    if measure == "px" and "P" in column.name and max(values) > 1000:
        return "population"
    if measure == "Lx" and "lx" not in beside and values[0] in (1, 100, 1e3, 1e4, 1e5, 1e6):
        return "lx"
    if measure == "dx" and not beside & {"lx", "qx", "Lx", "deaths"}:
        return "deaths"
    return measure
