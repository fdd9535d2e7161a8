"""Undated tables: every convention and way of saving gives the clean file's result."""

import io
import itertools

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from srgm_plugins import DataError, FailureCounts, FailureTimes
from srgm_plugins._reading.reader import read
from tests.samples.helpers import notes, text

GAPS = [3.5, 30, 1130, 81.25, 9]
TIMES = [3.5, 33.5, 1163.5, 1244.75, 1253.75]
CLEAN = FailureTimes.from_gaps(GAPS)
QUIET = FailureTimes.from_gaps(GAPS, quiet=40)
COUNTS = FailureCounts([1, 2, 3, 4], [5, 7, 0, 2])
UNEVEN = FailureCounts([8, 14, 22, 26], [5, 7, 0, 2])
BODY = "3.5\n30\n1130\n81.25\n9\n"
PAIRS = "1,3.5\n2,30\n3,1130\n4,81.25\n5,9\n"


def table(header, *columns):
    return "\n".join([header, *(",".join(map(str, row)) for row in zip(*columns, strict=True))])


@pytest.mark.parametrize(
    "content",
    [
        BODY,
        "gap\n" + BODY,
        " GAP \r" + BODY.replace("\n", "\r"),
        "System 40\n" + BODY,
        "time\n" + BODY,
        "# gaps\n" + BODY,
        "Failure times of release 2\n\nx\n" + BODY,
        "Time between failures\ngap\n" + BODY,
        "Release 2, build 17\nTBF\n" + BODY,
        "gap\nhours\n" + BODY,
        "gap\n" + BODY + "Total\n",
        "gap\n" + BODY + "\nSource: the test log\n",
        "gap\n3.5\n\n30\n# after the patch\n1130\n81.25\n9",
        "gap\n3,5\n30\n1130\n81,25\n9\n",
        "gap\n3,50\n30,00\n1.130,00\n81,25\n9,00\n",
        "3,5\n30\n1130\n81,25\n9\n",
        "gap\n3.5\n30\n1,130\n81.25\n9\n",
        "gap\n3.5\n30\n1 130\n81.25\n9\n",
        "gap\n3.5\n30\n1'130\n81.25\n9\n",
        'gap\n"3,5"\n30\n"1\u00a0130"\n"81,25"\n9\n',
        "gap,\n3.5,\n30,\n1130,\n81.25,\n9,\n",
        "gap\n3.5 h\n30 h\n1130 h\n81.25 h\n9 h\n",
        "gap (h)\n210 min\n30\n1130 hours\n81.25\n9\n",
        "gap\n3:30:00\n30:00:00\n1130:00:00\n81:15:00\n9:00:00\n",
        "3.5, 30, 1130, 81.25, 9\n",
        "3.5 30 1130 81.25 9",
        "3.5\t30\t1130\t81.25\t9",
        "3.5, 30, 1130,\n81.25, 9\n",
        "FN,IF\n" + PAIRS,
        "#,gap\n" + PAIRS,
        "Failure,Time\n" + PAIRS,
        "Failure No.,Inter-failure time [s]\n" + PAIRS,
        "Number of failures,Time since last failure\n" + PAIRS,
        "Failure #,TimeBetweenFailures\n" + PAIRS,
        "Nr,Abstand\n" + PAIRS,
        '"","x"\n' + PAIRS,
        ",0\n0,3.5\n1,30\n2,1130\n3,81.25\n4,9\n",
        "Project,Apollo\nDate,2024-05-01\nFailures,5\n\nFN,IF\n" + PAIRS,
        "Failure log\n2024-05-01\nFN,IF\n" + PAIRS,
        "Failures,\nFN,IF\n-,h\n" + PAIRS,
        "FN,IF\n" + PAIRS + "Total,1253.75\nAverage,250.75\n",
        "FN,IF\n" + PAIRS + ",1253.75\n",
        "FN,IF\n" + PAIRS + "Exported by the test rig\n",
        "FN,IF\n1,3.5\n2,30\nSubtotal,33.5\nFN,IF\n3,1130\n4,81.25,check this\n5,9\n",
        "FN,IF\n5,9\n4,81.25\n3,1130\n2,30\n1,3.5\n",
        "FN,IF\n1,3.5\n5,9\n2,30\n4,81.25\n3,1130\n",
        "FN IF\n" + PAIRS.replace(",", " "),
        "FN IF\n1 3,5\n2 30\n3 1130\n4 81,25\n5 9\n",
        "Log of release 2, week 3\nFailure  Time between failures\n" + PAIRS.replace(",", "    "),
        "sep=;\nFN;IF\n1;3,5\n2;30\n3;1.130\n4;81,25\n5;9\n",
        "Log, final, checked\nBy QA, May\nIF;Note\n3,5;a, b\n30;c\n1130;d\n81,25;e\n9;f\n",
        'Note,gap\na;b,3.5\n"c, d" ,30\n"Save" fails,"1,130"\n"two\nlines",81.25\nTotal crash,9\n',
        "```\n| FN | IF |\n|---|---:|\n| 1 | 3.5 |\n| 2 | 30 |\n| 3 | 1130 |\n| 4 | 81.25 |\n"
        "| 5 | 9 |\n```",
        table("Failure time", TIMES),
        table("Failure time", TIMES[::-1]),
        table("Cumulative time between failures", TIMES),
        table("Elapsed hours,Cumulative failures", TIMES, range(1, 6)),
        table("Time to fix (h),gap,Mean time between failures", TIMES, GAPS, TIMES),
        table("time,cumulative time", GAPS, TIMES),
        table("", range(1, 6), GAPS, TIMES),
        table("time,fault,indicator", GAPS, [0] * 5, [1] * 5),
    ],
)
def test_forms_of_the_same_gaps(content):
    assert text(content) == CLEAN


