"""Walking a file's tables, and choosing one place and period among their rows."""

import re
from contextlib import ExitStack
from functools import lru_cache
from itertools import pairwise

from ...schedules import InputError
from ..countries import country_names, plain
from .ages import group_of
from .cells import YEARS_WITHIN, Years, calendar_years, distinct, folded, rough_value, span
from .decoding import Sheet, Source, label_of, open_sheets
from .layouts import Table, find_table
from .long_table import Selection, add_figure, said_of_row, settle_symbols
from .options import Options, advice, listed, refusal
from .scanning import (
    MOST_ROWS,
    Place,
    Row,
    Scan,
    Walk,
    full_name,
    is_period,
    is_place,
    matches,
    short_name,
)
from .vocabulary import place_name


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
                elif table.header.columns:
                    _walk_sheet(found, sheet, table)
                else:
                    strange.append(table)
            except InputError as error:
                others = [other.name for other in sheets if other is not sheet]
                if not others:
                    raise
                remedy = f"name it, as in {found.choice('sheet', others[-1])}"
                raise InputError(f"{error}. To read another sheet, {remedy}") from None
    if strange and not found.tables:
        found.tables = strange[:1]
        raise found.fault(f"no column has the name of a known measure{naming_advice(found)}")
    if not found.tables:
        raise refusal(found.label, None, max(causes, key=len, default="the file is empty"))
    if strange:
        names = listed(table.sheet for table in strange)
        found.notes.append(f"Left out, as holding no known measure: sheet {names}.")
    return found


def _walk_sheet(found: Selection, sheet: Sheet, table: Table) -> None:
    """Reads a table, and those below it."""
    found.tables.append(table)
    while rest := Walk(table, found.scan).run():
        after = find_table(sheet._replace(records=rest), found.options, table)
        if isinstance(after, str) or not after.header.columns:
            lost = f"What follows the table at row {table.header_row} is left out"
            found.notes.append(f"{lost}: it has no ages, or no known measure.")
            return
        table = after
        found.tables.append(table)


def choose(found: Selection) -> Selection:
    """Settles the place and the period of a survey, and gathers their figures."""
    scan = found.scan
    place = _one_place(found)
    found.place = _name_of(place, found.tables[0])
    # A year in a title's prose counts only where it tells tables apart.
    by_title = {t.named_years: t.header_row for t in found.tables if t.named_years}
    is_titled = len(by_title) > 1 and not scan.periods
    if is_titled:
        scan.periods = by_title
    found.years = _one_period(found)
    if len(scan.rows) > MOST_ROWS:
        cause = f"over {MOST_ROWS:,} rows for one country and year: choose among them with where="
        raise refusal(found.label, None, cause)
    for row in _under_headings(scan.rows, found.options):
        if (group := group_of(row.label("sex"))) and group.form == "unknown":
            scan.note("Rows of unknown sex are left out.")
            continue
        table, around = row.table, said_of_row(row, found.options)
        for column in table.header.columns:
            years = row.years
            if is_titled:
                years = table.named_years
            elif "year" not in table.header.labels:
                years = column.said.years or years
            named = column.said.place or (None if scan.places else table.said.place)
            here = row.place or ((named,) if named else place)
            if years in (None, found.years) and _spelt(here) == _spelt(place):
                add_figure(found, row, column, around)
    settle_symbols(found)
    found.notes += _notes(found)
    return found


def _under_headings(rows: list[Row], options: Options) -> list[Row]:
    """The rows that `where` chooses by a title or a section's heading, and not by a column."""
    kept = rows
    for name, value in options.where.items():
        if any(matches(row.stated.get(name, ""), value) for row in rows):
            options.used.add(("where", name))
            kept = [row for row in kept if matches(row.stated.get(name, ""), value)]
    return kept


def places_in(found: Selection) -> dict[Place, int]:
    """The places that rows or columns name, or else the titles, each with its first row."""
    named = found.scan.places or {
        (t.said.place,): t.header_row for t in found.tables if t.said.place
    }
    first: dict[Place, tuple[Place, int]] = {}
    for place, row in named.items():
        first.setdefault(_spelt(place), (place, row))
    return dict(first.values())


@lru_cache(maxsize=256)
def _spelt(place: Place) -> Place:
    return tuple(map(plain, place))


def unknown_names(table: Table) -> list[str]:
    """Columns of numbers that were not understood. Codes and row numbers come last."""

    def variety(at: int) -> tuple[bool, bool]:
        values = [rough_value(cells[at]) for cells in table.sample if at < len(cells)]
        steps = {after - before for before, after in pairwise(values)}
        return len(steps) <= 2, len(set(values)) * 4 < len(values)

    return [table.header.names[at] for at in sorted(table.header.unknown, key=variety)]


