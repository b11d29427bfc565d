"""Three-phase currents fed from HV alone, tap by tap, in HV amperes, as the papers have them."""

from collections.abc import Mapping
from itertools import product
from typing import NamedTuple

import numpy as np

from oltcmodel import _formulas as f
from oltcmodel._network.circuit import Infeed, infinite_grid_current
from oltcmodel._taps.grid import TapGrid
from oltcmodel._taps.impedance import follows_turns, pair_arrays, with_tolerance
from oltcmodel._taps.working import open_impedances, tag, work_pair
from oltcmodel._words import tr
from relaycore import SIDES, Amount, FaultLevel, Grid, TransformerCase, Worksheet, rated_current
from relaycore.kinds import CURRENT
from relaycore.typing import Array, Side

INFEED_WORDS = {
    "max": tr("maximum infeed"),
    "min": tr("minimum infeed"),
}
_FAULT_AT = tr("Fault on the {bus} bus in HV amperes, {infeed}, at the worst tap: {tap}")

INFEEDS: tuple[Infeed, ...] = ("max", "min")
# The grid's voltage can stand this far above the winding's rating.
_HIGHEST_VOLTAGE = 1.1


class RadialFaults(NamedTuple):
    """For each bus that has the data, the three-phase current at each tap row."""

    maximum: Mapping[Side, Array]
    minimum: Mapping[Side, Array]


def _open_radial(work: Worksheet) -> None:
    work.section(
        "radial_faults",
        tr("Three-phase faults fed from HV alone"),
        tr(
            "These are the largest and the smallest current for each bus, in HV amperes, each at "
            "its own worst tap."
        ),
    )


def work_fault(
    work: Worksheet, taps: TapGrid, grid: Grid, bus: Side, infeed: Infeed, row: int
) -> float | None:
    """The current for a fault on one bus, or None if the grid lacks that infeed."""
    ohms = grid.ohms(infeed)
    if ohms is None:
        return None
    taps = with_tolerance(taps, infeed)
    tap = taps.label(row)
    key = f"fault_{bus}_{infeed}"
    voltage = grid.volts(infeed)
    mode = INFEED_WORDS[infeed]
    pair = tag(f"hv_{bus}")
    _open_radial(work)
    source = work.step(
        f"grid_impedance_{infeed}",
        tr("Grid impedance, {infeed}", infeed=mode),
        f.grid_impedance,
        voltage=voltage,
        short_circuit_power=voltage**2 / abs(ohms),
        tag=infeed,
    )
    own = work_pair(work, taps, f"hv_{bus}", row)
    _open_radial(work)
    label = _FAULT_AT(bus=SIDES[bus], infeed=mode, tap=tap)
    index = f"{bus.upper()},{infeed}"
    if not ohms.real and not own.r:
        names = {"grid": f"Z_s,{infeed}", "transformer": f"Z_{pair}"}
        return work.step(
            key,
            label,
            f.fault_current,
            voltage=voltage,
            grid=source,
            transformer=own.x,
            tag=index,
            names=names,
        )
    r = work.step(
        f"grid_resistance_{infeed}",
        tr("Grid resistance, {infeed}", infeed=mode),
        f.grid_resistance,
        impedance=source,
        r_over_x=ohms.real / ohms.imag,
        tag=infeed,
    )
    x = work.step(
        f"grid_reactance_{infeed}",
        tr("Grid reactance, {infeed}", infeed=mode),
        f.reactance,
        impedance=source,
        resistance=r,
        tag=f"s,{infeed}",
    )
    names = {"own_r": f"R_{pair}", "own_x": f"X_{pair}"}
    return work.step(
        key,
        label,
        f.lossy_fault_current,
        voltage=voltage,
        grid_r=r,
        grid_x=x,
        own_r=own.r,
        own_x=own.x,
        tag=index,
        names=names,
    )


def _from_grid(
    work: Worksheet, taps: TapGrid, grid: Grid, bus: Side, infeed: Infeed
) -> Array | None:
    ohms = grid.ohms(infeed)
    if ohms is None:
        return None
    own = pair_arrays(with_tolerance(taps, infeed))[f"hv_{bus}"]
    currents: Array = f.lossy_fault_current.raw(
        voltage=grid.volts(infeed),
        grid_r=ohms.real,
        grid_x=ohms.imag,
        own_r=own.real,
        own_x=own.imag,
    )
    highest, lowest = int(currents.argmax()), int(currents.argmin())
    worst = highest if infeed == "max" else lowest
    work_fault(work, taps, grid, bus, infeed, taps.row() if highest == lowest else worst)
    return currents


def given_currents(taps: TapGrid, case: TransformerCase, infeed: Infeed) -> dict[Side, Array]:
    """The currents under `faults` by row. Each holds on its own side at every tap."""
    currents = {}
    for bus in list(taps.ratios)[1:]:
        level = getattr(case.faults, bus, None)
        if level and (given := getattr(level, infeed)) is not None:
            ratio = taps.ratios[level.referred_to]
            currents[bus] = f.referred_current.raw(CURRENT.si(given), ratio)
    return currents


