import json
import re
from xml.etree import ElementTree

import nbformat
import pytest
import sympy as sp

from formaldemog import InputError
from formaldemog.book import blueprint, ledger
from formaldemog.proof import Derivation, Source


def notebook(*entries):
    outputs = []
    for source, ref, verdict, consequence in entries:
        fields = {"source": source, "ref": ref, "verdict": verdict, "consequence": consequence}
        fields |= {"note": "A note.", "anchor": f"{source}-{ref}", "evidence": f"Against {ref}."}
        fields |= {"slip": ref == "5"}
        outputs.append({"metadata": {"formaldemog": fields}})
    return nbformat.from_dict({"cells": [{}, {"outputs": [{"text": "printed"}, *outputs]}]})


def test_entries_come_by_source_and_in_natural_order():
    refs = ["2", "10", "E.2", "E.10", "Figure 9", "Figure 11", "Proposition 1a", "Proposition 1b"]
    mixed = [("riffe", ref, "proved", "") for ref in refs[::-1]]
    others = [("book", "1", "checked", ""), ("schoen", "99", "defined", "")]
    entries = ledger.collect({"01_a": notebook(*mixed), "02_b": notebook(*others)})
    assert [entry.ref for entry in entries] == ["99", *refs, "1"]
    assert ledger.tally(entries) == "10 entries: 1 defined, 8 proved, 1 checked"
    page = ledger.ledger_page(entries)
    assert re.findall("^## (.*)", page, re.M) == ["Schoen, Jonsson and Tufis", "Riffe", "This book"]
    assert '<a href="01_a.html#riffe-E.2">equation E.2</a>' in page
    assert '<a href="01_a.html#riffe-Figure 9">Figure 9</a>' in page


def test_a_claim_is_recorded_once():
    once = notebook(("riffe", "2", "proved", ""))
    with pytest.raises(InputError, match="riffe 2 is in the ledger twice: in 01_a and in 02_b"):
        ledger.collect({"01_a": once, "02_b": once})


def test_corrections_open_with_those_that_matter():
    recorded = notebook(
        ("riffe", "1", "corrected", ""),
        ("riffe", "2", "differs", ""),
        ("riffe", "3", "corrected", "The peak is later."),
        ("riffe", "4", "proved", ""),
        ("riffe", "5", "corrected", ""),
    )
    page = ledger.corrections_page(ledger.collect({"01_a": recorded}))
    assert re.findall(r"^## (\w+)|Against (\d)", page, re.M) == [
        *[("Corrections", ""), ("", "3")],
        *[("Other", ""), ("", "1")],
        *[("Slips", ""), ("", "5")],
        *[("Printed", ""), ("", "2")],
    ]
    assert page.count("What changes") == page.count("The peak is later.") == 1


def test_the_page_and_the_json_hold_the_statement():
    stored = notebook(("riffe", "Proposition 1", "argued", ""))
    node = {"name": "derivation", "status": "proved", "uses": [], "keys": []}
    stored.cells[1].outputs[1].metadata.formaldemog |= {
        "statement": "$M < 1$",
        "premises": ["$k < 0$"],
        "rests_on": [
            node | {"name": "premise", "status": "assumed", "statement": "$k < 0$"},
            node | {"statement": "$K < 0$", "uses": [0]},
            node | {"name": "A & B", "status": "argued", "statement": "$M < 1$", "uses": [1]},
        ],
    }
    entries = ledger.collect({"audit_riffe": stored})
    page = ledger.ledger_page(entries)
    assert all(
        text in page for text in ("$M < 1$", "Given $k < 0$", "2. $K < 0$", "the&nbsp;audit")
    )
    drawing = ElementTree.fromstring(re.search("<svg.*</svg>", page)[0])
    classes = [box.get("class") for box in drawing.iter("g")]
    assert classes == ["verdict-assumed", "verdict-proved", "verdict-argued"]
    assert len(drawing.findall("path")) == 2
    (row,) = json.loads(ledger.as_json(entries))
    assert list(row)[:5] == ["source", "ref", "verdict", "notebook", "note"]
    assert (row["statement"], row["premises"], row["uses"]) == ("$M < 1$", ["$k < 0$"], ["$K < 0$"])


def test_separate_cases_keep_their_own_premises(monkeypatch):
    shown = []
    monkeypatch.setattr("formaldemog.proof.ledger.display", lambda _, **about: shown.append(about))
    x, y = sp.symbols("x y", real=True)
    above = Derivation(abs(x * y), given=[y > 0, x > 0], number="1.1").step(x * y, "positive")
    below = Derivation(abs(x * y), given=[y > 0, x < 0]).step(-x * y, "negative")
    Source("book").record("Cases", above, below, note="")
    entry = ledger.Entry(notebook="01_a", **shown[-1]["metadata"]["formaldemog"])
    page = ledger.ledger_page([entry])
    assert re.findall(r"[Gg]iven (.*?)[<.](?! 0)", page) == ["$x > 0$", "$x < 0$", "$y > 0$"]
    assert len(entry.premises) == 3 and "<title>equation 1.1</title>" in page


def test_each_box_lies_apart_and_above_what_it_uses():
    boxes = [blueprint.Box("premise", "assumed", [])] * 8
    boxes += [
        blueprint.Box("lemma", "proved", range(6)),
        blueprint.Box("T", "proved", [0, 6, 7, 8]),
    ]
    rects = ElementTree.fromstring(blueprint.picture(boxes, "T")).iter("rect")
    places = [(int(rect.get("y")), int(rect.get("x"))) for rect in rects]
    assert len(set(places)) == len(boxes)
    assert all(places[i][0] < places[j][0] for i, box in enumerate(boxes) for j in box.uses)
