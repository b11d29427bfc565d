"""Through-fault currents tap by tap, in HV amperes, from `grid` or from `faults`."""

from collections.abc import Mapping
from typing import Any, Literal

import numpy as np
from attrs import frozen

from oltcmodel import _formulas as f
from oltcmodel import _messages as msg
from oltcmodel._impedance import EVERY_ROW, tag, work_pair
from oltcmodel._taps import TapGrid, tap_grid
from relaycore import FaultLevel, Grid, rated_current
from relaycore._kit import (
    CURRENT,
    POWER,
    VOLTAGE,
    Amount,
    Array,
    Side,
    TransformerCase,
    Worksheet,
    own_power,
    rated_voltage,
    si,
    words,
)

Infeed = Literal["max", "min"]
INFEEDS: tuple[Infeed, ...] = ("max", "min")
# The grid's voltage can stand this far above the winding's rating.
_HIGHEST_VOLTAGE = 1.1


@frozen(eq=False)
class ThroughFaults:
    """For each bus that has the data, the three-phase current at each row of `taps`."""

    taps: TapGrid
    maximum: Mapping[Side, Array]
    minimum: Mapping[Side, Array]

    def mark_unchecked_sensitivity(self, work: Worksheet) -> None:
        """Where one bus has a minimum and another has none, say that the other is not checked."""
        for bus in self.maximum:
            if self.minimum and bus not in self.minimum:
                label = words.SENSITIVITY_ON(bus=words.WORDS[bus])
                work.unchecked(f"sensitivity_{bus}", label, words.NO_MINIMUM)


def work_fault(
    work: Worksheet, taps: TapGrid, grid: Grid, bus: Side, infeed: Infeed, row: int | slice
) -> Any:
    """The current for a fault on one bus, or None if the grid lacks that infeed."""
    power = grid.max_short_circuit_power if infeed == "max" else grid.min_short_circuit_power
    if power is None:
        return None
    tap, key = taps.label(row), f"fault_{bus}_{infeed}"
    voltage, mode, pair = si(grid.voltage, VOLTAGE), msg.INFEEDS[infeed], tag(f"hv_{bus}")
    source = work.step(
        f"grid_impedance_{infeed}",
        msg.GRID_IMPEDANCE(infeed=mode),
        f.grid_impedance,
        voltage,
        si(power, POWER),
        tag=infeed,
    )
    own = work_pair(work, taps, f"hv_{bus}", row)
    label, index = (
        msg.FAULT_AT(bus=words.WORDS[bus], infeed=mode, tap=tap),
        f"{bus.upper()},{infeed}",
    )
    if not grid.r_over_x and not np.any(own.r):
        names = {"grid": f"Z_s,{infeed}", "transformer": f"Z_{pair}"}
        return work.step(
            key, label, f.fault_current, voltage, source, own.x, tag=index, names=names
        )
    r = work.step(
        f"grid_resistance_{infeed}",
        msg.GRID_R(infeed=mode),
        f.grid_resistance,
        source,
        grid.r_over_x,
        tag=infeed,
    )
    x = work.step(
        f"grid_reactance_{infeed}",
        msg.GRID_X(infeed=mode),
        f.reactance,
        source,
        r,
        tag=f"s,{infeed}",
    )
    names = {"own_r": f"R_{pair}", "own_x": f"X_{pair}"}
    return work.step(key, label, f.lossy_fault_current, voltage, r, x, *own, tag=index, names=names)


def _from_grid(
    work: Worksheet, taps: TapGrid, grid: Grid, bus: Side, infeed: Infeed
) -> Array | None:
    currents: Array | None = work_fault(Worksheet(), taps, grid, bus, infeed, EVERY_ROW)
    if currents is not None:
        worst = int(currents.argmax() if infeed == "max" else currents.argmin())
        work_fault(work, taps, grid, bus, infeed, worst if np.ptp(currents) else taps.row())
    return currents


