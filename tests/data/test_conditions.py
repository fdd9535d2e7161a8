"""Which rows a condition keeps, and the window that they get."""

import io
import operator
from dataclasses import replace
from datetime import date, timedelta

import numpy as np
import pandas as pd
import pytest

import srgm_plugins as srgm
from srgm_plugins import DataError
from srgm_plugins._examples import example_file

from ..advice import remedies_in
from ..samples.helpers import text

TESTS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}
FIRST = date(2024, 1, 1)


def export(header, cells):
    """A defect a day, each with one of the cells."""
    rows = [f'{FIRST + timedelta(day)},"{cell}"' for day, cell in enumerate(cells)]
    return text("\n".join([f"Created,{header}", *rows]), use={"Created": "dates"})


def kept(history, where):
    """The numbers of the rows that are kept, from 0."""
    part = history.where(where)
    skipped = (part.calendar.start.date() - FIRST).days
    return (skipped + np.flatnonzero(part.counts)).tolist()


@pytest.mark.parametrize("test", TESTS)
@pytest.mark.parametrize(
    ("header", "rising"),
    [
        ("Points", ["-1", "0.5", "2", "9", "10", "100"]),
        ("Priority", ["Trivial", "Minor", "Major", "Critical", "Blocker", "Showstopper"]),
        ("Priority", ["Lowest", "Low", "Medium", "High", "Highest"]),
        ("Priority", ["P4", "P3", "P2", "P1", "P0"]),
        ("Severity", ["4 - Low", "3 - Medium", "2 - High", "1 - Critical"]),
        ("Priorität", ["Niedrig", "Normal", "Hoch", "Dringend", "Sofort"]),
        ("Fix version", ["1.2", "1.9", "1.10", "1.10.1", "v2"]),
        ("Due", ["2023-12-31", "2024-02-09", "2024-02-10", "2025-01-01"]),
    ],
)
def test_a_comparison_keeps_the_rows_on_its_side_of_the_bound(header, rising, test):
    ranks = np.random.default_rng(0).permutation(2 * [*range(len(rising))]).tolist()
    history = export(header, [rising[rank] for rank in ranks])
    for bound, value in enumerate(rising):
        expected = [row for row, rank in enumerate(ranks) if TESTS[test](rank, bound)]
        assert kept(history, f"{header} {test} {value}") == expected


@pytest.mark.parametrize(
    ("cells", "where", "rows"),
    [
        (["Low", "High", "Blocker", "Critical", "Urgent"], "P>=High", [1, 2, 3, 4]),
        (["Major", "Minor"], "P>=Critical", []),
        (["P1 - High", "P2 - Medium", "P0 - Stop"], "P>=P1", [0, 2]),
        (["1 - Critical", "2 - High"], "P>=critical", [0]),
        (["1", "", "3", "5"], ["P>1", "P<5"], [2]),
        (["1,5", "2,5", "10,25"], "P>2.4", [1, 2]),
        (["1,5", "2,5", "10,25"], "P>2,4", [1, 2]),
        (["13/02/24", "02/03/24", "01/04/24"], "P<2024-03-15", [0, 1]),
        (["2024-03-01 23:00", "2024-03-02 01:00"], "P<=2024-03-01", [0]),
        (["2024-03-01 09:00", "2024-03-01 11:00"], "P>2024-03-01T10:00", [1]),
        (["2024-03-01T23:00-05:00", "2024-03-01T12:00Z"], "P>2024-03-01", [0]),
        (["a>b", "c"], "P=a>b", [0]),
        (["Major", "Minor", "Blocker"], {"P>=": "Major", "P!": "Blocker"}, [0]),
        (["Major", "TBD", "Blocker"], ["P>=Critical", "P!=TBD"], [2]),
    ],
)
def test_forms_of_values_and_conditions(cells, where, rows):
    assert kept(export("P", cells), where) == rows


def test_a_header_may_hold_a_sign():
    assert kept(export("Age>30", ["yes", "no"]), "Age>30=yes") == [0]
    assert kept(export("Urgent!", ["yes", "no"]), {"Urgent!": "yes"}) == [0]


