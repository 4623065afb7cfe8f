"""The stored ledger, held against the list of what the five works contain."""

from pathlib import Path

import pytest

from formaldemog.book import chapters, ledger


def numbered(kind, last):
    return [f"{kind} {number}".strip() for number in range(1, last + 1)]


# The lecture notes number nothing, so their formulas go by name.
NOTES_DEFINE = [
    "Total fertility rate",
    "Mean age of mother",
    "SD of age of mother",
    "Cubic transition",
    "Fertility of daughters",
    "Two-sex projection",
    "Stable and stationary populations",
    "Stable equivalent population",
    "Net reproduction rate",
    "Momentum",
    "Lotka-Volterra equations",
]
NOTES_STATE = [
    "Scaled normal density",
    "Cubic slope",
    "Cubic coefficients",
    "Sharpe and Lotka's theorem",
    "Replacement leads to a stationary population",
]
CONTENTS = {
    "feichtinger": [
        *numbered("", 57),
        *numbered("Figure", 9),
        *(f"Proposition 1{part}" for part in "abcde"),
        *("Proposition 2", "Lemma A.1", "Lemma A.2", "Table 1"),
    ],
    "schoen": [*numbered("", 43), "E.1", "E.2", *numbered("Figure", 4), "Table 1"],
    "schmertmann": [*numbered("", 22), *numbered("Figure", 9), *numbered("Table", 2)],
    "riffe": [*numbered("", 16), *numbered("Figure", 3), *(f"Matrix 0.{n}" for n in (1, 2, 3))],
    "jallbjorn": [*NOTES_DEFINE, *NOTES_STATE],
}
# What the sources state as a definition or an assumption. Nothing else may be left unchecked.
DEFINITIONS = {
    "feichtinger": [3, 4, 7, 16, 22, 23, 30, 32, 36, 40, 43],
    "schoen": [1, 3, 8, 10, 12, 27, 31, 33, 42],
    "schmertmann": [*range(1, 10), 20],
    "riffe": [5, 16, "Matrix 0.1"],
    "jallbjorn": NOTES_DEFINE,
}


@pytest.fixture(scope="module")
def entries():
    stored = {path.stem: chapters.read(path.with_suffix(".ipynb")) for path in chapters.find()}
    return ledger.collect(stored)


def test_the_list_has_the_size_of_the_sources():
    refs = [ref for refs in CONTENTS.values() for ref in refs]
    assert sum(ref.removeprefix("E.").isdigit() for ref in refs) == 140
    assert sum(ref.startswith("Figure") for ref in refs) == 25
    assert sum(ref.startswith("Table") for ref in refs) == 4


@pytest.mark.parametrize("source", CONTENTS)
def test_nothing_is_missing(entries, source):
    entered = {entry.ref for entry in entries if entry.source == source}
    assert [ref for ref in CONTENTS[source] if ref not in entered] == []


@pytest.mark.parametrize("source", [*CONTENTS, "book"])
def test_only_definitions_are_defined(entries, source):
    defined = {e.ref for e in entries if e.source == source and e.verdict == "defined"}
    assert defined == set(map(str, DEFINITIONS.get(source, [])))


def test_the_readme_gives_the_tally(entries):
    readme = (Path(__file__).parents[2] / "README.md").read_text(encoding="utf-8")
    assert ledger.tally(entries) in " ".join(readme.split())


def test_few_entries_rest_on_words(entries):
    argued = [f"{entry.source} {entry.ref}" for entry in entries if entry.verdict == "argued"]
    assert len(argued) <= 8, argued


def test_numbers_blame_an_author_only_on_named_inputs(entries):
    by_numbers = [entry for entry in entries if {"≠", "✗"} & set(entry.statement)]
    assert [f"{entry.source} {entry.ref}" for entry in by_numbers if not entry.inputs] == []
