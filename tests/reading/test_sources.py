"""Kinds of source, encodings, workbooks, pandas and many histories."""

import contextlib
import csv
import gzip
import hashlib
import io
import json
import subprocess
import sys
from datetime import datetime, timedelta

import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from benchmarks import datasets
from srgm_plugins import DataError, FailureCounts, FailureTimes, InputError
from srgm_plugins._examples import published
from srgm_plugins._reading.reader import read, read_many
from tests.places import ROOT
from tests.samples.helpers import CLEAN, CSV, GAPS, SHEET, notes, repacked, workbook


def test_paths_files_and_standard_input_have_one_fingerprint(tmp_path, monkeypatch):
    path = tmp_path / "abc(1).csv"
    content = CSV.replace("\n", "\r\n").encode()
    path.write_bytes(content)
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(content)))
    with path.open("rb") as binary, path.open(encoding="utf-8") as decoded:
        results = [read(source) for source in (path, str(path), binary, decoded, "-")]
    assert all(data == CLEAN for data in results)
    assert [data.source.name for data in results] == [path.name] * 4 + ["standard input"]
    assert {data.source.sha256 for data in results} == {hashlib.sha256(content).hexdigest()}


def test_what_cannot_be_opened(tmp_path):
    closed = io.StringIO()
    closed.close()
    for source in tmp_path / "none.csv", tmp_path, "a\0b", "x" * 5000, "", [3, 30], None, closed:
        with pytest.raises(DataError):
            read(source)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1", "workbook"),
        (b"<html><table>", "HTML"),
        (b"PK\3\4 cut short", "workbook"),
        (gzip.compress(CSV.encode())[:-9], "damaged"),
        (b"RDX3\nX\n\0\0", "R file"),
        (bytes(range(256)) * 4, "not text"),
        (b'[{"gap": 3}, {"gap": ', "line 1, column 22"),
        (b"[" * 100_000, "nested"),
        (b'[{"gap": 3}, {"gap": null}]', "record 2, column 'gap'"),
        (b"[3, true, 1]", "value 2"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_foreign_and_damaged_files(content, message):
    with pytest.raises(DataError, match=message):
        read(io.BytesIO(content))


@pytest.mark.parametrize(
    ("encoding", "word"),
    [
        ("utf-8-sig", "größer"),
        ("utf-16", "größer"),
        ("utf-16-le", "größer"),
        ("cp1252", "größer"),
        ("cp1251", "Ошибка при сохранении файла"),
        ("cp932", "ファイルの保存に失敗しました"),
    ],
)
def test_encodings_are_detected_and_announced(encoding, word):
    content = "gap,note\n" + "".join(f"{gap},{word}\n" for gap in GAPS)
    data = read(io.BytesIO(content.encode(encoding)), where={"note": word})
    assert data == CLEAN
    assert encoding == "utf-8-sig" or encoding in notes(data)


def test_a_named_encoding_is_used_and_checked():
    content = "gap,note\n3,żółć\n1,b\n".encode("cp852")
    assert read(io.BytesIO(content), encoding="cp852", where={"note": "żółć"}).n_failures == 1
    with pytest.raises(DataError, match="not valid utf-8 at byte 12"):
        read(io.BytesIO(content), encoding="utf-8")
    with pytest.raises(DataError, match="--encoding"):
        read(workbook(Data=SHEET), encoding="cp1252")


def test_compressed_text_and_very_long_cells():
    assert read(io.BytesIO(gzip.compress(CSV.encode()))) == CLEAN
    assert read(io.StringIO(f'gap,log\n3,"{"trace " * 50_000}"\n1,b\n')).n_failures == 2


@pytest.mark.parametrize(
    "content",
    [
        json.dumps(GAPS),
        json.dumps({"gaps": GAPS, "system": "A"}),
        json.dumps([{"gap": str(gap)} for gap in GAPS]),
        json.dumps(SHEET),
        pd.DataFrame({"IF": GAPS}).to_json(),
        pd.DataFrame({"IF": GAPS}).to_json(orient="split"),
        pd.DataFrame({"IF": GAPS}).to_json(orient="index"),
        pd.DataFrame({"IF": GAPS}).to_json(orient="table"),
        pd.DataFrame({"IF": GAPS}).to_json(orient="records", lines=True),
        pd.Series(GAPS).to_json(),
    ],
)
def test_json_shapes(content):
    assert read(io.StringIO(content)) == CLEAN


def test_workbook_as_people_keep_it():
    rows = [["Release 2"], [], *([None, *row] for row in SHEET), [], [None, "Total", sum(GAPS)]]
    rows[4][2] = " 30 "
    data = read(
        workbook(Notes=[["Kept by QA"], ["Updated", datetime(2024, 5, 1)]], Data=rows, X=[])
    )
    assert data == CLEAN
    assert "sheet 'Data'" in notes(data)
    assert "'Notes'" in notes(data)


def test_several_sheets_are_listed():
    sheets = {"SYS1": SHEET, "Weekly": [["T", "FC"], [1, 5], [2, 1]]}
    with pytest.raises(DataError, match=r"--sheet.*'SYS1' and 'Weekly'"):
        read(workbook(**sheets))
    with pytest.raises(DataError, match="Did you mean 'Weekly'"):
        read(workbook(**sheets), sheet="Weekley")
    assert read(workbook(**sheets), sheet="sys1") == CLEAN
    assert read(workbook(**sheets), sheet="2") == FailureCounts([1, 2], [5, 1])


def test_workbook_dates_durations_and_formulas():
    days = [["Found"], [datetime(2024, 3, 13)], [datetime(2024, 3, 11)]]
    assert read(workbook(A=days)) == FailureCounts([1, 2, 3], [1, 0, 1])
    durations = read(workbook(A=[["gap"], *([timedelta(hours=gap)] for gap in GAPS)]))
    assert (durations, durations.unit) == (CLEAN, "hours")
    with pytest.raises(DataError, match=r"row 2.*=1\+2"):
        read(workbook(A=[["FN", "IF"], [1, "=1+2"], [2, "=2+3"]]))


def test_a_wrong_declared_size_loses_no_rows():
    assert read(repacked(workbook(A=SHEET), lambda xml: xml.replace(b"A1:B9", b"A1:B3"))) == CLEAN


def test_pandas():
    frame = pd.DataFrame({"IF": GAPS, "Note": [None, *"abcdefg"]})
    for source in frame, frame["IF"], pd.Series(GAPS), pd.DataFrame(GAPS), frame.convert_dtypes():
        assert read(source) == CLEAN
    assert read(pd.Series(pd.to_timedelta(GAPS, unit="h"))) == CLEAN
    assert read(frame).source.sha256 != read(frame[:-1]).source.sha256
    weeks = pd.DataFrame({"Failures": [5, 1]}, index=pd.Index([2, 4], name="T"))
    assert read(weeks) == FailureCounts([2, 4], [5, 1])
    days = pd.date_range("2024-03-11", periods=3, tz="Asia/Tokyo")
    daily = read(pd.Series([5, 0, 2], index=days))
    assert (daily, daily.calendar.start.day) == (FailureCounts([1, 2, 3], [5, 0, 2]), 11)
    with pytest.raises(DataError, match="row 2"):
        read(pd.Series([3, None, 1]))
    with pytest.raises(DataError, match="row 2"):
        read(pd.DataFrame({"id": [1, 2], "created": [days[0], pd.NaT]}))


def test_many_files_get_distinct_names_and_a_bad_one_stops_nothing(tmp_path):
    paths = [tmp_path / folder / "log.csv" for folder in ("a", "b")]
    for path in paths:
        path.parent.mkdir()
        path.write_text(CSV)
    results = read_many([paths[0], tmp_path / "none.csv", paths[1], paths[1]])
    assert list(results) == ["a/log.csv", "none.csv", "b/log.csv", "b/log.csv (2)"]
    assert isinstance(results.pop("none.csv"), DataError)
    assert all(data == CLEAN for data in results.values())


def test_every_sheet_and_every_group():
    results = read_many([workbook(A=SHEET, Bad=[["gap"], [3], ["x"]], Empty=[])], all_sheets=True)
    assert list(results) == ["A", "Bad"]
    assert results["A"] == CLEAN
    assert "sheet 'Bad': In row 3" in str(results["Bad"])
    content = "System,FN,IF\nA,1,3\nA,2,1\nB,1,7\nB,2,oops\nC,1,5\nC,2,6\n"
    groups = read_many(io.StringIO(content), by="system", unit="hours")
    assert (groups["A"], groups["C"].unit) == (FailureTimes.from_gaps([3, 1]), "hours")
    assert "row 5" in str(groups["B"])


def test_bad_options_for_many_are_raised():
    for options in {"colum": "a"}, {"sheet": "A", "all_sheets": True}, {"by": 0}:
        with pytest.raises(InputError):
            read_many([io.StringIO(CSV)], **options)


def test_a_csv_file_imports_no_heavy_library():
    code = (
        "import io, sys; from srgm_plugins import read; read(io.BytesIO(b'gap\\n3\\n1'));"
        "print(*{'pandas', 'olefile', 'rdata', 'dateutil', 'charset_normalizer'} & {*sys.modules})"
    )
    run = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True)
    assert run.stdout.strip() == ""


