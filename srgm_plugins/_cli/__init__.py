"""The command `srgm`. Library code is imported inside each command, so that help is instant."""

from __future__ import annotations

import atexit
import gc
import io
import sys
import warnings
from importlib.metadata import entry_points
from typing import Any

import click

from .._messages.errors import FitError, InputError, PluginError
from .._plugins.hooks import new_manager
from .._version import __version__
from .analyze import analyze
from .compare_covariates import covariates
from .demonstrate import demonstrate
from .fit import fit
from .models import check_model, models
from .serve import serve

# Python looks for garbage after so many new objects. At its default of 700, a tenth of a run goes
# into searching the libraries as they load.
_OBJECTS_BETWEEN_COLLECTIONS = 100_000


class _Refusal(click.ClickException):
    def __init__(self, message: str, exit_code: int) -> None:
        from .._messages.display import printable

        super().__init__("\n".join(map(printable, message.split("\n"))))
        self.exit_code = exit_code  # type: ignore[misc]


class _Group(click.Group):
    """Turns the library's errors into messages and exit statuses, for added commands too."""

    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except InputError as error:
            raise _Refusal(str(error), 2) from None
        except (FitError, PluginError) as error:
            raise _Refusal(str(error), 1) from None
        except OSError as error:
            if error.filename is None:
                raise
            raise _Refusal(f"{error.filename} cannot be used: {error.strerror}.", 1) from None


def build() -> click.Group:
    @click.group(
        "srgm",
        cls=_Group,
        commands=[analyze, check_model, covariates, demonstrate, fit, models, serve],
        context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
        epilog="Start with: srgm analyze --example r-example",
    )
    @click.version_option(__version__)
    def cli() -> None:
        """Software reliability growth: how reliable is it now, and when can it ship?"""

    for point in entry_points(group="srgm_plugins.commands"):
        before = dict(cli.commands)
        try:
            manager = new_manager()
            manager.register(point.load())
            manager.hook.register_commands(cli=cli)
        except (Exception, SystemExit) as error:
            cli.commands = before
            _warn(f"Command plugin {point.name} was left out: {type(error).__name__}: {error}")
    return cli


def _warn(message: Warning | str, *_: Any, **__: Any) -> None:
    click.echo(f"Warning: {message}", err=True)


def main() -> None:
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    # This spares Python a last search for garbage, when all memory is about to be freed anyway.
    atexit.register(gc.freeze)
    for stream in sys.stdout, sys.stderr:
        # An old terminal has no ∞, and that must not cost the whole answer.
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    warnings.showwarning = _warn
    build()(prog_name="srgm")
