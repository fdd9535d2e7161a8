"""The verdict: each criterion, its state and its chance. Every front end leads with it."""

from __future__ import annotations

from dataclasses import dataclass
from datetime import date
from typing import Any

from .._decision.judging import Decision
from .._decision.targets import Judgement
from .._history.failures import FailureData
from .._messages import Option, say
from .._messages.display import Block, Result, Table
from . import phrases
from .criterion import Criterion, criterion_of
from .phrases import percent
from .story import Story
from .voice import Voice

_DEADLINE = Option("deadline")


@dataclass(frozen=True, eq=False, repr=False)
class Verdict(Result):
    """Whether every criterion is met now, and the chance of each at any `deadline`.

    No chance is given for all of them together, since they are forecast one by one.
    """

    criteria: tuple[Criterion, ...]
    deadline: float | None
    _decision: Decision
    _voice: Voice

    @property
    def ready(self) -> bool:
        return self._decision.ready

    def headline(self) -> str:
        word = "Ready" if self.ready else "Not yet"
        if len(self.criteria) == 1:
            [only] = self.criteria
            scope = f"where {' and '.join(only.filters)}, " if only.filters else ""
            return f"{word}: {scope}{only.state}."
        total = len(self.criteria)
        unmet = sum(not criterion.met for criterion in self.criteria)
        everything = "both" if total == 2 else f"all {total}"
        if unmet == 0:
            return f"{word}: {everything} criteria are met."
        if unmet == total:
            return f"{word}: {'neither' if total == 2 else 'no'} criterion is met."
        return f"{word}: {unmet} of the {total} criteria {'is' if unmet == 1 else 'are'} not met."

    def outlook(self) -> str | None:
        """The chance at the deadline, in a sentence."""
        if self.deadline is None:
            return None
        worst = min(self.criteria, key=lambda criterion: criterion.by_deadline or 0)
        least, most = self._decision.joint_chance
        chance = percent(most)
        what = "the target" if len(self.criteria) == 1 else "every criterion"
        ready = f"meeting {what} {self._voice.on(self.deadline)}"
        if self.ready:
            ready = f"still {ready}"
        if len(self.criteria) == 1:
            return f"The chance of {ready} is {chance}."
        bounds = f"at most {chance}"
        if percent(least) == chance or chance == percent(0):
            bounds = chance
        elif least > 0.5:
            bounds = f"between {percent(least)} and {chance}"
        return f"The chance of {ready} is {bounds}. The weakest criterion is “{worst.name}”."

    def advice(self) -> list[str]:
        """What it takes to meet each criterion."""
        lines = []
        only_counted = self._decision.only_counted
        for criterion, judgement in zip(self.criteria, self._decision.judgements, strict=True):
            if judgement not in only_counted and criterion.advice:
                about = f"For “{criterion.name}”: " if len(self.criteria) > 1 else ""
                lines.append(about + " ".join(criterion.advice))
        if only_counted:
            counted = f"The {len(only_counted)} unmet criteria on some of the open defects were "
            lines.append(say(counted, "only counted. To forecast them, set ", _DEADLINE, "."))
        return lines

    def table(self) -> Table:
        """A row for each criterion: its value now, whether it is met, and its chance."""
        columns = ["criterion", "target", "now", "met"]
        if self.deadline is not None:
            columns.append(f"chance {self._voice.on(self.deadline)}")
        rows = []
        for one, judgement in zip(self.criteria, self._decision.judgements, strict=True):
            row = [one.name, one.target_words, one.now_words, _met_words(judgement)]
            if one.by_deadline is not None:
                row.append(percent(one.by_deadline))
            rows.append(row)
        return Table(columns, rows)

    def _opening(self) -> list[str]:
        outlook = self.outlook()
        return [self.headline(), outlook] if outlook else [self.headline()]

    def sentences(self) -> list[str]:
        """The whole verdict without its table."""
        states = []
        if len(self.criteria) > 1:
            states = [_in_a_sentence(criterion) for criterion in self.criteria]
        return [*self._opening(), *states, *self.advice()]

    def _blocks(self) -> list[Block]:
        blocks: list[Block] = [*self._opening()]
        if len(self.criteria) > 1:
            blocks += ["", self.table()]
            if self.advice():
                blocks.append("")
        return [*blocks, *self.advice()]

    def _fields(self) -> dict[str, Any]:
        return {
            "ready": self.ready,
            "headline": self.headline(),
            "deadline": self.deadline,
            "deadline_date": _date(self._voice.data, self.deadline),
            "criteria": list(map(self._fields_of, self.criteria, self._decision.judgements)),
        }

    def _fields_of(self, criterion: Criterion, judgement: Judgement) -> dict[str, Any]:
        return {
            "name": criterion.name,
            "where": criterion.filters,
            "question": criterion.question,
            "target": criterion.target,
            "now": criterion.now,
            "met": criterion.met,
            "probability_met": judgement.probability_met,
            "probability_by_deadline": criterion.by_deadline,
            "likely": criterion.likely,
            "likely_date": _date(judgement.findings.data, criterion.likely),
            "effort_needed": criterion.effort_needed,
            "closing_rate_needed": criterion.closing_rate_needed,
            "advice": criterion.advice,
            "cautions": criterion.cautions,
        }


def _date(data: FailureData, further: float | None) -> date | None:
    return None if further is None else phrases.day(data, further)


def verdict_of(story: Story) -> Verdict | None:
    decision = story.decision
    if decision is None:
        return None
    criteria = tuple(criterion_of(judgement, story) for judgement in decision.judgements)
    return Verdict(criteria, decision.deadline, decision, story.voice)


def _met_words(judgement: Judgement) -> str:
    if judgement.met:
        return "yes"
    if judgement.probability_met >= 0.5:
        chance = percent(judgement.probability_met)
        needed = phrases.level(judgement.findings.settings.level)
        if chance == needed:
            return f"no: just under the {needed} needed"
        return f"no: {chance} likely, {needed} needed"
    return "no"


def _in_a_sentence(criterion: Criterion) -> str:
    word = "Met" if criterion.met else "Not met"
    return f"{word}, “{criterion.name}”: {criterion.state}."
