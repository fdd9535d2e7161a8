"""The rules by which one reading is preferred to another, each with its weight and its reason.

The doubts of all the rules that apply to a reading add up, and the least doubtful reading wins.
Of equal doubts, the one wins that explains more. The other modules here say when a rule applies.
"""

from dataclasses import dataclass

# Unaided, only a reading with no doubt is taken.
LIKELY = 0
# A reading with this much more doubt than the one taken is told of in a caution.
RIVAL = 1
# This one is offered in a refusal. Two rivals' doubts still add up to less.
POSSIBLE = 3
# This one is dropped, unless its column was named. No sum of lesser doubts reaches it.
AGAINST = 100


@dataclass(frozen=True)
class Rule:
    doubt: int
    reason: str
    explains: int = 0


FITS = Rule(LIKELY, "Nothing speaks against it.")

# Any role.
UNDERSTOOD = Rule(LIKELY, "The column's header is understood, or the user named it.", explains=1)
NAMED_ANYWAY = Rule(POSSIBLE, "The user named the column, so no role for it is ruled out.")
OTHER_HEADER = Rule(AGAINST, "The header says that the column holds something else.")
OTHER_HEADER_MAY_ERR = Rule(POSSIBLE, "The header says otherwise, but headers are often loose.")
RUNNING_SUM = Rule(LIKELY, "One column is the running sum of the other.", explains=2)

# Which clock to use.
TEST_TIME_IS_BETTER = Rule(POSSIBLE, "Test time is a better clock than the calendar.")
CALENDAR_IS_BETTER = Rule(POSSIBLE, "The options ask for the calendar, or there is no test time.")

# Whether a column holds the failures, where its header does not say so.
FAILURES_ARE_ELSEWHERE = Rule(AGAINST, "Another column is headed as the failures.")
TIME_OF_OTHER_NUMBERS = Rule(POSSIBLE, "A bare time may be that in which others were counted.")
PERIOD_OF_OTHER_NUMBERS = Rule(2 * POSSIBLE, "Beside other numbers, periods only label the rows.")
NO_INFORMATION = Rule(AGAINST, "The column only numbers the rows, or never changes.")
ONE_OF_SEVERAL = Rule(POSSIBLE, "Other columns could as well hold the failures.")
BESIDE_A_CLOCK = Rule(RIVAL, "A column that is headed as a time is likelier to hold them.")

# Gaps or times.
SORTED_GAPS = Rule(RIVAL, "It is headed as gaps, but many gaps are seldom all in order.")
GAPS_BY_CUSTOM = Rule(POSSIBLE, "The tool that writes this header means gaps by it.")
NOT_LIKE_TIMES = Rule(POSSIBLE, "The values are out of order, or only one, or end below 0.")
MARKED_AS_TIMES = Rule(RIVAL, "Sorted values beside a tally or events are usually times.")
SUM_BESIDE_COUNTS = Rule(LIKELY, "Beside counts, hours and their sum suit periods.", explains=1)
AS_GOOD_AS_COUNTS = Rule(
    LIKELY,
    "Counts beside gaps, or whole numbers beside periods, are as well read the other way.",
    explains=1,
)
BROKEN_NUMBERING = Rule(POSSIBLE, "It ignores failure numbers that do not match the rows.")

# Counts or a running total.
FEW_STEPS = Rule(RIVAL, "With so few different values, counts may fail to fall by chance.")
NO_STEPS = Rule(POSSIBLE, "One or two values, or one repeated, show no running total.")
COUNTS_ASKED_FOR = Rule(RIVAL, "To ask for counts is rather to ask for those of each period.")
FAILURES_ARE_NUMBERED = Rule(POSSIBLE, "Where failures are numbered, each row is one failure.")
MORE_LIKE_GAPS = Rule(RIVAL, "Lone whole numbers that scatter widely are more often gaps.")

# The clock of periods.
BETTER_CLOCK = Rule(POSSIBLE, "Another column's header says more clearly that it is the clock.")
FAR_FROM_ZERO = Rule(RIVAL, "The unknown column rises, but briefly or not from near 0.")
UNKNOWN_CLOCK = Rule(AGAINST, "Beside headed counts, an unknown column must rise to be a clock.")
CLOCK_AFTER_COUNTS = Rule(POSSIBLE, "Lengths with no header usually stand before their counts.")
CLOCK_LEADS = Rule(LIKELY, "A rising column before the counts is laid out as a clock.", explains=1)
NAMED_FOR_COUNTS = Rule(LIKELY, "The named column could as well be the counts.", explains=-1)
IGNORES_ONLY_CLOCK = Rule(AGAINST, "The table has a clock, and nothing else labels its rows.")
IGNORES_A_CLOCK = Rule(POSSIBLE, "It leaves out a column that could be the clock.")

# Ends or lengths.
SORTED_LENGTHS = Rule(RIVAL, "It is headed as lengths, but many lengths seldom all rise.")
NAMED_GAPS = Rule(RIVAL, "The named column is headed as gaps, which are not periods' lengths.")
LENGTHS_BY_CUSTOM = Rule(POSSIBLE, "To Rsrat, 'time' beside 'fault' is a length.")
ENDS_BY_CUSTOM = Rule(POSSIBLE, "To SFRAT and to this package, this header means the ends.")
RISES_LIKE_ENDS = Rule(RIVAL, "Values that always rise are more often ends than lengths.")
PLAINLY_ENDS = Rule(POSSIBLE, "The values count up by one, or rise under no known header.")
NOT_LIKE_ENDS = Rule(POSSIBLE, "The values are far from sorted, as ends would be.")

# Dates.
BETTER_DATE = Rule(POSSIBLE, "Another header says more clearly when defects were found.")
OTHER_DATE = Rule(AGAINST, "These are the dates of something else than finding a defect.")
IGNORES_COUNTS = Rule(POSSIBLE, "It counts the rows, although a column is headed as counts.")
DESCRIBES_DEFECTS = Rule(AGAINST, "These numbers describe a defect, or others are the counts.")
NOT_LIKE_A_LOG = Rule(POSSIBLE, "The dates are not spaced as the rows of a log are.")
SAME_DATE = Rule(2 * POSSIBLE, "A date that is the same in every row is no clock.")

# Rows that are not failures.
ADDS_UP_MOMENTS = Rule(AGAINST, "Seconds since 1970 are moments, and not amounts to be added up.")
TOO_MANY_FAILURES = Rule(POSSIBLE, "As counts, the numbers are more than any history holds.")
GAPS_OF_SYSTEMS = Rule(RIVAL, "Values that rise to each system's end are its age, and not gaps.")
IGNORES_SYSTEMS = Rule(POSSIBLE, "It takes the rows of several systems for those of one.")

# Effort and covariates, for each period or as a running total.
SORTED_MEASURE = Rule(RIVAL, "Sorted values could be for each period, or a running total.")
PLAIN_MEASURE = Rule(POSSIBLE, "The header or the values show which of the two it is.")
RAMP_OR_TOTAL = Rule(LIKELY, "Hours that rise in steps are a ramp as often as a running total.")
