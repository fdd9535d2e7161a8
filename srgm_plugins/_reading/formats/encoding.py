"""From bytes to text."""

from __future__ import annotations

import codecs
import re
from contextlib import suppress

from ..._messages import Option, say
from ..._messages.errors import DataError
from .code_pages import code_pages_by_words

# UTF-32's little-endian mark begins with UTF-16's, so it comes first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# The encodings in which spreadsheets on Windows save text.
_CODE_PAGES = "cp1252 cp1250 cp1251 cp1253 cp1254 cp1255 cp1256 cp932 gb18030 cp949 big5"
# Python's "surrogateescape" keeps a byte that is not UTF-8 as a code point from U+DC80.
_STRAYS = {0xDC00 + byte: bytes([byte]).decode("cp1252", "replace") for byte in range(128, 256)}
# XML names its encoding in its first line, and HTML in its head.
_DECLARATION = re.compile(
    rb"""<(?:\?xml|meta)\s[^<>]{0,200}?(?:encoding|charset)\s*=\s*["']?(?P<name>[\w-]+)""", re.I
)
# The bytes by which an encoding is guessed. More would be slower, and no surer.
_SAMPLE = 200_000
# The detector is given at most this many words, for the same reason.
_SAMPLE_WORDS = 2000
# The first bytes of a file are enough to show that it is binary, or that it is UTF-16.
_BINARY_SAMPLE = 4096
_UTF16_SAMPLE = 2000
# Text may hold this many control characters by accident, or one in each hundred characters.
_STRAY_CONTROLS = 2
_CHARACTERS_PER_CONTROL = 100
# In UTF-16 most high bytes are 0, but fewer than one low byte in this many.
_LOW_BYTES_PER_ZERO = 10
# Text is UTF-8 with some damage if at most one in this many of its non-ASCII characters is bad.
_CHARACTERS_PER_STRAY = 3
# Accents come singly or in pairs, and other scripts in longer runs.
_LONGEST_RUN_OF_ACCENTS = 2
# Text is in another script if more than one in this many of its high bytes is in a longer run.
_HIGH_BYTES_PER_RUN = 5


def decode(content: bytes, encoding: str | None) -> tuple[str, list[str]]:
    """The text, and a note unless it is plain UTF-8."""
    marked = next((name for mark, name in _MARKS if content.startswith(mark)), None)
    if encoding and marked and not codecs.lookup(encoding).name.startswith(marked):
        raise DataError(
            say(
                f"Its byte-order mark says {marked.upper()}, not {encoding}: leave out ",
                Option("encoding"),
                ".",
            )
        )
    name = encoding or marked or _unmarked_utf16(content) or "utf-8"
    notes: list[str] = []
    try:
        text = content.decode(name)
        if name != "utf-8":
            notes.append(f"The encoding is {name}.")
    except UnicodeError as error:
        if encoding or name != "utf-8":
            raise _invalid(name, error) from None
        _refuse_binary(content[:_BINARY_SAMPLE].decode("latin-1"))
        text, name = _as_declared(content) or _guess(content)
        taken = f"It is not UTF-8, and was taken to be {name}; "
        notes.append(say(taken, Option("encoding"), " overrides that."))
    _refuse_binary(text[:_BINARY_SAMPLE])
    return text.lstrip("\ufeff"), notes


def _invalid(name: str, error: UnicodeError) -> DataError:
    cause = f"It is not valid {name}"
    if isinstance(error, UnicodeDecodeError):
        cause += f" at byte {error.start + 1}"
    return DataError(
        say(cause, ": save it again as UTF-8, or name its encoding with ", Option("encoding"), ".")
    )


def _unmarked_utf16(content: bytes) -> str | None:
    even = content[:_UTF16_SAMPLE:2]
    odd = content[1:_UTF16_SAMPLE:2]
    for high, low, name in (odd, even, "utf-16-le"), (even, odd, "utf-16-be"):
        if 2 * high.count(0) > len(high) and _LOW_BYTES_PER_ZERO * low.count(0) < len(low):
            return name
    return None


def _refuse_binary(start: str) -> None:
    controls = len(re.findall("[\x01-\x08\x0e-\x19]", start))
    if controls > max(_STRAY_CONTROLS, len(start) // _CHARACTERS_PER_CONTROL):
        raise DataError("It is not text, a workbook or an R file: save the data as CSV or .xlsx.")


def _as_declared(content: bytes) -> tuple[str, str] | None:
    """The text and its encoding, if it is markup that names an encoding which fits."""
    sample = content[:_SAMPLE].lstrip()
    declaration = _DECLARATION.search(sample)
    if declaration is None or not sample.startswith(b"<"):
        return None
    name = declaration["name"].decode().lower()
    try:
        # An editor may have saved the file in another encoding, and left the declaration.
        if declaration[0].decode(name) != declaration[0].decode("ascii"):
            return None
        return content.decode(name), name
    except (LookupError, ValueError):
        return None


def _guess(content: bytes) -> tuple[str, str]:
    """The text, and the name of the encoding that was taken.

    Digits and separators are ASCII in every candidate, so a wrong guess garbles only words.
    """
    lenient = content.decode("utf-8", "surrogateescape")
    strays = len(re.findall("[\udc80-\udcff]", lenient[:_SAMPLE]))
    beyond_ascii = len(re.findall("[^\0-\x7f]", lenient[:_SAMPLE]))
    if beyond_ascii >= _CHARACTERS_PER_STRAY * strays:
        return lenient.translate(_STRAYS), "UTF-8 with some cp1252 bytes"
    other_script = _is_another_script(content[:_SAMPLE])
    for name in code_pages_by_words(content, other_script):
        with suppress(UnicodeError):
            return content.decode(name), name
    # Detectors go astray on mostly ASCII tables, so one is asked only about other scripts.
    if other_script:
        for name in _detected(content[:_SAMPLE]):
            try:
                return content.decode(name), name
            except UnicodeError:
                continue
    return content.decode("cp1252", "replace"), "cp1252"


def _is_another_script(sample: bytes) -> bool:
    runs = [len(run) for run in re.findall(rb"[\x80-\xff]+", sample)]
    in_long_runs = sum(length for length in runs if length > _LONGEST_RUN_OF_ACCENTS)
    return _HIGH_BYTES_PER_RUN * in_long_runs > sum(runs)


def _detected(sample: bytes) -> list[str]:
    """The code pages that fit the words which are not ASCII, the likeliest first."""
    from charset_normalizer import from_bytes

    words = re.findall(rb"[\x40-\x7e]{0,20}[\x80-\xff][\x40-\xff]*", sample)
    matches = from_bytes(b" ".join(words[:_SAMPLE_WORDS]), cp_isolation=_CODE_PAGES.split())
    return [match.encoding for match in matches]


def unfence(text: str) -> str:
    """Blank the code fence of text copied from a chat or a README; lines keep their numbers."""
    fence = re.match(r"(?P<before>\s*)```[\w-]*[ \t]*(?=[\r\n])", text)
    if fence is None:
        return text
    inside = text[fence.end() :].rstrip()
    return fence["before"] + inside.removesuffix("```")
