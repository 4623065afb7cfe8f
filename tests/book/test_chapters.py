import asyncio

import jupytext
import nbformat
import pytest

from formaldemog import InputError
from formaldemog.book import chapters

SCRIPT = '# %% [markdown]\n# # Title\n\n# %% tags=["solution"]\nx = 1\n'


@pytest.fixture
def script(tmp_path):
    path = tmp_path / "01_tiny.py"
    path.write_text(SCRIPT)
    assert refresh(path)
    return path


def refresh(path):
    return chapters.store(path, chapters.unrun(chapters.edited(path)))


def edit_in_jupyter(path, index=1, **changes):
    notebook = nbformat.read(path.with_suffix(".ipynb"), 4)
    notebook.cells[index].update(changes)
    nbformat.write(notebook, path.with_suffix(".ipynb"))


def test_an_edit_to_the_script_wins_even_if_the_notebook_is_newer(script):
    assert not refresh(script)
    script.write_text(SCRIPT.replace("x = 1", "x = 2"))
    script.with_suffix(".ipynb").touch()
    assert refresh(script)
    assert chapters.read(script.with_suffix(".ipynb")).cells[1].source == "x = 2"


def test_an_edit_to_the_notebook_reaches_the_script(script):
    edit_in_jupyter(script, source="x = 3")
    refresh(script)
    assert script.read_text() == SCRIPT.replace("x = 1", "x = 3")


def test_edits_to_both_are_refused_unless_they_agree(script):
    edit_in_jupyter(script, source="x = 3")
    script.write_text(SCRIPT.replace("x = 1", "x = 2"))
    with pytest.raises(InputError, match="both changed"):
        refresh(script)
    script.write_text(SCRIPT.replace("x = 1", "x = 3"))
    assert refresh(script)


def test_an_edit_made_during_the_run_is_kept(script):
    running = chapters.unrun(script)
    edit_in_jupyter(script, source="x = 3")
    with pytest.raises(InputError, match="edited while it ran"):
        chapters.store(script, running)


def test_a_pasted_picture_is_kept(script):
    pasted = {"a.png": {"image/png": "AAAA"}}
    edit_in_jupyter(script, 0, source="![a](attachment:a.png)", attachments=pasted)
    refresh(script)
    refresh(script)
    assert chapters.read(script.with_suffix(".ipynb")).cells[0].attachments == pasted


def test_a_change_to_what_was_read_does_not_reach_the_next_reader(script):
    chapters.read(script).cells[1].metadata.tags.clear()
    assert chapters.read(script).cells[1].metadata.tags == ["solution"]


def test_a_lost_script_is_rebuilt(script):
    script.unlink()
    assert chapters.find(script.parent) == [script]
    refresh(script)
    assert script.read_text() == SCRIPT


def test_jupyterlab_opens_solutions_folded_and_saves_both_files(script):
    (script.parent / "jupytext.toml").write_bytes(
        (chapters.NOTEBOOKS / "jupytext.toml").read_bytes()
    )
    lab = jupytext.AsyncTextFileContentsManager(root_dir=str(script.parent))
    lab.notary = nbformat.sign.NotebookNotary(db_file=":memory:", secret=b"test")
    model = asyncio.run(lab.get("01_tiny.ipynb"))
    prose, solution = model["content"].cells
    assert solution.metadata.jupyter == {"source_hidden": True, "outputs_hidden": True}
    assert not prose.metadata.get("jupyter")
    solution.source = "x = 4"
    asyncio.run(lab.save(model, "01_tiny.ipynb"))
    assert script.read_text() == SCRIPT.replace("x = 1", "x = 4")
    assert chapters.edited(script) == script


@pytest.mark.parametrize("text", ["", "<<<<<<< HEAD", "[]", "{}"])
def test_a_broken_notebook_is_named(script, text):
    script.with_suffix(".ipynb").write_text(text)
    with pytest.raises(InputError, match="01_tiny.ipynb is not a readable notebook"):
        refresh(script)


def test_chapters_are_found_by_number_or_by_file(script):
    (script.parent / "02_other.py").write_text(SCRIPT)
    (script.parent / "helper.py").write_text("")
    assert [path.name for path in chapters.find(script.parent)] == ["01_tiny.py", "02_other.py"]
    assert chapters.find(script.parent, ["01", str(script.with_suffix(".ipynb"))]) == [script]
    with pytest.raises(InputError, match="is named 03"):
        chapters.find(script.parent, ["03"])
