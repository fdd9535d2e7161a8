"""The functions that read a source: `read`, `readings` and `read_many`."""

from __future__ import annotations

import os
from collections import Counter
from collections.abc import Callable, Container, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from datetime import date
from functools import partial
from itertools import chain, islice
from typing import Any

from .._history.cells import fold, show
from .._history.conditions import checked_column_name
from .._history.failures import FailureData
from .._history.history import each_group
from .._history.selection import Selection
from .._history.source import Source
from .._messages import Option, say
from .._messages.errors import DataError, InputError
from .export import ReadTable, located
from .formats import Book, is_frame, name_of, open_source
from .offers import Reading, in_sheet, offer_of
from .options import Ambiguous, check
from .roles import says_of
from .tables import to_table
from .tables.pull_requests import without_pull_requests
from .tables.sheet_choice import choose, filled_grids

# The sheets that a refusal describes. It names them all.
_SHEETS = 6
_ALL_SHEETS = Option("all_sheets", is_switch=True)


def read(
    source: Any,
    *,
    use: Mapping[Any, str] | Sequence[str] | None = None,
    kind: str | None = None,
    column: str | int | None = None,
    sheet: str | None = None,
    where: Mapping[str, Any] | Sequence[str] | None = None,
    bin: str | None = None,
    working_days: bool = False,
    holidays: Any = None,
    start: str | float | date | None = None,
    end: str | float | date | None = None,
    date_order: str | None = None,
    date_format: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    unit: str | None = None,
    effort: str | int | None = None,
    covariates: str | Sequence[str | int] | None = None,
) -> FailureData:
    r"""Read one failure history from a file or a table.

    The format is found from the content: delimited text, a workbook, JSON, a tracker's export,
    or R's data. The columns are found from their headers and values, so most files need no
    option. If a file can be read in more than one way, the error lists each way with the options
    that select it. An option that does not apply to the file is an error too.

    Args:
        source: A path, "-" for standard input, an open file, a pandas DataFrame or Series, or
            the text of an R vector, such as "c(3, 30, 113)".
        use: The role of each column to be read, so that nothing is guessed. Give a mapping such
            as `{"T": "ends", "FC": "cumulative"}`, or strings such as "FC=cumulative". A column
            is named by its header, or by its number from 1. The failures are in a column of
            "gaps", "times", "dates", "counts" or "cumulative". The manual's page on input lists
            the other roles.
        kind: What the data holds: "gaps" (times between failures), "times" (since testing began),
            "counts" (per period) or "dates". Only readings of that kind are considered.
        column: A column that must be read: its header, or its number from 1.
        sheet: The sheet of a workbook, or the object in an .RData file, by name or number. It is
            needed only if several could hold the failures.
        where: The rows to keep. Give a mapping from a header to a value or a list of values, or
            strings such as "Type=Bug", "Resolution!=Duplicate" and "Priority>=Critical". Letter
            case is ignored. Several values for one column are alternatives. The rows that are left
            out still show when testing began and ended. By default every row is kept.
        bin: Count dated defects per "day", "week" or "month". By default, dates with a time of day
            give exact failure times, and dates without one give daily counts.
        working_days: Whether to stop the clock on Saturdays and Sundays, for dated data.
        holidays: Days on which the clock stops: dates, and ranges like "2024-12-23..2025-01-03".
        start: When testing began: a date, or a number for undated data. For a list of dated
            defects, the default is the midnight before the first.
        end: When testing stopped: a date, which includes its whole day, or a number for undated
            data. The default is the table's last row. Give it if testing went on, because
            failure-free time is evidence of growth.
        date_order: "dmy", "mdy" or "ymd", for dates like 03/04/24 whose order the file leaves open.
        date_format: The format of dates that are not recognised without it, in the directives of
            `strptime`, such as "%d|%m|%Y". It cannot be given together with `date_order`.
        decimal: The decimal mark, "." or ",". By default it is found from the table.
        encoding: The encoding of a text file, such as "cp1252". By default it is detected.
        unit: A label for the unit of time, such as "hours". Nothing is converted.
        effort: The column with the testing done in each period, or with its running total. Give
            its header, or its number from 1.
        covariates: The columns with further measures of each period, as a list, or as one string
            with commas between the headers.

    Returns:
        A `FailureTimes` or a `FailureCounts`. Its `source.notes` say how it was read, and its
        `source.cautions` list any doubts. The time of a dated history is in days. It keeps the
        table's rows, for its methods `where` and `by`.

    Raises:
        DataError: The source is missing, unreadable, invalid or ambiguous, or an option does not
            apply to it.
        InputError: An option has an impossible value.

    Example:
        >>> from pathlib import Path
        >>> import srgm_plugins as srgm
        >>> _ = Path("jira.csv").write_text(
        ...     "Issue key,Issue Type,Created\n"
        ...     "APP-1,Bug,2024-03-12 15:15\n"
        ...     "APP-2,Story,2024-03-13 13:00\n"
        ...     "APP-3,Bug,2024-03-14 16:40\n"
        ...     "APP-4,Bug,2024-03-19 09:05\n"
        ... )
        >>> data = srgm.read("jira.csv", where="Issue Type=Bug", bin="week", start="2024-03-11")
        >>> data.counts.tolist()
        [2, 1]
    """
    given = _given({name: value for name, value in locals().items() if name != "source"})
    _, result = next(_read_all(source, given, None, False))
    if isinstance(result, DataError):
        raise result
    return result