@pytest.mark.parametrize(
    "names",
    [p for n in (1, 2, 3) for p in itertools.permutations(["FN", "IF", "FT"], n) if p != ("FN",)],
)
def test_any_subset_of_sfrat_failure_columns(names):
    columns = {"FN": range(1, 6), "IF": GAPS, "FT": TIMES}
    assert text(table(",".join(names), *(columns[n] for n in names))) == CLEAN
    assert text(table(",".join([*names, "E"]), *(columns[n] for n in names), [4] * 5)) == CLEAN


@pytest.mark.parametrize(
    "names",
    [p for n in (1, 2, 3) for p in itertools.permutations(["T", "FC", "CFC"], n) if p != ("T",)],
)
def test_any_subset_of_sfrat_count_columns(names):
    columns = {"T": [8, 14, 22, 26], "FC": [5, 7, 0, 2], "CFC": [5, 12, 12, 14]}
    data = text(table(",".join(names), *(columns[n] for n in names)))
    assert data == (UNEVEN if "T" in names else COUNTS)


@pytest.mark.parametrize(
    "content",
    [
        "gap\n" + BODY + "-40\n",
        BODY + "\u221240\n",
        table("gap,failed", [*GAPS, 40], [1, 1, 1, 1, 1, 0]),
        table("gap,failed", [1.5, 2, *GAPS[1:], 15, 25], [0, 1, 1, 1, 1, 1, 0, 0]),
        table("gap,censored", [*GAPS, 40], ["no"] * 5 + ["yes"]),
        table("Failure time,failed", [*TIMES, 1293.75], ["TRUE"] * 5 + ["FALSE"]),
        table("time,fault,indicator", [*GAPS, 40], [0] * 6, [1, 1, 1, 1, 1, 0]),
        table("time,fault,type", [*GAPS, 40], [0] * 6, [1, 1, 1, 1, 1, 0]),
    ],
)
def test_failure_free_time(content):
    assert text(content) == QUIET


