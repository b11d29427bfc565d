"""Tap compensation: the relay scales a winding's rated voltage by its changer's position.

That is our inference from the names of the settings. We have not seen it in a manual.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from attrs import evolve

from oltcmodel import Sweep, TapGrid
from relaycore import Transformer
from relaycore.typing import Array
from ret670._relay.scales import NOT_USED, TAP_RANGES
from ret670._relay.values import Values


class Compensation(NamedTuple):
    """The relay's settings for one tap changer. `slot` and `winding` count from 0."""

    slot: int
    winding: int
    low: int
    rated: int
    high: int
    high_voltage: int
    step: float

    def factor(self, position: int) -> float:
        """The winding's voltage over its rated one. A position out of range counts as lost."""
        if not self.low <= position <= self.high:
            return 1.0
        rises = abs(self.high_voltage - self.high) < abs(self.high_voltage - self.low)
        steps = position - self.rated if rises else self.rated - position
        # Settings that leave no voltage must fail the proof, and not divide by zero.
        return max(1 + steps * self.step, 0.01)


def compensations(values: Values) -> list[Compensation]:
    """Those that are in use."""
    return [
        Compensation(
            slot=slot,
            winding=int(location[1]) - 1,
            low=values.low_taps[slot],
            rated=values.rated_taps[slot],
            high=values.high_taps[slot],
            high_voltage=values.high_voltage_taps[slot],
            step=values.tap_steps[slot],
        )
        for slot, location in enumerate(values.tap_locations)
        if location != NOT_USED
    ]


def changer_of(transformer: Transformer, compensation: Compensation) -> int | None:
    """The tap changer whose position the relay reads: that winding's, or else the one in turn."""
    side = list(transformer.measured)[compensation.winding]
    for number, changer in enumerate(transformer.tap_changers):
        if transformer.tapped_side(changer) == side:
            return number
    return compensation.slot if compensation.slot < len(transformer.tap_changers) else None


def renumbering(taps: TapGrid, changer: int) -> int:
    """What to add to the plate's positions, to count from 1 if the relay cannot take them."""
    positions = [taps.position(row, changer) for row in taps.line(changer)]
    settings = {
        "low_taps": min(positions),
        "rated_taps": taps.position(taps.row(), changer),
        "high_taps": max(positions),
        "high_voltage_taps": positions[-1],
    }
    fits = all(TAP_RANGES[name][0] <= n <= TAP_RANGES[name][1] for name, n in settings.items())
    return 0 if fits else 1 - min(positions)


def corrections(taps: TapGrid, in_use: Sequence[Compensation]) -> Array:
    """What compensation multiplies each U_w/U_1 by, by (tap row, side)."""
    factors = np.ones(taps.ratio_array.shape)
    for compensation in in_use:
        changer = changer_of(taps.transformer, compensation)
        if changer is not None:
            shift = renumbering(taps, changer)
            positions = (taps.position(row, changer) + shift for row in range(len(taps.offsets)))
            side = list(taps.transformer.measured)[compensation.winding]
            factors[:, list(taps.ratios).index(side)] *= [compensation.factor(p) for p in positions]
    return np.asarray(factors / factors[:, :1])


def with_position(taps: TapGrid, values: Values, sweep: Sweep) -> Sweep:
    """A sweep as the relay weighs it while it knows the position."""
    if not (in_use := compensations(values)):
        return sweep
    factors = corrections(taps, in_use)
    bypass = sweep.bypass
    if bypass is not None:
        buses = [list(taps.ratios).index(fault.bus) for fault in sweep.faults]
        bypass = bypass * factors.T[buses][..., None]
    return evolve(sweep, currents=sweep.currents * factors[:, :, None], bypass=bypass)
