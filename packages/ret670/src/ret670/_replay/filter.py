"""The relay's two memories: the bias's decay and the reset ratio."""

import math

import numpy as np

from relaycore.typing import Array, Flags

_RELAY_PER_CYCLE = 20


def decaying(bias: Array, per_cycle: float, decay: float) -> Array:
    """The bias, which falls by no more than `decay` in a twentieth of a cycle."""
    fall = np.arange(len(bias)) * (math.log(decay) * _RELAY_PER_CYCLE / per_cycle)
    return np.asarray(np.exp(np.maximum.accumulate(np.log(bias + 1e-300) - fall) + fall))


def latched(picks_up: Flags, holds: Flags) -> Flags:
    """True from each pick-up for as long as it holds."""
    index = np.arange(len(picks_up))[:, None]
    last_set, last_reset = (
        np.maximum.accumulate(np.where(flags, index, -1)) for flags in (picks_up, ~holds)
    )
    return np.asarray(last_set > last_reset)
