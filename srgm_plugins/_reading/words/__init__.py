"""The words that the reader knows, from one TOML file for each language in this folder.

`english.toml` has every list and says what it is for. Another file may fill any of those lists, and
is used as soon as it is here. Code asks for a list by its section and name, as "headers.found".
"""

from __future__ import annotations

import os
import re
from collections import Counter
from collections.abc import Iterable
from functools import cache, cached_property, lru_cache

from .language import Language, unaccented
from .splitting import split_compound, split_unspaced

__all__ = [
    "ENGLISH",
    "OTHERS",
    "Language",
    "any_of",
    "has_stem",
    "in_order",
    "is_english",
    "language_of",
    "languages_with",
    "pattern",
    "section",
    "spaced",
    "split_words",
    "unaccented",
    "words",
]

# pathlib takes longer to import than these files take to read.
FOLDER = os.path.dirname(__file__)
# The file that declares the lists. Its words come first.
ENGLISH = Language(FOLDER, "english")
OTHERS = tuple(
    Language(FOLDER, name)
    for name, extension in map(os.path.splitext, sorted(os.listdir(FOLDER)))
    if extension == ".toml" and name != ENGLISH.name
)
# In a pattern, <headers.defect> stands for any English word of that list.
_LIST_IN_PATTERN = re.compile(r"<(\w+\.\w+)>")
_RUN = re.compile(r"[^\W_]+|[#%]")
# The entries of these sections are whole headers, which are also compared without their signs.
_WHOLE_HEADERS = ("says.", "columns.", "roles.")
# People leave out accents. The short words of other lists would then too often be English ones.
_ALSO_UNACCENTED = ("columns.", "headers.closed", "headers.resolved", "headers.system")
# The words of these lists decide nothing, so it does no harm if one also means something else.
_SAY_NOTHING = ("headers.filler", "headers.beside_")
# Words this short are shared by too many languages to show which one a table is in.
_TOO_SHORT_TO_TELL = 2


@cache
def in_order(key: str) -> tuple[str, ...]:
    """A list as it is written, English first. Words that mean two things are left out."""
    entries = [*ENGLISH.entries(key)]
    for language in OTHERS:
        own = language.entries(key)
        if not key.startswith(_SAY_NOTHING):
            own = [entry for entry in own if entry not in language.also_english]
        if key.startswith(_WHOLE_HEADERS):
            own = [*own, *map(spaced, own)]
        entries += own
        if language.latin and key.startswith(_ALSO_UNACCENTED):
            entries += map(unaccented, own)
    return tuple(dict.fromkeys(entries))


def spaced(text: str) -> str:
    """Folded text with one space in place of whatever signs stand between its letters."""
    return " ".join(_RUN.findall(text))


def _word_by_word(text: str) -> str:
    return " ".join(split_words(text))


@cache
def words(*keys: str) -> frozenset[str]:
    """The entries of one or more lists."""
    return frozenset().union(*map(in_order, keys))


@cache
def section(name: str) -> dict[str, frozenset[str]]:
    """Every list of a section, by its name."""
    prefix = f"{name}."
    keys = (key for language in (ENGLISH, *OTHERS) for key in language.texts)
    return {key.removeprefix(prefix): words(key) for key in keys if key.startswith(prefix)}


def any_of(key: str) -> str:
    """A regular expression for any entry of a list."""
    return _either(words(key))


def _either(entries: Iterable[str]) -> str:
    longest_first = sorted(entries, key=lambda entry: (-len(entry), entry))
    return f"(?:{'|'.join(map(re.escape, longest_first))})"


class Pattern:
    """English's regular expression under [patterns], and the phrases that other languages list."""

    def __init__(self, name: str) -> None:
        self._key = f"patterns.{name}"

    @cached_property
    def _english(self) -> re.Pattern[str]:
        written = ENGLISH.texts[self._key]
        return re.compile(_LIST_IN_PATTERN.sub(lambda m: _either(ENGLISH.entries(m[1])), written))

    @cached_property
    def _phrases(self) -> frozenset[str]:
        return frozenset(entry for language in OTHERS for entry in language.entries(self._key))

    def fullmatch(self, text: str) -> bool:
        """Whether some folded text is such a phrase."""
        return self._english.fullmatch(text) is not None or text in self._phrases

    def search(self, text: str, *languages: Language) -> bool:
        """Whether such a phrase stands among some words with one space between them.

        It may be English, or of the given languages or else of any that has one of the words.
        """
        if self._english.search(text):
            return True
        text = _word_by_word(text)
        if not languages:
            foreign = (word for word in text.split() if not is_english(word))
            languages = tuple({one for word in foreign for one in languages_with(word)})
        phrases = (p for one in languages if one is not ENGLISH for p in one.entries(self._key))
        padded = f" {unaccented(text)} "
        return any(f" {unaccented(_word_by_word(phrase))} " in padded for phrase in phrases)


@cache
def pattern(name: str) -> Pattern:
    return Pattern(name)


def has_stem(text: str, name: str) -> bool:
    """Whether an entry of this name under [stems] stands anywhere in some folded text."""
    return any(stem in text for stem in words(f"stems.{name}"))


def is_english(word: str) -> bool:
    """Whether a word is one of those of which English headers are made up."""
    return word in ENGLISH.single_words


@cache
def _unspaced_words() -> frozenset[str]:
    return frozenset().union(*(one.single_words for one in OTHERS if not one.spaces))


def split_words(text: str) -> list[str]:
    """The words of some folded text, also where its language puts no spaces between them."""
    return [word for run in _RUN.findall(text) for word in _words_in(run)]


@lru_cache(maxsize=4096)
def _words_in(run: str) -> list[str]:
    if is_english(run):
        return [run]
    for language in OTHERS:
        if language.compounds and (parts := split_compound(run, language.single_words)):
            return parts
    if unaccented(run).isascii():
        return [run]
    return list(split_unspaced(run, _unspaced_words()))


@lru_cache(maxsize=4096)
def languages_with(word: str) -> tuple[Language, ...]:
    """The languages other than English in whose headers a word may stand."""
    bare = unaccented(word)
    possible = (language for language in OTHERS if language.latin == bare.isascii())
    return tuple(language for language in possible if bare in language.header_words)


def language_of(said: Iterable[str]) -> Language | None:
    """The language that has the most of some headers' words, unless that is English."""
    said = list(said)
    english = sum(map(is_english, said))
    telling = (word for word in said if len(word) > _TOO_SHORT_TO_TELL or not word.isascii())
    foreign = [word for word in telling if not is_english(word)]
    # Where English has won already, the words of the other languages need not be loaded.
    if len(foreign) < english:
        return None
    votes: Counter[Language] = Counter()
    for word in foreign:
        votes.update(one for one in languages_with(word) if word not in one.also_english)
    best = max(votes, key=votes.__getitem__, default=None)
    if best is None or votes[best] < english:
        return None
    return best
