"""The option `date_format`."""

from datetime import datetime

import pytest

import srgm_plugins as srgm
from srgm_plugins import DataError, InputError
from tests.samples.helpers import text, workbook

MOMENTS = [datetime(2024, 3, 4, 6), datetime(2024, 3, 5, 12), datetime(2024, 4, 1, 18)]


@pytest.mark.parametrize("layout", ["Created\n{0}\n{1}\n{2}", "ID,Created\n1,{0}\n2,{1}\n3,{2}"])
@pytest.mark.parametrize(
    "written",
    [
        "%d|%m|%Y",
        "%m%d%Y",
        "%y%m%d",
        "%d %m %Y",
        "%Y.%j",
        "%Y%m%d-%H%M",
        "%d|%m|%Y %Hh",
        "%m/%d/%y %I.%M%p",
        "%a_%d%b%Y_%H%M%S.%f",
        "%FT%H.%M",
    ],
)
def test_what_strftime_writes_is_read_back(layout, written):
    data = text(layout.format(*(m.strftime(written) for m in MOMENTS)), date_format=written)
    assert data.calendar.start == datetime(2024, 3, 4)
    if "%H" in written or "%I" in written:
        assert data.times.tolist() == [0.25, 1.5, 28.75]
    else:
        assert (data.n_failures, data.end) == (3, 29)


def test_names_zones_months_closings_and_numbers_in_a_workbook():
    data = text("Created\n2023~lut~07 오후 6\n2023~mar~01 오전 6", date_format="%Y~%b~%d %p %I")
    assert data.times.tolist() == [0.75, 22.25]
    data = text("Created\n04~03~24 08+0200\n05~03~24 06Z", date_format="%d~%m~%y %H%z")
    assert data.times.tolist() == [0.25, 1.25]
    assert text("Date,Bugs\n01~2024,5\n02~2024,3", date_format="%m~%Y").ends.tolist() == [31, 60]
    data = text("Created,Closed\n04~03~24,06~03~24\n05~03~24,", date_format="%d~%m~%y")
    assert data.closings.closed.tolist() == [3, float("inf")]
    book = workbook(Log=[["Created"], [4032024], [12032024]])
    assert srgm.read(book, date_format="%d%m%Y").end == 9


def test_a_cell_in_another_format_is_refused_although_it_could_be_read_unaided():
    with pytest.raises(DataError, match=r"row 3.*'03/25/2024' is not a date in the format given"):
        text("Created\n04/03/2024\n03/25/2024\n", date_format="%d/%m/%Y")
    with pytest.raises(DataError, match=r"No cell is a date in the format.*'2024-03-04'"):
        text("Created\n2024-03-04\n", date_format="%d/%m/%Y")


@pytest.mark.parametrize(
    ("written", "why"),
    [
        ("dd/mm/yyyy", "no year"),
        ("%Y-%M-%d", "no month"),
        ("%Y-%m-%d %Q", "'%Q' is no directive"),
        ("%Y-%m-%d %I:%M", "%I needs %p"),
        ("%Y-%m-%m", "twice"),
        (5, "must be text"),
    ],
)
def test_a_format_that_gives_no_date_is_refused(written, why):
    with pytest.raises(InputError, match=why):
        text("Created\n2024-03-04\n", date_format=written)


def test_the_command_takes_it(cli, tmp_path):
    days = "".join(f"{day},{day:02}|03|2024\n" for day in (1, 2, 2, 3, 5, 9, 20))
    (tmp_path / "log.csv").write_text(f"ID,Created\n{days}")
    assert "7 failures" in cli("fit --model goel-okumoto log.csv --date-format '%d|%m|%Y'").stdout
