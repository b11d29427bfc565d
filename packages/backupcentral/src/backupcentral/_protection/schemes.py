"""The three centralised schemes, and the two traditional protections that vote with them."""

from collections.abc import Callable, Mapping
from functools import reduce
from typing import NamedTuple

import numpy as np

from backupcentral._protection.elements import FAULT_ANGLE, Elements, across, along, sequence
from backupcentral._protection.logic import directional_trip
from relaycore.typing import Flags

# Our own bounds.
_UNIT_CHANGE = 0.02
_RIVAL_CHANGE = 0.8
_POLE_FALLS_TO = 0.5


class Signals(NamedTuple):
    """A scheme's output before its delay, the signals that it needs, and those that block it."""

    operates: Flags
    needs: Mapping[str, Flags]
    blocks: Mapping[str, Flags]


def _combine(needs: Mapping[str, Flags], blocks: Mapping[str, Flags]) -> Signals:
    blocked = reduce(np.logical_or, blocks.values())
    return Signals(reduce(np.logical_and, needs.values()) & ~blocked, needs, blocks)


def _swing(e: Elements) -> Flags:
    return np.asarray(~np.logical_or(*e.no_swing))


def _above_pickup(e: Elements) -> Flags:
    """Above whichever pickup applies."""
    return e.size > np.where(e.open_phase, e.limits.open_phase_pickup, e.limits.pickup)


def directional(e: Elements) -> Signals:
    """Bunko's eq. 5, for the lines and the busbars."""
    first = e.size > e.limits.pickup
    second = e.size > e.limits.open_phase_pickup
    started = _above_pickup(e)
    # A CT that saturates on an outside fault makes a false current in a busbar's zone.
    outside = e.is_busbar & (e.largest_other(e.size * (e.inward & started & e.is_line)) > e.size)
    operates = directional_trip(
        inward=e.inward,
        open_phase=e.open_phase,
        above_pickup=first,
        above_open_phase_pickup=second,
        earth_fault_elsewhere=e.earth_fault_elsewhere,
        no_swing=e.no_swing,
        no_unit_fault=[~e.unit_fault],
    )
    needs = {"inward": e.inward, "above_pickup": started}
    blocks = {
        "earth_fault_elsewhere": e.earth_fault_elsewhere,
        "power_swing": _swing(e),
        "unit_fault": e.unit_fault,
        "voltage_lost": e.voltage_lost,
        "fault_outside_busbar": outside,
    }
    return Signals(operates & ~outside & ~e.voltage_lost, needs, blocks)


def _earth_pattern(e: Elements) -> Flags:
    """The phases for which a unit on the zone's island shows 1 : 0 : 1."""
    shown = np.zeros(e.size.shape, dtype=bool)
    if e.case.units:
        states = e.snapshots.during.lv_currents - e.snapshots.before.lv_currents
        # Whatever the clock number, this is the LV change with the quiet phase at the faulted one.
        change = np.abs(across(e.unit_currents_at_hv(states)))
        top = change.max(axis=-1, keepdims=True)
        tolerance = e.options.pattern_tolerance
        others = np.minimum(np.roll(change, 1, axis=-1), np.roll(change, -1, axis=-1))
        fits = (change < tolerance * top) & (others > (1 - tolerance) * top)
        shown[:, e.graph.is_unit] = fits & (top > _UNIT_CHANGE * e.limits.rated[e.graph.is_unit])
    return e.largest_other(shown) > 0


def earth_ratio(e: Elements) -> Signals:
    """Our reconstruction: the units name the phase, and the largest change names the line."""
    margin = 1 + e.options.distinct_by
    earlier = np.abs(e.before)
    # A line alone with a unit carries the same change, and the unit has its own protection.
    most = (e.change > margin * e.largest_other(e.change * ~e.is_unit)) & (
        margin * e.change > e.largest_other(e.change)
    )
    dead = (
        ~e.is_busbar
        & (e.size < earlier)
        & ((e.size < e.limits.live_phase) | (e.size < _POLE_FALLS_TO * earlier))
    )
    balanced = np.abs(sequence(e.current, 2)) < e.options.sequence_share * np.abs(
        sequence(e.current, 1)
    )
    needs = {
        "earth_pattern": _earth_pattern(e),
        "changed_most": most,
        "above_earth_pickup": e.change > e.limits.earth_pickup,
    }
    blocks = {
        "open_pole": dead
        | (e.largest_other(e.change * dead * e.is_unit) > _RIVAL_CHANGE * e.change),
        "balanced": balanced,
        "busbar_fault": e.largest_other(e.change * e.is_busbar) > e.limits.earth_pickup,
        "unit_fault": e.unit_fault,
    }
    return _combine(needs, blocks)


def current_sum(e: Elements) -> Signals:
    """Our reconstruction: Kirchhoff's law on currents alone, in two phases or more."""
    margin = 1 + e.options.distinct_by
    by_phase = {
        "above_pickup": e.is_line & _above_pickup(e),
        "carries_the_sum": e.size >= e.options.sum_share * e.sum_of_others(e.size),
        # The change too, since a line that feeds both the fault and a load is the larger.
        "distinct": (e.size > margin * e.largest_other(e.size))
        & (e.change > margin * e.largest_other(e.change)),
    }
    phases = reduce(np.logical_and, by_phase.values()).sum(axis=-1, keepdims=True)
    return _combine(
        {**by_phase, "two_phases": phases >= 2},
        {"power_swing": _swing(e), "unit_fault": e.unit_fault},
    )


def distance(e: Elements) -> Signals:
    """Our stand-in for the distance backup: a mho circle on each loop between two phases."""
    current = across(e.current)
    voltage = across(e.voltage)
    reach = np.where(e.is_line, e.limits.distance_reach, 0) * np.exp(1j * FAULT_ANGLE)
    faint = np.abs(voltage) < e.options.memory_voltage * e.rated_voltage
    inside = along(current * reach - voltage, np.where(faint, across(e.voltage_before), voltage), 0)
    needs = {"inside_mho": e.is_line & inside, "above_load": np.abs(current) > e.limits.rated}
    return _combine(needs, {"power_swing": _swing(e), "voltage_lost": e.voltage_lost})


def zero_sequence(e: Elements) -> Signals:
    """Our stand-in for the directional zero-sequence backup."""
    needs = {
        "earth_fault_ahead": e.earth_direction[0],
        "above_zero_sequence_pickup": e.residual > e.limits.zero_sequence_pickup,
    }
    return _combine(needs, {"voltage_lost": e.voltage_lost})


SCHEMES: dict[str, Callable[[Elements], Signals]] = {
    scheme.__name__: scheme
    for scheme in (directional, earth_ratio, current_sum, distance, zero_sequence)
}
