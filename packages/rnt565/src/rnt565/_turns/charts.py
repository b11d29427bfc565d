"""Net ampere-turns against the tap position."""

from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from relaycore import SIDES, Amount, Chart, Series, Text
from relaycore.typing import Array, Side
from rnt565._relay.ampere_turns import external_net
from rnt565._relay.arms import Arms, Turns
from rnt565._words import tr


def _by_position(arms: Arms, net: Array, label: Text) -> Series:
    """Against the first changer's position, with any second one at its worst."""
    taps = arms.proof.taps
    positions = [taps.position(row) for row in taps.line()]
    return Series(positions, net.reshape(len(positions), -1).max(axis=1), label, "marked")


def _worst(arms: Arms, turns: Turns, buses: Iterable[Side], error: float | None = None) -> Array:
    """By tap row, the most over all modes, fault types and relays."""
    own = [fault.bus in buses for fault in arms.proof.external.faults]
    return np.asarray(external_net(arms, turns, error=error)[own].max(axis=(0, 2, 3)))


def bus_curves(arms: Arms, turns: Turns) -> Iterator[Series]:
    """For each bus, the curve with the worse CT reading low, and with perfect CTs."""
    for bus in arms.currents:
        name = SIDES[bus]
        error = Amount(arms.options.ct_error, "%")
        if (net := _worst(arms, turns, [bus])).max() > 1e-3:
            yield _by_position(
                arms, net, tr("{bus} fault, one CT {error} low", bus=name, error=error)
            )
            yield _by_position(
                arms, _worst(arms, turns, [bus], 0.0), tr("{bus} fault, perfect CTs", bus=name)
            )


def worst_curve(arms: Arms, turns: Turns, label: Text) -> Series:
    """The worst of all buses and CT errors."""
    return _by_position(arms, _worst(arms, turns, arms.currents), label)


def chart(arms: Arms, curves: Sequence[Series]) -> Chart:
    """Curves under the line at which the relay operates."""
    limit = arms.options.ampere_turns
    positions = [arms.proof.taps.position(row) for row in arms.proof.taps.line()]
    ends = [min(positions) - 0.5, max(positions) + 0.5]
    line = Series(ends, [limit, limit], tr("The relay operates"), "limit", "#000000")
    top = 1.1 * max([limit, *(float(np.max(curve.y)) for curve in curves)])
    return Chart(
        tr("Net ampere-turns in an external fault, against the tap position"),
        (*curves, line),
        tr("Tap position"),
        tr("Net ampere-turns"),
        y_range=(0, top),
        whole_x=True,
    )
