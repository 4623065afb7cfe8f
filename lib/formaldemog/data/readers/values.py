"""A series' cells as numbers, and their unit."""

import re

import numpy as np

from ...schedules import Floats
from . import words
from .cells import decimal_marks, readings
from .long_table import Figure, Selection
from .options import advice
from .vocabulary import unit_name, units_in
from .words import COUNTS, RATES


def unit_of(source: Selection, figure: Figure, measure: str) -> float | None:
    """A unit from the user, the layout, the column or row, or else the text around the table."""
    table, counted, stated = figure.row.table, measure in COUNTS, source.options.units
    if measure not in (*COUNTS, *RATES, "value"):
        return None
    for name in _unit_keys(source, measure):
        if name in stated:
            return stated[name]
    if table.publisher and table.publisher.count_unit and counted:
        return table.publisher.count_unit
    if figure.said.unit or table.publisher is words.HUMAN_DATABASE:
        return figure.said.unit
    for text in (table.title, "\n".join(source.scan.footnotes)):
        units = [u for u in units_in(text) if measure == "value" or counted == (u > 1)]
        if not units:
            continue
        alike = {
            m
            for (m, _), figures in source.held.items()
            if m in (COUNTS if counted else RATES) and not figures[0].said.unit
        }
        if len(units) > 1 or len(alike - set(stated)) > 1:
            said = " and ".join(map(unit_name, units))
            example = advice(unit=dict.fromkeys(sorted(alike) or [measure], unit_name(units[0])))
            cause = f"the text says {said}, but not of which column: give each its unit "
            raise table.fault(f'{cause}or "1", as in {example}')
        return units[0]
    return None


def _unit_keys(source: Selection, measure: str) -> list[str]:
    """The keys of `unit` that may speak of a measure, the narrowest first."""
    # An exposure beside the deaths or births is not what their argument's unit speaks of.
    if measure in ("exposure", "population") and source.argument not in COUNTS:
        return [measure]
    if measure != "value":
        return [measure, source.argument]
    # Unnamed values beside births are the women. Else they are what the argument asks for.
    of_mothers = ["exposure"] if source.has("births") else ["asfr", "births"]
    may_be = {"mortality": ["mx", "deaths"], "fertility": of_mothers}.get(source.argument, [])
    return [name for name in may_be if not source.has(name)] + [source.argument]


def numbers_of(
    source: Selection, figures: list[Figure], totals: list[Figure], *, counted: bool
) -> tuple[Floats, float | None]:
    """The values, and the file's own total of them."""
    marks = _decimal_marks(source, figures, counted)

    def senses(cell: str) -> set[float]:
        return {value for mark, value in readings(cell).items() if mark in marks}

    values = []
    for figure in figures:
        cell, row = figure.cell, figure.row
        possible, shown = senses(cell), repr(cell.strip()[:40])
        if not readings(cell):
            raise row.fault(f"{shown} is not a number")
        if not possible:
            raise row.fault(f"{shown} has another decimal mark than its column")
        if len(possible) > 1 and figure.has_number:
            low, high = sorted(possible)
            example = advice(decimal={source.argument: "," if "." in cell else "."})
            cause = f"{shown} is ambiguous, {low:g} or {high:.0f}: state the decimal mark"
            raise row.fault(f"{cause}. For {high:.0f}, that is {example}")
        value = possible.pop()
        if value < 0:
            raise row.fault(f"{shown} is negative")
        if value > 1e12 or 0 < value < 1e-100:
            raise row.fault(f"{shown} is out of range for any population")
        values.append(value)
    return np.array(values), max((v for f in totals for v in senses(f.cell)), default=None)


def _decimal_marks(source: Selection, figures: list[Figure], counted: bool) -> list[str]:
    """The marks that are possible. The figures' own cells settle it, or else the table's."""
    table, written = figures[0].row.table, [figure.cell for figure in figures]
    if source.options.decimal:
        return [source.options.decimal]
    if own := decimal_marks(written):
        return own[:1]
    if any(re.search("[.,]", cell) for cell in written):
        positions = [column.position for column in table.header.columns]
        sample = (cells[at] for cells in table.sample for at in positions if at < len(cells))
        if others := decimal_marks(f.cell for f in source.figures) or decimal_marks(sample):
            return others
    # Outside the files of decimal-comma countries, 1.234 is a rate's usual form, but not a count's.
    may_have_commas = table.delimiter in (";", "\t") or any("," in cell for cell in written)
    return [".", ","] if counted or may_have_commas else ["."]
