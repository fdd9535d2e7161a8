"""Step 3: every reading that the columns allow, best first. Roles that the user states skip it."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping

from ..._errors import DataError
from ..._messages import Option, Phrase, Remedy, joined, say
from ..cells import text_of
from ..options import COUNTED, FAILURES, MEASURES, Options, Role
from ..role_table import FAILURES_IN_WORDS
from ..tables import Table
from ..tables.numbers import loosely
from .candidates import AGAINST, LIKELY, POSSIBLE, RIVAL, Candidate, all_candidates
from .headers import Says, looks_like_effort, says_of
from .shapes import Shape, restarts_by
from .survey import COUNTING, Survey, phrase

__all__ = [
    "KINDS",
    "LIKELY",
    "RIVAL",
    "Candidate",
    "candidates",
    "looks_like_effort",
    "of_kind",
    "says_of",
    "stacked",
]

KINDS = {
    "gaps": {Role.GAPS, Role.LENGTHS},
    "times": {Role.TIMES, Role.ENDS},
    "counts": set(COUNTED),
    "dates": {Role.DATES},
}


def candidates(table: Table, options: Options) -> list[Candidate]:
    """At least one. `kind` and `column` only narrow them down."""
    stated: dict[int, Role] = {}
    for key, role in options.use:
        column = table.find_one(key, "use")
        if stated.setdefault(column.position, role) is not role:
            raise DataError(say(Option("use"), f" gives {column} two roles: keep one."))
    measures = _measures(table, options)
    if options.stated:
        found = [Candidate()]
    else:
        survey = Survey(table, options, {*stated, *measures[0].roles})
        found = [c for c in all_candidates(survey) if c.doubt < AGAINST]
        _refuse_without_failures(survey, bool(found))
    found = [c + measure + Candidate(stated) for c in found for measure in measures]
    if set(found[0].roles.values()) & set(MEASURES) and not options.stated:
        found = [c for c in found if of_kind(c.roles, "counts")] or found
    if options.column is not None:
        named = table.find_one(options.column, "column")
        found = [c for c in found if named.position in c.roles]
        if options.kind == "counts" and not looks_like_effort(named.name):
            found = [c for c in found if c.roles[named.position] in COUNTED] or found
    found = [c for c in found if options.kind is None or of_kind(c.roles, options.kind)]
    if not found:
        given = [Option(name) for name in ("column", "kind") if getattr(options, name) is not None]
        raise DataError(
            say(
                "No reading of its columns agrees with ",
                joined(" and ", given),
                ": leave that out, or say what each column holds with ",
                Option("use"),
                f". The columns are {table.headers()}.",
            )
        )
    return sorted(found, key=lambda candidate: candidate.rank)


def of_kind(roles: Mapping[int, Role], kind: str) -> bool:
    held = set(roles.values())
    timed = held & {Role.GAPS, Role.TIMES}
    return bool(held & KINDS[kind]) and not (timed and kind in ("counts", "dates"))


def _measures(table: Table, options: Options) -> list[Candidate]:
    """Effort and covariates, each for its period or a running total: the best, then each other."""
    best, others = Candidate(), []
    asked = [(key, "covariates", Role.COVARIATE) for key in options.covariates]
    asked += [] if options.effort is None else [(options.effort, "effort", Role.EFFORT)]
    for key, option, each in asked:
        column, roles = table.find_one(key, option), [each, Role(f"cumulative-{each}")]
        shape = Shape(loosely(column.head, options.decimal))
        said = re.search(r"\b(cum|running)", phrase(column))
        # A covariate that only rises, such as coverage, is often meant as it stands.
        if said or (each is Role.EFFORT and not shape.falls and shape.distinct > 5):
            roles.reverse()
        in_order = shape.distinct > 2 and (not shape.falls or shape.never_rises)
        best += Candidate({column.position: roles[0]})
        doubt = RIVAL if in_order and not said else POSSIBLE
        # Hours that rise in steps are a ramp as often as a running total with idle periods.
        if doubt == RIVAL and roles[0] is not each and 4 * shape.distinct <= 3 * shape.n:
            doubt = LIKELY
        others.append(Candidate({column.position: roles[1]}, doubt))
    return [best, *(best + other for other in others)]


def _refuse_without_failures(s: Survey, found: bool) -> None:
    table = s.table
    # Without its counts, a table of days or hours would pass for one failure in each row.
    hours = s.figures(Says.CLOCK) and not s.figures(Says.GAP, Says.NUMBER, *COUNTING)
    bare = len(table.columns) <= 3 and (hours or not s.shape)
    for column in table.columns if s.named is None else [s.named]:
        says = says_of(column.name)
        missed = not found or (says in COUNTING and bare)
        if missed and not column.sample and (column is s.named or says not in (None, Says.LATER)):
            raise DataError(f"There is nothing in {column}: fill it in, or export it again.")
    if found:
        return
    for column in [c for c in s.having(Says.LATER, Says.DATE) if c not in s.shape][:1]:
        raise DataError(
            say(
                f"The dates in {column} are not when each defect was found: export that date too "
                "(Created in Jira, Opened in Bugzilla, createdAt in GitHub), or insist with ",
                Remedy({"use": {column.key: Role.DATES}}),
                ".",
            )
        )
    raise DataError(
        say(
            "No column seems to hold failures: if one does, say what it holds with ",
            Option("use"),
            ", as ",
            Phrase(f"COLUMN={'|'.join(FAILURES)}", on_page=FAILURES_IN_WORDS),
            f". The columns are {table.headers()}.",
        )
    )


def stacked(table: Table, among: Iterable[Candidate], *roles: Role) -> str:
    """Advice, if a column in one of these roles starts again for each of some labels."""
    for position, role in dict.fromkeys(pair for c in among for pair in c.roles.items()):
        column = table.at[position]
        if role not in roles or says_of(column.name) is Says.GAP:
            continue
        # Failure numbers and times also rise within each grade of severity, wherever it stands.
        mixed = role is not Role.GAPS and (role is not Role.COUNTS or bool(column.name))
        if labels := restarts_by(table, column, mixed):
            each = Phrase(say("each with ", Remedy({"by": labels.key}), ", or "), in_r="")
            first = Remedy({"where": f"{labels.key}={text_of(labels.head[0])}"})
            return say(
                f"The values in {column} start again for each value in {labels}, so it holds "
                "several histories: read ",
                each,
                "one with ",
                first,
                ".",
            )
    return ""
