"""The files that the page offers."""

from __future__ import annotations

import threading
from pathlib import PurePath

import tomli_w

from .. import _report
from .._analysis.analysis import Analysis
from .._estimation import Progress
from .._report import figures
from .form import options
from .study import Study

# Matplotlib's style is shared by all threads.
_drawing = threading.Lock()


def make(study: Study, what: str) -> tuple[str, bytes]:
    """A file's name and content: of the groups on their view, and otherwise of the one history."""
    tab, many = study.tab, study.form.get("view") == "groups"
    if what == "data":
        return tab.name, tab.content
    result = study.batch() if many else study.analysis()
    stem = PurePath(tab.name).stem
    if many:
        stem += "-groups"
    if what == "config":
        return "srgm.toml", _configuration(study, many).encode()
    if what == "table":
        return f"{stem}-table.csv", result.table().to_csv().encode()
    if what == "json":
        return f"{stem}-answers.json", result.to_json().encode()

    def report(progress: Progress) -> bytes:
        records = figures.records(result, progress) if isinstance(result, Analysis) else None
        progress("Drawing the report", 0, 0)
        with _drawing:
            return _report.page(result, records, progress, study.form.get("title"))

    return f"{stem}-report.html", tab.kept("report", dict(study.form), report)


def _configuration(study: Study, many: bool) -> str:
    if many:
        values = study.grouping() | study.questions
    else:
        values = study.stated() | study.questions
    values |= options(study.form, "title")
    criteria = values.pop("criteria", [])
    text = tomli_w.dumps({"format_version": 1, "files": [study.tab.name], **values})
    # The writer would put short tables on one line each, where they are harder to edit.
    for criterion in criteria:
        text += "\n[[criteria]]\n" + tomli_w.dumps(criterion)
    return text
