"""Find the words in letters that have no spaces between them."""

from __future__ import annotations

from collections.abc import Container, Iterator

# No listed word of a script without spaces has more letters.
_LONGEST_WORD = 10
# Shorter parts of a compound would be found in many words by chance.
_SHORTEST_PART = 3
# What may stand between two parts, as in "Erstellung-s-datum".
_LINK = "s"


def split_unspaced(run: str, known: Container[str]) -> Iterator[str]:
    """Letters without spaces as the longest known words, and what is left between them."""
    unknown_from = 0
    place = 0
    while place < len(run):
        word = _word_at(run, place, known)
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


def _word_at(run: str, place: int, known: Container[str]) -> str:
    if run[place].isascii():
        return ""
    for length in range(_LONGEST_WORD, 0, -1):
        word = run[place : place + length]
        if word in known:
            return word
    return ""


def split_compound(word: str, known: Container[str]) -> list[str]:
    """The known words that make up the whole of a longer one, or none if they do not."""
    if word in known:
        return [word]
    for cut in range(len(word) - _SHORTEST_PART, _SHORTEST_PART - 1, -1):
        if word[:cut] not in known:
            continue
        rest = split_compound(word[cut:], known)
        if not rest and word[cut] == _LINK:
            rest = split_compound(word[cut + 1 :], known)
        if rest:
            return [word[:cut], *rest]
    return []
