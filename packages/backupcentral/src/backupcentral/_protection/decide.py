"""From snapshots to trips: the schemes, their delays and the vote."""

from typing import NamedTuple

import numpy as np

from backupcentral._case import Case
from backupcentral._protection.elements import Elements
from backupcentral._protection.logic import run_timer, two_of_three
from backupcentral._protection.schemes import SCHEMES
from backupcentral._protection.settings import Thresholds
from backupcentral._protection.supervision import alarms
from backupcentral._yard.graph import Graph
from backupcentral._yard.snapshots import Snapshots
from relaycore.kinds import TIME
from relaycore.typing import Flags

# Snapshots are taken in blocks, as each zone is compared with every other.
_PAIRS_IN_A_BLOCK = 200_000
_TRADITIONAL = ("distance", "zero_sequence")


class Outcome(NamedTuple):
    """By scheme, the zones that trip in each snapshot; and by kind, the alarms."""

    trips: dict[str, Flags]
    alarms: dict[str, Flags]


def is_timed(snapshots: Snapshots) -> bool:
    """Whether the snapshots are one sequence in time, and not separate events."""
    return not np.isnan(snapshots.time[0])


def decide(case: Case, graph: Graph, limits: Thresholds, snapshots: Snapshots) -> Outcome:
    """What trips. A separate event is taken to last for longer than every delay."""
    size = max(1, _PAIRS_IN_A_BLOCK // len(graph.zones) ** 2)
    blocks = []
    for start in range(0, len(snapshots.time), size):
        elements = Elements(case, graph, limits, snapshots.part(slice(start, start + size)))
        blocks.append(
            (
                {name: scheme(elements).operates for name, scheme in SCHEMES.items()},
                alarms(elements),
            )
        )
    operates, raised = (
        {key: np.concatenate([part[key] for part in parts]) for key in parts[0]}
        for parts in zip(*blocks, strict=True)
    )
    if is_timed(snapshots):
        reset = TIME.si(case.options.reset_time)
        travel = TIME.si(case.options.travel_time)
        for name, signal in operates.items():
            delay = limits.own_time if name in _TRADITIONAL else limits.delay
            operates[name] = run_timer(signal, snapshots.time, delay[:, None], reset)
        raised = {
            kind: run_timer(signal, snapshots.time, travel, 0.0) for kind, signal in raised.items()
        }
    trips = {name: np.asarray(signal.any(axis=-1)) for name, signal in operates.items()}
    phase_vote = two_of_three(trips["distance"], trips["directional"], trips["current_sum"])
    earth_vote = two_of_three(trips["zero_sequence"], trips["directional"], trips["earth_ratio"])
    return Outcome({**trips, "vote": phase_vote | earth_vote}, raised)
