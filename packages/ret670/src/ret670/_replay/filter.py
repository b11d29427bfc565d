"""From samples to phasors, and the relay's two memories: the bias's decay and the reset ratio."""

import math
from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from relaycore import InputError, Worksheet
from relaycore.typing import Array, Flags, Phasors
from ret670._words import tr

# The fifth harmonic needs eleven, and the relay itself takes twenty.
_FEWEST_PER_CYCLE = 12
_MOST_PER_CYCLE = 4096
_RELAY_PER_CYCLE = 20

_MOST_SAMPLES = 1_000_000


def on_even_grid(
    work: Worksheet, time: Array, frequency: float, currents: Sequence[Array]
) -> tuple[Array, float, list[Array]]:
    """The times, the samples in a cycle, and the currents, all at one rate."""
    gaps = np.diff(time)
    slowest = 1 / (frequency * gaps.max())
    fastest = 1 / (frequency * gaps.min())
    if slowest < _FEWEST_PER_CYCLE - 0.1 or fastest > _MOST_PER_CYCLE:
        raise InputError(
            tr(
                "has {got} samples a cycle, and the model needs from {low} to {high}; export it at "
                "another rate",
                low=_FEWEST_PER_CYCLE,
                high=_MOST_PER_CYCLE,
                got=float(slowest if slowest < _FEWEST_PER_CYCLE else fastest),
            )
        )
    if time[-1] * frequency < 2:
        raise InputError(tr("is shorter than two cycles; export a longer part"))
    # Time stamps are whole microseconds, so even ones differ by one.
    if np.ptp(gaps) < 1.5e-6:
        return time, round(float(len(gaps) / time[-1] / frequency), 4), list(currents)
    per_cycle = min(round(fastest), int(_MOST_SAMPLES / time[-1] / frequency))
    even = np.arange(int(time[-1] * frequency * per_cycle) + 1) / (frequency * per_cycle)
    work.note(
        "resampled",
        tr.plural(
            "The record's sampling rate varies, so it is interpolated to {count} sample a cycle.",
            "The record's sampling rate varies, so it is interpolated to {count} samples a cycle.",
            count=per_cycle,
        ),
    )
    return (
        even,
        per_cycle,
        [np.stack([np.interp(even, time, phase) for phase in c.T], axis=-1) for c in currents],
    )


@lru_cache(maxsize=16)
def _weights(per_cycle: float) -> Phasors:
    """A least-squares fit of harmonics to one cycle. For whole samples a cycle it is the DFT."""
    length = math.ceil(per_cycle)
    top = min(9, (int(per_cycle) - 1) // 2)
    angles = 2 * np.pi / per_cycle * np.outer(np.arange(length), np.arange(-top, top + 1))
    return np.asarray(np.sqrt(2) * np.linalg.pinv(np.exp(1j * angles))[top:])


def harmonic(samples: Array, per_cycle: float, order: int) -> Phasors:
    """The rms phasors of one harmonic over each whole cycle, from the first on."""
    weights = _weights(per_cycle)[order]
    phases = [np.correlate(p, weights.real) + 1j * np.correlate(p, weights.imag) for p in samples.T]
    return np.stack(phases, axis=-1)


def decaying(bias: Array, per_cycle: float, decay: float) -> Array:
    """The bias, which falls by no more than `decay` in a twentieth of a cycle."""
    fall = np.arange(len(bias)) * (math.log(decay) * _RELAY_PER_CYCLE / per_cycle)
    return np.asarray(np.exp(np.maximum.accumulate(np.log(bias + 1e-300) - fall) + fall))


def latched(picks_up: Flags, holds: Flags) -> Flags:
    """True from each pick-up for as long as it holds."""
    index = np.arange(len(picks_up))[:, None]
    last_set, last_reset = (
        np.maximum.accumulate(np.where(flags, index, -1)) for flags in (picks_up, ~holds)
    )
    return np.asarray(last_set > last_reset)
