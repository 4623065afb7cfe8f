"""What a header's cell, a label or a title means, by the words in `words`."""

import re
from collections.abc import Collection
from functools import lru_cache
from typing import NamedTuple

from ..countries import country_names, plain, usual_name
from . import words
from .ages import Age, age_of, group_of
from .cells import YEARS_WITHIN, Years, calendar_years, distinct, folded, unflagged

_SYMBOL = re.compile(
    r"(?<![A-Za-z])[nN]?([A-Za-z])(?:_?[xX][nN]?|\s?\([xX](?:, ?(?:n|x ?\+ ?\w))?\))(?![A-Za-z])"
)
_LABELS = [
    (role, re.compile(spelling + words.LABEL_ENDINGS))
    for role, spellings in words.LABELS.items()
    for spelling in spellings.split()
]


class Meaning(NamedTuple):
    """What some text says of the figures that it governs.

    `loose` is text in which the measure was only a phrase, and `rest` text not understood.
    """

    place: str | None = None
    years: Years | None = None
    sex: str | None = None
    age: Age | None = None
    measure: str | None = None
    unit: float | None = None
    loose: str = ""
    rest: str = ""

    @property
    def kinds(self) -> frozenset[str]:
        """Which of a place, years, a sex, an age and a measure are stated."""
        names = ("place", "years", "sex", "age", "measure")
        return frozenset(name for name in names if getattr(self, name))

    def over(self, wider: "Meaning") -> "Meaning":
        """This, with its blanks filled from a wider statement."""
        merged = Meaning._make([own or other for own, other in zip(self, wider, strict=True)])
        named = wider if self.measure in (None, "value", "rate") else self
        measure = merged.measure if named.measure in (None, "value") else named.measure
        if self.measure == "rate":
            measure = per_head(measure)
        return merged._replace(measure=measure, loose=named.loose)


def per_head(measure: str | None) -> str | None:
    """The rate that deaths or births become when they are said to be per so many people."""
    return {"deaths": "mx", "births": "asfr"}.get(measure or "", measure)


def symbol_measure(letter: str) -> str | None:
    """The measure of a symbol's letter, as the m of nMx."""
    return words.SYMBOLS.get(letter) or words.SYMBOLS.get(letter.lower())


def narrowest(sexes: Collection[str | None]) -> str | None:
    """Of the sexes named together, as in "total females", the one that holds."""
    return next((sex for sex in words.SEXES if sex in sexes), None)


@lru_cache(maxsize=4096)
def label_role(name: str) -> tuple[int, str] | None:
    """The rank of a label column's name among the known spellings, and its role."""
    if not any(map(str.isalpha, name)):
        return None
    # In "geo\time" the first word is for the column, and the second for the header's row.
    whole = re.sub(r"\(.*\)|\[.*\]", "", folded(unflagged(name)))
    for text in (whole, re.split(r"[\\/:]", whole)[0]):
        key = re.sub("[^a-z0-9]", "", text)
        for rank, (role, spelling) in enumerate(_LABELS):
            if key not in ("", "label", "labels", "display") and spelling.fullmatch(key):
                return (rank + len(_LABELS) if key.endswith("code") else rank), role
    return None


def role_of(name: str) -> str | None:
    """The role of a label column with this name, such as "age" or "place"."""
    found = label_role(name)
    return found[1] if found else None


@lru_cache(maxsize=4096)
def meaning(name: str, ages_across: bool = False) -> Meaning:
    """Of a cell in a header or in a column of measures, such as "Female deaths, 2010 (000s)"."""
    if years := calendar_years(name):
        return Meaning(years=years)
    if is_country(name):
        return Meaning(place=name.strip())
    age = group_of(name) if ages_across else None
    # "Total population by age" is a caption, and no column of totals.
    if age and not (age.form == "total" and measure_in(name)):
        return Meaning(age=age, sex=sex_of(name))
    letter, text = None, unflagged(name)
    if symbol := _SYMBOL.search(name):
        letter = symbol_measure(symbol[1])
        text = _SYMBOL.sub(" ", name, 1) if letter else name
    text = re.sub("(?<=[a-z])((?<!fe)male|female|total)", r" \1", folded(text))
    unit = unit_in(name)
    for pattern in words.UNITS.values():
        text = re.sub(rf"({pattern})( ({words.UNIT_TAILS}))?", " ", text)
    if dated := YEARS_WITHIN.search(text):
        years, text = calendar_years(dated[0]), text.replace(dated[0], " ")
    age = None
    within = re.search(r"(under ?|<)?\d+([-_ ]+(to )?\d+| ?\+|_?plus| and over)?", text)
    is_width = re.search(r"\d[- ]?(years?|ans|anos) (age|group|interval)", text)
    if ages_across and within and not is_width and (age := age_of(within[0])):
        text = re.sub(r"(?<![a-z])(age[ds]?|years?)(?![a-z])", " ", text.replace(within[0], " "))
    parts = re.findall("[a-z0-9]+|%", re.sub(words.SEX_FILLERS, " ", text))
    if unit and letter:
        parts = [part for part in parts if not re.fullmatch("x|10+|0+|1", part)]
    rest = "".join(part for part in parts if not sex_of(part))
    exact = next((m for m, pattern in words.NAMES.items() if re.fullmatch(pattern, rest)), None)
    # Initials count only in a name that is understood.
    sex = narrowest({sex_of(part) for part in parts if exact or len(part) > 2})
    found = Meaning(years=years, sex=sex, age=age, measure=exact, unit=unit)
    phrase = measure_in(text)
    if letter and phrase != "other":
        if phrase == "share":
            return found._replace(measure=letter if letter in words.RATES else "share", unit=0.01)
        # A symbol for a count has other senses too, so it yields to a column named in words.
        found = found._replace(rest=name.strip() if letter in words.COUNTS else "")
        return found._replace(measure=letter, loose="" if exact or phrase else name.strip())
    if exact:
        return found if rest or sex or years or age or unit else Meaning()
    if phrase:
        return found._replace(measure=phrase, loose=name.strip(), sex=sex_in(text))
    return found._replace(rest=name.strip())


