"""A stand-in for the browser, and a small file for it to open."""

import re
from pathlib import Path

from srgm_plugins._page import server, tabs

WEEKS = "week,failures,hours\n" + "".join(
    f"{k},{n},{h}\n"
    for k, (n, h) in enumerate(
        zip([14, 19, 9, 12, 5, 7, 2, 3], [30, 45, 25, 50, 30, 55, 35, 40], strict=True), 1
    )
)


class Page:
    def __init__(self, given=None):
        self.tabs = tabs.Tabs()
        self.client = server.create(self.tabs, given or {}).test_client()

    def open(self, content, name="log.csv"):
        opened = self.client.post("/open", query_string={"name": name}, data=content)
        self.token = opened.json["token"]
        return opened.json

    def post(self, path, **fields):
        return self.client.post(path, data={"token": self.token, **fields})

    def view(self, view, **fields):
        return self.post("/view", view=view, **fields).json

    def save(self, what, **fields):
        saved = self.post(f"/download/{what}", **fields)
        name = re.search('filename="?([^"]*)', saved.headers["Content-Disposition"])[1]
        Path(name).write_bytes(saved.data)
        return saved.text if what != "data" else saved.data
