"""Whether a column's numbers have a decimal point or a decimal comma."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable
from typing import NamedTuple

from ..._history.cells import Cell, show
from ..._messages import Remedy, say
from ..number_cells import FORMS, PLAIN, is_number, split_unit
from ..options import Ambiguous
from .table import Column, Table

MARK_NAMES = {".": "point", ",": "comma"}
OTHER_MARK = {".": ",", ",": "."}
# After this many figures for one mark, the rest are not looked at.
_ENOUGH_VOTES = 1000
# The digits between two thousands separators.
_GROUP = 3
# So many figures with three places, beside as many with none, are not decimals by chance.
_SEVERAL = 3
# A larger number has too many digits to have been typed.
_LARGEST_TYPED = 1e18


class _Poll(NamedTuple):
    """How many figures allow only one decimal mark, and those that allow `either`."""

    votes: Counter[str]
    either: list[str]


def likelier_mark(cells: Iterable[Cell]) -> str:
    return _winner(_poll(_figures(cells)).votes)


def decimal_mark(table: Table, column: Column) -> tuple[str, str | None]:
    """The column's decimal mark and, where that took judgement, a note."""
    column = table.whole.at[column.position]
    figures = _figures(column.cells)
    votes, either = _poll(figures)
    if not votes and not either:
        return ".", None
    if not votes:
        votes = _votes_of_table(table.whole, either[0])
    if not votes:
        return _judged(column, figures, either)
    if _winner(votes) == ",":
        return ",", "Numbers have a decimal comma."
    return ".", None


def _figures(cells: Iterable[Cell]) -> list[str]:
    return [split_unit(cell)[0].strip("()") for cell in cells if isinstance(cell, str)]


def _poll(figures: Iterable[str]) -> _Poll:
    votes: Counter[str] = Counter()
    either = []
    for text in figures:
        if "," in text or "." in text:
            marks = [mark for mark, form in FORMS.items() if form.fullmatch(text)]
            if len(marks) == 1:
                votes[marks[0]] += 1
                if votes[marks[0]] > _ENOUGH_VOTES:
                    break
            elif marks:
                either.append(text)
    return _Poll(votes, either)


def _winner(votes: Counter[str]) -> str:
    return "," if votes[","] > votes["."] else "."


def _votes_of_table(table: Table, example: str) -> Counter[str]:
    """The votes of all the columns of numbers, or none if they disagree."""
    votes: Counter[str] = Counter()
    for column in table.columns:
        if all(map(is_number, column.sample)):
            found = _poll(_figures(column.sample)).votes
            # Between semicolons only a comma counts: "1.2" in another column may be a version.
            if found[","] or "," in example or table.grid.delimiter != ";":
                votes += found
    if len(votes) > 1:
        votes.clear()
    return votes


def _judged(column: Column, figures: list[str], either: list[str]) -> tuple[str, str | None]:
    """The mark and a note, where every mark is followed by exactly three digits, as in 1,234."""
    delimiter = column.table.grid.delimiter
    example = either[0]
    seen = "," if "," in example else "."
    usual = "," if delimiter == ";" else "."
    if not all(seen in text for text in either):
        raise _ambiguous(column, example, seen)
    bare = _digits_of_bare_numbers(column, figures)
    all_short = bool(bare) and max(bare) <= _GROUP
    # Beside bare whole numbers, decimals would not keep trailing zeros or always have three places.
    telling = any(text.endswith("0") for text in either) or min(len(bare), len(either)) >= _SEVERAL
    if seen == usual and not (all_short and telling):
        if usual == "." and not all_short:
            return ".", None
        return usual, _note(example, usual)
    # 1234 is written without a separator, so 1.234 has none either.
    if seen == "." and bare and not all_short:
        return ".", _note(example, ".")
    # The comma separates thousands, as it does in files that are not divided by semicolons.
    if seen == "," and usual == "." and (all_short or delimiter == ","):
        return ".", _note(example, ".")
    raise _ambiguous(column, example, seen)


def _digits_of_bare_numbers(column: Column, figures: list[str]) -> list[int]:
    """For each number that was written with no mark, the digits of its whole part."""
    digits = [len(text) for text in figures if text.isdigit()]
    for cell in column.cells:
        if isinstance(cell, int | float) and 0 <= cell < _LARGEST_TYPED:
            digits.append(len(str(int(cell))))
    return digits


def _note(example: str, mark: str) -> str:
    taken = f"Took {show(example)} to be {example.translate(PLAIN[mark])}; "
    return say(taken, Remedy({"decimal": OTHER_MARK[mark]}), " reads it the other way.")


def _ambiguous(column: Column, example: str, seen: str) -> Ambiguous:
    i = next(i for i, cell in enumerate(column.cells) if _figures([cell]) == [example])
    why = f"could have a decimal {MARK_NAMES[seen]} or a thousands separator"
    return Ambiguous(column.table.bad(column, i, why).cause, [{"decimal": m} for m in MARK_NAMES])
