"""The long table: each figure with its place, period, sex, age and measure."""

from dataclasses import dataclass, field
from typing import NamedTuple

from ...schedules import InputError
from . import words
from .ages import Age, group_of
from .cells import Years, is_number, rough_value
from .decoding import UNSTORED
from .headers import Column, stated_role
from .layouts import Table
from .options import Options, advice, refusal
from .scanning import Row, Scan, matches
from .vocabulary import Meaning, meaning, sex_of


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

    def choice(self, name: str, value: object) -> str:
        return self.options.choice(name, self.argument, value)

    def fault(self, cause: str) -> InputError:
        """A refusal that points at the header."""
        if self.tables[1:]:
            return refusal(self.label, None, cause)
        return refusal(self.tables[0].label, self.tables[0].header_row, cause)


def said_of_row(row: Row, options: Options) -> Meaning:
    header, said = row.table.header, Meaning()

    def cells(role: str) -> list[str]:
        return [row.cells[at].strip() for at in header.labels.get(role, [])]

    if any(cells("measure")):
        said = meaning(cells("measure")[0])._replace(years=None, loose="", rest="")
        if role := options.role_of(*cells("measure")):
            said = stated_role(role).over(said._replace(measure=None))
        said = said._replace(measure=said.measure or "other")
    for unit in map(meaning, cells("unit")):
        is_share = unit.measure == "share"
        if unit.measure == "rate" and said.measure:
            said = said._replace(measure=words.PER_HEAD.get(said.measure, said.measure))
        said = said._replace(
            measure="share" if is_share else said.measure, unit=unit.unit or said.unit
        )
    for power in cells("multiplier"):
        said = said._replace(unit=10 ** int(power) if power in ("3", "6") else said.unit)
    for cell in cells("sex")[:1]:
        name = header.names[header.labels["sex"][0]]
        sex = "female" if header.spanish_initials and cell.lower() == "m" else sex_of(cell)
        if not sex and not any(matches(name, key) for key in options.where):
            example = advice(where={name: cell}, sex="female")
            cause = f"the sex {cell[:40]!r} is not female or male: say which is, as in {example}"
            raise refusal(row.table.label, row.number, cause)
        said = said._replace(sex=sex or options.sex)
    return said


def add_figure(found: Selection, row: Row, column: Column, around: Meaning) -> None:
    """A column's own words outweigh its row's, those a section's, and those the title's."""
    own, cell = column.said, row.cells[column.position]
    age = own.age if column.ages_at is None else group_of(row.cells[column.ages_at]) or row.age
    if cell == UNSTORED:
        cause = "its formulas have no stored values: open it in a spreadsheet program, and save it"
        raise refusal(row.table.label, row.number, cause)
    if not age or (column.ages_at and not row.cells[column.ages_at].strip()):
        return
    said = own.over(around).over(row.section).over(row.table.said)
    measure = "value" if said.measure == "rate" else said.measure or "value"
    is_unnamed = own.measure in ("value", "rate") and around.measure in (None, "other")
    if is_unnamed and not column.is_stated and (role := found.options.role_of("value")):
        stated = stated_role(role)
        measure, said = stated.measure or measure, said._replace(sex=stated.sex or said.sex)
    if around.measure == "share" and measure in words.COUNTS:
        measure = "share"
    if said.unit and said.unit < 1:
        measure = words.PER_HEAD.get(measure, measure)
    # A column called "Total" may hold the figures of each sex in turn.
    sex = around.sex or row.section.sex or own.sex if own.sex == "both" else said.sex
    figure = Figure(row, column, age, said._replace(measure=measure, sex=sex))
    found.held.setdefault((measure, sex), []).append(figure)


def settle_symbols(found: Selection) -> None:
    """Drops columns with no figures, and reads by their values the symbols that have two senses."""
    held: dict[tuple[str, str | None], list[Figure]] = {}
    measures = {measure for measure, _ in found.held}
    for (measure, sex), figures in found.held.items():
        by_column: dict[tuple[int, int], list[Figure]] = {}
        for figure in figures:
            by_column.setdefault((id(figure.row.table), figure.column.position), []).append(figure)
        if not any(is_number(figure.cell) for figure in figures):
            continue
        for part in by_column.values():
            column, sense = part[0].column, measure
            values = [
                rough_value(f.cell)
                for f in sorted(part, key=lambda f: f.age)
                if f.age.first >= 0 and is_number(f.cell)
            ]
            if not any(is_number(f.cell) for f in part) and column.ages_at is not None:
                continue
            if (
                values
                and not column.is_stated
                and len(column.name) < 16
                and column.said.measure == measure
            ):
                sense = _sense(measure, column.name, values, measures)
            if sense != measure:
                found.notes.append(
                    f"The column {column.name!r} is taken as {words.MEASURES[sense]}."
                )
            held.setdefault((sense, sex), []).extend(part)
    found.held = held


def _sense(measure: str, name: str, values: list[float], beside: set[str]) -> str:
    if measure == "ex" and max(values) > 130:
        return "exposure"
    if measure == "px" and "P" in name and max(values) > 1000:
        return "population"
    if measure == "Lx" and "lx" not in beside and values[0] in (1, 100, 1e3, 1e4, 1e5, 1e6):
        return "lx"
    if measure == "dx" and not beside & {"lx", "qx", "Lx", "deaths"}:
        return "deaths"
    return measure
