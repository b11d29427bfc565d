"""From the channels that a job uses to samples that the filter can take."""

import math
from collections.abc import Sequence

import numpy as np
from attrs import evolve

from relaycore._errors import InputError
from relaycore._words import tr
from relaycore.i18n._text import Amount
from relaycore.records._channel import Channel
from relaycore.records._config import Warnings
from relaycore.records._data import MAX_SAMPLES
from relaycore.records._gaps import runs
from relaycore.records._phasors import Waveforms
from relaycore.typing import Array

# The fifth harmonic needs eleven. A recorder that follows the frequency falls a little short of 12.
_FEWEST_PER_CYCLE = 12
_MOST_PER_CYCLE = 4096
# Our own bound. At 3 % off, some 4 % of a sine wave is read as its second harmonic.
_FREQUENCY_WITHIN = 0.03
_USUAL_FREQUENCIES = (50.0, 60.0)
_LARGEST_VALUE = 1e12
_SPECTRUM_SAMPLES = 50_000


def _fast_part(time: Array, frequency: float, first: int, warnings: Warnings) -> slice:
    """The first two cycles or more that are sampled fast enough."""
    steps = np.diff(time)
    fast = steps * frequency < 1 / (_FEWEST_PER_CYCLE - 0.5)
    if not fast.any():
        raise InputError(
            tr(
                "has {got} samples a cycle, and the filter needs at least {low}; export it at "
                "another rate",
                low=_FEWEST_PER_CYCLE,
                got=Amount(float(1 / (frequency * steps.min())), "", 3),
            )
        )
    # One long step between fast ones is no slow section: the recorder lost samples there.
    lost = ~fast[1:-1] & fast[:-2] & fast[2:]
    if lost.any():
        n = int(lost.argmax()) + 1
        raise InputError(
            tr(
                "has no samples from {start} to {end}, after sample {sample}; choose a time "
                "window on one side of that gap",
                start=Amount(float(time[n]), "s"),
                end=Amount(float(time[n + 1]), "s"),
                sample=first + n,
            )
        )
    starts, ends = runs(fast)
    enough = (time[ends] - time[starts]) * frequency >= 2 - 1e-9
    if not enough.any():
        raise InputError(tr("is shorter than two cycles; export a longer part"))
    start = int(starts[enough][0])
    end = int(ends[enough][0])
    if not fast.all():
        warnings["slow_part_left_out"] = tr(
            "Only the part from {start} to {end} is used, of a record that runs to {last}. Beside "
            "it there are fewer than {low} samples a cycle. A time window can choose another part.",
            start=Amount(float(time[start]), "s"),
            end=Amount(float(time[end]), "s"),
            last=Amount(float(time[-1]), "s"),
            low=_FEWEST_PER_CYCLE,
        )
    return slice(start, end + 1)


def _check_whole(channel: Channel, samples: Array, time: Array, first: int) -> None:
    usable = np.abs(samples) < _LARGEST_VALUE
    if not usable.any():
        raise InputError(
            tr(
                'the channel "{name}" has no values, or its line in the .cfg has no multiplier '
                "that can be read; choose another channel",
                name=channel.name,
            )
        )
    if not usable.all():
        n = int(usable.argmin())
        raise InputError(
            tr(
                'the channel "{name}" has a missing sample, number {sample} at {time}; choose a '
                "time window without gaps",
                name=channel.name,
                sample=first + n,
                time=Amount(float(time[n]), "s"),
            )
        )


def _is_clipped(channel: Channel, samples: Array, time: Array, frequency: float) -> bool:
    """Whether the wave touches the gap mark, or rests at an end of its range."""
    for extreme in (samples.min(), samples.max()):
        if any(math.isclose(extreme, mark, rel_tol=1e-9) for mark in channel._marks):
            return True
        if any(math.isclose(extreme, rail, rel_tol=1e-9) for rail in channel._rails):
            starts, ends = runs(samples == extreme)
            if ((time[ends - 1] - time[starts]) * frequency > 0.02).any():
                return True
    return False


def _even_times(time: Array, frequency: float, warnings: Warnings) -> tuple[Array, float]:
    """Evenly spaced times, and how many of them make a cycle."""
    steps = np.diff(time)
    span = float(time[-1] - time[0])
    fastest = float(1 / (frequency * steps.min()))
    # Time stamps are whole microseconds, so even ones differ by one.
    if np.ptp(steps) < min(1.5e-6, steps.min() / 4) and fastest <= _MOST_PER_CYCLE:
        return time, round(len(steps) / span / frequency, 4)
    per_cycle = min(round(fastest), _MOST_PER_CYCLE, round(MAX_SAMPLES / span / frequency))
    warnings["resampled"] = tr.plural(
        "The record is interpolated to an even {count} sample a cycle.",
        "The record is interpolated to an even {count} samples a cycle.",
        count=per_cycle,
    )
    count = int(span * frequency * per_cycle + 1e-6) + 1
    return time[0] + np.arange(count) / (frequency * per_cycle), per_cycle


