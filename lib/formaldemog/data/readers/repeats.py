"""One figure for each age, where categories, columns or overlapping groups give several."""

import re

from . import words
from .ages import finest, placed
from .cells import distinct, folded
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
        twins = max(by_age.values(), key=len, default=[])
        if len(twins) < 2:
            return figures
        rivals = [figure for figure in twins if figure.row is twins[0].row]
        if len(rivals) > 1:
            figures = _one_column(source, measure, figures, rivals, notes)
        elif differing := _differing(figures, twins):
            figures = _one_category(source, measure, figures, differing, notes)
        else:
            return figures


def _differing(figures: list[Figure], twins: list[Figure]) -> dict[str, list[str]]:
    """The categories that tell figures of one age apart, each with all its values."""
    said = [categories(figure) for figure in figures]
    found = {}
    for name in said[0]:
        values = distinct(own.get(name, "") for own in said)
        among_twins = {categories(twin).get(name, "") for twin in twins}
        # A column that differs from row to row is no category.
        if len(among_twins) > 1 and 2 * len(values) <= len(figures):
            found[name] = values
    return found


def _one_category(
    source: Selection,
    measure: str,
    figures: list[Figure],
    differing: dict[str, list[str]],
    notes: list[str],
) -> list[Figure]:
    fewest = sorted(differing, key=lambda name: (name != "sheet", len(differing[name])))
    name = next((name for name in fewest if _usual(differing[name])), fewest[0])
    numeric = {categories(figure).get(name, "") for figure in figures if figure.has_number}
    values = [value for value in differing[name] if value in numeric] or differing[name]
    chosen = _usual(values) if len(values) > 1 else values[0]
    if chosen is None:
        example = advice(where={name: values[0]})
        cause = f"its ages repeat for each {name} ({listed(values, 20)})"
        if name == "sheet":
            example = source.choice("sheet", values[0])
            cause = f"several sheets hold {MEASURES[measure]} ({listed(values)})"
        raise refusal(source.label, None, f"{cause}: choose one, as in {example}")
    others = listed([value for value in differing[name] if value != chosen], 20)
    kind = " (age completed)" if re.fullmatch(words.AGE_COMPLETED, folded(chosen)) else ""
    notes.append(f"The rows with {name} {chosen}{kind} are used, and not {others}.")
    return [figure for figure in figures if categories(figure).get(name, "") == chosen]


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
    filled = {f.age for f in figures if f.has_number and f.age.form != "rest"}
    if not filled:
        return []
    figures = [figure._replace(age=placed(figure.age, filled)) for figure in figures]
    filled = {figure.age for figure in figures if figure.has_number}
    figures = [f for f in figures if f.has_number or f.age not in filled]
    kept = finest(filled, {figure.age for figure in figures} - filled)
    if dropped := sorted(filled - kept):
        notes.append(f"Left out, as other groups cover them: ages {listed(dropped)}.")
    return sorted((f for f in figures if f.age in kept), key=lambda f: (f.age, f.row.number))
