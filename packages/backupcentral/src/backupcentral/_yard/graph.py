"""The yard as arrays. Its zones are the lines, units, autotransformers, reactors and busbars."""

from collections.abc import Container, Iterable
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
    is_autotransformer: Flags
    is_reactor: Flags
    is_busbar: Flags

    @property
    def is_feeder(self) -> Flags:
        """The bays that are measured at the yard's end alone."""
        return self.is_line | self.is_autotransformer | self.is_reactor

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


def flagged(names: Iterable[str], chosen: Container[str]) -> Flags:
    """For each name, whether it is one of the chosen."""
    return np.array([name in chosen for name in names], dtype=bool)


def graph_of(case: Case) -> Graph:
    """A case's graph."""
    connections = case.yard.connections
    bays = [*case.lines, *case.units, *case.autotransformers, *case.reactors]
    zones = tuple(dict.fromkeys([*bays, *(n for pair in connections.values() for n in pair)]))
    ends = tuple(
        (zones.index(first), zones.index(second)) for first, second in connections.values()
    )
    incidence = np.zeros((len(ends), len(zones)))
    for row, (first, second) in zip(incidence, ends, strict=True):
        row[first] = -1
        row[second] = 1
    return Graph(
        zones=zones,
        breakers=tuple(connections),
        ends=ends,
        incidence=incidence,
        is_line=flagged(zones, case.lines),
        is_unit=flagged(zones, case.units),
        is_autotransformer=flagged(zones, case.autotransformers),
        is_reactor=flagged(zones, case.reactors),
        is_busbar=~flagged(zones, bays),
    )