def _strongest_tone(wave: Array, step: float, nominal: float) -> float | None:
    """The frequency of a clear peak in the spectrum, if it dwarfs all that is near the nominal."""
    size = 4 << len(wave).bit_length()
    power = np.abs(np.fft.rfft((wave - wave.mean()) * np.hanning(len(wave)), size)) ** 2
    tones = np.fft.rfftfreq(size, step)
    near = power[np.abs(tones / nominal - 1) < 0.25]
    peak = int(power.argmax())
    # A decaying offset peaks at a tone too slow to repeat within the record.
    repeats = tones[peak] * step * len(wave) > 3
    clear = repeats and power[peak] > max(30 * near.max(initial=0), 100 * np.median(power))
    return float(tones[peak]) if clear else None


def _measured_frequency(waves: Waveforms) -> float | None:
    """The frequency of the strongest channel, or None if it is never a steady wave."""
    wave = waves.samples[:, int(np.einsum("tc,tc->c", waves.samples, waves.samples).argmax())]
    phasors = evolve(waves, samples=wave).phasors()
    sizes = np.abs(phasors)
    if np.median(sizes) < 0.85 * wave.std():
        step = 1 / (waves.frequency * waves.per_cycle)
        if tone := _strongest_tone(wave[:_SPECTRUM_SAMPLES], step, waves.frequency):
            return tone
    lag = min(round(waves.per_cycle), len(phasors) - 1)
    steady = np.abs(sizes[lag:] - sizes[:-lag]) < 0.2 * sizes[lag:]
    # Noise has phasors too, but they are small beside its peaks.
    steady &= sizes[lag:] > 0.02 * sizes.max()
    if sizes.max() < 0.2 * np.ptp(wave) / 2 or steady.sum() < lag:
        return None
    turns = np.angle(phasors[lag:][steady] * phasors[:-lag][steady].conj()) / (2 * np.pi)
    low, middle, high = np.percentile(turns * waves.per_cycle / lag, (25, 50, 75))
    return float(waves.frequency * (1 + middle)) if high - low < 0.01 + abs(middle) / 2 else None


def _at_frequency(channels: Sequence[Channel], time: Array, first: int, hertz: float) -> Waveforms:
    warnings: Warnings = {}
    part = _fast_part(time, hertz, first, warnings)
    time = time[part]
    even, per_cycle = _even_times(time, hertz, warnings)
    columns = []
    clipped = []
    for channel in channels:
        samples = channel.samples[part]
        _check_whole(channel, samples, time, first + part.start)
        if _is_clipped(channel, samples, time, hertz):
            clipped.append(channel.name)
        if channel.skew or even is not time:
            samples = np.interp(even, time + channel.skew, samples)
        columns.append(samples)
    if clipped:
        warnings["clipped"] = tr(
            "These channels reach the end of the recorder's range, so their peaks are cut off: "
            "{names}. That understates them, and adds harmonics.",
            names=tuple(clipped),
        )
    return Waveforms(
        time=even,
        samples=np.stack(columns, axis=-1),
        frequency=hertz,
        per_cycle=per_cycle,
        warnings=warnings,
    )


def prepare(
    channels: Sequence[Channel], *, time: Array, frequency: float, first: int, warnings: Warnings
) -> Waveforms:
    """Even samples of some channels. `first` is the number of the sample at `time[0]`."""
    stated = 10 <= frequency <= 1000
    waves = _at_frequency(channels, time, first, frequency if stated else _USUAL_FREQUENCIES[0])
    measured = _measured_frequency(waves)
    if not stated:
        if measured is None or not 45 <= measured <= 65:
            raise InputError(
                tr(
                    "gives the system frequency as {got} Hz; it must be 50 or 60 Hz",
                    got=frequency,
                )
            )
        nearest = min(_USUAL_FREQUENCIES, key=lambda usual: abs(usual - measured))
        waves = _at_frequency(channels, time, first, nearest)
        warnings["frequency_assumed"] = tr(
            "The record gives no usable system frequency. Its waves fit {frequency}.",
            frequency=Amount(nearest, "Hz"),
        )
    if measured is not None and abs(measured / waves.frequency - 1) > _FREQUENCY_WITHIN:
        warnings["frequency_far_from_nominal"] = tr(
            "The waves have a frequency of about {measured}, but the filter works at the record's "
            "nominal {nominal}. Its phasors and harmonics are then wrong. Check the record's "
            "frequency and sampling rate.",
            measured=Amount(measured, "Hz", 3),
            nominal=Amount(waves.frequency, "Hz"),
        )
    return evolve(waves, warnings={**warnings, **waves.warnings})
