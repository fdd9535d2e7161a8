"""How users and messages name the columns of a table."""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import dataclass

from .._messages import Option, say
from .._messages.errors import DataError, suggest
from .._messages.lists import listing
from .cells import fold, show, text_of, undotted

# The headers that a refusal lists.
_LISTED = 25
# A short header that is safe in any shell's double quotes, and is not like a number or a flag.
_TYPEABLE = re.compile(r"(?![\d-])[^\"'$`\\!]{1,60}")


@dataclass(frozen=True)
class ColumnNames:
    """`headers` has each column's header, which may be empty, under its position from 1."""

    headers: Mapping[int, str]

    def called(self, position: int) -> str:
        """Such as "column 'Priority'", or "column 3"."""
        if header := self.headers[position]:
            return f"column {show(header)}"
        return f"column {position}"

    def key(self, position: int) -> str | int:
        """How an option names a column: by header, if that is its own and can be typed."""
        header = self.headers[position]
        everyones = list(self.headers.values())
        if not header or everyones.count(header) > 1:
            return position
        typeable = _TYPEABLE.fullmatch(header) and header.isprintable()
        # Typed as text, its number would find the column that has it for a header.
        if typeable or str(position) in everyones:
            return header
        return position

    def listed(self) -> str:
        names = (self.called(position).removeprefix("column ") for position in self.headers)
        return listing(dict.fromkeys(names), _LISTED)

    def matching(self, wanted: str | int) -> tuple[int, ...]:
        """The columns with a header (Jira repeats headers), or the one with a number, or none."""
        if isinstance(wanted, str):
            named = [(position, header) for position, header in self.headers.items() if header]
            # These ways of comparing go from the strictest to the loosest.
            for key in (text_of, fold, _without_dots, _without_brackets):
                sought = key(wanted)
                found = tuple(position for position, header in named if key(header) == sought)
                if found:
                    return found
        number = str(wanted).strip()
        return tuple(position for position in self.headers if str(position) == number)

    def with_renamed_repeats(self, positions: tuple[int, ...]) -> tuple[int, ...]:
        """pandas and R read a second column "Labels" as "Labels.1"."""
        header = self.headers[positions[0]]
        if not header or header[-1].isdigit():
            return positions
        renamed = re.compile(rf"{re.escape(header)}\.[1-9]\d*")
        return (*positions, *(p for p, other in self.headers.items() if renamed.fullmatch(other)))

    def find(self, wanted: str | int, option: str) -> tuple[int, ...]:
        """As `matching`, but the `option` that names a missing column is refused."""
        if found := self.matching(wanted):
            return found
        raise DataError(
            say(
                Option(option),
                f" names column {show(wanted)}, which is not there."
                f"{suggest(str(wanted), self.headers.values())} The columns are {self.listed()}.",
            )
        )


def _without_dots(name: str) -> str:
    return fold(undotted(name))


def _without_brackets(name: str) -> str:
    return re.sub(r"\s*[(\[][^()\[\]]*[)\]]$", "", _without_dots(name))
