"""The ampere-turns that the relays see."""

import numpy as np

from oltcmodel import Sweep
from relaycore.typing import Array, Phasors
from rnt565._relay.arms import Arms, Turns, arm_currents, bypass_currents


def _summed(currents: Phasors, turns: Array) -> Phasors:
    """The arms' ampere-turns added up. `turns` run by (fault, arm)."""
    return np.asarray(np.einsum("fra...,fa->fr...", currents, turns))


def readings(arms: Arms, sweep: Sweep, error: float) -> Array:
    """What each arm's CTs read per ampere, by (reading, fault, arm).

    In the first reading the faulted bus's CTs are low, and in the second the feeding ones.
    """
    faulted = np.array([[fault.bus == side for side in arms.currents] for fault in sweep.faults])
    return np.asarray(1 - error * np.array([faulted, ~faulted]))


def spill(error: float, reading: int) -> float:
    """The share of a current through two CT sets that stays in their arm, in one of `readings`.

    The set that lets it out is the faulted bus's, and the one that takes it in is a feeding CT.
    """
    return -error if reading else error


def external_net(
    arms: Arms, turns: Turns, *, sweep: Sweep | None = None, error: float | None = None
) -> Array:
    """The net ampere-turns in external faults, by (fault, tap row, reading, relay).

    By default they are the case's own faults, and the case's CT error.
    """
    currents = arms.external if sweep is None else arm_currents(arms.turners, sweep)
    error = arms.options.ct_error if error is None else error
    sweep = sweep or arms.proof.external
    weights = readings(arms, sweep, error) * list(turns.values())
    nets = [_summed(currents, own) for own in weights]
    if (bypass := bypass_currents(arms.turners, sweep)) is not None:
        counts = np.array([turns[fault.bus] for fault in sweep.faults])[:, None, None]
        nets = [net + spill(error, n) * counts * bypass for n, net in enumerate(nets)]
    return np.stack(list(map(np.abs, nets)), axis=2)


def internal_net(arms: Arms, turns: Turns) -> Array:
    """The ampere-turns that an internal fault is sure to give a relay, by (fault, tap row)."""
    currents = arm_currents(arms.turners, arms.proof.internal)
    weights = np.broadcast_to(list(turns.values()), (len(currents), len(turns)))
    ranked = np.sort(np.abs(_summed(currents, weights)), axis=-1)
    # With two relays, the fault may be in the phases that leave the most to the missing one.
    return ranked[..., arms.options.relays - 1]
