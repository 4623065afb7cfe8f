"""What each column of a table holds, from the header rows above it and the cells below."""

import math
import re
from collections.abc import Callable
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

from ..countries import plain
from . import words
from .ages import age_of, group_of
from .cells import Grid, calendar_years, distinct, is_number, padded, period, readings, rough_value
from .decoding import UNSTORED
from .options import Options
from .vocabulary import (
    Meaning,
    is_country,
    label_role,
    meaning,
    narrowest,
    role_of,
    sex_of,
    symbol_measure,
)

# How to tell that a cell suits a role.
_FITS: dict[str, Callable[[str], object]] = {
    "year": period,
    "sex": sex_of,
    "place": lambda cell: is_country(cell, 3),
    "measure": lambda cell: meaning(cell).measure not in (None, "other", "value"),
    "age": group_of,
}
_LETTERS = set("mMqplLdDTaeENBP")
# A label column's rank is that of its name's spelling, which lies between these two.
_STATED, _UNNAMED = -1, 1000


class Column(NamedTuple):
    """A column of figures. `ages_at` is None where the ages run across."""

    position: int
    name: str
    said: Meaning
    ages_at: int | None
    is_stated: bool = False


@dataclass
class Header:
    """The columns' names; the label columns of each role, the best first; the figures' columns.

    `unknown` has the columns of numbers that were not understood, and `sparse` the label columns
    in which a blank repeats the label above.
    """

    names: list[str]
    labels: dict[str, list[int]]
    columns: list[Column]
    unknown: list[int]
    sparse: list[int]
    spanish_initials: bool

    def position(self, role: str) -> int | None:
        """Of the best label column with a role."""
        return self.labels[role][0] if role in self.labels else None


class _Label(NamedTuple):
    """A candidate for a role. The best sorts first."""

    is_unstated: bool
    misfit: float
    lacks_ranges: bool
    rank: int
    position: int