@lru_cache(maxsize=256)
def sex_of(cell: str) -> str | None:
    """The sex that a whole cell names, such as "Females", "F:Females" or "SEX_FMLE"."""
    text = folded(unflagged(cell)).rpartition(":")[2].replace("_", " ")
    text = re.sub(words.SEX_FILLERS, "", text).strip(" -,.")
    text = re.sub(r"^(all|total)\W+(?=\w)", "", text)
    return next((s for s, names in words.SEXES.items() if re.fullmatch(names, text)), None)


def sex_in(title: str) -> str | None:
    """The sex that a title names. An aside in brackets yields to the rest."""
    text = folded(title)
    for part in (text, re.sub(r"\(.*?\)", "", text)):
        named = {sex_of(word) for word in re.findall("[a-z]{3,}", part)} - {None, "both"}
        if len(named) == 1:
            return named.pop()
    return "both" if re.search(words.BOTH_SEXES, text) else None


def measure_in(text: str, *, title: bool = False) -> str | None:
    """The first measure that some phrase of the text names."""
    text = folded(text).replace("_", " ")
    if title and re.search("sex ratio|survival(?! prob)|migra", text):
        return "other"
    phrases = (m for m, pattern in words.PHRASES.items() if re.search(pattern, text))
    return next((measure for measure in phrases if not title or measure != "other"), None)


def units_in(text: str) -> list[float]:
    """What the figures are multiplied by, for each unit that the text names."""
    lines = "\n".join(map(folded, text.splitlines()))
    known = [unit for unit, pattern in words.UNITS.items() if re.search(pattern, lines, re.M)]
    others = [1 / int(n.replace(",", "")) for n, _ in re.findall(words.OTHER_UNIT, lines)]
    return distinct(known + others)


def unit_in(text: str) -> float | None:
    """The first unit that the text names."""
    return next(iter(units_in(text)), None)


def unit_name(unit: float) -> str:
    """The words that follow "read as"."""
    named = {1.0: "they stand", 1e3: "in thousands", 1e6: "in millions"}
    return named.get(unit) or (f"per {1 / unit:,.0f}" if unit < 1 else f"in units of {unit:g}")


def data_set_words(name: str) -> str:
    """What the name of a file or a data set says, in plain words."""
    return " ".join(said for code, said in words.DATA_SETS.items() if re.search(code, name.lower()))


@lru_cache(maxsize=4096)
def place_name(text: str) -> str:
    """The usual name for a country's name or code; else the text as it is."""
    return words.PLACE_CODES.get(text.upper()) or usual_name(text)


def is_country(text: str, shortest: int = 4) -> bool:
    """Whether text names an embedded country. Short codes are too often something else."""
    return len(plain(text)) >= shortest and place_name(text.strip()) in country_names()


def setting(lines: list[list[str]]) -> tuple[Meaning, dict[str, str]]:
    """What titles or a section's heading say, and their lines of the form "name: value".

    A line that is nothing but a sex, a period, a place or a measure outweighs prose.
    """
    prose = "\n".join(" ".join(cells) for cells in lines)
    parts = re.split(r"[,:;()\n\d]| - | (?:for|in|für|pour|en) (?=[A-Zt])(?:the )?| by ", prose)
    places = {place_name(part.strip(" .")) for part in parts if is_country(part)}
    place = places.pop() if len(places) == 1 else None
    found = Meaning(place, sex=sex_in(prose), measure=measure_in(prose, title=True))
    stated = {}
    for cells in lines:
        pair = cells
        if len(cells) != 2:
            pair = [part.strip() for part in " ".join(cells).split(":", 1)]
        role = role_of(pair[0]) if len(pair) == 2 else None
        if role == "place" and plain(pair[0]) != "name":
            found = Meaning(place=pair[1]).over(found)
        else:
            found = _said_by_line(pair[1] if role else " ".join(cells), role).over(found)
        if role or len(cells) == 2:
            stated[pair[0]] = pair[1]
    return found, stated


def _said_by_line(text: str, role: str | None) -> Meaning:
    """What a line says if all of it is understood. `role` is that of the name before its colon."""
    said = meaning(text)
    is_prose = not role and (said.loose or text in ("B", "T"))
    if said.rest or is_prose or role in ("remark", "age"):
        return Meaning()
    if said.sex == "both" and role not in (None, "sex"):
        said = said._replace(sex=None)
    if said.unit and said.unit < 1:
        said = said._replace(measure=per_head(said.measure))
    return said._replace(unit=None, loose="")
