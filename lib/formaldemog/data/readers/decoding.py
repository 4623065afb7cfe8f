"""The sheets of a file or a DataFrame, however it was saved, streamed and within a size limit."""

import codecs
import gzip
import io
import os
import re
import warnings
import zipfile
import zlib
from collections.abc import Iterable, Iterator
from contextlib import ExitStack
from functools import partial
from itertools import chain, islice
from pathlib import Path
from typing import IO, TYPE_CHECKING, Any, NamedTuple, TypeAlias

from ...schedules import InputError
from .cells import Grid, Native
from .options import Options, advice, listed, one_line, refusal
from .vocabulary import role_of

if TYPE_CHECKING:
    import pandas as pd

Source: TypeAlias = "str | os.PathLike[str] | pd.DataFrame"
Record = tuple[int, str | list[str]]
SIZE_LIMIT = 10 * 10**9
# A workbook's text is held in memory, so its limit is lower.
WORKBOOK_LIMIT = 100 * 10**6
_LONGEST_LINE = 100_000
_SAMPLE = 64 * 10**6
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
# Bytes that are not UTF-8, as Windows-1252. Its kin have the same dashes and spaces.
_WINDOWS_1252 = {0xDC00 + n: bytes([n]).decode("cp1252", "replace") for n in range(128, 256)}
_NOT_A_TABLE = re.compile(
    r"__macosx|/$|(^|/)\.|meta_?data|read_?me|licen[cs]e|\.(pdf|html?)$", re.I
)
UNSTORED = "=formula"


class Sheet(NamedTuple):
    """Numbered lines or rows, which can be walked once. Only a workbook's sheets have a name."""

    label: str
    name: str
    records: Iterator[Record]


def label_of(source: Source, argument: str) -> str:
    """What notes and refusals call an input."""
    if isinstance(source, str | os.PathLike):
        return one_line(Path(source).name)
    return f"the {argument} DataFrame"


def open_sheets(source: Source, argument: str, options: Options, files: ExitStack) -> list[Sheet]:
    """The visible sheets, or the one asked for. `files` closes what is opened."""
    label = label_of(source, argument)
    if not isinstance(source, str | os.PathLike):
        return [Sheet(label, "", _frame_records(source, argument))]
    path = Path(os.path.expanduser(source))
    try:
        if not path.is_file():
            cause = "this is not a file" if path.exists() else "there is no such file"
            raise refusal(str(path), None, cause)
        size = os.path.getsize(path)
        file = files.enter_context(path.open("rb"))
    except OSError as error:
        raise refusal(str(path), None, f"cannot be opened ({error.strerror})") from None
    if size > SIZE_LIMIT:
        raise refusal(label, None, f"larger than the limit of {SIZE_LIMIT / 1e9:g} GB")
    try:
        return _sheets(file, size, label, options)
    except InputError:
        raise
    except Exception as error:  # The libraries pass on whatever their zip and XML readers raise.
        cause = f"damaged or cut short ({error}): download it again, or save it as CSV"
        raise refusal(label, None, cause) from None


