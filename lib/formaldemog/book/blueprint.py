"""A picture of what a result rests on, as inline SVG that takes its colours from the page."""

import textwrap
from collections.abc import Sequence
from dataclasses import dataclass
from html import escape
from statistics import fmean

_WIDTH, _HEIGHT, _ACROSS, _DOWN = 118, 46, 128, 74
_PER_ROW = 8
_LETTERS = 17


@dataclass(frozen=True)
class Box:
    """One result or premise. `uses` are the places of earlier boxes."""

    name: str
    status: str
    uses: Sequence[int]


def picture(boxes: Sequence[Box], title: str) -> str:
    """Numbered boxes, coloured by status, each joined to those below it on which it rests."""
    rows = _rows(boxes)
    width, height = _ACROSS * max(map(len, rows)), _DOWN * (len(rows) - 1) + _HEIGHT + 4
    tops = {
        place: (width // 2 + _ACROSS * (2 * column + 1 - len(row)) // 2, 2 + _DOWN * level)
        for level, row in enumerate(rows)
        for column, place in enumerate(row)
    }
    lines = [_line(tops[place], tops[used]) for place, box in enumerate(boxes) for used in box.uses]
    shapes = [_box(box, place + 1, *tops[place]) for place, box in enumerate(boxes)]
    return (
        f'<svg class="blueprint" viewBox="0 0 {width} {height}" width="{width}" role="img" '
        f'aria-label="{escape(title)}">{"".join(lines + shapes)}</svg>'
    )


def _rows(boxes: Sequence[Box]) -> list[list[int]]:
    """From the top down: a box goes in the first row with room that is below all its users."""
    users = [[i for i, box in enumerate(boxes) if place in box.uses] for place in range(len(boxes))]
    rows: list[list[int]] = []
    across: dict[int, float] = {}
    while len(across) < len(boxes):
        ready = [
            place
            for place in reversed(range(len(boxes)))
            if place not in across and all(user in across for user in users[place])
        ]
        row = sorted(
            ready[:_PER_ROW], key=lambda p: (fmean([across[u] for u in users[p]] or [0]), p)
        )
        across |= {place: column - (len(row) - 1) / 2 for column, place in enumerate(row)}
        rows.append(row)
    return rows


def _line(user: tuple[int, int], used: tuple[int, int]) -> str:
    (x, top), (end, bottom) = user, used
    start = top + _HEIGHT
    # A line that passes a row bows out, so as not to seem to end at a box in between.
    bow = _ACROSS * 2 // 3 if bottom - top > _DOWN and x == end else 0
    middle = (start + bottom) // 2
    return (
        f'<path d="M{x} {start}C{x + bow} {middle} {end + bow} {middle} {end} {bottom}" '
        'fill="none" stroke="currentColor"/>'
    )


def _box(box: Box, number: int, x: int, top: int) -> str:
    name = box.name.removeprefix("the ")
    lines = textwrap.wrap(f"{number}. {name}", _LETTERS, max_lines=2, placeholder="…")
    first = top + _HEIGHT // 2 + 4 - 6 * len(lines)
    texts = [
        f'<text x="{x}" y="{first + 12 * index}">{escape(line)}</text>'
        for index, line in enumerate([*lines, box.status])
    ]
    return (
        f'<g class="verdict-{box.status}" fill="currentColor" text-anchor="middle" font-size="11">'
        f'<title>{escape(name)}</title><rect x="{x - _WIDTH // 2}" y="{top}" width="{_WIDTH}" '
        f'height="{_HEIGHT}" rx="6" fill="none" stroke="currentColor"/>{"".join(texts)}</g>'
    )
