"""A record's channels."""

from typing import Any, Literal

import numpy as np
from attrs import field, frozen
from numpy.typing import NDArray

from relaycore.typing import Array, Flags
from relaycore.units._kind import Kind
from relaycore.units._parse import read_unit


@frozen(kw_only=True, eq=False)
class Channel:
    """An analogue channel of a `Record`.

    Attributes:
        number: Its place among the analogue channels, from 1.
        name: Its name.
        phase: Its phase as the recorder writes it, or `""`.
        unit: Its unit as the recorder writes it.
        values_are: `primary` or `secondary`, or None where the record does not say.
        ratio: Its transformer's primary rating over the secondary, or None.
        skew: How long after the record's times it was sampled, in seconds.
        samples: Its values in `unit`, with NaN in each gap. They cannot be written to.

    Examples:
        >>> from relaycore import read_record
        >>> config = b"S,R,1999\\n1,1A,0D\\n1,IA,,,A,0.5,0,0,-99,99,1,1,P\\n50\\n1\\n1000,2\\nASCII"
        >>> read_record(config, data=b"1,0,4\\n2,1000,6").channel("IA").samples
        array([2., 3.])
    """

    number: int
    name: str
    phase: str
    unit: str
    values_are: Literal["primary", "secondary"] | None
    ratio: float | None
    skew: float
    samples: Array = field(repr=False)
    # The values at which its range ends, and those of the marks that would otherwise be gaps.
    _rails: tuple[float, ...] = field(default=(), repr=False)
    _marks: tuple[float, ...] = field(default=(), repr=False)

    def scale(self, kind: Kind) -> float | None:
        """Find what turns a sample into SI units.

        Args:
            kind: What the channel should measure, such as `relaycore.kinds.CURRENT`.

        Returns:
            The factor, or None if the channel's unit is not of this kind.
        """
        unit = read_unit(self.unit)
        return unit.scale if unit and unit.measures == kind.measures else None


@frozen(kw_only=True, eq=False)
class DigitalChannel:
    """A digital channel of a `Record`.

    Attributes:
        number: Its place among the digital channels, from 1.
        name: Its name.

    Examples:
        >>> from relaycore import read_record
        >>> config = b"S,R,1999\\n1,0A,1D\\n1,TRIP,,,0\\n50\\n1\\n1000,2\\nASCII"
        >>> read_record(config, data=b"1,0,0\\n2,1000,1").digital_channel("TRIP").samples
        array([False,  True])
    """

    number: int
    name: str
    # A record has hundreds of these, so each stays packed until it is asked for.
    _words: NDArray[Any] = field(repr=False)
    _bit: int = field(repr=False)

    @property
    def samples(self) -> Flags:
        """Its state at each of the record's times."""
        return np.asarray(self._words & (1 << self._bit) != 0)
