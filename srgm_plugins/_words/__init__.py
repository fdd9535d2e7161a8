"""The words that the reader knows, merged from one TOML file for each language in this folder.

`english.toml` has every list and says what it is for. Another file may fill any of those lists, and
is used as soon as it is here. Code asks for a list by its section and name, as "headers.found".
"""

from __future__ import annotations

import re
import tomllib
import unicodedata
from collections.abc import Iterator
from functools import cache
from pathlib import Path

FOLDER = Path(__file__).parent
# The file that declares the lists. Its words come first.
MODEL = "english.toml"
# In a pattern, <headers.defect> stands for any word of that list.
_LIST_IN_PATTERN = re.compile(r"<(\w+\.\w+)>")


class Vocabulary:
    """The lists of all the languages in a folder."""

    def __init__(self, folder: Path) -> None:
        self.lists: dict[str, list[str]] = {}
        # The words of the languages that put no spaces between words.
        self.unspaced: set[str] = set()
        self._add(folder / MODEL)
        for path in sorted(folder.glob("*.toml")):
            if path.name != MODEL:
                self._add(path)
        self._longest = max(map(len, self.unspaced), default=0)

    def _add(self, path: Path) -> None:
        language = tomllib.loads(path.read_text(encoding="utf-8"))
        spaced = language.pop("spaces", True)
        for section, lists in language.items():
            for name, text in lists.items():
                key = f"{section}.{name}"
                # Any name will do under [roles], so that a new role needs no English header.
                if path.name != MODEL and section != "roles" and key not in self.lists:
                    raise ValueError(f"{path.name} has the list {key}, which {MODEL} lacks.")
                entries = [text] if section == "patterns" else _entries(text)
                self.lists.setdefault(key, []).extend(entries)
                if not spaced and section != "patterns":
                    self.unspaced.update(word for word in entries if not word.isascii())

    def split(self, run: str) -> Iterator[str]:
        """Letters without spaces as the longest known words, and what is left between them."""
        unknown_from = 0
        place = 0
        while place < len(run):
            word = self._word_at(run, place)
            if not word:
                place += 1
                continue
            if unknown_from < place:
                yield run[unknown_from:place]
            yield word
            place += len(word)
            unknown_from = place
        if unknown_from < len(run):
            yield run[unknown_from:]

    def _word_at(self, run: str, place: int) -> str:
        for length in range(self._longest, 0, -1):
            word = run[place : place + length]
            if word in self.unspaced:
                return word
        return ""


def _entries(text: str) -> list[str]:
    """The entries between commas, in the form in which cells are compared with them."""
    folded = unicodedata.normalize("NFKC", text).casefold()
    return [entry.strip() for entry in folded.split(",") if entry.strip()]


_VOCABULARY = Vocabulary(FOLDER)


def in_order(key: str) -> tuple[str, ...]:
    """A list as it is written, with English first."""
    return tuple(_VOCABULARY.lists[key])


@cache
def words(*keys: str) -> frozenset[str]:
    """The entries of one or more lists."""
    return frozenset(entry for key in keys for entry in _VOCABULARY.lists[key])


@cache
def section(name: str) -> dict[str, frozenset[str]]:
    """Every list of a section, by its name."""
    prefix = f"{name}."
    keys = [key for key in _VOCABULARY.lists if key.startswith(prefix)]
    return {key.removeprefix(prefix): words(key) for key in keys}


def any_of(key: str) -> str:
    """A regular expression for any entry of a list."""
    longest_first = sorted(words(key), key=lambda entry: (-len(entry), entry))
    return f"(?:{'|'.join(map(re.escape, longest_first))})"


@cache
def pattern(name: str) -> re.Pattern[str]:
    """What any language's entry of this name under [patterns] matches."""
    either = "|".join(f"(?:{entry})" for entry in _VOCABULARY.lists[f"patterns.{name}"])
    return re.compile(_LIST_IN_PATTERN.sub(lambda match: any_of(match[1]), either))


def has_stem(text: str, name: str) -> bool:
    """Whether an entry of this name under [stems] stands anywhere in some folded text."""
    return any(stem in text for stem in words(f"stems.{name}"))


def split_unspaced(runs: list[str]) -> list[str]:
    """Runs of letters as words, where a language that has no spaces puts several in one."""
    if not _VOCABULARY.unspaced:
        return runs
    return [word for run in runs for word in _VOCABULARY.split(run)]
