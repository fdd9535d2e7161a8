"""What holds for every usual model, on any valid history. NumPy's warnings are errors."""

import json
import math
import pickle

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import srgm_plugins as srgm
from srgm_plugins._analysis.analysis import story_of
from srgm_plugins._prose import answer_table
from tests import histories

USUAL = [name for name in srgm.models() if not srgm.describe(name).on_request]
every_model = pytest.mark.parametrize("name", USUAL)
awkward = st.integers(0, 10**6).map(lambda seed: histories.awkward(seed, most=60))
gap = st.one_of(st.integers(0, 5), st.floats(1e-6, 1e6))


@st.composite
def any_history(draw):
    if draw(st.booleans()):
        gaps = draw(st.lists(gap, min_size=4, max_size=25).filter(any))
        return srgm.FailureTimes.from_gaps(gaps, quiet=draw(st.just(0) | gap))
    counts = draw(st.lists(st.integers(0, 3) | st.integers(0, 500), min_size=4, max_size=15))
    assume(sum(counts) >= 4)
    widths = draw(st.lists(st.floats(0.01, 100), min_size=len(counts), max_size=len(counts)))
    return srgm.FailureCounts(np.cumsum(widths), counts)


def fitted(name, data):
    try:
        return srgm.fit(name, data)
    except srgm.DataError as error:
        if "needs failure times" not in str(error):
            raise
        return assume(False)


@every_model
@settings(max_examples=12)
@given(data=awkward, power=st.floats(-6, 9))
def test_the_unit_of_time_changes_nothing(name, data, power):
    k = 10**power
    one, other = fitted(name, data), fitted(name, data.in_units_of(1 / k))
    jacobian = data.n_failures * math.log(k) * isinstance(data, srgm.FailureTimes)
    assert other.status == one.status != "failed"
    assert other.loglik + jacobian == pytest.approx(one.loglik, abs=1e-5)
    if one.status == "converged":
        assert other.mvf(1.2 * k * data.end) == pytest.approx(one.mvf(1.2 * data.end), rel=1e-4)
        assert other.failure_rate * k == pytest.approx(one.failure_rate, rel=1e-3)


@every_model
@settings(max_examples=12)
@given(data=awkward, share=st.floats(0.05, 1.5))
def test_intensity_is_the_derivative_of_mvf(name, data, share):
    fit, t = fitted(name, data), share * data.end
    h = 1e-7 * t
    slopes = np.diff(fit.mvf([t - h, t, t + h])) / h
    # At a corner of the curve, the intensity is one side's slope.
    slack = 1e-4 * slopes.max() + 1e-6 * fit.mvf(t) / t
    assert slopes.min() - slack <= fit.intensity(t) <= slopes.max() + slack


@every_model
@settings(max_examples=15)
@given(data=any_history())
def test_valid_data_never_gives_an_exception_or_nan(name, data):
    fit = fitted(name, data)
    assert json.loads(fit.to_json())["status"] == fit.status
    assert fit.message in repr(fit)
    if fit.status == "failed":
        return
    times = data.end * np.array([0, 1e-9, 0.5, 1, 2, 100])
    numbers = [fit.loglik, fit.failure_rate, fit.remaining_faults, *fit.params.values()]
    assert not np.isnan([*numbers, *fit.mvf(times), *fit.intensity(times)]).any()
    chances = fit.reliability(times)
    assert chances[0] == pytest.approx(1)
    assert np.all(np.diff(chances) <= 1e-12)
    assert chances[-1] >= 0
    assert pickle.loads(pickle.dumps(fit)).mvf(data.end) == fit.mvf(data.end)


@settings(max_examples=15)
@given(data=any_history())
def test_any_history_can_be_analysed(data):
    analysis = srgm.analyze(
        data,
        mission=data.end / 100,
        target_reliability=0.9,
        target_rate=1 / data.end,
        cost_test_time=1 / data.end,
        cost_test_failure=1,
        cost_field_failure=10,
    )
    for answer in filter(None, answer_table.values(story_of(analysis)).values()):
        assert 0 <= answer.low <= answer.median <= answer.high
    assert analysis.forecast().high < math.inf
    assert sum(analysis.weights.values()) == pytest.approx(1)
    assert "nan" not in " ".join(analysis.summary())
    assert json.loads(analysis.to_json())["format_version"] == 1
