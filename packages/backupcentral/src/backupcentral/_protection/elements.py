"""The measuring elements. Arrays run by (snapshot, zone, phase), or broadcast to that."""

from functools import cached_property
from typing import Any

import numpy as np

from backupcentral._case import Case
from backupcentral._protection.logic import power_into_zone, two_live_phases
from backupcentral._protection.settings import Thresholds
from backupcentral._yard.graph import Graph
from backupcentral._yard.snapshots import Snapshots, State
from relaycore import POSITIVE, SQRT3
from relaycore.kinds import ANGLE, CURRENT, TIME, VOLTAGE
from relaycore.typing import Array, Flags, Phasors

# Our own bounds, as shares of the rated voltage.
_HEALTHY_VOLTAGE = 0.5
_VOLTAGES_AGREE_WITHIN = 0.2
_ZERO_SEQUENCE_VOLTAGE = 0.002
# The angle by which the current into a fault lags the voltage that drives it.
FAULT_ANGLE = np.radians(80)


def sequence(phasors: Phasors, order: int) -> Phasors:
    """The zero (0), positive (1) or negative (2) sequence, keeping the axis of phases."""
    return np.asarray((phasors @ POSITIVE ** (-order) / 3)[..., None])


def across(phasors: Phasors) -> Phasors:
    """For each phase, the difference of the other two, scaled and turned to lie along it."""
    return np.asarray(1j * (np.roll(phasors, -1, axis=-1) - np.roll(phasors, 1, axis=-1)) / SQRT3)


def along(current: Phasors, voltage: Phasors, lag: float) -> Flags:
    """Whether a current is within 90° of the one that lags the voltage by `lag`."""
    return np.asarray((current * voltage.conj() * np.exp(1j * lag)).real > 0)


