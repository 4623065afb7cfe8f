"""A build runs again only what changed, and never shows a stale result."""

import os
import shutil

import nbformat
import pytest

from formaldemog.book import cache, chapters, running, site
from formaldemog.book.cache import Cache

pytestmark = pytest.mark.usefixtures("own_cache")

CHAPTER = """# %% [markdown]
# # Tiny

# %%
import helper
total = helper.N + int(open("../count.txt").read())
print(total)
"""
AUDIT = '# %%\nfrom formaldemog.book import builds_on\nprint(2 * builds_on("01").total)\n'


def put(path, text):
    """As if some time ago: a file that changes during a run keeps that run out of the cache."""
    path.write_text(text)
    os.utime(path, (1e9 + len(text), 1e9 + len(text)))


@pytest.fixture
def folder(tmp_path):
    folder = tmp_path / "notebooks"
    folder.mkdir()
    put(folder / "01_tiny.py", CHAPTER)
    put(folder / "helper.py", "N = 1")
    put(tmp_path / "count.txt", "10")
    return folder


def results(folder):
    runs = running.run_all(chapters.find(folder), Cache(folder.parent / "site"))
    runs = sorted(runs, key=lambda run: run.path)
    return [(int(run.notebook.cells[-1].outputs[0].text), run.recalled) for run in runs]


def kept(folder):
    """Store a made-up run, and return a test of whether the cache would still give it."""
    path, target = folder / "01_tiny.py", folder.parent / "site"
    Cache(target).keep(path, chapters.unrun(path), [folder, folder / "none.csv"], began=2e9)
    return lambda: Cache(target).recall(path, chapters.unrun(path))


@pytest.mark.slow
def test_a_notebook_runs_again_when_anything_that_it_read_changes(folder):
    put(folder / "audit_tiny.py", AUDIT)
    assert results(folder) == [(11, False), (22, False)]
    put(folder / "01_tiny.py", CHAPTER.replace("Tiny", "Other words"))
    assert results(folder) == [(11, True), (22, True)]
    put(folder / "01_tiny.py", CHAPTER.replace("N +", "N *"))
    assert results(folder) == [(10, False), (20, False)]
    (folder / "audit_tiny.py").unlink()
    put(folder.parent / "count.txt", "20")
    assert results(folder) == [(20, False)]
    put(folder / "helper.py", "N = 30")
    assert results(folder) == [(600, False)]


@pytest.mark.parametrize("change", ["library", "package", "variable", "new file", "damage"])
def test_a_result_is_not_recalled_after(change, folder, tmp_path, monkeypatch):
    (tmp_path / "lib").mkdir()
    monkeypatch.setattr(cache, "_LIBRARY", tmp_path / "lib")
    monkeypatch.syspath_prepend(tmp_path / "lib")
    recalled = kept(folder)
    assert recalled()
    if change == "library":
        (tmp_path / "lib" / "model.py").write_text("")
    elif change == "package":
        (tmp_path / "extra-1.dist-info").mkdir()
        (tmp_path / "extra-1.dist-info" / "METADATA").write_text("Name: extra\nVersion: 1\n")
        monkeypatch.syspath_prepend(tmp_path)
    elif change == "variable":
        monkeypatch.setenv("FORMALDEMOG_DATA", "elsewhere")
    elif change == "new file":
        (folder / "rates.csv").write_text("")
    else:
        (Cache(tmp_path / "site").folder / "01_tiny.json").write_text("{")
    assert not recalled()


def test_a_file_that_changed_during_the_run_keeps_it_out(folder, tmp_path):
    path, store = folder / "01_tiny.py", Cache(tmp_path / "site")
    store.keep(path, chapters.unrun(path), [folder / "helper.py"], began=0.9e9)
    assert not store.recall(path, chapters.unrun(path))


@pytest.mark.slow
def test_sphinx_writes_again_only_the_pages_that_changed(tmp_path):
    def build(statement):
        texts = {"01_a": f"# A\n\n> **Lemma 1.1.** {statement}", "02_b": "# B\n\nLemma 1.1"}
        notebooks = {
            name: nbformat.v4.new_notebook(cells=[nbformat.v4.new_markdown_cell(text)])
            for name, text in texts.items()
        }
        site.build(notebooks, target, draft=True)
        return (Cache(target).folder / "sphinx/built/02_b.html").stat().st_mtime_ns

    target = tmp_path / "site"
    assert build("Births rise.") == build("Births fall.")
    for name in ("01_a.html", "_static/previews.js"):
        text = (target / name).read_text(encoding="utf-8")
        assert "Births fall." in text and "Births rise." not in text
    shutil.rmtree(target)
    assert list(Cache(target).folder.iterdir()) == []
