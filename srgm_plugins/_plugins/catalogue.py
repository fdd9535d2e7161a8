"""The registered models, described for people."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from .._messages.display import Block, Result, Table, number
from . import registry
from .declarations import Limit
from .model import Model

# The facts that get a line each where one model is shown in detail.
_LINES = ("formula", "kind", "shape", "aliases", "options", "limits", "source")


@dataclass(frozen=True, eq=False, repr=False)
class Catalogue(Result):
    models: list[Model]
    in_detail: bool

    @classmethod
    def of(cls, name: str | None) -> Catalogue:
        """All the models in brief, or the one that is named in detail."""
        if name is None:
            return cls([registry.get_model(one) for one in registry.models()], in_detail=False)
        return cls([registry.get_model(name)], in_detail=True)

    def _fields(self) -> dict[str, Any]:
        return {"models": [_facts(model) for model in self.models]}

    def _blocks(self) -> list[Block]:
        if self.in_detail:
            return _details(self.models[0])
        return _overview(self.models)


def _overview(models: list[Model]) -> list[Block]:
    rows = []
    for model in models:
        parameters = ", ".join(p.name for p in model.info.parameters)
        rows.append([model.name, _kind(model), parameters, model.info.shape])
    return [
        Table(["model", "kind", "parameters", "shape"], rows),
        "Models of gaps need failure times, and hazards need counts; others take either.",
        "A hazard model also has omega, and a beta for each covariate.",
    ]


def _details(model: Model) -> list[Block]:
    facts = _facts(model)
    lines = []
    for key in _LINES:
        text = facts[key]
        if not isinstance(text, str):
            text = ", ".join(text)
        if text:
            lines.append(f"{key.capitalize()}: {text}")
    rows = []
    for p in model.info.parameters:
        low, high = p.bounds
        rows.append([p.name, p.role, f"{number(low)} to {number(high)}"])
    return [model.name, *lines, "", Table(["parameter", "role", "range"], rows)]


def _kind(model: Model) -> str:
    if model.of_gaps:
        return "gaps"
    if model.of_periods:
        return "hazard"
    if model.info.binomial:
        return "binomial"
    return "Poisson process"


def _limit_name(model: Model, limit: Limit) -> str:
    if isinstance(limit.curve, str):
        return limit.curve
    return model.curve_of(limit).name


def _facts(model: Model) -> dict[str, Any]:
    info = model.info
    return {
        "name": info.name,
        "kind": _kind(model),
        "formula": info.formula,
        "shape": info.shape,
        "source": info.source,
        "aliases": list(info.aliases),
        "options": list(info.options),
        "limits": [_limit_name(model, limit) for limit in info.limits],
        "parameters": [
            {"name": p.name, "role": p.role, "low": p.bounds[0], "high": p.bounds[1]}
            for p in info.parameters
        ],
    }
