"""An audit takes a chapter's derivations, and nothing that is costly."""

import pytest

from formaldemog import InputError
from formaldemog.book import builds_on, chapters

CHAPTER = """# %%
import sympy as sp
from formaldemog.book import figures
from formaldemog.proof import *

# %% tags=["parameters"]
PACE = -0.02

# %%
x = sp.Symbol("x")
square = Derivation("(x + 1)**2").step("x**2 + 2*x + 1", "expand")
print("shown in the chapter")

# %% tags=["simulation"]
run, times = 1 / 0, [x for x in run]

# %%
peak = max(run)

# %%
ax = figures.axes(1 / 0)

# %%
times = [run for run in range(2)]
last = times[-1]
"""


@pytest.fixture
def folder(tmp_path, monkeypatch):
    (tmp_path / "06_tiny.py").write_text(CHAPTER)
    monkeypatch.chdir(tmp_path)
    return tmp_path


def test_an_audit_gets_the_names_silently_and_its_text_can_use_them(folder, capsys):
    audit = {"builds_on": builds_on, "PACE": 1}
    exec(
        'ch = builds_on("06")\nd = Derivation("2*x", given=[square]).step("x + x", "split")', audit
    )
    assert audit["d"].status == "proved" and audit["square"].shown
    assert (audit["PACE"], audit["ch"].PACE, audit["last"]) == (1, -0.02, 1)
    assert capsys.readouterr().out == ""
    for name in ("run", "peak", "ax"):
        with pytest.raises(AttributeError, match=f"06_tiny.py makes {name} only for a figure"):
            getattr(audit["ch"], name)


def test_an_unclear_name_is_refused(folder):
    (folder / "06_other.py").write_text(CHAPTER)
    with pytest.raises(InputError, match="more than one"):
        builds_on("06")
    with pytest.raises(InputError, match="is named 98"):
        builds_on("98")


def test_audits_are_found_and_copied_but_not_beside_an_earlier_edition(folder, monkeypatch):
    (folder / "audit_tiny.py").write_text('ch = builds_on("06")')
    monkeypatch.setattr(chapters, "NOTEBOOKS", folder)
    assert [path.name for path in chapters.copy(folder / "new")[0]] == [
        "06_tiny.py",
        "audit_tiny.py",
    ]
    (folder / "new" / "audit_tiny.py").unlink()
    assert [path.name for path in chapters.copy(folder / "new")[0]] == ["audit_tiny.py"]
    (folder / "old").mkdir()
    (folder / "old" / "06_tiny.py").write_text("from formaldemog.proof import Derivation")
    assert chapters.copy(folder / "old")[0] == []
