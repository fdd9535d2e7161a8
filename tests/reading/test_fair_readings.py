"""A group is read as it would be alone, and a bad cell leads to no reading that ignores it."""

import io
from datetime import date, timedelta

import numpy as np
import pytest

import srgm_plugins as srgm

from ..samples.helpers import SAMPLES, notes, text

CASES = SAMPLES / "cases"


@pytest.mark.parametrize("options", [{}, {"bin": "week"}, {"working_days": True}])
def test_a_late_release_is_read_as_it_is_alone(options):
    path = CASES / "late-release.csv"
    groups = srgm.read_many(path, by="Version", **options)
    alone = srgm.read(path, where="Version=2.0", **options)
    assert (groups["2.0"], groups["2.0"].calendar) == (alone, alone.calendar)
    assert "its own beginning" in notes(groups["2.0"])
    whole = srgm.read(path, **options)
    assert (groups["1.0"].calendar, groups["1.0"].end) == (whole.calendar, whole.end)


def test_a_given_start_holds_for_every_group():
    groups = srgm.read_many(CASES / "late-release.csv", by="Version", start="2019-03-01")
    assert groups["2.0"].calendar == groups["1.0"].calendar


def test_a_late_release_in_a_weekly_sheet():
    weeks = [date(2024, 1, 1) + timedelta(weeks=k) for k in range(40)]
    rows = [f"{week},A,3" for week in weeks] + [f"{week},B,2" for week in weeks[30:]]
    groups = srgm.read_many(io.StringIO("\n".join(["Date,Release,Defects", *rows])), by="Release")
    assert groups["B"].counts.tolist() == [2] * 10
    assert groups["B"].calendar.start.date() == weeks[30]


def test_groups_that_ran_from_the_start_keep_it():
    rng = np.random.default_rng(0)
    days = rng.exponential(60, 300).astype(int)
    rows = [f"{date(2024, 1, 1) + timedelta(int(day))},G{rng.integers(30)}" for day in days]
    groups = srgm.read_many(io.StringIO("\n".join(["Created,Part", *rows])), by="Part")
    assert len({data.calendar for data in groups.values()}) == 1


def test_one_bad_count_does_not_make_each_week_a_defect():
    with pytest.raises(srgm.DataError, match="row 7") as refusal:
        srgm.read(CASES / "one-bad-cell.csv")
    assert not refusal.value.offers
    with pytest.raises(srgm.DataError, match="row 7"):
        srgm.readings(CASES / "one-bad-cell.csv")


COLUMNS = {
    "Week ending": [str(date(2025, 1, 10) + timedelta(weeks=k)) for k in range(8)],
    "Date": [str(date(2025, 1, 10) + timedelta(k)) for k in range(8)],
    "Week": range(1, 9),
    "Defects found": [9, 12, 7, 8, 3, 5, 1, 2],
    "Found": [9, 12, 7, 8, 3, 5, 1, 2],
    "Fixed": [2, 7, 6, 9, 4, 5, 3, 2],
    "Cumulative failures": [9, 21, 28, 36, 39, 44, 45, 47],
    "Test hours": [40, 35, 38, 20, 41, 39, 30, 36],
    "TBF": [3.5, 9, 2, 14, 30, 7, 55, 41],
    "Severity": [1, 3, 2, 2, 1, 3, 3, 2],
}


@pytest.mark.parametrize(
    ("header", "spoiled"),
    [
        ("Week ending,Defects found", "Defects found"),
        ("Week ending,Defects found", "Week ending"),
        ("Week ending,Found", "Found"),
        ("Week,Found,Fixed", "Found"),
        ("Date,Found,Fixed", "Found"),
        ("Date,Defects found", "Date"),
        ("Date,Cumulative failures", "Cumulative failures"),
        ("Week,Defects found,Test hours", "Defects found"),
        ("Week,Defects found,Test hours", "Test hours"),
        ("Date,TBF,Severity", "TBF"),
    ],
)
@pytest.mark.parametrize("row", [0, 4])
@pytest.mark.parametrize("cell", ["n/a", "", "-3"])
def test_no_offer_ignores_the_column_with_a_bad_cell(header, spoiled, row, cell):
    columns = {name: list(map(str, COLUMNS[name])) for name in header.split(",")}
    columns[spoiled][row] = cell
    content = "\n".join([header, *map(",".join, zip(*columns.values(), strict=True))])
    with pytest.raises(srgm.DataError) as refusal:
        text(content)
    for offer in refusal.value.offers:
        assert spoiled in offer.remedy.options["use"]
