"""What lies behind a fit. It is kept apart from `Fit`, so that none of it becomes public."""

from __future__ import annotations

from dataclasses import dataclass

from .._history.failures import FailureData
from .._messages import say
from .._messages.errors import FitError, PluginError
from .._plugins.declarations import Exact, Posterior
from .._plugins.model import Model
from .process import NextFailure, Process
from .solution import Solution


@dataclass(frozen=True)
class Workings:
    """A model, the history and the method that it was fitted with, and the outcome."""

    model: Model
    data: FailureData
    method: str
    solution: Solution
    posterior: Posterior | None

    @property
    def process(self) -> Process:
        """The curve that predictions come from. A failed fit has none, and raises `FitError`."""
        if self.solution.status == "failed" or self.solution.process is None:
            cause = f"The fit of {self.model.name} failed, so it has no answer. "
            raise FitError(say(cause, self.solution.message))
        return self.solution.process

    @property
    def next_failure(self) -> Posterior | NextFailure:
        """The distribution of the time from the end of the data to the next failure."""
        if self.posterior is not None:
            return self.posterior
        return NextFailure(self.process, self.data)

    @property
    def exact(self) -> Exact:
        """The plugin's exact results, which hold only at a maximum of the likelihood."""
        if self.solution.status != "converged" or self.method != "mle":
            return Exact()
        own = self.model.hook("exact", lambda data: None)(self.data)
        if own is None:
            return Exact()
        if not isinstance(own, Exact):
            raise PluginError(f"The exact hook of {self.model.name} must return an Exact or None.")
        return own
