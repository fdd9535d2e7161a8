"""The warning of the R package's own `duane`, `musa.okumoto` and the other two fitters."""

from __future__ import annotations

import numpy as np

from srgm_plugins._messages import say

from .._check import judge, listed
from .wording import in_r


def judge_estimate(
    model: str, gaps: list[float], params: dict[str, float], called: str
) -> str | None:
    """What is wrong with an estimate and how to get the maximum, or None if it is the maximum.

    `called` is the R code that gave the gaps.
    """
    verdict = judge(model, np.array(gaps), params)
    if not verdict.fault:
        return None
    complaint = f"The {model} estimate ({listed(params)}) {verdict.fault}."
    if verdict.best is None:
        return in_r(say(complaint, " fit_model() finds no maximum on this data: ", verdict.note))
    return f'{complaint} {verdict.maximum} To get it: fit_model("{model}", gaps = {called})'
