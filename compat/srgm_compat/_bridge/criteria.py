"""Exit criteria as R keeps them: each with the history that its filter keeps, to be saved."""

from __future__ import annotations

from typing import Any

from srgm_plugins._analysis.criteria import with_rows

from . import histories
from .values import Plain, several, whole


def store(source: Any, options: Plain | None, history: Plain, criteria: Any) -> list[Plain]:
    """`history` was read from `source`, a path or a serialised R object, with `options`."""
    data = histories.restore(history)
    given = whole(options or {})
    kept = []
    for wanted in with_rows(whole(criteria), lambda: histories.opened(source), data, given):
        stated = wanted.stated()
        if wanted.data is not None:
            stated["data"] = histories.store(wanted.data)
        kept.append(stated)
    return kept


def restore(criteria: Any) -> list[Any]:
    if isinstance(criteria, dict):
        criteria = [criteria]
    restored = []
    for one in several(criteria):
        if isinstance(one, dict) and one.get("data"):
            one = one | {"data": histories.restore(one["data"])}
        restored.append(one)
    return restored
