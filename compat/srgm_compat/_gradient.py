"""The methods of R's `optim` that use a gradient.

BFGS and CG are Nash's algorithms 21 and 22. Each formula keeps the order of operations that gives
R's bits.
"""

from __future__ import annotations

import math
from typing import NamedTuple

from srgm_plugins import InputError

from ._arithmetic import Array, dot
from ._control import Control, Objective, Point, check_length, value_at_start, with_coordinate

# A failed step of the line search is multiplied by this.
_STEP_REDUCTION = 0.2
# A step is accepted if it gains this share of what the slope promises.
_ACCEPTED_GAIN = 1e-4
# A coordinate has not moved if its change is lost when it is added to this number.
_MOVE_TEST = 10
# CG's next line search starts with the last step times this.
_STEP_GROWTH = 1.7
# CG's formulas, as numbered by the option `type`.
_FLETCHER_REEVES = 1
_POLAK_RIBIERE = 2
_BEALE_SORENSON = 3


class _Step(NamedTuple):
    """Where a line search ended, and the multiple of the direction that led there."""

    point: Point
    value: float
    length: float
    moved: bool


def bfgs(objective: Objective, x: Point, control: Control) -> Point:
    """A quasi-Newton search. When it stalls, it starts again from the steepest descent."""
    n = len(x)
    lowest = latest = value_at_start(objective, x)
    gradient = _gradient(objective, x, control)
    gradients_taken = 1
    inverse: list[Point] = []
    updates = 0
    while True:
        if updates == 0:
            inverse = _identity(n)
        direction = [-dot(row, gradient) for row in inverse]
        slope = dot(direction, gradient)
        progress = False
        if slope < 0:
            step = _line_search(objective, x, direction, slope, 1.0, lowest, latest)
            x, latest = step.point, step.value
            enough = _changed_enough(lowest, latest, control)
            progress = step.moved and enough
            if step.moved or not enough:
                lowest = latest
        if progress:
            previous = gradient
            gradient = _gradient(objective, x, control)
            gradients_taken += 1
            move = [step.length * d for d in direction]
            updated = _update(inverse, move, _difference(gradient, previous))
            updates += 1
            if not updated or updates > 2 * n:
                updates = 0
        elif updates > 0:
            updates = 0
        else:
            return x
        if gradients_taken >= control.maxit:
            return x


def _identity(n: int) -> list[Point]:
    matrix = [[0.0] * n for _ in range(n)]
    for i in range(n):
        matrix[i][i] = 1.0
    return matrix


def _changed_enough(lowest: float, latest: float, control: Control) -> bool:
    """Whether neither `abstol` nor `reltol` says that the search has converged."""
    tolerance = control.reltol * (abs(lowest) + control.reltol)
    return latest > control.abstol and abs(latest - lowest) > tolerance


def _update(inverse: list[Point], s: Point, y: Point) -> bool:
    """Update the inverse Hessian in place for the move `s` and the gradient's change `y`.

    Where the curvature along the move is not positive, do nothing and return False.
    """
    sy = dot(s, y)
    if not sy > 0:
        return False
    z = [dot(row, y) for row in inverse]
    k = 1 + dot(z, y) / sy
    for i, row in enumerate(inverse):
        for j in range(i + 1):
            row[j] += (k * s[i] * s[j] - s[j] * z[i] - s[i] * z[j]) / sy
            inverse[j][i] = row[j]
    return True


def conjugate_gradients(objective: Objective, x: Point, control: Control) -> Point:
    """The point of the last gradient. The search runs in cycles that start with no memory."""
    if control.type not in (_FLETCHER_REEVES, _POLAK_RIBIERE, _BEALE_SORENSON):
        raise InputError(
            "unknown type in \"CG\" method of 'optim': give 1 (Fletcher-Reeves), "
            "2 (Polak-Ribière) or 3 (Beale-Sorenson)."
        )
    n = len(x)
    lowest = value_at_start(objective, x)
    negligible = _negligible_numerator(control.reltol, n)
    result = x
    place_in_cycle = 0
    for _ in range(control.maxit):
        if place_in_cycle == 0:
            direction = [0.0] * n
            gradient = [0.0] * n
            length = 1.0
        previous = gradient
        gradient = _gradient(objective, x, control)
        result = x
        numerator, denominator = _conjugacy(control.type, gradient, previous, direction)
        moved = False
        if numerator > negligible:
            ratio = 1.0
            if denominator > 0:
                ratio = numerator / denominator
            direction = [d * ratio - g for d, g in zip(direction, gradient, strict=True)]
            slope = dot(direction, gradient)
            step = _line_search(objective, x, direction, slope, length, lowest, lowest)
            moved = step.moved
            if moved:
                step = _try_half(objective, x, direction, slope, step)
                lowest = step.value
            x = step.point
            length = min(1.0, _STEP_GROWTH * step.length)
        if moved:
            place_in_cycle = (place_in_cycle + 1) % n
        elif place_in_cycle > 0:
            place_in_cycle = 0
        else:
            break
    return result


