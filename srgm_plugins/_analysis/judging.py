"""Judging every target and exit criterion of an analysis, to give its verdict."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

from .._messages.errors import InputError
from . import catalogue, criteria
from .criteria import Wanted
from .story import Story
from .verdict import Criterion, Verdict


def verdict_of(story: Story, story_for: Callable[[Wanted], Story]) -> Verdict | None:
    """None where there is nothing to judge. `story_for` answers one criterion's own question."""
    judged = catalogue.criteria_of(story)
    for wanted in story.settings.criteria or ():
        criteria.check_has_rows(wanted)
        try:
            [criterion] = catalogue.criteria_of(story_for(wanted))
        except InputError as error:
            raise criteria.about(wanted, error) from None
        judged.append(_as_wanted(criterion, wanted))
    if not judged:
        return None
    return Verdict(tuple(judged), story.settings.deadline, story.voice)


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