@pytest.mark.parametrize(
    ("header", "axis", "expected"),
    [
        ("time,count", [8, 14, 22, 26], UNEVEN),
        ("time,fault", [8, 6, 8, 4], UNEVEN),
        ("time,fault", [1, 1, 1, 1], COUNTS),
        ("Test hours,Failures", [8, 6, 8, 4], UNEVEN),
        ("Cumulative test hours,Defects found", [8, 14, 22, 26], UNEVEN),
        ("Interval length,Number of failures", [8, 6, 8, 4], UNEVEN),
        ("day,fault", [1, 2, 3, 4], COUNTS),
        ("Day,Failed", [0, 1, 2, 3], COUNTS),
        ("Week,New bugs", [14, 15, 16, 17], COUNTS),
        ("Week,# of defects", [51, 52, 1, 2], COUNTS),
        ("Week,failure", ["W1", "W2", "W3", "W4"], COUNTS),
        ("Month,Failures", ["Jan", "Feb", "Mar", "Apr"], COUNTS),
        ("Sprint,Bug count", ["Sprint 3", "Sprint 4", "Sprint 5", "Sprint 6"], COUNTS),
    ],
)
def test_time_axes_of_counts(header, axis, expected):
    assert text(table(header, axis, [5, 7, 0, 2])) == expected


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ("T,CFC\n0,0\n8,5\n14,12\n22,12\n26,14\n", UNEVEN),
        ("T,FC,CFC\n26,2,14\n22,0,12\n14,7,12\n8,5,5\n", UNEVEN),
        ("Week,Failures\n4,2\n3,0\n2,7\n1,5\nTotal,14\n", COUNTS),
        ("Week,Test hours,Failures\n1,8,5\n2,6,7\n3,0,0\n4,8,0\n5,4,2\n", UNEVEN),
        ("From,To,Failures\n0,8,5\n8,14,7\n14,22,0\n22,26,2\n", UNEVEN),
        ("Week,Defects found,Defects fixed\n1,5,1\n2,7,3\n3,0,6\n4,2,2\n", COUNTS),
        ("Week,Failures,Total failures\n1,5,5\n2,7,12\n3,0,12\n4,2,14\n", COUNTS),
        ("time,fault,indicator\n8,4,1\n6,7,0\n8,0,0\n4,1,1\n", UNEVEN),
        ("time,fault,indicator\n8,5,0\n6,7,0\n8,0,0\n4,2,0\n", UNEVEN),
        ('T,FC\n1,"1,200"\n2,7\n', FailureCounts([1, 2], [1200, 7])),
        ("T,FC\n5,1\n10,2\n15,3\n", FailureCounts([5, 10, 15], [1, 2, 3])),
    ],
)
def test_forms_of_counts(content, expected):
    assert text(content) == expected