def _as_given(
    work: Worksheet, taps: TapGrid, level: FaultLevel, bus: Side, infeed: Infeed
) -> Array | None:
    given = level.max if infeed == "max" else level.min
    if given is None:
        return None
    current, side = si(given, CURRENT), level.referred_to
    if side != "hv":
        current = work.step(
            f"fault_{bus}_{infeed}",
            msg.FAULT_REFERRED(bus=words.WORDS[bus], infeed=msg.INFEEDS[infeed]),
            f.referred_current,
            current,
            rated_voltage(taps.transformer, side),
            rated_voltage(taps.transformer, "hv"),
            tag=f"{bus.upper()},{infeed}",
            names={"voltage": f"U_{side.upper()}"},
        )
    return np.full(len(taps.offsets), current)


def _infinite_grid_current(taps: TapGrid, bus: Side) -> float:
    own = work_pair(Worksheet(), taps, f"hv_{bus}", EVERY_ROW)
    return float(
        f.fault_current.raw(rated_voltage(taps.transformer, "hv"), 0, np.hypot(*own)).max()
    )


def _note_given(
    work: Worksheet, taps: TapGrid, maximum: Mapping[Side, Array], buses: list[Side]
) -> None:
    if taps.travels:
        work.note("faults_same_at_every_tap", msg.SAME_AT_EVERY_TAP)
    high = rated_voltage(taps.transformer, "hv")
    for bus in buses:
        if bus not in maximum:
            work.note(
                "bus_without_fault_data",
                msg.BUS_WITHOUT_DATA(bus=words.WORDS[bus], key=bus),
                "warning",
            )
        elif maximum[bus][0] < (rated := rated_current.raw(own_power(taps.transformer, bus), high)):
            amounts = {"given": Amount(maximum[bus][0], "A"), "rated": Amount(rated, "A", 4)}
            text = msg.FAULT_BELOW_RATED(bus=words.WORDS[bus], **amounts)
            work.note("fault_below_rated_current", text, "warning")
    if taps.transformer.uk is None:
        return
    excesses = [
        msg.EXCESS(
            bus=words.WORDS[bus], given=Amount(currents[0], "A"), limit=Amount(limit, "A", 4)
        )
        for bus, currents in maximum.items()
        if currents[0] > _HIGHEST_VOLTAGE * (limit := _infinite_grid_current(taps, bus))
    ]
    if excesses:
        work.note(
            "fault_exceeds_impedance_limit", msg.IMPOSSIBLE_FAULT(buses=tuple(excesses)), "warning"
        )


def _note_constant_uk(work: Worksheet, taps: TapGrid) -> None:
    changers, group = taps.transformer.tap_changers, taps.transformer.vector_group
    if changers and not any(changer.uk_by_tap for changer in changers):
        if group is not None and group.is_auto:
            work.note("uk_assumed_constant", msg.UK_CONSTANT_AUTO, "warning")
        else:
            work.note("uk_assumed_constant", msg.UK_CONSTANT)


def through_faults(work: Worksheet, case: TransformerCase) -> ThroughFaults:
    """A case's fault currents. The working of the extremes, and any doubts, go on the sheet."""
    taps, buses = tap_grid(case.transformer), list(case.transformer.windings)[1:]
    found: dict[Infeed, dict[Side, Array]] = {"max": {}, "min": {}}
    for bus in buses:
        level = getattr(case.faults, bus, None)
        for infeed in INFEEDS:
            currents = None
            if case.grid is not None:
                currents = _from_grid(work, taps, case.grid, bus, infeed)
            elif level is not None:
                currents = _as_given(work, taps, level, bus, infeed)
            if currents is not None:
                found[infeed][bus] = currents
    if case.grid is not None:
        _note_constant_uk(work, taps)
    elif case.faults is not None:
        _note_given(work, taps, found["max"], buses)
    return ThroughFaults(taps, found["max"], found["min"])