def readings(source: Any, **options: Any) -> list[Reading]:
    r"""List the ways in which a source can be read, with the likeliest first.

    Use it to choose for yourself where `read` refuses a file as ambiguous.

    Args:
        source: Anything that `read` takes.
        **options: Any of the keywords of `read`, which describes them: `use`, `kind`, `column`,
            `sheet`, `where`, `bin`, `working_days`, `holidays`, `start`, `end`, `date_order`,
            `date_format`, `decimal`, `encoding`, `unit`, `effort` and `covariates`.

    Returns:
        One `Reading` for each different history that the source could hold.

    Raises:
        DataError: There is no way to read the source. The error is the one that `read` raises.
        InputError: An option is unknown, or has an impossible value.

    Example:
        >>> from pathlib import Path
        >>> import srgm_plugins as srgm
        >>> _ = Path("log.csv").write_text("Week,Bugs\n1,14\n2,31\n3,42\n4,54\n5,60\n6,63\n")
        >>> for reading in srgm.readings("log.csv"):
        ...     print(reading.data.n_failures, reading.options["use"])
        264 {'Week': 'periods', 'Bugs': 'counts'}
        63 {'Week': 'periods', 'Bugs': 'cumulative'}
    """
    given = _given(options)
    name = name_of(source)
    with located(name):
        book = open_source(source, check(**given))
        try:
            sheet, notes = choose(book, check(**given).sheet, headers_known(given))
        except Ambiguous as doubt:
            found = list(chain.from_iterable(_of_sheets(book, name, given, doubt)))
            if not found:
                raise
            return found
        export, selection = _export(book, name, sheet, notes, given)
        choice = export.choice(selection, given)
        found = export.with_rows(choice.readings())
        if not found:
            choice.history()  # This raises the error that `read` would.
        return found


def read_many(
    sources: Any, *, by: str | int | None = None, all_sheets: bool = False, **options: Any
) -> dict[str, FailureData | DataError]:
    r"""Read several histories: one from each source, each sheet, or each group of rows.

    The groups of one dated table share its end of testing. They share its start too, except that
    a group which plainly began later, such as a later release, starts at its own beginning.

    Args:
        sources: One source, or a list of them. Each is anything that `read` takes.
        by: A column whose values divide the rows into groups: its header, or its number from 1.
            By default the rows are not divided.
        all_sheets: Whether to read every sheet of a workbook that is not empty. It cannot be given
            together with `sheet`.
        **options: Any of the keywords of `read`, which describes them: `use`, `kind`, `column`,
            `sheet`, `where`, `bin`, `working_days`, `holidays`, `start`, `end`, `date_order`,
            `date_format`, `decimal`, `encoding`, `unit`, `effort` and `covariates`. They apply to
            every history.

    Returns:
        The histories by name. A name is that of the file, sheet or group, or several of those
        joined by ": ". If a history cannot be read, its `DataError` is returned in its place.

    Raises:
        InputError: There is no source, or an option is unknown or has an impossible value.

    Example:
        >>> import io
        >>> import srgm_plugins as srgm
        >>> file = io.StringIO("Part,Created\nUI,2024-03-12\nServer,2024-03-14\nUI,2024-03-19\n")
        >>> histories = srgm.read_many(file, by="Part")
        >>> {name: data.n_failures for name, data in histories.items()}
        {'UI': 2, 'Server': 1}
    """
    given = _given(options)
    if by is not None:
        by = checked_column_name("by", by)
    if all_sheets and "sheet" in given:
        raise InputError(say("Give ", Option("sheet"), " or ", _ALL_SHEETS, ", not both."))
    sources = _as_list(sources)
    if not sources:
        raise InputError("There is nothing to read: give at least one source.")
    results: dict[str, FailureData | DataError] = {}
    for source, label in zip(sources, _labels(sources), strict=True):
        for parts, result in _read_all(source, given, by, all_sheets):
            if len(sources) > 1 or not parts:
                parts = [label, *parts]
            results[_unused_name(": ".join(parts), results)] = result
    return results


def _as_list(sources: Any) -> list[Any]:
    single = isinstance(sources, str | bytes) or hasattr(sources, "read") or is_frame(sources)
    if single or not isinstance(sources, Iterable):
        return [sources]
    return list(sources)


def _unused_name(wanted: str, taken: Container[str]) -> str:
    name = wanted
    copy = 1
    while name in taken:
        copy += 1
        name = f"{wanted} ({copy})"
    return name


