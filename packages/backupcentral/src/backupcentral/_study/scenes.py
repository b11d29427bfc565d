"""The states of the yard in which events are simulated."""

from itertools import combinations
from typing import NamedTuple

import numpy as np
from attrs import evolve

from backupcentral._case import Case
from backupcentral._yard.graph import Graph

_UNIT_RUNS = 0.85


class Scene(NamedTuple):
    """A condition of the grid, and the breakers that are open."""

    condition: str
    opened: tuple[int, ...]


def scenes(case: Case, graph: Graph, rng: "np.random.Generator", pairs: int) -> list[Scene]:
    """Heavy and light load with no breaker open, with each one and with some pairs.

    The other conditions have none open, and a few of those sets drawn at random.
    """
    count = len(graph.breakers)
    twos = list(combinations(range(count), 2))
    every: list[tuple[int, ...]] = [(), *((q,) for q in range(count))]
    every += [twos[n] for n in sorted(rng.permutation(len(twos))[:pairs])]

    def some(share: float) -> list[tuple[int, ...]]:
        chosen = 1 + rng.permutation(len(every) - 1)[: round(share * len(every))]
        return [(), *(every[n] for n in chosen)]

    states = {"heavy": every, "light": every, "no_voltage": some(0)}
    if len(case.lines) > 1:
        states |= {"transit": some(0.1), "parallel": some(0.4), "open_pole": some(0.25)}
    return [Scene(condition, opened) for condition, sets in states.items() for opened in sets]


def running_units(case: Case, scene: Scene, rng: "np.random.Generator") -> list[str]:
    """None in transit; else most of them, and one at least."""
    if scene.condition == "transit":
        return []
    return [name for name in case.units if rng.random() < _UNIT_RUNS] or list(case.units)


def network_of(case: Case, scene: Scene) -> Case:
    """The case as simulated. In `parallel`, its first two lines end on one bus."""
    if scene.condition != "parallel":
        return case
    first, second, *_ = case.lines
    shared = case.lines[first].remote_bus or f"{first}+{second}"
    lines = {
        name: evolve(line, remote_bus=shared) if name in (first, second) else line
        for name, line in case.lines.items()
    }
    return evolve(case, lines=lines)
