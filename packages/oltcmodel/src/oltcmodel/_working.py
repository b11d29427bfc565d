"""One fault's working, laid out so that an engineer can follow it by hand."""

from collections.abc import Iterator

import numpy as np

from oltcmodel import _formulas as f
from oltcmodel import _messages as msg
from oltcmodel._circuit import Circuits, Mode
from oltcmodel._impedance import work_star
from oltcmodel._network import Fault, Sweep
from oltcmodel._taps import TapGrid
from relaycore._kit import SIDES, Amount, Column, Side, Text, Worksheet

# Under this share of the whole star, an impedance or a current is rounding error.
_NEGLIGIBLE = 1e-7


def mode_name(mode: Mode) -> Text:
    """A mode in words, which JSON shows as `hv+mv`."""
    name = SIDES[mode[0]]
    for side in mode[1:]:
        name = msg.AND(first=name, second=SIDES[side])
    return name.keyed("+".join(mode))


def describe(taps: TapGrid, fault: Fault, row: int) -> Text:
    """A fault, its sources and its tap, in words."""
    text = msg.FAULT_CASE(
        fault=msg.FAULT_NAMES[fault.kind],
        bus=SIDES[fault.bus],
        mode=mode_name(fault.mode),
        tap=taps.label(row),
    )
    if fault.basis == "assumed":
        text = msg.AT_ASSUMED_LEVEL(fault=text)
    if fault.zero_sequence != "known":
        text = msg.AT_END[fault.zero_sequence](fault=text)
    return text


def ohms(impedance: complex) -> Text:
    """A complex impedance in words."""
    r, x = impedance.real, impedance.imag
    if abs(r) < _NEGLIGIBLE * abs(x):
        return msg.REACTIVE(sign="−" if x < 0 else "", x=Amount(round(abs(x), 6), "ohm", 4))
    return msg.COMPLEX(r=Amount(r, "", 4), sign="−" if x < 0 else "+", x=Amount(abs(x), "ohm", 4))


def _joined(template: Text, parts: list[Text]) -> Text:
    text = parts[0]
    for part in parts[1:]:
        text = template(first=text, second=part)
    return text


def _reduction(
    own: complex | None, legs: list[list[complex]], source: complex | None
) -> Text | None:
    """The other legs in parallel, behind the bus's own branch, beside the bus's own source."""
    series = [_joined(msg.AND, list(map(ohms, leg))) for leg in legs]
    paths = []
    if own is not None:
        behind = [msg.BRACKETS(text=leg) for leg in series]
        rest = [_joined(msg.PARALLEL, behind)] if behind else []
        paths.append(_joined(msg.AND, [ohms(own), *rest]))
    if source is not None:
        paths = [*(msg.BRACKETS(text=path) for path in paths), ohms(source)]
    return _joined(msg.PARALLEL, paths) if paths else None


def _impedances(admittances: list[complex]) -> list[complex | None]:
    return [1 / value if value else None for value in admittances]


def _positive(circuits: Circuits, n: int, row: int, bus: int) -> Text | None:
    star, sources = circuits.star[n, row].tolist(), _impedances(circuits.source[n, row].tolist())
    legs = [[star[w], z] for w, z in enumerate(sources) if z is not None and w != bus]
    return _reduction(star[bus] if legs else None, legs, sources[bus])


def _zero(circuits: Circuits, n: int, row: int, bus: int) -> Text | None:
    star, sources = circuits.star0[n, row].tolist(), _impedances(circuits.source0[n, row].tolist())
    if circuits.lone[bus]:
        return _reduction(star[bus], [], sources[bus])
    legs = [[1 / complex(circuits.hidden[n, row])]] if circuits.hidden[n, row] else []
    for w, z in enumerate(sources):
        if circuits.closed[n, 0, w]:
            legs.append([star[w]])
        elif circuits.passes[w] and z is not None and w != bus:
            legs.append([star[w], z])
    return _reduction(star[bus] if legs else None, legs, sources[bus])


