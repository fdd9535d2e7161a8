"""Dates with the words of other languages, which CLDR knows, put into English.

Babel takes a fifth of a second to load them, so it is asked only about text that is laid out as a
date and has a word that English does not explain.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from functools import cache, lru_cache
from typing import Any, NamedTuple

from .._history.cells import folded
from .words import ENGLISH, OTHERS, is_english, unaccented

# The languages that have no file of words here, and whose dates are read all the same. Each further
# one costs time, and makes it likelier that a word is taken for a month by chance.
_FURTHER_LOCALES = "nl sv da nb fi is cs sk hu ro bg uk el hr sl sr sr_Latn et lv lt ca id he de_AT"
_ENGLISH_MONTHS = [ENGLISH.entries(key) for key in ENGLISH.texts if key.startswith("months.")]
_MONTH_OF = {name: month for month, names in enumerate(_ENGLISH_MONTHS, 1) for name in names}
# Programs cut the names of months and days to this many letters or more, each in its own way.
_SHORTEST_NAME = 3
# The most tokens in one name, as in the Portuguese "segunda-feira" or the Japanese "月曜日".
_LONGEST_NAME = 4
# CLDR's parts of the day that lie wholly before noon, or after it. The night does neither.
_HALVES = {
    "AM": ("am", "morning1", "morning2"),
    "PM": ("pm", "afternoon1", "afternoon2", "evening1"),
}
# Chinese, Japanese and Korean signs, each of which is a token by itself.
_SIGN = "\u3040-\u30ff\u4e00-\u9fff\uac00-\ud7a3"
_BETWEEN_NUMBERS = re.compile(r"\D+")
_WORD = re.compile(r"[^\W\d_]+")
_CLOCK = re.compile(r"\d\d?:\d\d(?::\d\d(?:[.,]\d+)?)?")
_YEAR_OR_TWO_NUMBERS = re.compile(r"\d{4}|\d\D+\d")
# Only signs that dates are written with, and at least one letter and one digit.
_COULD_BE_A_DATE = re.compile(r"(?=.*[^\W\d])(?=.*\d)[\w ,./:()'+-]{5,80}")
# Such as "janv. 2024", "enero de 2024" and "2024. január", but not a key such as "SET-2001".
_MONTH_OF_A_YEAR = r"[^\W\d]+\.?( de)?[ /]\d{4}( \w\.)?|\d{4}\.? [^\W\d]+\.?"
# The layouts of a day with a named month, where "a" stands for words and 0 for a digit.
_ANY_LAYOUT = r"\D*00?\W*a\W*(00|0000)\D*|a\W*00?\W+0000\D*|0000\W*a\W*00?\D*"
# Text with no accent and no time of day is more often an English remark, such as "Fails 2 of 10".
_PLAIN_LAYOUT = r"(a\W+)?00?\W*a\W+0000( a\.)?|00?\W+a\W+00|a\W+00?, 0000|0000\W+a\W+00?\.?( a\.)?"
# As in "sexta-feira, 7 de maio de 2024".
_MOST_WORDS = 5
# The year before the first of each era of Japan, and of Taiwan's.
_ERAS = {"令和": 2018, "平成": 1988, "昭和": 1925, "民國": 1911, "民国": 1911}
# An era's first year is written 元.
_YEAR_OF_AN_ERA = re.compile(rf"(?P<era>{'|'.join(_ERAS)}) ?(?P<year>元|\d{{1,3}})(?=[年./-])")


class _Meaning(NamedTuple):
    """What some words of a date say. A word such as "mar." may be a month or a day of the week."""

    month: int | None = None
    half: str = ""
    may_be_idle: bool = False


_IDLE = _Meaning(may_be_idle=True)
_Names = dict[tuple[str, ...], _Meaning]


def english_month(word: str) -> int | None:
    return _MONTH_OF.get(word.casefold())


def month_name(month: int) -> str:
    """The English abbreviation."""
    return _ENGLISH_MONTHS[month - 1][0]


def months_named(word: str) -> dict[str, int]:
    """The month that a word names in each language that has it, by the language's code."""
    if _is_plainly_english(word):
        return {}
    return {code: meaning.month for code, meaning in _meanings(word).items() if meaning.month}


def half_named(word: str) -> str:
    """The "AM" or "PM" that a word of any language means, or else the empty text."""
    plain = word.replace(".", "").replace(" ", "").upper()
    if plain in _HALVES:
        return plain
    halves = {meaning.half for meaning in _meanings(word).values()} - {""}
    return halves.pop() if len(halves) == 1 else ""


