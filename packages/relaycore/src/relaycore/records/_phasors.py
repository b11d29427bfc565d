"""Phasors, and the one-cycle filter that finds them."""

import math
from collections.abc import Mapping
from functools import lru_cache

import numpy as np
from attrs import field, frozen

from relaycore._errors import InputError, excerpt
from relaycore._words import tr
from relaycore.i18n._text import Text
from relaycore.typing import Array, Phasors

POSITIVE: Phasors = np.exp(-2j * np.pi / 3 * np.arange(3))
"""The phases A, B and C of a positive sequence of size 1."""
POSITIVE.flags.writeable = False

_TOP_HARMONIC = 9


def _top(per_cycle: float) -> int:
    return min(_TOP_HARMONIC, (int(per_cycle) - 1) // 2)


@lru_cache(maxsize=16)
def _weights(per_cycle: float) -> Phasors:
    """A least-squares fit of harmonics to one cycle. For whole samples a cycle it is the DFT."""
    top = _top(per_cycle)
    orders = np.arange(-top, top + 1)
    angles = 2 * np.pi / per_cycle * np.outer(np.arange(math.ceil(per_cycle)), orders)
    return np.asarray(np.sqrt(2) * np.linalg.pinv(np.exp(1j * angles))[top:])


@frozen(kw_only=True, eq=False)
class Waveforms:
    """Evenly spaced samples with no gap, ready for the filter. `Record.waveforms` makes them.

    Args:
        time: Each sample's time in seconds.
        samples: The values, with time on the first axis.
        frequency: The system's frequency in hertz.
        per_cycle: The samples in a cycle, which need not be a whole number.
        warnings: What was mended or is doubtful, by a stable key.

    Examples:
        >>> import numpy as np
        >>> time = np.arange(40) / 1000
        >>> samples = 100 * np.sqrt(2) * np.sin(2 * np.pi * 50 * time)
        >>> waves = Waveforms(time=time, samples=samples, frequency=50, per_cycle=20)
        >>> last = waves.phasors()[-1]
        >>> round(float(abs(last)), 6), round(float(np.angle(last, deg=True)), 6)
        (100.0, -90.0)
    """

    time: Array = field(repr=False)
    samples: Array = field(repr=False)
    frequency: float
    per_cycle: float
    warnings: Mapping[str, Text] = field(factory=dict)

    @property
    def phasor_time(self) -> Array:
        """The time of each of `phasors`: that of the last sample in its cycle."""
        return self.time[math.ceil(self.per_cycle) - 1 :]

    def phasors(self, *, harmonic: int = 1) -> Phasors:
        """Filter each whole cycle, moving on by one sample at a time.

        The filter is a least-squares fit of the harmonics up to the ninth. For a whole number of
        samples a cycle it is the discrete Fourier transform.

        Args:
            harmonic: The order, from 1 to 9.

        Returns:
            Rms phasors in the samples' unit, with `phasor_time` on the first axis. A steady wave
            gives a steady phasor, whose angle is against a cosine that peaks at the first sample.

        Raises:
            InputError: If the samples are too few for that harmonic.
        """
        length = math.ceil(self.per_cycle)
        if harmonic not in range(1, _top(self.per_cycle) + 1) or len(self.samples) < length:
            raise InputError(
                tr("the samples are too few for harmonic {got}", got=excerpt(harmonic)), "harmonic"
            )
        columns = self.samples.reshape(len(self.samples), -1)
        turn = np.exp(-2j * np.pi * harmonic / self.per_cycle * np.arange(len(columns)))[:, None]
        if length == self.per_cycle:
            sums = columns * (turn * (np.sqrt(2) / length))
            np.cumsum(sums, axis=0, out=sums)
            found = sums[length - 1 :].copy()
            found[1:] -= sums[:-length]
        else:
            weights = _weights(self.per_cycle)[int(harmonic)]
            fitted = [
                np.correlate(column, weights.real) + 1j * np.correlate(column, weights.imag)
                for column in columns.T
            ]
            found = np.stack(fitted, axis=-1) * turn[: len(fitted[0])]
        return np.asarray(found.reshape(len(found), *self.samples.shape[1:]))