@pytest.mark.parametrize(
    ("cells", "where", "said"),
    [
        (["Major", "TBD"], "P>=Critical", "'TBD' is not a grade.*row 3"),
        (["Highest", "High"], "P>=Critical", "'Highest' is not a grade"),
        (["1", "many"], "P>1", "'many' is not a plain number"),
        (["2 h", "90 min"], "P>1h", "'90 min' is not a number in the unit"),
        (["2024-03-01", "soon"], "P<2024-04-01", "'soon' is not a date"),
        (["Major", "Minor"], "P>=Critcal", "Did you mean 'critical'"),
        (["Major", "Minor"], "P=Majr", "Did you mean 'Major'"),
        (["", ""], "P>=Critical", "No value in column 'P' is a grade"),
        (["1.2", "1.9", "1.10"], "P>1.9", "'1.10' is not plainly a number"),
        (["Blocker", "Critical"], ["P>=Blocker", "P=Critical"], "There can be no row"),
        (["Major", "Minor"], "P!=Minor and Created>2024-01-01", "several conditions in one text"),
        (["Major", "Minor"], "Q>1", "column 'Q', which is not there"),
    ],
)
def test_what_cannot_be_compared_is_refused(cells, where, said):
    with pytest.raises(DataError, match=said):
        export("P", cells).where(where)


def test_the_remedy_for_a_value_with_no_order_works():
    history = export("P", ["Blocker", "TBD"])
    with pytest.raises(DataError) as refusal:
        history.where("P>=Critical")
    [remedy] = refusal.value.remedies
    assert kept(history, ["P>=Critical", remedy["where"]]) == [0]


def test_a_second_filter_narrows_the_first_and_is_no_alternative_to_it():
    history = export("P", ["Major", "Minor", "Blocker"])
    assert kept(history.where(["P=Major", "P=Minor"]), "P=Minor") == [1]
    with pytest.raises(DataError, match="leaves out the 1 row where column 'P' is 'Blocker'"):
        history.where("P=Major").where("P=Blocker")


@pytest.mark.parametrize("shared", ["Priority!=Blocker", "Priority<Blocker", "Priority=Critical"])
def test_a_filter_may_not_hide_a_grade_that_a_criterion_compares(shared):
    history = srgm.example("tracker").where(shared)
    with pytest.raises(
        DataError, match="leaves out the 27 rows where column 'Priority' is at least"
    ):
        srgm.analyze(history, criteria=["target-open=0 where Priority>=Critical"])


@pytest.mark.parametrize(
    "history",
    [
        srgm.FailureTimes.from_gaps([1, 2]),
        srgm.FailureCounts([1, 2], [3, 1]),
        srgm.example("tracker").in_units_of(7),
    ],
)
def test_a_history_with_no_table_says_so(history):
    for ask in history.where, history.by:
        with pytest.raises(DataError, match=r"no table.*cannot be filtered"):
            ask("Priority=Blocker")
    with pytest.raises(DataError, match=r"no table.*data="):
        srgm.analyze(history, criteria=["target-rate=1 where Priority=Blocker"])


def test_a_few_rows_of_a_late_release_start_with_that_release():
    rows = [(day, "1", "Major") for day in range(200)]
    rows += [(day, "2", "Blocker" if day == 170 else "Major") for day in range(150, 200)]
    rows += [(3, "1", "Blocker")]
    lines = [f"{FIRST + timedelta(day)},{release},{grade}" for day, release, grade in rows]
    history = text("\n".join(["Created,Release,Priority", *lines]))
    release, blocker = "Release=2", "Priority=Blocker"
    for part in (
        history.where([release, blocker]),
        history.where(release).where(blocker),
        history.where(blocker).where(release),
        history.where(blocker).by("Release")["2"],
        history.where([release, "Priority>Blocker"]),
    ):
        assert (part.calendar.start.date(), part.end) == (FIRST + timedelta(150), 50)


def test_time_that_a_condition_cuts_off_is_not_quiet_time():
    history = export("P", "aaaaaaaaaa")
    assert history.where("Created>=2024-01-09").counts.tolist() == [1, 1]
    [caution] = history.where("Created<2024-01-09").source.cautions
    assert "the reports end with 2024-01-08" in caution
    assert history.where("Created<2025-01-01").source.cautions == ()


def test_a_history_that_was_cut_short_has_parts_that_are_too():
    history = export("P", "a" * 60 + "ab" * 20)
    assert history.until(70).where("P=b") == history.where("P=b").until(9)
    not_begun = history.until(30).where("P=b")
    assert (not_begun.n_failures, not_begun.end) == (0, 30)


@pytest.mark.parametrize(
    "other", ["never", "2024-01-02", "2150-01-01 10:00", "2150-01-01", "2024-01-02T10:00Z"]
)
def test_a_faulty_date_in_a_row_left_out_neither_stops_nor_lengthens_a_part(other):
    content = f"Created,Type\n2024-01-01 10:00,Bug\n{other},Story\n2024-01-03 12:00,Bug\n"
    bugs = text(content, where="Type=Bug")
    assert bugs == srgm.FailureTimes.from_times([10 / 24, 2.5])
    assert ("by their own dates" in " ".join(bugs.source.cautions)) == other.endswith("Z")


