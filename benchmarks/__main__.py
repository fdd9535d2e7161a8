"""Print the figures in docs/benchmarks.md."""

import argparse
import inspect
import os
import platform
from importlib import import_module
from importlib.metadata import version
from pathlib import Path

NAMES = (
    "peer",
    "r_speed",
    "scaling",
    "versions",
    "large_inputs",
    "parts",
    "page",
    "backtest",
    "forecasts",
    "worlds",
    "conflicts",
    "backlogs",
    "intervals",
    "goodness",
    "maxima",
    "further",
    "covariates",
    "bursts",
    "demonstration",
)


def main() -> None:
    parser = argparse.ArgumentParser("python -m benchmarks", description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help=f"any of {', '.join(NAMES)}")
    parser.add_argument(
        "--data", type=Path, metavar="FOLDER", help="holds the data that is not distributed"
    )
    parser.add_argument(
        "--old", metavar="PYTHON", help="runs an earlier version, for `versions` and `parts`"
    )
    given = parser.parse_intermixed_args()
    if unknown := set(given.names) - set(NAMES):
        parser.error(f"There is no benchmark {unknown.pop()}: choose from {', '.join(NAMES)}.")
    # Idle BLAS threads would count as CPU time. NumPy reads this when it is first imported.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    from benchmarks.datasets import FOLDER, PARTS

    if given.data is None:
        given.data = FOLDER
    elif not any((given.data / part).is_dir() for part in PARTS):
        parser.error(f"{given.data} holds none of {', '.join(PARTS)}: see docs/benchmarks.md.")
    libraries = ", ".join(f"{name} {version(name)}" for name in ("numpy", "scipy"))
    machine = f"{platform.machine()}, {os.cpu_count()} cores"
    print(f"{machine}, Python {platform.python_version()}, {libraries}")
    for name in given.names or NAMES:
        print(flush=True)
        run = import_module(f"benchmarks.{name}").main
        # A benchmark takes the options that its `main` names.
        wanted = inspect.signature(run).parameters.keys() & {"data", "old"}
        run(**{option: getattr(given, option) for option in wanted})


if __name__ == "__main__":
    main()
