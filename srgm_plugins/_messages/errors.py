"""The exceptions and warnings that the library raises on purpose."""

import difflib
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from . import Message, Option, Phrase, Piece, Remedy, parts_of, say

# How alike two words must be, from 0 to 1, for one to be offered as a correction of the other.
_ALIKE = 0.5


@dataclass(frozen=True)
class Offer:
    """A way out of a refusal, and what it leads to. `shorter` does the same with less to type."""

    description: str
    remedy: Remedy
    shorter: Remedy | None = None

    def message(self) -> Message:
        """The options, as they are shown under the description."""
        if self.shorter is None:
            return say(self.remedy)
        return say(self.remedy, ", or ", self.shorter)


class InputError(ValueError):
    """An argument, option or name is wrong. The message gives the cause and the remedy.

    It is a `ValueError`. Catching it also catches `DataError`.

    Args:
        *args: The message.
        option: The keyword at fault, if there is one.
        offers: The ways to settle the error, which the library lists below the message.

    Attributes:
        cause: What is wrong, without the list of offers that may follow it.
        option: The keyword at fault, or None where no single one is.
        remedies: Mappings of keywords to values. Adding any one of them to the call settles the
            error. There may be none.

    Example:
        >>> import srgm_plugins as srgm
        >>> try:
        ...     srgm.read("bugs.csv", bin="weak")
        ... except srgm.InputError as error:
        ...     print(error.option)
        bin
    """

    def __init__(self, *args: Any, option: str | None = None, offers: Iterable[Offer] = ()) -> None:
        self.cause: str = args[0] if args and isinstance(args[0], str) else ""
        self.offers = tuple(offers)
        self.option = option or _opening_option(self.cause)
        if self.offers:
            args = (_with_offers(self.cause, self.offers),)
        super().__init__(*args)
        self.remedies = tuple(_remedies_in(message_of(self)))


class DataError(InputError):
    r"""The failure data is invalid, ambiguous, or too little for what was asked.

    It is an `InputError`, and so has the attributes `cause`, `option` and `remedies`.

    Args:
        *args: The message.
        option: The keyword at fault, if there is one.
        offers: The ways to settle the error, which the library lists below the message.

    Example:
        These numbers could be the bugs of each week or a running total, so the file is refused.
        Each remedy gives the options for one way to read it.

        >>> from pathlib import Path
        >>> import srgm_plugins as srgm
        >>> _ = Path("log.csv").write_text("Week,Bugs\n1,14\n2,31\n3,42\n4,54\n5,60\n6,63\n")
        >>> try:
        ...     srgm.read("log.csv")
        ... except srgm.DataError as error:
        ...     for remedy in error.remedies:
        ...         print(remedy)
        {'use': {'Week': 'periods', 'Bugs': 'counts'}}
        {'kind': 'counts'}
        {'use': {'Week': 'periods', 'Bugs': 'cumulative'}}
    """


class FitError(RuntimeError):
    """An answer was asked of a fit that failed, or of models that all failed.

    `fit` itself does not raise this. It returns a fit whose `status` is "failed", and whose
    `message` says why. The error comes when you ask that fit for a prediction.

    Example:
        A failure at time 0 leaves the Duane model without a maximum.

        >>> import srgm_plugins as srgm
        >>> fit = srgm.fit("duane", srgm.FailureTimes.from_gaps([0, 4, 9, 15, 30]))
        >>> fit.status
        'failed'
        >>> try:
        ...     fit.mvf(100)
        ... except srgm.FitError:
        ...     print("There is no prediction.")
        There is no prediction.
    """


class PluginError(RuntimeError):
    """A plugin cannot be registered, or one of its hooks misbehaved.

    If a hook misbehaves during `fit`, the error is not raised. The fit gets the status "failed",
    and the error's text is its message.

    Example:
        >>> import srgm_plugins as srgm
        >>> class Empty:
        ...     pass
        >>> try:
        ...     srgm.register(Empty())
        ... except srgm.PluginError as error:
        ...     print(error)
        Plugin Empty was left out: it has no hooks. Mark its functions with @hookimpl.
    """


class PluginWarning(UserWarning):
    """An installed plugin could not be loaded, and was left out. The others still work.

    The warning names the plugin and the reason. It is given once, when the models are first used.

    Example:
        To stop at a broken plugin, make the warning an error before the first use of a model.

        >>> import warnings
        >>> import srgm_plugins as srgm
        >>> with warnings.catch_warnings():
        ...     warnings.simplefilter("error", srgm.PluginWarning)
        ...     names = srgm.models()
        >>> "weibull" in names
        True
    """


def message_of(error: BaseException) -> str:
    """The text of any error. Unlike `str`, this keeps the parts of a `Message`."""
    if len(error.args) == 1 and isinstance(error.args[0], Message):
        return error.args[0]
    return str(error)


def reworded(error: InputError, before: Piece = "", after: Piece = "") -> DataError:
    """A `DataError` with more words around the cause, and with the same option and offers."""
    return DataError(say(before, error.cause, after), option=error.option, offers=error.offers)


def _opening_option(cause: str) -> str | None:
    """A cause that begins with an option is about that option."""
    parts = parts_of(cause)
    if parts and isinstance(parts[0], Option):
        return parts[0].name
    return None


def _with_offers(cause: str, offers: tuple[Offer, ...]) -> Message:
    parts: list[Piece] = [cause]
    if len(offers) == 1:
        parts.append(" It can be read so, if that is what is meant:")
    else:
        parts.append(" Choose one:")
    for offer in offers:
        parts += ["\n  ", offer.description, "\n    ", offer.message()]
    return say(*parts)


def _remedies_in(text: str) -> Iterable[Mapping[str, Any]]:
    for part in parts_of(text):
        if isinstance(part, Remedy):
            yield part.options
        elif isinstance(part, Phrase):
            yield from _remedies_in(part.usual)


def suggest(word: str, choices: Iterable[str], alike: float = _ALIKE) -> str:
    """A sentence that offers the nearest choice, or nothing where none is near."""
    nearest = difflib.get_close_matches(word, list(choices), n=1, cutoff=alike)
    return f" Did you mean {nearest[0]!r}?" if nearest else ""
