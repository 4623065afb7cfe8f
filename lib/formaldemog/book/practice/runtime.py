"""Python for the browser: fetched once, compiled once, and kept in the user's cache."""

import base64
import gzip
import hashlib
import io
import json
import shutil
import subprocess
import sys
import tarfile
import tempfile
import zipfile
from importlib.metadata import distribution
from pathlib import Path

from ..files import digest, user_cache

PACKAGE = "pyodide@314.0.7"
SHA256 = "66b7949e5a0cba2250b586d7e368bf12fb482800748d182c4618254b685ffaa0"
_HERE = Path(__file__).parent
_LIBRARY = _HERE.parents[1]
_PACKAGES = ("sympy", "mpmath")  # not imported, which would cost every build half a second
_PART_BYTES = 1_500_000  # a script reports no progress as it loads, so there are several


class Unavailable(Exception):
    """Why the runtime cannot be had, in a few words."""


def install(target: Path) -> None:
    """Write the runtime and today's checker as scripts, which alone a file:// page may load."""
    parts = sorted(prepared().glob("*.js"))
    checker = _script("checker.zip", 0, gzip.compress(_checker(), mtime=0))
    worker = (_HERE / "worker.js").read_text(encoding="utf-8")
    target.mkdir(parents=True, exist_ok=True)
    for old in target.glob("part-*.js"):
        old.unlink()
    for part in parts:
        shutil.copyfile(part, target / part.name)
    name = f"part-checker-{digest(checker)}.js"
    (target / name).write_text(checker, encoding="ascii")
    announce(target, {"parts": [*(part.name for part in parts), name], "worker": worker})


def announce(target: Path, runtime: dict[str, object] | None) -> None:
    """Tell the pages what there is to load, if anything."""
    target.mkdir(parents=True, exist_ok=True)
    text = f"window.formaldemogRuntime = {json.dumps(runtime)};\n"
    (target / "runtime.js").write_text(text, encoding="ascii")


def prepared() -> Path:
    """The folder of the runtime's scripts, made if this is the first time."""
    recipe = b"".join((_HERE / name).read_bytes() for name in ("precompile.mjs", "precompile.py"))
    key = digest(SHA256, *(distribution(name).version for name in _PACKAGES), recipe)
    cache = user_cache() / "formaldemog"
    folder = cache / f"runtime-{key}"
    if folder.is_dir():
        return folder
    try:
        cache.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=cache, prefix=".partial-") as scratch:
            made = _build(_archive(cache, Path(scratch)), Path(scratch), key)
            if not folder.is_dir():  # another build may have been quicker
                made.rename(folder)
    except OSError as error:
        raise Unavailable(str(error)) from None
    return folder


def _archive(cache: Path, scratch: Path) -> Path:
    archive = cache / f"{PACKAGE.replace('@', '-')}.tgz"
    if not _is_pinned(archive):
        briefly = ["--fetch-retries=0", "--fetch-timeout=60000"]  # the book can do without it
        _run(scratch, "npm", "pack", PACKAGE, "--ignore-scripts", *briefly)
        if not _is_pinned(scratch / archive.name):
            raise Unavailable(f"what npm gave for {PACKAGE} does not have the pinned hash")
        (scratch / archive.name).replace(archive)
    return archive


def _is_pinned(archive: Path) -> bool:
    return archive.is_file() and hashlib.sha256(archive.read_bytes()).hexdigest() == SHA256


def _build(archive: Path, scratch: Path, key: str) -> Path:
    served = ["pyodide.mjs", "pyodide.asm.mjs", "pyodide.asm.wasm", "pyodide-lock.json"]
    with tarfile.open(archive) as package:
        for name in [*served, "python_stdlib.zip"]:
            member = package.extractfile(f"package/{name}")
            assert member is not None
            (scratch / name).write_bytes(member.read())
    with zipfile.ZipFile(scratch / "packages.zip", "w") as packages:
        for name in _PACKAGES:
            home = Path(str(distribution(name).locate_file(name)))
            for path in sorted(home.rglob("*.py")):
                if not {"tests", "benchmarks"} & set(path.relative_to(home).parts):
                    packages.writestr(path.relative_to(home.parent).as_posix(), path.read_bytes())
    # Bytecode is particular to a version of Python, so the browser's own Python must write it.
    _run(scratch, "node", str(_HERE / "precompile.mjs"), str(_HERE / "precompile.py"))
    made = scratch / "made"
    made.mkdir()
    for name in [*served, "library.zip"]:
        packed = gzip.compress((scratch / name).read_bytes(), 6, mtime=0)
        for index, start in enumerate(range(0, len(packed), _PART_BYTES)):
            script = _script(name, index, packed[start : start + _PART_BYTES])
            (made / f"part-{name}-{index}-{key}.js").write_text(script, encoding="ascii")
    return made


def _checker() -> bytes:
    """The very files that check a step in a notebook."""
    files = [*_LIBRARY.glob("*.py"), *(_LIBRARY / "proof").rglob("*.py"), _HERE / "desk.py"]
    sources = {f.relative_to(_LIBRARY.parent).as_posix(): f.read_bytes() for f in sorted(files)}
    sources |= {f"formaldemog/{package}/__init__.py": b"" for package in ("book", "book/practice")}
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, source in sources.items():
            archive.writestr(zipfile.ZipInfo(name), source)  # undated, so that builds repeat
    return buffer.getvalue()


def _script(name: str, index: int, packed: bytes) -> str:
    return (
        f'formaldemogRuntime.receive("{name}", {index}, "{base64.b64encode(packed).decode()}");\n'
    )


def _run(folder: Path, program: str, *arguments: str) -> None:
    found = shutil.which(program) or shutil.which(program, path=Path(sys.executable).parent)
    if not found:
        raise Unavailable(f"{program} is not installed; it comes with Node.js")
    try:
        done = subprocess.run([found, *arguments], cwd=folder, capture_output=True, timeout=600)
    except subprocess.TimeoutExpired:
        raise Unavailable(f"{program} did not finish in ten minutes") from None
    if done.returncode:
        lines = done.stderr.decode(errors="replace").splitlines()
        cause = next((line for line in lines if "error" in line.lower()), "no message")
        raise Unavailable(f"{program} failed: {cause.strip()[:120]}")
