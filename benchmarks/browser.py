"""The page in the system's Chromium, for its benchmark and its tests."""

import contextlib
import os
import re
import shutil
import subprocess
import sys

from selenium import webdriver
from selenium.webdriver.support.ui import Select, WebDriverWait

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")
DRIVER = shutil.which("chromedriver")
SRGM = [sys.executable, "-m", "srgm_plugins"]
_FLAGS = (
    "--headless",
    "--disable-gpu",
    "--disable-background-networking",
    "--disable-component-update",
    "--no-proxy-server",
    "--window-size=1366,900",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
)


@contextlib.contextmanager
def served(*arguments):
    """The address of a fresh `srgm serve`."""
    command = [*SRGM, "serve", "--no-browser", *map(str, arguments)]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        try:
            yield re.search(r"http\S+", server.stdout.readline())[0]
        finally:
            server.terminate()


class Browser(webdriver.Chrome):
    """Each action returns once the page has shown its result."""

    def __init__(self):
        options = webdriver.ChromeOptions()
        options.binary_location = CHROMIUM
        for flag in _FLAGS:
            options.add_argument(flag)
        # Chromium's sandbox does not start under root.
        if hasattr(os, "geteuid") and os.geteuid() == 0:
            options.add_argument("--no-sandbox")
        options.set_capability("goog:loggingPrefs", {"browser": "ALL", "performance": "ALL"})
        # With both paths given, Selenium downloads nothing.
        super().__init__(options, webdriver.ChromeService(DRIVER))

    def one(self, selector):
        return self.find_element("css selector", selector)

    def texts(self, selector):
        script = (
            "return [...document.querySelectorAll(arguments[0])].map(e => e.textContent.trim())"
        )
        return self.execute_script(script, selector)

    def until(self, condition):
        return WebDriverWait(self, 120, 0.02).until(lambda _: condition())

    def settle(self):
        self.until(lambda: self.execute_script("return !waiting && !typing"))

    def press(self, selector):
        self.one(selector).click()
        self.settle()

    def view(self, name):
        self.press(f"nav label:has([value={name}])")

    def fill(self, selector, text):
        self.one(selector).send_keys(webdriver.Keys.CONTROL, "a", webdriver.Keys.NULL, text or "\b")
        self.settle()

    def choose(self, selector, text):
        Select(self.one(selector)).select_by_visible_text(text)
        self.settle()

    def upload(self, path):
        self.one("#file").send_keys(str(path))
        self.settle()

    def width(self, pixels, height=800):
        size = {"width": pixels, "height": height, "deviceScaleFactor": 1, "mobile": False}
        self.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", size)
