"""The rows of one country, year and variant, picked from a table as it streams past."""

import re
from dataclasses import dataclass, field
from functools import lru_cache
from operator import itemgetter

from ..countries import country_names, plain, usual_name
from .ages import age_of, looks_like_date
from .cells import is_number, period
from .decoding import refusal
from .layouts import Table

Row = tuple[int, list[str]]
# Caps on what is held in memory, far above what one population needs.
_MOST_ROWS, _MOST_LISTED = 20_000, 2_000
_CENTRAL_VARIANTS = ("estimates", "medium", "median")
_HUMAN_DATABASE_CODES = {
    "DEUTNP": "Germany",
    "DEUTE": "East Germany",
    "DEUTW": "West Germany",
    "FRATNP": "France",
    "GBR_NP": "United Kingdom",
    "GBRTENW": "England and Wales",
    "GBR_SCO": "Scotland",
    "GBR_NIR": "Northern Ireland",
    "NZL_NP": "New Zealand",
}
_NOT_AN_AGE = re.compile(r"\W*(grand total|totals?|all|sum|tfr|unk|unknown|not stated)\b", re.I)
_FOOTNOTE = re.compile(r"^[#*©†(\[]|[a-z] ?:|^\D+\s\D+\s\D+", re.I)


@dataclass
class Selection:
    """The chosen rows of a table, and what they are known to describe."""

    table: Table
    rows: list[Row]
    place: str | None = None
    years: tuple[int, int] | None = None
    footnotes: str = ""
    notes: list[str] = field(default_factory=list)


def select(table: Table, year: int | None, code: str | None) -> Selection:
    at_age, width = table.labels["age"][0], len(table.header)
    at_places = table.labels.get("place", [])
    # A table without such a column reads the empty cell that each row is given at its end.
    at_year, at_variant = (table.labels.get(role, [-1])[0] for role in ("year", "variant"))
    key_of = itemgetter(at_year, at_variant, *at_places)
    # Each choice with the row where it first appears.
    places: dict[tuple[str, ...], int] = {}
    periods: dict[tuple[int, int] | None, int] = {}
    groups: dict[tuple[tuple[int, int] | None, str], list[Row]] = {}
    strays: dict[str, int] = {}
    previous, kept, count, two_territories = None, None, 0, False
    for row, cells in table.rows:
        size = len(cells)
        cells += [""] * max(1, width + 1 - size)
        if not age_of(cells[at_age]):
            if (text := _stray(table, row, cells)) and len(strays) < 20:
                strays.setdefault(text, row)
            continue
        if size != width and (table.delimiter == " " or "".join(cells[width:]).strip()):
            cause = f"{size} cells under a header of {width}: is a separator inside a number?"
            raise refusal(table.label, row, cause)
        if (key := key_of(cells)) != previous:
            previous, kept = key, None
            years, place = period(key[0]), tuple(cell.strip() for cell in key[2:])
            if not years and "year" in table.labels:
                raise refusal(table.label, row, f"{key[0][:40]!r} is not a year")
            if len(places) < _MOST_LISTED:
                places.setdefault(place, row)
            if not _is_place(place, code):
                continue
            if len(periods) < _MOST_LISTED:
                periods.setdefault(years, row)
            if year is not None and years and not years[0] <= year <= years[1]:
                continue
            if key[0].strip().endswith("-"):
                two_territories = True
            elif count <= _MOST_ROWS:
                kept = groups.setdefault((years, key[1].strip()), [])
        if kept is not None and count <= _MOST_ROWS:
            kept.append((row, cells))
            count += 1

    name = _one_place(table, places, code)
    years = _one_period(table, periods, year)
    if count > _MOST_ROWS:
        raise refusal(table.label, None, f"over {_MOST_ROWS:,} rows for one country and year")
    variants = {variant: rows for (when, variant), rows in groups.items() if when == years}
    central = [name for name in variants if name.lower() in _CENTRAL_VARIANTS] or list(variants)
    if len(central) != 1:
        cause = f"no single medium variant among its rows ({', '.join(variants)}): keep one"
        raise refusal(table.label, None, cause)
    chosen = Selection(table, variants[central[0]], name, years, "\n".join(strays))
    if central[0]:
        chosen.notes.append(f"The variant is {central[0]}.")
    if name and not name.isascii() and name not in country_names():
        chosen.notes.append("Text that is not Unicode is read as Windows-1252: check the name.")
    if two_territories:
        chosen.notes.append("The territory changed in this year; the new one is used.")
    if year is not None and not years:
        chosen.notes.append(f"It has no year column, and is taken to be for {year}.")
    if strays:
        listed = ", ".join(f"row {row} ({text[:30]!r})" for text, row in strays.items())
        chosen.notes.append(f"Left out, as not an age group: {listed}.")
    return chosen


