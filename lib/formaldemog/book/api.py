"""The pages of the API reference, which Sphinx's autodoc fills from the docstrings."""

import importlib
import inspect
import pkgutil
from collections.abc import Iterator
from typing import Any

# A name that several parts give is described in the first.
PARTS = {
    "formaldemog.proof": "Derivations and checks",
    "formaldemog": "Populations and life tables",
    "formaldemog.schedules": "Schedules",
    "formaldemog.models": "Models",
    "formaldemog.simulate": "Simulations",
    "formaldemog.data": "Data",
    "formaldemog.book": "Writing a chapter",
}


def pages() -> dict[str, str]:
    """reStructuredText by file name: a page for each part of the library, and their contents."""
    seen: dict[int, str] = {}
    parts = {f"api-{name.rpartition('.')[2]}": _part(name, seen) for name in PARTS}
    contents = "".join(f"   {name}\n" for name in parts)
    front = _heading("API reference", "=") + "Made from the docstrings, for every public name.\n\n"
    front += f".. toctree::\n   :maxdepth: 1\n\n{contents}"
    return {f"{name}.rst": text for name, text in ({"api": front} | parts).items()}


def placeholder() -> dict[str, str]:
    """The first page with nothing in it, for a draft of the site."""
    return {"api.rst": _heading("API reference", "=")}


def public(package: str) -> Iterator[tuple[str, list[str]]]:
    """Modules and their public names: a package's `__all__`, or else what its modules define."""
    home = importlib.import_module(package)
    if hasattr(home, "__all__"):
        yield package, sorted(home.__all__, key=str.casefold)
        named = [name for name in home.__all__ if inspect.ismodule(getattr(home, name))]
        modules = ["figures"] if package == "formaldemog.book" else named
    else:
        modules = [found.name for found in pkgutil.iter_modules(home.__path__)]
        modules = [name for name in modules if not name.startswith("_")]
    for name in modules:
        module = importlib.import_module(f"{package}.{name}")
        members = vars(module).items()
        own = [key for key, value in members if getattr(value, "__module__", "") == module.__name__]
        yield module.__name__, [key for key in getattr(module, "__all__", own) if key[0] != "_"]


def _part(package: str, seen: dict[int, str]) -> str:
    """`seen` holds the name under which each object was first described."""
    text = _heading(PARTS[package], "=")
    for name, members in public(package):
        if not members:
            continue
        module = importlib.import_module(name)
        text += _heading(name.rpartition(".")[2], "-")
        text += f"In `{name}`.\n\n.. automodule:: {name}\n\n"
        for member in members:
            value = getattr(module, member)
            first = seen.setdefault(id(value), f"{name}.{member}")
            if first == f"{name}.{member}":
                text += _entry(member, value)
            else:
                text += f"`{member}` is :py:obj:`{first}`.\n\n"
    return text


def _entry(name: str, value: Any) -> str:
    if inspect.ismodule(value):  # it has a section of its own
        return ""
    if inspect.isclass(value):
        bases = [base for base in value.__mro__ if not base.__module__.startswith("formaldemog")]
        foreign = ", ".join(base.__name__ for base in bases)  # whose methods are left out
        return f".. autoclass:: {name}\n   :members:\n   :inherited-members: {foreign}\n\n"
    is_ours = callable(value) and value.__module__.startswith("formaldemog")
    return f".. autofunction:: {name}\n\n" if is_ours else f".. py:data:: {name}\n\n"


def _heading(title: str, rule: str) -> str:
    return f"{title}\n{rule * len(title)}\n\n"