@pytest.mark.parametrize(
    ("content", "named", "options", "expected"),
    [
        ("3\n30\n113\n", "--kind gaps", {"kind": "gaps"}, FailureTimes.from_gaps([3, 30, 113])),
        (table("time", TIMES), "--kind times", {"kind": "times"}, CLEAN),
        ("Failure time\n" + BODY, "--kind gaps", {"kind": "gaps"}, CLEAN),
        (
            table("t", [1, 2, 3, 4, 50, 6, 7, 8, 9, 10]),
            "row 7",
            {"kind": "gaps"},
            FailureTimes.from_gaps([1, 2, 3, 4, 50, 6, 7, 8, 9, 10]),
        ),
        (
            "5\n0\n2\n0\n1\n",
            "--kind counts",
            {"kind": "counts"},
            FailureCounts([1, 2, 3, 4, 5], [5, 0, 2, 0, 1]),
        ),
        ("8,5\n14,7\n22,0\n26,2\n", "--use 1=ends --use 2=counts", {"kind": "counts"}, UNEVEN),
        ("Viikko;Viat\n1;5\n2;7\n3;0\n4;2\n", "--kind", {"kind": "counts"}, COUNTS),
        ("time,fault\n8,5\n14,7\n22,0\n26,2\n", "--kind times", {"kind": "times"}, UNEVEN),
        ("time,count\n8,5\n6,7\n8,0\n4,2\n", "--kind gaps", {"kind": "gaps"}, UNEVEN),
        (
            table("IF,FT", GAPS, [3.5, 33.5, 1164.5, 1244.75, 1253.75]),
            "row 4",
            {"column": "if"},
            CLEAN,
        ),
        (
            "T,FC,CFC\n8,5,5\n14,7,13\n22,0,13\n26,2,15\n",
            "--use FC=counts",
            {"column": "FC"},
            UNEVEN,
        ),
        ("FN,IF\n1,3.5\n2,30\n4,1130\n5,81.25\n6,9\n", "--use IF=gaps", {"column": "2"}, CLEAN),
        (table("gap A,gap B", GAPS, TIMES), '--use "gap A=gaps"', {"column": "gap a"}, CLEAN),
        (table("a,b", [*GAPS, ""], [7, 1, 5, 2, 8, 3]), "--use a=gaps", {"column": 1}, CLEAN),
        (table("name,price", "abcde", GAPS), "--use price=gaps", {"column": "price"}, CLEAN),
        ("gap\n1,250\n2,500\n", "--decimal", {"decimal": ","}, FailureTimes.from_gaps([1.25, 2.5])),
        ("gap\n320\n14.390\n", "--decimal", {"decimal": ","}, FailureTimes.from_gaps([320, 14390])),
        (
            "FN;IF\n1;3\n2;1.125\n",
            "--decimal",
            {"decimal": "."},
            FailureTimes.from_gaps([3, 1.125]),
        ),
        ("3,5\n30,0\n1130,0\n81,25\n9,0\n", "--decimal ,", {"decimal": ","}, CLEAN),
        (
            "gap\n" + BODY + "1253.75\n",
            "sum of the values above",
            {"kind": "gaps"},
            FailureTimes.from_gaps([*GAPS, 1253.75]),
        ),
        (
            "Week,Failures\n1,5\n2,12\n3,15\n4,17\n5,18\n",
            "running total",
            {"kind": "counts"},
            FailureCounts([1, 2, 3, 4, 5], [5, 12, 15, 17, 18]),
        ),
    ],
)
def test_ambiguity_is_refused_and_the_named_option_settles_it(content, named, options, expected):
    with pytest.raises(DataError) as refusal:
        text(content)
    assert named in str(refusal.value)
    assert text(content, **options) == expected


@pytest.mark.parametrize(
    "bad", ["n/a", "NaN", "inf", "#DIV/0!", "-5", "3x", "1.2.3", "1e999", "1_0"]
)
@pytest.mark.parametrize("place", [0, 2, 4])
@pytest.mark.parametrize("header", ["FN,IF", "gap", ""])
def test_a_bad_cell_is_reported_by_row_column_and_value(header, place, bad):
    if bad == "-5" and place == 4:
        bad = "--5"
    cells = [*GAPS[:place], bad, *GAPS[place + 1 :]]
    with pytest.raises(DataError) as refusal:
        text(table(header, *([range(1, 6)] if "," in header else []), cells))
    column = repr(header.split(",")[-1]) if header else 1
    assert f"row {place + 2}, column {column}, {bad!r}" in str(refusal.value)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "no data"),
        ("gap\n", "no rows"),
        ("gap\nsoon\n3\n1\n", "row 2, column 'gap', 'soon'"),
        ('gap\n3\n""\n1\n', "row 3"),
        ("FN,IF\n1,3\n2,\n3,1\n", "row 3, column 'IF', the empty cell"),
        ("FN,IF\n1,3\n2,5\n3,\n", "row 4, column 'IF', the empty cell"),
        ("FN,IF\n1,3\n2,1,130\n3,1\n", "Row 3"),
        ("FN,IF,Note\n1,3,a\n2,1,130,\n3,1,\n", "Row 3"),
        ('gap,note\n3,"open\n5,b\n1,c\n', "line 2"),
        ("gap\n3.5\n2,5\n4.5\n", "row 3, column 'gap', '2,5'"),
        ("gap,failed\n3,1\n5,2\n", "row 3, column 'failed', '2'"),
        ("T,FC\n1,2\n2,1.5\n", "row 3, column 'FC', '1.5'"),
        ("T,CFC\n1,5\n2,4\n", "row 3, column 'CFC', '4'"),
        ("T,FC\n1,5\n3,4\n2,1\n4,1\n", "row 4, column 'T', '2'"),
        ("T,FC\n0,5\n1,4\n", "no test time"),
        ("From,To,Failures\n0,8,5\n10,14,7\n", "row 3, column 'From'"),
        ("FN\n1\n2\n3\n", "--use"),
        ("gap,count\n3,2\n5,1\n", "or the lengths"),
        ("gap\n3 h\n5 min\n7\n", "no unit"),
        ("gap\n\x1b[31m3\n5\n1\n", r"'\x1b[31m3'"),
    ],
)
def test_refusals_name_the_cause(content, message):
    with pytest.raises(DataError) as refusal:
        text(content)
    assert message in str(refusal.value)


