"""The words that a header is made of."""

import re

from .._history.cells import folded, tidy
from .words import spaced, split_words

BRACKETS = re.compile(r"[(\[]([^()\[\]]*)[)\]]")


def words_of(header: str) -> list[str]:
    """The words of a header in lower case, also where its language joins them."""
    return split_words(phrase_of(header))


def phrase_of(header: str) -> str:
    """A header in lower case, with a space where spaces, signs or capitals divide its words."""
    return spaced(folded(re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", tidy(header))))
