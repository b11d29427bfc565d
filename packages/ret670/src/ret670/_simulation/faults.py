"""The faults that govern, out of all that the network model has."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from oltcmodel import Network, Proof, Sweep
from relaycore import POSITIVE, Text, Worksheet
from relaycore.typing import Array, Phasors, Side
from ret670._calculate import Outcome
from ret670._case import Case
from ret670._relay.model import compensate_sweep, largest, sweep_differential
from ret670._simulation.cts import CTSet
from ret670._words import tr

# Our own default, for a loop whose resistance the case leaves out.
ASSUMED_X_OVER_R = 40.0
_MOST_X_OVER_R = 200.0
# Below this, a current of the network model is rounding error.
NO_AMPERES = 1e-6


class Governing(NamedTuple):
    """One fault. `currents` are its primary rms phasors, by (CT set, phase)."""

    key: str
    inside: bool
    description: Text
    reason: Text
    currents: Phasors
    x_over_r: float


class _Choice(NamedTuple):
    key: str
    sweep: Sweep
    number: int
    row: int
    reason: Text


def _at_sets(sweep: Sweep, sets: Sequence[CTSet]) -> Phasors:
    """The currents by (fault, tap row, CT set, phase).

    Of two sets, the one of the lower ratio carries all the winding's current. For a fault on their
    own bus it also lets out what the other set takes in.
    """
    currents = sweep.measured[:, :, [own.winding for own in sets]]
    for n, own in enumerate(sets):
        if own.number == 1:
            loaded, other = (n, n + 1) if own.ratio <= sets[n + 1].ratio else (n + 1, n)
            currents[:, :, other] = 0
            if sweep.bypass is not None:
                here = [fault.bus == own.side for fault in sweep.faults]
                currents[here, :, other] = sweep.bypass[here]
                currents[here, :, loaded] -= sweep.bypass[here]
    return currents


def _duty(currents: Phasors, sets: Sequence[CTSet]) -> Array:
    """By (fault, tap row), the largest share of its e.m.f. that the steady current takes of a CT.

    Where only ideal CTs carry it, the multiple of their rating decides.
    """
    per_ampere = [
        (own.loop / own.emf if own.emf else 1e-9 / own.secondary) / own.ratio for own in sets
    ]
    sizes = largest(np.abs(currents))
    return np.asarray((np.where(sizes > NO_AMPERES, sizes, 0) * per_ampere).max(axis=-1))


def _external(outcome: Outcome, sides: Sequence[Side], sets: Sequence[CTSet]) -> list[_Choice]:
    sweep = outcome.proof.external
    duty = _duty(_at_sets(sweep, sets), sets)
    choices = []
    for bus in sides:
        on_bus = duty * np.array([fault.bus == bus for fault in sweep.faults])[:, None]
        if on_bus.max() > 0:
            number, row = Proof.worst(on_bus)
            reason = tr("the hardest on a CT, of the faults on that bus")
            choices.append(_Choice(f"external_{bus}", sweep, number, row, reason))
    if outcome.points is not None:
        number, row = Proof.worst(outcome.points.usage(outcome.values))[:2]
        if all((number, row) != (choice.number, choice.row) for choice in choices):
            reason = tr("the least margin in the steady proof")
            choices.append(_Choice("external_least_margin", sweep, number, row, reason))
    return choices


def _internal(case: Case, outcome: Outcome, sets: Sequence[CTSet]) -> list[_Choice]:
    proof = outcome.proof
    choices = []
    if proof.internal.faults:
        operating = sweep_differential(compensate_sweep(outcome.values, proof.internal))
        reason = tr("the weakest of its type, at minimum infeed")
        weakest = {
            "internal_weakest": proof.weakest(operating, "two_phase"),
            "internal_weakest_earth": proof.weakest(operating, "earth"),
        }
        for key, place in weakest.items():
            if place:
                choices.append(_Choice(key, proof.internal, place[0], place[1], reason))
    sweep = Network(case).sweep(infeed="max", inside=True)
    duty = _duty(_at_sets(sweep, sets), sets)
    number, row = Proof.worst(duty)
    if sweep.faults[number].basis == "bound":
        reason = tr("the hardest on a CT that the case gives; the real current may be far larger")
    else:
        reason = tr("the hardest on a CT, of all internal faults")
    return [*choices, _Choice("internal_heaviest", sweep, number, row, reason)]


def _own_x_over_r(case: Case, choice: _Choice) -> float | None:
    """X/R from the lag of the fault's strongest sequence current, if the case gives enough R."""
    transformer = case.transformer
    sweep = choice.sweep
    volts = np.array([transformer.volts(side) for side in transformer.windings])
    clocks = np.array(transformer.need_vector_group().clocks)
    bus = list(transformer.windings).index(sweep.faults[choice.number].bus)
    powers = sweep.currents[choice.number, choice.row] * volts[:, None]
    positive = powers @ POSITIVE.conj() * np.exp(1j * np.radians(30 * (clocks - clocks[bus])))
    candidates = list(positive)
    if np.abs(positive).max() < NO_AMPERES * volts[bus]:
        # An earthed winding with no source behind it passes only the zero sequence.
        candidates.append(powers[bus].sum())
    if sweep.bypass is not None:
        candidates.append(sweep.bypass[choice.number, choice.row] @ POSITIVE.conj() * volts[bus])
    lag = -np.angle(max(candidates, key=abs)) % np.pi
    # A source's resistance alone gives far too high a ratio for a fault behind the transformer.
    is_lossless = transformer.load_loss is None and transformer.impedance is None
    most = ASSUMED_X_OVER_R if is_lossless else _MOST_X_OVER_R
    return max(float(np.tan(lag)), 0.01) if lag < np.arctan(most) else None


def governing_faults(
    work: Worksheet, case: Case, outcome: Outcome, sets: Sequence[CTSet], x_over_r: float | None
) -> list[Governing]:
    """The external faults, then the internal ones. A given `x_over_r` holds for them all."""
    sides = list(case.transformer.measured)
    faults = []
    for choice in (*_external(outcome, sides, sets), *_internal(case, outcome, sets)):
        known = x_over_r or _own_x_over_r(case, choice)
        if known is None:
            text = tr(
                "The case gives too little resistance for the X/R of some faults, so they take "
                "{ratio}, our own unconfirmed default. Give the sources' r_over_x and the "
                "transformer's load_loss, or x_over_r under ret670.simulation.",
                ratio=ASSUMED_X_OVER_R,
            )
            work.note("x_over_r_assumed", text, "warning")
        faults.append(
            Governing(
                key=choice.key,
                inside=choice.sweep.inside,
                description=outcome.proof.describe(choice.sweep, choice.number, choice.row),
                reason=choice.reason,
                currents=_at_sets(choice.sweep, sets)[choice.number, choice.row],
                x_over_r=known or ASSUMED_X_OVER_R,
            )
        )
    return faults
