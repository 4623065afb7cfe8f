"""pyproject.toml, environment.yml and the lock name the same packages."""

import tomllib
from pathlib import Path

import yaml
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

ROOT = Path(__file__).parents[1]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]


def versions(lines):
    return {canonicalize_name(r.name): r.specifier for r in map(Requirement, lines)}


WANTED = versions(PROJECT["dependencies"] + PROJECT["optional-dependencies"]["dev"])


def test_conda_users_get_the_same_packages():
    *conda, from_pip = yaml.safe_load((ROOT / "environment.yml").read_text())["dependencies"]
    *pip, ourselves = from_pip["pip"]
    assert ourselves == "--editable ."
    assert versions(conda + pip) == WANTED | versions(
        ["pip", "python" + PROJECT["requires-python"]]
    )


def test_the_lock_pins_every_dependency_within_its_range():
    pins = [Requirement(line) for line in (ROOT / "requirements.lock").read_text().splitlines()]
    assert set(WANTED) <= {pin.name for pin in pins}
    for pin in pins:
        (exact,) = pin.specifier
        assert exact.operator == "=="
        assert pin.name not in WANTED or exact.version in WANTED[pin.name], pin