def _sheets(file: IO[bytes], size: int, label: str, options: Options) -> list[Sheet]:
    start = file.read(16)
    file.seek(0)
    if start.startswith(b"\x1f\x8b"):
        unpacked: Any = gzip.GzipFile(fileobj=file)
        # Unpacking up to the limit would take minutes, so the start stands for the whole.
        if size * 1000 > SIZE_LIMIT:
            sample = sum(len(unpacked.read(_SAMPLE // 64)) for _ in range(64))
            _require_room(label, sample * size / file.tell())
            unpacked.seek(0)
        return [Sheet(label, "", _text_records(unpacked, label))]
    if start.startswith(b"PK\x03\x04"):
        archive = zipfile.ZipFile(file)
        parts = {part.filename: part.file_size for part in archive.infolist()}
        if "[Content_Types].xml" in parts:
            return _held_whole("openpyxl", file, sum(parts.values()), label, options)
        if "mimetype" in parts:
            return _held_whole("odf", file, sum(parts.values()), label, options)
        name = _member(label, [name for name in parts if not _NOT_A_TABLE.search(name)], options)
        _require_room(label, parts[name])
        return _sheets(archive.open(name), parts[name], one_line(f"{label} ({name})"), options)
    if start.startswith(b"\xd0\xcf\x11\xe0"):
        return _held_whole("xlrd", file, size, label, options)
    if start.startswith(b"<stata_dta>") or re.match(rb"[n-s][\x01\x02]\x01\x00", start):
        return _held_whole("stata", file, size, label, options)
    return [Sheet(label, "", _text_records(file, label))]


def _held_whole(
    reader: str, file: IO[bytes], size: int, label: str, options: Options
) -> list[Sheet]:
    """The sheets of a workbook or a Stata file, which cannot be streamed."""
    if size > WORKBOOK_LIMIT:
        cause = f"it unpacks to more than the limit of {WORKBOOK_LIMIT / 1e6:g} MB for a workbook"
        raise refusal(label, None, f"{cause}: save the sheet as CSV")
    file.seek(0)
    content = io.BytesIO(file.read())
    with warnings.catch_warnings(action="ignore"):
        if reader == "stata":
            import pandas as pd

            return [Sheet(label, "", _frame_records(pd.read_stata(content), label))]
        if reader == "openpyxl":
            grids = _xlsx(content, label, options)
        else:
            grids = _older_workbook(content, label, options, reader)
    return [
        Sheet(one_line(f"{label} (sheet {name})"), name, enumerate(grid, 1))
        for name, grid in grids.items()
        if any(map(any, grid))
    ]


def _require_room(label: str, unpacked: float) -> None:
    if unpacked > SIZE_LIMIT:
        raise refusal(label, None, f"unpacks to more than the limit of {SIZE_LIMIT / 1e9:g} GB")


def _member(label: str, names: list[str], options: Options) -> str:
    if options.sheet in names:
        options.used.add(("sheet", options.sheet))
        return options.sheet
    if not names:
        raise refusal(label, None, "the zip archive holds no table")
    if len(names) > 1:
        cause = f"the zip archive holds several files ({listed(names)}): choose one, as in "
        raise refusal(label, None, cause + advice(sheet=names[0]))
    return names[0]


def _wanted(label: str, visible: dict[str, bool], options: Options) -> list[str]:
    asked = [n for n in visible if n.strip().casefold() == (options.sheet or "").casefold()]
    shown = [name for name in visible if visible[name]]
    if asked and options.sheet:
        options.used.add(("sheet", options.sheet))
    elif options.sheet and len(options.given.get("sheet", {})) < 2:
        raise refusal(label, None, f"no sheet {options.sheet!r}: it has {listed(visible)}")
    return asked or shown


def _xlsx(content: IO[bytes], label: str, options: Options) -> dict[str, Grid]:
    """Not through pandas, which shows neither an error in a cell nor a formula without a value."""
    import openpyxl

    def rows(sheet: Any) -> Iterator[tuple[object, ...]]:
        # Some programs record a size that leaves rows out.
        sheet.reset_dimensions()
        yield from sheet.values

    book = openpyxl.load_workbook(content, read_only=True, data_only=True)
    visible = {sheet.title: sheet.sheet_state == "visible" for sheet in book.worksheets}
    found = {name: list(map(_cells, rows(book[name]))) for name in _wanted(label, visible, options)}
    archive = zipfile.ZipFile(content)
    parts = (archive.read(name) for name in archive.namelist() if "worksheets/" in name)
    if any(re.search(rb"</f>(<v ?/>|<v></v>)?</c>", part) for part in parts):
        formulas = openpyxl.load_workbook(content, read_only=True)
        for name, stored in found.items():
            for cells, written in zip(stored, rows(formulas[name]), strict=False):
                for at, cell in enumerate(written):
                    if not cells[at] and str(cell).startswith("=") and '""' not in str(cell):
                        cells[at] = UNSTORED
    return found


def _older_workbook(
    content: IO[bytes], label: str, options: Options, reader: str
) -> dict[str, Grid]:
    import pandas as pd

    if reader == "xlrd":
        # xlrd prints its warnings unless it is given a log.
        file = pd.ExcelFile(content, "xlrd", engine_kwargs={"logfile": io.StringIO()})
        visible = {sheet.name: not sheet.visibility for sheet in file.book.sheets()}
    else:
        file = pd.ExcelFile(content, "odf")
        text = zipfile.ZipFile(content).read("content.xml").decode()
        hidden = re.findall(r'style:name="([^"]+)"[^>]*>\s*<[^>]*table:display="false"', text)
        tags = re.findall(r"<table:table [^>]*>", text)
        visible = {
            str(name): not any(f'style-name="{style}"' in tag for style in hidden)
            for name, tag in zip(file.sheet_names, tags, strict=True)
        }
    return {
        name: list(_rows(pd.read_excel(file, name, header=None, dtype=object, na_filter=False)))
        for name in _wanted(label, visible, options)
    }


def _cell(value: object) -> str:
    if value is None:
        return ""
    return Native(value) if isinstance(value, float) else str(value)


def _cells(values: Iterable[object]) -> list[str]:
    return [_cell(value) for value in values]


def _rows(frame: "pd.DataFrame") -> Iterator[list[str]]:
    values = frame.astype(object).where(frame.notna(), None)
    return map(_cells, values.itertuples(index=False, name=None))


def _frame_records(frame: object, argument: str) -> Iterator[Record]:
    """A header row for each level of the columns, with the index where it says anything."""
    import pandas as pd

    if not isinstance(frame, pd.DataFrame | pd.Series):
        raise InputError(f"{argument} must be a path or a DataFrame, not {type(frame).__name__}")
    table = frame.to_frame(frame.name or "value") if isinstance(frame, pd.Series) else frame
    index, depth = table.index.to_frame(index=False), table.columns.nlevels
    headers = [_cells(table.columns.get_level_values(level)) for level in range(depth)]
    has_ages = "age" in map(role_of, chain(*headers))
    # An index is dropped if it copies a column, or only numbers the rows.
    kept = [
        at
        for at, name in enumerate(table.index.names)
        if str(name) not in chain(*headers)
        and (name is not None or not has_ages or index.iloc[:, at].dtype.kind not in "iu")
    ]
    names = _cells(table.index.names[at] for at in kept)
    headers = [[""] * len(kept) + row for row in headers[:-1]] + [names + headers[-1]]
    labels = _rows(index.iloc[:, kept]) if kept else ([] for _ in range(len(table)))
    body = (left + right for left, right in zip(labels, _rows(table), strict=False))
    return chain(((0, header) for header in headers), enumerate(body, 1))


def _text_records(stream: IO[bytes], label: str) -> Iterator[Record]:
    """Lines, joined where a quoted cell runs over several."""
    numbered = _lines(stream, label)
    for row, line in numbered:
        if '"' in line and line.count('"') % 2 and re.search(r'(^|[,;\t|])"([^"]|"")*$', line):
            for _, more in islice(numbered, 100):
                line += more
                if more.count('"') % 2:
                    break
            else:
                raise refusal(label, row, "a quotation mark is opened and never closed")
        yield row, line


def _lines(stream: IO[bytes], label: str) -> Iterator[tuple[int, str]]:
    try:
        encoding = _encoding(stream.read(1024), label)
        stream.seek(0)
        with io.TextIOWrapper(stream, encoding, "surrogateescape") as text:
            size = 0
            for row, line in enumerate(iter(partial(text.readline, _LONGEST_LINE), ""), 1):
                size += len(line)
                if size > SIZE_LIMIT:
                    _require_room(label, size)
                if len(line) == _LONGEST_LINE:
                    raise refusal(label, row, "the line is too long for a table's row")
                yield row, line if line.isascii() else line.translate(_WINDOWS_1252)
    except (OSError, EOFError, zlib.error, zipfile.BadZipFile, UnicodeError) as error:
        raise refusal(label, None, f"damaged or cut short ({error})") from None


def _encoding(start: bytes, label: str) -> str:
    for mark, encoding in _MARKS.items():
        if start.startswith(mark):
            return encoding
    for encoding, high_bytes in (("utf-16-le", start[1::2]), ("utf-16-be", start[::2])):
        if high_bytes.count(0) > len(high_bytes) / 2 and b"\0\0\0" not in start:
            return encoding
    if b"\0" in start or start.startswith(b"%PDF"):
        raise refusal(label, None, "neither text nor a workbook: save it as CSV or xlsx")
    return "utf-8-sig"
