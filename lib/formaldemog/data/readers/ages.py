"""Age groups from their labels, with no gap and no repeat."""

import math
import re
import statistics
from collections.abc import Collection
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from .cells import distinct, folded, unflagged
from .options import refusal
from .words import AGE_FILLERS, AGE_FORMS, AGELESS

_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_AGE = r"(1[0-4][0-9]|150|0{0,2}[0-9]{1,2})(?:\.0+|,0+$)?"
_FORMS = {form: re.compile(pattern.replace("N", _AGE)) for form, pattern in AGE_FORMS.items()}
_RIGHT_CLOSED = re.compile(r"\((-?[0-9]{1,3}(?:\.[0-9]+)?),(?:([0-9]{1,3})(?:\.0+)?|inf)\]")


class Age(NamedTuple):
    """A label's first and last single year, and how it was written.

    The `form` is bare, range, open, over, under, date or doubtful. A row that goes with the ages
    and has none of its own, such as a total, has -1 for both years and a form of `AGELESS`.
    """

    first: int
    last: int
    form: str

    @property
    def has_years(self) -> bool:
        return self.first >= 0

    def __str__(self) -> str:
        if self.form == "open":
            return f"{self.first}+"
        if self.form == "under":
            return f"<{self.last + 1}"
        return str(self.first) if self.first == self.last else f"{self.first}-{self.last}"


@lru_cache(maxsize=4096)
def group_of(label: str) -> Age | None:
    """An age group, or a row that goes with them: a total, unknown ages, or all the rest."""
    if age := age_of(label):
        return age
    text = folded(label)
    forms = (form for form, words in AGELESS.items() if re.match(rf"\W*({words})\b", text))
    return next((Age(-1, -1, form) for form in forms), None)


@lru_cache(maxsize=4096)
def age_of(label: str) -> Age | None:
    """The age group that a label names."""
    if len(label) > 60:
        return None
    # A code may come before its label, as in "Y5:5 years".
    text = folded(unflagged(re.sub(r"^[A-Z][\w-]*:", "", label)))
    text = re.sub(r"^\.+(?=.*[a-z])", "", text)  # Dots indent a stub.
    text = re.sub(r"\b(one|un|einem)\b", "1", re.sub(r"(?<=[a-z])_(?=\d)", " ", text))
    text = re.sub(r"(?<![0-9])\s+|\s+(?![0-9\s])|^'", "", re.sub(AGE_FILLERS, "", text))
    if interval := _RIGHT_CLOSED.fullmatch(text):
        return _right_closed(*interval.groups())
    for form, pattern in _FORMS.items():
        if match := pattern.fullmatch(text):
            ages = [int(age) for age in match.groups() if age]
            first, last = ages[0], ages[-1]
            if form == "under":
                first = last = last - 1
            elif form == "short of":
                form, last = "range", last - 1
            elif form == "up to":
                # The HFD's "12-" is 12 and under, but an office's "85-" is 85 and over.
                form = "open" if text.endswith("-") and first >= 60 else "under"
            return Age(first, last, form) if 0 <= first <= last else None
    if not looks_like_date(label):
        return None
    numbers = {int(part) % 100 for part in re.findall("[0-9]+", label)}
    numbers |= {number for number, month in enumerate(_MONTHS, 1) if month in text}
    # The ages around it must then leave exactly this gap, or `group_edges` refuses.
    fits = [ages for ages in ((1, 4), (5, 9), (10, 14)) if numbers.issuperset(ages)]
    return Age(*fits[0], "date") if len(fits) == 1 else None


def _right_closed(start: str, end: str | None) -> Age:
    """An interval of `pd.cut`. (15, 20] is 15-19 in exact ages, but 16-20 in whole years."""
    first = max(0, math.floor(float(start)) + 1)
    if not end:
        return Age(first, first, "open")
    last = int(end)
    return Age(first, last, "doubtful" if first < last < 100 and last % 5 == 0 else "range")


def looks_like_date(label: str) -> bool:
    """Whether a label may be a range of ages that a spreadsheet has turned into a date."""
    part = rf"([0-9]{{1,4}}|({'|'.join(_MONTHS)})[a-z]*\.?)"
    written = rf"{part}([-/. ]{part}){{1,2}}([ t]00:00(:00)?)?"
    text = label.strip().lower()
    numeric_pair = re.fullmatch(r"[0-9]+[-., ][0-9]+", text)
    return bool(re.fullmatch(rf"{written}|[34][0-9]{{4}}", text)) and not numeric_pair


def are_ages(labels: Collection[str], *, bare: bool = True) -> bool:
    """Whether labels are a run of ages: three in words, or five numbers that rise evenly."""
    ages = {label: age for label in distinct(labels) if (age := age_of(label))}
    undated = [label for label, age in ages.items() if age.form != "date"]
    if sum(bool(re.search(r"[^\d.,\s]", unflagged(label))) for label in undated) >= 3:
        return True
    steps = [after.first - age.first for age, after in pairwise(ages.values())][:8]
    past_infancy = steps[2:] if steps[:2] == [1, 4] else steps
    return bare and len(steps) >= 4 and (set(steps) == {1} or set(past_infancy) == {5})