def test_a_future_date_does_not_lengthen_a_part_that_has_no_rows():
    content = "Created,Priority\n2024-01-01,Major\n2024-01-20,Minor\n2150-01-01,Minor\n"
    assert text(content, where="Priority=Blocker").end == 20


def test_teams_that_count_on_different_days_keep_their_own_weeks():
    rows = [
        f"{FIRST + timedelta(7 * week + day)},{team},{9 - week}"
        for week in range(6)
        for day, team in enumerate("AB")
    ]
    content = "\n".join(["Date,Team,Defects", *rows])
    expected = srgm.FailureCounts(range(7, 43, 7), [9, 8, 7, 6, 5, 4])
    assert srgm.read_many(io.StringIO(content), by="Team") == {"A": expected, "B": expected}


def test_weeks_that_are_only_planned_are_not_part_of_the_window():
    rows = [f"{FIRST + timedelta(weeks=week)},A,{count}" for week, count in enumerate([5, 3, 1])]
    rows += [f"{FIRST + timedelta(weeks=week)},B," for week in range(9)]
    assert text("\n".join(["Date,Team,Defects", *rows]), where="Team=A").end == 21


@pytest.mark.parametrize(("column", "end"), [("Severity", 90), ("Rig", 40), ("Project", 40)])
def test_undated_failures_end_with_the_table_if_they_share_its_clock(column, end):
    content = f"Failure time,{column}\n10,a\n25,b\n40,a\n90,b\n"
    options = {"use": {"Failure time": "times"}}
    assert text(content, where=f"{column}=a", **options).end == end
    assert text(content, where="Failure time<=40", **options).end == 40


def test_a_part_has_the_notes_and_the_filters_of_its_history():
    part = srgm.example("tracker").where("Priority>=Critical").by("Component")["Web"]
    assert part.source.notes[0].startswith("Made up")
    assert part.source.filters == ("Priority>=Critical", "Component=Web")
    assert remedies_in(*part.source.cautions) == []


@pytest.mark.parametrize("values", [[], [["Major"]]])
def test_a_mapping_needs_plain_values(values):
    for key in "P", "P>=":
        with pytest.raises(srgm.InputError, match="give one value"):
            export("P", ["Major", "Minor"]).where({key: values})


def test_a_grade_is_found_among_labels():
    history = export("Labels", ["bug, P1", "bug, P3", "ui", "P0"])
    assert kept(history, "Labels>=P1") == [0, 3]


def test_a_frame_keeps_repeated_columns_together_and_is_not_trusted_with_versions():
    content = "Created,Labels,Labels,Version\n2024-01-01,a,b,1.9\n2024-01-02,b,,1.10\n"
    history = srgm.read(pd.read_csv(io.StringIO(content)))
    assert kept(history, "Labels=b") == [0, 1]
    with pytest.raises(DataError, match="written as text"):
        history.where("Version>1.9")
    with pytest.raises(DataError, match="put it in quotes"):
        text(content).where({"Version<=": 1.10})


def test_a_lower_bound_is_the_start_even_if_no_row_is_left():
    history = text("Created\n2024-01-01\n2024-03-01\n", end="2024-03-20")
    assert history.where("Created>2024-03-10") == srgm.FailureCounts(range(1, 11), [0] * 10)
    with pytest.raises(DataError, match="the table ends with 2024-03-20"):
        history.where("Created>=2024-04-01")


def test_counts_that_are_yet_to_be_filled_in_are_not_zeros():
    rows = [f"{FIRST + timedelta(weeks=week)},A,{'9' if week < 5 else ''}" for week in range(9)]
    rows += [f"{FIRST + timedelta(weeks=week)},B,2" for week in range(9)]
    data = text("\n".join(["Date,Team,Bugs", *rows]), where="Team=A", column="Bugs")
    assert data.counts.tolist() == [9] * 5


def test_a_team_on_other_days_does_not_change_the_end_of_the_rest():
    lives = {"A": (0, 5), "B": (0, 9), "C": (4, 9)}
    rows = [
        f"{FIRST + timedelta(7 * week + day)},{team},3"
        for team, (day, weeks) in lives.items()
        for week in range(weeks)
    ]
    data = text("\n".join(["Date,Team,Defects", *rows]), where="Team=A")
    assert data.counts.tolist() == [3] * 5 + [0] * 4


def test_a_listed_reading_can_be_filtered_but_a_changed_history_cannot():
    reading = srgm.readings(example_file("tracker"))[0]
    assert reading.data.where("Priority=Blocker").n_failures == 27
    with pytest.raises(DataError, match="changed after it was read"):
        replace(reading.data, end=300).where("Priority=Blocker")
