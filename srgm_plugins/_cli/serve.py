"""`srgm serve`."""

from __future__ import annotations

import re
import sys
from importlib.util import find_spec
from typing import BinaryIO

import click


@click.command(short_help="Explore a history on a page in your browser.")
@click.argument("file", required=False, type=click.File("rb"))
@click.option(
    "--port",
    type=click.IntRange(0, 65535),
    default=0,
    metavar="N",
    help="The port to listen on. Default: any free port.",
)
@click.option(
    "--no-browser", is_flag=True, help="Print the page's address, but do not open a browser."
)
def serve(file: BinaryIO | None, port: int, no_browser: bool) -> None:
    """Open a page in your browser, on which to explore a history and the release decision.

    If you give FILE, the page starts with it. Otherwise drop a file on the page. Only this computer
    can reach the page, and it needs no internet connection.
    """
    if not all(map(find_spec, ("flask", "plotly", "tomli_w"))):
        # A bare `pip` may belong to another environment.
        python = sys.executable
        python = python if re.fullmatch(r"[\w/\\:.-]+", python) else f'"{python}"'
        raise click.ClickException(
            "The page needs the extra srgm-plugins[web]. In your clone of srgm-plugins, run:\n"
            f'  {python} -m pip install ".[web]"'
        )
    import threading
    import webbrowser

    from .._page.server import listen

    server, address = listen(port, file)
    click.echo(f"The page is at {address}\nPress Ctrl+C to stop.")
    if not no_browser:
        # Some browsers return only when they are closed.
        threading.Thread(target=webbrowser.open, args=[address], daemon=True).start()
    server.serve_forever()
