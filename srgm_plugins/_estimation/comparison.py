"""Fitting many models to one history, and ranking them."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from .._history.failures import FailureData, check_history
from .._messages import joined, say
from .._messages.display import Block, Result, Table, fields_of
from .._messages.errors import DataError, FitError, InputError, PluginError, message_of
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
    """Several fits to one history, in rank order, as `compare` returns them.

    Index it by position, as in `ranking[0]`, or by a model's name or alias, as in
    `ranking["weibull"]`. Iterating gives the ranked fits, then the unranked, then the failed.

    Attributes:
        criterion: What the fits are ranked by: "aic", "bic", "sse" or "psse".
        ranked: The fits that have a score by that criterion, best first.
        unranked: The fits that succeeded but have no such score, such as Bayesian ones.
        failed: The fits that failed. Each gives the reason in its `message`.

    Example:
        >>> import srgm_plugins as srgm
        >>> ranking = srgm.compare(srgm.example("sys40"), ["goel-okumoto", "musa-okumoto"])
        >>> [fit.model for fit in ranking]
        ['musa-okumoto', 'goel-okumoto']
        >>> round(ranking["goel-okumoto"].aic - ranking.best.aic, 1)
        64.5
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
        """The first of the ranked fits.

        Raises:
            FitError: No fit could be ranked.
        """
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
        """Give each model's score by a criterion. A lower score is better.

        Args:
            criterion: "aic", "bic", "sse" or "psse", as in `compare`. By default it is the
                criterion of this comparison.

        Returns:
            The scores by model name, with None for a fit that has no score. After
            `compare_covariates`, a key also names the covariates, as in "cox-geometric: A+B".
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
        """Rank the same fits by another criterion.

        Args:
            criterion: "aic", "bic", "sse" or "psse", as in `compare`.

        Returns:
            A new comparison. This one is not changed.
        """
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
        """Make a table with one row for each fit, in rank order.

        The columns are the rank, the model, its status, the log-likelihood, AIC, BIC, and the
        fit's limit or the reason that it failed. SSE or PSSE is added if it is the criterion.

        Args:
            also: Further criteria to give a column to: "sse", "psse" or both.
        """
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
    """Fit several models to one history by maximum likelihood, and rank them.

    A model that cannot be fitted does not stop the others. It is listed among the failed fits.

    Args:
        data: The failure history.
        models: The names or aliases of the models. The default is every model that applies to
            this kind of history, except those that are fitted only on request.
        criterion: What to rank by. "aic" and "bic" are the information criteria. "sse" is the sum
            of squared errors in the cumulative failures. "psse" is that sum over the last tenth
            of the observations, as predicted by a second fit to the rest.
        progress: A function to call before each fit. It gets a description of the step, the
            number of fits done, and the number of fits in all.

    Returns:
        The fits in rank order.

    Raises:
        InputError: A model or the criterion is unknown.
        DataError: The history has too few failures for any of the models.

    Example:
        >>> import srgm_plugins as srgm
        >>> data = srgm.example("sys40")
        >>> ranking = srgm.compare(data, ["goel-okumoto", "musa-okumoto", "duane"])
        >>> for fit in ranking:
        ...     print(fit.model, round(fit.aic, 1))
        musa-okumoto 2503.4
        duane 2525.5
        goel-okumoto 2567.8
    """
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
