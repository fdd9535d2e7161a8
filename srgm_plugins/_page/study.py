"""The library's results for one tab's data and one state of the form."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from .. import _examples
from .._analysis.analysis import Analysis, basis_of
from .._analysis.batch import Batch, analyze_many
from .._analysis.running import asked, run, work_out
from .._decision.settings import Settings
from .._estimation import Comparison, Progress, compare_covariates
from .._history.failures import FailureData
from .._messages.errors import InputError
from .._reading.offers import Reading
from .._reading.options import FAILURES, check
from .._reading.preview import Preview, preview
from .._reading.reader import read, read_many, readings
from .form import QUESTIONS, READING, options
from .tabs import Tab

# The value of the field `by` that no column has, since a key never starts with a dash.
SHEETS = "-sheets"
_MOST_GROUPS = 100


@dataclass(frozen=True)
class Study:
    tab: Tab
    form: Mapping[str, str]

    @property
    def given(self) -> dict[str, Any]:
        return options(self.form, "sheet", "use", *READING)

    @property
    def questions(self) -> dict[str, Any]:
        return options(self.form, *QUESTIONS)

    def data(self) -> FailureData:
        return self.tab.kept("data", self.given, self._read)

    def _read(self, progress: Progress) -> FailureData:
        progress("Reading the data", 0, 0)
        data = read(self.tab.open(), **self.given)
        if self.tab.example:
            return _examples.as_example(self.tab.example, data)
        return data

    def data_until(self) -> FailureData:
        return self._until().cut(self.data())

    def _until(self) -> Settings:
        return Settings.checked(**options(self.form, "until"))

    def readable(self) -> FailureData | None:
        try:
            return self.data()
        except InputError:
            return None

    def preview(self) -> Preview:
        given = options(self.form, "sheet", "where", "encoding", "decimal")
        return self.tab.kept("preview", given, lambda _: preview(self.tab.open(), **given))

    def readings(self) -> list[Reading]:
        try:
            given, file = self.given, self.tab.open()
            if not any(role in FAILURES for _, role in check(**given).use):
                # Until a column holds the failures, the roles beside them settle nothing.
                given["use"] = [u for u in given.get("use", []) if _is_aside(u)]
            return self.tab.kept("readings", given, lambda _: readings(file, **given))
        except InputError:
            return []

    def reading(self) -> Reading | None:
        """The one that is in use, if the data can be read."""
        if (data := self.readable()) is None:
            return None
        same = (r for r in self.readings() if r.data == data and r.data.calendar == data.calendar)
        return next(same, None)

    def stated(self) -> dict[str, Any]:
        """The reading options, with nothing left to guess."""
        reading = self.reading()
        return as_text(reading) if reading else self.given

    def roles(self) -> list[str]:
        """For the drop-downs, which are sent together: in doubt, those that all readings share."""
        use: list[str] = self.stated().get("use", [])
        if not all(map(_is_aside, use)):
            return use
        first, *rest = [as_text(reading)["use"] for reading in self.readings()] or [[]]
        return use + [role for role in first if all(role in other for other in rest)]

    def fitted(self) -> Analysis:
        data, settings = self.data(), self._until()
        key = self.given, settings.until
        return self.tab.kept("fits", key, lambda progress: run(data, settings, progress))

    def analysis(self) -> Analysis:
        """A changed question fits nothing again. Only a criterion's new filters need fits."""
        fitted, questions = self.fitted(), self.questions

        def answer(progress: Progress) -> Analysis:
            analysis = asked(basis_of(fitted), Settings.checked(**questions))
            work_out(analysis, progress)
            return analysis

        return self.tab.kept("answers", (self.given, questions), answer)

    def predictive_errors(self) -> dict[str, float | None]:
        comparison = self.fitted().comparison

        def score(progress: Progress) -> dict[str, float | None]:
            progress("Measuring each model’s predictive error", 0, 0)
            return comparison.scores("psse")

        return self.tab.kept("errors", (self.given, self._until().until), score)

    def subsets(self) -> Comparison:
        data, key = self.data_until(), (self.given, self._until().until)
        return self.tab.kept("subsets", key, lambda shown: compare_covariates(data, progress=shown))

    def grouping(self) -> dict[str, Any]:
        """The options of `read_many`."""
        if (by := self.form.get("by", "")) != SHEETS:
            return self.stated() | {"by": by}
        return options(self.form, *READING) | {"all_sheets": True}

    def batch(self) -> Batch:
        split, questions = self.grouping(), self.questions

        def analyse(progress: Progress) -> Batch:
            if len(histories := read_many(self.tab.open(), **split)) > _MOST_GROUPS:
                raise InputError(
                    f"That makes {len(histories):,} groups, and the page shows {_MOST_GROUPS}: "
                    "choose another column, or use srgm analyze."
                )
            return analyze_many(histories, progress=progress, **questions)

        return self.tab.kept("groups", (split, questions), analyse)


def _is_aside(use: str) -> bool:
    return not check(use=use).stated


def as_text(reading: Reading) -> dict[str, Any]:
    """Its options, as a configuration holds them."""
    return {**reading.options, "use": _pairs(reading.options["use"])}


def as_fields(values: Mapping[str, Any]) -> dict[str, str]:
    """Options of the reader, as the form's fields hold them."""
    fields = {}
    for name, value in values.items():
        if isinstance(value, Mapping):
            fields[name] = "\n".join(_pairs(value))
        elif isinstance(value, list | tuple):
            fields[name] = "\n".join(value)
        else:
            fields[name] = str(value)
    return fields


def _pairs(values: Mapping[Any, Any]) -> list[str]:
    return [f"{key}={value}" for key, value in values.items()]