def test_numbered_fractions_can_only_be_gaps():
    assert text(PAIRS) == CLEAN


def test_rounded_columns_still_agree():
    assert text("IF,FT\n0.33,0.33\n0.33,0.67\n0.33,1.00\n").n_failures == 3


def test_thousands_separators_in_whole_numbers():
    expected = FailureTimes.from_gaps([320, 14390, 9])
    assert text('FN,IF\n1,320\n2,"14,390"\n3,9\n') == expected
    assert text("FN;IF;FT\n1;320;320,0\n2;14.390;14.710,0\n3;9;14.719,0\n") == expected
    assert "Took '14,390' to be 14390" in notes(text("gap\n320\n14,390\n9\n"))
    assert text("FN;IF\n1;1,125\n2;2,375\n") == FailureTimes.from_gaps([1.125, 2.375])


def test_every_skipped_row_is_announced():
    said = notes(text("Release 2\n\nFN,IF,Who\n1,3,a\n\n2,1,b\nTotal,4,\n"))
    for part in "row 1 above", "row 5: empty", "row 7: a total", "'IF' as times between", "'Who'":
        assert part in said


@pytest.mark.parametrize(
    ("header", "unit"),
    [
        ("gap", None),
        ("Time between failures (h)", "hours"),
        ("TBF [CPU sec]", "seconds"),
        ("gap_min", "minutes"),
        ("Days between failures", "days"),
        ("gap (1000 h)", "1000 h"),
    ],
)
def test_unit_comes_from_the_header(header, unit):
    assert text(f"{header}\n{BODY}").unit == unit


def test_filtering_gaps_does_not_lose_the_time_of_other_failures():
    severity = ["high", "low", "high", "low", "high"]
    high = {"where": {"Severity": "high"}}
    both = table("IF,FT,Severity", GAPS, TIMES, severity)
    assert text(both, **high) == FailureTimes.from_times(TIMES[::2])
    alone = table("IF,Severity", GAPS, severity)
    with pytest.raises(DataError, match="left out"):
        text(alone, **high)
    assert text(alone, kind="gaps", **high) == FailureTimes.from_gaps(GAPS[::2])


@given(
    cents=st.lists(st.integers(1, 10**9), min_size=2, max_size=12),
    delimiter=st.sampled_from(",;\t|"),
    marks=st.sampled_from([".", ",", ".,", ",.", ", ", ".'"]),
    newline=st.sampled_from(["\n", "\r\n", "\r"]),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252"]),
    title=st.sampled_from(["", "Prüfung; Teil 2, Mai"]),
    order=st.permutations([0, 1, 2]),
)
def test_any_way_of_saving_gives_the_same_gaps(
    cents, delimiter, marks, newline, encoding, title, order
):
    def cell(value):
        written = f"{value / 100:,.2f}".translate({ord("."): marks[0], ord(","): marks[1:]})
        return f'"{written}"' if delimiter in written else written

    rows = [["FN", "IF", "FT"]]
    rows += [[str(n), cell(c), cell(sum(cents[:n]))] for n, c in enumerate(cents, 1)]
    lines = [title, *(delimiter.join(row[i] for i in order) for row in rows)]
    data = read(io.BytesIO(newline.join(lines).encode(encoding)))
    np.testing.assert_array_equal(data.gaps, np.array(cents) / 100)
