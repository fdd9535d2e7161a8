"""Make an analysis from a history and its settings, and do the work that it would put off."""

from __future__ import annotations

from .._decision.basis import Basis
from .._decision.findings import Findings
from .._decision.judging import decide
from .._decision.settings import Settings
from .._estimation import Progress
from .._history.failures import FailureData, check_history
from .._prose import answer_table
from .._prose.story import Story
from .analysis import Analysis, story_of


def basis_for(data: FailureData, settings: Settings) -> Basis:
    check_history(data, needs_failure=False)
    models = settings.models
    return Basis(settings.cut(data), models, settings.criterion, only_models=models is not None)


def asked(basis: Basis, settings: Settings) -> Analysis:
    """Put questions to a basis. Wrong ones are refused now, and the answers wait until needed."""
    findings = Findings.of(basis, settings)
    return Analysis(basis.data, Story(findings, decide(findings)))


def work_out(analysis: Analysis, progress: Progress | None = None, *, wholly: bool = False) -> None:
    """Make now the forecasts that the text needs or, with `wholly`, that the JSON does."""
    story = story_of(analysis)
    story.basis.fit(progress)
    answer_table.values(story)
    if story.decision is not None:
        story.decision.work_out(progress, wholly=wholly)
    _ = analysis.weights, analysis.summary()


def run(data: FailureData, settings: Settings, progress: Progress | None = None) -> Analysis:
    analysis = asked(basis_for(data, settings), settings)
    work_out(analysis, progress)
    return analysis
