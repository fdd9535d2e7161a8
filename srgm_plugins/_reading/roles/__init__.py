"""Step 3: every reading that the columns allow, best first. Roles that the user states skip it.

`headers` and `shapes` judge a column's name and its values, and `survey` puts the two together.
`timed`, `counted` and `dated` list the candidates of each layout, under the `rules` that apply.
"""

from __future__ import annotations

from ..._messages import Option, Phrase, Remedy, joined, say
from ..._messages.errors import DataError
from ..options import Options
from ..role_table import COUNTED, FAILURES, FAILURES_IN_WORDS, Role
from ..tables import Table
from .candidate import Candidate
from .candidates import all_candidates
from .closing_columns import with_closings
from .headers import Says, looks_like_effort, says_of
from .measures import measure_candidates
from .other_rows import with_other_rows
from .rules import AGAINST, LIKELY, RIVAL
from .stacks import stacked
from .survey import COUNTING, Survey
from .systems import with_systems

__all__ = ["LIKELY", "RIVAL", "Candidate", "candidates", "looks_like_effort", "says_of", "stacked"]

# A log of periods has about this many columns: their labels, their hours and their counts.
_COLUMNS_OF_A_LOG = 3


def candidates(table: Table, options: Options) -> list[Candidate]:
    """At least one. `kind` and `column` only narrow them down."""
    stated = _stated(table, options)
    measures = measure_candidates(table, options)
    if options.stated:
        guesses = [Candidate()]
    else:
        guesses = _guesses(Survey(table, options, {*stated.roles, *measures[0].roles}))
    found = [guess + measure + stated for guess in guesses for measure in measures]
    if not options.stated and any(role.about.measures for role in found[0].roles.values()):
        found = _if_any([c for c in found if c.is_of_kind("counts")], found)
    found = _narrowed(found, table, options)
    if not found:
        raise _nothing_agrees(table, options)
    if not options.stated:
        found = with_systems(found, table, options)
        found = with_other_rows(found, table)
        found = with_closings(found, table, options)
    return sorted(found, key=lambda candidate: candidate.rank)


def _stated(table: Table, options: Options) -> Candidate:
    roles: dict[int, Role] = {}
    for key, role in options.use:
        column = table.find_one(key, "use")
        if roles.setdefault(column.position, role) is not role:
            raise DataError(say(Option("use"), f" gives {column} two roles: keep one."))
    return Candidate(roles)


def _guesses(survey: Survey) -> list[Candidate]:
    found = [candidate for candidate in all_candidates(survey) if candidate.doubt < AGAINST]
    _refuse_empty_column(survey, bool(found))
    if not found:
        raise _no_failures(survey)
    return found


def _if_any(preferred: list[Candidate], otherwise: list[Candidate]) -> list[Candidate]:
    return preferred if preferred else otherwise


def _narrowed(found: list[Candidate], table: Table, options: Options) -> list[Candidate]:
    if options.column is not None:
        named = table.find_one(options.column, "column")
        found = [c for c in found if named.position in c.roles]
        if options.kind == "counts" and not looks_like_effort(named.name):
            found = _if_any([c for c in found if c.roles[named.position] in COUNTED], found)
    if options.kind is not None:
        found = [c for c in found if c.is_of_kind(options.kind)]
    return found


def _nothing_agrees(table: Table, options: Options) -> DataError:
    given = [Option(name) for name in ("column", "kind") if getattr(options, name) is not None]
    return DataError(
        say(
            "No reading of its columns agrees with ",
            joined(" and ", given),
            ": leave that out, or say what each column holds with ",
            Option("use"),
            f". The columns are {table.headers()}.",
        )
    )


def _refuse_empty_column(survey: Survey, found: bool) -> None:
    """Refuse if the column that should hold the failures has nothing in it."""
    columns = survey.table.columns
    # Without its counts, a table of days or hours would pass for one failure in each row.
    hours = survey.figures(Says.CLOCK) and not survey.figures(Says.GAP, Says.NUMBER, *COUNTING)
    bare = len(columns) <= _COLUMNS_OF_A_LOG and (hours or not survey.shape)
    if survey.named is not None:
        columns = [survey.named]
    for column in columns:
        says = says_of(column.name)
        missed = not found or (says in COUNTING and bare)
        expected = column is survey.named or says not in (None, Says.LATER)
        if missed and expected and not column.sample:
            raise DataError(f"There is nothing in {column}: fill it in, or export it again.")


def _no_failures(survey: Survey) -> DataError:
    dates = [c for c in survey.having(Says.LATER, Says.DATE) if c not in survey.shape]
    if dates:
        return DataError(
            say(
                f"The dates in {dates[0]} are not when each defect was found: export that date too "
                "(Created in Jira, Opened in Bugzilla, createdAt in GitHub), or insist with ",
                Remedy({"use": {dates[0].key: str(Role.DATES)}}),
                ".",
            )
        )
    return DataError(
        say(
            "No column seems to hold failures: if one does, say what it holds with ",
            Option("use"),
            ", as ",
            Phrase(f"COLUMN={'|'.join(FAILURES)}", on_page=FAILURES_IN_WORDS),
            f". The columns are {survey.table.headers()}.",
        )
    )
