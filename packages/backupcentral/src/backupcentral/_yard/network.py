"""The impedances behind the yard, for the sensitivities and the study."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from backupcentral._case import Case, Line
from relaycore.kinds import LENGTH, LINE_IMPEDANCE, PERCENT, POWER, VOLTAGE

_LINE_KEYS = ("length", "r1", "x1", "r0", "x0", "remote_short_circuit_power")
_UNIT_KEYS = ("uk", "generator_reactance")


class Sequences(NamedTuple):
    """An element's positive- and zero-sequence impedance, in ohms at the yard's voltage."""

    positive: complex
    zero: complex


def lacking(case: Case) -> Iterator[str]:
    """The keys that a network calculation needs and the case does not give."""
    for table, keys in (("lines", _LINE_KEYS), ("units", _UNIT_KEYS)):
        for name, bay in getattr(case, table).items():
            yield from (f"{table}.{name}.{key}" for key in keys if getattr(bay, key) is None)


def line_impedance(line: Line) -> Sequences:
    """A whole line's. What the case does not give counts as 0."""
    length = 0.0 if line.length is None else LENGTH.si(line.length)
    r1, x1, r0, x0 = (
        0.0 if z is None else LINE_IMPEDANCE.si(z) * length
        for z in (line.r1, line.x1, line.r0, line.x0)
    )
    return Sequences(complex(r1, x1), complex(r0, x0))


def remote_buses(case: Case) -> Mapping[tuple[str, ...], float]:
    """The lines that end on each remote bus, and the least reactance stated behind it."""
    groups: dict[object, list[str]] = {}
    for name, line in case.lines.items():
        groups.setdefault(line.remote_bus or (name,), []).append(name)
    voltage = VOLTAGE.si(case.yard.voltage)
    return {
        tuple(names): voltage**2
        / max(
            POWER.si(p)
            for n in names
            if (p := case.lines[n].remote_short_circuit_power) is not None
        )
        for names in groups.values()
    }


def unit_reactances(case: Case, name: str) -> tuple[float, float]:
    """A unit's transformer and generator reactances."""
    unit = case.units[name]
    assert unit.uk is not None
    assert unit.generator_reactance is not None
    base = VOLTAGE.si(case.yard.voltage) ** 2 / POWER.si(unit.rated_power)
    return base * PERCENT.si(unit.uk), base * PERCENT.si(unit.generator_reactance)


def behind(case: Case, faulted: str) -> Sequences | None:
    """The yard as a source for one line, or None if nothing else feeds it.

    Every breaker is closed, and the strongest unit is off if there are several.
    """
    positive = zero = 0j
    units = sorted(case.units, key=lambda name: sum(unit_reactances(case, name)))
    for name in units[1:] or units:
        own, generator = unit_reactances(case, name)
        positive += 1 / (1j * (own + generator))
        zero += case.units[name].vector_group.is_earthed(0) / (1j * own)
    for names, source in remote_buses(case).items():
        if lines := [line_impedance(case.lines[name]) for name in names if name != faulted]:
            positive += 1 / (1j * source + 1 / sum(1 / z.positive for z in lines))
            zero += 1 / (1j * source + 1 / sum(1 / z.zero for z in lines))
    return Sequences(1 / positive, 1 / zero) if positive and zero else None
