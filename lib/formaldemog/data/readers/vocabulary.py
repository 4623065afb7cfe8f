"""What the words in a table's header, title and label columns mean."""

import re
from functools import lru_cache
from typing import NamedTuple

QUANTITIES = {
    "mx": "death rates",
    "qx": "probabilities of dying",
    "px": "probabilities of surviving",
    "ax": "years lived by those who die",
    "ex": "life expectancies",
    "deaths": "death counts",
    "asfr": "fertility rates",
    "births": "birth counts",
    "exposure": "exposures",
    "population": "population counts",
    "value": "unnamed values",
    "other": "another measure",
}
COUNTS = ("deaths", "births", "exposure", "population")
# Where a role has several columns, the earlier spelling is preferred.
_LABELS = {
    "age": r"agegrp agelabel age(group|class|interval)?s?(in)?(years?|x)? x ageofmother "
    r"mothers?s?age agegrpstart agestart ardy",
    "year": "year time timelabel period calendaryear",
    "sex": "sex gender",
    "place": "location country(name)? region popname (country)?code iso[23](code)? loc(ation)?id",
    "variant": "variant",
    "indicator": "indicator(name)?",
    "cohort": "(birth)?cohort",
}
_COLUMNS = {
    "mx": "n?mxn?|asdr|asmr|mortality|(central|agespecific)?(death|mortality)rates?(mxn?)?",
    "qx": "n?qxn?|probabilityof(dying|death)(qxn?)?",
    "px": "n?pxn?",
    "ax": "n?axn?",
    "ex": "ex",
    "deaths": "(numberof)?deaths?(counts?)?",
    "asfr": "asfrs?|n?fx|(agespecific)?fertility(rates?)?",
    "births": "(numberof)?(live)?births?(counts?)?",
    "exposure": "exposures?(torisk)?|personyears",
    "population": "(midyear)?pop(ulation)?(size|counts?)?",
    "value": "values?|rates?|counts?|number|n|",
}
# In order: the title of an HMD file of deaths may also say "Total Population".
_TITLES = {
    "other": r"life expectancy|percentage|proportion|survivors|survival|sex ratio",
    "qx": r"probabilit\w+ of d",
    "mx": r"(death|mortality) rate|deaths per\b",
    "asfr": r"(fertility|birth) rate|age.specific fertility|births per\b",
    "exposure": r"exposure|person.years",
    "deaths": r"deaths",
    "births": r"births",
    "population": r"population(?! division| prospects)",
}
_SEXES = {
    "female": "females?|women|f|w",
    "male": "males?|men|m",
    "both": "both( sexes)?|total|all|persons|t|b",
}
_UNITS = {
    1e-5: r"per[ _]?100[,. ]?000",
    1e-3: r"per[ _]?(1[,. ]?000(?![,. ]?0)|thousand)|‰",
    1e3: r"(\bin[ _]|[(_]|, ?|^)(thousands?|(1,?|['’])?000s)\b|\(['’]?000\)|\bthousands$",
    1e6: r"(\bin[ _]|[(_]|, ?|^)millions?\b",
}


class Column(NamedTuple):
    """A column of values. Its sex and unit are None where its name does not give them."""

    position: int
    name: str
    quantity: str
    sex: str | None
    unit: float | None


def label_columns(header: list[str]) -> dict[str, list[int]]:
    """Where a header has its ages, years, sexes and so on."""
    names = [re.sub(r"\(.*\)|[^a-z0-9]", "", cell.lower()) for cell in header]
    found = {
        role: [i for s in spellings.split() for i, n in enumerate(names) if re.fullmatch(s, n)]
        for role, spellings in _LABELS.items()
    }
    return {role: positions for role, positions in found.items() if positions}


def value_column(position: int, name: str) -> Column | None:
    text = re.sub("(?<=[a-z])((?<!fe)male|female|total)", r" \1", name.lower().strip())
    for pattern in _UNITS.values():
        text = re.sub(rf"({pattern})( (women|population|people|persons))?", " ", text)
    words = re.findall("[a-z0-9%]+", re.sub(r"\b([mf])\(x", r"\1x(", text).replace("sexes", ""))
    sexes = [sex for word in words if (sex := sex_of(word))]
    rest = "".join(word for word in words if not sex_of(word))
    # In "total females" the narrower word holds.
    sex = next((sex for sex in _SEXES if sex in sexes), None)
    for quantity, pattern in _COLUMNS.items():
        if words and re.fullmatch(pattern, rest):
            return Column(position, name.strip(), quantity, sex, unit_in(name))
    return None


@lru_cache(maxsize=256)
def sex_of(cell: str) -> str | None:
    return next(
        (s for s, words in _SEXES.items() if re.fullmatch(words, cell.strip().lower())), None
    )


def sex_in(title: str) -> str | None:
    """The sex that a title names, if it names just one."""
    words = {sex_of(word) for word in re.findall("[a-z]{3,}", title.lower())} - {None, "both"}
    if not words and re.search(r"both.sexes|\), Total\b(?! Pop)|bltper", title, re.I):
        return "both"
    return words.pop() if len(words) == 1 else "male" if "mltper" in title else None


def quantity_in(title: str) -> str | None:
    return next((name for name, words in _TITLES.items() if re.search(words, title, re.I)), None)


def unit_in(text: str) -> float | None:
    return next((u for u, words in _UNITS.items() if re.search(words, text, re.I | re.M)), None)
