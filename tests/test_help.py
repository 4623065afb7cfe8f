"""What `help()` and `dir()` show of the numeric library."""

import inspect
from importlib import import_module, metadata
from pkgutil import iter_modules

import pytest

import formaldemog as fd


def public_names(module):
    """Its own functions and classes, and their methods and properties."""
    for name, item in vars(module).items():
        if name.startswith("_") or getattr(item, "__module__", "") != module.__name__:
            continue
        yield name, item
        if inspect.isclass(item):
            for member, value in vars(item).items():
                if not member.startswith("_") and hasattr(value, "__get__"):
                    yield f"{name}.{member}", getattr(item, member)


@pytest.mark.parametrize("layer", ["schedules", "models", "simulate", "report"])
def test_help_is_short_and_complete(layer):
    package, faults = import_module(f"formaldemog.{layer}"), []
    for found in iter_modules(package.__path__):
        for name, item in public_names(import_module(f"{package.__name__}.{found.name}")):
            long = inspect.isfunction(item) and "numpy" in str(inspect.signature(item))
            if long or not inspect.getdoc(item):
                faults.append(name)
    assert faults == []


def test_every_listed_name_is_there():
    assert all(hasattr(fd, name) for name in dir(fd))
    assert not hasattr(fd, "Weibull")
    assert fd.__version__ == metadata.version("formaldemog")


def test_no_signature_at_the_top_spells_out_a_module():
    signatures = [str(inspect.signature(x)) for x in map(fd.__getattr__, fd.__all__) if is_ours(x)]
    assert len(signatures) > 15 and not [x for x in signatures if "formaldemog." in x]


def is_ours(item):
    return callable(item) and not (inspect.isclass(item) and issubclass(item, Exception))