def test_musas_series():
    for name, path in datasets.musa_files().items():
        assert read(path) == datasets.musa_history(name), name


def test_published_series():
    paths = [ROOT / "srgm_plugins" / "_examples" / f"{name}.csv" for name in published()]
    paths += sorted(datasets.FOLDER.glob("musa/*.csv"))
    assert paths
    for path in paths:
        header, *rows = csv.reader(path.read_text().splitlines())
        first = [float(row[0]) for row in rows]
        if header[0] == "time":
            expected = FailureCounts(first, [int(row[1]) for row in rows])
        else:
            quiet = first.pop() if rows[-1][1:] == ["0"] else 0
            expected = FailureTimes.from_gaps(first, quiet)
        assert read(path) == expected, path.name


PIECES = [
    *["gap", "IF", "FT", "FN", "T", "FC", "CFC", "time", "fault", "failed", "Created", "Date"],
    *["Week", "Found", "Total", "NA", "c(", ")", "<-", "[", "]", "{", "}", ":"],
    *["3", "0", "-1", "2.5", "1,234", "1e308", "2024-03-11", "13/04/24", "10:30", "h", '"', " "],
    *[",", ";", "\t", "\n"] * 5,
]


@settings(max_examples=300)
@given(
    pieces=st.lists(st.sampled_from(PIECES), max_size=30),
    kind=st.sampled_from([None, "gaps", "times", "counts", "dates"]),
)
def test_nonsense_gives_a_history_or_a_data_error(pieces, kind):
    with contextlib.suppress(DataError):
        assert read(io.StringIO("".join(pieces)), kind=kind).n_failures > 0
