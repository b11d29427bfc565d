"""The protection's outcome as typed decisions."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
from attrs import field, frozen

from backupcentral._case import Case
from backupcentral._protection.decide import Outcome
from backupcentral._protection.supervision import BY_BREAKER
from backupcentral._settings.thresholds import Thresholds
from backupcentral._yard.graph import Graph, named
from relaycore.typing import Flags

SCHEMES = ("directional", "earth_ratio", "current_sum", "vote", "power_signs", "sensitive")


@frozen(kw_only=True)
class Trip:
    """The zones that one protection trips, and the closed breakers round them.

    Attributes:
        lines: The lines.
        busbars: The busbars.
        breakers: The breakers of all the zones.
        units: The units whose own bay is faulted.
        autotransformers: The autotransformers.
        reactors: The reactors.
        phases: For each zone, its tripped phases. The vote and the sensitive stage open one pole
            of a line, such as `"A"`, or else `"ABC"`. A scheme gives those in which it operates.

    Examples:
        >>> Trip(lines=("W1",), busbars=(), breakers=("Q1", "Q2"), phases={"W1": "A"}).phases
        {'W1': 'A'}
    """

    lines: tuple[str, ...]
    busbars: tuple[str, ...]
    breakers: tuple[str, ...]
    units: tuple[str, ...] = ()
    autotransformers: tuple[str, ...] = ()
    reactors: tuple[str, ...] = ()
    phases: Mapping[str, str] = field(factory=dict, eq=False)


def _no_trip() -> Trip:
    return Trip(lines=(), busbars=(), breakers=())


@frozen(kw_only=True)
class Decision:
    """What the protection does in one snapshot.

    `vote`, `sensitive` and `breaker_failure` open breakers. The others only vote.

    Attributes:
        directional: Bunko's eq. 5.
        earth_ratio: The scheme on the units' LV currents.
        current_sum: The scheme on Kirchhoff's law.
        vote: What two protections of three agree on.
        alarms: Each as its kind, and the breaker or the zone.
        power_signs: The second directional algorithm.
        sensitive: The slow stage for earth faults of high resistance.
        failed_breakers: Those that still carry current after their trip.
        breaker_failure: The zones on both sides of those, and their other breakers.

    Examples:
        >>> none = Trip(lines=(), busbars=(), breakers=())
        >>> quiet = Decision(
        ...     directional=none, earth_ratio=none, current_sum=none, vote=none, alarms=()
        ... )
        >>> quiet.sensitive.lines
        ()
    """

    directional: Trip
    earth_ratio: Trip
    current_sum: Trip
    vote: Trip
    alarms: tuple[tuple[str, str], ...]
    power_signs: Trip = field(factory=_no_trip)
    sensitive: Trip = field(factory=_no_trip)
    failed_breakers: tuple[str, ...] = ()
    breaker_failure: Trip = field(factory=_no_trip)


class Run(NamedTuple):
    """All that an evaluation rests on."""

    case: Case
    graph: Graph
    limits: Thresholds
    outcome: Outcome


def _trips(graph: Graph, poles: Flags, spared: Flags) -> list[Trip]:
    """Each snapshot's trip. Most are alike, so each kind is made once."""
    tripped = np.asarray(poles.any(axis=-1))
    breakers = graph.to_trip(tripped, spared)
    keys = np.concatenate([poles.reshape(len(poles), -1), breakers], axis=1)
    made: dict[bytes, Trip] = {}
    trips = []
    for n, row in enumerate(keys):
        if (key := row.tobytes()) not in made:
            zones = tripped[n]
            made[key] = Trip(
                lines=named(graph.zones, zones & graph.is_line),
                busbars=named(graph.zones, zones & graph.is_busbar),
                breakers=named(graph.breakers, breakers[n]),
                units=named(graph.zones, zones & graph.is_unit),
                autotransformers=named(graph.zones, zones & graph.is_autotransformer),
                reactors=named(graph.zones, zones & graph.is_reactor),
                phases={
                    graph.zones[zone]: "".join(named("ABC", poles[n, zone]))
                    for zone in np.flatnonzero(zones)
                },
            )
        trips.append(made[key])
    return trips


def decisions_of(run: Run) -> list[Decision]:
    """One for each snapshot."""
    graph = run.graph
    outcome = run.outcome
    opened = outcome.snapshots.opened
    trips = {scheme: _trips(graph, outcome.poles[scheme], opened) for scheme in SCHEMES}
    failed = np.isfinite(outcome.failed)
    beside_failed = np.repeat((failed @ np.abs(graph.incidence) > 0)[..., None], 3, axis=-1)
    trips["breaker_failure"] = _trips(graph, beside_failed, opened | failed)
    stuck = {int(n): named(graph.breakers, failed[n]) for n in np.flatnonzero(failed.any(axis=1))}
    raised: dict[int, list[tuple[str, str]]] = {}
    for kind, flags in outcome.alarms.items():
        names = graph.breakers if kind in BY_BREAKER else graph.zones
        for n, item in np.argwhere(flags).tolist():
            raised.setdefault(n, []).append((kind, names[item]))
    return [
        Decision(
            **{scheme: each[n] for scheme, each in trips.items()},
            failed_breakers=stuck.get(n, ()),
            alarms=tuple(raised.get(n, ())),
        )
        for n in range(len(opened))
    ]
