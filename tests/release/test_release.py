"""The released notebooks and docs' examples, taken from git, run on today's library."""

import json
import re
import subprocess
import sys
from pathlib import Path

import pytest

from formaldemog.book import chapters

HERE = Path(__file__).parent
EXAMPLE = re.compile(r"^```python\n(.*?)^```", re.DOTALL | re.MULTILINE)
BROKEN = """# %%
import ipywidgets
from formaldemog.book import figures

# %%
sp  # which the notebook before has imported

# %%
figures.show(figures.axes("", "y"), "No label.")

# %%
ipywidgets.interact(lambda k: {}[k], k=5)
"""


def released_verdicts(notebook):
    outputs = chapters.outputs(json.loads(notebook.read_text(encoding="utf-8")))
    entries = filter(None, (output.get("metadata", {}).get("formaldemog") for output in outputs))
    return {f"{entry['source']} {entry['ref']}": entry["verdict"] for entry in entries}


@pytest.fixture(scope="module")
def results(release, tmp_path_factory):
    folder = tmp_path_factory.mktemp("runs")
    (folder / "broken.py").write_text(BROKEN)
    scripts = [*sorted((release / "notebooks").glob("*.py")), "broken.py"]
    command = [sys.executable, HERE / "run_cells.py", "results.json", *scripts]
    done = subprocess.run(command, capture_output=True, text=True, cwd=folder)
    assert done.returncode == 0, done.stderr[-3000:]
    return json.loads((folder / "results.json").read_text())


@pytest.mark.slow
@pytest.mark.parametrize("number", range(18))
def test_a_released_notebook_runs(number, release, results):
    (script,) = (release / "notebooks").glob(f"{number:02}_*.py")
    failures, now = results[script.name]["failures"], results[script.name]["verdicts"]
    assert not failures, "\n".join(failures[:2])
    then = released_verdicts(script.with_suffix(".ipynb"))
    assert now.keys() == then.keys()
    rows = [line.split("\t") for line in (HERE / "truer_verdicts.tsv").read_text().splitlines()[1:]]
    listed = {(entry, old, new) for entry, old, new, _ in rows}
    changed = {(entry, then[entry], now[entry]) for entry in then if now[entry] != then[entry]}
    assert changed - listed == set()


@pytest.mark.slow
def test_a_failure_would_be_seen(results):
    said = "".join(results["broken.py"]["failures"])
    assert "NameError" in said and "needs a label" in said and "KeyError" in said


def test_the_released_docs_examples_run(release, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    ran = 0
    for page in [release / "README.md", *sorted((release / "docs").rglob("*.md"))]:
        examples = EXAMPLE.findall(page.read_text(encoding="utf-8"))
        exec(compile("\n".join(examples), page.name, "exec"), {})
        ran += len(examples)
    assert ran >= 10
