"""The study's events: what is simulated, and what really happened in each."""

from collections.abc import Iterator
from itertools import combinations, cycle, product
from typing import Any, NamedTuple

import numpy as np
from attrs import evolve

from backupcentral._case import Case
from backupcentral._protection.settings import Thresholds
from backupcentral._study.simulator import PLACES, Simulator
from backupcentral._yard.graph import Graph
from backupcentral._yard.snapshots import State

OHMS = (0.01, 10.0, 30.0, 100.0)
# The most loaded bay's share of its rating. Light load has that share of heavy load's angle.
_HEAVY, _LIGHT = 0.9, 0.25
_SWING_DEGREES, _SWING_SECONDS = 120.0, 0.5
_TYPES = {
    "earth": (1, True),
    "two_phase": (2, False),
    "two_phase_earth": (2, True),
    "three_phase": (3, False),
}


class Scene(NamedTuple):
    """A state of the yard, in which many events are simulated."""

    condition: str
    opened: tuple[int, ...]


class Event(NamedTuple):
    """What happened. `zone` is the one to trip, if any; `fed` is whether the yard feeds it."""

    scene: Scene
    kind: str
    zone: int | None = None
    fed: bool = False
    fault: str | None = None
    phases: str = ""
    place: float | None = None
    ohms: float | None = None
    unit: int | None = None
    rise_time: float = 0.0


def scenes(case: Case, graph: Graph, rng: "np.random.Generator", pairs: int) -> list[Scene]:
    """Every condition, with no breaker open, with each one, and with some pairs."""
    count = len(graph.breakers)
    twos = list(combinations(range(count), 2))
    singles: list[tuple[int, ...]] = [(), *((q,) for q in range(count))]
    every = singles + [twos[n] for n in sorted(rng.permutation(len(twos))[:pairs])]
    states: dict[str, list[tuple[int, ...]]] = {"heavy": every, "light": every, "no_voltage": [()]}
    if len(case.lines) > 1:
        states |= {"transit": singles, "parallel": singles, "open_pole": [()]}
    return [Scene(condition, opened) for condition, sets in states.items() for opened in sets]


def _parallel(case: Case) -> Case:
    """The case with its first two lines ending on one remote bus."""
    first, second, *_ = case.lines
    shared = case.lines[first].remote_bus or f"{first}+{second}"
    return evolve(
        case,
        lines={
            n: evolve(line, remote_bus=shared) if n in (first, second) else line
            for n, line in case.lines.items()
        },
    )


def _dispatch(simulator: Simulator, graph: Graph, limits: Thresholds) -> float:
    """The angle at which the most loaded bay is at heavy load."""
    low, high = 0.0, 60.0
    for _ in range(10):
        simulator.set_angle(angle := (low + high) / 2)
        loads = np.abs(graph.incidence.T @ simulator.solve().currents).max(axis=1) / limits.rated
        low, high = (angle, high) if loads.max() < _HEAVY else (low, angle)
    return low


def _faults(
    simulator: Simulator, scene: Scene, graph: Graph, sources: Any
) -> Iterator[tuple[Event, State]]:
    islands = graph.islands(np.isin(np.arange(len(graph.breakers)), scene.opened)[None])[0]
    # Three phases against four types and four resistances, so that each meets every phase.
    first_phases = cycle("ABC")
    for zone in np.flatnonzero(~graph.is_unit).tolist():
        fed = bool((sources & (islands == islands[zone]) & (np.arange(len(islands)) != zone)).any())
        is_line = bool(graph.is_line[zone])
        spots = (
            {f"w{zone}p{p}": place for p, place in enumerate(PLACES)}
            if is_line
            else {f"z{zone}": None}
        )
        for (bus, place), (fault, (count, earth)), ohms in product(
            spots.items(), _TYPES.items(), OHMS
        ):
            phases = "ABCAB"["ABC".index(next(first_phases)) :][:count]
            event = Event(
                scene, "line" if is_line else "busbar", zone, fed, fault, phases, place, ohms
            )
            yield event, simulator.with_fault(bus, phases, earth, ohms)


def _others(
    simulator: Simulator, scene: Scene, case: Case, units: int, angle: float
) -> Iterator[tuple[Event, State]]:
    yield Event(scene, "load"), simulator.solve()
    for line, phase in product(range(len(case.lines)), "ABC"):
        with simulator.open_pole(line, phase):
            state = simulator.solve()
        yield Event(scene, "open_pole", phases=phase), state
    for unit, phases in product(range(units), ("AB", "BC", "CA", "ABC")):
        event = Event(scene, "unit", phases=phases, unit=unit)
        yield event, simulator.with_fault(f"g{unit}", phases, False, 0.001)
    simulator.set_angle(_SWING_DEGREES)
    yield Event(scene, "swing", rise_time=_SWING_SECONDS), simulator.solve()
    simulator.set_angle(angle)


def simulate(
    engine: Any,
    case: Case,
    graph: Graph,
    limits: Thresholds,
    scene: Scene,
    rng: "np.random.Generator",
) -> tuple[State, list[tuple[Event, State]]]:
    """A scene's state before its events, and each event with its state."""
    units_on = scene.condition != "transit"
    network = _parallel(case) if scene.condition == "parallel" else case
    simulator = Simulator(engine, network, graph, scene.opened, rng, units_on=units_on)
    angle = _dispatch(simulator, graph, limits) * (_LIGHT if scene.condition == "light" else 1)
    simulator.set_angle(angle)
    sources = graph.is_line | (graph.is_unit & units_on)
    if scene.condition == "open_pole":
        with simulator.open_pole(0, "A"):
            before = simulator.solve()
            events = list(_faults(simulator, scene, graph, sources))
        # The yard cannot feed a fault on the open phase.
        return before, [(e, state) for e, state in events if e.zone != 0 or "A" not in e.phases]
    before = simulator.solve()
    events = [
        *_faults(simulator, scene, graph, sources),
        *_others(simulator, scene, case, len(case.units) * units_on, angle),
    ]
    if scene.condition == "no_voltage":
        dead = np.zeros_like(before.voltages)
        return before._replace(voltages=dead), [
            (e, state._replace(voltages=dead)) for e, state in events
        ]
    return before, events
