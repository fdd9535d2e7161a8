"""Other questions for an analysis whose exit criteria have rows, and so fits, of their own."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

from .._errors import InputError
from .._estimation import Progress
from . import catalogue, criteria
from .analysis import Analysis, ask_again, run
from .criteria import Wanted
from .settings import Settings
from .story import story_of
from .verdict import Criterion, Verdict
from .voice import Voice


def fit_rows(wanted: Wanted, settings: Settings, progress: Progress | None) -> Analysis:
    """The analysis of a criterion's own rows, with no question asked."""
    assert wanted.data is not None
    return run(criteria.from_its_own_start(settings.cut(wanted.data)), Settings(), progress)


def revisit(
    fitted: Analysis, settings: Settings, fitted_rows: Callable[[Wanted], Analysis]
) -> Analysis:
    """As `ask_again`, but nothing is fitted: `fitted_rows` gives what `fit_rows` once did."""
    analysis = ask_again(fitted, settings)
    if not settings.criteria:
        return analysis
    judged = catalogue.criteria_of(story_of(analysis))
    for wanted in settings.criteria:
        try:
            own = fitted if wanted.data is None else fitted_rows(wanted)
            own = ask_again(own, analysis.settings.for_criterion(wanted))
            [criterion] = catalogue.criteria_of(story_of(own))
        except InputError as error:
            raise criteria.about(wanted, error) from None
        judged.append(_as_wanted(criterion, wanted))
    deadline = analysis.settings.deadline
    # This fills the cache of the property, which would fit each criterion's rows afresh.
    vars(analysis)["verdict"] = Verdict(tuple(judged), deadline, Voice(analysis.data))
    return analysis


def _as_wanted(criterion: Criterion, wanted: Wanted) -> Criterion:
    """With the user's name for it, its filters, and any caution about its rows."""
    filters = criteria.in_words(wanted.filters)
    name = criterion.name
    if filters:
        name += f" where {' and '.join(filters)}"
    cautions = criterion.cautions
    if wanted.data is not None and wanted.data.source:
        cautions += wanted.data.source.cautions
    return replace(criterion, name=wanted.name or name, filters=filters, cautions=cautions)
