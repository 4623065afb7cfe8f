"""Autodoc passes over a member with no docstring in silence."""

import functools
import inspect
from importlib import import_module

import pytest

from formaldemog.book import api


def described(package):
    """Each public function and class, and each public method and property of those classes."""
    for module, names in api.public(package):
        for name in names:
            value = getattr(import_module(module), name)
            if inspect.isroutine(value) or inspect.isclass(value):
                yield f"{module}.{name}", value
            if inspect.isclass(value):
                ours = [base for base in value.__mro__ if base.__module__.startswith("formaldemog")]
                for member in {key for base in ours for key in vars(base) if key[0] != "_"}:
                    found = getattr(value, member, None)
                    if callable(found) or isinstance(found, property | functools.cached_property):
                        yield f"{module}.{name}.{member}", found


def has_docstring(value):
    text = inspect.getdoc(value)
    # A dataclass or a named tuple with none is given its signature.
    return bool(text) and not (inspect.isclass(value) and text.startswith(f"{value.__name__}("))


@pytest.mark.parametrize("package", api.PARTS)
def test_every_public_name_has_a_docstring(package):
    found = dict(described(package))
    assert found and [name for name, value in found.items() if not has_docstring(value)] == []
