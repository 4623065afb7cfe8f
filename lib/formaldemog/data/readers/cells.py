"""Numbers and years, as people write them."""

import math
import re
from collections.abc import Iterable
from functools import lru_cache

from .decoding import Native

DASHES = str.maketrans(dict.fromkeys("‐‑‒–—−", "-"))
_MISSING = {"", ".", "..", "...", "…", ":", "-", "na", "n/a", "nan", "null", "#n/a"}
_SPACERS = " '’\u00a0\u2009\u202f"
_NUMBERS = {
    mark: re.compile(
        rf"[-+]?(?=[{mark}]?[0-9])"
        rf"([0-9]*|[1-9][0-9]{{0,2}}(,[0-9]{{2}})*([{other}{_SPACERS}][0-9]{{3}})+)"
        rf"([{mark}][0-9]*)?([eE][-+]?[0-9]+)?"
    )
    for mark, other in (".,", ",.")
}


def readings(cell: str) -> dict[str, float]:
    """A cell's value under each decimal mark that makes it a number. A missing value is NaN."""
    text = cell.strip().translate(DASHES)
    if text.lower() in _MISSING:
        return dict.fromkeys(".,", math.nan)
    if isinstance(cell, Native):
        return dict.fromkeys(".,", float(cell))
    return {
        mark: float(re.sub(rf"[^-+0-9eE{mark}]", "", text).replace(",", "."))
        for mark, pattern in _NUMBERS.items()
        if pattern.fullmatch(text) and text.count(mark) < 2
    }


def is_number(cell: str) -> bool:
    return any(not math.isnan(value) for value in readings(cell).values())


def decimal_marks(cells: Iterable[str]) -> list[str]:
    """The marks that some cell proves, the one proved most often first."""
    proved = [mark for cell in cells if len(found := readings(cell)) == 1 for mark in found]
    return sorted(dict.fromkeys(proved), key=proved.count, reverse=True)


@lru_cache(maxsize=4096)
def period(cell: str) -> tuple[int, int] | None:
    """The first and last year of `2010`, `2010-2014` or `1959+`."""
    # A spreadsheet may give a year a thousands separator.
    text = re.sub(rf"^([12])[.,{_SPACERS}](?=[0-9]{{3}}$)", r"\1", cell.strip().translate(DASHES))
    match = re.fullmatch(r"([0-9]{1,4})(?:[.,]0+|[-+]| ?- ?([0-9]{4}))?", text)
    return (int(match[1]), int(match[2] or match[1])) if match else None
