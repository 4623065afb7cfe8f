"""What each column of a table holds, from the header rows above it and the cells below."""

import re
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

from ..countries import plain
from . import words
from .ages import age_of, group_of
from .cells import calendar_years, is_number, period, readings, rough_value
from .decoding import UNSTORED
from .options import Options
from .vocabulary import Meaning, is_country, label_role, meaning, role_of, sex_of

Grid = list[list[str]]
# How to tell that a cell suits a role, in the order tried on a column with no known name.
_FITS: dict[str, Callable[[str], object]] = {
    "year": period,
    "sex": sex_of,
    "place": lambda cell: is_country(cell, 3),
    "measure": lambda cell: meaning(cell).measure not in (None, "other", "value"),
    "age": group_of,
}
_LETTERS = "mqplLdDTaeENBP"


class Column(NamedTuple):
    """A column of figures. `ages_at` is None where the ages run across."""

    position: int
    name: str
    said: Meaning
    ages_at: int | None
    is_stated: bool = False


@dataclass
class Header:
    """The columns' names; the label columns of each role, the best first; the figures' columns."""

    names: list[str]
    labels: dict[str, list[int]]
    columns: list[Column]
    unknown: list[int]
    sparse: list[int]
    spanish_initials: bool


def read_header(
    rows: Grid,
    sample: Grid,
    ages_at: int | None,
    publisher: words.Publisher | None,
    options: Options,
) -> Header:
    width = max(map(len, rows or sample))
    rows = [cells + [""] * (width - len(cells)) for cells in rows]
    sample = [cells + [""] * (width - len(cells)) for cells in sample]
    own = [[cells[at] for cells in rows if cells[at]] for at in range(width)]
    below = [[cells[at] for cells in sample if cells[at]] for at in range(width)]
    labels = _labels(own, below, ages_at, options)
    taken = {at for positions in labels.values() for at in positions}
    free = [at for at in range(width) if at not in taken]
    stacks = _spread(rows, free)
    names = [
        " ".join(dict.fromkeys(filter(None, stacks.get(at, own[at][-1:])))) or f"column {at + 1}"
        for at in range(width)
    ]
    initials = {cell.lower() for at in labels.get("sex", []) for cell in below[at]}
    initials = initials or {name.lower() for name in names}
    spanish = {"h", "m"} <= initials and "f" not in initials
    letters = _letters([names[at] for at in free])
    # In "time\geo", or a row that starts with "Country", the cells to the right are places.
    captions = [[re.split(r"[\\/]", cells[at])[-1] for at in taken] for cells in rows]
    of_places = ["place" in map(role_of, row) and "place" not in labels for row in captions]
    columns, unknown = [], []
    for at in free:
        said = _stacked(stacks[at], of_places, ages_at is None)
        if names[at] in letters:
            measure = letters[names[at]]
            said = Meaning(measure=measure, rest=names[at] if measure in words.COUNTS else "")
        if spanish and names[at].lower() == "m":
            said = Meaning(sex="female", measure="value")
        role = options.role_of(names[at], *stacks[at], f"column {at + 1}")
        if role := None if role in words.LABELS else role:
            said = stated_role(role).over(said._replace(measure=None, rest="", loose=""))
        elif (
            publisher
            and re.fullmatch(publisher.ignored, own[at][-1] if own[at] else "")
            or ages_at is not None
            and _holds_widths(names[at], at, ages_at, sample)
        ):
            continue
        if said.age if ages_at is None else said.measure:
            said = said._replace(measure=said.measure or "value")
            columns.append(Column(at, names[at], said, _ages_for(at, own, labels), bool(role)))
        elif any(map(is_number, below[at])):
            unknown.append(at)
    return Header(names, labels, columns, unknown, _sparse(labels, sample), spanish)


def stated_role(role: str) -> Meaning:
    """What a key of `columns` says: a measure, a sex, or both, as in "mx female"."""
    parts = role.split()
    measure = next((part for part in parts if part in words.MEASURES), "value")
    return Meaning(sex=next((part for part in parts if part in words.SEXES), None), measure=measure)


