"""Every target and exit criterion of an analysis, judged together."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

from .._estimation import Progress
from .basis import Basis
from .criteria import Wanted, blamed
from .findings import Findings
from .targets import JUDGES, Counted, Judgement

# Without a deadline, the text gives dates for at most this many unmet criteria on the open defects
# of some rows. More would not be read, and each needs fits of its own, where its count needs none.
_MOST_DATED = 5
# Histories whose chances agree to this many places are ordered by their rates.
_PLACES_OF_A_CHANCE = 2


class JointChance(NamedTuple):
    """The bounds on the chance that every criterion holds at the deadline."""

    least: float
    most: float


@dataclass(frozen=True, eq=False)
class Decision:
    judgements: tuple[Judgement, ...]
    deadline: float | None

    @property
    def ready(self) -> bool:
        return all(judgement.met for judgement in self.judgements)

    @property
    def joint_chance(self) -> JointChance:
        chances = [judgement.by_deadline or 0.0 for judgement in self.judgements]
        # However the criteria depend on each other, they fail together no more often than apart.
        least = 1 - sum(1 - chance for chance in chances)
        return JointChance(max(least, 0.0), min(chances))

    @property
    def only_counted(self) -> tuple[Judgement, ...]:
        """The unmet criteria that are too many to be given a date each, unless one is asked for."""
        if self.deadline is not None:
            return ()
        counted = (one for one in self.judgements if isinstance(one, Counted))
        unmet = tuple(one for one in counted if not one.met and not one.is_of_all_rows)
        return unmet if len(unmet) > _MOST_DATED else ()

    def work_out(self, progress: Progress | None = None, *, wholly: bool = False) -> None:
        """Make now the forecasts that the text needs or, with `wholly`, that the JSON does."""
        left_out = () if wholly else self.only_counted
        for one in self.judgements:
            is_settled = isinstance(one, Counted) and one.met and self.deadline is None
            if is_settled or one in left_out:
                continue
            with blamed(one.wanted):
                one.findings.basis.fit(progress)
                _ = one.now, one.wait, one.likely, one.effort_needed, one.pace_needed
                if one.pace_needed is not None:
                    _ = one.findings.backlog


def decide(findings: Findings) -> Decision | None:
    """None if there is nothing to judge. This chooses each criterion's rows, but fits nothing."""
    judgements = _judgements(findings, None)
    for wanted in findings.settings.criteria or ():
        settings = findings.settings.for_criterion(wanted)
        with blamed(wanted):
            judgements += _judgements(Findings.of(_basis_of(wanted, findings), settings), wanted)
    if not judgements:
        return None
    return Decision(tuple(judgements), findings.settings.deadline)


def _basis_of(wanted: Wanted, whole: Findings) -> Basis:
    if wanted.data is not None:
        return whole.basis.for_history(whole.settings.cut(wanted.data))
    if wanted.conditions:
        return whole.basis.where(wanted.conditions)
    return whole.basis


def _judgements(findings: Findings, wanted: Wanted | None) -> list[Judgement]:
    asked = (name for name in JUDGES if getattr(findings.settings, name) is not None)
    return [JUDGES[name](findings, name, wanted) for name in asked]


def standing(findings: Findings, decision: Decision | None) -> tuple[bool, float, float]:
    """Sorts first the history least likely to meet its targets, and then that with most trouble."""
    if findings.settings.only_counts:
        assert decision is not None
        excess = sum(max(one.now - one.target, 0) for one in decision.judgements)
        return decision.ready, -excess, -(findings.open_now or 0)
    rate = findings.failure_rate.median
    if decision is None:
        return True, 1.0, -rate
    chance = min(one.probability_met for one in decision.judgements)
    if decision.deadline is not None:
        chance = decision.joint_chance.most
    return decision.ready, round(chance, _PLACES_OF_A_CHANCE), -rate
