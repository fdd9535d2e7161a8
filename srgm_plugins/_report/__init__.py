"""One self-contained HTML page for an analysis, or for a batch."""

from __future__ import annotations

import base64
import gc
import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from importlib import resources
from pathlib import Path
from typing import Any, NamedTuple

from .._analysis.analysis import Analysis, basis_of, briefing_of
from .._analysis.batch import Batch, stories_of, worst_first
from .._analysis.changes import changes
from .._assessment.prequential import scores
from .._estimation import Progress
from .._messages.arguments import refusal
from .._messages.display import Table, printable
from .._messages.errors import InputError
from .._prose import batch_table, provenance, replays
from .._version import __version__
from . import facts, figures, files

# One row of them.
_PICTURES_OF_A_PART = 2
_DATE = re.compile(r"(\d{4}-\d\d-\d\d)")


def write_report(
    result: Analysis | Batch,
    path: files.PathLike,
    *,
    progress: Progress | None = None,
    title: str | None = None,
) -> None:
    """Write a report as one HTML file, which needs no network to be read.

    Its first page holds the decision: the verdict, the key figures, any cautions and the plots.

    Args:
        result: The result of `analyze` or of `analyze_many`.
        path: The file to write. An existing file is replaced in one step, unless it holds the
            data that was analysed.
        progress: A function that is called as the work goes on, with a description, the number
            of steps done and the number of steps in all.
        title: The report's title. By default it names the file that the data came from.

    Raises:
        InputError: The folder does not exist, or the file is the one that the data came from.

    Example:
        >>> import srgm_plugins as srgm
        >>> analysis = srgm.analyze(srgm.example("xie30"), ["goel-okumoto"], target_mtbf=50)
        >>> srgm.write_report(analysis, "report.html", title="Can version 2 ship?")
    """
    if title is not None and not isinstance(title, str):
        raise refusal("title", f" is {title!r}: give one piece of text.")
    if not isinstance(result, Analysis | Batch):
        raise InputError("write_report needs the result of srgm.analyze or srgm.analyze_many.")
    files.check_outputs([path])
    refuse_sources([path], result)
    if isinstance(result, Batch) and files.would_replace(path):
        if not result.analyses:
            raise InputError(f"Nothing was analysed, so {path} is kept: see the batch's errors.")
        # A history that failed has left only its name.
        if Path(path).name in {Path(name.partition(": ")[0]).name for name in result.errors}:
            raise InputError(f"{path} has the name of an input that failed: choose another.")
    files.write(path, page(result, None, progress, title))


def refuse_sources(paths: Iterable[files.PathLike], result: Analysis | Batch) -> None:
    analyses = [result] if isinstance(result, Analysis) else result.analyses.values()
    fingerprints = {a.data.source.sha256 for a in analyses if a.data.source}
    for path in paths:
        files.refuse_content(path, fingerprints)


def page(
    result: Analysis | Batch,
    records: figures.Records | None,
    progress: Progress | None,
    title: str | None = None,
) -> bytes:
    import jinja2

    if isinstance(result, Analysis):
        with _garbage_left_until_later():
            template, context = "analysis.html", _of_analysis(result, records, progress)
    else:
        template, context = "batch.html", _of_batch(result, progress)
    if title and title.strip():
        context["title"] = title
    pages = jinja2.Environment(
        loader=jinja2.FunctionLoader(
            lambda name: resources.files(__name__).joinpath(name).read_text("utf-8")
        ),
        autoescape=True,
        # Each template is filled only once, so optimising it would cost more than it saves.
        optimized=False,
        trim_blocks=True,
        lstrip_blocks=True,
        undefined=jinja2.StrictUndefined,
        finalize=_shown,
    )
    pages.filters["around_dates"] = _DATE.split
    return pages.get_template(template).render(context, version=__version__).encode()


@contextmanager
def _garbage_left_until_later() -> Iterator[None]:
    """Loading matplotlib makes many objects, which Python would search again and again.

    This is for one history only: the figures of a large batch must be freed as it goes.
    """
    was_collecting = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_collecting:
            gc.enable()


def _shown(value: object) -> object:
    """Text has its control characters spelled out. What has `__html__` is already markup."""
    # The quick test spares the pictures, which are long, a look at each character.
    if isinstance(value, str) and not value.isprintable() and not hasattr(value, "__html__"):
        return printable(value)
    return value


class _Picture(NamedTuple):
    title: str
    caption: str
    source: str


def _picture(figure: figures.Figure) -> _Picture:
    source = "data:image/svg+xml;base64," + base64.b64encode(figure.render("svg")).decode()
    return _Picture(figure.title, figure.caption, source)


def _title(analysis: Analysis) -> str:
    subject = "Release readiness" if analysis.verdict else "Software reliability"
    if analysis.data.source is None:
        return subject
    return f"{subject}: {analysis.data.source.name}"


def _of_decision(analysis: Analysis) -> dict[str, Any]:
    """What a report says of any history, alone or in a batch."""
    return {
        "scope": facts.scope(analysis.data),
        "briefing": briefing_of(analysis),
        "trend": analysis.trend.direction,
        "about": provenance.about(analysis.data, analysis.settings),
        "settings": facts.settings(analysis),
    }


def _of_analysis(
    analysis: Analysis, records: figures.Records | None, progress: Progress | None
) -> dict[str, Any]:
    since = changes(analysis, progress)
    records = records or figures.records(analysis, progress)
    made, judged = records
    drawn, pictures = figures.of_analysis(analysis, records), {}
    for done, (name, figure) in enumerate(drawn.items()):
        if progress:
            progress("Drawing the report", done, len(drawn))
        pictures[name] = _picture(figure)
    return _of_decision(analysis) | {
        "title": _title(analysis),
        "changes": since,
        "pictures": pictures,
        "for_decision": list(figures.of_forecast(analysis)),
        "replays": replays.table(analysis.data, made) if made else None,
        "models": _models(analysis),
        "under_table": provenance.under_table(analysis.comparison, analysis.weights),
        "scores": scores(judged) if judged else None,
        "predictions": max((len(r.u) + len(r.skipped) for r in judged), default=0),
    }


def _models(analysis: Analysis) -> Table:
    """The table of models, with each doubtful fit's whole message in its last column."""
    table, rows = analysis.table(), []
    for row, fit in zip(table.rows, analysis.comparison, strict=True):
        rows.append([*row[:-1], "" if fit.status == "converged" else fit.message])
    return Table([*table.columns[:-1], "note"], rows, table.formats)


def _of_batch(batch: Batch, progress: Progress | None) -> dict[str, Any]:
    analyses, parts = worst_first(batch), []
    for done, (name, analysis) in enumerate(analyses.items()):
        if progress:
            progress(f"Drawing {name}", done, len(analyses))
        drawn = list(figures.of_forecast(analysis).values())[:_PICTURES_OF_A_PART]
        parts.append(
            {"name": name, "pictures": list(map(_picture, drawn))} | _of_decision(analysis)
        )
        # So that only one history's futures are in memory at a time.
        basis_of(analysis).forget_futures()
    return {
        "title": f"Software reliability: {len(batch.results)} histories",
        "overview": batch_table.overview(stories_of(batch)),
        "overlays": list(map(_picture, figures.of_batch(analyses))),
        "parts": parts,
    }
