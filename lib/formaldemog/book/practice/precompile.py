"""Run inside Pyodide: one archive of the standard library, SymPy and mpmath that starts quickly.

What the checker usually imports goes in as bytecode with no docstrings. The rest stays as source.
"""

import ast
import importlib
import importlib.util
import marshal
import sys
import zipfile

_USUAL = "ast ctypes dataclasses enum fractions html inspect json random threading typing"
_NEVER = tuple(
    f"sympy/{package}/"
    for package in (
        *("categories", "crypto", "diffgeom", "liealgebras", "parsing/autolev", "parsing/latex"),
        *("physics/biomechanics", "physics/continuum_mechanics", "physics/control"),
        *("physics/mechanics", "physics/optics", "physics/quantum", "plotting/pygletplot"),
    )
)
_UNCHECKED = importlib.util.MAGIC_NUMBER + (1).to_bytes(4, "little") + bytes(8)


def _in_use() -> set[str]:
    for name in _USUAL.split():
        importlib.import_module(name)
    sys.path.append("/packages.zip")
    sp = importlib.import_module("sympy")
    x = sp.Symbol("x", positive=True)
    sp.latex(sp.simplify(sp.integrate(x * sp.exp(-(x**2)), (x, 1, sp.oo)) + sp.log(2 * x)))
    sp.solve(sp.limit(sp.sin(x) / x, x, 0) - sp.exp(x), x)
    files = (getattr(module, "__file__", None) or "" for module in list(sys.modules.values()))
    return {file.partition(".zip/")[2] for file in files}


def _bytecode(source: bytes, name: str) -> bytes:
    tree = ast.parse(source)
    for node in [tree, *tree.body]:
        for part in [node, *node.body] if isinstance(node, ast.ClassDef) else [node]:
            if isinstance(part, ast.ClassDef | ast.FunctionDef) and ast.get_docstring(part, False):
                part.body[0].value.value = ""  # type: ignore[attr-defined]
    return _UNCHECKED + marshal.dumps(compile(tree, name, "exec", dont_inherit=True))


def _write() -> None:
    used = _in_use()
    with zipfile.ZipFile("/library.zip", "w") as library:
        for path in ("/stdlib.zip", "/packages.zip"):
            with zipfile.ZipFile(path) as archive:
                for name in archive.namelist():
                    if name in used and name.endswith(".py"):
                        library.writestr(f"{name}c", _bytecode(archive.read(name), name))
                    elif not name.startswith(_NEVER):
                        library.writestr(name, archive.read(name))


if __name__ == "__main__":
    _write()
