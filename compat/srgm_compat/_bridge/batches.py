"""Many histories from one table, split by the values of a column.

R keeps them as *groups*. Each is a mapping with a `name`, and either a `history` or an `error`.
"""

from __future__ import annotations

import warnings
from collections.abc import Mapping
from typing import Any

import srgm_plugins as srgm
from srgm_plugins import _examples
from srgm_plugins._analysis.batch import worst_first
from srgm_plugins._messages import say, without_prefix
from srgm_plugins._messages.errors import message_of

from . import histories, results
from .values import Plain, only, table
from .wording import in_r, text_of


def read(data: Any, by: Any, **given: Any) -> list[Plain]:
    """`data` is a path or a serialised R object. Without it, `given` names an example."""
    example = None
    if data is None:
        example = given.pop("example", None)
    if isinstance(by, list | dict) or (data is None and example is None):
        raise srgm.InputError(
            "`by` is the name of one column: give `data` as a data frame or a file that has it."
        )
    only(given, histories.FILE_OPTIONS, "`by`")
    if example is None:
        found = srgm.read_many(histories.opened(data), by=by, **given)
    else:
        found = _read_example(example, by, given)
    return _as_groups(found)


def split(history: Plain, by: Any, where: Any = ()) -> list[Plain]:
    """The groups of a history that has been read."""
    return _as_groups(histories.restore(history).where(where).by(by))


def _as_groups(found: Mapping[str, srgm.FailureData | srgm.DataError]) -> list[Plain]:
    _raise_if_all_failed(list(found.values()))
    groups: list[Plain] = []
    for name, history in found.items():
        if isinstance(history, Exception):
            groups.append({"name": name, "error": _cause(name, history)})
            continue
        if history.source:
            for caution in history.source.cautions:
                warnings.warn(say(f"{name}: ", caution), stacklevel=1)
        groups.append({"name": name, "history": histories.store(history, with_table=True)})
    return groups


def _read_example(name: str, by: Any, given: Plain) -> dict[str, srgm.FailureData | srgm.DataError]:
    file = _examples.example_file(name)
    found = srgm.read_many(file, by=by, **(_examples.example_options(name) | given))
    for group, history in found.items():
        if not isinstance(history, Exception):
            found[group] = _examples.as_example(name, history)
    return found


def _raise_if_all_failed(outcomes: list[Any]) -> None:
    """The cause is then in the table or the arguments, and not in one group."""
    if all(isinstance(outcome, Exception) for outcome in outcomes):
        raise outcomes[0]


def _cause(name: str, error: Exception) -> str:
    return in_r(without_prefix(message_of(error), f"{name}: "))


def restore(groups: list[Plain]) -> dict[str, srgm.FailureData | Exception]:
    restored: dict[str, srgm.FailureData | Exception] = {}
    for group in groups:
        if "error" in group:
            restored[group["name"]] = srgm.DataError(group["error"])
        else:
            restored[group["name"]] = histories.restore(group["history"])
    return restored


def analyze(groups: dict[str, srgm.FailureData | Exception], **settings: Any) -> srgm.Batch:
    readable = [data for data in groups.values() if not isinstance(data, Exception)]
    if readable and "until" in settings:
        # The groups of one table share its unit of time.
        settings["until"] = histories.cut_at(settings["until"], readable[0])
    batch = srgm.analyze_many(groups, **settings)
    _raise_if_all_failed([batch.results[name] for name in _readable_first(groups)])
    return batch


def _readable_first(groups: dict[str, srgm.FailureData | Exception]) -> list[str]:
    """An error of the analysis says more than one of reading, which the user has already seen."""
    return sorted(groups, key=lambda name: isinstance(groups[name], Exception))


def of_batch(batch: srgm.Batch) -> Plain:
    """The worst analysis comes first, and the groups that failed come last."""
    analyses = worst_first(batch)
    errors = {name: _cause(name, error) for name, error in batch.errors.items()}
    whole = batch.table()
    rows = {}
    for cells in whole.rows:
        row = dict(zip(whole.columns, cells, strict=True))
        rows[row["history"]] = row
    for name, cause in errors.items():
        rows[name]["error"] = cause
    return {
        "analyses": [
            {"name": name, "fields": results.of_analysis(analysis)}
            for name, analysis in analyses.items()
        ],
        "errors": [{"name": name, "error": cause} for name, cause in errors.items()],
        "table": table([rows[name] for name in [*analyses, *errors]]),
        "text": text_of(batch),
    }
