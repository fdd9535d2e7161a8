"""What the R package in compat/r calls: plain values in and out, errors and warnings among them.

R keeps a result's *recipe* (its kind, history and options), and sends it back with each question.
"""

from __future__ import annotations

import inspect
import json
import warnings
from collections.abc import Callable
from difflib import get_close_matches
from functools import lru_cache, wraps
from typing import Any, NamedTuple

import srgm_plugins as srgm
from srgm_models import GammaPrior
from srgm_plugins._messages import say
from srgm_plugins._messages.errors import message_of

from . import batches, drawings, estimates, histories, predictions, results
from .values import Plain, invoke, plain, several
from .wording import in_r

_OURS = srgm.InputError, srgm.FitError, srgm.PluginError


def call(action: str, *arguments: Any) -> Plain:
    """The `value` of an action or its `error`, and its `warnings`."""
    answer: Plain = {}
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", UserWarning)
        try:
            answer["value"] = plain(_ACTIONS[action](*arguments))
        except Exception as error:
            answer["error"] = in_r(message_of(error))
            if not isinstance(error, _OURS):
                answer["error"] = f"{type(error).__name__}: {error}"
            answer["kinds"] = [kind.__name__ for kind in type(error).__mro__]
    said = [in_r(message_of(warning.message)) for warning in caught]  # type: ignore[arg-type]
    return answer | {"warnings": list(dict.fromkeys(said))}


def _fit(data: srgm.FailureData, model: str, at: Any = None, **options: Any) -> srgm.Fit:
    for name in [name for name in options if name.endswith("_prior")]:
        if not isinstance(options[name], dict) or options[name].keys() != {"shape", "rate"}:
            raise srgm.InputError(f"`{name}` is a gamma prior: give c(shape = , rate = ).")
        options[name] = GammaPrior(**options[name])
    if at is None:
        return srgm.fit(model, data, **options)
    return srgm.evaluate(model, data, at, **options)


@wraps(srgm.analyze)
def _analyze(data: srgm.FailureData, **settings: Any) -> srgm.Analysis:
    """It takes on the signature of `analyze`, by which unknown arguments are refused."""
    if "until" in settings:
        settings["until"] = histories.cut_at(settings["until"], data)
    return srgm.analyze(data, **settings)


class _Kind(NamedTuple):
    make: Callable[..., Any]
    fields: Callable[[Any], Plain]


_KINDS = {
    "fit": _Kind(_fit, results.of_fit),
    "comparison": _Kind(srgm.compare, results.of_comparison),
    "analysis": _Kind(_analyze, results.of_analysis),
    "batch": _Kind(batches.analyze, batches.of_batch),
    "demonstration": _Kind(srgm.demonstrate, results.of_demonstration),
}


@lru_cache(maxsize=4)
def _made(recipe: str) -> Any:
    kind, history, options = json.loads(recipe)
    if kind == "history":
        return histories.restore(history)
    data: Any = None
    if kind == "batch":
        data = batches.restore(history)
    elif history:
        data = histories.restore(history)
    if options and "criteria" in options:
        options["criteria"] = histories.with_own_histories(options["criteria"])
    return invoke(_KINDS[kind].make, data, options=options)


def _make(recipe: list[Any]) -> Plain:
    result = _made(json.dumps(recipe))
    if isinstance(result, srgm.Fit) and result.status in ("boundary", "failed"):
        warnings.warn(say(f"{result.model}: {result.status}. ", result.message), stacklevel=1)
    kind, _, _ = recipe
    return _KINDS[kind].fields(result)


def _check_names(kind: str, given: Any, model: str | None) -> None:
    """Where the failures are missing, the likely cause is a misspelt argument."""
    names = several(given)
    if any(name in histories.SOURCES for name in names):
        return
    known = [*histories.OPTIONS, "by", *inspect.signature(_KINDS[kind].make).parameters]
    if kind == "fit" and model:
        known += ["method", *srgm.describe(model).options]
    for name in names:
        if name == "t":
            raise srgm.InputError("The Reliability package's `t` is called `gaps` here.")
        if name not in known:
            nearest = get_close_matches(name, known, 1)
            advice = f"Did you mean `{nearest[0]}`?" if nearest else "See ?read_failures."
            raise srgm.InputError(f"There is no argument `{name}`. {advice}")


def _ask(question: Callable[..., Any]) -> Callable[..., Any]:
    return lambda recipe, options: invoke(question, _made(json.dumps(recipe)), options=options)


def _read(reader: Callable[..., srgm.FailureData]) -> Callable[..., Plain]:
    def read(data: Any, options: Plain | None) -> Plain:
        return histories.store(invoke(reader, data, options=options), with_table=True)

    return read


_ACTIONS: dict[str, Callable[..., Any]] = {
    "reading_options": lambda: histories.OPTIONS,
    "read": _read(histories.read),
    "narrow": _read(histories.narrowed),
    "read_groups": lambda data, options: invoke(batches.read, data, options=options),
    "split": lambda history, options: invoke(batches.split, history, options=options),
    # The R package 0.3 asks for each criterion's rows, which its history now holds.
    "criteria": lambda source, options, history, criteria: criteria,
    "check_names": _check_names,
    "models": results.models,
    "judge_estimate": estimates.judge_estimate,
    "make": _make,
    "intervals": _ask(results.intervals),
    "uncertainty": _ask(results.uncertainty),
    "vcov": _ask(predictions.vcov),
    "curve": _ask(predictions.curve),
    "answer": _ask(results.answer),
    "draw": _ask(drawings.draw),
    "report": _ask(srgm.write_report),
}
