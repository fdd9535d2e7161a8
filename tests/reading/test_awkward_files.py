"""Workbooks with stray cells, repeats, charts and zeros; R's long integers; mixed spacing."""

import io
import zipfile
from datetime import datetime, time, timedelta

import openpyxl
import pytest
import xlwt

from srgm_plugins import DataError, FailureTimes, read
from srgm_plugins._reading.formats import open_source
from srgm_plugins._reading.options import Options
from tests.samples.helpers import CLEAN, GAPS, SAMPLES, SHEET, repacked, text, workbook

LONG_TEXT = "Not yet triaged. " * 1500 + "End"


def rows_of(file):
    (make,) = open_source(file, Options()).grids.values()
    return make().rows


def saved(book):
    book.save(file := io.BytesIO())
    return io.BytesIO(file.getvalue())


def ods(rows):
    with zipfile.ZipFile(file := io.BytesIO(), "w") as archive:
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        archive.writestr("content.xml", f'<table:table table:name="A">{rows}</table:table>')
    return io.BytesIO(file.getvalue())


def with_formulas(rows, results):
    """As XlsxWriter saves it: the formula "=n" has the result `results[n]`, or else 0."""

    def with_results(xml):
        xml = xml.replace(b"<v></v>", b"<v/>").replace(b"<v />", b"<v/>")
        for n, result in results.items():
            xml = xml.replace(b"<f>%d</f><v/>" % n, b"<f>%d</f><v>%d</v>" % (n, result))
        return xml.replace(b"<v/>", b"<v>0</v>")

    return repacked(workbook(A=rows), with_results)


def test_a_zero_among_calculated_formulas_is_a_result():
    down = [["Week", "Defects found"], [1, "=9"], [2, "=4"], [3, "=0"], [4, "=2"], [5, "=0"]]
    across = [list(row) for row in zip(*down, strict=True)]
    for rows in down, across:
        data = read(with_formulas(rows, {9: 9, 4: 4, 2: 2}))
        assert data.counts.tolist() == [9, 4, 0, 2, 0]


def test_a_column_of_nothing_but_zeros_was_never_calculated():
    rows = [["Week", "Defects found"], ["=1", 9], ["=2", "=40"], ["=3", "=50"], ["=4", 2]]
    with pytest.raises(DataError, match=r"row 3.*no saved value"):
        read(with_formulas(rows, {1: 1, 2: 2, 3: 3, 4: 4}))


def test_a_far_cell_on_another_sheet_does_no_harm():
    book = openpyxl.load_workbook(workbook(Data=SHEET, Notes=[["Hello"]]))
    book["Notes"]["XFD5000"] = "end"
    assert read(saved(book)) == CLEAN


def test_far_cells_on_several_sheets_of_an_xls_do_no_harm():
    book = xlwt.Workbook()
    sheet = book.add_sheet("Data")
    for row, cell in enumerate(["gap", *GAPS]):
        sheet.write(row, 0, cell)
    for name in "Notes", "More":
        book.add_sheet(name).write(50_000, 255, "end")
    assert read(saved(book)) == CLEAN


def test_a_sparse_sheet_gives_the_cells_that_a_dense_one_does():
    durations = [timedelta(hours=hours) for hours in (-2, 7, 30, 1440, 1500)]
    cells = ["a", None, 3, 2.5, True, "#N/A", "=1+2", datetime(2024, 3, 1, 9), time(9), *durations]
    book = openpyxl.load_workbook(workbook(A=[[], [None, *cells]]))
    dense = rows_of(saved(book))
    book["A"]["XFD500"] = "end"
    sparse = rows_of(saved(book))
    assert list(sparse[1]) == list(dense[1]) == [None, *cells]
    assert sparse[499][16_383] == "end"


def test_a_text_that_an_xlsx_shares_is_held_once():
    cell = b'<row><c t="s"><v>0</v></c></row>'
    source = zipfile.ZipFile(workbook(A=[[1]]))
    kind = "application/vnd.openxmlformats-officedocument.spreadsheetml.sharedStrings+xml"
    entry = f'<Override PartName="/xl/sharedStrings.xml" ContentType="{kind}"/></Types>'
    space = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"
    with zipfile.ZipFile(file := io.BytesIO(), "w") as archive:
        for name in set(source.namelist()) - {"xl/sharedStrings.xml"}:
            xml = source.read(name).replace(b"</sheetData>", cell * 1500 + b"</sheetData>")
            archive.writestr(name, xml.replace(b"</Types>", entry.encode()))
        shared = f'<sst xmlns="{space}"><si><t>{LONG_TEXT}</t></si></sst>'
        archive.writestr("xl/sharedStrings.xml", shared)
    rows = rows_of(io.BytesIO(file.getvalue()))
    assert (len(rows), rows[1][0]) == (1501, LONG_TEXT)
    assert rows[1][0] is rows[-1][0]


def test_what_an_ods_repeats_is_held_once():
    row = (
        '<table:table-row table:number-rows-repeated="{}"><table:table-cell '
        'table:number-columns-repeated="{}" office:value-type="string"><text:p>{}</text:p>'
        "</table:table-cell></table:table-row>"
    )
    rows = rows_of(ods(row.format(999_000, 18, LONG_TEXT)))
    assert (len(rows), rows[0]) == (999_000, (LONG_TEXT,) * 18)
    assert rows[0] is rows[-1]
    for height, width, limit in (10**12, 1, "rows"), (1, 10**12, "columns"), (9999, 9999, "cells"):
        with pytest.raises(DataError, match=f"more than [0-9,]+ {limit}"):
            rows_of(ods(row.format(height, width, "x")))


def test_the_text_of_an_ods_cell_is_without_its_comment():
    row = (
        '<table:table-row><table:table-cell table:number-columns-repeated="2"/>'
        '<table:table-cell office:value-type="string">'
        "<office:annotation><text:p>Ask Ann</text:p></office:annotation>"
        "<text:p>Time<text:s/><text:span>between</text:span> failures</text:p><text:p>(h)</text:p>"
        "</table:table-cell></table:table-row>"
    )
    assert rows_of(ods(row)) == [(None, None, "Time between failures\n(h)")]


def test_the_points_of_a_chart_are_not_cells():
    # The chart keeps #N/A for its last four points, at the places of four cells with "Bug".
    assert read(SAMPLES / "chart-beside-data.xls", where="Type=Bug").n_failures == 12


def test_integer64():
    data = read(SAMPLES / "integer64.rds")
    assert (data.n_failures, data.end) == (15, 13_840_000_000)


@pytest.mark.parametrize(
    "content",
    [
        "Seconds\n1  247\t1\n2  30\t1\n3  259\t2\n4  8\t1\n",
        "FN IF\n1\t247\n2\t30\n3 259\n4\t8\n",
        "Failure number\tTime between failures\n1\t247\n2\t30\n3  259\n4\t8\n",
        "FN  IF  FN  IF\n1\t247  3\t259\n2\t30  4\t8\n",
    ],
)
def test_tabs_and_spaces_may_be_mixed(content):
    assert text(content) == FailureTimes.from_gaps([247, 30, 259, 8])


def test_spaces_within_cells_that_tabs_divide_are_kept():
    content = "Builds\tgap\n11 12\t1 247\n13 14\t2 030\n15 16\t1 259\n"
    assert text(content) == FailureTimes.from_gaps([1247, 2030, 1259])
