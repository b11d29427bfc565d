"""Supervision: states that cannot occur together. All but the position relays' is ours."""

import numpy as np

from backupcentral._protection.elements import Elements
from backupcentral._protection.logic import position_alarm
from relaycore.typing import Flags

# Of a zone's rated current: more than tap movement and CT error can leave unbalanced.
_CURRENTS_AGREE_WITHIN = 0.2

BY_BREAKER = ("position_relays", "open_but_carrying")


def alarms(e: Elements) -> dict[str, Flags]:
    """Each kind of alarm, by snapshot and then by breaker or by zone."""
    snapshots = e.snapshots
    units = e.graph.is_unit
    # Before the event, what enters a busbar must leave it, and a unit's two sides must agree.
    left = np.where(e.is_line, 0, e.before)
    if units.any():
        left[:, units] += e.unit_currents_at_hv(snapshots.before.lv_currents) - left[:, units].mean(
            axis=-1, keepdims=True
        )
    return {
        "position_relays": position_alarm(snapshots.relays[..., 0], snapshots.relays[..., 1]),
        "open_but_carrying": snapshots.opened
        & (np.abs(snapshots.during.currents).max(axis=-1) > e.least_current),
        "current_circuit": np.asarray(
            (np.abs(left) > _CURRENTS_AGREE_WITHIN * e.limits.rated).any(axis=-1)
        ),
        "voltage_circuit": e.voltage_lost[..., 0] & ~e.graph.is_busbar,
    }
