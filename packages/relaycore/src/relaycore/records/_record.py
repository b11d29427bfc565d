"""A disturbance record in memory."""

from collections.abc import Mapping, Sequence
from numbers import Integral
from pathlib import Path
from typing import TypeVar

import numpy as np
from attrs import evolve, frozen

from relaycore._errors import InputError, excerpt
from relaycore._words import tr
from relaycore.i18n._text import Amount, Text
from relaycore.kinds import TIME
from relaycore.records._channel import Channel, DigitalChannel
from relaycore.records._phasors import Waveforms
from relaycore.records._waveforms import prepare
from relaycore.typing import Array, QuantityLike
from relaycore.units._parse import fold

_Either = TypeVar("_Either", Channel, DigitalChannel)
_LISTED = 60


def _listing(channels: Sequence[Channel | DigitalChannel]) -> tuple[str, ...]:
    listed = tuple(f'{channel.number} "{channel.name}"' for channel in channels[:_LISTED])
    return (*listed, "...") if len(channels) > _LISTED else listed


def _find(channels: Sequence[_Either], wanted: object, problem: Text) -> _Either:
    fits: list[_Either] = []
    if isinstance(wanted, str):
        fits = (
            [c for c in channels if c.name == wanted.strip()]
            or [c for c in channels if str(c.number) == wanted.strip()]
            or [c for c in channels if fold(c.name) == fold(wanted) != ""]
        )
    elif isinstance(wanted, Integral) and not isinstance(wanted, bool):
        fits = [c for c in channels if c.number == int(wanted)]
    if len(fits) != 1:
        raise InputError(problem(got=excerpt(wanted), channels=_listing(fits or channels)))
    return fits[0]


@frozen(kw_only=True, eq=False, repr=False)
class Record:
    """A disturbance record in memory. Make one with `read_record`.

    Attributes:
        path: The file that it came from; `record` for one that came from bytes.
        station: The station's name.
        frequency: The nominal frequency in hertz, or 0 where the record does not give it.
        time: Each sample's time in seconds, from the first sample of the whole record.
        trigger_time: When the recorder was triggered, on the same scale, or None.
        channels: The analogue channels.
        digital_channels: The digital ones.
        header: The content of the .hdr, or None.
        warnings: What was mended in reading it, by a stable key.

    Examples:
        >>> from relaycore import read_record
        >>> config = b"S,R,1999\\n1,1A,0D\\n1,IA,,,A,1,0,0,-99,99,1,1,P\\n50\\n1\\n1000,3\\nASCII"
        >>> record = read_record(config, data=b"1,0,4\\n2,1000,6\\n3,2000,7")
        >>> record.window(start="1 ms").channel(1).samples
        array([6., 7.])
    """

    path: Path
    station: str
    frequency: float
    time: Array
    trigger_time: float | None
    channels: tuple[Channel, ...]
    digital_channels: tuple[DigitalChannel, ...]
    header: bytes | None
    warnings: Mapping[str, Text]
    _first_sample: int = 1
    # Why the record cannot be used to its end, until a window says where to stop.
    _cut_short: Text | None = None

    def __repr__(self) -> str:
        return (
            f"<Record {self.path.name!r}: {len(self.time)} samples, {len(self.channels)} analogue "
            f"and {len(self.digital_channels)} digital channels>"
        )

    def channel(self, wanted: int | str) -> Channel:
        """Find an analogue channel.

        Args:
            wanted: Its number from 1, or its name. Where no name is exactly that, letter case,
                separators and Cyrillic look-alikes do not count.

        Returns:
            The channel.

        Raises:
            InputError: If there is none or several. The message lists the channels.
        """
        problem = tr(
            "{got} does not name exactly one analogue channel. The channels are: {channels}"
        )
        return _find(self.channels, wanted, problem)

    def digital_channel(self, wanted: int | str) -> DigitalChannel:
        """Find a digital channel.

        Args:
            wanted: Its number from 1 among the digital ones, or its name, as for `channel`.

        Returns:
            The channel.

        Raises:
            InputError: If there is none or several. The message lists the channels.
        """
        problem = tr(
            "{got} does not name exactly one digital channel. The channels are: {channels}"
        )
        return _find(self.digital_channels, wanted, problem)

    def window(
        self, *, start: QuantityLike | None = None, end: QuantityLike | None = None
    ) -> "Record":
        """Take a part of the record. Its times stay those of the whole.

        Args:
            start: The first time to keep, such as `"0.1 s"`; by default, the record's first.
            end: The last time to keep; by default, the record's last.

        Returns:
            A record that shares this one's memory.

        Raises:
            InputError: If that leaves fewer than two samples.
        """
        low = self.time[0] if start is None else TIME.read_one(start, "start")
        high = self.time[-1] if end is None else TIME.read_one(end, "end")
        part = slice(*np.searchsorted(self.time, (low - 1e-10, high + 1e-10)).tolist())
        if part.stop - part.start < 2:
            raise InputError(
                tr(
                    "the time window from {start} to {end} is empty; the record runs from {first} "
                    "to {last}",
                    start=Amount(float(low), "s"),
                    end=Amount(float(high), "s"),
                    first=Amount(float(self.time[0]), "s"),
                    last=Amount(float(self.time[-1]), "s"),
                )
            )
        stops_in_time = end is not None and high <= self.time[-1] + 1e-6
        return evolve(
            self,
            time=self.time[part],
            channels=tuple(evolve(c, samples=c.samples[part]) for c in self.channels),
            digital_channels=tuple(evolve(c, words=c._words[part]) for c in self.digital_channels),
            first_sample=self._first_sample + part.start,
            cut_short=None if stops_in_time else self._cut_short,
        )

    def waveforms(self, channels: Sequence[int | str]) -> Waveforms:
        """Make some analogue channels ready for the one-cycle filter.

        Their skew is corrected, uneven rates are interpolated, and a part with fewer than 12
        samples a cycle is left out. The other channels are not looked at.

        Args:
            channels: Each by its number or its name.

        Returns:
            Their samples by (time, channel), each in its channel's own unit. Its warnings are
            the record's, and those of clipping, of a part left out, and of a frequency more than
            3 % from nominal.

        Raises:
            InputError: If one of them has a gap, or the record is truncated, too slow or shorter
                than two cycles.
        """
        if isinstance(channels, str | int) or not len(channels):
            raise InputError(tr("needs a list of channels, by number or name"), "channels")
        with InputError.in_file(self.path):
            if self._cut_short is not None:
                raise InputError(self._cut_short)
            return prepare(
                [self.channel(wanted) for wanted in channels],
                time=self.time,
                frequency=self.frequency,
                first=self._first_sample,
                warnings=dict(self.warnings),
            )
