"""What the axes of every plot are called."""

from .._history.failures import FailureData
from . import phrases
from .story import Story
from .voice import Voice


def time(data: FailureData) -> str:
    if data.calendar:
        return "Date"
    return f"Test time ({phrases.units(data)})".removesuffix(" (units of time)")


def age(data: FailureData) -> str:
    return f"Age ({phrases.units(data)} since its first {Voice(data).noun})"


def total(data: FailureData) -> str:
    return f"{Voice(data).noun.capitalize()}s so far"


def rate_in_words(story: Story) -> str:
    """Such as "New defects a week": the label of rates times `story.per.length`."""
    return f"{story.new_things.capitalize()} {story.per.words}"


def rate(story: Story) -> str:
    label = f"Failures per {phrases.one_unit(story.data)}"
    if story.basis.effort:
        label += ", at the recent effort"
    return label
