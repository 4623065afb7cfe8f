"""Walking a file's tables, and choosing one place and period among their rows."""

import re
from contextlib import ExitStack
from itertools import pairwise

from ...schedules import InputError
from ..countries import country_names, plain
from . import words
from .ages import group_of
from .cells import YEARS_WITHIN, Years, calendar_years, folded, rough_value, span
from .decoding import Source, label_of, open_sheets
from .layouts import Table, find_table
from .long_table import Selection, add_figure, said_of_row, settle_symbols
from .options import Options, advice, listed, refusal
from .scanning import MOST_ROWS, Place, Scan, is_period, is_place, matches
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
    # A year in a title's prose counts only where it tells tables apart.
    by_title = {t.named_years: t.header_row for t in found.tables if t.named_years}
    is_titled = len(by_title) > 1 and not scan.periods
    scan.periods = by_title if is_titled else scan.periods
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
        sexes = [group_of(row.cells[at]) for at in row.table.header.labels.get("sex", [])[:1]]
        if sexes and sexes[0] and sexes[0].form == "unknown":
            scan.notes["Rows of unknown sex are left out."] = None
            continue
        around = said_of_row(row, options)
        for column in row.table.header.columns:
            own = column.said.place or (None if scan.places else row.table.said.place)
            here = row.place or ((own,) if own else place)
            dated = "year" in row.table.header.labels
            years = row.years if dated else column.said.years or row.years
            years = row.table.named_years if is_titled else years
            if years in (None, found.years) and tuple(map(plain, here)) == spelt:
                add_figure(found, row, column, around)
    settle_symbols(found)
    found.notes += _notes(found)


def titled_places(found: Selection) -> dict[Place, int]:
    return {(t.said.place,): t.header_row for t in found.tables if t.said.place}


def unknown_names(table: Table) -> list[str]:
    """Columns of numbers that were not understood. Codes and row numbers come last."""

    def variety(at: int) -> tuple[bool, bool]:
        values = [rough_value(cells[at]) for cells in table.sample if at < len(cells)]
        steps = {after - before for before, after in pairwise(values)}
        return len(steps) <= 2, len(set(values)) * 4 < len(values)

    return [table.header.names[at] for at in sorted(table.header.unknown, key=variety)]


def naming_advice(found: Selection, measure: str | None = None) -> str:
    """How to name a column or a measure that was not understood, or was taken for another."""
    usual = {"mortality": "mx", "fertility": "asfr"}.get(found.argument, found.argument)
    names = unknown_names(found.tables[0])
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


def _notes(found: Selection) -> list[str]:
    notes, asked, name = list(found.scan.notes), found.options.years, found.place
    if name and not name.isascii() and name not in country_names():
        notes.append("Text that is not Unicode is read as Windows-1252: check the name.")
    header = found.tables[0].header
    others = {
        figure.row.cells[figure.row.table.header.labels["measure"][0]].strip()[:40]: None
        for (measure, _), figures in found.held.items()
        for figure in figures
        if measure in ("other", "share") and "measure" in figure.row.table.header.labels
    }
    if others:
        notes.append(f"Left out, as another measure: the rows for {listed(list(others), 10)}.")
    if found.scan.rows and any(sex is None for _, sex in found.held):
        # They might state a sex or a place, in words that are not known here.
        labels = constant_labels(found)
        if labels and "sex" not in header.labels:
            said = ", ".join(f"{name} is {value!r}" for name, value in labels.items())
            notes.append(f"Not understood, and not used: {said}.")
    if asked and not found.years:
        notes.append(f"It has no year column, and is taken to be for {span(asked)}.")
    below = [text for text in found.scan.footnotes if text.lower().startswith("year")]
    around = " ".join([found.tables[0].title, *below])
    titled = [calendar_years(text) for text in YEARS_WITHIN.findall(around)]
    if titled and not found.years and not (asked and any(is_period(t, asked) for t in titled)):
        notes.append(f"Its text names {listed([span(t) for t in dict.fromkeys(titled) if t])}.")
    return notes


def constant_labels(found: Selection) -> dict[str, str]:
    """Text columns before the ages that were not understood, and say one thing of every row."""
    header = found.tables[0].header
    rows = [row for row in found.scan.rows if row.table is found.tables[0]]
    before = (
        at for at in header.labels.get("category", []) if at < header.labels.get("age", [99])[0]
    )
    texts = {header.names[at]: {row.cells[at].strip() for row in rows} for at in before}
    return {name: min(values) for name, values in texts.items() if len(values) == 1 and min(values)}


def _name_of(place: Place, table: Table) -> str | None:
    names = [name for name in place if name] or [table.said.place or ""]
    name = re.sub(r"^([A-Z0-9_]+: ?|\d+ (?=\D))", "", names[0])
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
