"""The lists that R's fitters return."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass


class Estimate(Mapping[str, float]):
    """Parameters that read as `fit.rho` or `fit["rho"]`, and print as R's list does."""

    def __getitem__(self, name: str) -> float:
        if name not in vars(self):
            raise KeyError(f"{name!r} is not in this result: ask for {' or '.join(self)}.")
        return vars(self)[name]

    def __iter__(self) -> Iterator[str]:
        return iter(vars(self))

    def __len__(self) -> int:
        return len(vars(self))

    def __repr__(self) -> str:
        return "\n".join(f"${name}\n[1] {_as_r_prints(value)}\n" for name, value in self.items())


@dataclass(frozen=True, repr=False, eq=False)
class Duane(Estimate):
    rho: float
    theta: float


@dataclass(frozen=True, repr=False, eq=False)
class LittlewoodVerall(Estimate):
    theta0: float
    theta1: float
    rho: float


@dataclass(frozen=True, repr=False, eq=False)
class MorandaGeometric(Estimate):
    D: float
    theta: float


@dataclass(frozen=True, repr=False, eq=False)
class MusaOkumoto(Estimate):
    theta0: float
    theta1: float


def _as_r_prints(value: float) -> str:
    """Up to 7 significant digits, in fixed notation unless scientific is shorter."""
    if math.isnan(value):
        return "NaN"
    if value == math.inf:
        return "Inf"
    if value == -math.inf:
        return "-Inf"
    if value == 0:
        return "0"
    mantissa, exponent = f"{value:.6e}".split("e")
    mantissa = mantissa.rstrip("0").rstrip(".")
    _, _, fraction = mantissa.partition(".")
    decimals = max(len(fraction) - int(exponent), 0)
    fixed = f"{value:.{decimals}f}"
    scientific = f"{mantissa}e{exponent}"
    return min(fixed, scientific, key=len)