def naming_advice(found: Selection) -> str:
    """How to name a column or a measure that was not understood, or was taken for another."""
    usual = {"mortality": "mx", "fertility": "asfr"}.get(found.argument, found.argument)
    names = unknown_names(found.tables[0])
    for (held, _), figures in found.held.items():
        row, column = figures[0].row, figures[0].column
        is_unnamed = column.said.measure in ("value", "rate")
        if is_unnamed and row.labels("measure"):
            if held == "other":
                names.insert(0, row.label("measure"))
        elif is_unnamed and held != "share":
            names.append("value")
        elif held == "other":
            names.append(column.name)
    if not (names := distinct(names)):
        return ""
    example = advice(columns={usual: names[0]})
    choices = f" ({listed(names, 20)})" if len(names) > 1 else ""
    return f". If a column{choices} holds what is needed, name its measure, as in {example}"


def _notes(found: Selection) -> list[str]:
    notes, asked, name = list(found.scan.notes), found.options.years, found.place
    if name and not name.isascii() and name not in country_names():
        notes.append("Text that is not Unicode is read as Windows-1252: check the name.")
    others = distinct(
        figure.row.label("measure")[:40]
        for figure in found.figures
        if figure.said.measure in ("other", "share") and figure.row.labels("measure")
    )
    if others:
        notes.append(f"Left out, as another measure: the rows for {listed(others, 10)}.")
    is_sexless = any(sex is None for _, sex in found.held)
    # They might state a sex or a place, in words that are not known here.
    if is_sexless and "sex" not in found.tables[0].header.labels:
        said = [f"{name} is {value!r}" for name, value in constant_labels(found).items()]
        if said:
            notes.append(f"Not understood, and not used: {', '.join(said)}.")
    if found.years:
        return notes
    if asked:
        notes.append(f"It has no year column, and is taken to be for {span(asked)}.")
    below = [text for text in found.scan.footnotes if text.lower().startswith("year")]
    around = " ".join([found.tables[0].title, *below])
    titled = distinct(filter(None, map(calendar_years, YEARS_WITHIN.findall(around))))
    if titled and not (asked and any(is_period(years, asked) for years in titled)):
        notes.append(f"Its text names {listed(map(span, titled))}.")
    return notes


def constant_labels(found: Selection) -> dict[str, str]:
    """Text columns before the ages that were not understood, and say one thing of every row."""
    header = found.tables[0].header
    rows = [row for row in found.scan.rows if row.table is found.tables[0]]
    ages_at = header.position("age")
    before = [at for at in header.labels.get("category", []) if ages_at is None or at < ages_at]
    texts = {header.names[at]: {row.cells[at].strip() for row in rows} for at in before}
    return {name: min(values) for name, values in texts.items() if len(values) == 1 and min(values)}


def _name_of(place: Place, table: Table) -> str | None:
    name = re.sub(r"^([A-Z0-9_]+: ?|\d+ (?=\D))", "", short_name(place) or table.said.place or "")
    columns = [folded(table.header.names[at]) for at in table.header.labels.get("place", [])]
    # Two letters may as well be a state as a country.
    is_country_code = any(column.startswith(("geo", "iso")) for column in columns)
    if len(name) > 2 or is_country_code:
        name = place_name(name)
    return name or None


def _one_place(found: Selection) -> Place:
    places, code = places_in(found), found.options.code
    # A place that only a title names is compared with the code later, among all the inputs.
    if not found.scan.places and len(places) < 2:
        return next(iter(places), ())
    matching = [place for place in places if is_place(place, code)]
    if found.options.where and (kept := {row.place for row in found.scan.rows if row.place}):
        matching = [place for place in matching if place in kept]
    matching = [place for place in matching if is_place(place, code, exactly=True)] or matching
    if code:
        # A country's own rows come before those of its regions.
        matching = [p for p in matching if is_place(p[:1], code) and not any(p[1:])] or matching
    if len(matching) == 1:
        return matching[0]
    choices = matching or list(places)
    names = [short_name(place) for place in choices]
    if len(set(names)) < len(names):
        names = [full_name(place) for place in choices]
    example = found.choice("code", names[0])
    if not matching:
        cause = f"no rows for {code!r}: it has {listed(names)}. Choose one, as in {example}"
        raise refusal(found.label, None, cause)
    cause = f"several countries ({listed(names)}): choose one, as in {example}"
    raise refusal(found.label, places[matching[1]], cause)


def listed_periods(known: list[Years]) -> str:
    """Sorted periods, or only the ends of a long run of years."""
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
    if sheets := [t.sheet for t in found.tables if t.sheet and t.said.years == last]:
        cause += f", or {found.choice('sheet', sheets[0])}"
    raise refusal(found.label, sorted(periods[years] for years in matching)[1], cause)
