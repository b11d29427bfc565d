"""The study's events: what is simulated, and what really happened in each."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple, TypeVar

import numpy as np
from attrs import evolve, frozen

from backupcentral._case import Case
from backupcentral._settings.thresholds import Thresholds
from backupcentral._study.grid import Grid, Spot
from backupcentral._study.scenes import Scene, network_of, running_units
from backupcentral._study.simulator import Path, Simulator, Switch
from backupcentral._yard.graph import Graph
from backupcentral._yard.snapshots import State

T = TypeVar("T")

# The most loaded bay's share of its rating.
_HEAVY = 0.9
_LIGHT = 0.25
_SWING_DEGREES = (20, 170)
_SWING_SECONDS = 0.5
_ARC_OHMS = 1.0
# Each kind of fault, with its phases and the resistances that are drawn for it.
_FAULTS = {
    "earth": (1, (0.01, 10.0, 30.0)),
    "two_phase": (2, (0.01, 3.0, 10.0)),
    "two_phase_earth": (2, (0.01, 10.0, 30.0)),
    "three_phase": (3, (0.01, 3.0, 10.0)),
}
_FAULT_MIX = ("earth", "earth", "earth", "two_phase", "two_phase_earth", "three_phase")
_HIGH_OHMS = (100.0, 200.0, 300.0)


@frozen(kw_only=True)
class Event:
    """What happened.

    Attributes:
        faulted: The zones that hold a fault.
        due: Those of them that the yard feeds, which must trip.
        backup: The zones that may trip as remote backup.
        unit: The zone of the unit that reports a fault behind its transformer.
    """

    scene: Scene
    kind: str
    opened: tuple[int, ...]
    faulted: tuple[int, ...] = ()
    due: tuple[int, ...] = ()
    backup: tuple[int, ...] = ()
    fault: str | None = None
    phases: str = ""
    place: float | None = None
    ohms: float | None = None
    far_end_open: bool = False
    unit: int | None = None
    rise_time: float = np.nan
    lost_vt: int | None = None
    poor_cts: bool = False


class Simulated(NamedTuple):
    """An event, and the yard before and during it."""

    event: Event
    before: State
    during: State


def _paths(spot: Spot, fault: str, phases: str, ohms: float) -> list[Path]:
    earth = f"{spot.bus}.0"
    star = f"{spot.bus}.9"
    if fault == "earth":
        return [Path(spot.node(phases), earth, ohms)]
    if fault == "two_phase":
        return [Path(spot.node(phases[0]), spot.node(phases[1]), ohms)]
    if fault == "three_phase":
        return [Path(spot.node(phase), star, ohms) for phase in phases]
    return [*(Path(spot.node(phase), star, _ARC_OHMS) for phase in phases), Path(star, earth, ohms)]


class Stage:
    """One scene in one draw of the grid, which gives random events."""

    def __init__(
        self,
        engine: Any,
        case: Case,
        graph: Graph,
        limits: Thresholds,
        scene: Scene,
        rng: "np.random.Generator",
    ) -> None:
        self._graph = graph
        self._scene = scene
        self._rng = rng
        self._grid = Grid(network_of(case, scene), graph, running_units(case, scene, rng), rng)
        self._simulator = Simulator(engine, case, graph, self._grid)
        self._lines = list(self._grid.along)
        self._sources = [*self._lines, *self._grid.generators] + [
            graph.zones.index(name)
            for name, bay in case.autotransformers.items()
            if bay.mv_short_circuit_power is not None
        ]
        self._switches = [Switch(f"q{q}") for q in scene.opened]
        self._load = self._dispatch(limits, _LIGHT if scene.condition == "light" else _HEAVY)
        self._dead_phase = ""
        self._pole_line = self._pick(self._lines)
        if scene.condition == "open_pole":
            self._dead_phase = self._pick("ABC")
            self._switches += self._pole(self._pole_line, self._dead_phase, "both")
        self._before = self._simulator.solve(self._switches)

    def _pick(self, choices: Sequence[T]) -> T:
        return choices[int(self._rng.integers(len(choices)))]

    def _dispatch(self, limits: Thresholds, share: float) -> float:
        """Set the angles so that the most loaded bay, reactors apart, is at that share."""
        low, high = 0.0, 50.0
        for _ in range(8):
            angle = (low + high) / 2
            self._simulator.set_angles(angle)
            currents = self._graph.incidence.T @ self._simulator.solve(self._switches).currents
            loads = np.abs(currents).max(axis=1) / limits.rated
            if loads[~self._graph.is_reactor].max() < share:
                low = angle
            else:
                high = angle
        self._simulator.set_angles(low)
        return low

    def _breakers_of(self, zone: int) -> list[int]:
        return [q for q, ends in enumerate(self._graph.ends) if zone in ends]

    def _pole(self, line: int, phase: str, ends: str) -> list[Switch]:
        """One pole open: at the `near` end, the `far` end or `both`."""
        near = self._pick([[f"near{line}"], [f"q{q}" for q in self._breakers_of(line)]])
        names = {"near": near, "far": [f"far{line}"], "both": [*near, f"far{line}"]}
        return [Switch(name, phase) for name in names[ends]]

    def _is_fed(self, zone: int) -> bool:
        opened = np.isin(np.arange(len(self._graph.breakers)), self._scene.opened)
        (islands,) = self._graph.islands(opened[None])
        return any(other != zone and islands[other] == islands[zone] for other in self._sources)

    def _event(self, kind: str, **facts: Any) -> Event:
        return Event(scene=self._scene, kind=kind, opened=self._scene.opened, **facts)

    def _fault(
        self,
        kind: str,
        spot: Spot,
        zone: int | None = None,
        *,
        far_end_open: bool = False,
        ohms: float | None = None,
    ) -> Simulated:
        fault = self._pick(_FAULT_MIX) if ohms is None else "earth"
        count, resistances = _FAULTS[fault]
        ohms = ohms or self._pick(resistances)
        start = self._rng.integers(3)
        phases = "ABCAB"[start : start + count]
        switches = self._switches + [Switch(f"far{zone}")] * far_end_open
        during = self._simulator.solve(switches, _paths(spot, fault, phases, ohms))
        faulted = () if zone is None else (zone,)
        on_dead_phase = zone == self._pole_line and any(p == self._dead_phase for p in phases)
        due = tuple(zone for zone in faulted if self._is_fed(zone) and not on_dead_phase)
        # A fault that only the far end feeds is, for the yard, a fault beyond that bus.
        backup = spot.backup
        if zone is not None and not self._is_fed(zone) and not far_end_open:
            backup = self._grid.same_bus.get(zone, ())
        event = self._event(
            kind,
            faulted=faulted,
            due=due,
            backup=backup,
            fault=fault,
            phases=phases,
            place=spot.place,
            ohms=ohms,
            far_end_open=far_end_open,
        )
        return Simulated(event, self._before, during)

    def _on_a_line(self, kind: str, ohms: float | None = None) -> Simulated:
        line = self._pick(self._lines)
        spot = self._pick(self._grid.along[line])
        return self._fault(kind, spot, line, far_end_open=self._pick([False, True]), ohms=ohms)

    def _in_a_zone(self, kind: str, zones: Sequence[int]) -> Simulated | None:
        if not zones:
            return None
        zone = self._pick(zones)
        return self._fault(kind, Spot(f"z{zone}"), zone)

    def _cross_country(self) -> Simulated | None:
        if len(self._lines) < 2 or self._dead_phase:
            return None
        lines = self._rng.permutation(self._lines)[:2].tolist()
        phases = "".join(self._rng.permutation(list("ABC"))[:2])
        ohms = self._pick(_FAULTS["earth"][1])
        paths = [
            path
            for line, phase in zip(lines, phases, strict=True)
            for path in _paths(self._pick(self._grid.along[line]), "earth", phase, ohms)
        ]
        far_end_open = self._pick([False, True])
        switches = self._switches + [Switch(f"far{lines[0]}")] * far_end_open
        unfed = [line for line in lines if not self._is_fed(line)]
        event = self._event(
            "cross_country",
            faulted=tuple(lines),
            due=tuple(line for line in lines if line not in unfed),
            backup=tuple(other for line in unfed for other in self._grid.same_bus[line]),
            fault="earth",
            phases=phases,
            ohms=ohms,
            far_end_open=far_end_open,
        )
        return Simulated(event, self._before, self._simulator.solve(switches, paths))

    def _closed_on_fault(self) -> Simulated:
        line = self._pick(self._lines)
        out = [Switch(f"q{q}") for q in self._breakers_of(line)] + [Switch(f"far{line}")]
        before = self._simulator.solve(self._switches + out)
        spot = self._pick(self._grid.along[line])
        return self._fault("closed_on_fault", spot, line, far_end_open=True)._replace(before=before)

    def _behind_a_unit(self) -> Simulated | None:
        if not self._grid.generators:
            return None
        zone = self._pick(list(self._grid.generators))
        phases = self._pick(["AB", "BC", "CA", "ABC"])
        fault = "two_phase" if len(phases) == 2 else "three_phase"
        paths = _paths(Spot(self._grid.generators[zone]), fault, phases, 0.001)
        event = self._event("unit", fault=fault, phases=phases, unit=zone)
        return Simulated(event, self._before, self._simulator.solve(self._switches, paths))

    def _open_pole(self, kind: str, ends: Sequence[str]) -> Simulated | None:
        if self._dead_phase:
            return None
        phase = self._pick("ABC")
        pole = self._pole(self._pick(self._lines), phase, self._pick(ends))
        during = self._simulator.solve(self._switches + pole)
        return Simulated(self._event(kind, phases=phase), self._before, during)

    def _reclosing(self) -> Simulated | None:
        opening = self._open_pole("reclosing", ["near", "far", "both"])
        return opening and Simulated(opening.event, before=opening.during, during=opening.before)

    def _switching(self) -> Simulated:
        breakers = self._breakers_of(self._pick(np.flatnonzero(~self._graph.is_busbar).tolist()))
        during = self._simulator.solve(self._switches + [Switch(f"q{q}") for q in breakers])
        event = evolve(self._event("switching"), opened=tuple({*self._scene.opened, *breakers}))
        return Simulated(event, self._before, during)

    def _steady(self, kind: str) -> Simulated:
        return Simulated(self._event(kind), self._before, self._simulator.solve(self._switches))

    def _in_a_swing(self, make: Callable[[], Simulated | None], most: float) -> Simulated | None:
        self._simulator.set_angles(self._load, swing=self._rng.uniform(_SWING_DEGREES[0], most))
        made = make()
        self._simulator.set_angles(self._load)
        if made is None or made.event.fault:
            return made
        return made._replace(event=evolve(made.event, rise_time=_SWING_SECONDS))

    def draw(self) -> Simulated:
        """One random event. The numbers are each kind's weight."""
        graph = self._graph
        widest = _SWING_DEGREES[1]

        def zones(flags: Any) -> list[int]:
            return list(np.flatnonzero(flags).tolist())

        kinds: list[tuple[int, Callable[[], Simulated | None]]] = [
            (30, lambda: self._on_a_line("line")),
            (6, lambda: self._on_a_line("high_resistance", self._pick(_HIGH_OHMS))),
            (6, self._cross_country),
            (3, self._closed_on_fault),
            (3, lambda: self._in_a_swing(lambda: self._on_a_line("line_in_swing"), 60)),
            (8, lambda: self._in_a_zone("busbar", zones(graph.is_busbar))),
            (4, lambda: self._in_a_zone("unit_bay", list(self._grid.generators))),
            (3, lambda: self._in_a_zone("other_bay", zones(graph.is_feeder & ~graph.is_line))),
            (12, lambda: self._fault("beyond", self._pick(self._grid.beyond))),
            (2, self._behind_a_unit),
            (4, lambda: self._open_pole("open_pole", ["near", "both"])),
            (4, lambda: self._open_pole("far_pole", ["far"])),
            (2, self._reclosing),
            (3, self._switching),
            (3, lambda: self._in_a_swing(lambda: self._steady("swing"), widest)),
            (
                4,
                lambda: self._in_a_swing(
                    lambda: self._open_pole("swing_open_pole", ["near", "far", "both"]), widest
                ),
            ),
            (2, lambda: self._steady("load")),
        ]
        weights = np.array([weight for weight, _ in kinds])
        while True:
            _, make = kinds[self._rng.choice(len(kinds), p=weights / weights.sum())]
            if (made := make()) is not None:
                return made