def _work_fault_current(
    work: Worksheet, taps: TapGrid, sweep: Sweep, number: int, row: int, key: str, title: Text
) -> None:
    solved, fault = sweep._solved, sweep.faults[number]
    assert solved is not None
    n, bus = solved.of_fault[number], list(taps.ratios).index(fault.bus)
    y1 = complex(solved.positive.admittance[n, row, bus])
    y0 = complex(solved.zero.admittance[n, row, bus])
    for side, given in solved.circuits.given.items():
        if side in fault.mode:
            work.step(
                f"{key}_source_{side}",
                msg.SOURCE_IMPEDANCE(case=title, side=SIDES[side]),
                f.referred_source,
                voltage=given.voltage,
                short_circuit_power=given.voltage**2 / abs(given.impedance),
                ratio=float(taps.ratios[side][row]),
                tag=side.upper(),
            )
    source = msg.OUR_NETWORK if fault.basis == "sources" else msg.FROM_GIVEN_CURRENT
    how = msg.REDUCED(paths=_positive(solved.circuits, n, row, bus), result=ohms(1 / y1))
    work.fact(f"{key}_z1", msg.Z1(case=title), abs(1 / y1), "ohm", how=how, source=source)
    voltage, ratio = float(solved.circuits.emf[n, row]), float(taps.ratios[fault.bus][row])
    work.fact(f"{key}_emf", msg.EMF(case=title), voltage, "kV", how=msg.EMF_RULE, source=source)
    current, label = f"{key}_current", msg.FAULT_CURRENT(case=title, bus=SIDES[fault.bus])
    shared = {"voltage": voltage, "ratio": ratio, "tag": fault.bus.upper()}
    if fault.kind != "earth":
        formula = f.three_phase_current if fault.kind == "three_phase" else f.two_phase_current
        work.step(current, label, formula, positive=abs(1 / y1), **shared)  # type: ignore[arg-type]
    elif y0:
        how = msg.REDUCED(paths=_zero(solved.circuits, n, row, bus), result=ohms(1 / y0))
        work.fact(f"{key}_z0", msg.Z0(case=title), abs(1 / y0), "ohm", how=how, source=source)
        loop = 2 / y1 + 1 / y0
        how = msg.LOOP_RULE(result=ohms(loop))
        work.fact(f"{key}_loop", msg.LOOP(case=title), abs(loop), "ohm", how=how, source=source)
        work.step(current, label, f.earth_fault_current, loop=abs(loop), **shared)  # type: ignore[arg-type]


def _rows(taps: TapGrid, sweep: Sweep, number: int, row: int) -> Iterator[list[object]]:
    solved, fault = sweep._solved, sweep.faults[number]
    assert solved is not None
    sides: list[Side] = list(taps.ratios)
    n, bus, currents = solved.of_fault[number], sides.index(fault.bus), sweep.currents[number, row]
    sizes = np.abs(currents)
    flows = sizes > _NEGLIGIBLE * sweep.totals[number, row]
    angles = np.angle(currents, deg=True).round(1) + 0.0
    for w, side in enumerate(sides):
        own = sweep.inside and w == bus
        positive = round(abs(complex(solved.positive.shares[n, row, bus, w]) + own), 7)
        zero = round(abs(complex(solved.zero.shares[n, row, bus, w]) + own), 7)
        cells: list[object] = [SIDES[side], positive, zero if fault.kind == "earth" else None]
        for size, angle, flowing in zip(
            sizes[w].tolist(), angles[w].tolist(), flows[w], strict=True
        ):
            cells += [size, angle] if flowing else [0.0, None]
        yield cells


def show_fault(
    work: Worksheet, taps: TapGrid, sweep: Sweep, number: int, row: int, *, key: str, title: Text
) -> None:
    """Put one fault's impedances, its current and each CT's phase currents on the sheet."""
    fault = sweep.faults[number]
    if fault.basis == "sources":
        work_star(work, taps, row)
    _work_fault_current(work, taps, sweep, number, row, key, title)
    columns = [
        Column("side", msg.CT_OF),
        Column("positive_share", msg.POSITIVE_SHARE, "%"),
        Column("zero_share", msg.ZERO_SHARE, "%"),
    ]
    for phase in "ABC":
        columns.append(Column(f"current_{phase.lower()}", msg.PHASE(phase=phase), "A"))
        columns.append(Column(f"angle_{phase.lower()}", msg.PHASE(phase=phase), "deg"))
    caption = msg.CT_CURRENTS(case=title, fault=describe(taps, fault, row))
    work.table(f"{key}_currents", caption, columns, _rows(taps, sweep, number, row))
