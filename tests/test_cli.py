"""The commands, on tiny notebooks of their own."""

import json
import sys

import pytest

from formaldemog import InputError
from formaldemog.book import api, chapters, running, site
from formaldemog.cli import main

GOOD = """# %% [markdown]
# # Tiny

# %%
import sympy as sp
from formaldemog import proof

x = sp.Symbol("x")
square = proof.Derivation((x + 1) ** 2).step(x**2 + 2 * x + 1, "expand")
proof.Source("riffe").record("7", square, note="Costs $|x|$.")

# %% tags=["slider"]
print("moved")

# %% [markdown] tags=["solution"]
# **Solution.**
#
# Add them.

# %% tags=["solution"]
20 + 22
"""


def folder_of(tmp_path, **scripts):
    folder = tmp_path / "my notebooks"
    folder.mkdir()
    for number, (name, text) in enumerate(scripts.items(), 1):
        (folder / f"0{number}_{name}.py").write_text(text)
    return folder


def run(*arguments):
    return main([str(argument) for argument in arguments])


@pytest.mark.parametrize(
    ("command", "phrase"),
    [
        ([], "copy the notebooks"),
        (["book"], "DIR/index.html"),
        (["check"], "--json FILE"),
        (["copy"], "overwritten"),
        (["refresh"], "NOTEBOOK"),
    ],
)
def test_help(command, phrase, capsys):
    with pytest.raises(SystemExit, match="0"):
        run(*command, "--help")
    assert phrase in " ".join(capsys.readouterr().out.split())


def test_no_command_gets_the_usage(capsys):
    with pytest.raises(SystemExit, match="2"):
        run()
    assert "usage: formaldemog" in capsys.readouterr().err


@pytest.mark.slow
def test_refresh_uses_this_python_and_repeats_exactly(tmp_path, monkeypatch, capsys):
    foreign = tmp_path / "kernels" / "python3"
    foreign.mkdir(parents=True)
    spec = {"argv": ["false"], "display_name": "another", "language": "python"}
    (foreign / "kernel.json").write_text(json.dumps(spec))
    monkeypatch.setenv("JUPYTER_PATH", str(tmp_path))
    script = '# %% tags=["slider"]\n1\n\n# %%\nimport sys\nprint(sys.prefix)\n2\n'
    folder = folder_of(tmp_path, tiny=script)
    assert run("refresh", "01", "--notebooks", folder) == 0
    first = (folder / "01_tiny.ipynb").read_bytes()
    slider, cell = chapters.read(folder / "01_tiny.ipynb").cells
    assert (slider.execution_count, slider.outputs) == (None, [])
    assert cell.outputs[0].text.strip() == sys.prefix
    assert cell.execution_count == cell.outputs[1].execution_count == 1
    assert "cell 2 (line 5)" in capsys.readouterr().err
    assert run("refresh", folder / "01_tiny.py") == 0
    assert (folder / "01_tiny.ipynb").read_bytes() == first
    assert "01_tiny.ipynb unchanged" in capsys.readouterr().err


@pytest.mark.slow
def test_nothing_is_sent_back_to_a_slider(tmp_path):
    """An answer to its output widget can hide the kernel's reply, and so stall the run."""
    script = (
        '# %% tags=["slider"]\nimport ipywidgets as w\n'
        "shown = w.interact(lambda k: print(k), k=5)\n\n"
        "# %%\nassert shown.widget.out.outputs == ()\n"
    )
    assert run("check", "--notebooks", folder_of(tmp_path, slider=script)) == 0


@pytest.mark.slow
def test_check_writes_the_ledger_of_the_run(tmp_path, capsys):
    folder = folder_of(tmp_path, good=GOOD, unnamed="# %%\n1 / 0\n")
    assert run("check", "01", "--notebooks", folder, "--json", tmp_path / "ledger.json") == 0
    assert capsys.readouterr().out == "1 entry: 1 proved\n"
    (entry,) = json.loads((tmp_path / "ledger.json").read_text())
    assert entry == {
        "statement": r"$\displaystyle \left(x + 1\right)^{2} = x^{2} + 2 x + 1$",
        "premises": [],
        "uses": [],
        "source": "riffe",
        "ref": "7",
        "verdict": "proved",
        "notebook": "01_good",
        "note": "Costs $|x|$.",
    }
    assert sorted(path.name for path in folder.iterdir()) == ["01_good.py", "02_unnamed.py"]


@pytest.mark.slow
def test_check_names_every_failure_and_writes_nothing(tmp_path, capsys):
    folder = folder_of(
        tmp_path,
        wrong="# %% [markdown]\n# Prose\n\n# %%\nassert 1 > 2, 'too few births'\n\n# %%\n1 / 0\n",
        slider='# %% tags=["slider"]\nimport ipywidgets as w\nw.interact(lambda k: {}[k], k=5)\n',
        dies="# %%\nimport os\nos._exit(1)\n",
    )
    assert run("check", "--notebooks", folder, "--json", tmp_path / "ledger.json") == 1
    said = capsys.readouterr().err
    assert "too few births" in said and "KeyError" in said and "Kernel died" in said
    assert "ZeroDivisionError" not in said and "\x1b" not in said
    for place in ("01_wrong.py, cell 2 (line 5)", "02_slider.py, cell 1", "03_dies.py, cell 1"):
        assert place in said.splitlines()[-1]
    assert not (tmp_path / "ledger.json").exists()


