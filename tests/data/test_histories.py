import pickle

import numpy as np
import pandas as pd
import pytest

import srgm_plugins as srgm
from srgm_plugins import DataError, FailureCounts, FailureTimes


@pytest.mark.parametrize("make", [list, np.array, lambda v: pd.Series(v, index=[7, 3, 5, 1])])
def test_gaps_and_times_describe_the_same_history(make):
    data = FailureTimes.from_gaps(make([3, 30, 0, 113]), quiet=50)
    assert data == FailureTimes.from_times(make([3, 33, 33, 146]), end=196)
    assert (data.n_failures, data.end, data.quiet) == (4, 196, 50)
    assert pickle.loads(pickle.dumps(data)) == data


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: FailureTimes.from_gaps([]), "empty"),
        (lambda: FailureTimes.from_gaps([1, np.nan]), "position 2.*nan"),
        (lambda: FailureTimes.from_gaps([1, 2, np.inf]), "position 3.*inf"),
        (lambda: FailureTimes.from_gaps([1, -2.5]), "position 2.*-2.5.*negative"),
        (lambda: FailureTimes.from_gaps([1, "x"]), "gap 2 .'x'"),
        (lambda: FailureTimes.from_gaps(pd.Series([1, None], dtype="Int64")), "2"),
        (lambda: FailureTimes.from_gaps([[1, 2], [3, 4]]), "flat"),
        (lambda: FailureTimes.from_gaps([0, 0]), "time 0"),
        (lambda: FailureTimes.from_gaps([1], quiet=-1), "quiet is -1"),
        (lambda: FailureTimes.from_times([1, 5, 4]), "position 3.*4.*before"),
        (lambda: FailureTimes.from_times([1, 5], end=4), "before the last failure"),
        (lambda: FailureCounts([1, 2], [1, 0.5]), "position 2.*0.5.*whole"),
        (lambda: FailureCounts([1, 1], [1, 1]), "position 2.*rise"),
        (lambda: FailureCounts([1, 2], [1]), "2 interval ends but 1"),
        (lambda: FailureTimes.from_times([], end=0), "no test time"),
        (lambda: FailureCounts([1, 2], [1e6, 1]), "1,000,000"),
        (lambda: srgm.fit("weibull", FailureTimes.from_gaps([1, 2])), "at least 3 failures"),
        (lambda: srgm.fit("weibull", FailureCounts([1, 2], [9, 4])), "at least 3 intervals"),
        (lambda: srgm.fit("jm", FailureCounts([1, 2], [9, 4])), "needs failure times"),
        (lambda: srgm.analyze([1, 2, 3]), "from_gaps"),
    ],
)
def test_bad_data_is_refused_with_its_cause(make, message):
    with pytest.raises(DataError, match=message):
        make()


def test_a_history_keeps_its_own_copy():
    gaps = np.array([1.0, 2.0])
    data = FailureTimes.from_gaps(gaps)
    gaps[0] = 9
    assert data.gaps.tolist() == [1, 2]


def test_until_keeps_the_quiet_time_and_whole_intervals():
    assert FailureTimes.from_times([1, 3, 7]).until(5) == FailureTimes.from_times([1, 3], end=5)
    assert FailureCounts([1, 3, 7], [4, 2, 1]).until(5) == FailureCounts([1, 3], [4, 2])


def test_the_examples_have_their_published_sizes_and_sources():
    sizes = {name: srgm.example(name).n_failures for name in srgm.examples()[:5]}
    assert sizes == {"poornima38": 38, "r-example": 136, "sys3": 38, "sys40": 101, "xie30": 30}
    assert "Xie, Goh and Ranjan" in srgm.example("xie30").source.notes[0]
    with pytest.raises(srgm.InputError, match="Did you mean 'r-example'"):
        srgm.example("rexample")


def test_effort_and_covariates_go_wherever_the_counts_go():
    data = srgm.FailureCounts([1, 2, 3], [4, 0, 1], effort=[8, 0, 5], covariates={"E": [1, 2, 4]})
    early = srgm.FailureCounts([1, 2], [4, 0], effort=[8, 0], covariates={"E": [1, 2]})
    assert data.first(2) == data.until(2.5) == pickle.loads(pickle.dumps(early))
    assert data.in_units_of(2).effort.tolist() == [8, 0, 5]
    assert early != srgm.FailureCounts([1, 2], [4, 0], effort=[8, 0])
    assert early != srgm.FailureCounts([1, 2], [4, 0], covariates={"E": [1, 2]})


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"effort": [1]}, "2 intervals but 1 effort"),
        ({"effort": [0, 0]}, "0 in every interval"),
        ({"effort": [1, -1]}, "effort value at position 2.*negative"),
        ({"covariates": {"E": [1, None]}}, "covariate 'E' value 2"),
        ({"covariates": [1, 2]}, "map names to values"),
    ],
)
def test_bad_effort_or_covariates_are_named(given, message):
    with pytest.raises(srgm.DataError, match=message):
        srgm.FailureCounts([1, 2], [4, 0], **given)
