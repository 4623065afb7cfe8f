"""Writing files safely, hashing them, and where to keep them between runs."""

import hashlib
import os
from pathlib import Path


def write(path: Path, text: str) -> bool:
    """Replace a file whole or not at all. Says whether it changed."""
    if path.is_file() and path.read_bytes() == text.encode():
        return False
    if path.is_symlink() or (path.exists() and not path.is_file()):  # such as /dev/stdout
        path.write_text(text, encoding="utf-8")
    else:
        partial = path.with_name(f".{path.name}.partial")
        partial.write_text(text, encoding="utf-8", newline="\n")
        partial.replace(path)
    return True


def digest(*parts: str | bytes) -> str:
    """A short hash of the parts."""
    hashes = [hashlib.sha256(p.encode() if isinstance(p, str) else p).digest() for p in parts]
    return hashlib.sha256(b"".join(hashes)).hexdigest()[:20]


def folder_digest(folder: Path) -> str:
    """A hash of the names and contents of all that a folder holds, but for compiled files."""
    files = [p for p in sorted(folder.rglob("*")) if p.is_file() and "__pycache__" not in p.parts]
    return digest(*(digest(str(p.relative_to(folder)), p.read_bytes()) for p in files))


def user_cache() -> Path:
    """The folder in which programs keep what they can make again."""
    return Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache")
