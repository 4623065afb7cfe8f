import gc
import os
from pathlib import Path

import pytest
from hypothesis import settings

# SymPy and Sphinx keep so many small objects that the usual frequent collections are slow.
gc.set_threshold(50_000)

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=40)
settings.load_profile("seeded")


@pytest.fixture
def own_cache(tmp_path, monkeypatch):
    """Keeps a build's cache out of the home folder."""
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))


@pytest.fixture(scope="session")
def real_data():
    """The folder of publishers' files, which the project may not redistribute."""
    folder = os.environ.get("FORMALDEMOG_DATA")
    if not folder or not Path(folder).is_dir():
        pytest.skip("FORMALDEMOG_DATA does not name a folder of HMD, HFD and UN files")
    return Path(folder)
