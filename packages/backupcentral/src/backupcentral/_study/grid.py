"""The grid beyond the yard. A yard file does not describe it, so the study draws one."""

from collections.abc import Iterator
from itertools import combinations, pairwise
from typing import NamedTuple

import numpy as np

from backupcentral._case import Case
from backupcentral._yard.graph import Graph
from backupcentral._yard.network import (
    charging,
    feeder_impedance,
    line_impedance,
    remote_buses,
    unit_reactances,
)
from relaycore.kinds import POWER, VOLTAGE

# The ranges from which the study draws.
_X_OVER_R = (8, 30)
_Z0_OVER_Z1 = (0.7, 2.5)
_GENERATOR_Z2_OVER_Z1 = (1.0, 1.2)
_SOURCE_VOLTAGE = (1.0, 1.04)
_BREAKER_OHMS = (0.01, 0.04)
_TIE_OVER_LINE = (0.2, 1.5)
_MUTUAL_OVER_Z0 = (0.3, 0.65)
_FAR_END = (0.9, 0.998)
_TIE_CHANCE = 0.6
_ZERO_SEQUENCE_CHARGING = 0.7
_LINK = "r=0.0002 x=0.001"
# OpenDSS takes a matrix of capacitances, so the study needs some frequency. Its value drops out.
_HERTZ = 50


class Spot(NamedTuple):
    """Where a fault can be: a bus, the number of its phase A, and the bays that back it up."""

    bus: str
    first_node: int = 1
    place: float | None = None
    backup: tuple[int, ...] = ()

    def node(self, phase: str) -> str:
        """One phase's node."""
        return f"{self.bus}.{self.first_node + 'ABC'.index(phase)}"

    @property
    def nodes(self) -> str:
        """All three, as a terminal."""
        return ".".join([self.bus, *(str(self.first_node + n) for n in range(3))])


def _pair(impedance: complex) -> str:
    return f"[{impedance.real},{impedance.imag}]"


def _matrix(values: "np.typing.NDArray[np.float64]") -> str:
    rows = (" ".join(f"{value:.12g}" for value in row[: n + 1]) for n, row in enumerate(values))
    return f"[{' | '.join(rows)}]"


def _by_phase(positive: complex, zero: complex) -> "np.typing.NDArray[np.complex128]":
    return np.asarray(np.eye(3) * positive + (zero - positive) / 3, dtype=complex)


