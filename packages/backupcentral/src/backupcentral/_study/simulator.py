"""A yard in OpenDSS. Elements are named by number, so a user's text never enters a script."""

from collections.abc import Collection, Iterator
from contextlib import contextmanager
from itertools import pairwise
from typing import Any

import numpy as np

from backupcentral._case import Case
from backupcentral._protection.elements import sequence
from backupcentral._words import tr
from backupcentral._yard.graph import Graph
from backupcentral._yard.network import line_impedance, remote_buses, unit_reactances
from backupcentral._yard.snapshots import State
from relaycore import POSITIVE, SQRT3, InputError, load_extra
from relaycore.kinds import CURRENT, POWER, VOLTAGE
from relaycore.typing import Phasors

STUDY_EXTRA = "dss-python rich"
PLACES = (0.01, 0.25, 0.5, 0.75, 0.99)

# The study's own assumptions, for what a yard file does not give.
_X_OVER_R = 20
_ZERO_SEQUENCE_CHARGING = 0.7
_BREAKER_OHMS = (0.01, 0.04)
_OPEN_OHMS = 1e10


def new_engine() -> Any:
    """An OpenDSS of our own, apart from any that the caller uses."""
    return load_extra("dss", install=STUDY_EXTRA).DSS.NewContext()


def _source(name: str, bus: str, voltage: float, reactance: float) -> str:
    r = reactance / _X_OVER_R
    z = f"[{r},{reactance}]"
    return f"new vsource.{name} bus1={bus} basekv={voltage / 1e3} z1={z} z0={z}"


def _lines(case: Case) -> Iterator[str]:
    voltage = VOLTAGE.si(case.yard.voltage)
    names = list(case.lines)
    for remote, (group, reactance) in enumerate(remote_buses(case).items()):
        yield _source(f"remote{remote}", f"r{remote}", voltage, reactance)
        for name in group:
            n = names.index(name)
            (one, zero) = line_impedance(case.lines[name])
            charging = 1e6 * SQRT3 * CURRENT.si(case.lines[name].no_load_current) / voltage
            buses = pairwise([f"z{n}", *(f"w{n}p{p}" for p in range(len(PLACES))), f"r{remote}"])
            for part, ((a, b), length) in enumerate(
                zip(buses, np.diff([0, *PLACES, 1]), strict=True)
            ):
                yield (
                    f"new line.w{n}s{part} bus1={a} bus2={b} length={length} "
                    f"r1={one.real} x1={one.imag} "
                    f"r0={zero.real} x0={zero.imag} "
                    f"b1={charging} b0={charging * _ZERO_SEQUENCE_CHARGING}"
                )


def _units(case: Case) -> Iterator[str]:
    high = VOLTAGE.si(case.yard.voltage)
    for n, (name, unit) in enumerate(case.units.items()):
        low = VOLTAGE.si(unit.lv_voltage)
        power = POWER.si(unit.rated_power)
        (own, generator) = unit_reactances(case, name)
        yield _source(f"g{n}", f"g{n}", low, generator * (low / high) ** 2)
        star = f"z{len(case.lines) + n}" + ("" if unit.vector_group.is_earthed(0) else ".1.2.3.4")
        yield (
            f"new transformer.t{n} buses=[{star} g{n}] conns=[wye delta] leadlag=lead "
            f"kvs=[{high / 1e3} {low / 1e3}] kvas=[{power / 1e3} {power / 1e3}] "
            f"%loadloss=0.3 xhl={100 * own * power / high**2}"
        )


class Simulator:
    """One yard with some breakers open. Each unit is a YNd11, turned to its clock on reading."""

    def __init__(
        self,
        engine: Any,
        case: Case,
        graph: Graph,
        opened: Collection[int],
        rng: "np.random.Generator",
        *,
        units_on: bool,
    ) -> None:
        self._engine = engine
        self._case = case
        self._graph = graph
        self._opened = list(opened)
        self._units = range(len(case.units) if units_on else 0)
        self.run(
            "clear",
            "new circuit.yard bus1=unused",
            *_lines(case),
            *(_units(case) if units_on else ()),
        )
        for q, (first, second) in enumerate(graph.ends):
            # In a closed ring these tiny impedances alone share out the current.
            x = _OPEN_OHMS if q in opened else rng.uniform(*_BREAKER_OHMS)
            self.run(f"new reactor.q{q} bus1=z{first} bus2=z{second} r={x / 5} x={x}")
        for zone in range(len(graph.zones)):
            self.run(f"new reactor.leak{zone} bus1=z{zone} r=1e8 x=0")
        self.run(
            *(f"new fault.f{n} phases={n} bus1=unused enabled=no" for n in (1, 2, 3)),
            "set controlmode=off",
        )

    def run(self, *commands: str) -> None:
        """Send OpenDSS commands."""
        for command in commands:
            self._engine.Text.Command = command

    def set_angle(self, degrees: float) -> None:
        """Advance the units, or with none running the first remote system, against the rest."""
        if self._units:
            self.run(*(f"vsource.g{n}.angle={30 + degrees}" for n in self._units))
        else:
            self.run(f"vsource.remote0.angle={degrees}")

    def _read(self, element: str, what: str) -> Phasors:
        circuit = self._engine.ActiveCircuit
        circuit.SetActiveElement(element)
        return np.array(getattr(circuit.ActiveCktElement, what)[:6]).view(complex)

    def solve(self) -> State:
        """The phasors, by (item, phase)."""
        solution = self._engine.ActiveCircuit.Solution
        solution.Solve()
        if not solution.Converged:
            raise InputError(tr("OpenDSS finds no solution for this yard; check its impedances"))
        currents = np.array(
            [self._read(f"reactor.q{q}", "Currents") for q in range(len(self._graph.ends))]
        )
        currents[self._opened] = 0
        voltages = np.array(
            [self._read(f"reactor.leak{z}", "Voltages") for z in range(len(self._graph.zones))]
        )
        lv = np.zeros((len(self._case.units), 3), dtype=complex)
        for n, unit in zip(self._units, self._case.units.values(), strict=False):
            lv[n] = -self._read(f"vsource.g{n}", "Currents")
            if (clock := unit.vector_group.clocks[1]) != 11:
                turned = POSITIVE * np.exp(1j * np.radians(30 * (11 - clock)))
                lv[n] = sequence(lv[n], 1) * turned + sequence(lv[n], 2) * turned.conj()
        return State(currents, voltages, lv)

    def with_fault(self, bus: str, phases: str, earth: bool, ohms: float) -> State:
        """The phasors in a fault. `ohms` is between two phases, or else in each to earth."""
        nodes = [str("ABC".index(phase) + 1) for phase in phases]
        near, far = (
            (nodes[:1], nodes[1:]) if len(nodes) == 2 and not earth else (nodes, ["0"] * len(nodes))
        )
        name = f"fault.f{len(near)}"
        first, second = (".".join([bus, *end]) for end in (near, far))
        self.run(f"edit {name} bus1={first} bus2={second} r={ohms} enabled=yes")
        state = self.solve()
        self.run(f"edit {name} enabled=no")
        return state

    @contextmanager
    def open_pole(self, line: int, phase: str) -> Iterator[None]:
        """Hold one phase of a line open at the yard's end."""
        pole = f"line.w{line}s0 1 {'ABC'.index(phase) + 1}"
        self.run(f"open {pole}")
        yield
        self.run(f"close {pole}")
