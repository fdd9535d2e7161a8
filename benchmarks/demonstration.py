"""How often the demonstration chart accepts a program whose true rate is known."""

import numpy as np

import srgm_plugins as srgm

RUNS = 5000
# In multiples of the target MTBF.
LENGTHS = 10, 20, 50, 200


def shares(length: int, rate: float, rng: np.random.Generator) -> np.ndarray:
    """Those of the tests that are accepted, and that still pass at their end."""
    outcomes = []
    for _ in range(RUNS):
        times = np.sort(rng.uniform(0, length, rng.poisson(rate * length)))
        chart = srgm.demonstrate(srgm.FailureTimes.from_times(times, end=length), mtbf=1)
        outcomes.append([chart.decision == "accept", chart.passed])
    return np.mean(outcomes, axis=0)


def main() -> None:
    print(f"The demonstration chart, in {RUNS} tests each: accepted, and passed")
    rng = np.random.default_rng(0)
    for length in LENGTHS:
        good = " ".join(f"{share:6.1%}" for share in shares(length, 1, rng))
        poor = " ".join(f"{share:6.1%}" for share in shares(length, 2, rng))
        print(f"  {length:3} MTBFs: at the target {good}; at twice its rate {poor}")
