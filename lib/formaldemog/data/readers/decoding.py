"""A file's lines or a workbook's rows, however it was saved, streamed and within a size limit."""

import codecs
import gzip
import io
import os
import warnings
import zipfile
import zlib
from collections.abc import Generator, Iterable
from functools import partial
from pathlib import Path

from ...schedules import InputError

SIZE_LIMIT = 10 * 10**9
# A workbook's text is held in memory, so its limit is lower.
WORKBOOK_LIMIT = 100 * 10**6
_LONGEST_LINE = 100_000
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}


class Native(str):
    """A number from a workbook or a DataFrame, whose decimal point is beyond doubt."""


def refusal(label: str, row: int | None, cause: str) -> InputError:
    """One line that names the file, the row and the cause."""
    return InputError(one_line(f"{label}{f', row {row}' if row else ''}: {cause}"))


def one_line(text: str) -> str:
    return "".join(letter if letter.isprintable() else " " for letter in text)


def as_cells(values: Iterable[object]) -> list[str]:
    return [Native(v) if isinstance(v, float) else "" if v is None else str(v) for v in values]


def is_workbook(path: Path) -> bool:
    """Whether a file is a zip archive, as xlsx is. Refuses one that is absent or too large."""
    try:
        if not path.is_file():
            cause = "this is not a file" if path.exists() else "there is no such file"
            raise refusal(str(path), None, cause)
        if os.path.getsize(path) > SIZE_LIMIT:
            raise refusal(path.name, None, f"larger than the limit of {SIZE_LIMIT / 1e9:g} GB")
        with path.open("rb") as file:
            return file.read(4) == b"PK\x03\x04"
    except OSError as error:
        raise refusal(str(path), None, f"cannot be opened ({error.strerror})") from None


def lines(path: Path) -> Generator[str, None, None]:
    """The lines of a text file, which may be gzipped."""
    try:
        with path.open("rb") as file:
            stream = gzip.GzipFile(fileobj=file) if file.peek(2)[:2] == b"\x1f\x8b" else file
            encoding = _encoding(stream.read(1024), path.name)
            stream.seek(0)
            with io.TextIOWrapper(stream, encoding, "surrogateescape") as text:
                size = 0
                for row, line in enumerate(iter(partial(text.readline, _LONGEST_LINE), ""), 1):
                    size += len(line)
                    if size > SIZE_LIMIT:
                        cause = f"unpacks to more than the limit of {SIZE_LIMIT / 1e9:g} GB"
                        raise refusal(path.name, None, cause)
                    if len(line) == _LONGEST_LINE:
                        raise refusal(path.name, row, "the line is too long for a table's row")
                    yield line if line.isascii() else _mended(line)
    except (OSError, EOFError, zlib.error, UnicodeError) as error:
        raise refusal(path.name, None, f"damaged or cut short ({error})") from None


def sheets(path: Path) -> dict[str, list[list[str]]]:
    """The rows of each sheet of an xlsx workbook."""
    import openpyxl

    try:
        with path.open("rb") as file, warnings.catch_warnings(action="ignore"):
            if sum(part.file_size for part in zipfile.ZipFile(file).infolist()) > WORKBOOK_LIMIT:
                raise ValueError(f"it unpacks to more than {WORKBOOK_LIMIT / 1e6:g} MB")
            found = {}
            for sheet in openpyxl.load_workbook(file, read_only=True, data_only=True).worksheets:
                # Some programs record a size that leaves rows out.
                sheet.reset_dimensions()
                found[sheet.title] = [as_cells(row) for row in sheet.values]
            return found
    except Exception as error:  # openpyxl passes on whatever its zip and XML readers raise.
        cause = f"not a readable xlsx workbook ({error}): unzip it, or save it as CSV"
        raise refusal(path.name, None, cause) from None


def _encoding(start: bytes, label: str) -> str:
    for mark, encoding in _MARKS.items():
        if start.startswith(mark):
            return encoding
    for encoding, high_bytes in (("utf-16-le", start[1::2]), ("utf-16-be", start[::2])):
        if high_bytes.count(0) > len(high_bytes) / 2 and b"\0\0\0" not in start:
            return encoding
    if b"\0" in start or start.startswith(b"%PDF"):
        raise refusal(label, None, "neither text nor xlsx: save it as CSV or xlsx")
    return "utf-8-sig"


def _mended(line: str) -> str:
    """Bytes that are not UTF-8, as Windows-1252. Its kin have the same dashes and spaces."""
    try:
        line.encode()
    except UnicodeEncodeError:
        return line.encode(errors="surrogateescape").decode("cp1252", "replace")
    return line
