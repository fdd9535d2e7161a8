"""One language's file of words.

The files are TOML, but only as much of it as a few lines can read: tables, true and false, and
strings in single quotes. Importing a full parser would take longer than reading most exports.
"""

from __future__ import annotations

import os
import re
import unicodedata
from functools import cached_property

from ..._history.cells import folded

_STATEMENT = re.compile(
    r"(?:#.*|\[(?P<section>\w+)\]|(?P<name>[\w-]+) = "
    r"(?:'''(?P<long>[^']*(?:'(?!'')[^']*)*)'''|'(?P<short>.*)'|(?P<flag>\w+)))(?:\s+|#.*)*"
)
# "creat(ed|ion|e)" stands for three entries.
_ENDINGS = re.compile(r"\(([^()]*)\)")
# The accents that Unicode can take off a letter.
_ACCENTS = re.compile("[\u0300-\u036f]")
# The sections whose entries are the single words of headers.
_OF_WORDS = ("headers.", "units.")


def unaccented(text: str) -> str:
    """Folded text as people type it on a foreign keyboard, or in capitals."""
    if text.isascii():
        return text
    bare = _ACCENTS.sub("", unicodedata.normalize("NFD", text))
    return unicodedata.normalize("NFC", bare).replace("ł", "l")


class Language:
    """The lists of one file, each split into its entries when it is first asked for.

    Attributes:
        texts: Each list as it is written, under a key such as "headers.found".
        code: Its name in CLDR, from which the words of its dates come.
        code_page: The encoding in which Windows saves its text.
        latin: Whether it is written in Latin letters.
        spaces: Whether the language puts spaces between words.
        compounds: Whether it joins words into longer ones, as German does.
        also_english: Its words that mean something else in English, such as the German "Tag".
    """

    def __init__(self, folder: str, name: str) -> None:
        self.name = name
        with open(os.path.join(folder, f"{name}.toml"), encoding="utf-8") as file:
            self.texts = _statements(file.read(), name)
        self.spaces = self.texts.pop("spaces", "true") == "true"
        self.compounds = self.texts.pop("compounds", "false") == "true"
        self.also_english = frozenset(_entries(self.texts.pop("also_english", "")))
        self.code = self.texts.pop("code", "")
        self.code_page = self.texts.pop("code_page", "cp1252")
        self.latin = self.texts.pop("latin", "true") == "true"
        self._lists: dict[str, list[str]] = {}

    def entries(self, key: str) -> list[str]:
        if key not in self.texts:
            return []
        if key not in self._lists:
            self._lists[key] = _entries(self.texts[key])
        return self._lists[key]

    @cached_property
    def single_words(self) -> frozenset[str]:
        """The words of which its headers are made up."""
        texts = (text for key, text in self.texts.items() if key.startswith(_OF_WORDS))
        return frozenset(_entries(",".join(texts)))

    @cached_property
    def header_words(self) -> frozenset[str]:
        """Every word that stands in any of its headers, without accents."""
        whole = (self.entries(key) for key in self.texts if key.startswith(("says.", "patterns.")))
        entries = self.single_words.union(*whole)
        return frozenset(unaccented(" ".join(entries)).split())


def _statements(text: str, name: str) -> dict[str, str]:
    text = text.lstrip()
    found = {}
    prefix = ""
    place = 0
    while place < len(text):
        match = _STATEMENT.match(text, place)
        if match is None:
            line = text.count("\n", 0, place) + 1
            raise ValueError(f"Line {line} of {name}.toml is not name = 'words, in single quotes'.")
        if match["section"]:
            prefix = f"{match['section']}."
        elif match["name"]:
            found[prefix + match["name"]] = match["long"] or match["short"] or match["flag"] or ""
        place = match.end()
    return found


def _entries(text: str) -> list[str]:
    """The entries between commas, in the form in which cells are compared with them."""
    plain = " ".join(folded(unicodedata.normalize("NFKC", text)).split())
    entries = list(filter(None, map(str.strip, plain.split(","))))
    if "(" not in plain:
        return entries
    return [spelling for entry in entries for spelling in _spelled_out(entry)]


def _spelled_out(entry: str) -> list[str]:
    if "(" not in entry:
        return [entry]
    before, endings, after = _ENDINGS.split(entry, maxsplit=1)
    return [before + ending + rest for ending in endings.split("|") for rest in _spelled_out(after)]
