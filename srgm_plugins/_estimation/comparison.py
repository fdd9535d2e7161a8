"""Fitting many models to one history, and ranking them."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from .._data import FailureData, check_history
from .._display import Block, Result, Table, fields_of
from .._errors import DataError, FitError, InputError, PluginError, message_of
from .._messages import joined, say
from .._plugins import registry
from .._plugins.model import Model
from . import fitting
from .covariates import CovariateFit
from .result import Fit, workings_of

# Called with what is being done, the steps done, and the steps in all.
Progress = Callable[[str, int, int], None]

_ERRORS = "sse", "psse"
CRITERIA = "aic", "bic", *_ERRORS
# Scores that agree to this many decimals are tied, so that fits that reach the same limit keep
# their order in any unit of time.
_TIE_DECIMALS = 5
# Where nothing could be ranked, the error gives the reasons of this many fits.
_REASONS_SHOWN = 3


@dataclass(frozen=True, eq=False, repr=False)
class Comparison(Result):
    """Fits in rank order. Index it by position or by model name.

    `ranked` have a score, best first; `unranked`, such as Bayesian fits, have none; `failed` each
    carry their reason in `message`. Iterating gives all three, in that order.
    """

    criterion: str
    ranked: tuple[Fit, ...]
    unranked: tuple[Fit, ...]
    failed: tuple[Fit, ...]
    # In the order of fitting, which settles ties.
    _fits: tuple[Fit, ...] = field(default=(), kw_only=True)
    _scores: dict[str, dict[str, float | None]] = field(default_factory=dict, kw_only=True)

    @property
    def best(self) -> Fit:
        if self.ranked:
            return self.ranked[0]
        if self.unranked and self.criterion == "psse":
            reasons = "PSSE needs a fit without the end of the data: rank by aic instead."
        else:
            told = [say(f"{fit.model}: ", fit.message) for fit in self.failed[:_REASONS_SHOWN]]
            reasons = joined(" ", told)
        raise FitError(say("No model could be ranked. ", reasons))

    def __iter__(self) -> Iterator[Fit]:
        return iter(self.ranked + self.unranked + self.failed)

    def __len__(self) -> int:
        return len(self.ranked) + len(self.unranked) + len(self.failed)

    def __getitem__(self, key: int | str) -> Fit:
        if not isinstance(key, str):
            return tuple(self)[key]
        # Where a model has several fits, the best comes last here and is the one that is kept.
        fits = {fit.model: fit for fit in reversed(tuple(self))}
        if key not in fits:
            key = registry.get_model(key).name
        return fits[key]

    def scores(self, criterion: str | None = None) -> dict[str, float | None]:
        """Each model's "aic", "bic", "sse" or "psse", lower being better; None where it has none.

        The last two are the squared errors in the cumulative failures: over the data, and over
        its last tenth for a fit to the rest.
        """
        if criterion is None:
            criterion = self.criterion
        _check(criterion)
        if criterion not in self._scores:
            self._scores[criterion] = {self._key(fit): score(fit, criterion) for fit in self}
        return dict(self._scores[criterion])

    def _key(self, fit: Fit) -> str:
        return fit.model

    def _charge(self, fit: Fit, criterion: str) -> float:
        """What is added to a fit's score before it is ranked."""
        return 0.0

    def ranked_by(self, criterion: str) -> Comparison:
        """The same fits in the order of another criterion."""
        scores = self.scores(criterion)
        fits = self._fits or tuple(self)
        known = {}
        for fit in fits:
            value = scores[self._key(fit)]
            if value is not None:
                value += self._charge(fit, criterion)
                # Errors can be of any size, so they are tied by their ratio.
                known[fit] = math.log1p(value) if criterion in _ERRORS else value
        least = min(known.values(), default=0)
        return replace(
            self,
            criterion=criterion,
            ranked=tuple(sorted(known, key=lambda fit: round(known[fit] - least, _TIE_DECIMALS))),
            unranked=tuple(fit for fit in fits if fit not in known and fit.status != "failed"),
            failed=tuple(fit for fit in fits if fit.status == "failed"),
        )

    def table(self, also: Iterable[str] = ()) -> Table:
        """With a column for the criterion, and for "sse" or "psse" if they are in `also`."""
        extra = _as_list(also)
        for criterion in extra:
            _check(criterion)
        scores = {
            criterion.upper(): self.scores(criterion)
            for criterion in CRITERIA
            if criterion not in _ERRORS or criterion in (self.criterion, *extra)
        }
        rows = []
        for rank, fit in self._with_ranks():
            # A likelihood that has no AIC cannot be compared with the others either.
            loglik = None if fit.aic is None else fit.loglik
            values = [column[self._key(fit)] for column in scores.values()]
            rows.append([rank, fit.model, fit.status, loglik, *values, _remark(fit)])
        columns = ["rank", "model", "status", "loglik", *scores, "limit or reason"]
        return Table(columns, rows, {"loglik": ".3f", "AIC": ".2f", "BIC": ".2f"})

    def _with_ranks(self) -> Iterator[tuple[int | None, Fit]]:
        yield from enumerate(self.ranked, 1)
        for fit in self.unranked + self.failed:
            yield None, fit

    def _blocks(self) -> list[Block]:
        return [self.table()]

    def _fields(self) -> dict[str, Any]:
        scores = self.scores()
        fits = [
            {"rank": rank, **fields_of(fit), self.criterion: scores[self._key(fit)]}
            for rank, fit in self._with_ranks()
        ]
        return {"criterion": self.criterion, "models": fits}