@pytest.mark.slow
def test_a_cell_that_hangs_is_named(tmp_path, monkeypatch):
    monkeypatch.setattr(running, "CELL_SECONDS", 1)
    folder = folder_of(tmp_path, slow="# %%\nimport time\ntime.sleep(60)\n")
    (slow,) = running.run_all(chapters.find(folder))
    assert slow.failure.startswith("01_slow.py, cell 1 (line 2)") and "timed out" in slow.failure


def test_the_longest_notebook_starts_first(tmp_path, monkeypatch):
    started = []
    monkeypatch.setattr(running.os, "cpu_count", lambda: 1)
    monkeypatch.setattr(running._Client, "run_through", lambda c: started.append(c.run.path.stem))
    folder = folder_of(tmp_path, short="# %%\n1\n", long="# %%\n1 + 1\n")
    list(running.run_all(chapters.find(folder)))
    assert started == ["02_long", "01_short"]


@pytest.mark.slow
def test_book_replaces_its_own_files_only_and_only_when_complete(tmp_path, monkeypatch, capsys):
    monkeypatch.setattr(api, "pages", api.placeholder)  # test_site.py reads the real ones
    folder, out = folder_of(tmp_path, good=GOOD), tmp_path / "out"
    (out / "_static").mkdir(parents=True)
    mine = [out / "thesis.html", out / "_static" / "mine.css", tmp_path / "outside.html"]
    for path in [*mine, out / "09_gone.html", out / "index.html"]:
        path.write_text("before")
    (out / ".formaldemog-site").write_text("09_gone.html\nindex.html\n../outside.html")
    assert run("book", out, "--notebooks", folder) == 0
    assert str(out / "index.html") in capsys.readouterr().out
    assert [path.read_text() for path in mine] == ["before"] * 3
    assert not (out / "09_gone.html").exists()

    page = (out / "01_good.html").read_text(encoding="utf-8")
    folded = page.partition('<details class="solution">')[2].partition("</details>")[0]
    assert "Add them." in folded and "42" in folded and "Solution." not in folded
    assert "<h1>1. Tiny" in page and '<div class="derivation">' in page and "moved" not in page
    assert r"\(|x|\)" in (out / "ledger.html").read_text(encoding="utf-8")
    assert "moved" in (out / "_sources" / "01_good.ipynb").read_text(encoding="utf-8")

    (folder / "01_good.py").write_text("# %%\n1 / 0\n")
    assert run("book", out, "--notebooks", folder) == 1
    assert (out / "01_good.html").read_text(encoding="utf-8") == page


@pytest.mark.parametrize("name", ["index.html", "ledger.html", "_static"])
def test_a_site_overwrites_nobody_elses_file(tmp_path, name):
    built, out = tmp_path / "built", tmp_path / "out"
    (built / "_static").mkdir(parents=True)
    out.mkdir()
    for path in (built / "index.html", built / "ledger.html", built / "_static/a.css", out / name):
        path.write_text(path.parent.name)
    with pytest.raises(InputError, match=f"{name} is in the way"):
        site._install(built, out)
    assert [(path.name, path.read_text()) for path in out.iterdir()] == [(name, "out")]


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["book", "."], "index.html is in the way"),
        (["book", "index.html"], "index.html is in the way"),
        (["check", "--json", "nowhere/ledger.json"], "cannot write"),
        (["check", "--notebooks", "."], "holds no notebook"),
        (["copy", "index.html"], "File exists"),
        (["refresh", "99"], "is named 99"),
    ],
)
def test_a_mistake_gets_one_line_before_anything_runs(
    tmp_path, monkeypatch, capsys, arguments, cause
):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "index.html").write_text("mine")
    assert run(*arguments) == 1
    (line,) = capsys.readouterr().err.splitlines()
    assert cause in line


def test_copy_overwrites_nothing_and_splits_no_pair(tmp_path, capsys):
    (tmp_path / "00_start_here.ipynb").write_text("mine")
    assert run("copy", tmp_path) == 0
    assert "Kept as they were: 00_start_here.ipynb" in capsys.readouterr().out
    assert (tmp_path / "00_start_here.ipynb").read_text() == "mine"
    assert not (tmp_path / "00_start_here.py").exists()
    assert run("copy", tmp_path / "a" / "b") == 0
    originals = [
        *filter(chapters.is_notebook, chapters.NOTEBOOKS.iterdir()),
        chapters.NOTEBOOKS / "jupytext.toml",
    ]
    copies = {path.name: path.read_bytes() for path in (tmp_path / "a" / "b").iterdir()}
    assert copies == {path.name: path.read_bytes() for path in originals}
