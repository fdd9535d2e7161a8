"""The bundled examples as the page offers them, each with the fields that it opens with."""

from __future__ import annotations

import json
from typing import NamedTuple

from .. import _examples
from .._prose.voice import Voice
from .._reading.reader import readings
from .study import as_fields
from .tabs import Tab


class Decision(NamedTuple):
    """A release decision to open an example on: in words, and as the form's fields."""

    question: str
    fields: dict[str, str]


class Card(NamedTuple):
    name: str
    size: str
    note: str
    question: str | None


_NO_BLOCKER = {
    "name": "No blocker is open",
    "target": "target_open",
    "value": "0",
    "where": ["Priority=Blocker"],
}
_DECISIONS = {
    "tracker": Decision(
        "Can we ship on 30 September, with no blocker open and at most three new bugs a week?",
        {"deadline": "2025-09-30", "target_rate": "3/week", "criteria": json.dumps([_NO_BLOCKER])},
    ),
    "weekly": Decision(
        "With 80 hours of testing a week, are we down to four new defects a week in 12 weeks?",
        {"deadline": "12w", "target_rate": "4/week", "plan": "80"},
    ),
}


def cards() -> list[Card]:
    """Those that open on a decision come first."""
    found = []
    for name in dict.fromkeys([*_DECISIONS, *_examples.examples()]):
        data = _examples.example(name)
        assert data.source is not None
        question = _DECISIONS[name].question if name in _DECISIONS else None
        size = f"{data.n_failures} {Voice(data).noun}s"
        found.append(Card(name, size, data.source.notes[0], question))
    return found


def opened(name: str) -> tuple[Tab, dict[str, str]]:
    """A tab with the example's table, and the fields that read it and ask about it."""
    file = _examples.example_file(name)
    tab = Tab(f"{name}.csv", file.getvalue(), example=name)
    options = _examples.example_options(name)
    fields = {"view": "answers"}
    if options:
        # The form has no field for some options, but the roles of the columns say the same.
        fields |= as_fields(readings(file, **options)[0].options)
    if name in _DECISIONS:
        fields |= _DECISIONS[name].fields
    return tab, fields