def _remark(fit: Fit) -> str:
    """Why a fit failed; or else its limit, and the date of a change point."""
    if fit.status == "failed":
        return fit.message
    remarks = []
    if fit.limit:
        remarks.append(fit.limit)
    if workings_of(fit).model.traits.jumps:
        remarks += [f"changes on {day}" for day in fit.dates.values()]
    return "; ".join(remarks)


def compare(
    data: FailureData,
    models: Iterable[str] | None = None,
    *,
    criterion: str = "aic",
    progress: Progress | None = None,
) -> Comparison:
    """Fit `models`, or every model that applies, and rank them by "aic", "bic", "sse" or "psse"."""
    check_history(data)
    chosen = named(models, criterion)
    if not chosen:
        every = map(registry.get_model, registry.models())
        chosen = [m for m in every if fitting.applies(m, data) and not m.info.on_request]
    fits = []
    for done, model in enumerate(chosen):
        if progress:
            progress(f"Fitting {model.name}", done, len(chosen))
        fits.append(_attempt(model, data))
    needed = min(fit.n_params for fit in fits)
    if data.n_failures < needed:
        raise DataError(
            f"There are too few failures: a model needs at least {needed}, and the data has "
            f"{data.n_failures}. Collect more, or join this history to another."
        )
    every_fit = tuple(fits)
    return Comparison(criterion, (), every_fit, (), _fits=every_fit).ranked_by(criterion)


def named(models: Iterable[str] | None, criterion: str) -> list[Model]:
    """Check a request, and give the models that it names: none, if it leaves them out."""
    _check(criterion)
    if models is None:
        return []
    names = _as_list(models)
    if not names:
        raise InputError("models is empty: name at least one, or leave it out for all.")
    return list(dict.fromkeys(map(registry.get_model, names)))


def _as_list(names: Iterable[str]) -> list[str]:
    """A lone name is accepted where a list is asked for."""
    if isinstance(names, str):
        return [names]
    return list(names)


def _check(criterion: str) -> None:
    if criterion not in CRITERIA:
        raise InputError(f"criterion is {criterion!r}: choose from {', '.join(CRITERIA)}.")


@np.errstate(all="ignore")
def score(fit: Fit, criterion: str) -> float | None:
    """The fit's value of a criterion, or None where it has none."""
    if fit.aic is None:
        return None
    if criterion not in _ERRORS:
        return getattr(fit, criterion)
    try:
        if criterion == "sse":
            times, seen = fit.data.cumulative()
            expected = fitting.expected_by(fit, times)
        else:
            options: dict[str, Any] = {}
            if isinstance(fit, CovariateFit):
                options["covariates"] = fit.covariates
            *_, seen, expected = fitting.hold_out(fit.model, fit.data, **options)
    # The model has no curve, or no fit to the shorter history.
    except (InputError, FitError, PluginError):
        return None
    total = float(((expected - seen) ** 2).sum())
    return total if math.isfinite(total) else None


def _attempt(model: Model, data: FailureData) -> Fit:
    """A fit that can also predict; whatever goes wrong is kept to this one model."""
    try:
        fit = fitting.fit(model.name, data)
        if fit.status == "failed" or not model.has_curve:
            return fit
        if not math.isnan(fit.failure_rate + fit.remaining_faults):
            return fit
        why = "Its predictions after the end of the data are NaN: run srgm check-model."
    except (InputError, PluginError) as error:
        why = message_of(error)
    except Exception as error:
        why = f"Fitting {model.name} raised {type(error).__name__}: {error}"
    return fitting.failed(model, data, "mle", why)
