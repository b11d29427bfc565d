"""The yard as arrays. Its zones are the lines, then the units, then the busbars."""

from collections.abc import Iterable
from typing import TypeAlias

import numpy as np
from attrs import frozen
from numpy.typing import NDArray

from backupcentral._case import Case
from relaycore.typing import Array, Flags

Islands: TypeAlias = NDArray[np.intp]


@frozen(eq=False)
class Graph:
    """`incidence[breaker, zone]` is 1 where the breaker's current enters, -1 where it leaves."""

    zones: tuple[str, ...]
    breakers: tuple[str, ...]
    ends: tuple[tuple[int, int], ...]
    incidence: Array
    is_line: Flags
    is_unit: Flags
    is_busbar: Flags

    def islands(self, opened: Flags) -> Islands:
        """For each row of open breakers, a number that the zones of one island share."""
        states, inverse = np.unique(opened, axis=0, return_inverse=True)
        labels = np.tile(np.arange(len(self.zones)), (len(states), 1))
        for row, state in zip(labels, states, strict=True):
            for (first, second), is_open in zip(self.ends, state, strict=True):
                if not is_open:
                    row[row == row[second]] = row[first]
        return np.asarray(labels[inverse.ravel()])

    def to_trip(self, zones: Flags, opened: Flags) -> Flags:
        """The closed breakers round some zones."""
        return np.asarray((zones @ np.abs(self.incidence).T > 0) & ~opened)


def named(names: Iterable[str], flags: Iterable[bool]) -> tuple[str, ...]:
    """The names whose flag is set."""
    return tuple(name for name, flag in zip(names, flags, strict=True) if flag)


def graph_of(case: Case) -> Graph:
    """A case's graph."""
    connections = case.yard.connections
    zones = tuple(
        dict.fromkeys(
            [*case.lines, *case.units, *(n for pair in connections.values() for n in pair)]
        )
    )
    ends = tuple(
        (zones.index(first), zones.index(second)) for first, second in connections.values()
    )
    incidence = np.zeros((len(ends), len(zones)))
    for row, (first, second) in zip(incidence, ends, strict=True):
        row[first] = -1
        row[second] = 1
    is_line, is_unit = (
        np.array([zone in bays for zone in zones]) for bays in (case.lines, case.units)
    )
    return Graph(zones, tuple(connections), ends, incidence, is_line, is_unit, ~is_line & ~is_unit)
