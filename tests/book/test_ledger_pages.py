import re

import nbformat
import pytest

from formaldemog import InputError
from formaldemog.book import ledger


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
        *[("Figures", ""), ("", "2")],
    ]
    assert page.count("What changes") == page.count("The peak is later.") == 1
