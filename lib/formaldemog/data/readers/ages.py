"""Age groups from their labels, with no gap and no repeat."""

import re
from collections import Counter
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from .cells import DASHES
from .decoding import refusal

_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_AGE = r"(1[0-4][0-9]|0{0,2}[0-9]{1,2})(?:[.,]0+)?"
_FORMS = {
    "bare": _AGE,
    "range": rf"{_AGE}(?:-+|to){_AGE}",
    "open": rf"{_AGE}(?:\+|plus|(?:and|or|&)(?:over|older|above|more|up))|(?:>=|≥){_AGE}",
    "under": rf"(?:<|under|below|lessthan){_AGE}",
    "up to": rf"{_AGE}(?:-|(?:and|or|&)(?:under|younger|below|less))|(?:<=|≤){_AGE}",
}


class Age(NamedTuple):
    """A label's first and last single year, and how it was written."""

    first: int
    last: int
    form: str


@lru_cache(maxsize=4096)
def age_of(label: str) -> Age | None:
    text = re.sub(r"\bage[ds]?\b|years?|yrs?|\bold\b|of age", "", label.lower().translate(DASHES))
    text = re.sub(r"(?<![0-9])\s+|\s+(?![0-9\s])|^'", "", text)
    for form, pattern in _FORMS.items():
        if match := re.fullmatch(pattern, text):
            ages = [int(age) - (form == "under") for age in match.groups() if age]
            if not 0 <= ages[0] <= ages[-1]:
                return None
            return Age(ages[0], ages[-1], "under" if form == "up to" else form)
    if not looks_like_date(label):
        return None
    numbers = {int(part) % 100 for part in re.findall("[0-9]+", text)}
    numbers |= {number for number, month in enumerate(_MONTHS, 1) if month in text}
    # The ages around it must then leave exactly this gap, or `group_edges` refuses.
    fits = [ages for ages in ((1, 4), (5, 9), (10, 14)) if numbers.issuperset(ages)]
    return Age(*fits[0], "date") if len(fits) == 1 else None


def looks_like_date(label: str) -> bool:
    part = rf"([0-9]{{1,4}}|({'|'.join(_MONTHS)})[a-z]*\.?)"
    written = rf"{part}([-/. ]{part}){{1,2}}([ t]00:00(:00)?)?"
    text = label.strip().lower()
    numeric_pair = re.fullmatch(r"[0-9]+[-. ][0-9]+", text)
    return bool(re.fullmatch(rf"{written}|[34][0-9]{{4}}", text)) and not numeric_pair


def group_edges(label: str, rows: list[int], ages: list[Age], from_birth: bool) -> list[int]:
    """Where each of the sorted groups starts, and where the last would end if it were closed."""
    steps = [after.first - age.first for age, after in pairwise(ages) if age.form != "under"]
    ranges = [(age, after) for age, after in pairwise(ages) if age.form in ("range", "date")]
    usual = Counter(steps[::-1]).most_common(1)[0][0] if steps else 1
    # In "0-5, 5-10, ..." each label ends where the next begins.
    touching = len(ranges) > 1 and all(age.last == after.first for age, after in ranges)
    for index, (age, after) in enumerate(pairwise(ages)):
        if age.first == after.first or age.form == "open" or after.form == "under":
            cause = f"age {after.first} is repeated: row {rows[index]} has it too"
            raise refusal(label, rows[index + 1], cause)
        ends = [age.last + 1]
        if age.form == "range" and (touching or age[:2] == (0, 1)):
            ends.append(age.last)
        elif age.form == "bare" and not ranges and usual > 1:
            ends = {0: [1, 5, usual], 1: [5, 2]}.get(age.first, [age.first + usual])
            ends = [age.first + 1] if age.first in (2, 3, 4) else ends
        if after.first not in ends:
            fault = "a gap" if after.first > ends[0] else "an overlap"
            cause = f"{fault} in the ages: expected age {ends[0]} next, not age {after.first}"
            raise refusal(label, rows[index + 1], cause)
    if usual == 5 and not ranges and all(age.first % 5 == 2 for age in ages):
        cause = "the ages could be midpoints or starts of groups: write them as 15-19, 20-24, ..."
        raise refusal(label, rows[0], cause)
    edges, top = [age.first for age in ages], ages[-1]
    if top.form in ("range", "date"):
        edges.append(top.last + (not touching))
    else:
        edges.append(top.first + (steps[-1] if steps else 1))
    if ages[0].form == "under" and len(ages) > 1:
        edges[0] = 0 if from_birth else max(0, 2 * edges[1] - edges[2])
    return edges
