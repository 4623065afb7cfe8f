"""The released notebooks and docs' examples, taken from git, run on today's library."""

import json
import re
import subprocess
import sys
from pathlib import Path

import pytest

HERE = Path(__file__).parent
EXAMPLE = re.compile(r"^```python\n(.*?)^```", re.DOTALL | re.MULTILINE)


def released_verdicts(notebook):
    outputs = [
        x for cell in json.loads(notebook.read_text())["cells"] for x in cell.get("outputs", [])
    ]
    entries = filter(None, (output.get("metadata", {}).get("formaldemog") for output in outputs))
    return {f"{entry['source']} {entry['ref']}": entry["verdict"] for entry in entries}


@pytest.mark.parametrize("number", range(18))
def test_a_released_notebook_runs(number, release, tmp_path):
    (script,) = (release / "notebooks").glob(f"{number:02}_*.py")
    command = [sys.executable, HERE / "run_cells.py", script, tmp_path / "verdicts.json"]
    done = subprocess.run(command, capture_output=True, text=True, cwd=tmp_path)
    assert done.returncode == 0, done.stdout[-3000:] + done.stderr[-3000:]
    then = released_verdicts(script.with_suffix(".ipynb"))
    now = json.loads((tmp_path / "verdicts.json").read_text())
    assert now.keys() == then.keys()
    rows = [line.split("\t") for line in (HERE / "truer_verdicts.tsv").read_text().splitlines()[1:]]
    listed = {(entry, old, new) for entry, old, new, _ in rows}
    changed = {(entry, then[entry], now[entry]) for entry in then if now[entry] != then[entry]}
    assert changed - listed == set()


def test_the_released_docs_examples_run(release, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    ran = 0
    for page in [release / "README.md", *sorted((release / "docs").rglob("*.md"))]:
        examples = EXAMPLE.findall(page.read_text(encoding="utf-8"))
        exec(compile("\n".join(examples), page.name, "exec"), {})
        ran += len(examples)
    assert ran >= 10
