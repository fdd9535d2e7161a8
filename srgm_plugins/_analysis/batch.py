"""Many histories at once, on any executor."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from concurrent.futures import Executor
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from .._decision.basis import Basis
from .._decision.settings import Settings
from .._estimation import Progress
from .._history.failures import FailureData
from .._messages.display import Block, Result, Table
from .._messages.errors import FitError, InputError, PluginError
from .._plugins import registry
from .._prose import batch_table
from .._prose.story import Story
from .analysis import Analysis, basis_of, story_of
from .running import asked, basis_for, work_out


@dataclass(frozen=True, eq=False, repr=False)
class Batch(Result):
    """The result of `analyze_many`. Printing it shows one row for each history, worst first.

    `batch[name]` gives the analysis of one history, or raises the error that stopped it.

    Attributes:
        results: For each name, in the order given, its analysis or the error that stopped it.

    Example:
        >>> import srgm_plugins as srgm
        >>> histories = {name: srgm.example(name) for name in ("sys3", "xie30")}
        >>> batch = srgm.analyze_many(histories, models=["goel-okumoto"])
        >>> batch["xie30"].data.n_failures
        30
        >>> batch.errors
        {}
    """

    results: Mapping[str, Analysis | Exception]

    @property
    def analyses(self) -> dict[str, Analysis]:
        """The analyses of the histories that could be analysed, by name."""
        return {name: r for name, r in self.results.items() if isinstance(r, Analysis)}

    @property
    def errors(self) -> dict[str, Exception]:
        """The errors of the histories that could not be analysed, by name."""
        return {name: r for name, r in self.results.items() if isinstance(r, Exception)}

    def __getitem__(self, name: str) -> Analysis:
        """The analysis of one history; raises its error if it had one."""
        result = self.results[name]
        if isinstance(result, Exception):
            raise result
        return result

    def table(self) -> Table:
        """One row for each history."""
        self._work_out()
        return batch_table.full(stories_of(self))

    def _work_out(self) -> None:
        """Make any fits that were put off. One that fails then does not stop the others either."""
        finished = {name: _outcome(partial(_finished, one)) for name, one in self.analyses.items()}
        object.__setattr__(self, "results", {**self.results, **finished})

    def _blocks(self) -> list[Block]:
        notes = batch_table.notes(stories_of(self))
        if notes:
            notes = ["", *notes]
        return [*batch_table.overview(stories_of(self)), *notes]

    def _fields(self) -> dict[str, Any]:
        self._work_out()
        histories: list[dict[str, Any]] = []
        for name, result in self.results.items():
            if isinstance(result, Analysis):
                histories.append({"name": name, "analysis": result, "error": None})
            else:
                histories.append({"name": name, "analysis": None, "error": str(result)})
        return {"histories": histories}


def stories_of(batch: Batch) -> dict[str, Story | Exception]:
    return {
        name: result if isinstance(result, Exception) else story_of(result)
        for name, result in batch.results.items()
    }


def worst_first(batch: Batch) -> dict[str, Analysis]:
    stories = {name: story_of(analysis) for name, analysis in batch.analyses.items()}
    return {name: batch[name] for name in batch_table.worst_first(stories)}


def analyze_many(
    histories: Mapping[str, FailureData | Exception] | Iterable[FailureData],
    *,
    executor: Executor | None = None,
    progress: Progress | None = None,
    **settings: Any,
) -> Batch:
    """Analyse several histories with the same settings. A bad one does not stop the others.

    A criterion's `where` chooses its rows within each history. If nothing is asked but targets on
    the open defects, those are counted at once, and the models are fitted only if an answer that
    needs them is looked at.

    Args:
        histories: The histories by name, such as the result of `read_many`. Those in a plain
            list are named "1", "2" and so on.
        executor: Any `concurrent.futures.Executor`, to analyse them in parallel. By default they
            are analysed one after another.
        progress: A function that is called before each history, with a description, the number
            of histories done and the number in all.
        **settings: Any keywords of `analyze`, such as `target_rate`.

    Returns:
        The analysis of each history, or the error that stopped it.

    Example:
        >>> import srgm_plugins as srgm
        >>> histories = {name: srgm.example(name) for name in ("sys3", "xie30")}
        >>> batch = srgm.analyze_many(histories, models=["goel-okumoto"], target_mtbf=5000)
        >>> {name: analysis.target_met for name, analysis in batch.analyses.items()}
        {'sys3': False, 'xie30': False}
    """
    checked = Settings.checked(**settings)
    if not isinstance(histories, Mapping):
        histories = {str(i): data for i, data in enumerate(histories, 1)}
    if not histories:
        raise InputError("There is nothing to analyse: give at least one history.")
    waiting: dict[str, Callable[[], Analysis]] = {}
    for name, data in histories.items():
        if isinstance(data, Exception):
            continue
        if executor is None:
            waiting[name] = partial(_analysed, data, checked)
        else:
            waiting[name] = _submitted(executor, data, checked)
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


def _analysed(data: FailureData, settings: Settings) -> Analysis:
    analysis = asked(basis_for(data, settings), settings)
    return analysis if settings.only_counts else _finished(analysis)


def _finished(analysis: Analysis) -> Analysis:
    """With every answer, but without the futures, so that only one history's are in memory."""
    work_out(analysis, wholly=True)
    basis_of(analysis).forget_futures()
    return analysis


def _submitted(executor: Executor, data: FailureData, settings: Settings) -> Callable[[], Analysis]:
    """The criteria's rows are chosen here, so that the table need not travel to a worker."""
    unfitted = _outcome(lambda: asked(basis_for(data, settings), settings))
    if isinstance(unfitted, Exception):
        # It fails in the same way when its turn comes.
        return partial(_analysed, data, settings)
    models = settings.models or registry.models()
    light = basis_of(unfitted).without_table()
    sent = executor.submit(_work, light, settings, registry.origins(), models)
    return lambda: replace(sent.result(), data=unfitted.data)


def _work(
    basis: Basis, settings: Settings, origins: list[registry.Origin], models: Iterable[str]
) -> Analysis:
    for origin in origins:
        registry.load_origin(origin)
    if missing := sorted(set(models) - set(registry.models())):
        raise PluginError(
            f"The worker lacks the model {', '.join(missing)}: install its plugin there, or "
            "register it from a file or an importable module."
        )
    return _finished(asked(basis, settings))