class Grid:
    """One draw, as a script for OpenDSS. Names are numbers, so no user's text enters the script.

    Attributes:
        script: The commands that build it.
        along: For each line's zone, the spots on it from the yard outwards.
        beyond: The spots on remote buses, on the ties between them and on MV buses.
        same_bus: For each line's zone, the zones of the lines that end on its remote bus.
        angles: Each source's angle against the others, for a load of 1.
        generators: For each running unit's zone, its source.
    """

    def __init__(
        self, case: Case, graph: Graph, running: list[str], rng: "np.random.Generator"
    ) -> None:
        self._case = case
        self._graph = graph
        self._rng = rng
        self._voltage = VOLTAGE.si(case.yard.voltage)
        self.along: dict[int, list[Spot]] = {}
        self.beyond: list[Spot] = []
        self.same_bus: dict[int, tuple[int, ...]] = {}
        self.angles: dict[str, float] = {}
        self.generators: dict[int, str] = {}
        self.script = [
            "clear",
            f"set defaultbasefrequency={_HERTZ}",
            "new circuit.yard bus1=unused",
            *self._remote_systems(),
            *self._autotransformers(),
            *(command for name in running for command in self._unit(name)),
            *self._yard(),
            "set controlmode=off",
        ]

    def _draw(self, bounds: tuple[float, float]) -> float:
        return float(self._rng.uniform(*bounds))

    def _system(self, bus: str, reactance: float) -> str:
        impedance = complex(reactance / self._draw(_X_OVER_R), reactance)
        self.angles[bus] = self._draw((-0.6, 0.3))
        return (
            f"new vsource.{bus} bus1={bus} basekv={self._voltage / 1e3} "
            f"pu={self._draw(_SOURCE_VOLTAGE)} z1={_pair(impedance)} "
            f"z0={_pair(impedance * self._draw(_Z0_OVER_Z1))}"
        )

    def _circuits(self, zones: tuple[int, ...], remote: str) -> Iterator[str]:
        """One line, or two on the same towers, with a link for the breaker at each end."""
        names = [self._graph.zones[zone] for zone in zones]
        own = [line_impedance(self._case.lines[name]) for name in names]
        size = 3 * len(zones)
        mutual = self._draw(_MUTUAL_OVER_Z0) * min((z.zero - z.positive for z in own), key=abs)
        series = np.full((size, size), mutual / 3)
        shunt = np.zeros((size, size))
        for n, (name, impedance) in enumerate(zip(names, own, strict=True)):
            block = np.s_[3 * n : 3 * n + 3, 3 * n : 3 * n + 3]
            series[block] = _by_phase(impedance.positive, impedance.zero)
            nanofarads = 1e9 * charging(self._case, name) / (2 * np.pi * _HERTZ)
            shunt[block] = _by_phase(nanofarads, nanofarads * _ZERO_SEQUENCE_CHARGING).real
        inner = [self._draw(part) for part in ((0.005, 0.2), (0.21, 0.55), (0.56, 0.89), _FAR_END)]
        places = [0.0, *(round(place, 3) for place in inner), 1.0]
        buses = [f"w{zones[0]}p{n}" for n in range(len(places))]
        for n, (start, end) in enumerate(pairwise(places)):
            yield (
                f"new line.{buses[n]} phases={size} bus1={buses[n]} bus2={buses[n + 1]} "
                f"rmatrix={_matrix(series.real)} xmatrix={_matrix(series.imag)} "
                f"cmatrix={_matrix(shunt)} length={end - start}"
            )
        for n, zone in enumerate(zones):
            spots = [Spot(bus, 3 * n + 1, place) for bus, place in zip(buses, places, strict=True)]
            self.along[zone] = spots[1:-1]
            yield f"new reactor.near{zone} bus1={spots[0].nodes} bus2=z{zone} {_LINK}"
            yield f"new reactor.far{zone} bus1={spots[-1].nodes} bus2={remote} {_LINK}"

    def _tie(self, first: Spot, second: Spot, reactance: float) -> Iterator[str]:
        middle = f"{first.bus}to{second.bus}"
        self.beyond.append(Spot(middle, backup=first.backup + second.backup))
        place = self._draw((0.05, 0.95))
        for end, length in ((first, place), (second, 1 - place)):
            yield (
                f"new line.{middle}{end.bus} bus1={end.bus} bus2={middle} length={length} "
                f"r1={reactance / 10} x1={reactance} r0={0.7 * reactance} x0={3 * reactance} "
                "c1=0 c0=0"
            )

    def _remote_systems(self) -> Iterator[str]:
        buses = remote_buses(self._case)
        for n, bus in enumerate(buses):
            zones = tuple(map(self._graph.zones.index, bus.lines))
            self.beyond.append(Spot(f"r{n}", backup=zones))
            self.same_bus |= dict.fromkeys(zones, zones)
            yield self._system(f"r{n}", bus.reactance)
            for start in range(0, len(zones), 2):
                yield from self._circuits(zones[start : start + 2], f"r{n}")
        # One more system, which no line of the yard reaches.
        further = Spot("further")
        yield self._system("further", self._draw((0.5, 2)) * min(bus.reactance for bus in buses))
        typical = np.mean(
            [line_impedance(line).positive.imag for line in self._case.lines.values()]
        )
        tied_to_further: tuple[int, ...] = ()
        for first, second in combinations([*self.beyond, further], 2):
            if self._rng.random() < _TIE_CHANCE:
                yield from self._tie(first, second, float(typical) * self._draw(_TIE_OVER_LINE))
                tied_to_further += first.backup if second is further else ()
        # A fault on that bus is one at the very end of each tie to it.
        self.beyond.append(further._replace(backup=tied_to_further))

    def _autotransformers(self) -> Iterator[str]:
        """Each is its leakage reactance, with the delta as a path to earth on the MV side."""
        for name, bay in self._case.autotransformers.items():
            zone = self._graph.zones.index(name)
            leakage = feeder_impedance(self._case, name).imag
            bus = f"mv{zone}"
            self.beyond.append(Spot(bus, backup=(zone,)))
            yield f"new reactor.auto{zone} bus1=z{zone} bus2={bus} r={leakage / 40} x={leakage}"
            yield f"new reactor.delta{zone} bus1={bus} z1=[1e6,0] z0=[0,{2 * leakage}]"
            if bay.mv_short_circuit_power is None:
                load = self._voltage**2 / POWER.si(bay.rated_power) * self._draw((1.5, 4))
                yield f"new reactor.load{zone} bus1={bus} r={load} x={load / 3}"
            else:
                yield self._system(bus, self._voltage**2 / POWER.si(bay.mv_short_circuit_power))
                # The MV network meets the grid again at the first remote bus.
                tie = leakage * self._draw((3, 10))
                yield f"new reactor.tie{zone} bus1={bus} bus2=r0 r={tie / 4} x={tie}"

    def _unit(self, name: str) -> Iterator[str]:
        """Every unit is a YNd11 here. The simulator turns its LV currents to its own clock."""
        unit = self._case.units[name]
        zone = self._graph.zones.index(name)
        low = VOLTAGE.si(unit.lv_voltage)
        power = POWER.si(unit.rated_power)
        own, generator = unit_reactances(self._case, name)
        impedance = (0.02 + 1j) * generator * (low / self._voltage) ** 2
        bus = f"g{zone}"
        self.generators[zone] = bus
        self.angles[bus] = self._draw((0.6, 1))
        yield (
            f"new vsource.{bus} bus1={bus} basekv={low / 1e3} pu={self._draw((1.02, 1.1))} "
            f"z1={_pair(impedance)} z0={_pair(impedance)} "
            f"z2={_pair(impedance * self._draw(_GENERATOR_Z2_OVER_Z1))}"
        )
        star = f"z{zone}" + ("" if unit.vector_group.is_earthed(0) else ".1.2.3.4")
        yield (
            f"new transformer.t{zone} buses=[{star} {bus}] conns=[wye delta] leadlag=lead "
            f"kvs=[{self._voltage / 1e3} {low / 1e3}] kvas=[{power / 1e3} {power / 1e3}] "
            f"%loadloss=0.3 xhl={100 * own * power / self._voltage**2}"
        )

    def _yard(self) -> Iterator[str]:
        for name in self._case.reactors:
            zone = self._graph.zones.index(name)
            reactance = feeder_impedance(self._case, name).imag
            yield f"new reactor.shunt{zone} bus1=z{zone} r={reactance / 300} x={reactance}"
        for q, (first, second) in enumerate(self._graph.ends):
            # In a closed ring these tiny impedances alone share out the current.
            x = self._draw(_BREAKER_OHMS)
            yield f"new reactor.q{q} bus1=z{first} bus2=z{second} r={x / 5} x={x}"
        for zone in range(len(self._graph.zones)):
            yield f"new reactor.leak{zone} bus1=z{zone} r=1e7 x=0"
