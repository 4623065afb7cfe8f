"""A file as one long table: the figures of one place and period, and all that is said of each."""

import re
from contextlib import ExitStack
from dataclasses import dataclass, field
from typing import NamedTuple

from ...schedules import InputError
from ..countries import country_names, plain
from . import words
from .ages import Age, group_of
from .cells import YEARS_WITHIN, Years, calendar_years, folded, is_number, rough_value, span
from .decoding import UNSTORED, Source, label_of, open_sheets
from .headers import Column, stated_role
from .layouts import Table, find_table
from .options import Options, advice, listed, refusal
from .scanning import MOST_ROWS, Place, Row, Scan, is_period, is_place, matches
from .vocabulary import Meaning, meaning, place_name, sex_of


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


def survey(source: Source, argument: str, options: Options) -> Selection:
    """Every table of a file, walked once. Nothing is chosen yet."""
    found = Selection(label_of(source, argument), argument, [], Scan(options))
    causes, strange = [], []
    with ExitStack() as files:
        sheets = open_sheets(source, argument, options, files)
        for sheet in sheets:
            try:
                table = find_table(sheet, options)
                if isinstance(table, str):
                    causes.append(table)
                elif not table.header.columns:
                    strange.append(table)
                while isinstance(table, Table) and table.header.columns:
                    found.tables.append(table)
                    if not (rest := found.scan.walk(table)):
                        break
                    before, table = table, find_table(sheet._replace(records=rest), options, table)
                    if isinstance(table, str) or not table.header.columns:
                        lost = f"What follows the table at row {before.header_row} is left out"
                        found.notes.append(f"{lost}: it has no ages, or no known measure.")
            except InputError as error:
                others = [other.name for other in sheets if other is not sheet]
                if not others:
                    raise
                example = found.choice("sheet", others[-1])
                raise InputError(
                    f"{error}. To read another sheet, name it, as in {example}"
                ) from None
    if strange and not found.tables:
        found.tables = strange[:1]
        raise found.fault(f"no column has the name of a known measure{naming_advice(found)}")
    if not found.tables:
        raise refusal(found.label, None, max(causes, key=len, default="the file is empty"))
    if strange:
        names = listed([table.sheet for table in strange])
        found.notes.append(f"Left out, as holding no known measure: sheet {names}.")
    return found


def select(source: Source, argument: str, options: Options) -> Selection:
    found = survey(source, argument, options)
    choose(found)
    return found


def choose(found: Selection) -> None:
    """Settles the place and the period, and gathers their figures."""
    scan, options = found.scan, found.options
    titled = titled_places(found)
    place = _one_place(found, scan.places or titled, lenient=not scan.places and len(titled) < 2)
    found.place = _name_of(place, found.tables[0])
    found.years = _one_period(found)
    if len(scan.rows) > MOST_ROWS:
        cause = f"over {MOST_ROWS:,} rows for one country and year: choose among them with where="
        raise refusal(found.label, None, cause)
    spelt = tuple(map(plain, place))
    headings = {
        name: value
        for name, value in options.where.items()
        if any(matches(row.stated.get(name, ""), value) for row in scan.rows)
    }
    options.used.update(("where", name) for name in headings)
    for row in scan.rows:
        if not all(matches(row.stated.get(name, ""), value) for name, value in headings.items()):
            continue
        around = _said_of_row(row, options)
        for column in row.table.header.columns:
            own = column.said.place or (None if scan.places else row.table.said.place)
            here = row.place or ((own,) if own else place)
            dated = "year" in row.table.header.labels
            years = row.years if dated else column.said.years or row.years
            if years in (None, found.years) and tuple(map(plain, here)) == spelt:
                _add(found, row, column, around)
    _settle_symbols(found)
    found.notes += _notes(found)


def titled_places(found: Selection) -> dict[Place, int]:
    return {(t.said.place,): t.header_row for t in found.tables if t.said.place}


def naming_advice(found: Selection, measure: str | None = None) -> str:
    """How to name a column or a measure that was not understood, or was taken for another."""
    header = found.tables[0].header
    usual = {"mortality": "mx", "fertility": "asfr"}.get(found.argument, found.argument)
    names = [header.names[at] for at in header.unknown]
    for (held, _), figures in found.held.items():
        row, column = figures[0].row, figures[0].column
        if column.said.measure in ("value", "rate") and "measure" in row.table.header.labels:
            if held == "other":
                names.insert(0, row.cells[row.table.header.labels["measure"][0]].strip())
        elif column.said.measure in ("value", "rate") and held != "share":
            names.append("value")
        elif held == "other":
            names.append(column.name)
    if not (names := list(dict.fromkeys(names))):
        return ""
    example = advice(columns={measure or (usual if usual in words.MEASURES else "mx"): names[0]})
    choices = f" ({listed(names, 20)})" if names[1:] else ""
    return f". If a column{choices} holds what is needed, name its measure, as in {example}"


