"""What a derivation shows, and what ties it to the ledger."""

import re
from dataclasses import replace

import sympy as sp

from formaldemog.proof import Derivation, for_all, page
from formaldemog.proof.evidence import Finding, Result, Status, table
from formaldemog.proof.formulas import formula
from formaldemog.proof.problems import Earlier

a, x = sp.symbols("a x", real=True)


def square(**options):
    return Derivation("(x + a)**2", **options).step("x**2 + 2*x*a + a**2", "expand $|x|$")


def words(markdown):
    return " ".join(re.sub(r"</?(span|div)[^>]*>|\\displaystyle ", " ", markdown).split())


def test_a_proved_chain_has_its_givens_its_reasons_and_one_mark():
    chain = square(given=["x > 0"]).step("x*(x + 2*a) + a**2", "collect")
    chain.number = "6.2"
    chain.steps = [replace(step, unwitnessed="") for step in chain.steps]
    assert words(chain.markdown()) == (
        r"Given $x > 0$. $ {(x + a)}^{2}$ $ {}= {x}^{2} + 2\,x\,a + {a}^{2}$ expand $|x|$ "
        r"$ {}= x\,(x + 2\,a) + {a}^{2}$ collect (6.2) ✓"
    )
    assert r"\text{expand $|x|$ [proved]}" in chain._repr_latex_()


def test_less_than_proved_stands_out_and_names_what_is_missing():
    chain = square()
    chain.steps[0] = replace(chain.steps[0], strength=Status.CHECKED, missing=(formula("x > a"),))
    shown = words(chain.markdown())
    assert "✓" not in shown and "only checked numerically" in shown and "(no proof)" in shown
    assert "step 1 needs $x > a$" in shown and "It is not a proof." in shown


def test_a_step_with_no_second_opinion_says_so_and_keeps_its_mark():
    chain = square()
    chain.steps[0] = replace(chain.steps[0], unwitnessed="it takes too long")
    assert "✓ Step 1 was not tried with numbers: it takes too long." in words(chain.markdown())


def test_an_earlier_result_is_cited_by_its_number():
    first = square()
    first.number = "6.2"
    assert "Using equation 6.2." in square(given=[first]).markdown()


def test_keys_tell_statements_apart_and_reach_what_is_used():
    first = square()
    later = Derivation("2*x", given=[first]).step("x + x", "split")
    defined = Result(Finding.DEFINITION, "y", page.definition("y := x", "6.1"))
    keys = page.keys([later, defined])
    assert keys["used"] == page.keys([square()])["own"] != page.keys([square(given="x > 0")])["own"]
    assert keys["own"][0] in later.markdown() and keys["own"][1] in page.definition("y := x")
    assert keys["used"][0] in first.markdown()


def test_a_bar_does_not_end_a_cell():
    row = table(["a|$|x|$|$|$"], []).splitlines()[0]
    assert row == r"| a&#124;$\vert x\vert $&#124;$\vert $ |"


def test_a_key_goes_by_the_claim_and_not_by_the_steps():
    longer = Derivation("(x + a)**2").step("(a + x)**2", "swap")
    longer.step("x**2 + 2*x*a + a**2", "expand")
    assert page.keys([longer]) == page.keys([square()])
    defined = Result(Finding.DEFINITION, "y", page.definition("y := x"))
    assert f'{page.keys([defined])["own"][0]}"' in defined.markdown()


def test_a_range_is_not_run_into_the_next_given():
    chain = Derivation("x", given=["a > 0", for_all(x, "x**2 >= 0"), "a < 1"])
    assert words(page.givens(chain)).endswith(r"\text{ for all } x$; $a < 1$.")


def test_the_page_says_which_part_is_less_than_proved():
    for status, blamed in (("argued", True), ("proved", False)):
        chain = square(given=[Earlier("x > 0", status), Earlier("a > 0", "proved")])
        assert ("rests on an earlier result" in chain.markdown()) == blamed
    chain.steps.append(replace(chain.steps[0], strength=Status.CHECKED))
    assert "It is not a proof." in chain.markdown()


def test_the_first_of_some_equations_stands_first():
    shown = words(Derivation("2*x == a").step("x == a/2", "halve").markdown())
    assert shown.index(r"2\,x = a") < shown.index(r"x = \frac{a}{2}")
