"""Many histories at once, on any executor."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from concurrent.futures import Executor
from dataclasses import dataclass
from functools import partial
from typing import Any

from .._data import FailureData
from .._display import Block, Result, Table
from .._errors import FitError, InputError, PluginError
from .._estimation import Progress
from .._plugins import registry
from . import batch_table
from .analysis import Analysis, run
from .basis import basis_of
from .settings import Settings


@dataclass(frozen=True, eq=False, repr=False)
class Batch(Result):
    """For each name, in the order given: its analysis, or the error that stopped it."""

    results: Mapping[str, Analysis | Exception]

    @property
    def analyses(self) -> dict[str, Analysis]:
        return {name: r for name, r in self.results.items() if isinstance(r, Analysis)}

    @property
    def errors(self) -> dict[str, Exception]:
        return {name: r for name, r in self.results.items() if isinstance(r, Exception)}

    def __getitem__(self, name: str) -> Analysis:
        """The analysis of one history; raises its error if it had one."""
        result = self.results[name]
        if isinstance(result, Exception):
            raise result
        return result

    def table(self) -> Table:
        """One row for each history."""
        return batch_table.full(self.results)

    def _blocks(self) -> list[Block]:
        notes = batch_table.notes(self.analyses)
        if notes:
            notes = ["", *notes]
        return [*batch_table.overview(self.results), *notes]

    def _fields(self) -> dict[str, Any]:
        histories: list[dict[str, Any]] = []
        for name, result in self.results.items():
            if isinstance(result, Analysis):
                histories.append({"name": name, "analysis": result, "error": None})
            else:
                histories.append({"name": name, "analysis": None, "error": str(result)})
        return {"histories": histories}


def analyze_many(
    histories: Mapping[str, FailureData | Exception] | Iterable[FailureData],
    *,
    executor: Executor | None = None,
    progress: Progress | None = None,
    **settings: Any,
) -> Batch:
    """`analyze` each history with the same `settings`; a bad one does not stop the rest.

    `histories` may be the result of `read_many`. Without an `executor` the work is done here.
    """
    checked = Settings.checked(**settings)
    if not isinstance(histories, Mapping):
        histories = {str(i): data for i, data in enumerate(histories, 1)}
    if not histories:
        raise InputError("There is nothing to analyse: give at least one history.")
    work = partial(_work, checked, registry.origins(), checked.models or registry.models())
    waiting: dict[str, Callable[[], Analysis]] = {}
    for name, data in histories.items():
        if isinstance(data, Exception):
            continue
        waiting[name] = executor.submit(work, data).result if executor else partial(work, data)
    results: dict[str, Analysis | Exception] = {}
    for done, (name, data) in enumerate(histories.items()):
        if progress:
            progress(f"Analysing {name}", done, len(histories))
        results[name] = data if isinstance(data, Exception) else _outcome(waiting[name])
    return Batch(results)


def _outcome(wait: Callable[[], Analysis]) -> Analysis | Exception:
    try:
        return wait()
    except (InputError, FitError, PluginError) as error:
        return error
    except Exception as error:
        return RuntimeError(f"The analysis raised {type(error).__name__}: {error}")


def _work(
    settings: Settings, origins: list[registry.Origin], models: Iterable[str], data: FailureData
) -> Analysis:
    for origin in origins:
        registry.load_origin(origin)
    if missing := sorted(set(models) - set(registry.models())):
        raise PluginError(
            f"The worker lacks the model {', '.join(missing)}: install its plugin there, or "
            "register it from a file or an importable module."
        )
    analysis = run(data, settings)
    basis_of(analysis).forget_futures()
    return analysis