def _labels(sources: list[Any]) -> list[str]:
    """Base names, with as many folders as it takes to tell two files apart."""
    labels = [name_of(source) for source in sources]
    repeated = {label for label, n in Counter(labels).items() if n > 1}
    if not repeated:
        return labels
    from pathlib import Path

    for label in repeated:
        paths = {
            i: Path(os.fsdecode(source)).parts
            for i, source in enumerate(sources)
            if labels[i] == label and isinstance(source, str | os.PathLike)
        }
        distinct = set(paths.values())
        depth = 1
        while len({parts[-depth:] for parts in distinct}) < len(distinct):
            depth += 1
        for i, parts in paths.items():
            if parts[-1:] == (label,):
                labels[i] = Path(*parts[-depth:]).as_posix()
    return labels


def _given(options: Mapping[str, Any]) -> dict[str, Any]:
    """The options that are set, checked. They are used more than once, so iterators are drained."""
    given = dict(options)
    for name, value in options.items():
        if isinstance(value, Iterator):
            given[name] = list(value)
    check(**given)
    return {
        name: value for name, value in given.items() if value is not None and value is not False
    }


def headers_known(given: Mapping[str, Any]) -> Callable[[str], bool]:
    """A test of whether some text is a header that is understood, or that an option names."""
    options = check(**given)
    keys = options.column, options.effort, *options.covariates, *dict(options.use)
    # The command gives a column's number as text, which must not make a header of a row of data.
    named = {fold(key) for key in keys if isinstance(key, str) and not key.strip().isdigit()}
    return lambda header: says_of(header) is not None or fold(header) in named


def _export(
    book: Book, name: str, sheet: str, notes: list[str], given: Mapping[str, Any]
) -> tuple[ReadTable, Selection]:
    """A sheet's table, and the rows that the option `where` keeps."""
    options = check(**given)
    grid = book.grids[sheet]()
    table = to_table(grid, headers_known(given), options.date_format)
    opening = [*book.notes]
    if sheet:
        opening.append(f"Read {book.noun} {show(sheet)}.")
    table.notes[:0] = [*opening, *notes]
    table = without_pull_requests(table, options.where)
    origin = Source(name, book.sha256, cautions=grid.cautions)
    export = ReadTable(table, origin, options, _place(book, sheet))
    return export, Selection.of(export.rows).where(options.where)


def _place(book: Book, sheet: str) -> str:
    """What a refusal calls a sheet. The only one needs no name."""
    if len(book.grids) > 1:
        return f"{book.noun} {sheet!r}"
    return ""


def _of_sheets(
    book: Book, name: str, given: Mapping[str, Any], doubt: Ambiguous, most: int | None = None
) -> Iterator[list[Reading]]:
    """For each sheet that could be meant, its first readings."""
    for further in doubt.choices:
        with suppress(DataError):
            sheet = further["sheet"]
            options = {**given, **further}
            export, selection = _export(book, name, sheet, [], options)
            found = export.with_rows(islice(export.choice(selection, options).readings(), most))
            yield [in_sheet(reading, sheet) for reading in found]


def _read_all(
    source: Any, given: Mapping[str, Any], by: str | int | None, all_sheets: bool
) -> Iterator[tuple[list[str], FailureData | DataError]]:
    """Each history or error of one source, with its sheet and group where those vary."""
    name = name_of(source)
    try:
        with located(name):
            book = open_source(source, check(**given))
            sheets, notes = _sheets(book, name, given, all_sheets)
    except DataError as error:
        yield [], error
        return
    for sheet in sheets:
        parts = [sheet] if all_sheets else []
        try:
            found = _of_sheet(book, name, sheet, notes, given, by)
        except DataError as error:
            yield parts, error
            continue
        for group, outcome in found.items():
            yield [*parts, group] if group else parts, outcome


def _of_sheet(
    book: Book,
    name: str,
    sheet: str,
    notes: list[str],
    given: Mapping[str, Any],
    by: str | int | None,
) -> Mapping[str, FailureData | DataError]:
    """The history of each group of a sheet's rows. With no `by`, there is one, named ""."""
    with located(name, _place(book, sheet)):
        export, selection = _export(book, name, sheet, notes, given)
        if by is not None:
            found = each_group(selection, by, partial(export.history, given=given))
    if by is None:
        found = {"": export.history(selection, given)}
    export.pack_if_large()
    return found


def _sheets(
    book: Book, name: str, given: Mapping[str, Any], all_sheets: bool
) -> tuple[list[str], list[str]]:
    """The sheets to read, and notes on how they were chosen."""
    if all_sheets and "" in book.grids:
        raise DataError(say(_ALL_SHEETS, " does not apply: it holds a single table."))
    if all_sheets:
        return filled_grids(book), []
    try:
        sheet, notes = choose(book, check(**given).sheet, headers_known(given))
    except Ambiguous as doubt:
        each = islice(_of_sheets(book, name, given, doubt, 1), _SHEETS)
        offers = map(offer_of, chain.from_iterable(each))
        raise DataError(doubt.cause, offers=offers) from None
    return [sheet], notes
