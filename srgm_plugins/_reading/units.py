"""Units of time, as people spell them."""

from .words import in_order, section

# Each spelling, and the unit that it stands for.
UNITS = {spelling: unit for unit, spellings in section("units").items() for spelling in spellings}
# The units that have a fixed length.
SECONDS = {
    "milliseconds": 0.001,
    "seconds": 1.0,
    "minutes": 60.0,
    "hours": 3600.0,
    "days": 86400.0,
    "weeks": 604800.0,
}
_PREFIXES = tuple(f"{word} " for word in in_order("within.before_unit"))


def unit_named(text: str) -> str | None:
    """The unit of time that `text` spells, if that is all it is."""
    spelling = text.strip(" ()[].").casefold()
    for prefix in _PREFIXES:
        spelling = spelling.removeprefix(prefix)
    return UNITS.get(spelling)