def _said_of_row(row: Row, options: Options) -> Meaning:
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


def _add(found: Selection, row: Row, column: Column, around: Meaning) -> None:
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


def _settle_symbols(found: Selection) -> None:
    """Drops columns with no figures, and reads by their values the symbols that have two senses."""
    held = {}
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


def _notes(found: Selection) -> list[str]:
    notes, asked, name = list(found.scan.notes), found.options.years, found.place
    if name and not name.isascii() and name not in country_names():
        notes.append("Text that is not Unicode is read as Windows-1252: check the name.")
    if asked and not found.years:
        notes.append(f"It has no year column, and is taken to be for {span(asked)}.")
    below = [text for text in found.scan.footnotes if text.lower().startswith("year")]
    around = " ".join([found.tables[0].title, *below])
    titled = [calendar_years(text) for text in YEARS_WITHIN.findall(around)]
    if titled and not found.years and not (asked and any(is_period(t, asked) for t in titled)):
        notes.append(f"Its text names {listed([span(t) for t in dict.fromkeys(titled) if t])}.")
    return notes


def _name_of(place: Place, table: Table) -> str | None:
    names = [name for name in place if name] or [table.said.place or ""]
    name = re.sub(r"^[A-Z0-9_]+: ?", "", names[0])
    columns = [folded(table.header.names[at]) for at in table.header.labels.get("place", [])]
    # Two letters may as well be a state as a country.
    is_country_code = any(column.startswith(("geo", "iso")) for column in columns)
    return place_name(name) if len(name) > 2 or (name and is_country_code) else name or None


def _one_place(found: Selection, places: dict[Place, int], *, lenient: bool) -> Place:
    code = found.options.code
    if lenient:
        return next(iter(places), ())
    spelt = {tuple(map(plain, place)): place for place in reversed(places)}
    if found.options.where and (kept := {row.place for row in found.scan.rows} - {()}):
        spelt = {key: place for key, place in spelt.items() if place in kept}
    matching = [place for place in places if place in spelt.values() and is_place(place, code)]
    matching = [place for place in matching if is_place(place, code, True)] or matching
    # A country's own rows come before those of its regions.
    matching = [
        p for p in matching if code and is_place(p[:1], code) and not any(p[1:])
    ] or matching
    if len(matching) == 1:
        return matching[0]
    choices = matching or list(places)
    names = [next(filter(None, place), "") for place in choices]
    if len(set(names)) < len(names):
        names = ["/".join(filter(None, place)) for place in choices]
    if not matching:
        cause = f"no rows for {code!r}: it has {listed(names)}. Choose one, as in "
        raise refusal(found.label, None, cause + found.choice("code", names[0]))
    example = found.choice("code", names[0])
    cause = f"several countries ({listed(names)}): choose one, as in {example}"
    raise refusal(found.label, places[matching[1]], cause)


def listed_periods(known: list[Years]) -> str:
    if len(known) > 10 and known == [(y, y) for y in range(known[0][0], known[-1][0] + 1)]:
        return f"every year from {known[0][0]} to {known[-1][0]}"
    return ", ".join(map(span, known))


def _one_period(found: Selection) -> Years | None:
    periods, asked = found.scan.periods, found.options.years
    known = sorted(periods)
    matching = [years for years in known if is_period(years, asked)]
    if asked in matching:
        return asked
    # "2005-2010" and "2010-2015" both name 2010, but only touch there.
    if asked and len(matching) == 2 and matching[0][1] == asked[0] == matching[1][0]:
        return matching[1]
    if not known or len(matching) == 1:
        return matching[0] if known else None
    last = (matching or known)[-1]
    year = last[0] if last[0] == last[1] else span(last)
    example = found.choice("year", year)
    if asked and not matching:
        cause = f"no rows for {span(asked)}: it has {listed_periods(known)}. Choose one, as in "
        raise refusal(found.label, None, cause + example)
    cause = f"several years ({listed_periods(matching)}): choose a year, as in {example}"
    if sheets := [
        table.sheet for table in found.tables if table.said.years == last and table.sheet
    ]:
        cause += f", or {found.choice('sheet', sheets[0])}"
    raise refusal(found.label, sorted(periods[years] for years in matching)[1], cause)
