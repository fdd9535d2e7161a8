"""What each column may hold: what its header says, corrected by the cells under it."""

from __future__ import annotations

import re
from collections.abc import Container, Iterable

from ..._history.cells import Formula, fold
from ..date_cells import is_date, is_time_of_day
from ..header_words import phrase_of, words_of
from ..number_cells import is_flag, is_number
from ..options import Options
from ..tables import Column, Table, cell_at
from ..tables.labels import range_ends, runs_backwards
from ..tables.numbers import loosely
from ..words import has_stem, pattern, words
from .events import holds_events, system_headed
from .headers import Says, says_of
from .shapes import Shape

DATED = (Says.CREATED, Says.DATE, Says.LATER)
COUNTING = (Says.COUNT, Says.CUMULATIVE)
CLOCKS = (Says.CLOCK, Says.LENGTH, Says.END)
# Columns without a known header that are tried. Their pairs grow as the square of this.
_MOST_SILENT = 12
# The cells that are tried as dates, which is slow.
_DATES_TRIED = 50
# Different numbers from this one upward are IDs, in whatever order they come.
_LEAST_ID = 100
# Counts do not go up by one for so many rows by chance. Beside failure times, fewer rows will do.
_ROWS_OF_A_TALLY = 5
_ROWS_BESIDE_TIMES = 3
# A total that falls once in this many steps is no running total.
_STEPS_PER_FALL = 3
# What R, readr and pandas call a nameless first column when they read it.
_ROW_NAMES = ("X", "...1", "Unnamed: 0")


def mostly(flags: Iterable[bool]) -> bool:
    flags = list(flags)
    return bool(flags) and 2 * sum(flags) >= len(flags)


def phrase(column: Column) -> str:
    return phrase_of(column.name)


