"""Cells and rows of text, with numbers and years as people write them."""

import html
import math
import re
import unicodedata
from collections import Counter
from collections.abc import Iterable
from contextlib import suppress
from functools import lru_cache
from typing import TypeVar

from .words import ACCENTED

T = TypeVar("T")
Years = tuple[int, int]
Grid = list[list[str]]
_DASHES = str.maketrans(dict.fromkeys("‐‑‒–—−", "-") | {"’": "'"})
_MISSING = re.compile(
    r"\.*|…|-+|x|/|:( ?[a-z]{1,3})?|\[[a-z]\]|na|#?n/a|nan|null|not a(pplic|vail)able|suppressed"
)
# Footnote marks, and flags such as Eurostat's "p". No flag is k or m, which may be units.
_MARKS = r"[*†‡¹²³⁰⁴-⁹⁾]+|\((?:[a-z]{1,2}|\d|unreliable)\)|\[[a-z0-9 ]+\]"
_FLAGGED = re.compile(rf"(?<=[\w+.])(?:\s*(?:{_MARKS})|\s+[b-fnprsuz]{{1,3}}|\s\d\))+$", re.I)
_SPACERS = " '\u00a0\u2009\u202f"
_NUMBERS = {
    mark: re.compile(
        rf"[-+]?(?=[{mark}]?[0-9])"
        rf"([0-9]*|[1-9][0-9]{{0,2}}(,[0-9]{{2}})*([{other}{_SPACERS}][0-9]{{3}})+)"
        rf"([{mark}][0-9]*)?([eE][-+]?[0-9]+)?"
    )
    for mark, other in (".,", ",.")
}
_YEAR = r"(?:1[6-9]|2[0-3])[0-9]{2}"
YEARS_WITHIN = re.compile(
    rf"(?<![0-9]){_YEAR}(?: ?(?:[-/]|to|bis) ?(?:{_YEAR}|[0-9]{{2}}))?(?![0-9])"
)
_DATE = re.compile(
    rf"\d\d?(?:er)?(?:[./-]\d\d?[./-]|\.? (?:de )?[a-z]+\.? (?:de )?)({_YEAR})"
    rf"|({_YEAR})[-/.]\d\d[-/.]\d\d(?:[ t][0:]+)?"
    rf"|(?:mid|year|x|y|yr)[- ]?({_YEAR})|({_YEAR})(?:a00|jj00)"
)


class Native(str):
    """A number from a workbook or a DataFrame, whose decimal point is beyond doubt."""


def distinct(items: Iterable[T]) -> list[T]:
    """Each item once, in the order met."""
    return list(dict.fromkeys(items))


def filled(cells: list[str]) -> list[str]:
    """The cells that are not blank, trimmed."""
    return [cell.strip() for cell in cells if cell.strip()]


def padded(cells: list[str], width: int) -> list[str]:
    """A copy of a row, with blanks added up to a width."""
    return cells + [""] * (width - len(cells))


def folded(text: str) -> str:
    """In lower case, without accents or HTML's escapes, and with plain dashes and spaces."""
    text = html.unescape(_with_accents(text)).lower()
    if not text.isascii():
        letters = unicodedata.normalize("NFKD", text.translate(_DASHES))
        text = "".join(letter for letter in letters if not unicodedata.combining(letter))
    return " ".join(text.split())


def _with_accents(text: str) -> str:
    """Mends text that was once saved in the wrong encoding."""
    with suppress(UnicodeError):
        text = text.encode("cp1252").decode()
    if "\ufffd" in text:
        for word in ACCENTED.split():
            text = re.sub(re.sub("[^a-z]", "\ufffd", word), word, text, flags=re.I)
    return text


def unflagged(cell: str) -> str:
    """Without the flags and footnote marks at its end."""
    text = cell.strip()
    return text if len(text) > 200 else _FLAGGED.sub("", text)


@lru_cache(maxsize=1024, typed=True)
def readings(cell: str) -> dict[str, float]:
    """A cell's value under each decimal mark that makes it a number. A missing value is NaN."""
    text = cell.strip().translate(_DASHES)
    if _MISSING.fullmatch(text.lower()):
        return dict.fromkeys(".,", math.nan)
    if isinstance(cell, Native):
        return dict.fromkeys(".,", float(cell))
    text = unflagged(text)
    return {
        mark: float(re.sub(rf"[^-+0-9eE{mark}]", "", text).replace(",", "."))
        for mark, pattern in _NUMBERS.items()
        if pattern.fullmatch(text) and text.count(mark) < 2
    }


@lru_cache(maxsize=4096, typed=True)
def is_number(cell: str) -> bool:
    """Whether a cell has a value under either decimal mark."""
    return any(not math.isnan(value) for value in readings(cell).values())


def is_figure(cell: str) -> bool:
    """A number that could not be a year in a header."""
    return is_number(cell) and not calendar_years(cell)


def rough_value(cell: str) -> float:
    """The smaller reading of a cell, for telling what a column holds; NaN if it has none."""
    return min(readings(cell).values(), default=math.nan)


def decimal_marks(cells: Iterable[str]) -> list[str]:
    """The marks that some cell proves, the one proved most often first."""
    proved = Counter(mark for cell in cells if len(found := readings(cell)) == 1 for mark in found)
    return [mark for mark, _ in proved.most_common()]


@lru_cache(maxsize=4096)
def period(cell: str) -> Years | None:
    """The first and last year of `2010`, `2010-2014`, `2020/22`, `1959+` or `31.12.2009`."""
    text = re.sub(r"(?<=\d{4}) ?(\(.*\)|\[.*\]|:.*|p)$", "", folded(unflagged(cell)))
    if date := _DATE.fullmatch(text):
        year = int(date[date.lastindex or 0])
        return year, year
    # A spreadsheet may give a year a thousands separator.
    text = re.sub(rf"^([12])[.,{_SPACERS}](?=[0-9]{{3}}$)", r"\1", text)
    match = re.fullmatch(
        r"x?([0-9]{1,4})(?:[.,]0+|\.5|[-+]|(?: ?(?:[-/_]|to|bis) ?|\.(?=\d{4}))(\d{4}|\d\d))?", text
    )
    if not match:
        return None
    first, last = int(match[1]), int(match[2] or match[1])
    if len(match[2] or "") == 2:
        last = first + (last - first) % 100
        # 2010-07 is a month.
        last = first if last - first > 20 else last
    return (first, last) if first <= last else None


def calendar_years(cell: str) -> Years | None:
    """A period that is plainly one, for a cell that no header calls a year."""
    years = period(cell)
    plain = years and 1600 <= years[0] <= years[1] < 2400 and str(years[0]) in cell
    return years if plain and not cell.endswith(".5") else None


def span(years: Years) -> str:
    """A year, or a period as in 2010-2014."""
    return str(years[0]) if years[0] == years[1] else f"{years[0]}-{years[1]}"
