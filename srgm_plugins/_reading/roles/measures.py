"""The candidates for effort and covariates: each is for its period, or is a running total."""

from __future__ import annotations

from ..options import Options
from ..role_table import Role, running_total_of
from ..tables import Column, Table
from ..tables.numbers import loosely
from ..words import pattern
from . import rules
from .candidate import Candidate
from .shapes import Shape
from .survey import phrase

# Effort that takes this many different values and never falls is taken for a running total.
_STEPS_OF_A_TOTAL = 6
# It rises in steps if no more than this share of its values differ.
_STEPPED = 0.75


def measure_candidates(table: Table, options: Options) -> list[Candidate]:
    """The best roles for all the measures, and then those with one measure taken the other way."""
    asked = [(table.find_one(key, "covariates"), Role.COVARIATE) for key in options.covariates]
    if options.effort is not None:
        asked.append((table.find_one(options.effort, "effort"), Role.EFFORT))
    best = Candidate()
    others = []
    for column, role in asked:
        likelier, other = _both_ways(column, role, options)
        best += likelier
        others.append(other)
    return [best, *(best + other for other in others)]


def _both_ways(column: Column, per_period: Role, options: Options) -> tuple[Candidate, Candidate]:
    """The likelier way to take a measure, and the other."""
    shape = Shape(loosely(column.head, options.decimal))
    as_it_stands = Candidate({column.position: per_period})
    as_total = Candidate({column.position: running_total_of(per_period)})
    if pattern("running").search(phrase(column)):
        return as_total, as_it_stands.under(rules.PLAIN_MEASURE)
    # A covariate that only rises, such as coverage, is often meant as it stands.
    if per_period is Role.EFFORT and not shape.falls and shape.distinct >= _STEPS_OF_A_TOTAL:
        if shape.distinct <= _STEPPED * shape.n:
            return as_total, as_it_stands.under(rules.RAMP_OR_TOTAL)
        return as_total, as_it_stands.under(rules.SORTED_MEASURE)
    if shape.distinct > 2 and (not shape.falls or shape.never_rises):
        return as_it_stands, as_total.under(rules.SORTED_MEASURE)
    return as_it_stands, as_total.under(rules.PLAIN_MEASURE)
