"""Workbooks in three formats, and the documents that come in the same containers."""

import io
import zipfile
from datetime import datetime, timedelta

import openpyxl
import pytest
import xlwt
from openpyxl.utils.datetime import CALENDAR_MAC_1904

from srgm_plugins import DataError, FailureCounts, FailureTimes, read
from tests.samples.helpers import CLEAN, SHEET


def saved(book):
    book.save(file := io.BytesIO())
    return io.BytesIO(file.getvalue())


def zipped(members):
    with zipfile.ZipFile(file := io.BytesIO(), "w") as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return io.BytesIO(file.getvalue())


# In each writer, `merged` is the first and last row of a cell in the first column.
def xlsx(rows, merged=None, mac=False):
    book = openpyxl.Workbook()
    if mac:
        book.epoch = CALENDAR_MAC_1904
    for row in rows:
        book.active.append(row)
    if merged:
        book.active.merge_cells(f"A{merged[0] + 1}:A{merged[1] + 1}")
    return saved(book)


def xls(rows, merged=None, mac=False):
    book = xlwt.Workbook()
    book.dates_1904 = mac
    sheet = book.add_sheet("A", cell_overwrite_ok=True)
    for r, row in enumerate(rows):
        for c, cell in enumerate(row):
            if isinstance(cell, timedelta):
                sheet.write(r, c, cell / timedelta(1), xlwt.easyxf(num_format_str="[h]:mm:ss"))
            elif isinstance(cell, datetime):
                sheet.write(r, c, cell, xlwt.easyxf(num_format_str="yyyy-mm-dd"))
            elif cell == "#N/A":
                sheet.row(r).set_cell_error(c, "#N/A!")
            elif cell is not None:
                sheet.write(r, c, xlwt.Formula(cell[1:]) if str(cell)[0] == "=" else cell)
    if merged:
        sheet.merge(*merged, 0, 0)
    return saved(book)


def ods(rows, merged=None, mac=False):
    def cell(value, r, c):
        span = f' table:number-rows-spanned="{merged[1] - r + 1}"' if merged else ""
        start = "<table:table-cell" + (span if merged and (r, c) == (merged[0], 0) else "")
        if value is None:
            return "<table:covered-table-cell/>"
        if isinstance(value, timedelta):
            kind = f'"time" office:time-value="PT{value // timedelta(hours=1)}H00M00S"'
        elif isinstance(value, datetime):
            kind = f'"date" office:date-value="{value.date()}"'
        elif str(value)[0] == "=":
            return f'{start} table:formula="of:{value}"/>'
        else:
            kind = '"string"' if isinstance(value, str) else f'"float" office:value="{value}"'
        return f"{start} office:value-type={kind}><text:p>{value}</text:p></table:table-cell>"

    body = "".join(
        f"<table:table-row>{''.join(cell(v, r, c) for c, v in enumerate(row))}</table:table-row>"
        for r, row in enumerate(rows)
    )
    zero = '<table:null-date table:date-value="1904-01-01"/>' if mac else ""
    return zipped(
        {
            "mimetype": "application/vnd.oasis.opendocument.spreadsheet",
            "META-INF/manifest.xml": "<manifest:manifest/>",
            "content.xml": "<office:document-content><office:body><office:spreadsheet>"
            f"<table:calculation-settings>{zero}</table:calculation-settings>"
            f'<table:table table:name="A">{body}</table:table>'
            "</office:spreadsheet></office:body></office:document-content>",
        }
    )


@pytest.fixture(params=[xlsx, xls, ods])
def write(request):
    return request.param


def test_numbers(write):
    assert read(write(SHEET)) == CLEAN


@pytest.mark.parametrize("mac", [False, True])
def test_dates_and_day_numbers(write, mac):
    days = [datetime(2024, 3, 11), datetime(2024, 3, 13)]
    zero = datetime(1904, 1, 1) if mac else datetime(1899, 12, 30)
    for cells in days, [(day - zero).days for day in days]:
        data = read(write([["Date found"], *zip(cells)], mac=mac), kind="dates")
        assert (data, data.calendar.start) == (FailureCounts([1, 2, 3], [1, 0, 1]), days[0])


@pytest.mark.parametrize("mac", [False, True])
def test_durations_of_a_day_and_more(write, mac):
    hours = [7, 24, 30, 2, 1440, 1500]
    data = read(write([["gap"], *([timedelta(hours=h)] for h in hours)], mac=mac))
    assert (data, data.unit) == (FailureTimes.from_gaps(hours), "hours")


@pytest.mark.parametrize("row", [1, 2, 4])
@pytest.mark.parametrize(("lost", "why"), [("=1+2", "no saved value"), ("#N/A", "#N/A")])
def test_a_cell_with_no_value_is_never_skipped(write, lost, why, row):
    rows = [["gap"], [3], [30], [11], [8]]
    rows[row] = [lost]
    with pytest.raises(DataError, match=f"row {row + 1}.*{why}"):
        read(write(rows))


def test_a_formula_that_is_not_needed_does_no_harm(write):
    assert read(write([["gap", "Remark"], [3, "=1+2"], [1, "=2+3"]])).n_failures == 2


def test_a_merged_label_belongs_to_each_of_its_rows(write):
    rows = [["Build", "gap"], ["A", 3], [None, 30], [None, 11], ["B", 8]]
    assert read(write(rows, (1, 3)), where={"Build": "A"}) == FailureTimes.from_gaps([3, 30, 11])


def test_a_merged_number_is_not_counted_twice(write):
    with pytest.raises(DataError, match="row 3"):
        read(write([["gap", "Note"], [3, "a"], [None, "b"], [1, "c"]], (1, 2)))


def test_a_stray_far_cell_below_the_data_is_named():
    book = openpyxl.Workbook()
    for row in SHEET:
        book.active.append(row)
    book.active["XFD5000"] = 1
    with pytest.raises(DataError, match="In row 5000"):
        read(saved(book))


@pytest.mark.parametrize(
    ("source", "message"),
    [
        (zipped({"[Content_Types].xml": "", "word/document.xml": ""}), "Word document.*paste"),
        (zipped({"mimetype": "application/vnd.oasis.opendocument.text"}), "Writer.*paste"),
        (io.BytesIO(b"%PDF-1.7\n1 0 obj\n3 30 113"), "PDF.*paste"),
        (io.BytesIO(rb"{\rtf1 3 30 113}"), "Word document.*paste"),
        (zipped({"log.csv": "gap\n3\n"}), "unpack it"),
    ],
)
def test_other_documents_are_called_what_they_are(source, message):
    with pytest.raises(DataError, match=message):
        read(source)
