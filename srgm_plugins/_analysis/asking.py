"""The function `analyze`, which has a keyword for each question."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from datetime import date
from typing import Any

from .._decision.questions import QUESTIONS
from .._decision.settings import Settings
from .._estimation import Progress
from .._history.failures import FailureData
from .analysis import Analysis, Time
from .running import run


def analyze(
    data: FailureData,
    models: Iterable[str] | None = None,
    *,
    until: float | date | str | None = None,
    level: float = 0.9,
    horizon: Time | date | None = None,
    mission: Time | None = None,
    target_rate: float | str | None = None,
    target_mtbf: Time | None = None,
    target_reliability: float | None = None,
    target_open: int | None = None,
    deadline: Time | date | None = None,
    criteria: Iterable[Mapping[str, Any] | str] | None = None,
    cost_test_time: float | None = None,
    cost_test_failure: float | None = None,
    cost_field_failure: float | None = None,
    lifetime: Time | None = None,
    plan: float | Iterable[float] | None = None,
    criterion: str = "aic",
    progress: Progress | None = None,
) -> Analysis:
    """Analyse a history: say whether the program can ship, and what is still to come.

    This tests the trend, fits the models, and makes one forecast from them together. The keywords
    choose which questions the summary, the JSON and the report answer. You can put other
    questions later, through the methods of the result.

    A time or a rate is a number in the data's own unit. If the data has a unit or dates, it may
    also be text such as `"8h"`, `"2w"` or `"3/week"`.

    Args:
        data: The history, as from `read` or `example`.
        models: The names of the models to use. By default, all that apply are used, together
            with what was learned from other projects. If you name models, the forecast uses
            only those.
        until: Use only the data up to this time, or up to the end of this date.
        level: The probability that each range holds the true value. It is also how sure a
            target must be to count as met.
        horizon: How far ahead to forecast: a length of time, or a date. By default it is the
            deadline, or else about a quarter of the time observed.
        mission: A length of time, for the chance of running that long without a failure.
        target_rate: A target: at most this rate of new failures.
        target_mtbf: A target: at least this mean time between failures.
        target_reliability: A target: at least this chance of no failure during `mission`.
        target_open: A target: at most this many open defects. The data must say when defects
            were closed.
        deadline: A date, or a further length of time, for the chance that each target is met then.
        criteria: Exit criteria. Each is a mapping with exactly one target, such as
            `{"target_open": 0}`. It may also have a `name`, its own `level` and `mission`, and a
            `where` that chooses its rows, as in the history's method of that name. In place of
            that, it may have a history of its own as `data`.
        cost_test_time: The cost of one unit of test time. With all three costs, the analysis
            gives the release time of lowest expected cost.
        cost_test_failure: The cost of one failure during testing.
        cost_field_failure: The cost of one failure after release.
        lifetime: For the costs: the use after release, in equivalent test time. By default it is
            ten times the time observed.
        plan: The test effort in each coming period: one amount, or a list whose last amount
            repeats. The data must have effort. By default the recent effort goes on.
        criterion: What ranks the table of models: `"aic"`, `"bic"`, `"sse"` or `"psse"`.
        progress: A function that is called as the work goes on, with a description, the number
            of steps done and the number of steps in all.

    Returns:
        The analysis. Print it to see the verdict and the answers.

    Raises:
        InputError: An argument is wrong, or needs something that the data does not have.
        FitError: None of the models that you named could be fitted.

    Example:
        >>> import srgm_plugins as srgm
        >>> data = srgm.example("tracker")
        >>> analysis = srgm.analyze(data, target_open=10, deadline="2025-09-30")
        >>> analysis.verdict.headline()
        'Not yet: 37 defects are open, and the target is at most 10.'
    """
    asked = {name: value for name, value in locals().items() if name in QUESTIONS}
    return run(data, Settings.checked(**asked), progress)
