"""CASRE's files, the choice of a delimiter, and repeated names in JSON."""

import csv
import io
import random

import pytest

from srgm_plugins import DataError, FailureCounts, FailureTimes
from srgm_plugins._reading.formats import open_source
from srgm_plugins._reading.options import Options
from tests.samples.helpers import text


def grid(content):
    return open_source(io.BytesIO(content.encode()), Options()).grids[""]()


@pytest.mark.parametrize(
    ("gap", "end"), [("\t", "\n"), ("    ", " \r\n"), (" ", "\r"), (";", ";\n")]
)
@pytest.mark.parametrize("tail", ["", "\x1a", "\n\n"])
def test_casre(gap, end, tail):
    def casre(*lines):
        return text(end.join(lines).replace(",", gap) + tail)

    times = casre("Seconds", "1,3,1", "2,30.5,9", "3,1.13e2,1", "4,0,2")
    assert (times, times.unit) == (FailureTimes.from_gaps([3, 30.5, 113, 0]), "seconds")
    counts = casre("Hours", "1,9.0,40.0,1", "2,0,20,1", "3,12,40,1")
    assert (counts, counts.unit) == (FailureCounts([40, 60, 100], [9, 0, 12]), "hours")
    assert casre("Rig 7", "", "Hours", "1,9,40,1", "2,0,20,1", "3,12,40,1") == counts
    by_severity = casre("Days", "1,2,5,1", "1,3,5,2", "2,4,7,1")
    assert by_severity == FailureCounts([5, 12], [5, 4])


@pytest.mark.parametrize(
    "body", ["1 2 2\n2 1 3\n3 4 7\n", "5 3 1\n9 4 1\n", "1 3 40\n2 4 41\n", "1,,5,1\n2,,7,1\n"]
)
def test_other_tables_under_a_unit_are_not_casre(body):
    assert grid("Days\n" + body).header is None


@pytest.mark.parametrize("delimiter", ",;\t|")
def test_a_pasted_log_does_not_decide_the_delimiter(delimiter):
    pick = random.Random(delimiter)
    for other in ",;\t| ":
        log = "\n".join(other.join(map(str, pick.sample(range(999), 6))) for _ in range(400))
        rows = [["gap", "Description"], *([str(n), "It broke"] for n in range(9))]
        rows[pick.randrange(1, 10)][1] = f'It said "no":\n{log}'
        csv.writer(file := io.StringIO(), delimiter=delimiter).writerows(rows)
        assert [row for row in grid(file.getvalue()).rows if row] == rows


@pytest.mark.parametrize(
    ("header", "names"),
    [
        ("No. Time (CPU minutes)", ["No.", "Time (CPU minutes)"]),
        ("No. Gap[CPU s]", ["No.", "Gap[CPU s]"]),
        ("Failure number   Run time", ["Failure number", "Run time"]),
    ],
)
def test_phrases_stay_whole_between_spaces(header, names):
    assert grid(header + "\n1 30\n2 4\n3 11\n4 8\n").rows[0] == names


@pytest.mark.parametrize("delimiter", "\t; ")
def test_a_legend_does_not_decide_the_delimiter(delimiter):
    legend = "Rig 7, 2 racks, 3 weeks\n" + "Left, the number, 1, 2, 3\n" * 8
    rows = [["1", "30"], ["2", "4"], ["3", "11"], ["4", "8"]]
    assert grid(legend + "\n" + "\n".join(map(delimiter.join, rows))).rows[-4:] == rows


@pytest.mark.parametrize(
    "content",
    [
        '{"gap": [3, 1], "gap": [7, 2]}',
        '[{"gap": 3, "gap": 7}, {"gap": 1, "gap": 2}]',
        '[{"gap": 3, "fields": {"gap": 7}}, {"gap": 1, "fields": {"gap": 2}}]',
        '{"columns": ["gap", "gap"], "data": [[3, 7], [1, 2]]}',
        "data.frame(gap = c(3, 1), gap = c(7, 2), check.names = FALSE)",
        "list(gap = c(3, 1), gap = c(7, 2))",
    ],
)
def test_two_columns_of_one_name_are_both_kept(content):
    with pytest.raises(DataError):
        text(content)
    assert text(content, column=1) == FailureTimes.from_gaps([3, 1])
    assert text(content, column=2) == FailureTimes.from_gaps([7, 2])
