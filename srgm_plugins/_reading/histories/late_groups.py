"""Tell a group that began long after its table, such as a later release, from a quiet one."""

from __future__ import annotations

import numpy as np

from .date_periods import DAY, Moments

# The first days with a report show a group's early pace. More would reach into its decline.
_EARLY_DAYS = 20
# A wait is no accident if the early pace gives it less than this chance. Among a dozen groups that
# all ran from the start, one is then moved in at most one table in ten.
_CHANCE = 0.005
# A wait of less than this share of the group's own life changes too little to be worth a start.
_SHARE_OF_LIFE = 0.1


def began_late(days: Moments, start: np.datetime64, end: np.datetime64) -> bool:
    """Whether a group's reports, on these `days`, came too late for testing since `start`."""
    # Reports come in bursts, so each day counts once.
    offsets = (np.unique(days) - start) / DAY
    wait = offsets[0]
    if wait <= _SHARE_OF_LIFE * (offsets[-1] - wait):
        return False
    # At a steady pace from the start, the days before any later moment are spread evenly up to it.
    early = offsets[:_EARLY_DAYS]
    before_the_last = (1 - wait / (early[-1] + 1)) ** (len(early) - 1)
    before_the_end = (1 - wait / ((end - start) / DAY + 1)) ** len(offsets)
    return bool(min(before_the_last, before_the_end) < _CHANCE)
