"""Whatever the layout, a file is read rightly, or refused with the right reading on offer."""

import io
from datetime import date, timedelta

import numpy as np
import pytest

import srgm_plugins as srgm
from srgm_plugins import DataError, FailureCounts, FailureTimes
from srgm_plugins._messages import Remedy
from tests.advice import remedies_in
from tests.samples.helpers import notes, text

HEADERS = {
    "number": ["FN", "No.", "Failure number"],
    "gap": ["IF", "TBF", "Time between failures", "gap"],
    "time": ["FT", "Failure time", "Cumulative time", "Time"],
    "severity": ["Severity"],
    "period": ["Week", "Day", "T", "Interval number"],
    "date": ["Date"],
    "end": ["T", "Time", "Cumulative test hours"],
    "length": ["Length", "Test hours", "time"],
    "count": ["FC", "Failures", "Defects found", "fault"],
    "total": ["CFC", "Cumulative failures", "Total defects", "FC", "Failures"],
}
TIMED = "gap|time|number gap|number time|number gap time|gap time|number gap severity"
COUNTED = "count|total|period count|period total|period count total|date count|date total"
UNEVEN = "end count|end total|length count|end count total|period count length"
LAYOUTS = [layout for group in (TIMED, COUNTED, UNEVEN) for layout in group.split("|")]


def random_history(layout, rng):
    n = int(rng.integers(8, 60))
    steps = np.arange(1, n + 1)
    growth = np.exp(rng.uniform(-1, 3) * steps / n)
    if layout in TIMED.split("|"):
        gaps = np.round(rng.exponential(growth * 10 ** rng.uniform(1, 3)), rng.choice([0, 1])) + 1
        columns = {"number": steps, "gap": gaps, "time": np.cumsum(gaps).round(1)}
        return FailureTimes.from_gaps(gaps), columns | {"severity": rng.integers(1, 5, n)}
    counts = rng.poisson(rng.gamma(2, 10 ** rng.uniform(0, 1.3) / growth)) + (steps == 1)
    lengths = rng.integers(2, 41, n) if layout in UNEVEN.split("|") else np.ones(n, int)
    days = [date(2024, 3, 4) + timedelta(i) for i in range(n)]
    columns = {"period": steps, "date": days, "end": np.cumsum(lengths), "length": lengths}
    columns |= {"count": counts, "total": np.cumsum(counts)}
    return FailureCounts(np.cumsum(lengths), counts), columns


def written(layout, headed, rng):
    truth, columns = random_history(layout, rng)
    names = []
    for part in layout.split():
        names.append(rng.choice([name for name in HEADERS[part] if name not in names]))
    rows = [names] * headed + list(zip(*map(columns.get, layout.split()), strict=True))
    delimiter = rng.choice([",", ";", "\t"] + [" "] * (not headed))
    return truth, "\n".join(delimiter.join(map(str, row)) for row in rows)


def same(data, truth):
    return type(data) is type(truth) and all(
        len(a) == len(b) and np.allclose(a, b)
        for a, b in zip(data.cumulative(), truth.cumulative(), strict=True)
    )


@pytest.mark.parametrize("headed", [True, False])
@pytest.mark.parametrize("layout", LAYOUTS)
def test_random_histories_in_every_layout(layout, headed):
    for seed in range(2):
        truth, content = written(layout, headed, np.random.default_rng([seed, len(layout)]))
        try:
            data = text(content)
            # Bare whole numbers can be gaps or counts. Then the other reading must be told of.
            found = [data]
            said = [] if headed else remedies_in(*data.source.cautions)
        except DataError as refusal:
            found = []
            said = refusal.remedies
        # Under "--decimal ," two columns would be one, with questions of its own.
        found += [text(content, **more) for more in said if "decimal" not in more]
        assert any(same(data, truth) for data in found), (content, said)
        for reading in srgm.readings(io.BytesIO(content.encode())):
            assert text(content, **reading.options) == reading.data


def test_the_flags_on_offer_do_what_their_keywords_do(cli, tmp_path):
    (tmp_path / "log.csv").write_text("Week,Bugs $ (new)\n1,5\n2,12\n3,15\n4,17\n5,18\n")
    printed = cli("analyze log.csv", status=2).stderr
    with pytest.raises(DataError) as refusal:
        srgm.read(tmp_path / "log.csv")
    totals = set()
    for keywords in refusal.value.remedies:
        flags = str(Remedy(keywords)).rpartition(" (use=")[0] or f"--kind {keywords['kind']}"
        assert f"{flags} (" in printed
        shown = cli(f"fit log.csv --model goel-okumoto {flags}").stdout
        totals.add(n := srgm.read(tmp_path / "log.csv", **keywords).n_failures)
        assert f"{n} failures" in shown
    assert {18, 67} <= totals


def test_lengths_beside_a_time_that_only_numbers_the_periods():
    assert text("T,FC,Length\n1,5,8\n2,3,20\n3,4,2\n") == FailureCounts([8, 28, 30], [5, 3, 4])


