"""One figure for each age, where categories, columns or overlapping groups give several."""

import re
from collections import Counter

from . import words
from .ages import finest, placed
from .cells import folded, is_number
from .long_table import Figure, Selection
from .options import advice, listed, refusal
from .words import MEASURES


def rank(figure: Figure) -> tuple[bool, bool]:
    """Lowest for a column that the user names, and highest for one named only in passing."""
    return not figure.column.is_stated, bool(figure.column.said.loose)


def categories(figure: Figure) -> dict[str, str]:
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


def one_of_each(
    source: Selection, measure: str, figures: list[Figure], notes: list[str]
) -> list[Figure]:
    """Where an age has several figures, those of the usual category, or else a question."""
    best = min(map(rank, figures))
    figures = [figure for figure in figures if rank(figure) == best]
    while True:
        by_age: dict[object, list[Figure]] = {}
        for figure in figures:
            if figure.age.form not in words.NO_AGE:
                by_age.setdefault(figure.age, []).append(figure)
        if not (twins := max(by_age.values(), key=len, default=[]))[1:]:
            return figures
        if rivals := [f for f in twins if f.row is twins[0].row][1:]:
            figures = _one_column(source, measure, figures, [twins[0], *rivals], notes)
            continue
        said = [categories(figure) for figure in figures]
        counts = {name: Counter(s.get(name, "") for s in said) for s in said[:1] for name in s}
        differing = [
            name
            for name, count in counts.items()
            if len({categories(twin).get(name, "") for twin in twins}) > 1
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


def in_age_order(figures: list[Figure], notes: list[str]) -> list[Figure]:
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