def read_header(
    rows: Grid,
    sample: Grid,
    ages_at: int | None,
    publisher: words.Publisher | None,
    options: Options,
) -> Header:
    """From the header's rows, and a sample of the rows of figures below them."""
    width = max(map(len, rows or sample))
    rows = [padded(cells, width) for cells in rows]
    sample = [padded(cells, width) for cells in sample]
    own = [[cells[at] for cells in rows if cells[at]] for at in range(width)]
    below = [[cells[at] for cells in sample if cells[at]] for at in range(width)]
    labels = _labels(own, below, ages_at, options)
    taken = {at for positions in labels.values() for at in positions}
    free = [at for at in range(width) if at not in taken]
    stacks = _spread(rows, free)
    names = [
        " ".join(distinct(filter(None, stacks.get(at, own[at][-1:])))) or f"column {at + 1}"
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
            measure = symbol_measure(names[at])
            said = Meaning(measure=measure, rest=names[at] if measure in words.COUNTS else "")
        if spanish and names[at].lower() == "m":
            said = Meaning(sex="female", measure="value")
        role = options.role_given(names[at], *stacks[at], f"column {at + 1}")
        is_stated = bool(role) and role not in words.LABELS
        is_ignored = publisher and own[at] and re.fullmatch(publisher.ignored, own[at][-1])
        if role and is_stated:
            said = stated_role(role).over(said._replace(measure=None, rest="", loose=""))
        elif is_ignored or (names[at].lower() == "n" and _holds_widths(at, ages_at, sample)):
            continue
        holds_figures = said.age if ages_at is None else said.measure
        if holds_figures:
            said = said._replace(measure=said.measure or "value")
            columns.append(Column(at, names[at], said, _ages_for(at, own, labels), is_stated))
        elif any(map(is_number, below[at])):
            unknown.append(at)
    return Header(names, labels, columns, unknown, _sparse(labels, sample), spanish)


def stated_role(role: str) -> Meaning:
    """What a key of `columns` says: a measure, a sex, or both, as in "mx female"."""
    parts = role.split()
    measure = next((part for part in parts if part in words.MEASURES), "value")
    return Meaning(sex=narrowest(parts), measure=measure)


def _share(role: str, cells: list[str]) -> float:
    """How much of a column suits a role, counting each text once."""
    texts = set(cells)
    return sum(bool(_FITS[role](text)) for text in texts) / max(1, len(texts))


def _labels(own: Grid, below: Grid, ages_at: int | None, options: Options) -> dict[str, list[int]]:
    """Label columns by role: those that the user or the header names, else by their cells."""
    across = {kind for names in own for name in names for kind in meaning(name).kinds}
    ranked: dict[str, list[_Label]] = {}
    for at, (names, cells) in enumerate(zip(own, below, strict=True)):
        rank, role = next(filter(None, map(label_role, reversed(names))), (_UNNAMED, ""))
        is_one_age = ages_at is None and names and meaning(names[-1], ages_across=True).age
        is_caption = role == "age" and ages_at is None
        if is_one_age or is_caption or _belies_name(role, names, cells, across):
            rank, role = _UNNAMED, ""
        stated = options.role_given(*names, f"column {at + 1}")
        if stated and (stated != "age" or at == ages_at):
            rank, role = _STATED, (stated if stated in words.LABELS else "")
        elif at == ages_at:
            role = "age"
        elif not role and not is_one_age:
            role = _role_by_cells(names, cells, ages_at is None or at < ages_at, options)
        if role:
            ranked.setdefault(role, []).append(_candidate(role, cells, rank, at))
    for role in ("year", "sex", "measure"):
        # A column that only looks the part gives way to one that is named for it.
        labels = ranked.get(role, [])
        named = [label for label in labels if label.rank < _UNNAMED and label.misfit < 1]
        if 0 < len(named) < len(labels):
            ranked[role] = named
            ranked.setdefault("category", []).extend(set(labels) - set(named))
    return {role: [label.position for label in sorted(found)] for role, found in ranked.items()}


def _belies_name(role: str, names: list[str], cells: list[str], across: set[str]) -> bool:
    """Whether "Year" or "Sex" is the caption of its row or a unit, above cells of another kind."""
    if role == "year":
        if plain(names[-1]) in words.YEARS_AS_UNIT:
            return not (cells and all(map(calendar_years, cells)))
        return "years" in across and not _share(role, cells)
    if role == "sex":
        holds_figures = len(set(cells)) > 5 and all(map(is_number, cells))
        return holds_figures or ("sex" in across and not _share(role, cells))
    return False


def _candidate(role: str, cells: list[str], rank: int, at: int) -> _Label:
    if role == "place":  # A name is better than a numeric code.
        fit = 0.0 if all(map(is_number, cells)) else 1.0
    else:
        fit = round(_share(role, cells), 1) if role in _FITS else 1.0
    has_ranges = role == "age" and any(age.form != "bare" for age in map(age_of, cells) if age)
    return _Label(rank != _STATED, 1 - fit, not has_ranges, rank, at)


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
    if max(map(len, cells)) == 1 and all(map(str.islower, cells)) and not {"f", "m"} & set(cells):
        return "category"  # Flags.
    if all(len(cell) == 2 and cell.isupper() and is_country(cell, 2) for cell in cells):
        return "place"
    needed = {"sex": 1, "place": 0.5, "measure": 0.5}
    return next((r for r, share in needed.items() if _share(r, cells) >= share), "category")


def _spread(rows: Grid, free: list[int]) -> dict[int, list[str]]:
    """Each column's cells in the header, a merged cell counting for all that it spans."""
    stacks: dict[int, list[str]] = {at: [] for at in free}
    lowest = max((i for i, cells in enumerate(rows) if any(cells[at] for at in free)), default=0)
    named = [at for at in free if any(cells[at] for cells in rows)]
    # Where the lowest row repeats itself, a cell above may stand anywhere over its block.
    starts = [at for at in named if rows[lowest][at] == rows[lowest][named[0]]]
    blocks = [[at for at in named if a <= at < b] for a, b in pairwise([*starts, math.inf])]
    for index, cells in enumerate(rows):
        spread = {at: cells[at] for at in free}
        if index < lowest:
            for at in named:
                # A heading may start above its table's own column of ages.
                if at and at - 1 not in free and not cells[at] and _is_heading(cells[at - 1]):
                    spread[at] = cells[at - 1]
            heads = [[spread[at] for at in block if spread[at]] for block in blocks]
            if len(blocks) > 1 and all(len(head) == 1 for head in heads):
                for block, head in zip(blocks, heads, strict=True):
                    spread |= dict.fromkeys(block, head[0])
            else:
                for left, at in pairwise(named):
                    if not spread[at] and stacks[at] == stacks[left]:
                        spread[at] = spread[left]
        for at in free:
            stacks[at].append(spread[at])
    return stacks


def _is_heading(cell: str) -> bool:
    return bool(meaning(cell).kinds & {"place", "years", "sex"})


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
    sexes = [part.sex for part in parts]
    ages = [part.age for part in reversed(parts) if part.age]
    age = max(ages, key=lambda age: age.has_years, default=None)
    # Where the ages run across, a lone "Total" is over the ages, and says nothing of the sex.
    is_lone_total = age and not age.has_years and sexes.count("both") == 1
    if is_lone_total and sex_of(next(cell for cell in stack if group_of(cell))):
        sexes.remove("both")
    said = said._replace(sex=narrowest(sexes), age=age)
    understood = parts and not parts[-1].rest and any(parts[-1])
    if said.measure in (None, "value"):
        return said._replace(measure="value" if understood else None)
    return said


def _letters(names: list[str]) -> set[str]:
    """Single letters are a textbook's symbols among other measures, unless they are the sexes."""
    letters = _LETTERS.intersection(names)
    if {"f", "w", "h"} & {name.lower() for name in names}:
        letters -= {"m", "M", "T", "B"}
    measures = [n for n in names if meaning(n).measure in set(words.MEASURES) - {"value", "other"}]
    if len(letters) + len(measures) < 2 and letters != {"q"}:
        return set()
    return letters


def _holds_widths(at: int, ages_at: int | None, sample: Grid) -> bool:
    """Whether a column is mostly the width of the age groups, as the n of a life table is."""
    if ages_at is None:
        return False
    rows = [(age, cells[at]) for cells in sample if (age := age_of(cells[ages_at]))]
    fits = [
        rough_value(cell) == after.first - (0 if age.form == "under" else age.first)
        for (age, cell), (after, _) in pairwise(rows)
    ]
    return 2 * sum(fits) > len(fits)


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
    ages_at = labels["age"][0] if "age" in labels else math.inf
    positions = [labels[role][0] for role in ("year", "sex", "measure") if role in labels]
    if any(at > ages_at for at in positions):
        positions.append(labels["age"][0])
    positions += [at for at in labels.get("category", []) if at < ages_at]
    places = labels.get("place", [])
    if any(not any(cells[at] for at in places) for cells in sample):
        positions += places
    return [
        at
        for at in positions
        if sample[0][at] and (at == ages_at or not all(cells[at] for cells in sample))
    ]
