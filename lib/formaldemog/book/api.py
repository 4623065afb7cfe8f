"""The pages of the API reference, which Sphinx's autodoc fills from the docstrings."""

import importlib
import inspect
import pkgutil
from collections.abc import Iterator
from typing import Any

_PARTS = {
    "formaldemog": "Populations and life tables",
    "formaldemog.proof": "Derivations and checks",
    "formaldemog.schedules": "Schedules",
    "formaldemog.models": "Models",
    "formaldemog.simulate": "Simulations",
    "formaldemog.book": "Writing a chapter",
}


def pages() -> dict[str, str]:
    """reStructuredText by file name: a page for each part of the library, and their contents."""
    parts = {f"api-{name.rpartition('.')[2]}": _part(name, title) for name, title in _PARTS.items()}
    contents = "".join(f"   {name}\n" for name in parts)
    front = _heading("API reference", "=") + "Made from the docstrings, for every public name.\n\n"
    front += f".. toctree::\n   :maxdepth: 1\n\n{contents}"
    return {f"{name}.rst": text for name, text in ({"api": front} | parts).items()}


def public(package: str) -> Iterator[tuple[str, list[str]]]:
    """Modules and their public names: a package's `__all__`, or else what its modules define."""
    home = importlib.import_module(package)
    if hasattr(home, "__all__"):
        yield package, sorted(home.__all__, key=str.casefold)
        modules = ["figures"] if package == "formaldemog.book" else []
    else:
        modules = [found.name for found in pkgutil.iter_modules(home.__path__)]
    for name in modules:
        module = importlib.import_module(f"{package}.{name}")
        members = vars(module).items()
        own = [key for key, value in members if getattr(value, "__module__", "") == module.__name__]
        yield module.__name__, [key for key in own if not key.startswith("_")]


def _part(package: str, title: str) -> str:
    text = _heading(title, "=")
    for name, members in public(package):
        module = importlib.import_module(name)
        text += _heading(name, "-") + f".. automodule:: {name}\n\n"
        text += "".join(_entry(member, getattr(module, member)) for member in members)
    return text


def _entry(name: str, value: Any) -> str:
    if inspect.isclass(value):
        inherited = "BaseException, tuple, int, str"  # whose methods are not ours
        return f".. autoclass:: {name}\n   :members:\n   :inherited-members: {inherited}\n\n"
    return f".. autofunction:: {name}\n\n" if callable(value) else f".. py:data:: {name}\n\n"


def _heading(title: str, rule: str) -> str:
    return f"{title}\n{rule * len(title)}\n\n"
