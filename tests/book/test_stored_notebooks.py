"""What nbval does not see in the committed notebooks."""

import json
import re

import pytest

from formaldemog.book import chapters

MACHINE_PATH = re.compile(
    r"(?<![\w.:/])/(home|Users|root|work|tmp|var|usr|opt|private)/|[A-Z]:\\\\Users|site-packages"
    r"|ipykernel_\d| at 0x[0-9a-f]{6}"
)
TAGS = {"parameters", "slider", "solution", "hide-input", "show-input", "simulation"}


@pytest.fixture(scope="module", params=chapters.find(), ids=lambda path: path.stem)
def path(request):
    return request.param


@pytest.fixture(scope="module")
def stored(path):
    return chapters.read(path.with_suffix(".ipynb"))


@pytest.fixture(scope="module")
def outputs(stored):
    return [output for cell in stored.cells for output in cell.get("outputs", [])]


def test_the_pair_agrees(path, stored):
    script = chapters.unrun(path)
    assert chapters.content(script) == chapters.content(stored), "run: make refresh"
    assert [c.metadata for c in script.cells] == [c.metadata for c in stored.cells], "make refresh"


def test_every_cell_ran_once_and_in_order(stored):
    code = [c for c in stored.cells if c.cell_type == "code" and "slider" not in chapters.tags(c)]
    assert code
    assert [cell.execution_count for cell in code] == list(range(1, len(code) + 1))


def test_the_conventions_are_kept(stored):
    assert stored.cells[0].cell_type == "markdown"
    assert re.match(r"# \D", stored.cells[0].source), "the site numbers the title"
    used = [tag for cell in stored.cells for tag in chapters.tags(cell)]
    assert set(used) <= TAGS, "nbval's tags would excuse a cell from its test"
    assert used.count("parameters") <= 1
    assert not any(re.search("nbval[_-]", cell.source, re.IGNORECASE) for cell in stored.cells)
    for cell in stored.cells:
        if cell.cell_type == "markdown" and "solution" in chapters.tags(cell):
            assert not re.search("^#+ ", cell.source, re.MULTILINE), "a heading ends the fold"


def test_no_output_is_an_error_or_a_warning(outputs):
    assert not [o for o in outputs if o.output_type == "error" or o.get("name") == "stderr"]


def test_no_output_names_the_machine(outputs):
    for output in outputs:
        data = {kind: v for kind, v in output.get("data", {}).items() if kind.startswith("text/")}
        assert not MACHINE_PATH.search(json.dumps({**output, "data": data}))


def test_every_figure_has_alt_text(outputs):
    for output in outputs:
        if "image/png" in output.get("data", {}):
            assert output.metadata.get("image/png", {}).get("alt"), "show it with figures.show"