def test_stated_roles_overrule_headers_and_values():
    content = "gap,FC,FT\n1,5,2\n2,9,3\n4,11,1\n"
    assert text(content, use={"gap": "ends", "FC": "cumulative"}) == FailureCounts(
        [1, 2, 4], [5, 4, 2]
    )
    assert text(content, use=["FT=gaps"]) == FailureTimes.from_gaps([2, 3, 1])
    assert text(content, use={3: "counts", 2: "lengths"}) == FailureCounts([5, 14, 25], [2, 3, 1])
    with pytest.raises(DataError, match="none holds the failures"):
        text(content, use={"gap": "ends"})


WEEKLY = "Week,Defects found,Test hours,Builds\n1,9,40,2\n2,4,10,1\n3,0,0,3\n4,5,35,1\n"


def test_effort_and_covariates():
    data = text(WEEKLY, effort="Test hours", covariates="Builds")
    assert (data.ends.tolist(), data.effort.tolist()) == ([1, 2, 3, 4], [40, 10, 0, 35])
    assert (data.effort_unit, data.covariates["Builds"].tolist()) == ("hours", [2, 1, 3, 1])
    running = "Week,FC,Cumulative hours\n1,9,40\n2,4,50\n3,0,50\n4,5,85\n"
    assert text(running, effort=3).effort.tolist() == [40, 10, 0, 35]
    assert "--effort Testers" in notes(text("Week,Defects found,Testers\n1,9,4\n2,4,2\n3,1,3\n"))
    with pytest.raises(DataError, match="row 3, column 'Test hours', '-10'"):
        text(WEEKLY.replace(",10,", ",-10,"), effort="Test hours")


def test_hours_that_rise_in_steps_may_be_amounts_or_a_running_total():
    rows = (f"{week + 1},{9 - week % 4},{10 * (week // 2 + 1)}\n" for week in range(12))
    with pytest.raises(DataError, match=r"(?s)an effort of 60\b.*an effort of 420"):
        text("Week,Defects found,Hours\n" + "".join(rows), effort="Hours")


def test_undated_data_starts_at_a_time():
    assert text("FT\n105\n110\n130\n", start=100) == FailureTimes.from_gaps([5, 5, 20])
    assert text("T,FC\n10,4\n20,3\n30,1\n", start=10) == FailureCounts([10, 20], [3, 1])


def test_months_and_holidays():
    content = "Created\n2024-01-15\n2024-02-01\n2024-02-29\n2024-03-31\n"
    monthly = text(content, bin="month", start="2024-01-01")
    assert monthly == FailureCounts([31, 60, 91], [1, 2, 1])
    # Of 16 days from Monday 16 December, 12 are weekdays, and 4 of those holidays.
    content = "Created\n2024-12-16\n2024-12-20\n2024-12-31\n"
    data = text(content, working_days=True, holidays="2024-12-23..2024-12-25,2024-12-27")
    assert data.counts.tolist() == [1, 0, 0, 0, 1, 0, 0, 1]
    assert data.calendar.to_date(5.5).date() == date(2024, 12, 26)


def test_each_label_of_a_cell_counts():
    content = 'Created,Labels\n2024-03-04,"bug,ui"\n2024-03-05,ui\n2024-03-08,"db, bug"\n'
    assert text(content, where="Labels=bug").n_failures == 2
    assert text(content, where="Labels!=bug").n_failures == 1
    groups = srgm.read_many(io.BytesIO(content.encode()), by="Labels")
    assert {name: data.n_failures for name, data in groups.items()} == {"bug": 2, "ui": 2, "db": 1}


@pytest.mark.parametrize(
    "dates", ["Week ending", "week ending", "Week of", "Test date", "calendar week", "Date found"]
)
@pytest.mark.parametrize("effort", ["Test hours", "Test time (1000 h)"])
@pytest.mark.parametrize(
    "days", [["2025-01-10", "2025-01-17", "2025-01-24"], [45667, 45674, 45681]]
)
def test_dots_for_spaces_read_as_the_spaces_do(dates, effort, days):
    rows = "".join(f"{d},{n},{h}\n" for d, n, h in zip(days, [31, 38, 9], [4, 6, 5], strict=True))

    def read(header, effort):
        try:
            data = srgm.read(io.StringIO(f"{header}\n{rows}"), effort=effort)
        except DataError:
            assert isinstance(days[0], int)
            return None
        return data, data.calendar, data.effort_unit

    header, dots = f"{dates},Defects found,{effort}", str.maketrans(" ()", "...")
    for named in effort, effort.translate(dots):
        assert read(header.translate(dots), named) == read(header, effort)


@pytest.mark.parametrize("name", ["milestone.created_at", "milestone.date", "Sprint.startDate"])
def test_a_nested_date_is_not_the_defects(name):
    with pytest.raises(DataError):
        srgm.read(io.StringIO(f"title,{name}\na,2025-01-10\nb,2025-01-12\nc,2025-02-01\n"))
