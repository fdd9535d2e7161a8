"""Printing results, and showing progress."""

from __future__ import annotations

import sys
import textwrap
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, redirect_stdout
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import click

if TYPE_CHECKING:
    from rich.console import Console

    from .._estimation import Progress
    from .._messages.display import Block, Result, Table

# Longer lines are hard to read, however wide the terminal is.
_WIDTH = 100
_COLUMN_GAP = 2


def show(result: Result, as_json: bool) -> None:
    from .._messages.display import blocks_of

    if as_json:
        click.echo(result.to_json())
    else:
        show_blocks(blocks_of(result))


def show_blocks(blocks: Iterable[Block]) -> None:
    """Everything is printed as plain text, so nothing from a file is taken for markup."""
    from rich.console import Console

    from .._messages.display import printable

    console = Console(width=None if sys.stdout.isatty() else _WIDTH, highlight=False)
    width = min(console.width, _WIDTH)
    for block in blocks:
        if isinstance(block, str):
            # The indent shows where each answer begins.
            lines = textwrap.wrap(
                printable(block), width, subsequent_indent="  ", break_on_hyphens=False
            )
        elif _least_width(block) > console.width:
            lines = list(_narrow(block, console.width))
        else:
            lines = _drawn(block, console, max(width, _least_width(block)))
        click.echo("\n".join(lines))


def _least_width(table: Table) -> int:
    """With every cell wrapped at each of its spaces."""
    width = 0
    for texts in zip(table.columns, *table.cells(), strict=True):
        words = " ".join(texts).split()
        width += _COLUMN_GAP + max(map(len, words), default=0)
    return width


def _drawn(table: Table, console: Console, width: int) -> list[str]:
    from rich import box
    from rich.table import Table as RichTable
    from rich.text import Text

    from .._messages.display import printable

    cells = table.cells()
    drawn = RichTable(box=box.SIMPLE_HEAD, show_edge=False, padding=(0, 1, 0, 0), pad_edge=False)
    for k, (name, numeric) in enumerate(zip(table.columns, table.numeric(), strict=True)):
        # On a narrow screen only prose may wrap: a folded number would be misread.
        is_prose = any(" " in row[k] for row in cells)
        justify: Any = "right" if numeric else "left"
        drawn.add_column(
            Text(printable(name)), justify=justify, overflow="fold", no_wrap=not is_prose
        )
    for row in cells:
        drawn.add_row(*map(Text, row))
    with console.capture() as captured:
        console.print(drawn, width=width)
    return [line.rstrip() for line in captured.get().splitlines()]


def _narrow(table: Table, width: int) -> Iterator[str]:
    """A table that does not fit. A last column of prose goes under each row."""
    if max(len(row[-1]) for row in table.cells()) <= len(table.columns[-1]) + 10:
        yield str(table)
        return
    rest = replace(table, columns=table.columns[:-1], rows=[row[:-1] for row in table.rows])
    notes = ["", *(row[-1] for row in table.cells())]
    for line, note in zip(str(rest).split("\n"), notes, strict=True):
        yield line
        yield from textwrap.wrap(note, width, initial_indent=" " * 8, subsequent_indent=" " * 8)


@contextmanager
def working() -> Iterator[Progress | None]:
    """A progress bar where standard error is a terminal. What plugins print goes there too."""
    with redirect_stdout(sys.stderr):
        if not sys.stderr.isatty():
            yield None
            return
        from rich.console import Console
        from rich.progress import BarColumn, MofNCompleteColumn, Progress, TextColumn

        from .._messages.display import printable

        columns = BarColumn(), MofNCompleteColumn(), TextColumn("{task.description}", markup=False)
        with Progress(*columns, console=Console(stderr=True), transient=True) as bar:
            task = bar.add_task("Reading", total=None)
            yield lambda what, done, total: bar.update(
                task, description=printable(what), completed=done, total=total
            )
