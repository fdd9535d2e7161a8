"""One self-contained HTML page for an analysis, or for a batch."""

from __future__ import annotations

import base64
from collections.abc import Iterable
from importlib import resources
from pathlib import Path
from typing import Any

from .. import _files
from .._analysis import batch_table, provenance, replay
from .._analysis.analysis import Analysis
from .._analysis.basis import basis_of
from .._analysis.batch import Batch
from .._analysis.story import story_of
from .._assessment.prequential import scores
from .._data import FailureData
from .._display import Table, printable
from .._errors import InputError
from .._estimation import Progress
from .._version import __version__
from . import figures


def write_report(
    result: Analysis | Batch, path: _files.PathLike, *, progress: Progress | None = None
) -> None:
    """Write the report of an analysis or a batch. An earlier file is replaced atomically."""
    if not isinstance(result, Analysis | Batch):
        raise InputError("write_report needs the result of srgm.analyze or srgm.analyze_many.")
    _files.check_outputs([path])
    refuse_sources([path], result)
    if isinstance(result, Batch) and _files.would_replace(path):
        if not result.analyses:
            raise InputError(f"Nothing was analysed, so {path} is kept: see the batch's errors.")
        # A history that failed has left only its name.
        if Path(path).name in {Path(name.partition(": ")[0]).name for name in result.errors}:
            raise InputError(f"{path} has the name of an input that failed: choose another.")
    _files.write(path, page(result, None, progress))


def refuse_sources(paths: Iterable[_files.PathLike], result: Analysis | Batch) -> None:
    analyses = [result] if isinstance(result, Analysis) else result.analyses.values()
    fingerprints = {a.data.source.sha256 for a in analyses if a.data.source}
    for path in paths:
        _files.refuse_content(path, fingerprints)


def page(
    result: Analysis | Batch, records: figures.Records | None, progress: Progress | None
) -> bytes:
    import jinja2

    if isinstance(result, Analysis):
        records = records or figures.records(result, progress)
        replays, judged = records
        context = _of_analysis(result) | {
            "title": _name(result.data),
            "figures": figures.of_analysis(result, records),
            "replays": replay.table(result.data, replays) if replays else None,
            "scores": scores(judged) if judged else None,
            "predictions": max((len(r.u) + len(r.skipped) for r in judged), default=0),
        }
    else:
        parts = []
        for done, (name, analysis) in enumerate(result.analyses.items()):
            if progress:
                progress(f"Drawing {name}", done, len(result.analyses))
            parts.append({"name": name, **_of_part(analysis)})
        context = {
            "title": f"{len(result.results)} histories",
            "overview": batch_table.overview(result.results),
            "parts": parts,
        }
    pages = jinja2.Environment(
        loader=jinja2.FunctionLoader(
            lambda name: resources.files(__name__).joinpath(name).read_text("utf-8")
        ),
        autoescape=True,
        trim_blocks=True,
        lstrip_blocks=True,
        undefined=jinja2.StrictUndefined,
        finalize=_shown,
    )
    name = "analysis.html" if isinstance(result, Analysis) else "batch.html"
    return pages.get_template(name).render(context, version=__version__, image=_image).encode()


def _shown(value: object) -> object:
    """Text has its control characters spelled out. What has `__html__` is already markup."""
    if isinstance(value, str) and not hasattr(value, "__html__"):
        return printable(value)
    return value


def _name(data: FailureData) -> str:
    return data.source.name if data.source else f"{data.n_failures:,} failures"


def _image(figure: figures.Figure) -> str:
    return "data:image/svg+xml;base64," + base64.b64encode(figure.render("svg")).decode()


def _of_analysis(analysis: Analysis) -> dict[str, Any]:
    source, table = analysis.data.source, analysis.table()
    settings = {
        name: value for name, value in analysis.settings.stated().items() if value is not None
    }
    settings["horizon"] = story_of(analysis).horizon
    settings["models"] = ", ".join(settings.get("models", ["all that apply"]))
    if settings.get("plan"):
        settings["plan"] = ", ".join(f"{amount:g}" for amount in settings["plan"])
    facts = {
        "SHA-256 of the input": source and source.sha256,
        **{
            name.replace("_", " ").capitalize().replace("mtbf", "MTBF"): value
            for name, value in settings.items()
        },
    }
    notes = [fit.message if fit.status != "converged" else "" for fit in analysis.comparison]
    return {
        "analysis": analysis,
        "summary": analysis.summary(),
        "about": provenance.about(analysis.data, analysis.settings),
        "table": Table(
            [*table.columns[:-1], "note"],
            [[*row[:-1], note] for row, note in zip(table.rows, notes, strict=True)],
            table.formats,
        ),
        "under_table": provenance.under_table(analysis.comparison, analysis.weights),
        "facts": {name: value for name, value in facts.items() if value is not None},
    }


def _of_part(analysis: Analysis) -> dict[str, Any]:
    drawn = figures.of_forecast(analysis).values()
    images = [(figure.title, figure.caption, _image(figure)) for figure in drawn]
    # So that only one history's futures are in memory at a time.
    basis_of(analysis).forget_futures()
    return _of_analysis(analysis) | {"images": images}
