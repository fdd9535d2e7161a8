"""Exit criteria as the user states them: each a target, for all the data or for some rows."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import Any

from .._history.conditions import Condition, conditions_of, parted_at_and, texts_of
from .._history.failures import FailureData, check_history
from .._history.slips import of_a_criterion
from .._messages import say
from .._messages.arguments import Name, refusal
from .._messages.errors import InputError, message_of, suggest
from .questions import TARGETS

_TARGETS = tuple(question.name for question in TARGETS)
# Besides its target, a criterion may have its own values for these questions.
_OWN_QUESTIONS = ("mission", "level")
_KEYS = ("name", "where", "data", *_TARGETS, *_OWN_QUESTIONS)
_EXAMPLE = '"target-open=0 where Priority=Blocker"'


@dataclass(frozen=True)
class Wanted:
    """One criterion. If it has a history of its own as `data`, its `conditions` only name that."""

    name: str | None
    questions: Mapping[str, Any]
    conditions: tuple[Condition, ...] = ()
    data: FailureData | None = None

    @property
    def is_of_all_rows(self) -> bool:
        return not self.conditions and self.data is None

    @property
    def question(self) -> str:
        """The keyword of its target."""
        return next(key for key in self.questions if key in _TARGETS)

    def stated(self) -> dict[str, Any]:
        """As a configuration holds it."""
        found: dict[str, Any] = {}
        if self.name:
            found["name"] = self.name
        if self.conditions:
            found["where"] = list(texts_of(self.conditions))
        return {**found, **self.questions}


def parse(given: Any, option: Name) -> tuple[Wanted, ...]:
    """Each criterion is a mapping, or text such as "target-open=0 where Priority=Blocker"."""
    if isinstance(given, str | Mapping | Wanted) or not isinstance(given, Iterable):
        given = [given]
    return tuple(_parsed(one, option) for one in given)


def _parsed(given: Any, option: Name) -> Wanted:
    if isinstance(given, Wanted):
        return given
    if isinstance(given, str):
        given = _from_text(given, option)
    if not isinstance(given, Mapping):
        raise refusal(option, f" has {given!r}: give each criterion as in {_EXAMPLE}.")
    values = {str(key).replace("-", "_"): value for key, value in given.items()}
    for key in values:
        if key not in _KEYS:
            keys = ", ".join(known for known in _KEYS if known != "data")
            raise refusal(
                option, f" has the key {key!r}.{suggest(key, _KEYS)} The keys are {keys}."
            )
    name = values.pop("name", None)
    where = values.pop("where", None)
    data = values.pop("data", None)
    if data is not None:
        check_history(data, needs_failure=False)
    if sum(key in _TARGETS for key in values) != 1:
        called = f"“{name}”" if name else "a criterion"
        raise refusal(option, f" has {called} without exactly one of {', '.join(_TARGETS)}.")
    wanted = Wanted(None if name is None else str(name), values, data=data)
    with blamed(wanted):
        return replace(wanted, conditions=conditions_of(where or ()))


def _from_text(text: str, option: Name) -> dict[str, Any]:
    questions, *conditions = re.split(r"\s+where\s+", text.strip(), maxsplit=1)
    found: dict[str, Any] = {}
    for pair in re.split(r"\s+and\s+", questions):
        key, _, value = pair.partition("=")
        if not value.strip():
            raise refusal(option, f" has {text!r}: write a criterion as in {_EXAMPLE}.")
        found[key.strip()] = _number_or_text(value.strip())
    if conditions:
        found["where"] = parted_at_and(conditions[0])
    return found


def _number_or_text(text: str) -> float | str:
    try:
        return float(text)
    except ValueError:
        return text


@contextmanager
def blamed(wanted: Wanted | None) -> Iterator[None]:
    """Begin any refusal with the criterion in which it arose."""
    try:
        yield
    except InputError as error:
        if wanted is None:
            raise
        pairs = []
        for key, value in wanted.questions.items():
            shown = f"{value:g}" if isinstance(value, float) else value
            pairs.append(f"{key.replace('_', '-')}={shown}")
        called = wanted.name or " and ".join(pairs)
        cause = of_a_criterion(message_of(error))
        raise type(error)(say(f"In the criterion “{called}”: ", cause), option="criteria") from None