def span(years: tuple[int, int]) -> str:
    return str(years[0]) if years[0] == years[1] else f"{years[0]}-{years[1]}"


@lru_cache(maxsize=4096)
def place_name(text: str) -> str:
    return _HUMAN_DATABASE_CODES.get(text.upper()) or usual_name(text)


@lru_cache(maxsize=4096)
def _is_place(place: tuple[str, ...], code: str | None) -> bool:
    if code is None or not place:
        return True
    return plain(place_name(code)) in [plain(place_name(cell)) for cell in place if cell]


def _stray(table: Table, row: int, cells: list[str]) -> str:
    """The text of a blank, total or footnote row. Any other row without an age is refused."""
    filled = [cell.strip() for cell in cells if cell.strip()]
    age = cells[table.labels["age"][0]].strip()
    if not filled or _NOT_AN_AGE.match(age):
        return age
    if _NOT_AN_AGE.match(filled[0]) and not looks_like_date(age):
        return filled[0]
    if _FOOTNOTE.search(filled[0]) and filled[0] == cells[0].strip() and not _is_data(table, cells):
        return " ".join(filled)
    if not any(is_number(cells[column.position]) for column in table.columns):
        return " ".join(filled)
    if looks_like_date(age):
        cause = f"the age {age!r} looks like a date: format the column as text and type it again"
        raise refusal(table.label, row, cause)
    cause = f"{age[:40]!r} is not an age such as 0, <1, 1-4, 85+" if age else "the age is missing"
    raise refusal(table.label, row, cause)


def _is_data(table: Table, cells: list[str]) -> bool:
    """Whether a row that starts with words has them in a column of names."""
    return (
        0 in table.labels.get("place", [])
        and bool(cells[table.labels["age"][0]].strip())
        and all(is_number(cells[column.position]) for column in table.columns)
    )


def _one_place(table: Table, places: dict[tuple[str, ...], int], code: str | None) -> str | None:
    if not places:
        raise refusal(table.label, table.header_row, "no row below this header has an age")
    spelt = {tuple(map(plain, place)): place for place in reversed(places)}
    matching = sorted((p for p in spelt.values() if _is_place(p, code)), key=places.__getitem__)
    if len(matching) == 1:
        titled = re.match(r"([^,\n]+),", table.title) if table.from_human_database else None
        name = next(filter(None, matching[0]), titled[1].strip() if titled else None)
        # Two letters may as well be a state as a country.
        return place_name(name) if name and len(name) > 2 else name
    options = matching or list(places)
    names = [place[0] for place in options]
    if len(set(names)) < len(names) and len(names) < 20:
        names = ["/".join(filter(None, place)) for place in options]
    listed = ", ".join(names[:60]) + (f", and {len(names) - 60} more" if len(names) > 60 else "")
    if not matching:
        raise refusal(table.label, None, f"no rows for {code!r}: it has {listed}")
    cause = f"several countries ({listed}): choose one by its code"
    raise refusal(table.label, places[matching[1]], cause)


def _one_period(
    table: Table, periods: dict[tuple[int, int] | None, int], year: int | None
) -> tuple[int, int] | None:
    known = sorted(filter(None, periods))
    matching = [years for years in known if year is None or years[0] <= year <= years[1]]
    # "2005-2010" and "2010-2015" both name 2010.
    matching = [years for years in matching if years[0] == year] or matching
    if not known or len(matching) == 1:
        return matching[0] if known else None
    listed = ", ".join(map(span, known))
    if len(known) > 10 and known == [(y, y) for y in range(known[0][0], known[-1][0] + 1)]:
        listed = f"every year from {known[0][0]} to {known[-1][0]}"
    if not matching:
        raise refusal(table.label, None, f"no rows for {year}: it has {listed}")
    cause = f"several years ({listed}): choose a year"
    raise refusal(table.label, sorted(periods[years] for years in matching)[1], cause)
