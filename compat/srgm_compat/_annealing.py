"""Simulated annealing with the schedule that R's help page for `optim` gives (Bélisle, 1992)."""

from __future__ import annotations

import math

import numpy as np

from srgm_plugins import InputError

from ._control import Control, Objective, Point


def anneal(objective: Objective, start: Point, control: Control) -> Point:
    """The best point met in `maxit` evaluations. The draws are NumPy's, not R's."""
    if control.tmax < 1:
        raise InputError("'tmax' is not a positive integer: give the evaluations per temperature.")
    if not 0 < control.temp < math.inf:
        raise InputError(f"temp is {control.temp:g}: give a starting temperature above 0.")
    if control.seed < 0:
        raise InputError(f"seed is {control.seed}: give 0 or more.")

    def value_of(point: Point) -> float:
        value = objective(point)
        if math.isfinite(value):
            return value
        return math.inf

    random = np.random.default_rng(control.seed)
    best = here = start
    lowest = current = value_of(start)
    for step in range(control.maxit - 1):
        # The temperature drops once in every `tmax` steps.
        last_drop = step // control.tmax * control.tmax
        cooling = 1 / math.log(last_drop + math.e)
        trial = [x + cooling * random.standard_normal() for x in here]
        value = value_of(trial)
        # Metropolis's rule, in logarithms. It also lets the walk roam until it finds the domain.
        if value <= current + control.temp * cooling * random.standard_exponential():
            here, current = trial, value
            if value < lowest:
                best, lowest = trial, value
    return best
