"""The proof that no through current trips the relay: every tap, bus, fault type and CT error."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from oltcmodel._kit import ThroughFaults
from relaycore import VectorGroup
from relaycore._kit import (
    POSITIVE,
    Amount,
    Array,
    Phasors,
    Side,
    Text,
    Worksheet,
    need_vector_group,
    words,
)
from ret670 import _formulas as f
from ret670 import _messages as msg
from ret670._choice import base_current
from ret670._model import compensate, largest, measure
from ret670._settings import Values


class Sweep(NamedTuple):
    """One bus's operating points, by (tap, error, fault, current)."""

    bus: Side
    faults: tuple[Text, ...]
    bias: Array
    differential: Array
    usage: Array


def _patterns(group: VectorGroup, index: int) -> tuple[tuple[Text, ...], Phasors, Phasors]:
    """Fault types, and their currents into HV and out to the bus, per unit of three-phase current.

    They follow from how the windings turn each sequence, and owe nothing to the relay's matrices.
    """
    if index == 0:
        # An earth fault outside the HV terminals draws zero-sequence current through one CT set.
        return (msg.EARTH_FAULT,), np.full((1, 3), 1 / 3 + 0j), np.zeros((1, 3), dtype=complex)
    clock = group.clocks[index]
    # Positive, negative and zero sequence at the bus, and zero sequence in HV.
    cases = [(msg.THREE_PHASE, (1.0, 0.0, 0.0, 0.0)), (msg.TWO_PHASE, (0.5, -0.5, 0.0, 0.0))]
    if group.is_earthed(index):
        # HV carries anything from none of it, where a delta closes it, to all of it.
        cases.append((msg.EARTH_FAULT, (1 / 3, 1 / 3, 1 / 3, 0.0)))
        if group.is_earthed(0) and group.is_star(0) and group.is_star(index):
            cases.append(
                (msg.EARTH_FAULT, (1 / 3, 1 / 3, 1 / 3, 1 / 3 if clock % 4 == 0 else -1 / 3))
            )
    one, two, zero, hv_zero = np.array([parts for _, parts in cases]).T[..., None]
    ahead = POSITIVE * np.exp(1j * np.radians(30 * clock))
    hv = one * ahead + two * ahead.conj() + hv_zero
    return tuple(name for name, _ in cases), hv, one * POSITIVE + two * POSITIVE.conj() + zero


def _readings(ct_error: float, equalisation: float) -> Array:
    """What the HV and the bus's CTs read, per ampere: either one low, and Δf put either way."""
    low, lower, high = 1 - ct_error, (1 - ct_error) * (1 - equalisation), 1 + equalisation
    return np.array([(low, high), (lower, 1), (high, low), (1, lower)])


def _sweep(faults: ThroughFaults, values: Values, bus: Side, readings: Array) -> Sweep:
    transformer = faults.taps.transformer
    sides = list(transformer.windings)
    names, hv, out = _patterns(need_vector_group(transformer), sides.index(bus))
    reads = readings.T[..., None, None]
    currents = [np.zeros(3, dtype=complex) for _ in sides]
    currents[sides.index(bus)] = -faults.taps.mismatch[bus][:, None, None, None] * reads[1] * out
    currents[0] = currents[0] + reads[0] * hv
    phasors, unit_bias = measure(compensate(values, currents))
    unit_differential = largest(np.abs(phasors))

    known = faults.maximum.get(bus)
    if known is None:
        known = np.full(len(faults.taps.offsets), max(c.max() for c in faults.maximum.values()))
    top = np.maximum(known / base_current(transformer), 1.0)[:, None, None]
    # The path is a ray and the characteristic is straight between its knees, so the closest
    # approach is at a knee or at the end.
    knees = [
        np.minimum(end / np.maximum(unit_bias, 1e-9), top)
        for end in (values.end_section1, values.end_section2)
    ]
    levels = np.stack([*knees, np.broadcast_to(top, unit_bias.shape)], axis=-1)
    bias, differential = unit_bias[..., None] * levels, unit_differential[..., None] * levels
    usage = differential / np.minimum(values.threshold(bias), values.id_unre)
    return Sweep(bus, names, bias, differential, usage)


def worst_point(sweeps: Sequence[Sweep]) -> tuple[Sweep, tuple[np.intp, ...]]:
    """The sweep with the least margin, and the place in it. Of equals, the first."""
    worst = max(sweeps, key=lambda sweep: round(float(sweep.usage.max()), 9))
    return worst, np.unravel_index(worst.usage.round(9).argmax(), worst.usage.shape)


def check_stability(
    work: Worksheet, faults: ThroughFaults, values: Values, ct_error: float, equalisation: float
) -> list[Sweep]:
    """Check the worst operating point, and give them all."""
    if not faults.maximum:
        work.unchecked("through_fault_stability", msg.STABILITY, words.NO_FAULT_CURRENTS)
        return []
    transformer, readings = faults.taps.transformer, _readings(ct_error, equalisation)
    buses = list(transformer.windings)
    if values.subtract_zero_sequence[0] or not need_vector_group(transformer).is_earthed(0):
        del buses[0]
    sweeps = [_sweep(faults, values, bus, readings) for bus in buses]
    worst, place = worst_point(sweeps)
    bias, differential = float(worst.bias[place]), float(worst.differential[place])
    where = msg.WORST_POINT(
        fault=worst.faults[place[2]],
        bus=words.WORDS[worst.bus],
        tap=faults.taps.label(int(place[0])),
        low=words.WORDS["hv" if place[1] < 2 else worst.bus],
    )
    work.fact("worst_bias", msg.WORST_BIAS, bias, "pu", how=where, source=msg.MODEL)
    work.fact(
        "worst_differential",
        msg.WORST_DIFFERENTIAL,
        differential,
        "pu",
        how=where,
        source=msg.MODEL,
    )
    limit = work.step(
        "worst_threshold", msg.WORST_THRESHOLD, f.threshold, bias, *values.characteristic
    )
    detail = msg.STABILITY_DETAIL(
        where=where,
        differential=Amount(differential, "pu", 4),
        bias=Amount(bias, "pu", 4),
        limit=Amount(min(limit, values.id_unre), "pu", 4),
    )
    work.check(
        "through_fault_stability", msg.STABILITY, float(worst.usage[place]), "<", 1.0, detail=detail
    )
    return sweeps
