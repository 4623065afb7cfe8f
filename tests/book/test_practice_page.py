"""The checker on the page, in Chromium. The tests share a page, as the runtime is slow to start."""

import functools
import http.server
import json
import subprocess
import sys
import threading

import nbformat
import pytest
import solve_in_browser as reader
import sympy as sp

from formaldemog.book.practice import runtime
from formaldemog.proof import Derivation, Problem, StepError, for_all

pytestmark = pytest.mark.slow

a, b, m, u, R, T = sp.symbols("a b m u R T", positive=True)
r = sp.Symbol("r", real=True)
l, h = sp.Function("ell", positive=True), sp.Function("h", positive=True)
CONF = """
extensions = ["myst_nb", "sphinx-mathjax-offline", "formaldemog.book.practice"]
myst_enable_extensions = ["dollarmath"]
nb_execution_mode = "off"
nb_render_markdown_format = "myst"
"""
SQUARES, LIFE, GROWTH, BOUND = range(4)


def squares():
    derivation = (
        Derivation("(a + b)**2 - (a - b)**2")
        .step("a**2 + 2*a*b + b**2 - (a - b)**2", "expand the first square")
        .step("4*a*b", "and the second, in $a - b$")
    )
    return Problem.of(derivation, number="1.1")


def problems():
    hazard = for_all(a, "Derivative(l(a), a) == -h(a)*l(a)")
    derivations = [
        Derivation("Integral(a*m*exp(-m*a), (a, 0, oo))")
        .step("Integral(u*exp(-u), (u, 0, oo))/m", "rescale", change={a: "u/m"})
        .step("Integral(exp(-u), (u, 0, oo))/m", "by parts", parts=("u", "-exp(-u)"))
        .step("1/m", "a primitive", antiderivative="-exp(-u)"),
        Derivation("exp(r*T) == R")
        .step("r*T == log(R)", "logarithms", both_sides=sp.log)
        .step("r == log(R)/T", "divide"),
        Derivation("Derivative(l(a), a)", given=[hazard])
        .step("-h(a)*l(a)", "the hazard")
        .step("0", "both are positive", relation="<"),
    ]
    return [squares(), *map(Problem.of, derivations)]


def build(folder, env=None):
    outputs = [
        nbformat.v4.new_output(
            "display_data", {"text/markdown": p.markdown()}, metadata=p._repr_mimebundle_()[1]
        )
        for p in problems()
    ]
    cells = [
        nbformat.v4.new_markdown_cell("# Test"),
        nbformat.v4.new_code_cell("problems", outputs=outputs),
    ]
    nbformat.write(nbformat.v4.new_notebook(cells=cells), folder / "index.ipynb")
    (folder / "conf.py").write_text(CONF)
    command = [sys.executable, "-m", "sphinx", "-q", folder, folder / "site"]
    return subprocess.run(command, capture_output=True, text=True, check=True, env=env).stderr


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    try:
        runtime.prepared()
    except runtime.Unavailable as reason:
        pytest.skip(f"the runtime cannot be had: {reason}")
    build(folder := tmp_path_factory.mktemp("practice"))
    return folder / "site"


@pytest.fixture(scope="module")
def page(browser, site):
    page, faults = reader.visit(browser, (site / "index.html").as_uri())
    yield page
    assert not faults


@pytest.fixture
def box(page):
    """The first problem, open and with no work in it."""
    box = page.locator("[data-problem]").nth(SQUARES)
    if not box.locator("form").count():
        reader.start(box)
    while lines(box):
        box.get_by_role("button", name="Undo").click()
    return box


def lines(box):
    return box.locator(".problem-work .problem-row").count() - 1


def test_the_runtime_waits_to_be_asked_and_the_keyboard_is_enough(page):
    assert not page.workers
    box = page.locator("[data-problem]").nth(SQUARES)
    while page.evaluate("document.activeElement.textContent") != "Try it":
        page.keyboard.press("Tab")
    page.keyboard.press("Enter")
    box.locator("progress").wait_for()
    assert "positive" in box.locator(".problem-symbols").inner_text()
    page.keyboard.type("(2*b)*(a + b + a - b)")  # not the book's route
    box.locator(".problem-preview mjx-container").wait_for()
    page.keyboard.press("Enter")
    box.locator(".problem-proved").wait_for()
    page.keyboard.type("4*b*a\n")
    box.get_by_text("Solved.").wait_for()


