"""One judged target in words: where it stands, and what it takes to meet it."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from .._decision.targets import MORE_EFFORT, Counted, EffortNeeded, Judgement, PaceNeeded
from .._forecasting.answers import TimeToTarget
from .._history.history import part_of
from .._history.slips import of_a_criterion
from . import opening, phrases
from .phrases import percent
from .story import Story

_AS_FAR_AS_SEEN = "for as far ahead as we can forecast"
_NO_DATE = "The data gives no date to plan on: further testing may never reach the target."


@dataclass(frozen=True)
class Criterion:
    """One target, judged.

    Attributes:
        name: What the user calls it, or else the target in words.
        question: The keyword that sets such a target.
        target, now: The target, and the value now, in the data's unit.
        target_words, now_words: The same, in the user's units.
        state: How the value now stands to the target, as a clause.
        filters: The rows that it is about, beyond those of the whole analysis.
    """

    name: str
    question: str
    target: float
    now: float
    target_words: str
    now_words: str
    state: str
    filters: tuple[str, ...]
    cautions: tuple[str, ...]
    _judgement: Judgement = field(repr=False, compare=False)

    @property
    def met(self) -> bool:
        return self._judgement.met

    @property
    def by_deadline(self) -> float | None:
        return self._judgement.by_deadline

    @property
    def wait(self) -> TimeToTarget:
        """Whether it is met, and when it will be."""
        return self._judgement.wait

    @property
    def likely(self) -> float | None:
        """The further time at which it is as likely as not to hold, if that can be planned on."""
        return self._judgement.likely

    @property
    def advice(self) -> tuple[str, ...]:
        """What it takes to meet it."""
        return _advice(self._judgement)

    @property
    def effort_needed(self) -> float | None:
        """The effort in each period that would meet the deadline."""
        needed = self._judgement.effort_needed
        return needed.amount if needed and needed.is_enough else None

    @property
    def closing_rate_needed(self) -> float | None:
        """The closings per unit of time that would meet the deadline."""
        needed = self._judgement.pace_needed
        return needed.closing_rate if needed else None


class _Words(NamedTuple):
    name: str
    target: str
    now: str
    state: str


def criterion_of(judgement: Judgement, whole: Story) -> Criterion:
    """`whole` is the story of the analysis that the target belongs to."""
    wanted = judgement.wanted
    story = whole if wanted is None else Story(judgement.findings)
    words = _WORDS[judgement.question](story, judgement)
    if story.data.n_failures == 0 and not isinstance(judgement, Counted):
        words = _without_failures(story, judgement.wait, words)
    name = words.name
    filters = phrases.in_words(wanted.conditions) if wanted else ()
    if filters:
        name += f" where {' and '.join(filters)}"
    if wanted and wanted.name:
        name = wanted.name
    return Criterion(
        name=name,
        question=judgement.question,
        target=judgement.target,
        now=judgement.now,
        target_words=words.target,
        now_words=words.now,
        state=words.state,
        filters=filters,
        cautions=_cautions(story, judgement, whole),
        _judgement=judgement,
    )


def _cautions(story: Story, judgement: Judgement, whole: Story) -> tuple[str, ...]:
    """How the whole table was read is said elsewhere, so these are on the criterion's own rows."""
    data, wanted = story.data, judgement.wanted
    cautions: list[str] = []
    if wanted is not None and wanted.data is not None and data.source:
        cautions += data.source.cautions
    elif not judgement.is_of_all_rows:
        own = (one for one in part_of(data).cautions if one not in part_of(whole.data).cautions)
        cautions += map(of_a_criterion, own)
    if isinstance(judgement, Counted):
        assert data.closings is not None
        cautions = [*data.closings.problems, *cautions]
    # That no defect has ever had some grade is what a criterion on the open ones hopes for.
    if data.n_failures or not isinstance(judgement, Counted):
        cautions += opening.silence_of_a_part(story)
    return tuple(dict.fromkeys(cautions))


def _rate(story: Story, judgement: Judgement) -> _Words:
    per, things = story.per, story.new_things
    most, now = per.figure(judgement.target, 4), per.figure(judgement.now)
    fact = f"there are about {now} {things} {per.words}"
    if story.basis.effort and "effort" not in per.words:
        fact += " at the recent effort"
    return _Words(
        name=things.capitalize(),
        target=f"at most {most} {per.words}",
        now=f"about {now} {per.words}",
        state=_state(fact, f"at most {most}", judgement.wait),
    )


def _mtbf(story: Story, judgement: Judgement) -> _Words:
    unit = story.unit_of("target_mtbf")
    least, about = f"at least {unit.of(judgement.target, 6)}", f"about {unit.of(judgement.now)}"
    between = f"time between {story.voice.noun}s"
    state = _state(f"the mean {between} (MTBF) is {about}", least, judgement.wait)
    return _Words(f"Mean {between}", least, about, state)


def _reliability(story: Story, judgement: Judgement) -> _Words:
    assert story.settings.mission is not None
    length = story.unit_of("mission").of(story.settings.mission, 6)
    least = f"at least {phrases.level(judgement.target)}"
    about = f"about {phrases.reliability(judgement.now)}"
    state = _state(f"the reliability over {length} is {about}", least, judgement.wait)
    return _Words(f"Reliability over {length}", least, about, state)