def _share(role: str, cells: list[str]) -> float:
    distinct = set(cells)
    return sum(bool(_FITS[role](cell)) for cell in distinct) / max(1, len(distinct))


def _labels(own: Grid, below: Grid, ages_at: int | None, options: Options) -> dict[str, list[int]]:
    """Label columns by role: those that the user or the header names, else by their cells."""
    across = [meaning(name) for names in own for name in names]
    captions = {
        "year": any(m.years for m in across),
        "sex": any(m.sex for m in across),
        "age": True,
    }
    ranked: dict[str, list[tuple[tuple[float, ...], int]]] = {}
    for at, (names, cells) in enumerate(zip(own, below, strict=True)):
        rank, role = next(filter(None, map(label_role, reversed(names))), (1000, ""))
        is_value = bool(names) and ages_at is None and bool(meaning(names[-1], True).age)
        # "Year" may be the caption of a row of years, above a column of something else.
        if (
            is_value
            or (role == "age" and ages_at is None)
            or captions.get(role)
            and role != "age"
            and not _share(role, cells)
        ):
            rank, role = 1000, ""
        elif role == "year" and plain(names[-1]) in words.YEARS_AS_UNIT:
            if not all(map(calendar_years, cells)) or not cells:
                rank, role = 1000, ""
        elif role == "sex" and len(set(cells)) > 5 and all(map(is_number, cells)):
            rank, role = 1000, ""
        stated = options.role_of(*names, f"column {at + 1}")
        if stated and (stated != "age" or at == ages_at):
            rank, role = -1, stated if stated in words.LABELS else ""
        elif at == ages_at:
            role = "age"
        elif not role and not is_value:
            role = _role_by_cells(names, cells, ages_at is None or at < ages_at, options)
        if role:
            fit = _share(role, cells) if role in _FITS and role != "place" else 1
            if role == "place" and all(map(is_number, cells)):
                fit = 0
            spans = role == "age" and any(g.form != "bare" for g in map(age_of, cells) if g)
            ranked.setdefault(role, []).append(((rank >= 0, -round(fit, 1), not spans, rank), at))
    for role in ("year", "sex", "measure"):
        # A column that only looks the part gives way to one that is named for it.
        named = [entry for entry in ranked.get(role, []) if entry[0][-1] < 1000 and entry[0][1]]
        others = [entry for entry in ranked.get(role, []) if entry not in named]
        if named and others:
            ranked[role] = named
            ranked.setdefault("category", []).extend(others)
    return {role: [at for _, at in sorted(entries)] for role, entries in ranked.items()}


def _role_by_cells(names: list[str], cells: list[str], leading: bool, options: Options) -> str:
    said = meaning(names[-1]) if names else Meaning()
    if not cells or UNSTORED in cells or (said.measure and not said.loose) or said.years:
        return ""
    if all(map(calendar_years, cells)) and (leading or not any(map(is_number, cells))):
        return "year"
    if sum(bool(readings(cell)) for cell in cells) * 2 > len(cells):
        return ""
    if options.code and plain(options.code) in map(plain, cells):
        return "place"
    needed = {"sex": 1, "place": 0.5, "measure": 0.5}
    if max(map(len, cells)) == 1 and all(map(str.islower, cells)) and not {"f", "m"} & set(cells):
        return "category"  # Flags.
    if all(len(cell) == 2 and cell.isupper() and is_country(cell, 2) for cell in cells):
        return "place"
    return next((r for r, share in needed.items() if _share(r, cells) >= share), "category")


