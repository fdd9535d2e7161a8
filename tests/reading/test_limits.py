"""The limits on rows, failures and size."""

import gzip
import io
import json

import pandas as pd
import pytest

from srgm_plugins import DataError
from srgm_plugins._reading.formats import open_source, sizes
from srgm_plugins._reading.formats.delimited import read_delimited
from srgm_plugins._reading.formats.grid import LazyRows
from srgm_plugins._reading.options import Options
from srgm_plugins._reading.reader import read
from tests.samples.helpers import CLEAN, CSV, GAPS, SAMPLES, SHEET, repacked, text, workbook

PADDED_ROW = b'<row><c><v>3</v></c><c s="0"/></row>'


def test_a_million_rows_is_the_limit():
    with pytest.raises(DataError, match="1,000,000 rows"):
        read(io.BytesIO(b"gap\n" + b"3\n" * 1_100_000))
    with pytest.raises(DataError, match="1,000,000 failures"):
        read(io.StringIO("T,FC\n1,900000\n2,100001\n"))
    with pytest.raises(DataError, match="1,000,000 rows"):
        read(SAMPLES / "r-sequence.rds")


@pytest.mark.parametrize(
    "source",
    [
        lambda: io.StringIO(CSV),
        lambda: io.StringIO(json.dumps(GAPS)),
        lambda: workbook(A=SHEET),
        lambda: pd.Series(GAPS),
        lambda: f"c({str(GAPS)[1:-1]})",
    ],
)
def test_the_row_limit_is_exact(source, monkeypatch):
    monkeypatch.setattr(sizes, "MAX_ROWS", len(GAPS))
    assert read(source()) == CLEAN
    monkeypatch.setattr(sizes, "MAX_ROWS", len(GAPS) - 1)
    with pytest.raises(DataError, match="limit"):
        read(source())


def test_the_size_limit_covers_what_is_unpacked(monkeypatch):
    monkeypatch.setattr(sizes, "MAX_BYTES", 100_000)
    padding = b" " * 200_000
    with pytest.raises(DataError, match="The input is larger"):
        read(io.BytesIO(padding))
    for packed in (
        repacked(workbook(A=SHEET), lambda x: x + padding),
        io.BytesIO(gzip.compress(padding)),
    ):
        with pytest.raises(DataError, match="Unpacked, it is larger"):
            read(packed)


def unreachable(*args, **kwargs):
    pytest.fail("The input was parsed before it was refused.")


@pytest.mark.parametrize(
    ("parser", "source"),
    [
        ("csv.reader", lambda: io.BytesIO(b"id gap note\n" + b"1 3 ab\n" * 1_001_000)),
        ("csv.reader", lambda: io.BytesIO(b"3," * 1_001_000)),
        ("rdata.parser.parse_data", lambda: SAMPLES / "r-strings.rds"),
        (
            "srgm_plugins._reading.formats.xlsx_scan._SheetVisitor",
            lambda: repacked(
                workbook(A=SHEET),
                lambda xml: xml.replace(b"</sheetData>", PADDED_ROW * 1_001_000 + b"</sheetData>"),
            ),
        ),
    ],
)
def test_too_many_rows_are_refused_before_parsing(parser, source, monkeypatch):
    monkeypatch.setattr(parser, unreachable)
    with pytest.raises(DataError, match="1,000,000 rows"):
        read(source())


@pytest.mark.parametrize(("before", "after"), [("[", "]"), ('{"data":', "}")])
def test_nesting_is_limited(before, after):
    with pytest.raises(DataError, match="100 nested levels"):
        text(before * 100 + "[3, 1]" + after * 100)
    deepest = before * 98 + '"[[[["' + after * 98
    assert text(f'[{{"gap": 3, "x": {deepest}}}, {{"gap": 1}}]').n_failures == 2


@pytest.mark.parametrize(
    "write",
    [
        lambda names: ",".join(names) + "\n3\n1\n",
        lambda names: json.dumps([dict.fromkeys(names) | {"gap": 3}, {"gap": 1}]),
        lambda names: json.dumps([names, [3], [1]]),
    ],
)
def test_columns_are_limited(write):
    names = ["gap", *(f"c{i}" for i in range(16_384))]
    grid = open_source(io.StringIO(write(names[:-1])), Options()).grids[""]()
    assert len(grid.header or grid.rows[0]) == 16_384
    with pytest.raises(DataError, match="16,384 columns"):
        text(write(names))


@pytest.mark.parametrize(
    ("parser", "content"),
    [
        ("json.JSONDecoder", lambda: "[" + '{"gap":3},' * 1_001_000 + "{}]"),
        ("json.JSONDecoder", lambda: '{"gap":3}\n' * 1_001_000),
        ("csv.reader", lambda: '"3",' * 1_001_000),
    ],
)
def test_long_lists_are_refused_before_parsing(parser, content, monkeypatch):
    monkeypatch.setattr(parser, unreachable)
    with pytest.raises(DataError, match="1,000,000 rows"):
        text(content())


@pytest.mark.parametrize("delimiter", ", ")
def test_cells_are_limited(delimiter, monkeypatch):
    monkeypatch.setattr(sizes, "MAX_CELLS", 100)
    with pytest.raises(DataError, match="100 cells"):
        text("gap,a,b\n".replace(",", delimiter) + "3,1,2\n".replace(",", delimiter) * 60)


def test_a_large_table_is_split_in_parts_and_loses_no_row():
    gaps = [1 + n * n % 97 for n in range(6000)]
    content = "gap" + ",c" * 99 + "".join(f'\n{gap},"a\nb"' + ",x" * 98 for gap in gaps)
    assert isinstance(read_delimited(content, Options()).rows, LazyRows)
    assert list(text(content, use={1: "gaps"}).gaps) == gaps


def test_the_size_limit_covers_an_r_file(monkeypatch):
    monkeypatch.setattr(sizes, "MAX_BYTES", 100_000)
    assert (SAMPLES / "r-strings.rds").stat().st_size < 100_000
    with pytest.raises(DataError, match="Unpacked, it is larger"):
        read(SAMPLES / "r-strings.rds")
