"""How long the page takes to answer, in Chromium, beside the command on the same file."""

import subprocess
import tempfile
import time
from pathlib import Path
from statistics import median

import numpy as np

import srgm_plugins as srgm

from .browser import CHROMIUM, DRIVER, SRGM, Browser, served

# From an action to the frame after its plots are drawn, by the browser's own clock.
_TIMED = """
const done = arguments[0], began = performance.now();
new MutationObserver((_, watcher) => {
  watcher.disconnect();
  requestAnimationFrame(() => setTimeout(() => done((performance.now() - began) / 1000)));
}).observe(document.querySelector("#view"), { childList: true });
"""
_TARGET = """const input = document.querySelector("%s");
input.value = %r; input.dispatchEvent(new Event("input", { bubbles: true }));"""


def _changed_target(browser, field, step):
    """The median time to show each of five targets."""
    scripts = [_TIMED + _TARGET % (field, k * step) for k in range(1, 6)]
    return median(map(browser.execute_async_script, scripts))


def _with_a_filtered_criterion(browser):
    with served() as address:
        browser.get(address)
        browser.press("[data-example=tracker]")
        return _changed_target(browser, ".criterion .value", 1)


def _seconds(browser, path, mtbf):
    began = time.perf_counter()
    subprocess.run([*SRGM, "analyze", path], check=True, capture_output=True)
    command = time.perf_counter() - began
    with served() as address:
        browser.get(address)
        began = time.perf_counter()
        browser.upload(path)
        browser.press("#onward")
        first = time.perf_counter() - began
        changed = _changed_target(browser, "#target_mtbf", mtbf)
        assert browser.texts("#criteria td")
    return command, first, changed


def main():
    print("The page: wall seconds, the median of 3 fresh servers")
    if not (CHROMIUM and DRIVER):
        print("Skipped: it needs Chromium and its driver.")
        return
    many = np.sort(np.random.default_rng(1).exponential(100, 11_000))[:10_000]
    histories = {"r-example": srgm.example("r-example").gaps, "10,000": np.diff(many, prepend=0)}
    with tempfile.TemporaryDirectory() as folder, Browser() as browser:
        path, rows = Path(folder, "gaps.csv"), []
        for name, gaps in histories.items():
            np.savetxt(path, gaps, "%.9g", header="gap", comments="")
            runs = [_seconds(browser, path, float(4 * gaps.mean())) for _ in range(3)]
            rows.append([name, *(round(median(each), 2) for each in zip(*runs, strict=True))])
        filtered = _with_a_filtered_criterion(browser)
    print(srgm.Table(["history", "srgm analyze", "first answer", "changed target"], rows))
    print(f"A changed criterion with a filter, on the tracker example: {filtered:.2f}")