def _show_referred(
    work: Worksheet, taps: TapGrid, level: FaultLevel, bus: Side, infeed: Infeed
) -> None:
    given = level.max if infeed == "max" else level.min
    side = level.referred_to
    if given is None or side == "hv":
        return
    ratios = taps.ratios[side]
    row = int(ratios.argmin() if infeed == "max" else ratios.argmax())
    row = row if np.ptp(ratios) else taps.row()
    _open_radial(work)
    work.step(
        f"fault_{bus}_{infeed}",
        _FAULT_AT(bus=SIDES[bus], infeed=INFEED_WORDS[infeed], tap=taps.label(row)),
        f.referred_current,
        current=CURRENT.si(given),
        ratio=float(ratios[row]),
        tag=f"{bus.upper()},{infeed}",
        names={"ratio": f"K_{side.upper()}"},
    )


def _note_given(work: Worksheet, taps: TapGrid, maximum: Mapping[Side, Array]) -> None:
    if taps.travels:
        work.note(
            "faults_same_at_every_tap",
            tr(
                "Each given fault current is taken as the same at every tap, on the side that it "
                "is referred to."
            ),
        )
    high = taps.transformer.volts("hv")
    middle = taps.row()
    for bus in list(taps.ratios)[1:]:
        if bus not in maximum:
            work.note(
                "bus_without_fault_data",
                tr(
                    "No fault current is given for the {bus} bus, and its real fault level may be "
                    "the one that governs. Add faults.{key}.",
                    bus=SIDES[bus],
                    key=bus,
                ),
                "warning",
            )
        elif maximum[bus][middle] < (
            rated := rated_current.raw(taps.transformer.volt_amperes(bus), high)
        ):
            amounts = {"given": Amount(maximum[bus][middle], "A"), "rated": Amount(rated, "A", 4)}
            text = tr(
                "The largest fault current on the {bus} bus, {given}, is under the winding's rated "
                "{rated} (HV amperes). Check its unit and referred_to. It is used as given.",
                bus=SIDES[bus],
                **amounts,
            )
            work.note("fault_below_rated_current", text, "warning")
    if not taps.transformer.has_impedance:
        return
    excesses = [
        tr(
            "{given} on the {bus} bus, where an infinite grid drives at most {limit} (HV amperes)",
            bus=SIDES[bus],
            given=Amount(currents[middle], "A"),
            limit=Amount(limit, "A", 4),
        )
        for bus, currents in maximum.items()
        if currents[middle] > _HIGHEST_VOLTAGE * (limit := infinite_grid_current(taps, bus).max())
    ]
    if excesses:
        work.note(
            "fault_exceeds_impedance_limit",
            tr(
                "The transformer cannot pass the given fault current: {buses}. It was probably "
                "referred to another side; check referred_to. It is used as given.",
                buses=tuple(excesses),
            ),
            "warning",
        )


def _note_uk_by_tap(work: Worksheet, taps: TapGrid) -> None:
    changers = taps.transformer.tap_changers
    group = taps.transformer.vector_group
    if follows_turns(taps.transformer):
        work.note(
            "uk_follows_turns",
            tr(
                "The impedances at each tap follow from the turns in the neutral, with each pair "
                "of coils keeping its leakage per turn. Give uk_by_tap if the nameplate has it."
            ),
        )
    elif changers and not any(changer.uk_by_tap for changer in changers):
        if group is not None and group.is_auto:
            work.note(
                "uk_assumed_constant",
                tr(
                    "uk is taken as the same at every tap, but an autotransformer's varies widely, "
                    "and the fault currents with it. Give uk_by_tap from the nameplate."
                ),
                "warning",
            )
        else:
            work.note(
                "uk_assumed_constant",
                tr("uk is taken as the same at every tap. Give uk_by_tap if the nameplate has it."),
            )


def work_radial_faults(work: Worksheet, taps: TapGrid, case: TransformerCase) -> RadialFaults:
    """The currents fed from HV alone. The working of the extremes goes on the sheet."""
    buses = list(case.transformer.windings)[1:]
    # Opened now, so that the impedances stand before the faults that use them.
    for row in (taps.row(), 0, len(taps.offsets) - 1):
        open_impedances(work, taps, row)
    found = {infeed: given_currents(taps, case, infeed) for infeed in INFEEDS}
    for bus, infeed in product(buses, INFEEDS):
        if level := getattr(case.faults, bus, None):
            _show_referred(work, taps, level, bus, infeed)
        elif case.grid and (currents := _from_grid(work, taps, case.grid, bus, infeed)) is not None:
            found[infeed][bus] = currents
    return RadialFaults(found["max"], found["min"])


def note_fault_data(work: Worksheet, taps: TapGrid, case: TransformerCase) -> None:
    """Say what the fault currents assume, and any doubt about the given ones."""
    if case.infeeds:
        _note_uk_by_tap(work, taps)
    elif case.faults is not None:
        _note_given(work, taps, given_currents(taps, case, "max"))
