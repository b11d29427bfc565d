"""The relay's measuring and logic, on arrays. Phases run along the last axis."""

from collections.abc import Sequence
from functools import cache, reduce
from typing import Any, NamedTuple

import numpy as np

from relaycore import Transformer
from relaycore._kit import Array, Flags, Phasors, rated_voltage
from ret670._choice import base_current
from ret670._settings import Values

PHASES = "ABC"


@cache
def matrix(lag: int, subtract_zero_sequence: bool) -> Array:
    """What turns the currents of a winding that lags the reference by `lag` × 30° onto it."""
    shift = np.arange(3)[None, :] - np.arange(3)[:, None]
    turned = 2 / 3 * np.cos(np.radians(30 * lag + 120 * shift))
    if not subtract_zero_sequence and lag % 2 == 0:
        turned += 1 / 3 if lag % 4 == 0 else -1 / 3
    turned.flags.writeable = False
    return np.asarray(turned)


def matrices(values: Values) -> list[Array]:
    """Each winding's matrix. The reference is the first star winding, or else HV."""
    reference = values.clocks[values.connections.index("Y") if "Y" in values.connections else 0]
    pairs = zip(values.clocks, values.subtract_zero_sequence, strict=True)
    return [matrix((clock - reference) % 12, subtract) for clock, subtract in pairs]


def per_unit_scales(transformer: Transformer) -> list[float]:
    """For each winding, what one primary ampere is in per unit."""
    base = base_current(transformer) * rated_voltage(transformer, "hv")
    return [rated_voltage(transformer, side) / base for side in transformer.windings]


def compensate(values: Values, currents: Sequence[Any]) -> list[Any]:
    """Each winding's per-unit currents, turned onto the reference."""
    return [current @ turn.T for current, turn in zip(currents, matrices(values), strict=True)]


def largest(magnitudes: Array) -> Array:
    """The largest of three phases. A reduction along so short an axis is many times slower."""
    return np.asarray(
        np.maximum(np.maximum(magnitudes[..., 0], magnitudes[..., 1]), magnitudes[..., 2])
    )


def measure(compensated: Sequence[Phasors]) -> tuple[Phasors, Array]:
    """The differential phasors, and the bias that the three phases share."""
    return reduce(np.add, compensated), largest(reduce(np.maximum, map(np.abs, compensated)))


class Decision(NamedTuple):
    """The relay's signals, phase by phase."""

    second: Flags
    fifth: Flags
    blocked: Flags
    restrained: Flags
    unrestrained: Flags


def decide(
    values: Values, started: Flags, differential: Array, second: Any, fifth: Any
) -> Decision:
    """Blocking and tripping, from the magnitudes of the differential current's harmonics."""
    by_second = started & (second > values.second_harmonic * differential)
    by_fifth = started & (fifth > values.fifth_harmonic * differential)
    blocked = by_second | by_fifth
    if values.cross_block:
        blocked = started & blocked.any(axis=-1, keepdims=True)
    return Decision(by_second, by_fifth, blocked, started & ~blocked, differential > values.id_unre)