def _spread(rows: Grid, free: list[int]) -> dict[int, list[str]]:
    """Each column's cells in the header, a merged cell counting for all that it spans."""
    stacks: dict[int, list[str]] = {at: [] for at in free}
    lowest = max((i for i, cells in enumerate(rows) if any(cells[at] for at in free)), default=0)
    named = [at for at in free if any(cells[at] for cells in rows)]
    # Where the lowest row repeats itself, a cell above may stand anywhere over its block.
    starts = [at for at in named if rows[lowest][at] == rows[lowest][named[0]]]
    blocks = [[at for at in named if a <= at < b] for a, b in pairwise([*starts, 10**9])]
    for index, cells in enumerate(rows):
        for at in named if index < lowest else []:
            # A heading may start above its table's own column of ages.
            if at and at - 1 not in free and not cells[at] and any(meaning(cells[at - 1])[:3]):
                cells = [*cells[:at], cells[at - 1], *cells[at + 1 :]]
        spread = dict.fromkeys(free, "") | {at: cells[at] for at in named}
        heads = [[cells[at] for at in block if cells[at]] for block in blocks]
        if index < lowest and blocks[1:] and all(len(head) == 1 for head in heads):
            spread |= {
                at: head[0] for block, head in zip(blocks, heads, strict=True) for at in block
            }
        elif index < lowest:
            for left, at in pairwise(named):
                if not spread[at] and stacks[at] == stacks[left]:
                    spread[at] = spread[left]
        for at in free:
            stacks[at].append(spread[at])
    return stacks


def _stacked(stack: list[str], of_places: list[bool], ages_across: bool) -> Meaning:
    """The meaning of a column's header cells together. The lower and the narrower prevail."""
    parts = [
        Meaning(place=cell) if is_place else meaning(cell, ages_across)
        for cell, is_place in zip(stack, of_places, strict=True)
        if re.search(r"[\w%‰]", cell) and not role_of(cell)
    ]
    said = Meaning()
    for part in parts:
        # A word that means nothing alone, such as a bare L, leaves the phrase above it in force.
        said = part.over(said)
    sexes = {part.sex for part in parts}
    ages = sorted((part.age for part in parts[::-1] if part.age), key=lambda age: age.first < 0)
    if ages and ages[0].first < 0 and sum(part.sex == "both" for part in parts) == 1:
        sexes -= {"both"} if sex_of(next(c for c in stack if group_of(c))) else set()
    said = said._replace(
        sex=next((sex for sex in words.SEXES if sex in sexes), None), age=next(iter(ages), None)
    )
    understood = parts and not parts[-1].rest and any(parts[-1])
    if said.measure in (None, "value"):
        return said._replace(measure="value" if understood else None)
    return said


def _letters(names: list[str]) -> dict[str, str]:
    """Single letters are a textbook's symbols among other measures, unless they are the sexes."""
    letters = {name for name in names if len(name) == 1 and name in _LETTERS + "M"}
    if {"f", "w", "h"} & {name.lower() for name in names}:
        letters -= {"m", "M", "T", "B"}
    measures = [n for n in names if meaning(n).measure in set(words.MEASURES) - {"value", "other"}]
    if len(letters) + len(measures) < 2 and letters != {"q"}:
        return {}
    return {name: words.SYMBOLS.get(name) or words.SYMBOLS[name.lower()] for name in letters}


def _holds_widths(name: str, at: int, ages_at: int, sample: Grid) -> bool:
    """Whether a column called n is the width of the age groups, as in a life table."""
    rows = [(age, cells[at]) for cells in sample if (age := age_of(cells[ages_at]))]
    fits = Counter(
        rough_value(cell) == after.first - (0 if age.form == "under" else age.first)
        for (age, cell), (after, _) in pairwise(rows)
    )
    return name.lower() == "n" and fits[True] > fits[False]


def _ages_for(at: int, own: Grid, labels: dict[str, list[int]]) -> int | None:
    """Tables side by side each have their own column of ages, under the same name."""
    if "age" not in labels:
        return None
    twins = [p for p in labels["age"] if own[p][-1:] == own[labels["age"][0]][-1:]]
    return max((p for p in twins if p < at), default=min(twins))


def _sparse(labels: dict[str, list[int]], sample: Grid) -> list[int]:
    """Label columns that name a group of rows only in its first."""
    if not sample:
        return []
    ages_at = labels.get("age", [10**9])[0]
    positions = [labels[role][0] for role in ("year", "sex", "measure") if role in labels]
    if any(at > ages_at for at in positions):
        positions.append(ages_at)
    positions += [at for at in labels.get("category", []) if at < ages_at]
    places = labels.get("place", [])
    if any(not any(cells[at] for at in places) for cells in sample):
        positions += places
    return [
        at
        for at in positions
        if sample[0][at] and (at == ages_at or not all(cells[at] for cells in sample))
    ]
