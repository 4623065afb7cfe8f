import sys
from pathlib import Path

import pytest

# The tests read the site as the scripts do.
sys.path.append(str(Path(__file__).parents[2] / "scripts"))


@pytest.fixture(scope="module")
def browser():
    import chromium

    if not chromium.PROGRAM:
        pytest.skip("neither Chromium nor Chrome is on the path")
    with chromium.launch() as browser:
        yield browser
