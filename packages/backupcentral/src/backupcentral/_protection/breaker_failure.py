"""Breaker failure: a pole that still carries current after its trip. This rule is ours."""

import numpy as np

from backupcentral._options import Options
from backupcentral._yard.snapshots import Snapshots
from relaycore.kinds import CURRENT, TIME
from relaycore.typing import Array, Flags


def _stretches(flags: Flags) -> list[tuple[int, int]]:
    """The start and the stop of each run of true samples."""
    edges = np.flatnonzero(np.diff(flags, prepend=False, append=False)).tolist()
    return list(zip(edges[::2], edges[1::2], strict=True))


def failure_times(commands: Array, snapshots: Snapshots, options: Options) -> Array:
    """By (snapshot, breaker), when it was found to have failed; infinity if it was not.

    `commands` holds by (snapshot, breaker, pole) when we tripped it. A trip is held for as long as
    the current flows, whatever the position relays say.
    """
    flowing = np.abs(snapshots.during.currents) > CURRENT.si(options.breaker_failure_current)
    if not snapshots.is_timed:
        # Our own trip comes after such a snapshot, but another protection's came before it.
        return np.where((snapshots.commands & flowing).any(axis=-1), 0.0, np.inf)
    time = snapshots.time
    tripped = np.minimum(commands, np.where(snapshots.commands, time[:, None, None], np.inf))
    failed = np.full(snapshots.opened.shape, np.inf)
    for breaker, pole in np.argwhere(np.isfinite(tripped).any(axis=0)).tolist():
        for start, stop in _stretches(flowing[:, breaker, pole]):
            first = max(tripped[start:stop, breaker, pole].min(), time[start])
            due = first + TIME.si(options.breaker_failure_time)
            ends = time[stop] - 1e-9 if stop < len(time) else time[-1] + 1e-9
            if due < ends:
                shown = np.s_[min(int(np.searchsorted(time, due - 1e-9)), stop - 1) : stop, breaker]
                failed[shown] = np.minimum(failed[shown], due)
    return failed
