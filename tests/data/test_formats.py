"""One table in each format that is not text."""

import struct
import zipfile

import pandas as pd
import pytest
from odf.style import Style, TableProperties
from odf.table import Table

import formaldemog as fd

RATES = pd.DataFrame({"age": ["0-59", "60-79", "80+"], "mx": [0.002, 0.02, 0.125]})
OTHER = RATES.assign(mx=RATES.mx * 2)


def record(kind, body=b""):
    return struct.pack("<HH", kind, len(body)) + body


def part(kind, records):
    """The records of a workbook (kind 5) or of a sheet (16), between Excel 97's start and end."""
    return record(0x809, struct.pack("<HH12x", 0x600, kind)) + b"".join(records) + record(0x0A)


def cell_records(frame):
    for row, cells in enumerate([frame.columns, *frame.to_numpy()]):
        for column, cell in enumerate(cells):
            where = struct.pack("<HHH", row, column, 0)
            if isinstance(cell, str):
                yield record(0x204, where + struct.pack("<HB", len(cell), 0) + cell.encode())
            else:
                yield record(0x203, where + struct.pack("<d", cell))


def compound_file(stream):
    """Microsoft's container, in 512-byte sectors: header, their chain, directory, stream."""
    end, free = -2, -1

    def entry(name, kind, child, start, size):
        fields = name.encode("utf-16-le"), 2 * len(name) + 2, kind, free, free, child, start, size
        return struct.pack("<64sHBx3i36xiq", *fields)

    header = bytes.fromhex("d0cf11e0a1b11ae1") + struct.pack("<16x5H6x", 62, 3, 0xFFFE, 9, 6)
    header += struct.pack("<10i", 0, 1, 1, 0, 4096, end, 0, end, 0, 0)
    chain = struct.pack("<10i", -3, end, *range(3, 10), end)
    directory = entry("Root Entry", 5, 1, end, 0) + entry("Workbook", 2, free, 2, 4096)
    sectors = header.ljust(512, b"\xff"), chain.ljust(512, b"\xff"), directory.ljust(512, b"\0")
    return b"".join(sectors) + stream.ljust(4096, b"\0")


def xls(path, sheets):
    """pandas no longer writes this format. Each sheet is given 1,024 bytes."""
    names = [
        record(0x85, struct.pack("<IBxBx", 1024 * n, name == "Hidden", len(name)) + name.encode())
        for n, name in enumerate(sheets, 1)
    ]
    parts = [part(5, names), *(part(16, cell_records(frame)) for frame in sheets.values())]
    path.write_bytes(compound_file(b"".join(content.ljust(1024, b"\0") for content in parts)))


def ods(path, sheets):
    with pd.ExcelWriter(path, engine="odf") as writer:
        for name, frame in sheets.items():
            frame.to_excel(writer, sheet_name=name, index=False)
        hidden = Style(name="ta2", family="table")
        hidden.addElement(TableProperties(display="false"))
        writer.book.automaticstyles.addElement(hidden)
        writer.book.getElementsByType(Table)[0].setAttribute("stylename", "ta2")


def xlsx(path, sheets):
    with pd.ExcelWriter(path, engine="openpyxl") as writer:
        for name, frame in sheets.items():
            frame.to_excel(writer, sheet_name=name)
        writer.book.active = 1
        writer.book["Hidden"].sheet_state = "hidden"


def rates_in(path, **options):
    return fd.read_life_table(path, **options).mx.tolist()


@pytest.mark.parametrize("write", [xls, ods, xlsx])
def test_a_workbooks_hidden_sheet_is_read_only_if_it_is_named(tmp_path, write):
    path = tmp_path / f"a.{write.__name__}"
    write(path, {"Hidden": OTHER, "Rates": RATES})
    assert rates_in(path) == RATES.mx.tolist()
    assert rates_in(path, sheet="hidden") == OTHER.mx.tolist()
    with zipfile.ZipFile(tmp_path / "a.zip", "w") as archive:
        archive.write(path, path.name)
    assert rates_in(tmp_path / "a.zip") == RATES.mx.tolist()


@pytest.mark.parametrize("options", [{"version": 114, "write_index": False}, {"version": 118}])
def test_stata_files(tmp_path, options):
    RATES.to_stata(tmp_path / "a.dta", **options)
    assert rates_in(tmp_path / "a.dta") == RATES.mx.tolist()


def test_a_zips_description_is_no_table(tmp_path):
    path = tmp_path / "a.zip"
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("rates_MetaData.csv", "words")
    with pytest.raises(fd.InputError, match="holds no table"):
        rates_in(path)
    with zipfile.ZipFile(path, "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("rates.csv", RATES.to_csv(index=False))
    assert rates_in(path) == RATES.mx.tolist()