@pytest.mark.parametrize("place", [LIFE, GROWTH, BOUND])
def test_the_books_solution_gets_the_notebooks_verdicts(page, place):
    box = page.locator("[data-problem]").nth(place)
    reader.start(box)
    times, fault = reader.solve(box)
    assert len(times) >= 2 and not fault


def test_a_wrong_sign_gets_the_notebooks_message_and_the_work_is_kept(box):
    right, wrong = "a**2 + 2*a*b + b**2 - (a - b)**2", "-4*a*b"
    with pytest.raises(StepError) as error:
        squares().step(right, "expand").step(wrong, "collect")
    reader.enter(box, line=right, reason="expand")
    assert reader.enter(box, line=wrong, reason="collect")[0] == str(error.value)
    assert lines(box) == 1 and box.locator("[name=line]").input_value() == wrong


def test_a_leap_does_not_solve(box):
    assert "more moves" in reader.enter(box, line="4*a*b")[0]
    assert lines(box) == 0


@pytest.mark.parametrize("line", ["4*a*(b", "4*a*q", "open('x')", "a.__class__", "<i>a</i>"])
def test_a_line_that_is_no_formula_is_refused(box, line):
    assert "cannot read" in reader.enter(box, line=line)[0]
    assert lines(box) == 0 and not box.locator("form i").count()


def test_the_checker_keeps_its_own_time_in_the_browser_too(page, box):
    """So that a slow method gives way to the next, as it does in a notebook."""
    problem = json.loads(box.get_attribute("data-problem"))
    problem["symbols"] += (
        "\nfrom formaldemog.proof.time_limit import within"
        "\nassert within(0.2, lambda: sum(1 for _ in iter(int, 1))) is None"
    )
    ask = "problem => formaldemogChecker.ask(() => ({problem, line: 'a'}))"
    assert page.evaluate(ask, problem) == {"tex": "a"}


def test_a_time_out_leaves_the_page_usable_and_the_work_whole(page, box):
    reader.enter(box, line="a**2 + 2*a*b + b**2 - (a - b)**2")
    page.evaluate("formaldemogChecker.seconds = 0.5")
    slow = "Integral(sin(a*u)**9*exp(-u**3)*log(b + u), (u, 0, oo))*(a + b + 1)**90"
    assert "Stopped after" in reader.enter(box, line=slow)[0]
    page.evaluate("formaldemogChecker.seconds = 35")
    assert reader.enter(box, line="4*a*b")[0] == "Solved."


def test_work_survives_a_reload_and_typed_text_stays_text(page, box):
    reason = r"<img src=x onerror=alert(1)> $\href{x}{y}$ \(z\)"
    reader.enter(box, line="a**2 + 2*a*b + b**2 - (a - b)**2", reason=reason)
    box.locator("[name=line]").fill("4*a*")
    page.reload()
    box.locator(".problem-work mjx-container").nth(1).wait_for()
    assert reason in box.locator(".problem-work").inner_text() and not box.locator("img").count()
    assert box.locator("[name=line]").input_value() == "4*a*"
    assert not page.workers


def test_it_works_from_a_static_host(browser, site):
    handler = functools.partial(http.server.SimpleHTTPRequestHandler, directory=site)
    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        page, faults = reader.visit(browser, f"http://127.0.0.1:{server.server_port}/index.html")
        box = page.locator("[data-problem]").first
        reader.start(box)
        assert not reader.solve(box)[1] and not faults
        page.close()
        server.shutdown()


def test_without_the_runtime_the_solution_shows_line_by_line(browser, tmp_path):
    said = build(tmp_path, {"XDG_CACHE_HOME": str(tmp_path / "cache"), "PATH": ""})
    (line,) = [line for line in said.splitlines() if "problems" in line]
    assert "npm is not installed" in line
    page, faults = reader.visit(browser, (tmp_path / "site" / "index.html").as_uri())
    box = page.locator("[data-problem]").first
    assert box.get_by_role("button").all_inner_texts() == ["Hint", "Solution"]
    box.get_by_role("button", name="Hint").click()
    assert box.locator("li").all_inner_texts() == ["expand the first square"]
    for shown in range(1, len(json.loads(box.get_attribute("data-problem"))["solution"]) + 1):
        box.get_by_role("button", name="solution").click()
        assert box.locator(".problem-solution .problem-row").count() == shown + 1
    assert not faults
