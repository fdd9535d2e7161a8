"""One way to give the columns roles, and the rules that speak for and against it."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from ..role_table import Role, of_kind
from .rules import Rule


@dataclass(frozen=True)
class Candidate:
    """Roles for some columns, by position. Two for different columns add up to one for both.

    A `tentative` one counts only if the whole table turns out to allow it. Where the likeliest
    has a `question`, nothing is read until the user has chosen. `where` is a filter that would
    answer it too.
    """

    roles: Mapping[int, Role] = field(default_factory=dict)
    rules: tuple[Rule, ...] = ()
    tentative: bool = False
    question: str = ""
    where: str = ""

    def __add__(self, other: Candidate) -> Candidate:
        return Candidate(
            {**self.roles, **other.roles},
            self.rules + other.rules,
            self.tentative or other.tentative,
            self.question or other.question,
            self.where or other.where,
        )

    def under(self, *rules: Rule) -> Candidate:
        """The same, with further rules that apply to it."""
        return replace(self, rules=self.rules + rules)

    def is_of_kind(self, kind: str) -> bool:
        return of_kind(self.roles.values(), kind)

    @property
    def doubt(self) -> int:
        return sum(rule.doubt for rule in self.rules)

    @property
    def rank(self) -> tuple[int, int]:
        """Lower is better."""
        return self.doubt, -sum(rule.explains for rule in self.rules)
