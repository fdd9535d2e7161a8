"""Every role that a column can have, declared once.

From this table come the values of `use`, the page's choices, the checks on a stated reading, the
words that describe a reading, and the columns that join a reading for their header alone.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Collection, Iterable
from dataclasses import dataclass
from enum import Enum, StrEnum, auto
from functools import partial

from .._history.cells import Cell
from .._messages import Option, say
from .._messages.errors import DataError
from .date_cells import is_date, is_time_of_day
from .number_cells import is_flag, is_number


class Layout(Enum):
    """What one row of a table stands for."""

    TIMED = auto()  # A failure, with its gap or its time.
    DATED = auto()  # A defect with its date, or a date with its failures.
    PERIODS = auto()  # A period, with its failures.


_TIMED = (Layout.TIMED,)
_DATED = (Layout.DATED,)
_PERIODS = (Layout.PERIODS,)
_WITH_COUNTS = (Layout.DATED, Layout.PERIODS)
_ONE_EACH = (Layout.TIMED, Layout.DATED)
_ANYWHERE = tuple(Layout)
_is_date_or_serial = partial(is_date, numbers=True)


def _anything(cell: Cell) -> bool:
    return True


@dataclass(frozen=True)
class About:
    """What the reader knows of one role. Other roles are named as `use` spells them.

    Attributes:
        allows: Whether a cell can be a value of this role.
        layouts: The layouts in which the role may stand.
        described: Its words in the description of a reading. Without them it is not mentioned.
        leads: For a role that holds the failures, the layout that it gives to the table.
        kind: The value of the option `kind` that asks for it.
        needs: A role that must be given to another column.
        total_of: The role of which this is the running total. The two count as one role.
        repeats: Whether several columns may have it.
        measures: Whether it measures the testing in a period, and so needs counts beside it.
        alone: Whether `use` may give only this role, and leave the rest to be worked out.
    """

    allows: Callable[[Cell], bool]
    layouts: tuple[Layout, ...]
    described: str | None = None
    leads: Layout | None = None
    kind: str | None = None
    needs: str | None = None
    total_of: str | None = None
    repeats: bool = False
    measures: bool = False
    alone: bool = False


class Role(StrEnum):
    """What a column can hold, as `use` spells it. Of two roles that lead, the earlier one does."""

    about: About

    def __new__(cls, spelling: str, about: About | None = None) -> Role:
        # The default is there for type checkers, which take Role("gaps") for a call of this.
        assert about is not None
        role = str.__new__(cls, spelling)
        role._value_ = spelling
        role.about = about
        return role

    GAPS = "gaps", About(is_number, _TIMED, "times between failures", Layout.TIMED, kind="gaps")
    TIMES = "times", About(is_number, _TIMED, "failure times", Layout.TIMED, kind="times")
    DATES = (
        "dates",
        About(_is_date_or_serial, (*_TIMED, *_DATED), "dates", Layout.DATED, kind="dates"),
    )
    COUNTS = (
        "counts",
        About(is_number, _ANYWHERE, "failures per period", Layout.PERIODS, kind="counts"),
    )
    CUMULATIVE = (
        "cumulative",
        About(is_number, _ANYWHERE, "a running total of failures", Layout.PERIODS, kind="counts"),
    )
    ENDS = "ends", About(is_number, _PERIODS, "the ends of the periods", kind="times")
    LENGTHS = "lengths", About(is_number, _PERIODS, "the lengths of the periods", kind="gaps")
    STARTS = "starts", About(is_number, _PERIODS, needs="ends")
    PERIODS = "periods", About(_anything, _PERIODS, "the periods")
    TIME_OF_DAY = "time-of-day", About(is_time_of_day, _DATED)
    NUMBER = "number", About(is_number, _TIMED)
    FAILED = "failed", About(is_flag, _ANYWHERE)
    CENSORED = "censored", About(is_flag, _ONE_EACH)
    EVENTS = "events", About(_anything, _ONE_EACH)
    SYSTEM = "system", About(_anything, _ONE_EACH, "the systems on test", alone=True)
    ID = "id", About(_anything, _ONE_EACH, "the failures' ids", alone=True)
    EFFORT = "effort", About(is_number, _WITH_COUNTS, "effort per period", measures=True)
    CUMULATIVE_EFFORT = (
        "cumulative-effort",
        About(
            is_number, _WITH_COUNTS, "a running total of effort", total_of="effort", measures=True
        ),
    )
    COVARIATE = (
        "covariate",
        About(is_number, _WITH_COUNTS, "a covariate per period", repeats=True, measures=True),
    )
    CUMULATIVE_COVARIATE = (
        "cumulative-covariate",
        About(
            is_number,
            _WITH_COUNTS,
            "a running total of a covariate",
            total_of="covariate",
            repeats=True,
            measures=True,
        ),
    )
    CLOSED = "closed", About(_anything, _WITH_COUNTS, "closings", alone=True)
    CUMULATIVE_CLOSED = (
        "cumulative-closed",
        About(
            is_number, _WITH_COUNTS, "a running total of closings", total_of="closed", alone=True
        ),
    )
    OPEN = "open", About(is_number, _WITH_COUNTS, "the defects still open", alone=True)
    IGNORE = "ignore", About(_anything, _ANYWHERE, repeats=True, alone=True)


# The roles that hold the failures themselves, and of those, the ones that time or count them.
FAILURES = tuple(role for role in Role if role.about.leads)
TIMED = tuple(role for role in Role if role.about.leads is Layout.TIMED)
COUNTED = tuple(role for role in Role if role.about.leads is Layout.PERIODS)
MEASURES = tuple(role for role in Role if role.about.measures)
MARKS = (Role.FAILED, Role.CENSORED, Role.EVENTS)
CLOSINGS = (Role.CLOSED, Role.CUMULATIVE_CLOSED)
# The roles that `use` may give without stating the whole reading.
ALONE = tuple(role for role in Role if role.about.alone or role.about.measures)
FAILURES_IN_WORDS = f"{', '.join(FAILURES[:-1])} or {FAILURES[-1]}"


def running_total_of(role: Role) -> Role:
    return next(total for total in Role if total.about.total_of == role)


def lead_of(roles: Collection[Role]) -> Role | None:
    """The role that holds the failures and decides the layout, if there is one."""
    return next((role for role in FAILURES if role in roles), None)


def of_kind(roles: Collection[Role], kind: str) -> bool:
    """Whether a reading with these roles is what the option `kind` asks for."""
    # Beside gaps or times, counts and dates are only companions.
    if kind in ("counts", "dates") and lead_of(roles) in TIMED:
        return False
    return any(role.about.kind == kind for role in roles)


def check_roles(roles: Iterable[Role], *, covariates: bool = False) -> Layout:
    """The layout of a reading, which is refused unless its roles go together.

    `covariates` says that some were asked for by their own option.
    """
    held = Counter(roles)
    lead = lead_of(held)
    if lead is None:
        raise DataError(
            say(
                Option("use"),
                " must give every column to be read a role, and none holds the failures: ",
                f"one must be {FAILURES_IN_WORDS}.",
            )
        )
    layout = lead.about.leads
    assert layout is not None
    if covariates or any(role.about.measures for role in held):
        _require_counts(held, layout)
    if layout is Layout.DATED and any(role in held for role in COUNTED):
        _forbid_beside_counts(held)
    if Role.OPEN in held and not any(role in held for role in COUNTED):
        why = ", the role open needs the failures counted by period: drop it."
        raise DataError(say("In ", Option("use"), why), option="use")
    for role, n in _with_totals_merged(held).items():
        lacks_partner = role.about.needs is not None and role.about.needs not in held
        if layout not in role.about.layouts or lacks_partner:
            why = f", the role {role} does not go with {lead}: drop one."
            raise DataError(say("In ", Option("use"), why), option="use")
        if n > 1 and not role.about.repeats:
            raise DataError(f"{n} columns are given the role {role}: give it to one.")
    return layout


def _forbid_beside_counts(held: Collection[Role]) -> None:
    for role in (*MARKS, Role.SYSTEM, Role.ID):
        if role in held:
            why = f", the role {role} does not go with dates and counts: drop one."
            raise DataError(say("In ", Option("use"), why), option="use")


def _require_counts(held: Collection[Role], layout: Layout) -> None:
    if layout is Layout.TIMED or not any(role in held for role in COUNTED):
        raise DataError(
            "Effort and covariates belong to periods, and these failures are not counted by "
            "period: give a table with a count in each row, or leave them out."
        )


def _with_totals_merged(held: Counter[Role]) -> Counter[Role]:
    merged = held.copy()
    for role in held:
        if role.about.total_of is not None:
            merged[Role(role.about.total_of)] += merged.pop(role)
    return merged
