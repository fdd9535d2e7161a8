"""Conditions on rows, such as "Priority>=Critical". Every filter is parsed here."""

from __future__ import annotations

import re
from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass, replace
from numbers import Integral
from typing import Any

from .._messages import Option, say
from .._messages.arguments import several
from .._messages.errors import InputError

EQUAL = "="
UNEQUAL = "!="
# Each comparison, and the signs of a cell's difference from the bound that it accepts.
COMPARISONS = {"<": (-1,), "<=": (-1, 0), ">": (1,), ">=": (0, 1)}
# How each test is read aloud.
VERBS = {
    EQUAL: "is",
    UNEQUAL: "is not",
    "<": "is below",
    "<=": "is at most",
    ">": "is above",
    ">=": "is at least",
}
# A header or a value may hold < or >, so those alone are a test only where there is no =.
_FORMS = (
    re.compile(r"(?P<column>.+?)(?P<test>!=|[<>]?==?)(?P<value>.*)", re.S),
    re.compile(r"(?P<column>[^<>]+)(?P<test>[<>])(?P<value>.*)", re.S),
)
# What may end the key of a mapping, and the test that it stands for.
_KEY_ENDINGS = {"!": UNEQUAL, "!=": UNEQUAL, "<=": "<=", ">=": ">="}
# Only an "and" before another condition parts two of them: a value may have that word too.
_AND = re.compile(r"\s+and\s+(?=(?:(?!\sand\s)[^=<>])+[=<>])")


@dataclass(frozen=True)
class Condition:
    """Keep the rows whose `column` passes a `test`.

    Attributes:
        values: Those of which a row must have one, or none. A comparison has only its bound.
        is_group: Whether it is one of the groups into which the column divides the rows.
        mapping_key: The key of a mapping that ended in the sign of the test.
    """

    column: str | int
    test: str
    values: tuple[Any, ...]
    is_group: bool = False
    mapping_key: str | None = None

    @property
    def is_comparison(self) -> bool:
        return self.test in COMPARISONS

    @property
    def is_negated(self) -> bool:
        return self.test == UNEQUAL

    def texts(self) -> list[str]:
        """As it would be typed: a text for each value."""
        return [f"{self.column}{self.test}{value}" for value in self.values]

    def each_value(self) -> list[Condition]:
        """The same test, on one value at a time."""
        return [replace(self, values=(value,)) for value in self.values]


def conditions_of(where: Any) -> tuple[Condition, ...]:
    """From a text, a list of texts or a mapping. Like tests of one column become one condition."""
    if isinstance(where, Mapping):
        return tuple(_from_mapping(where))
    conditions: list[Condition] = []
    places: dict[tuple[str, str], int] = {}
    for condition in map(_from_text, several(where)):
        kind = str(condition.column).casefold(), condition.test
        if condition.is_comparison or kind not in places:
            places[kind] = len(conditions)
            conditions.append(condition)
        else:
            values = conditions[places[kind]].values + condition.values
            conditions[places[kind]] = replace(condition, values=values)
    return tuple(conditions)


def texts_of(conditions: Iterable[Condition]) -> tuple[str, ...]:
    return tuple(text for condition in conditions for text in condition.texts())


def parted_at_and(text: str) -> list[str]:
    """The conditions in a text such as "Priority=Blocker and Team=Search and Rescue"."""
    return _AND.split(text)


def checked_column_name(option: str, value: object) -> str | int:
    if isinstance(value, str):
        return value
    if isinstance(value, Integral) and not isinstance(value, bool) and int(value) >= 1:
        return int(value)
    raise InputError(say(Option(option), f" must be a header or a number from 1, not {value!r}."))


def _from_mapping(where: Mapping[Any, Any]) -> Iterable[Condition]:
    for given, value in where.items():
        key, values = str(given), several(value)
        if not values or not all(isinstance(one, Hashable) for one in values):
            why = f" gives {key!r} the values {value!r}: give one value, or a list of one or more."
            raise InputError(say(Option("where"), why))
        ending = next(filter(key.endswith, _KEY_ENDINGS), None)
        if ending is None:
            yield Condition(key, EQUAL, values)
            continue
        column = key.removesuffix(ending).strip()
        condition = Condition(column, _KEY_ENDINGS[ending], values, mapping_key=key)
        if condition.is_comparison:
            yield from condition.each_value()
        else:
            yield condition


def _from_text(text: object) -> Condition:
    match = None
    if isinstance(text, str):
        match = next(filter(None, (form.fullmatch(text) for form in _FORMS)), None)
    if not match or not match["column"].strip(" !<>"):
        why = f" must be COLUMN=VALUE, or the same with !=, <, <=, > or >=, not {text!r}."
        raise InputError(say(Option("where"), why))
    test = match["test"].replace("==", "=")
    return Condition(match["column"].strip(), test, (match["value"].strip(),))