def _open_defects(_: Story, judgement: Judgement) -> _Words:
    target, now = int(judgement.target), int(judgement.now)
    most = f"at most {target:,}" if target else "0"
    fact = {0: "no defect is open", 1: "1 defect is open"}.get(now, f"{now:,} defects are open")
    return _Words("Open defects", most, f"{now:,}", f"{fact}, and the target is {most}")


_WORDS: dict[str, Callable[[Story, Judgement], _Words]] = {
    "target_mtbf": _mtbf,
    "target_rate": _rate,
    "target_reliability": _reliability,
    "target_open": _open_defects,
}


def _state(fact: str, target: str, wait: TimeToTarget) -> str:
    sure = percent(wait.probability_met)
    if wait.met:
        return f"{fact}, and it is {sure} sure that the target of {target} is met"
    if wait.probability_met < 0.5:
        return f"{fact}, and the target is {target}"
    needed = phrases.level(wait.level)
    # Rounding must not make a chance that falls short look like the one that is needed.
    if sure == needed:
        doubt = f"the chance that the target of {target} is met"
        return f"{fact}, but {doubt} is just under the {needed} that is needed"
    doubt = f"it is only {sure} sure that the target of {target} is met"
    return f"{fact}, but {doubt}, and {needed} is needed"


def _without_failures(story: Story, wait: TimeToTarget, words: _Words) -> _Words:
    """There is no estimate worth quoting, only how sure the quiet makes the target."""
    quiet = f"no {story.voice.noun} in {story.voice.span(story.data.end)}"
    target = f"the target ({words.name.lower()} {words.target}) is met"
    sure = percent(wait.probability_met)
    state = f"there has been {quiet}, which makes it {sure} sure that {target}"
    if not wait.met:
        state += f", and {phrases.level(wait.level)} is needed"
    return words._replace(state=state, now=quiet)


def _advice(judgement: Judgement) -> tuple[str, ...]:
    if judgement.met:
        return ()
    story, wait = Story(judgement.findings), judgement.wait
    if isinstance(judgement, Counted):
        # Closing defects takes no test effort, so none is quoted.
        wait = replace(wait, effort=None, assured_effort=None)
    elif story.data.n_failures == 0:
        needed = story.voice.span(wait.assured)
        return (f"The target will be met if a further {needed} pass without a failure.",)
    if not judgement.has_dates:
        return (_NO_DATE,)
    advice = _dates(story, judgement, wait)
    if judgement.effort_needed:
        advice += (_effort(story, judgement.effort_needed),)
    if judgement.pace_needed:
        advice += (_pace(story, judgement.pace_needed),)
    return advice


def _dates(story: Story, judgement: Judgement, wait: TimeToTarget) -> tuple[str, ...]:
    voice, level = story.voice, phrases.level(wait.level)
    if not judgement.is_in_sight(wait.median):
        return (f"The chance of meeting the target stays under 50% {_AS_FAR_AS_SEEN}.",)
    sentences = []
    if wait.median:
        when = voice.on(wait.median) + _with_effort(story, wait.effort)
        sentences.append(f"The target has an even chance of being met {when}.")
    if not judgement.is_in_sight(wait.assured):
        if not wait.median:
            return ("More testing with few failures would make it surer.",)
        return (*sentences, f"The chance stays under {level} {_AS_FAR_AS_SEEN}.")
    when = voice.on(wait.assured) + _with_effort(story, wait.assured_effort)
    sentences.append(f"The chance reaches {level} {when}.")
    if wait.assured > story.data.end:
        sentences.append(phrases.FAR_AHEAD)
    return tuple(sentences)


def _with_effort(story: Story, amount: float | None) -> str:
    if amount is None:
        return ""
    return f", with {phrases.effort(story.data, float(f'{amount:.2g}'))}"


def _effort(story: Story, needed: EffortNeeded) -> str:
    clock, level = story.basis.effort, phrases.level(story.settings.level)
    assert clock is not None
    each = phrases.per_period(clock.data, clock.period)
    plan = f"{phrases.effort(story.data, needed.amount)} {each}"
    if needed.is_enough:
        return f"To be {level} sure at the deadline takes about {plan}."
    return (
        f"With twice the effort, {plan}, the chance at the deadline would be "
        f"{percent(needed.chance)}. Even {MORE_EFFORT[-1]} times the effort does not make it "
        f"{level}."
    )


def _pace(story: Story, pace: PaceNeeded) -> str:
    sure = f"{phrases.level(story.settings.level)} sure at the deadline"
    needed, backlog = pace.closing_rate, story.findings.backlog
    assert backlog is not None
    if needed is None:
        return f"No pace of closing is enough to be {sure}."
    per = story.voice.per(max(needed, backlog.closing_rate, 1 / story.data.end))
    lately = f"{per.figure(backlog.closing_rate)} {per.words} lately"
    if pace.speed_up <= 1:
        return f"The recent pace of closing is enough to be {sure}: {lately}."
    # Fewer may have to be closed than lately, if fewer are to come. Each one's wait is what counts.
    line = (
        f"To be {sure}, the time that a defect stays open must be cut to "
        f"{percent(1 / pace.speed_up)} of what it is now."
    )
    if per.figure(needed) == per.figure(backlog.closing_rate):
        return f"{line} The number closed would stay about the same: {lately}."
    line += f" That means closing about {per.figure(needed)} {per.words}, against {lately}"
    if needed < backlog.closing_rate:
        line += ", when there were more to close"
    return f"{line}."
