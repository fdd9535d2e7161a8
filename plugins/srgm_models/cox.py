"""The discrete Cox models: eight baseline hazards, with proportional effects of covariates."""

from collections.abc import Callable
from dataclasses import dataclass
from math import inf

import numpy as np

from srgm_plugins import Array, Limit, ModelInfo, Parameter, Params, hookimpl

_SOURCE = "Shibata, Rinsaka and Dohi (2006); Nagaraju, Jayasinghe and Fiondella (2020)"


@dataclass(frozen=True)
class Cox:
    name: str
    parameters: list[Parameter]
    formula: str
    shape: str
    function: Callable[[Array, Params], Array]
    # The values at which the hazard is the same in every period.
    level: dict[str, float] | None = None

    @hookimpl
    def describe(self) -> ModelInfo:
        limits = []
        if self.level:
            limits.append(Limit("geometric hazard", self.level))
        return ModelInfo(
            f"cox-{self.name}",
            self.parameters,
            formula=f"h(i) = {self.formula}",
            shape=self.shape,
            source=_SOURCE,
            limits=limits,
            on_request=True,
        )

    @hookimpl
    def hazard(self, i: Array, params: Params) -> Array:
        return self.function(i, params)


def _share(name: str) -> Parameter:
    return Parameter(name, bounds=(0, 1))


def _real(name: str) -> Parameter:
    return Parameter(name, bounds=(-inf, inf))


geometric = Cox("geometric", [_share("b")], "b", "constant hazard", lambda i, p: p["b"])
negative_binomial = Cox(
    "negative-binomial",
    [_share("b")],
    "i·b² / (1 + b(i − 1))",
    "hazard rises to b",
    lambda i, p: i * p["b"] ** 2 / (1 + p["b"] * (i - 1)),
)
weibull_2 = Cox(
    "weibull-2",
    [_share("b")],
    "1 − b^(2i − 1)",
    "hazard rises to 1",
    lambda i, p: -np.expm1((2 * i - 1) * p.log("b")),
)
weibull_3 = Cox(
    "weibull-3",
    [Parameter("c"), _real("b")],
    "1 − exp(−c·i^b)",
    "hazard rises for b > 0, else falls",
    lambda i, p: -np.expm1(-p["c"] * i ** p["b"]),
)
s = Cox(
    "s",
    [_share("p"), _share("q")],
    "p(1 − q^i)",
    "hazard rises to p",
    lambda i, p: -p["p"] * np.expm1(i * p.log("q")),
    level={"q": 0},
)
truncated_logistic = Cox(
    "truncated-logistic",
    [_real("c"), Parameter("d")],
    "(1 − e^(−1/d)) / (1 + e^((c − i)/d))",
    "hazard rises in an S",
    lambda i, p: -np.expm1(-1 / p["d"]) / (1 + np.exp((p["c"] - i) / p["d"])),
    level={"c": -inf},
)
salvia_bollinger = Cox(
    "salvia-bollinger",
    [_share("c")],
    "1 − c/i",
    "hazard is above 1/2 from period 2",
    lambda i, p: -np.expm1(p.log("c") - np.log(i)),
)
generalized_salvia_bollinger = Cox(
    "generalized-salvia-bollinger",
    [_share("c"), Parameter("a")],
    "1 − c / (1 + a(i − 1))",
    "hazard rises to 1",
    lambda i, p: -np.expm1(p.log("c") - np.log1p(p["a"] * (i - 1))),
    level={"a": 0},
)
