"""The wrappings of workbooks: compound files, passwords, and dialects of .xlsx.

Several of these files are read by only one of the libraries that could be used for them.
"""

import io
import struct
import zipfile

import openpyxl
import pytest
import xlwt

from srgm_plugins import DataError, read
from tests.samples.helpers import CLEAN, GAPS, SHEET, workbook

# The numbers of [MS-CFB]: the marks in a table of sectors, and the types of entry.
NOTHING = -1
END_OF_CHAIN = -2
TABLE_SECTOR = -3
STREAM = 2
ROOT = 5
SIGNATURE = bytes.fromhex("d0cf11e0a1b11ae1")
# A stream shorter than this is kept in another way.
LEAST_STREAM = 4096
# The table of sectors is in sector 0, and the directory in sector 1.
FIRST_OF_STREAM = 2
# [MS-XLS]: the size of the first record, and the record that follows it under a password.
BOF_BYTES = 20
FILE_PASS = struct.pack("<HH6x", 0x2F, 6)


def xls_stream():
    book = xlwt.Workbook()
    sheet = book.add_sheet("A")
    for row, cell in enumerate(["gap", *GAPS]):
        sheet.write(row, 0, cell)
    return book.get_biff_data()


def entry(name, kind, child, start, size):
    encoded = f"{name}\0".encode("utf-16-le")
    links = struct.pack("<3i", NOTHING, NOTHING, child)
    return struct.pack("<64sHBx12s36xiQ", encoded, len(encoded), kind, links, start, size)


def header(sector_bytes):
    version = 3 if sector_bytes == 512 else 4
    shift = sector_bytes.bit_length() - 1
    start = struct.pack("<8s18x4H10x", SIGNATURE, version, 0xFFFE, shift, 6)
    places = struct.pack("<9i", 1, 1, 0, LEAST_STREAM, END_OF_CHAIN, 0, END_OF_CHAIN, 0, 0)
    return (start + places).ljust(512, b"\xff")


def compound(stream, name="Workbook", sector_bytes=512, after_last=END_OF_CHAIN, size=LEAST_STREAM):
    """A compound file with one stream, which is said to have `size` bytes."""
    stop = FIRST_OF_STREAM + LEAST_STREAM // sector_bytes
    chains = [TABLE_SECTOR, END_OF_CHAIN, *range(FIRST_OF_STREAM + 1, stop), after_last]
    root = entry("Root Entry", ROOT, 1, END_OF_CHAIN, 0)
    directory = root + entry(name, STREAM, NOTHING, FIRST_OF_STREAM, size)
    parts = [
        header(sector_bytes).ljust(sector_bytes, b"\0"),
        struct.pack(f"<{len(chains)}i", *chains).ljust(sector_bytes, b"\xff"),
        directory.ljust(sector_bytes, b"\0"),
        stream.ljust(LEAST_STREAM, b"\0"),
    ]
    return io.BytesIO(b"".join(parts))


def replaced(file, changes):
    """A zip archive with these replacements made in every member."""
    packed = io.BytesIO()
    with zipfile.ZipFile(file) as old, zipfile.ZipFile(packed, "w") as new:
        for name in old.namelist():
            content = old.read(name)
            for before, after in changes.items():
                content = content.replace(before.encode(), after.encode())
            new.writestr(name, content)
    return io.BytesIO(packed.getvalue())


@pytest.mark.parametrize("sector_bytes", [512, 4096])
def test_both_sizes_of_sector(sector_bytes):
    assert read(compound(xls_stream(), sector_bytes=sector_bytes)) == CLEAN


def test_a_loop_of_sectors_is_not_followed_far():
    with pytest.raises(DataError, match="damaged"):
        read(compound(xls_stream(), after_last=FIRST_OF_STREAM, size=10_000_000))


def test_a_stream_that_is_shorter_than_it_claims_is_read():
    assert read(compound(xls_stream(), size=10_000_000)) == CLEAN


def test_an_xls_with_a_password():
    stream = xls_stream()
    with pytest.raises(DataError, match="protected by a password"):
        read(compound(stream[:BOF_BYTES] + FILE_PASS + stream[BOF_BYTES:]))


@pytest.mark.parametrize(
    ("name", "message"),
    [("EncryptedPackage", "protected by a password"), ("WordDocument", "Word document.*paste")],
)
def test_other_compound_files_are_called_what_they_are(name, message):
    with pytest.raises(DataError, match=message):
        read(compound(b"", name))


def test_an_xlsx_in_the_strict_format():
    usual = "http://schemas.openxmlformats.org"
    strict = "http://purl.oclc.org/ooxml"
    changes = {
        f"{usual}/spreadsheetml/2006": f"{strict}/spreadsheetml",
        f"{usual}/officeDocument/2006": f"{strict}/officeDocument",
    }
    assert read(replaced(workbook(A=SHEET), changes)) == CLEAN


def test_a_flaw_in_the_styles_of_an_xlsx_does_no_harm():
    file = replaced(workbook(A=SHEET), {'<color theme="1"': '<color rgb="#000"'})
    assert read(io.BytesIO(file.getvalue())) == CLEAN
    with pytest.raises(ValueError, match="stylesheet"):
        openpyxl.load_workbook(file)
