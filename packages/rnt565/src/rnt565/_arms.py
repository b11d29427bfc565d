"""The protection's arms: CT connections, currents, and the faults that pass through them."""

from collections.abc import Mapping
from typing import NamedTuple, TypeAlias

import numpy as np

from oltcmodel._kit import TapGrid, ThroughFaults, through_faults
from relaycore import rated_current
from relaycore._kit import (
    POWER,
    SQRT3,
    Side,
    Worksheet,
    need_ct,
    need_vector_group,
    rated_voltage,
    si,
    words,
)
from rnt565 import _formulas as f
from rnt565 import _messages as msg
from rnt565._case import Case, Connection, Options

Turns: TypeAlias = Mapping[Side, int]
SCHEME_FACTORS: dict[Connection, float] = {"star": 1.0, "delta": float(SQRT3)}


class Arms(NamedTuple):
    """What both methods and the checks start from.

    Attributes:
        rated: The HV rated current.
        currents: Each arm's, all on the transformer's rated power.
        skewed: The buses whose arm the CT connections leave 30° away from HV's.
        tap_ranges: For each bus with a fault current, the range of the changers on the way to it.
    """

    options: Options
    faults: ThroughFaults
    rated: float
    connections: Mapping[Side, Connection]
    currents: Mapping[Side, float]
    main: Side
    skewed: frozenset[Side]
    tap_ranges: Mapping[Side, float]


def _connections(work: Worksheet, case: Case) -> tuple[dict[Side, Connection], frozenset[Side]]:
    group, sides = need_vector_group(case.transformer), list(case.transformer.windings)
    turns_phases = any(clock % 2 for clock in group.clocks)
    connections: dict[Side, Connection] = {}
    for n, side in enumerate(sides):
        given = getattr(case.options.ct_connections, side)
        connections[side] = given or ("delta" if turns_phases and group.is_star(n) else "star")
        how = msg.CT_IN(
            connection=words.WORDS[connections[side]],
            why=words.SET_IN_CASE if given else msg.FROM_GROUP,
        )
        label = msg.SCHEME_FACTOR(side=words.WORDS[side])
        work.fact(
            f"scheme_factor_{side}",
            label,
            SCHEME_FACTORS[connections[side]],
            how=how,
            source=msg.CLASSIC,
        )
    skewed = [
        s
        for s, clock in zip(sides, group.clocks, strict=True)
        if (connections[s] != connections["hv"]) != clock % 2
    ]
    if skewed:
        work.note(
            "ct_connections_leave_a_phase_shift",
            msg.SKEWED(sides=tuple(words.WORDS[s] for s in skewed)),
            "warning",
        )
    if exposed := [
        s for n, s in enumerate(sides) if connections[s] == "star" and group.is_earthed(n)
    ]:
        work.note(
            "zero_sequence_not_filtered",
            msg.ZERO_SEQUENCE(sides=tuple(words.WORDS[s] for s in exposed)),
            "warning",
        )
    return connections, frozenset(skewed)


def _tap_range(taps: TapGrid, bus: Side) -> float:
    """The sum of the ranges of the changers that move a bus's ratio."""
    total, second = 0.0, list(taps.ratios)[1]
    for n, (changer, travel) in enumerate(
        zip(taps.transformer.tap_changers, taps.travels, strict=True)
    ):
        if changer.location == "hv" or bus == second:
            total += float(np.abs(travel.deviations).max())
        else:
            # An MV changer leaves LV alone; one in the neutral moves it by less than its own range.
            total += float(np.abs(taps.mismatch[bus][taps.line(n)] - 1).max().round(12))
    return total


def work_arms(work: Worksheet, case: Case) -> Arms:
    """Put the arms on the sheet."""
    transformer, power = case.transformer, si(case.transformer.rated_power, POWER)
    connections, skewed = _connections(work, case)
    primary, currents = {}, {}
    for side in transformer.windings:
        name, tag = words.WORDS[side], side.upper()
        rating = power, rated_voltage(transformer, side)
        primary[side] = work.step(
            f"rated_current_{side}",
            msg.RATED_CURRENT(side=name),
            rated_current,
            *rating,
            tag=tag,
            names={"power": "S"},
        )
        arm = primary[side], SCHEME_FACTORS[connections[side]], need_ct(transformer, side).ratio
        currents[side] = work.step(
            f"arm_current_{side}",
            msg.ARM_CURRENT(side=name),
            f.arm_current,
            *arm,
            tag=tag,
            names={"current": "I_n,#"},
        )
    main = max(currents, key=lambda side: round(currents[side], 9))
    work.fact("main_arm", msg.MAIN_ARM, words.WORDS[main], how=msg.LARGEST_ARM, source=msg.CLASSIC)
    faults = through_faults(work, case)
    ranges = {bus: _tap_range(faults.taps, bus) for bus in faults.maximum}
    for bus, span in ranges.items():
        work.fact(
            f"tap_range_{bus}",
            msg.TAP_RANGE(bus=words.WORDS[bus]),
            span,
            "%",
            how=msg.CHANGERS_ON_THE_WAY,
            source=msg.KOVALOV(eq=2),
        )
    return Arms(case.options, faults, primary["hv"], connections, currents, main, skewed, ranges)
