import os
import subprocess
import tarfile
from io import BytesIO
from pathlib import Path

import pytest

RELEASE = "73fbef8"


@pytest.fixture(scope="session")
def release(tmp_path_factory):
    """The released tree, from git."""
    try:
        command = ["git", "-C", Path(__file__).parents[2], "archive", RELEASE]
        archive = subprocess.run(command, capture_output=True, check=True).stdout
    except (OSError, subprocess.CalledProcessError):
        if os.environ.get("CI"):
            raise
        pytest.skip(f"this is not a git checkout that holds {RELEASE}")
    folder = tmp_path_factory.mktemp("release")
    with tarfile.open(fileobj=BytesIO(archive)) as files:
        files.extractall(folder, filter="data")
    return folder