def placed(age: Age, filled: Collection[Age]) -> Age:
    """An open group whose start depends on the others: "all the rest", or "over 85"."""
    if age.form not in ("rest", "over"):
        return age
    end = max((other.last + 1 for other in filled if other.form != "over"), default=0)
    start = end if age.form == "rest" or end == age.first + 1 else age.first
    return Age(start, start, "open")


def finest(filled: Collection[Age], empty: Collection[Age]) -> set[Age]:
    """Of groups that overlap, the most that cover the ages once; else all, for a later refusal.

    A group without a figure stays only where no other covers its ages.
    """
    lowest = min((age.first for age in filled), default=0)

    def ends(age: Age) -> tuple[int, float]:
        first = min(lowest, age.first) if age.form == "under" else age.first
        return first, math.inf if age.form == "open" else age.last + 1

    def holds(age: Age, other: Age) -> bool:
        return ends(age)[0] <= ends(other)[0] and ends(other)[1] <= ends(age)[1]

    gaps = [a for a in empty if not any(holds(a, b) or holds(b, a) for b in filled)]
    gaps = [a for a in gaps if not any(holds(a, b) and not holds(b, a) for b in gaps)]
    ages = sorted({*filled, *gaps}, key=lambda age: (ends(age), age))
    chains: dict[float, list[Age]] = {ends(ages[0])[0]: []}
    for age in ages:
        first, end = ends(age)
        if first in chains and len(chains[first]) >= len(chains.get(end, [])):
            chains[end] = [*chains[first], age]
    chain = chains.get(max(ends(age)[1] for age in ages), ages)
    edges = {edge for age in chain for edge in ends(age)}

    def gives_way(age: Age, wider: Age) -> bool:
        """Finer groups yield to a narrow or outer one that they do not fill, not to a broad one."""
        if wider.form == "open":
            return holds(wider, age) and age.form != "open" and wider.first >= 45
        return holds(wider, age) and wider.last - wider.first < 5

    for age in set(ages) - set(chain):
        is_sum = edges.issuperset(ends(age)) or sum(holds(age, part) for part in chain) > 1
        if not (is_sum or any(gives_way(age, wider) for wider in chain)):
            return set(ages)
    return set(chain)


def group_edges(label: str, rows: list[int], ages: list[Age], from_birth: bool) -> list[int]:
    """Where each of the sorted groups starts, and where the last would end if it were closed."""
    for row, age in zip(rows, ages, strict=True):
        if age.form == "doubtful":
            cause = (
                f"an interval closed on the right may or may not hold age {age.last}: "
                "cut the ages with right=False, or write them as 15-19, 20-24, ..."
            )
            raise refusal(label, row, cause)
    steps = [after.first - age.first for age, after in pairwise(ages)]
    # A label such as "under 20" does not tell how wide its group is.
    widths = steps[1:] if ages[0].form == "under" else steps
    ranges = [(age, after) for age, after in pairwise(ages) if age.form in ("range", "date")]
    usual = statistics.mode(reversed(widths)) if widths else 1
    # In "0-5, 5-10, ..." each label ends where the next begins.
    touching = len(ranges) > 1 and all(age.last == after.first for age, after in ranges)
    for index, (age, after) in enumerate(pairwise(ages)):
        if age.first == after.first or age.form == "open" or after.form == "under":
            cause = f"age {after.first} is repeated: row {rows[index]} has it too"
            raise refusal(label, rows[index + 1], cause)
        ends, advice = [age.last + 1], ""
        if age.form == "range" and (touching or (age.first, age.last) == (0, 1)):
            ends.append(age.last)
        elif age.form == "bare" and not ranges:
            # Starts may be uneven, but one long step among short ones is a lost row.
            step, beside = steps[index], steps[max(0, index - 1) : index + 2]
            ends = [5 if age.first == 1 and usual > 1 else age.first + usual]
            round_ages = after.first % 5 == 0 and age.first % 5 == 0
            if step < usual or (round_ages and beside.count(step) > 1):
                ends.append(after.first)
            advice = " (if the group is that wide, write the ages as ranges such as 5-14)"
        if after.first not in ends:
            fault = "a gap" if after.first > ends[0] else "an overlap"
            cause = f"{fault} in the ages: expected age {ends[0]} next, not age {after.first}"
            raise refusal(label, rows[index + 1], cause + advice)
    if usual == 5 and not ranges and all(age.first % 5 == 2 for age in ages):
        cause = "the ages could be midpoints or starts of groups: write them as 15-19, 20-24, ..."
        raise refusal(label, rows[0], cause)
    edges, top = [age.first for age in ages], ages[-1]
    if top.form in ("range", "date"):
        edges.append(top.last if touching else top.last + 1)
    else:
        edges.append(top.first + (widths[-1] if widths else 1))
    if ages[0].form == "under" and len(ages) > 1:
        edges[0] = 0 if from_birth else max(0, 2 * edges[1] - edges[2])
    return edges
