"""The Python side of the R package, which needs no R. The package's own tests are in compat/r."""

import json
import math
import re

import numpy as np
import openpyxl
import pytest

import srgm_plugins as srgm
from srgm_compat._bridge import call, histories
from srgm_compat._bridge.wording import in_r
from srgm_compat._live_r import stand_in_sources
from srgm_plugins._messages import Option, Remedy, say
from srgm_plugins._reading.option_table import OPTIONS
from tests.places import ROOT


def value(action, *arguments):
    answer = call(action, *arguments)
    assert "error" not in answer, answer["error"]
    return json.loads(json.dumps(answer["value"]))


def test_the_two_packages_have_one_version():
    description = (ROOT / "compat" / "r" / "DESCRIPTION").read_text("utf-8")
    assert re.search(r"^Version: (.*)", description, re.M)[1] == srgm.__version__


def test_a_history_comes_back_whole():
    dates = ["2024-03-04", "2024-03-11", "2024-03-18"]
    given = {
        "dates": dates,
        "counts": [5, 3, 1],
        "effort": [2, 1, 2],
        "covariates": {"E": [1, 2, 4]},
    }
    for options in given | {"working_days": True, "holidays": "2024-03-05"}, {"example": "sys40"}:
        data = histories.read(None, **options)
        again = histories.restore(value("read", None, options))
        assert (again, again.calendar, again.source) == (data, data.calendar, data.source)


def test_an_analysis_keeps_its_infinities_and_can_be_drawn():
    settings = {"models": ["duane", "musa-okumoto"], "target_rate": 1e-30}
    recipe = ["analysis", value("read", None, {"example": "r-example"}), settings]
    made, theirs = value("make", recipe), srgm.analyze(srgm.example("r-example"), **settings)
    for name, answer in (
        ("remaining_faults", theirs.remaining_faults()),
        ("target_rate", theirs.time_to_target(rate=1e-30)),
    ):
        numbers = {key: v for key, v in vars(answer).items() if isinstance(v, float)}
        assert made[name].items() >= numbers.items()
        assert made[name]["high"] == math.inf
    lines = {one["label"]: one for one in value("draw", recipe, {"which": "cumulative"})["lines"]}
    assert lines["forecast"]["y"][-1] == pytest.approx(136 + theirs.forecast().median)


def test_a_remedy_is_spelled_in_r():
    said = say("Give ", Remedy({"use": {1: "gaps", "a: b": "ends"}}), " or ", Option("end"), ".")
    assert in_r(said) == 'Give `use = list("1" = "gaps", "a: b" = "ends")` or `end =`.'
    assert in_r(say(OPTIONS["working_days"].option)) == "`working_days = TRUE`"
    # A user's text that looks like an option is left as it is.
    assert in_r(say("'--end (end=)' is no date.")) == "'--end (end=)' is no date."


def test_advice_names_nothing_that_r_lacks(tmp_path):
    book = openpyxl.Workbook()
    for sheet in book.active, book.create_sheet("B"):
        for row in ["gap"], [3], [5], [9]:
            sheet.append(row)
    book.save(tmp_path / "book.xlsx")
    assert "name one with `sheet =`. The" in call("read", str(tmp_path / "book.xlsx"), {})["error"]
    rows = "".join(f"{team},{k},{9 - k}\n" for team in "AB" for k in range(1, 6))
    (path := tmp_path / "teams.csv").write_text(f"Test team,week,failures\n{rows}")
    advice = 'each with `by = "Test team"`, or one with `where = "Test team=A"`'
    assert advice in call("read", str(path), {})["error"]


def test_duanes_covariance_and_confidence_interval_are_the_closed_form():
    """The count at the end and theta are independent, with relative variances of 1/n."""
    recipe = ["fit", value("read", None, {"example": "r-example"}), {"model": "duane"}]
    data = srgm.example("r-example")
    n, end = data.n_failures, data.end
    theta = n / np.log(end / data.times).sum()
    rho = n / end**theta
    slope = theta * math.log(end)
    between = -rho * theta * slope
    expected = np.array([rho**2 * (1 + slope**2), between, between, theta**2]) / n
    assert value("vcov", recipe, {}) == pytest.approx(expected, rel=1e-5)

    asked = {"type": "mvf", "times": [end, 2 * end], "interval": "confidence"}
    band = value("curve", recipe, asked)
    curve = n * np.array([1, 2**theta])
    factor = np.exp(1.959964 * np.hypot(1, [0, theta * math.log(2)]) / math.sqrt(n))
    assert band["lwr"] == pytest.approx(curve / factor, rel=1e-5)
    assert band["upr"] == pytest.approx(curve * factor, rel=1e-5)


def test_the_stand_in_runs_the_r_packages_own_fitters():
    assert (ROOT / "compat" / "r" / "R" / "reliability.R").read_text("utf-8") in stand_in_sources()