def _negligible_numerator(reltol: float, dimension: int) -> float:
    # R's root of a negative reltol is NaN, which ends the search at once.
    if not reltol >= 0:
        return math.nan
    return reltol * dimension * math.sqrt(reltol)


def _conjugacy(
    formula: int, gradient: Point, previous: Point, direction: Point
) -> tuple[float, float]:
    """The numerator and denominator of the share of the last direction that the next one keeps."""
    if formula == _FLETCHER_REEVES:
        return dot(gradient, gradient), dot(previous, previous)
    change = _difference(gradient, previous)
    if formula == _POLAK_RIBIERE:
        return dot(gradient, change), dot(previous, previous)
    return dot(gradient, change), dot(direction, change)


def _try_half(objective: Objective, x: Point, direction: Point, slope: float, step: _Step) -> _Step:
    """Half of the step, if that is lower.

    R means to interpolate a parabola here. It subtracts two equal values, which leaves a half.
    """
    divisor = -2 * (slope * step.length)
    if divisor > 0:
        point = _along(x, direction, -slope * step.length * step.length / divisor)
        value = objective(point)
        if value < step.value:
            return step._replace(point=point, value=value)
    return step


def l_bfgs_b(objective: Objective, start: Point, control: Control) -> Point:
    """SciPy wraps a later version of the code that R uses, so the paths can part."""
    import numpy as np
    from scipy.optimize import minimize

    if control.lmm < 1:
        raise InputError(f"lmm is {control.lmm}: give 1 or more.")

    def value_and_gradient(array: Array) -> tuple[float, Point]:
        x = array.tolist()
        value = objective(x)
        if not math.isfinite(value):
            raise InputError(
                "L-BFGS-B needs finite values of 'fn': the search left the model's domain. "
                "Give another init, or use the default method."
            )
        return value, _gradient(objective, x, control)

    options = {
        "maxcor": control.lmm,
        "ftol": control.factr * np.finfo(float).eps,
        "gtol": control.pgtol,
        "maxiter": control.maxit + 1,
        "maxfun": math.inf,
    }
    result = minimize(value_and_gradient, start, jac=True, method="L-BFGS-B", options=options)
    return result.x.tolist()


def _line_search(
    objective: Objective,
    x: Point,
    direction: Point,
    slope: float,
    length: float,
    lowest: float,
    latest: float,
) -> _Step:
    """Backtrack to an acceptable point. Without a move, the value is the last one evaluated."""
    while True:
        trial = _along(x, direction, length)
        if all(_MOVE_TEST + a == _MOVE_TEST + b for a, b in zip(x, trial, strict=True)):
            return _Step(trial, latest, length, moved=False)
        latest = objective(trial)
        if math.isfinite(latest) and latest <= lowest + slope * length * _ACCEPTED_GAIN:
            return _Step(trial, latest, length, moved=True)
        length *= _STEP_REDUCTION


def _gradient(objective: Objective, x: Point, control: Control) -> Point:
    """Central differences, with the steps in `ndeps`."""
    check_length("ndeps", control.ndeps, len(x))
    gradient = []
    for k, h in enumerate(control.ndeps):
        up = objective(with_coordinate(x, k, x[k] + h))
        down = objective(with_coordinate(x, k, x[k] - h))
        slope = math.nan
        if h != 0:
            slope = (up - down) / (2 * h)
        if not math.isfinite(slope):
            raise InputError(
                f"non-finite finite-difference value [{k + 1}]: the objective has no slope at "
                "this point. Give another init or ndeps, or use the default method."
            )
        gradient.append(slope)
    return gradient


def _along(x: Point, direction: Point, length: float) -> Point:
    return [a + length * d for a, d in zip(x, direction, strict=True)]


def _difference(a: Point, b: Point) -> Point:
    return [p - q for p, q in zip(a, b, strict=True)]