class Elements:
    """What the relays measure in some snapshots. Each quantity is worked out when first used."""

    def __init__(self, case: Case, graph: Graph, limits: Thresholds, snapshots: Snapshots) -> None:
        self.case, self.options, self.graph, self.snapshots = case, case.options, graph, snapshots
        self.limits = Thresholds(*(values[:, None] for values in limits))
        self.rated_voltage = VOLTAGE.si(case.yard.voltage) / SQRT3
        self.least_current = CURRENT.si(case.options.direction_current)
        self.is_line, self.is_unit, self.is_busbar = (
            flags[:, None] for flags in (graph.is_line, graph.is_unit, graph.is_busbar)
        )
        islands = graph.islands(snapshots.opened)
        self._neighbours = (islands[:, :, None] == islands[:, None, :]) & ~np.eye(
            len(graph.zones), dtype=bool
        )
        # Into each zone. A healthy busbar's is 0.
        self.before: Phasors = graph.incidence.T @ snapshots.before.currents
        self.current: Phasors = graph.incidence.T @ snapshots.during.currents
        self.size: Array = np.abs(self.current)
        self.change: Array = np.abs(self.current - self.before)

    def largest_other(self, values: Any) -> Array:
        """For each zone, the largest value among the others of its island."""
        return np.asarray(np.where(self._neighbours[..., None], values[:, None], 0).max(axis=2))

    def sum_of_others(self, values: Array) -> Array:
        """For each zone, the sum over the others of its island."""
        return np.asarray(self._neighbours @ values)

    def _voltages(self, state: State) -> Phasors:
        """The measured voltages. A busbar without one takes the healthiest on its island."""
        known = ~np.isnan(state.voltages[..., 0])
        donors = self._neighbours & known[:, None, :]
        lowest_phase = np.nan_to_num(np.abs(state.voltages)).min(axis=-1)
        best = np.where(donors, lowest_phase[:, None, :], -1).argmax(axis=2)
        borrowed = np.take_along_axis(state.voltages, best[..., None], axis=1)
        return np.where(
            known[..., None], state.voltages, np.where(donors.any(axis=2)[..., None], borrowed, 0)
        )

    @cached_property
    def voltage(self) -> Phasors:
        """During the event."""
        return self._voltages(self.snapshots.during)

    @cached_property
    def voltage_before(self) -> Phasors:
        """Before the event."""
        return self._voltages(self.snapshots.before)

    @cached_property
    def voltage_lost(self) -> Flags:
        """A voltage circuit has failed: none on a loaded zone, or less than on its neighbours."""
        flowing = (
            np.abs(self.graph.incidence).T @ np.abs(self.snapshots.before.currents)
            > self.least_current
        )
        absent = flowing & (np.abs(self.voltage_before) < _HEALTHY_VOLTAGE * self.rated_voltage)
        size = np.abs(self.voltage)
        sunk = self.largest_other(size) - size > _VOLTAGES_AGREE_WITHIN * self.rated_voltage
        return np.asarray((absent | sunk).any(axis=-1, keepdims=True))

    @cached_property
    def inward(self) -> Flags:
        """M. We count a closed breaker that carries no current as open, which eq. 1 does not."""
        now = across(self.voltage)
        earlier = across(self.voltage_before)
        polarising = np.where(
            np.abs(now) < self.options.memory_voltage * self.rated_voltage, earlier, now
        )
        lag = np.radians(ANGLE.si(self.options.characteristic_angle))
        currents = self.snapshots.during.currents
        flowing = np.abs(currents) > self.least_current
        zones = []
        for zone, signs in enumerate(self.graph.incidence.T):
            own = np.flatnonzero(signs)
            inward = [
                flowing[:, q] & along(signs[q] * currents[:, q], polarising[:, zone], lag)
                for q in own
            ]
            is_open = [self.snapshots.opened[:, q, None] | ~flowing[:, q] for q in own]
            zones.append(power_into_zone(inward=inward, is_open=is_open))
        return np.stack(zones, axis=1)

    @cached_property
    def open_phase(self) -> Flags:
        """X."""
        live = self.size > self.limits.live_phase
        return np.asarray(two_live_phases(*np.moveaxis(live, -1, 0)).any(axis=1)[:, None, None])

    @cached_property
    def residual(self) -> Array:
        """3·I0 into each zone."""
        return np.abs(3 * sequence(self.current, 0))

    @cached_property
    def earth_direction(self) -> tuple[Flags, Flags]:
        """Whether the zero sequence shows an earth fault in a zone, and whether behind it."""
        voltage = sequence(self.voltage, 0)
        sure = (np.abs(voltage) > _ZERO_SEQUENCE_VOLTAGE * self.rated_voltage) & ~self.voltage_lost
        sure &= self.residual > self.options.sequence_share * self.limits.rated
        forward = along(sequence(self.current, 0), -voltage, FAULT_ANGLE)
        return sure & forward, sure & ~forward

    @cached_property
    def earth_fault_elsewhere(self) -> Flags:
        """B: the zero sequence comes out of this zone, or more of it goes into another."""
        _, behind = self.earth_direction
        significant = self.residual > self.options.sequence_share * self.limits.rated
        rival = self.largest_other(self.residual * (significant & ~behind & ~self.is_unit))
        return np.asarray(behind | (rival > (1 + self.options.distinct_by) * self.residual))

    @cached_property
    def no_swing(self) -> tuple[Flags, Flags]:
        """b1: there is negative sequence. b2: the change was sudden. A swing has neither."""
        unbalanced = (
            np.abs(sequence(self.current, 2)) > self.options.sequence_share * self.limits.rated
        )
        sudden = self.snapshots.rise_time <= TIME.si(self.options.swing_time)
        free = ~self.snapshots.power_swing
        return np.asarray(free & unbalanced.any(axis=(1, 2)))[:, None, None], (free & sudden)[
            :, None, None
        ]

    @cached_property
    def unit_fault(self) -> Flags:
        """Some unit's own protection reports a fault behind its transformer."""
        return np.asarray(self.snapshots.unit_faults.any(axis=1))[:, None, None]

    def unit_currents_at_hv(self, lv_currents: Phasors) -> Phasors:
        """The units' LV currents as they leave on the HV side, less the zero sequence."""
        units = self.case.units.values()
        voltage = VOLTAGE.si(self.case.yard.voltage)
        turn = np.array(
            [np.exp(1j * np.radians(30 * unit.vector_group.clocks[1])) for unit in units]
        )[:, None]
        ratio = np.array([VOLTAGE.si(unit.lv_voltage) / voltage for unit in units])[:, None]
        positive = sequence(lv_currents, 1) * turn
        negative = sequence(lv_currents, 2) * turn.conj()
        return np.asarray(ratio * (positive * POSITIVE + negative * POSITIVE.conj()))
