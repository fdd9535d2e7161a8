"""The routes, and who may use them."""

from __future__ import annotations

import io
import logging
import mimetypes
import re
import secrets
import socket
from importlib import resources
from typing import Any, BinaryIO

import flask
from flask import Response, abort, render_template, request
from markupsafe import Markup
from werkzeug.exceptions import HTTPException, RequestEntityTooLarge
from werkzeug.serving import BaseWSGIServer, make_server

from .._messages.display import printable
from .._messages.errors import FitError, InputError, PluginError
from .._plugins import registry
from .._reading.formats import name_of, sizes
from .._reading.preview import values
from .._version import __version__
from . import downloads, examples, explaining, form
from .study import Study
from .tabs import Dropped, Tab, Tabs
from .views import VIEWS, beside_the_view

_REFUSALS = (InputError, FitError, PluginError)
# A longer list of a column's values is of no use to pick from.
_MOST_VALUES = 500
_HEADERS = {
    # The hash is that of the empty style element which Plotly fills with its rules.
    "Content-Security-Policy": "default-src 'none'; script-src 'self'; connect-src 'self'; "
    "style-src 'self' 'sha256-47DEQpj8HBSa+/TImW+5JCeuQeRkm5NMpJWZG3hSuFU='; "
    "img-src data: blob:; base-uri 'none'; form-action 'none'; frame-ancestors 'none'",
    "Cross-Origin-Resource-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
}


def listen(port: int, file: BinaryIO | None = None) -> tuple[BaseWSGIServer, str]:
    """A server on loopback, and its address. Only that address has the key to the `file`."""
    tabs, key, given = Tabs(), secrets.token_urlsafe(), {}
    if file:
        given[key] = name_of(file), file.read(sizes.MAX_BYTES + 1)
        sizes.check_bytes(len(given[key][1]))
    try:
        listener = socket.create_server(("127.0.0.1", port))
    except OSError:
        raise InputError(f"Port {port} cannot be used: leave out --port for a free one.") from None
    with listener:
        port, app = listener.getsockname()[1], create(tabs, given)
        server = make_server("127.0.0.1", port, app, threaded=True, fd=listener.fileno())
    server.service_actions = tabs.sweep  # type: ignore[method-assign]
    logging.getLogger("werkzeug").setLevel(logging.WARNING)
    # Loaded now, so that a broken plugin is reported in the terminal and no answer waits for it.
    registry.models()
    address = f"http://127.0.0.1:{port}/"
    if file:
        address += f"#{key}"
    return server, address


def _shown(value: object) -> object:
    """Every text in a template is worded for the page, and has its control characters spelled."""
    if isinstance(value, str) and not isinstance(value, Markup):
        return printable(explaining.relabel(value))
    return value


def create(tabs: Tabs, given: dict[str, tuple[str, bytes]]) -> flask.Flask:
    app = flask.Flask(__name__)
    app.config["MAX_CONTENT_LENGTH"] = sizes.MAX_BYTES
    # Windows may have another type on record, under which a browser would not run the script.
    mimetypes.add_type("text/javascript", ".js")
    app.jinja_options = {
        "trim_blocks": True,
        "lstrip_blocks": True,
        "finalize": _shown,
    }

    _add_guards(app)
    _add_error_handlers(app)
    _add_the_page(app)
    _add_tabs(app, tabs, given)
    _add_views(app, tabs)
    return app


def _add_guards(app: flask.Flask) -> None:
    @app.before_request
    def only_this_page() -> None:
        port = request.environ["SERVER_PORT"]
        hosts = [f"{name}:{port}".removesuffix(":80") for name in ("127.0.0.1", "localhost")]
        own = f"http://{request.host}"
        if request.host not in hosts or request.headers.get("Origin", own) != own:
            abort(403, "Only the page itself may ask: open the address that srgm serve printed.")

    @app.after_request
    def guard(response: Response) -> Response:
        response.headers.update(_HEADERS)
        if request.method == "POST":
            response.cache_control.no_store = True
        return response


def _add_error_handlers(app: flask.Flask) -> None:
    @app.errorhandler(HTTPException)
    def refuse(error: HTTPException) -> Any:
        text = error.description
        if error.code == 500:
            text = "That failed unexpectedly. The terminal that runs srgm serve has the details."
        elif isinstance(error, RequestEntityTooLarge):
            text = f"That is too large: a file may have {sizes.MAX_BYTES / 1e6:g} MB."
        return {"error": [None, text]}, error.code

    @app.errorhandler(Dropped)
    def dropped(_: Dropped) -> Any:
        return {"error": [None, "A later change stopped that: try again."]}, 409

    for kind in _REFUSALS:
        # An answer like any other, which a browser should not log as a fault.
        app.register_error_handler(
            kind, lambda error: {"error": explaining.explain(error, request.form)}
        )


def _add_the_page(app: flask.Flask) -> None:
    bundle = resources.files("plotly") / "package_data" / "plotly.min.js"
    # Plotly adds a style sheet for maps, against our policy, unless it finds an element of this id.
    unwanted = re.findall(r'getElementById\("([0-9a-f]{64})"\)', bundle.read_text("utf-8"))

    @app.get("/")
    def index() -> str:
        return render_template(
            "page.html",
            fields=form.FIELDS,
            targets=form.TARGET_FIELDS,
            views=VIEWS,
            examples=examples.cards(),
            unwanted=unwanted,
            version=__version__,
        )

    @app.get("/plotly.js")
    def plotly() -> Response:
        return flask.send_file(str(bundle))


def _add_tabs(app: flask.Flask, tabs: Tabs, given: dict[str, tuple[str, bytes]]) -> None:
    @app.post("/open")
    def open_tab() -> Any:
        fields: dict[str, str] = {}
        if name := request.args.get("example"):
            tab, fields = examples.opened(name)
        elif key := request.args.get("key"):
            if key not in given:
                abort(404, "That address is from an earlier run.")
            tab = Tab(*given[key])
        else:
            tab = Tab(request.args.get("name", ""), request.get_data(cache=False))
        return {"token": tabs.add(tab), "name": tab.name, "fields": fields}

    @app.post("/progress")
    def progress() -> Any:
        tab = tabs.get(request.form.get("token", ""))
        return [*tab.progress.values()][-1:] if tab else []

    @app.post("/close")
    def close() -> Any:
        tabs.close(request.form.get("token", ""))
        return {}


def _add_views(app: flask.Flask, tabs: Tabs) -> None:
    def study() -> Study:
        tab = tabs.get(request.form.get("token", ""))
        if tab is None:
            abort(410, "Open the data again.")
        return Study(tab, request.form.to_dict())

    @app.post("/view")
    def view() -> Any:
        asked, name = study(), request.form.get("view", "")
        # Groups may each be read where the whole cannot.
        if name != "groups" and not asked.readable():
            name = "data"
        if name not in VIEWS:
            abort(404)
        context = VIEWS[name](asked)
        html = render_template(f"{name}.html", **context, form=asked.form, name=asked.tab.name)
        return {"view": name, "html": html, "error": context.get("error"), **beside_the_view(asked)}

    @app.post("/values")
    def values_of_column() -> Any:
        asked = study()
        table = asked.preview().unfiltered
        if table is None:
            abort(404)
        found = values(table, request.args.get("column", ""), asked.given.get("where", []))
        return {"values": found[:_MOST_VALUES], "more": len(found) > _MOST_VALUES}

    @app.post("/download/<any(report, table, json, config, data):what>")
    def download(what: str) -> Response:
        name, content = downloads.make(study(), what)
        return flask.send_file(io.BytesIO(content), "application/octet-stream", True, name)