def in_english(text: str, code: str | None = None) -> Iterator[tuple[str, str]]:
    """Each language, or just one, that has all the words of a date, and the date in English."""
    if not _YEAR_OR_TWO_NUMBERS.search(text) or not _COULD_BE_A_DATE.fullmatch(text):
        return
    written = text
    text = _without_signs(written)
    phrases = [phrase for phrase in _BETWEEN_NUMBERS.findall(text) if _WORD.search(phrase)]
    if text != written and all(english_month(phrase.strip(" /.-")) for phrase in phrases):
        # Only the signs were foreign, and they mean the same in every language.
        yield code or "", text
        return
    if not _is_laid_out_as_a_date(text):
        return
    meanings = {phrase: _meanings(phrase) for phrase in phrases}
    for known in [code] if code else meanings[phrases[0]]:
        if all(known in found for found in meanings.values()):
            yield known, _reworded(text, {phrase: meanings[phrase][known] for phrase in phrases})


def clock_in_english(text: str) -> str:
    """A time of day such as "午後3時04分" or "15:04 Uhr" in English, or else the empty text."""
    if not _COULD_BE_A_DATE.fullmatch(text):
        return ""
    text = _without_signs(f" {text}").strip()
    clock = _CLOCK.search(text)
    if clock is None or clock[0] == text:
        return text
    rest = text.replace(clock[0], " ")
    if re.search(r"\d", rest) or (rest.isascii() and len(rest.split()) > 1):
        return ""
    if _is_plainly_english(rest.strip()):
        return ""
    halves = {meaning.half for meaning in _meanings(rest).values()}
    return f"{clock[0]} {halves.pop()}".strip() if len(halves) == 1 else ""


def _without_signs(text: str) -> str:
    """The text with "15時04分", "15h04", "2024年3月7日" and "3월" as English writes them."""
    text = re.sub(r"(?<= )(\d\d?) ?h ?(\d\d)\b", r"\1:\2", text)
    if text.isascii():
        return text
    text = _YEAR_OF_AN_ERA.sub(_as_common_year, text)
    text = re.sub(r"(\d\d?)[時时点點시] ?(\d\d?)[分분](?: ?(\d\d?)[秒초])?", _as_clock, text)
    text = re.sub(r"(\d+)[年년] ?(\d\d?)[月월] ?(\d\d?)[日일号]?", r"\1-\2-\3 ", text)
    text = re.sub(r"(?<!\d)(0?[1-9]|1[0-2])[月월]", lambda m: month_name(int(m[1])), text)
    return re.sub(r"(?<=\d{4})[年년]", " ", text).strip()


def _as_common_year(match: re.Match[str]) -> str:
    return str(_ERAS[match["era"]] + int(match["year"].replace("元", "1")))


def _as_clock(match: re.Match[str]) -> str:
    hour, minute, second = match.groups("0")
    return f" {hour}:{minute:0>2}:{second:0>2}"


def _is_plainly_english(word: str) -> bool:
    """A short English word, such as "set" or "to", may well be something else in a date."""
    return len(word) > _SHORTEST_NAME and is_english(word.casefold())


def _is_laid_out_as_a_date(text: str) -> bool:
    """Whether the numbers and words stand as those of a date do, whatever the words are."""
    said = _WORD.findall(text.casefold())
    if any(map(_is_plainly_english, said)) or all(map(is_english, said)):
        return False
    timed = _CLOCK.search(text) is not None
    day = re.sub(_CLOCK.pattern + r"(?:\D*[+-]\d\d:?\d\d)?", " ", text)
    # Every run of words becomes one "a", and every digit a 0.
    shape = re.sub(r"\d", "0", re.sub(r"[^\W\d]\D*[^\W\d]|[^\W\d]", "a", day))
    if re.fullmatch(r"\D*0{1,4}([./-]) ?00?\1 ?0{1,4}\D*", shape):
        # Beside a date in figures, English has remarks; only a day of the week is likely otherwise.
        return timed or not text.isascii() or bool(re.match(r"\w{2,3}\.? |\w+, ", text))
    if re.search(r"(?<!\d)(?!19|20)\d{4}", day):
        return False
    if re.fullmatch(_MONTH_OF_A_YEAR, day.strip()):
        return True
    if timed or not text.isascii():
        return re.fullmatch(_ANY_LAYOUT, shape) is not None
    return len(said) <= _MOST_WORDS and re.fullmatch(_PLAIN_LAYOUT, shape) is not None


