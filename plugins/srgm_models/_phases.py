"""The distribution of the time to pass through a chain of exponential phases."""

import numpy as np

from srgm_plugins import Array

# This stands in for the fastest rate where all are 0.
_NO_RATE = 1e-300
# A later time than this many steps stands for infinity.
_MOST_STEPS = 1e60
# Taylor's series needs a term for each state to reach the last, and this many more to be exact.
_MORE_TERMS = 12


def generator(rates: Array) -> Array:
    """The chain's matrix of rates, with a last state for faults that have been found."""
    k = rates.shape[-1]
    matrix = np.zeros((*rates.shape[:-1], k + 1, k + 1))
    i = np.arange(k)
    matrix[..., i, i] = -rates
    matrix[..., i, i + 1] = rates
    return matrix


def propagate(matrix: Array, start: Array, t: Array) -> Array:
    """expm(matrix·t) @ start, in a row for each time. The matrix is a triangular generator.

    Each time is split into powers of two of a short step. All terms are then positive, so rates
    may be equal or far apart, and the smallest entry is as exact as the largest.
    """
    i = np.arange(matrix.shape[-1])
    diagonal = matrix[..., i, i]
    fastest = -diagonal.min(initial=-_NO_RATE, where=diagonal > -np.inf)
    # The step is a power of two, so it divides exactly, and under half of any phase's mean time.
    step = np.ldexp(0.5, -_binary_exponent(fastest))
    steps, rest = np.divmod(np.minimum(t / step, _MOST_STEPS), 1)

    # The series itself covers the part of a step that each time leaves over.
    series = _taylor_terms(matrix * step)
    powers_of_rest = np.vander(rest, series.shape[-3], increasing=True)
    rows = powers_of_rest @ (series @ start[..., None, :, None])[..., 0]

    # Each binary digit of the whole steps then adds a jump, which is twice as long as the last.
    jump = series.sum(-3).mT
    lengths = 2.0 ** np.arange(_binary_exponent(steps.max(initial=0)))
    digits = np.floor(steps / lengths[:, None]) % 2 == 1
    for length, used in zip(lengths, digits, strict=True):
        # Squaring would double the rounding of a diagonal that is all but 1.
        jump[..., i, i] = np.exp(diagonal * (step * length))
        rows = np.where(used[:, None], rows @ jump, rows)
        jump = jump @ jump
    return rows


def _binary_exponent(x: float) -> int:
    """The least e for which x is below 2^e."""
    _, exponent = np.frexp(x)
    return exponent


def _taylor_terms(matrix: Array) -> Array:
    """The terms of the series of expm(matrix), along the third axis from the end."""
    size = matrix.shape[-1]
    # Adding 0 times the matrix gives the identity its shape, and any entry that is not a number.
    terms = [np.eye(size) + 0 * matrix]
    for order in range(1, size + _MORE_TERMS + 1):
        terms.append(terms[-1] @ matrix / order)
    return np.stack(terms, -3)
