"""Histories that were pickled, by this release and by earlier ones."""

import io
import pickle
import subprocess
import sys
from datetime import UTC, date, datetime, time, timedelta

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import srgm_plugins as srgm
from srgm_compat._bridge.histories import restore, store
from srgm_compat._bridge.values import plain
from srgm_plugins._examples import example_file
from srgm_plugins._history.cells import Formula, Misfit
from srgm_plugins._history.packing import PackedRows

from ..samples.helpers import SAMPLES, text

CASES = SAMPLES / "cases"
RELEASES = ["0.1", "0.2", "0.3"]
CELLS = st.one_of(
    st.text(st.sampled_from('a,é\n\r\x1e\x1f"\\{\udc80')),
    st.sampled_from([None, True, 3, 2.5, 10**30, Formula("=A1"), Misfit("x"), ("a", date.max)]),
    st.sampled_from([datetime(2024, 3, 1, 9, tzinfo=UTC), time(9), timedelta(2, 3, 4), date.min]),
)


def stored(release):
    return pickle.loads((SAMPLES / "pickles" / f"{release}.pickle").read_bytes())


def arrays_of(data):
    owners = [data, data.closings] if data.closings else [data]
    values = [value for owner in owners for value in vars(owner).values()]
    values += getattr(data, "covariates", {}).values()
    return [value for value in values if isinstance(value, np.ndarray)]


def test_a_fresh_process_opens_the_pickles_of_every_release():
    paths = [SAMPLES / "pickles" / f"{release}.pickle" for release in RELEASES]
    code = "import pickle, sys; print(*(pickle.load(open(p, 'rb'))[1].end for p in sys.argv[1:]))"
    run = subprocess.run([sys.executable, "-c", code, *paths], capture_output=True, text=True)
    assert run.stdout.split() == [str(stored(release)[1].end) for release in RELEASES], run.stderr


def test_the_third_releases_histories_open_whole_but_have_no_table():
    exact, counted = stored("0.3")
    assert exact == srgm.FailureTimes.from_times([0.5, 3.75])
    assert exact.closings.closed.tolist() == [2.5, np.inf]
    assert exact.calendar.holidays == (date(2024, 5, 1),)
    assert exact.source.filters == ("Priority=Major",)
    measures = {"effort": [8, 6, 5], "covariates": {"runs": [3, 1, 2]}}
    assert counted == srgm.FailureCounts([1, 2, 3], [4, 2, 1], **measures)
    assert srgm.analyze(exact, target_open=0).target_met is False
    with pytest.raises(srgm.DataError, match="no table"):
        exact.where("Priority=Major")


@pytest.mark.parametrize("release", [*RELEASES, "now"])
def test_the_arrays_of_an_unpickled_history_are_read_only(release):
    histories = stored("0.3" if release == "now" else release)
    if release == "now":
        histories = pickle.loads(pickle.dumps(histories))
    arrays = [array for data in histories for array in arrays_of(data)]
    assert len(arrays) >= 4
    assert not any(array.flags.writeable for array in arrays)


@given(st.lists(st.lists(CELLS, max_size=4), max_size=5))
def test_packed_rows_come_back_as_they_were(rows):
    packed = PackedRows(PackedRows.of(rows).content)
    assert list(packed) == packed[:] == rows
    assert [list(map(type, row)) for row in packed] == [list(map(type, row)) for row in rows]


def described(data):
    notes = [str(note) for note in (*data.source.notes, *data.source.cautions)]
    return data, data.calendar, data.closings, data.source.filters, notes


@pytest.mark.parametrize(
    ("source", "options", "column"),
    [
        (lambda: example_file("tracker"), {"where": "Priority>=Major", "bin": "week"}, "Component"),
        (lambda: pd.read_csv(example_file("tracker"), parse_dates=["Created"]), {}, "Version"),
        (lambda: CASES / "gitlab-labels.csv", {"holidays": "2024-03-08"}, "Labels"),
        (lambda: CASES / "jira-rss.xml", {}, "key"),
        (lambda: SAMPLES / "r-dates.rds", {}, "severity"),
        (lambda: SAMPLES / "chart-beside-data.xls", {}, "Created"),
        (
            lambda: io.StringIO("04|03|2024,a\n11|03|2024,b\n"),
            {"date_format": "%d|%m|%Y", "use": {1: "dates"}},
            2,
        ),
        (
            lambda: io.StringIO(
                "createdAt,isPullRequest,Team\n2024-03-01,false,a\n2024-03-09,true,a\n"
                "2024-03-04,false,b\n"
            ),
            {},
            "Team",
        ),
    ],
)
def test_a_stored_or_packed_history_has_the_same_parts(source, options, column, monkeypatch):
    history = srgm.read(source(), **options)
    expected = {name: described(data) for name, data in history.by(column).items()}
    assert len(expected) > 1
    monkeypatch.setattr("srgm_plugins._reading.export._MOST_CELLS_UNPACKED", 0)
    for copy in (
        pickle.loads(pickle.dumps(history)),
        restore(plain(store(history, with_table=True))),
        srgm.read(source(), **options),
    ):
        assert {name: described(data) for name, data in copy.by(column).items()} == expected


def test_a_pickled_part_keeps_the_numbers_of_its_rows():
    content = "Bugs of March\n\nCreated,P\n2024-03-01,a\n2024-03-02,b\n2024-03-09,a\n"
    part = pickle.loads(pickle.dumps(text(content))).where("P=a")
    assert "left out 1 (row 5)" in " ".join(part.source.notes)


def test_a_pickle_is_not_much_larger_than_the_file():
    size = len(example_file("tracker").read())
    assert len(pickle.dumps(srgm.example("tracker"))) < 2 * size


def test_changing_a_frame_afterwards_does_not_change_the_history(monkeypatch):
    monkeypatch.setattr("srgm_plugins._reading.formats.grid._CELLS_AT_ONCE", 100)
    monkeypatch.setattr("srgm_plugins._reading.export._MOST_CELLS_UNPACKED", 50)
    frame = pd.read_csv(example_file("tracker"))
    history = srgm.read(frame)
    frame.loc[:, "Priority"] = "Minor"
    assert history.where("Priority=Blocker").n_failures == 27