def _reworded(text: str, meanings: dict[str, _Meaning]) -> str:
    """A date with each of its phrases put into English, and any AM or PM after its time."""
    months = [phrase for phrase, meaning in meanings.items() if meaning.month]
    in_figures = re.search(r"\d[./-] ?\d+[./-] ?\d", text) is not None
    if months and meanings[months[0]].may_be_idle and (len(months) > 1 or in_figures):
        meanings = meanings | {months[0]: _IDLE}

    def english(match: re.Match[str]) -> str:
        meaning = meanings.get(match[0])
        if meaning is None:
            return match[0]
        if meaning.month:
            return f" {month_name(meaning.month)} "
        # The sign of an offset from UTC stays.
        return match[0][-2:] if match[0].endswith((" +", " -")) else " "

    text = _BETWEEN_NUMBERS.sub(english, text)
    half = "".join(meaning.half for meaning in meanings.values())
    if half:
        text = _CLOCK.sub(rf"\g<0> {half}", text, count=1)
    return " ".join(text.split())


@lru_cache(maxsize=4096)
def _meanings(phrase: str) -> dict[str, _Meaning]:
    """What the words between two numbers say, in each language that has them all."""
    tokens = _tokens(phrase)
    found = {code: _meaning_in(names, tokens) for code, names in _names().items()}
    return {code: meaning for code, meaning in found.items() if meaning}


def _meaning_in(names: _Names, tokens: tuple[str, ...]) -> _Meaning | None:
    said = []
    while tokens:
        lengths = range(min(len(tokens), _LONGEST_NAME), 0, -1)
        length = next((n for n in lengths if tokens[:n] in names), 0)
        if not length:
            return None
        said.append(names[tokens[:length]])
        tokens = tokens[length:]
    months = [meaning for meaning in said if meaning.month]
    half = "".join(meaning.half for meaning in said)
    if not all(meaning.may_be_idle for meaning in months[:-1]):
        return None
    last = months[-1] if months else _IDLE
    return _Meaning(last.month, half, last.may_be_idle)


@cache
def _token_pattern() -> re.Pattern[str]:
    return re.compile(rf"[{_SIGN}]|[^\W\d_{_SIGN}]+")


def _tokens(text: str) -> tuple[str, ...]:
    return tuple(map(unaccented, _token_pattern().findall(folded(text))))


@cache
def _names() -> dict[str, _Names]:
    """For each language, every name that may stand in a date."""
    from babel import Locale

    codes = [language.code for language in OTHERS if language.code] + _FURTHER_LOCALES.split()
    return {code: _names_of(code, Locale.parse(code)) for code in codes}


def _names_of(code: str, locale: Any) -> _Names:
    listed = [ENGLISH, *(language for language in OTHERS if language.code == code)]

    def own(key: str) -> list[str]:
        return [entry for language in listed for entry in language.entries(key)]

    idle = [*own("within.date_filler"), *_literals(locale)]
    for day in range(len(locale.days["format"]["wide"])):
        idle += _with_abbreviations(_spellings(locale.days, day, "short"))
    names = dict.fromkeys(map(_tokens, idle), _IDLE)
    for half, periods in _HALVES.items():
        spellings = [name for period in periods for name in _spellings(locale.day_periods, period)]
        for name in [*spellings, *own(f"within.{half.lower()}"), " ".join(half)]:
            names[_tokens(name)] = _Meaning(half=half)
    months: dict[tuple[str, ...], set[int]] = {}
    for month, english in enumerate(_ENGLISH_MONTHS, 1):
        spellings = _with_abbreviations(_spellings(locale.months, month))
        for name in [*spellings, *own(f"months.{english[-1]}")]:
            months.setdefault(_tokens(name), set()).add(month)
    # The French "jui" could be June or July, and so is neither.
    for tokens, (month, *others) in months.items():
        if not others:
            names[tokens] = _Meaning(month, may_be_idle=tokens in names)
    return names


def _spellings(table: Any, key: int | str, *further_widths: str) -> list[str]:
    """What CLDR calls a month, a day or a part of the day, within a date and by itself."""
    found = []
    for context in "format", "stand-alone":
        for width in "wide", "abbreviated", *further_widths:
            found.append(table.get(context, {}).get(width, {}).get(key))
    return [name for name in found if name and not re.search(r"\d", name)]


def _with_abbreviations(names: Iterable[str]) -> list[str]:
    found = []
    for name in names:
        found += [name, *(name[:n] for n in range(_SHORTEST_NAME, len(name)))]
    return found


def _literals(locale: Any) -> Iterator[str]:
    """The fixed words in a language's own ways to write a date, such as the Spanish "de"."""
    for formats in locale.date_formats, locale.datetime_formats:
        for written in map(str, formats.values()):
            yield from re.findall("'([^']+)'", written)
            yield from re.findall(r"[^\W\x00-\x7f]+", written)
