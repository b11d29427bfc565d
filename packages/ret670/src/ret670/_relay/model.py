"""The relay's measuring and logic, on arrays. Phases run along the last axis, but in a sweep."""

from collections.abc import Sequence
from functools import lru_cache, reduce
from typing import Any, NamedTuple

import numpy as np

from oltcmodel import Sweep, phase_shift
from relaycore import POSITIVE, Transformer, rated_current
from relaycore.typing import Array, Flags, Phasors
from ret670._relay.values import Values

PHASES = "ABC"
# Above this bias, in per unit, an internal fault by the negative sequence overrides the harmonics.
HEAVY_BIAS = 1.1


def base_current(transformer: Transformer) -> float:
    """The HV winding's rated current, in amperes. A relay's own IB is `Values.base_current`."""
    return float(rated_current.raw(transformer.volt_amperes("hv"), transformer.volts("hv")))


@lru_cache
def _matrices(
    connections: tuple[str, ...], clocks: tuple[int, ...], subtracts: tuple[bool, ...]
) -> Array:
    reference = clocks[connections.index("Y") if "Y" in connections else 0]
    pairs = zip(clocks, subtracts, strict=True)
    every = np.array(
        [phase_shift((clock - reference) % 12, zero_sequence=not off) for clock, off in pairs]
    )
    every.flags.writeable = False
    return every


def matrices(values: Values) -> Array:
    """Each winding's matrix. The reference is the first star winding, or else HV."""
    return _matrices(values.connections, values.clocks, values.subtract_zero_sequence)


def compensate(values: Values, currents: Sequence[Any]) -> list[Any]:
    """Each winding's per-unit currents, turned onto the reference."""
    return [current @ turn.T for current, turn in zip(currents, matrices(values), strict=True)]


def ct_matrices(values: Values) -> list[Array]:
    """What the wiring of each winding's CTs makes of its primary currents."""
    turns = values.ct_turns or (0,) * len(values.clocks)
    return [phase_shift(turn % 12, zero_sequence=True) for turn in turns]


def primary_matrices(values: Values) -> Array:
    """For each winding, from primary amperes to per unit on the reference."""
    turned = matrices(values)
    if values.ct_turns:
        turned = turned @ np.array(ct_matrices(values))
    return np.asarray(np.array(values.scales)[:, None, None] * turned)


def compensate_sweep(values: Values, sweep: Sweep) -> Phasors:
    """A sweep's `measured` currents in per unit and turned onto the reference.

    They run by (side, phase, tap row, fault), since numpy is quick only along a long last axis.
    """
    measured = sweep.measured.transpose(2, 3, 1, 0)
    sides, phases, rows, faults = measured.shape
    compensated = primary_matrices(values) @ measured.reshape(sides, phases, rows * faults)
    return np.asarray(compensated).reshape(measured.shape)


def sweep_differential(compensated: Phasors) -> Array:
    """The largest differential current of a compensated sweep, by (fault, tap row)."""
    return np.asarray(np.abs(compensated.sum(axis=0)).max(axis=0).T)


def largest(magnitudes: Array) -> Array:
    """The largest of three phases. A reduction along so short an axis is many times slower."""
    return np.asarray(
        np.maximum(np.maximum(magnitudes[..., 0], magnitudes[..., 1]), magnitudes[..., 2])
    )


def measure(compensated: Sequence[Phasors]) -> tuple[Phasors, Array]:
    """The differential phasors, and the bias that the three phases share."""
    return reduce(np.add, compensated), largest(reduce(np.maximum, map(np.abs, compensated)))


def any_phase(flags: Flags) -> Flags:
    """Whether any of three phases is true."""
    return np.asarray(flags[..., 0] | flags[..., 1] | flags[..., 2])


class Direction(NamedTuple):
    """Where the negative sequence places the fault. With neither true, there is no decision."""

    internal: Flags
    external: Flags


def discriminate(values: Values, compensated: Sequence[Phasors]) -> Direction:
    """Compare the negative sequence of W1, and with three windings of W2, with all the others'."""
    negative = [winding @ (POSITIVE / 3) for winding in compensated]
    total = reduce(np.add, negative)
    inside = np.zeros(np.shape(total), dtype=bool)
    outside = np.zeros(np.shape(total), dtype=bool)
    for own in negative[:-1] if values.neg_seq_enabled else ():
        others = total - own
        measurable = np.minimum(np.abs(own), np.abs(others)) >= values.i_min_neg_seq
        aligned = np.abs(np.angle(own * others.conj(), deg=True)) <= values.neg_seq_roa
        inside |= measurable & aligned
        outside |= measurable & ~aligned
    # What the relay makes of two comparisons that disagree is not known to us.
    return Direction(internal=np.asarray(inside & ~outside), external=np.asarray(outside & ~inside))


class Decision(NamedTuple):
    """The relay's signals, phase by phase."""

    second: Flags
    fifth: Flags
    blocked: Flags
    restrained: Flags
    unrestrained: Flags


def decide(
    values: Values,
    *,
    started: Flags,
    differential: Array,
    bias: Array,
    second: Any,
    fifth: Any,
    direction: Direction,
) -> Decision:
    """Blocking and tripping, from the magnitudes of the differential current's harmonics."""
    can_block = started & ~(direction.internal & (bias > HEAVY_BIAS))[..., None]
    by_second = can_block & (second > values.second_harmonic * differential)
    by_fifth = can_block & (fifth > values.fifth_harmonic * differential)
    own = by_second | by_fifth
    crosses = any_phase(own) & (direction.external | values.cross_block)
    blocked = own | (started & crosses[..., None])
    return Decision(by_second, by_fifth, blocked, started & ~blocked, differential > values.id_unre)
