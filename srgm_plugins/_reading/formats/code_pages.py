"""Tell a legacy encoding by the known words that it gives to a table's headers.

A detector needs more text than a small export has, and cannot tell Polish from French by a few
accents. A header that is garbled is not understood, and so could have the wrong column read.
"""

from __future__ import annotations

from collections.abc import Iterable

from ..header_words import words_of
from ..words import OTHERS, Language, is_english, language_of, unaccented

# The headers are within this many lines and bytes.
_LINES = 12
_BYTES = 4000
# A known word is no evidence if it has fewer letters, since garbled text is full of those.
_FEWEST_LATIN_LETTERS = 4
_FEWEST_OTHER_LETTERS = 2


def code_pages_by_words(content: bytes, other_script: bool) -> list[str]:
    """The code pages under which the top of a file has known words, the likeliest first.

    `other_script` says that most of what is not ASCII stands in runs too long for accents.
    """
    lines = content[:_BYTES].splitlines()[:_LINES]
    languages: Iterable[Language] = OTHERS
    if lines[0].isascii():
        languages = filter(None, [language_of(words_of(lines[0].decode()))])
    possible = [language for language in languages if not (language.latin and other_script)]
    letters = {language: _known_letters(b" ".join(lines), language) for language in possible}
    ranked = sorted(possible, key=letters.__getitem__, reverse=True)
    return [language.code_page for language in ranked if letters[language]]


def _known_letters(top: bytes, language: Language) -> int:
    fewest = _FEWEST_LATIN_LETTERS if language.latin else _FEWEST_OTHER_LETTERS
    said = set(words_of(top.decode(language.code_page, "replace"))) - language.also_english
    foreign = [word for word in said if len(word) >= fewest and not is_english(word)]
    known = [word for word in foreign if unaccented(word) in language.header_words]
    return sum(len(word) for word in known if language.latin or not word.isascii())