class Survey:
    """The columns of a table, apart from those that the options set `aside`.

    Attributes:
        says: What each column that holds something is taken to be.
        shape: The values of each that holds numbers.
        named: The one that the option `column` names.
        period: The one that labels the periods.
        lists_defects: Whether the table is a tracker's export.
    """

    def __init__(self, table: Table, options: Options, aside: Container[int]) -> None:
        self.table = table
        self.options = options
        self.named = None
        if options.column is not None:
            self.named = table.find_one(options.column, "column")
        self._headed = {says_of(name, table.language) for name in table.names.values()}
        columns = [c for c in table.columns if c.sample and c.position not in aside]
        self.says = {column: self._by_itself(column) for column in columns}
        # Of "Month, Week", the one that changes most often labels the rows.
        self.period = max(self.having(Says.PERIOD), key=lambda c: c.distinct, default=None)
        self.shape = self._shapes()
        keyed = any(phrase(column) in words("columns.key") for column in table.columns)
        self.lists_defects = keyed and Says.CREATED in self.says.values()
        for column in self.shape:
            self.says[column] = self._in_company(column)

    def having(self, *says: Says | None) -> list[Column]:
        return [column for column, own in self.says.items() if own in says]

    def first(self, *says: Says | None) -> Column | None:
        return next(iter(self.having(*says)), None)

    def figures(self, *says: Says | None) -> list[Column]:
        """Like `having`, but only of the columns with numbers."""
        return [column for column in self.shape if self.says[column] in says]

    def _shapes(self) -> dict[Column, Shape]:
        """The values of the columns with numbers, from the earliest period to the latest."""
        way = -1 if self.period and runs_backwards(self.period.head) else 1
        numeric = [c for c, says in self.says.items() if says not in DATED and _is_numeric(c)]
        silent = [c for c in numeric if self.says[c] is None and c is not self.named]
        left_out = set(silent[_MOST_SILENT:])
        return {
            column: Shape(loosely(column.head[::way], self.options.decimal))
            for column in numeric
            if column not in left_out
        }

    def _by_itself(self, column: Column) -> Says | None:
        """What a column is, given its header, its cells, and only the headers of the others."""
        says = says_of(column.name, self.table.language)
        if _holds_dates(column, says):
            return says if says in DATED else Says.DATE
        numeric = _is_numeric(column)
        if numeric and (arrivals := _of_arrivals(column)) and self._is_log():
            return arrivals
        if numeric and says is None and column is not self.named and _names_systems(column):
            return Says.ASIDE
        if says in DATED:
            return _without_dates(column, says, numeric)
        return self._mark_or_count(column, numeric) or self._by_cells(column, says, numeric)

    def _mark_or_count(self, column: Column, numeric: bool) -> Says | None:
        """What a header like "Status" or "Failed" says, which depends on those beside it."""
        name = fold(column.name)
        yes_or_no = len(self.table) > 1 and all(map(is_flag, column.sample))
        timed = bool(self._headed & {Says.GAP, Says.TIME})
        periodic = bool(self._headed & {Says.PERIOD, Says.DATE})
        of_systems = not periodic and any(map(_names_systems, self.table.columns))
        if (
            yes_or_no
            and (timed or of_systems)
            and name in words("columns.outcome", "columns.failure")
        ):
            return Says.FAILED
        if yes_or_no and name in words("columns.outcome"):
            headers = map(fold, self.table.names.values())
            if not words("columns.time").isdisjoint(headers):
                return Says.FAILED
        if numeric and name in words("columns.failed"):
            marks = yes_or_no or timed or Says.CLOCK in self._headed
            if periodic or not marks:
                return Says.COUNT
        return None

    def _by_cells(self, column: Column, says: Says | None, numeric: bool) -> Says | None:
        if range_ends(column.sample) is not None:
            return Says.PERIOD
        if numeric and says is None and is_row_names(column):
            return Says.NUMBER
        if numeric or says in (Says.PERIOD, Says.FAILED, Says.CENSORED):
            return says
        # The end of testing is marked in the last row, which may be far below the head.
        last = cell_at(self.table.grid.rows[self.table.places[-1]], column.position - 1)
        if holds_events(column, [*column.head, last]):
            return Says.EVENTS
        return None

    def _is_log(self) -> bool:
        """Whether rows are periods with numbers beside them, as in "Week, Found, Fixed"."""
        rest = [c for c in self.table.columns if not _labels_periods(c)]
        if len(rest) == len(self.table.columns) or self._headed & {Says.NUMBER, *COUNTING}:
            return False
        numeric = [c for c in rest if c.sample and is_number(c.sample[0])]
        # Beside numbers of defects fixed, a column of remarks does not make it anything else.
        if any(says_of(c.name) is Says.LATER and not _holds_dates(c, Says.LATER) for c in numeric):
            return True
        return all(column in numeric for column in rest if column.sample)

    def _in_company(self, column: Column) -> Says | None:
        """What a column of numbers is, given its values and the other columns."""
        says = self.says[column]
        shape = self.shape[column]
        name = fold(column.name)
        if says is Says.NOUN:
            says = Says.NUMBER if _numbers_failures(name, shape) else Says.COUNT
        if name in words("columns.cumulative") and self._adds_up_times(shape):
            return Says.TIME
        if column is self.named:
            return says
        # In a tracker's export, numbers describe a defect.
        if says in (*COUNTING, Says.TIME) and self.lists_defects and self.options.kind is None:
            return Says.ASIDE
        if says is Says.TIME and self._is_day_beside_gaps(column):
            return None
        if says in COUNTING or (name in words("columns.total") and shape.numbers_rows):
            return self._sort_of_count(column) or says
        return says

    def _adds_up_times(self, total: Shape) -> bool:
        return any(self.shape[c].sums_to(total) for c in self.figures(Says.GAP, Says.CLOCK))

    def _is_day_beside_gaps(self, column: Column) -> bool:
        """Musa's files give the working day of each failure beside gaps in CPU seconds."""
        if words("headers.day").isdisjoint(words_of(column.name)):
            return False
        return any(gaps.unit != "days" for gaps in self.having(Says.GAP))

    def _sort_of_count(self, column: Column) -> Says | None:
        """What a column that is headed as a count is, if that is not what its header says."""
        if self._adds_nothing(column):
            return Says.ASIDE
        if self._is_tally(column):
            return Says.TALLY
        if _adds_up_its_row(fold(column.name), self.shape[column]):
            return Says.COUNT
        return None

    def _adds_nothing(self, column: Column) -> bool:
        """Rsrat's "fault" is all 0 where failures have exact times. Beside gaps, 1 is implied."""
        shape = self.shape[column]
        if shape.distinct != 1 or self.options.kind == "counts":
            return False
        if self.having(Says.FAILED):
            implied = 0
        elif self.having(Says.GAP):
            implied = 1
        else:
            return False
        return bool(shape.values[0] == implied and (loosely(column.cells) == implied).all())

    def _is_tally(self, column: Column) -> bool:
        """Whether the column counts 1, 2, 3 beside the times of those failures."""
        shape = self.shape[column]
        if not shape.numbers_rows:
            return False
        of_failures = (pattern("failure_time").search(phrase(c)) for c in self.having(Says.TIME))
        if self.having(Says.GAP) or any(of_failures):
            return shape.n >= _ROWS_BESIDE_TIMES
        if fold(column.name) in words("tools.sfrat_counts", "columns.count"):
            return False
        clocks = self.figures(Says.CLOCK, Says.TIME, None)
        return shape.n >= _ROWS_OF_A_TALLY and any(not self.shape[c].consecutive for c in clocks)


