"""Each question that an analysis can be asked, declared once.

From these declarations come the settings, the command's flags, the configuration's keys and the
page's fields. This module imports nothing heavy, so that the command's help is instant.
"""

from __future__ import annotations

from dataclasses import dataclass, field, fields
from datetime import date
from enum import Enum, auto
from typing import Any

from .._messages import Option


class Kind(Enum):
    """What sort of value a question takes."""

    PROBABILITY = auto()
    COUNT = auto()
    COST = auto()
    # A length of testing, as a number in the data's unit or with a unit of its own.
    TIME = auto()
    # A length of time from the end of the data, or the date on which it runs out.
    TIME_AHEAD = auto()
    # The same, but it may be the very day on which the data ends.
    DEADLINE = auto()
    # A time or a date within the data.
    MOMENT = auto()
    RATE = auto()
    # The effort in each period to come.
    AMOUNTS = auto()
    MODELS = auto()
    CRITERION = auto()
    # Exit criteria: each a target, with a name and filters of its own.
    CRITERIA = auto()

    @property
    def is_plain_number(self) -> bool:
        """Other kinds may have a unit, so a front end passes them on as they were typed."""
        return self in (Kind.PROBABILITY, Kind.COST, Kind.COUNT)

    @property
    def is_repeated(self) -> bool:
        return self in (Kind.MODELS, Kind.CRITERIA)

    @property
    def placeholder(self) -> str:
        """What stands for the value in the command's help."""
        return _PLACEHOLDERS[self]


_PLACEHOLDERS = {
    Kind.PROBABILITY: "P",
    Kind.COST: "COST",
    Kind.COUNT: "N",
    Kind.DEADLINE: "DATE|TIME",
    Kind.CRITERIA: "TEXT",
    Kind.TIME: "TIME",
    Kind.TIME_AHEAD: "TIME|DATE",
    Kind.MOMENT: "TIME|DATE",
    Kind.RATE: "RATE",
    Kind.AMOUNTS: "N|N,N|FILE",
    Kind.MODELS: "A,B",
    Kind.CRITERION: "aic|bic|sse|psse",
}


@dataclass(frozen=True)
class Question:
    """One keyword of `analyze`.

    Attributes:
        help: What the command's help says of it.
        label: The name of its field on the page. Without one, the page has no such field.
        hint: What that field shows while it is empty.
        rare: The page folds the field away under "More options".
        is_target: `--require` can demand that it is met.
        needs: Other questions without which it cannot be answered.
        because: The reason for `needs`.
        instead_of: A question that says the same thing in another way, so only one may be given.
    """

    name: str
    kind: Kind
    help: str
    label: str | None = None
    hint: str = ""
    rare: bool = False
    is_target: bool = False
    needs: tuple[str, ...] = ()
    because: str = ""
    instead_of: str | None = None

    @property
    def option(self) -> Option:
        return Option(self.name)


def _ask(kind: Kind, help: str, default: Any = None, **details: Any) -> Any:
    return field(default=default, metadata={"kind": kind, "help": help, **details})


COSTS = ("cost_test_time", "cost_test_failure", "cost_field_failure")


@dataclass(frozen=True)
class Questions:
    """The value of each question. Flags and fields are shown in this order."""

    target_mtbf: float | None = _ask(
        Kind.TIME,
        "Set a target: a mean time between failures of at least this, such as 100 or 8h.",
        label="Target MTBF",
        hint="such as 100 or 8h",
        is_target=True,
        instead_of="target_rate",
    )
    target_rate: float | None = _ask(
        Kind.RATE,
        "Set a target: a rate of new failures of at most this, such as 0.2 or 1/week.",
        label="Target failure rate",
        hint="0.01 or 1/week",
        is_target=True,
    )
    target_open: int | None = _ask(
        Kind.COUNT,
        "Set a target: at most this many open defects. The data must record when "
        "defects were closed.",
        label="Target open defects",
        hint="such as 0",
        is_target=True,
    )
    deadline: float | None = _ask(
        Kind.DEADLINE,
        "Give the chance that each target is met on this date, or after this much more "
        "time, such as 6w.",
        label="Deadline",
        hint="a date, or 6w",
    )
    criteria: tuple[Any, ...] | None = _ask(
        Kind.CRITERIA,
        "Add an exit criterion: a target with an optional filter, such as "
        "'target-open=0 where Priority=Blocker'. Adding 'and Priority=Critical' counts "
        "the rows with either value. May be repeated.",
        label="Exit criteria",
        hint="target-open=0 where Priority=Blocker",
    )
    horizon: float | None = _ask(
        Kind.TIME_AHEAD,
        "How far ahead to forecast. Default: up to the deadline, or else about a "
        "quarter of the time observed.",
        label="Horizon",
        hint="500, 2w or a date",
    )
    level: float = _ask(
        Kind.PROBABILITY,
        "The probability that each range holds the true value. It is also how sure a "
        "target must be to count as met. Default: 0.9.",
        default=0.9,
        label="Confidence",
        hint="0.9",
    )
    plan: tuple[float, ...] | None = _ask(
        Kind.AMOUNTS,
        "The test effort planned for each coming period: one amount, a list, or a file "
        "with a column of amounts. The last amount repeats. Default: the recent effort.",
        label="Planned effort",
        hint="per period: 40 or 40, 20",
    )
    until: float | date | None = _ask(
        Kind.MOMENT,
        "Use only the data up to this time, or up to the end of this date.",
        label="Use data until",
        hint="its end",
    )
    mission: float | None = _ask(
        Kind.TIME,
        "Give the chance that the program runs for this long without a failure.",
        label="Mission",
        hint="time without failure",
        rare=True,
    )
    target_reliability: float | None = _ask(
        Kind.PROBABILITY,
        "Set a target: at least this chance of running for the --mission time without a failure.",
        label="Target reliability",
        hint="such as 0.95",
        rare=True,
        is_target=True,
        needs=("mission",),
        because="the time for which the program must run without a failure",
    )
    cost_test_time: float | None = _ask(
        Kind.COST,
        "The cost of one unit of test time. Give all three costs to get the release "
        "time with the lowest expected cost.",
        label="Cost of test time",
        hint="per unit of time",
        rare=True,
    )
    cost_test_failure: float | None = _ask(
        Kind.COST,
        "The cost of one failure during testing.",
        label="Cost of a test failure",
        rare=True,
    )
    cost_field_failure: float | None = _ask(
        Kind.COST,
        "The cost of one failure after release.",
        label="Cost of a field failure",
        rare=True,
    )
    lifetime: float | None = _ask(
        Kind.TIME,
        "For the costs: how much the program will be used after release, in equivalent "
        "test time. Default: ten times the time observed.",
        label="Lifetime",
        hint="use in the field",
        rare=True,
    )
    models: tuple[str, ...] | None = _ask(
        Kind.MODELS,
        "Forecast from these models only, and leave out what was learned from other projects.",
    )
    criterion: str = _ask(
        Kind.CRITERION,
        "The score by which the table of models is ranked. Default: aic.",
        default="aic",
    )


QUESTIONS = {one.name: Question(one.name, **one.metadata) for one in fields(Questions)}
TARGETS = tuple(question for question in QUESTIONS.values() if question.is_target)
