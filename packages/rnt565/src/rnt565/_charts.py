"""Net ampere-turns against the tap position."""

from collections.abc import Iterator, Sequence

import numpy as np

from relaycore._kit import Amount, Array, Chart, Series, Side, Text, words
from rnt565 import _messages as msg
from rnt565._arms import Arms, Turns
from rnt565._checks import net_by_tap


def _by_position(arms: Arms, net: Array, label: Text) -> Series:
    """Against the first changer's position, with any second one at its worst."""
    taps = arms.faults.taps
    positions = [taps.position(row) for row in taps.line()]
    return Series(positions, net.reshape(len(positions), -1).max(axis=1), label, "marked")


def _with_error(arms: Arms, turns: Turns, bus: Side) -> Array:
    return np.asarray(
        np.maximum(net_by_tap(arms, turns, bus, "hv"), net_by_tap(arms, turns, bus, bus))
    )


def bus_curves(arms: Arms, turns: Turns) -> Iterator[Series]:
    """For each bus, the curve with the worse CT reading low, and with perfect CTs."""
    for bus in arms.faults.maximum:
        name, error = words.WORDS[bus], Amount(arms.options.ct_error, "%")
        yield _by_position(
            arms, _with_error(arms, turns, bus), msg.WITH_ERROR(bus=name, error=error)
        )
        yield _by_position(arms, net_by_tap(arms, turns, bus, None), msg.PERFECT_CTS(bus=name))


def worst_curve(arms: Arms, turns: Turns, label: Text) -> Series:
    """The worst of all buses and CT errors."""
    return _by_position(
        arms, np.max([_with_error(arms, turns, b) for b in arms.faults.maximum], axis=0), label
    )


def chart(arms: Arms, curves: Sequence[Series]) -> Chart:
    """Curves under the line at which the relay operates."""
    limit, last = arms.options.ampere_turns, len(arms.faults.taps.line())
    line = Series([0.5, last + 0.5], [limit, limit], msg.OPERATES, "limit", "#000000")
    top = 1.1 * max([limit, *(float(np.max(curve.y)) for curve in curves)])
    return Chart(
        msg.CHART, (*curves, line), msg.POSITION_AXIS, msg.NET_AXIS, y_range=(0, top), whole_x=True
    )
