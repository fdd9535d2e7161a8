"""Comparing hazard models, and the subsets of the covariates that each might use."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from functools import partial
from itertools import combinations
from typing import Any

from .._history.failures import FailureCounts, FailureData
from .._messages import say
from .._messages.display import Block, Table, blocks_of
from .._messages.errors import DataError, InputError, message_of
from .._plugins import registry
from .._plugins.hazards import bind
from .._plugins.model import Model
from .._plugins.periods import Periods
from . import bursts, fitting
from .comparison import Comparison, Progress, named, score
from .covariates import CovariateFit, bursts_of, effects_of
from .effects import LEVEL
from .result import Fit

# Up to so many covariates every subset is fitted. With more there are too many subsets.
_EXHAUSTIVE = 5
# A search by steps then chooses at most this many, which bounds its time.
_MOST_CHOSEN = 6
# The summary shows this many of the best fits.
_SHOWN = 10
# A table wider than this many characters numbers the covariates, and does not name them.
_WIDTH = 100
# The position of the covariates among the table's columns, just after the model.
_COLUMN = 2
_WITH_BURSTS = "with bursts"

Subset = tuple[str, ...]
# Fits some subsets, and gives the best of them.
_Chooser = Callable[[Sequence[Subset]], Subset]


@dataclass(frozen=True)
class _Allowance:
    """The bursts in the counts, if they were measured, and the number of covariates on offer."""

    measured: bursts.Bursts | None
    candidates: int

    def charge(self, fit: Fit, criterion: str) -> float:
        # What each criterion counts for a parameter. The squared errors count nothing.
        penalties = {"aic": 2, "bic": math.log(fit.n_failures)}
        if self.measured is None or criterion not in penalties:
            return 0.0
        return self.measured.charge(fit, len(_names(fit)), self.candidates, penalties[criterion])


@dataclass(frozen=True, eq=False, repr=False)
class SubsetComparison(Comparison):
    """A model's name gives its best fit. `scores` has keys such as "model: A+B".

    Where the counts come in bursts, the order is that of AIC or BIC plus a charge for them.
    """

    stepwise: bool
    _allowance: _Allowance = field(default=_Allowance(None, 0), kw_only=True)

    def _charge(self, fit: Fit, criterion: str) -> float:
        return self._allowance.charge(fit, criterion)

    @property
    def _is_charged(self) -> bool:
        return any(self._charge(fit, self.criterion) for fit in self.ranked)

    def _charged_score(self, fit: Fit) -> float | None:
        """What the fit is ranked by."""
        value = self._scores[self.criterion][_label(fit)]
        if value is None:
            return None
        return value + self._charge(fit, self.criterion)

    def _key(self, fit: Fit) -> str:
        return _label(fit)

    def table(self, also: Iterable[str] = ()) -> Table:
        table = super().table(also)
        columns = list(table.columns)
        columns.insert(_COLUMN, "covariates")
        rows = [list(row) for row in table.rows]
        for row, fit in zip(rows, self, strict=True):
            row.insert(_COLUMN, _subset(fit))
        formats = dict(table.formats or {})
        if self._is_charged:
            # The remark stays the last column.
            columns.insert(-1, _WITH_BURSTS)
            formats[_WITH_BURSTS] = ".2f"
            for row, fit in zip(rows, self, strict=True):
                row.insert(-1, self._charged_score(fit))
        return Table(columns, rows, formats)

    def _blocks(self) -> list[Block]:
        search = "chosen step by step" if self.stepwise else "with every subset of the covariates"
        basis = self.criterion.upper()
        if self._is_charged:
            basis += f" {_WITH_BURSTS}"
        head = f"The best of {len(self)} fits by {basis}, {search}:"
        blocks: list[Block] = [head, *self._leaders(), self._what_was_allowed_for()]
        if self.failed:
            first = self.failed[0]
            blocks.append(say(f"{len(self.failed)} failed, such as {first.model}. ", first.message))
        if self.ranked:
            blocks += ["", *blocks_of(self.best)]
            if _names(self.best):
                blocks.append("The intervals do not allow for having chosen the best of many fits.")
        return blocks

    def _what_was_allowed_for(self) -> str:
        measured = self._allowance.measured
        name = self.criterion.upper()
        if self.criterion not in ("aic", "bic"):
            return f"The order by {name} does not allow for bursts."
        if measured is None:
            return "There are too few periods to measure bursts, so the order assumes none."
        if not measured.excess:
            return f"The order allows for bursts, but none show: {measured.in_words}."
        return (
            f"The order allows for bursts: {measured.in_words}, and {name} takes that for "
            "evidence. So each parameter is charged more, and a covariate most."
        )

    def _leaders(self) -> list[Block]:
        """The top of the table without its remarks, and a key if the names are too long for it."""
        whole = self.table()
        hidden = {whole.columns[-1]}
        if self._is_charged:
            # The other criterion makes room for the score with bursts.
            hidden |= {"AIC", "BIC"} - {self.criterion.upper()}
        shown = [k for k, column in enumerate(whole.columns) if column not in hidden]
        columns = [whole.columns[k] for k in shown]
        rows = [[row[k] for k in shown] for row in whole.rows[:_SHOWN]]
        table = Table(columns, rows, whole.formats)
        if max(map(len, str(table).split("\n"))) <= _WIDTH:
            return [table]
        numbers: dict[str, str] = {}
        for row, fit in zip(rows, self, strict=False):
            for name in _names(fit):
                numbers.setdefault(name, str(len(numbers) + 1))
            row[_COLUMN] = _joined([numbers[name] for name in _names(fit)])
        key = [f"Covariate {number} is {name}." for name, number in numbers.items()]
        return [Table(columns, rows, whole.formats), *key]

    def _fields(self) -> dict[str, Any]:
        effects = []
        if self.ranked and isinstance(self.best, CovariateFit):
            effects = [effect._asdict() for effect in effects_of(self.best)]
        fields = super()._fields()
        for entry, fit in zip(fields["models"], self, strict=True):
            entry["score_with_bursts"] = self._charged_score(fit)
        return {
            **fields,
            "stepwise": self.stepwise,
            "level": LEVEL,
            "effects": effects,
            **bursts.fields(self._allowance.measured),
        }


def compare_covariates(
    data: FailureData,
    models: Iterable[str] | None = None,
    *,
    covariates: Iterable[str] | None = None,
    criterion: str = "aic",
    progress: Progress | None = None,
) -> Comparison:
    """Fit hazard models with subsets of the covariates, and rank all of those fits.

    With up to five covariates, every subset is fitted. With more, each model adds or drops one
    covariate at a time while that improves its rank, and takes at most six.

    If the counts come in bursts, plain AIC and BIC favour covariates that are only noise. The
    ranking then adds a further penalty for each parameter. The result's `scores` leave it out.

    Args:
        data: Failure counts that have covariates or effort.
        models: The names of the hazard models. The default is all of them.
        covariates: The names of the covariates to choose from. The default is all of the data's,
            or its effort if it has no other.
        criterion: What to rank by: "aic", "bic", "sse" or "psse", as in `compare`.
        progress: A function to call before each model is fitted. It gets a description of the
            step, the number of models done, and the number of models in all.

    Returns:
        One `CovariateFit` for each model and subset, in rank order. Indexing the comparison by a
        model's name gives that model's best fit.

    Raises:
        InputError: A model is unknown, or is not a hazard model.
        DataError: The history has no covariates, or one is constant or follows from the others.

    Example:
        >>> import srgm_plugins as srgm
        >>> data = srgm.FailureCounts(
        ...     ends=[1, 2, 3, 4, 5, 6, 7, 8],
        ...     counts=[9, 21, 8, 19, 6, 13, 5, 7],
        ...     covariates={
        ...         "cases": [40, 90, 35, 100, 30, 95, 50, 80],
        ...         "reviews": [3, 2, 6, 4, 1, 5, 2, 6],
        ...     },
        ... )
        >>> ranking = srgm.compare_covariates(data, ["cox-geometric"])
        >>> len(ranking), ranking.best.covariates
        (4, ('cases',))
    """
    hazards = _hazards(models, criterion, data)
    assert isinstance(data, FailureCounts)
    periods = Periods.of(data, covariates)
    if not periods.names and covariates is None:
        raise DataError(
            "The data has no covariates: name their columns with --covariates A,B, or give "
            "covariates= to srgm.read or FailureCounts."
        )
    periods.check()
    stepwise = len(periods.names) > _EXHAUSTIVE
    trials = _Trials(data, criterion, len(periods.names))
    for done, model in enumerate(hazards):
        if progress:
            progress(f"Fitting {model.name}", done, len(hazards))
        search = _by_steps if stepwise else _exhaustively
        search(partial(trials.best, model), periods.names)
    fits = tuple(trials.fits.values())
    found = SubsetComparison(
        criterion,
        ranked=(),
        unranked=fits,
        failed=(),
        stepwise=stepwise,
        _fits=fits,
        _scores={criterion: trials.scores},
        _allowance=trials.allowance(),
    )
    return found.ranked_by(criterion)


def _hazards(models: Iterable[str] | None, criterion: str, data: FailureData) -> list[Model]:
    """The models that are named, once checked; by default every hazard model."""
    chosen = named(models, criterion)
    if not chosen:
        chosen = _every_hazard()
    for model in chosen:
        if not model.of_periods:
            choices = ", ".join(hazard.name for hazard in _every_hazard())
            raise InputError(f"{model.name} takes no covariates: choose from {choices}.")
        fitting.check_kind(model, data, "mle")
    return chosen


def _every_hazard() -> list[Model]:
    return [model for model in map(registry.get_model, registry.models()) if model.of_periods]


class _Trials:
    """The fits that a search has asked for so far, each made once."""

    def __init__(self, data: FailureCounts, criterion: str, candidates: int) -> None:
        self._data = data
        self._criterion = criterion
        self._candidates = candidates
        self.fits: dict[tuple[Model, Subset], Fit] = {}
        self.scores: dict[str, float | None] = {}

    def best(self, model: Model, subsets: Sequence[Subset]) -> Subset:
        """Fit a model with each of these subsets, and give the first of those that rank highest."""
        for subset in subsets:
            if (model, subset) not in self.fits:
                fit = self._fit(model, subset)
                self.fits[model, subset] = fit
                self.scores[_label(fit)] = score(fit, self._criterion)
        allowance = self.allowance()

        def charged(subset: Subset) -> float:
            fit = self.fits[model, subset]
            value = self.scores[_label(fit)]
            if value is None:
                return math.inf
            return value + allowance.charge(fit, self._criterion)

        return min(subsets, key=charged)

    def allowance(self) -> _Allowance:
        """One measure of bursts must judge all fits. It is that of the best so far by plain AIC.

        A poorer fit would take the effects that it lacks for bursts. One with more parameters than
        half the periods would explain the bursts away, and serves only if there is no other.
        """
        most = len(self._data.ends) / 2
        usable = [fit for fit in self.fits.values() if fit.aic is not None]
        if not usable:
            return _Allowance(None, self._candidates)
        reference = min(usable, key=lambda fit: (max(fit.n_params, most), fit.aic))
        assert isinstance(reference, CovariateFit)
        return _Allowance(bursts_of(reference), self._candidates)

    def _fit(self, model: Model, subset: Subset) -> Fit:
        try:
            return fitting.fit(model.name, self._data, covariates=subset)
        except DataError as error:
            bound = bind(model, Periods.of(self._data, subset))
            return fitting.failed(bound, self._data, "mle", message_of(error))


def _exhaustively(best_of: _Chooser, names: Sequence[str]) -> None:
    sizes = range(len(names) + 1)
    best_of([subset for size in sizes for subset in combinations(names, size)])


def _by_steps(best_of: _Chooser, names: Sequence[str]) -> None:
    """Add or drop one covariate at a time, for as long as that improves the rank."""
    here: Subset = ()
    for _ in range(2 * _MOST_CHOSEN):
        moves = [_toggled(here, name, names) for name in names]
        allowed = [move for move in moves if len(move) <= _MOST_CHOSEN]
        there = best_of([here, *allowed])
        if there == here:
            return
        here = there


def _toggled(subset: Subset, name: str, names: Sequence[str]) -> Subset:
    """The subset with one name added or dropped, in the order of `names`."""
    wanted = set(subset) ^ {name}
    return tuple(each for each in names if each in wanted)


def _label(fit: Fit) -> str:
    return f"{fit.model}: {_subset(fit)}"


def _names(fit: Fit) -> Subset:
    return fit.covariates if isinstance(fit, CovariateFit) else ()


def _subset(fit: Fit) -> str:
    return _joined(_names(fit))


def _joined(names: Sequence[str]) -> str:
    if not names:
        return "none"
    return "+".join(names)
