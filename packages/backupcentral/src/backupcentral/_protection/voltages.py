"""One voltage for each island, from the VTs that agree. This rule is ours."""

from typing import NamedTuple

import numpy as np

from relaycore.typing import Flags, Phasors

# Shares of the rated voltage.
HEALTHY = 0.5
_AGREE_WITHIN = 0.1


class Voltages(NamedTuple):
    """By (snapshot, zone, phase): the voltage of the zone's island before and during the event."""

    before: Phasors
    during: Phasors


def majority(before: Phasors, during: Phasors, *, joined: Flags, rated: float) -> Voltages:
    """The mean of the largest group of VTs that agree, in both states and in all phases.

    A VT that was healthy before the event outweighs any that were not, and a tie goes to the
    higher voltage. Both states use the same VTs, so their errors do not show as a change.
    `joined[snapshot, zone, zone]` tells the islands, and NaN a zone with no VT.
    """
    known = ~np.isnan(before[..., 0]) & ~np.isnan(during[..., 0])
    readings = np.nan_to_num(np.concatenate([before, during], axis=-1)) / rated
    gap = np.abs(readings[:, :, None] - readings[:, None, :]).max(axis=-1)
    agree = joined & (gap < _AGREE_WITHIN) & known[:, None, :] & known[:, :, None]
    was_healthy = np.abs(readings[..., :3]).min(axis=-1) > HEALTHY
    zones = known.shape[1]
    height = np.minimum(np.abs(readings).mean(axis=-1), 1.9) / 2
    merit = was_healthy * (zones + 1) + agree.sum(axis=2) + height
    leader = np.where(joined & known[:, None, :], merit[:, None, :], -1).argmax(axis=2)
    trusted = np.take_along_axis(agree, leader[..., None], axis=1) & joined
    mean = rated * (trusted @ readings) / np.maximum(trusted.sum(axis=2, keepdims=True), 1)
    return Voltages(before=mean[..., :3], during=mean[..., 3:])
