import nbformat
import pytest
import sympy as sp

from formaldemog.book import chapters
from formaldemog.book.practice import handouts, runtime
from formaldemog.cli import main
from formaldemog.proof import Derivation, Problem

x = sp.Symbol("x", real=True)
MIDDLE = "x**2 + 2*x + 1 - (x - 1)**2"


def run(path):
    """The problems that a notebook poses, when run with nothing else."""
    scope, problems = {}, []
    for cell in chapters.read(path).cells:
        if cell.cell_type == "code":
            exec(cell.source, scope)
            if cell.source.startswith("problem = "):
                problems.append(scope["problem"])
    return problems


@pytest.fixture
def book(tmp_path):
    derivation = Derivation("(x + 1)**2 - (x - 1)**2").step(MIDDLE, "expand").step("4*x", "again")
    problem = Problem.of(derivation, number="1.1")
    output = nbformat.v4.new_output(
        "display_data",
        {"text/markdown": problem.markdown()},
        metadata=problem._repr_mimebundle_()[1],
    )
    cells = [
        nbformat.v4.new_markdown_cell("# Squares"),
        nbformat.v4.new_code_cell(outputs=[output]),
    ]
    nbformat.write(nbformat.v4.new_notebook(cells=cells), tmp_path / "01_squares.ipynb")
    return tmp_path


def test_practice_writes_problems_that_run_alone_without_their_solutions(book, capsys):
    assert main(["practice", str(book / "class"), "--notebooks", str(book)]) == 0
    assert "Wrote 1 problem" in capsys.readouterr().out
    handout = book / "class" / "problems_01_squares.ipynb"
    assert MIDDLE not in handout.read_text()
    (problem,) = run(handout)
    assert not problem.step("4*x", "a leap").solved
    assert problem.step(MIDDLE, "expand").step("4*x", "again").solved


def test_practice_overwrites_nothing(book, capsys):
    mine = book / "problems_01_squares.ipynb"
    mine.write_text("my work")
    assert main(["practice", str(book), "--notebooks", str(book)]) == 0
    assert mine.read_text() == "my work" and mine.name in capsys.readouterr().out


def test_practice_says_when_there_is_no_problem(tmp_path, capsys):
    nbformat.write(nbformat.v4.new_notebook(), tmp_path / "01_empty.ipynb")
    assert main(["practice", str(tmp_path / "class"), "--notebooks", str(tmp_path)]) == 1
    assert "no problem" in capsys.readouterr().err and not (tmp_path / "class").exists()


def test_the_book_has_forty_problems_and_each_can_be_posed_alone(tmp_path):
    written, _ = handouts.write(tmp_path)
    assert sum(written.values()) >= 40
    assert {path: len(run(path)) for path in written} == written


def test_a_runtime_with_another_hash_is_refused(tmp_path, monkeypatch):
    def npm(folder, *command):
        (folder / f"{runtime.PACKAGE.replace('@', '-')}.tgz").write_text("something else")

    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    monkeypatch.setattr(runtime, "_run", npm)
    with pytest.raises(runtime.Unavailable, match="pinned hash"):
        runtime.prepared()
    assert not list((tmp_path / "formaldemog").iterdir())