def _of_arrivals(column: Column) -> Says | None:
    """What a header like "Found" or "Total found" says in a log of periods."""
    if fold(column.name) in words("columns.arrivals"):
        return Says.COUNT
    rest = [word for word in words_of(column.name) if word not in words("headers.running")]
    if " ".join(rest) in words("columns.arrivals"):
        return Says.CUMULATIVE
    return None


def _names_systems(column: Column) -> bool:
    return (
        system_headed(column) and len(column.table.names) > 1 and column.distinct < len(column.head)
    )


def _labels_periods(column: Column) -> bool:
    if says_of(column.name) in (Says.PERIOD, Says.DATE):
        return True
    return bool(pattern("period_of").fullmatch(fold(column.name)))


def _holds_dates(column: Column, says: Says | None) -> bool:
    # Under "Week ending", 45303 is a spreadsheet's date and not the number of a week.
    period_of = says is None and pattern("period_of").fullmatch(fold(column.name))
    of_periods = says is Says.PERIOD or period_of
    if of_periods and all(is_date(cell, numbers=True) for cell in column.sample):
        return True
    return mostly(is_date(cell, numbers=says in DATED) for cell in column.sample[:_DATES_TRIED])


def _without_dates(column: Column, says: Says | None, numeric: bool) -> Says | None:
    """What a column is that is headed as dates, but does not hold any that can be read."""
    name = fold(column.name)
    if numeric:
        return Says.CLOCK if name in words("columns.timestamp") else None
    # "Time found" may hold only the time of day, beside "Date found".
    if mostly(map(is_time_of_day, column.sample)):
        return None
    # Bad dates are to be reported, but "Reported by" holds names.
    if re.search(r"\d", fold(column.sample[0])) and not has_stem(name, "person"):
        return says
    return None


def _numbers_failures(name: str, shape: Shape) -> bool:
    """Whether the values under a header like "Failure" number the failures, or count them."""
    if name in words("tools.rsrat_count"):
        return shape.n >= _ROWS_OF_A_TALLY and shape.numbers_rows
    if shape.distinct != shape.n:
        return False
    ordered = shape.rises or shape.values.max(initial=0) == shape.n
    return bool(ordered or shape.values.min() >= _LEAST_ID)


def _adds_up_its_row(name: str, shape: Shape) -> bool:
    """Whether a header like "Total defects" adds up the severities of one row, and not the rows."""
    if words("headers.total").isdisjoint(words_of(name)) or has_stem(name, "running"):
        return False
    steps = shape.n - 1
    return 0 < steps <= _STEPS_PER_FALL * shape.falls and not shape.never_rises


def _is_numeric(column: Column) -> bool:
    """Under a header that leaves no doubt, what is not a number is a bad cell."""
    if mostly(is_number(cell) or isinstance(cell, Formula) for cell in column.sample):
        return True
    of_counts = words("tools.sfrat_counts", "tools.rsrat_count", "columns.count")
    certain = says_of(column.name) in (Says.GAP, Says.TIME) or fold(column.name) in of_counts
    return certain and any(fold(cell)[:1].isdigit() for cell in column.sample)


def is_row_names(column: Column) -> bool:
    """The nameless first column of write.csv and to_csv, also once read back and saved again."""
    first, *rest = column.table.columns
    if column is not first or not any(other.name for other in rest):
        return False
    shape = Shape(loosely(column.head))
    if column.name in _ROW_NAMES:
        return shape.numbers_rows
    return not column.name and shape.whole
