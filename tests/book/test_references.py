"""From an author's plain Markdown to anchors, links and previews."""

import json
import re

import nbformat
import pytest

from formaldemog import InputError
from formaldemog.book import pages, site
from formaldemog.book.lexicon import Lexicon
from formaldemog.book.references import References

BELL = r"""# The bell

Births rise and fall.

## How it ages

> **Proposition 6.1 (Peak).** Let $k < 0$. Then
>
> $$ B = e^{kt} \tag{6.1} $$

$$ x \\ y \tag{6.2} $$

<small>Coale 28</small>

**Table 6.1.** Paces."""
LEXICON = Lexicon({"cohort": "Born together."}, {}, {"Coale (1972)": "*Growth.*"})
MARK = '<span class="status key-a" title="proved">✓</span>'
PAGE = "06_bell.html"


def notebook(text, *outputs):
    cells = [nbformat.v4.new_markdown_cell(text), nbformat.v4.new_code_cell(outputs=list(outputs))]
    return nbformat.v4.new_notebook(cells=cells)


def shown(markdown, **metadata):
    data = {"text/markdown": markdown}
    return nbformat.v4.new_output("display_data", data, metadata=metadata)


def entry(ref, own=(), used=()):
    fields = {"source": "riffe", "ref": ref, "verdict": "proved", "note": "Holds."}
    keys = {"own": list(own), "used": list(used)}
    return shown("", formaldemog=fields | {"anchor": f"ledger-riffe-{ref}", "keys": keys})


@pytest.fixture
def references():
    notebooks = {
        "06_bell": notebook(BELL),
        "07_next": notebook("# Next", shown(f'<div class="derivation">{MARK}</div>')),
        "audit_riffe": notebook("# Audit", entry("11", own=["key-a"], used=["key-b"])),
    }
    book = {name: pages.set_out(name, each) for name, each in notebooks.items()}
    return References(book, LEXICON, '<div id="ledger-riffe-11">')


def links(text):
    return re.findall(r'<a class="\w+" href="([^"]*)"', text)


@pytest.mark.parametrize(
    ("text", "targets"),
    [
        ("By Proposition\n6.1.", [f"{PAGE}#proposition-6-1"]),
        ("Equations 6.1 and 6.2", [f"{PAGE}#equation-6-1", f"{PAGE}#equation-6-2"]),
        ("*see Table 6.1*", [f"{PAGE}#table-6-1"]),
        ("equation 6.1, 2.5 years on", [f"{PAGE}#equation-6-1"]),
        ("chapters 6 to 7", [PAGE, "07_next.html"]),
        ("[on $[0, 1]$](06_bell.ipynb#How-it-ages)", [f"{PAGE}#how-it-ages"]),
        ("[it](audit_riffe.ipynb#ledger-riffe-11)", ["audit_riffe.html#ledger-riffe-11"]),
        ("two *Cohorts*", ["glossary.html#term-cohort"]),
        ("Coale's (1972) bell (Coale 1972)", ["bibliography.html#work-coale-1972"] * 2),
        (r"`Figure 6.9` $\text{equation 6.9}$ [x](https://example.org/a) **cohort**", []),
        ("Table 6.9 of Coale, chapter 6 of his book, equation 11", []),
    ],
)
def test_words_become_links_with_previews(references, text, targets):
    assert links(references.linked("07_next", text)) == targets
    assert references.broken == references.unbuilt == []
    assert set(targets) <= set(references.previews)


@pytest.mark.parametrize(
    "text",
    [
        "Lemma 6.1",
        "equations 6.1 and 6.12",
        "Figure 44.1",
        "[x](06_bell.ipynb#Nowhere)",
        "[x](99_none.ipynb)",
        "[x](#Nowhere)",
        "[x](glossary.md#term-none)",
        "[x](ledger.md#ledger-riffe-12)",
    ],
)
def test_a_broken_reference_fails_the_build_and_writes_nothing(text, tmp_path, own_cache):
    with pytest.raises(InputError, match="07_next: .* leads nowhere"):
        site.build({"06_bell": notebook(BELL), "07_next": notebook(text)}, tmp_path / "site")
    assert not (tmp_path / "site").exists()


def test_a_chapter_that_is_absent_or_has_no_numbers_is_only_a_warning(references):
    text = "Figure 2.1, [x](02_stable_populations.ipynb), Figure 7.1"
    assert links(references.linked("06_bell", text)) == references.broken == []
    assert len(references.unbuilt) == 3


def test_in_an_audit_a_bare_number_is_the_works_own(references):
    linked = references.linked("audit_riffe", "equation 11 and equation 12")
    assert links(linked) == ["ledger.html#ledger-riffe-11"]


def test_a_mark_links_to_its_entry_and_only_its_own_has_the_sources_number(references):
    own, used = (
        references.linked("06_bell", f'<span class="status key-{key}" title="proved">✓</span>')
        for key in "ab"
    )
    assert links(used) == ["ledger.html#ledger-riffe-11"] == links(own)[:1]
    assert "Riffe 11" in own and "Riffe" not in used


def test_a_verdict_in_an_audit_links_to_the_chapters_steps(references):
    verdict = '<div class="verdict verdict-proved" id="ledger-riffe-11">\n\nHolds.\n\n</div>'
    assert links(references.linked("audit_riffe", verdict)) == ["07_next.html#key-a"]
    assert 'id="key-a"' in references.linked("07_next", MARK)


def test_a_statement_is_set_apart_and_does_not_link_to_itself(references):
    text = references.linked("06_bell", references.pages["06_bell"].notebook.cells[0].source)
    assert '<div class="proposition" id="proposition-6-1">' in text and links(text) == []
    assert '(6.2)</span><span class="source">Coale 28' in text and r"\tag" not in text
    previews = json.loads(references.script().partition(" = ")[2].rstrip(";"))
    assert r"\(k &lt; 0\)" in previews[f"{PAGE}#proposition-6-1"]
    assert "Births rise and fall." in previews[PAGE]


def test_a_number_given_twice_or_out_of_order_is_named():
    with pytest.raises(InputError, match="equation 6.2 is given twice"):
        pages.set_out("06_bell", notebook(BELL, shown('<span class="number">(6.2)</span>')))
    assert list(pages.misnumbered(pages.set_out("06_bell", notebook(BELL)))) == []
    (line,) = pages.misnumbered(pages.set_out("06_bell", notebook(BELL.replace("6.2", "6.3"))))
    assert line.endswith("6.1, 6.3")


def test_a_formula_shown_again_keeps_its_first_place():
    formula = '<div class="definition">$x$ <span class="number">(6.3)</span></div>'
    again = shown(f'<div class="verdict">{formula}</div>')
    chapter = pages.set_out("06_bell", notebook("", shown(formula), shown(formula), again))
    assert chapter.numbered == [("equation", "6.3")]
    assert pages.set_out("audit_riffe", notebook("", shown(formula))).numbered == []


def test_the_lexicon_joins_its_files(tmp_path):
    (tmp_path / "book.toml").write_text("[terms]\ncohort = 'A.'\n[symbols]\nb = 'Slope.'")
    (tmp_path / "a.toml").write_text("[terms]\nCohort = 'B.'\nage = 'C.'\n[symbols]\nb = 'Rate.'")
    assert Lexicon.read(tmp_path) == Lexicon(
        {"cohort": "A.", "age": "C."}, {"b": "Slope. Rate."}, {}
    )
    (tmp_path / "a.toml").write_text("[words]")
    with pytest.raises(InputError, match="a.toml: words is not"):
        Lexicon.read(tmp_path)
