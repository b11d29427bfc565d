"""Choosing and checking tap compensation."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from oltcmodel import Proof, TapGrid
from relaycore import SIDES, Amount, InputError, Text, Transformer, Worksheet
from ret670 import _words as words
from ret670._relay.scales import NO_COMPENSATION, TAP_STEP_DECIMALS
from ret670._relay.taps import Compensation, changer_of, compensations, corrections, renumbering
from ret670._relay.values import Values
from ret670._settings.stability import Points
from ret670._words import tr

_KEY = "ret670.tap_compensation"


def _fitted(taps: TapGrid, changer: int, slot: int) -> Compensation:
    """The straight line through a changer's two ends."""
    transformer = taps.transformer
    rows = taps.line(changer)
    shift = renumbering(taps, changer)
    positions = [taps.position(row, changer) + shift for row in rows]
    deviations = taps.travels[changer].deviations
    step = (deviations[-1] - deviations[0]) / abs(positions[-1] - positions[0])
    side = transformer.tapped_side(transformer.tap_changers[changer])
    return Compensation(
        slot=slot,
        winding=list(transformer.measured).index(side),
        low=min(positions),
        rated=taps.position(taps.row(), changer) + shift,
        high=max(positions),
        high_voltage=positions[-1],
        step=round(float(step), TAP_STEP_DECIMALS),
    )


def choose_compensation(taps: TapGrid) -> list[Compensation]:
    """Settings for each on-load tap changer, as far as the function has room for them."""
    changers = taps.transformer.tap_changers
    if any(changer.location == "neutral" for changer in changers):
        raise InputError(
            tr(
                "cannot follow a tap changer in the neutral, which moves two ratios at once and in "
                "unequal steps. Leave tap_compensation out"
            ),
            _KEY,
        )
    on_load = [
        number
        for number, changer in enumerate(changers)
        if changer.on_load and taps.transformer.tapped_side(changer) in taps.transformer.measured
    ]
    if not on_load:
        raise InputError(
            tr(
                "needs an on-load tap changer; add one under transformer.tap_changers, or leave "
                "tap_compensation out"
            ),
            _KEY,
        )
    slots = len(taps.transformer.measured) - 1
    return [_fitted(taps, changer, slot) for slot, changer in enumerate(on_load[:slots])]


def as_settings(transformer: Transformer, in_use: Sequence[Compensation]) -> dict[str, Any]:
    """The tap changers' fields of `Values`."""
    slots = len(transformer.measured) - 1
    lists = {name: [value] * slots for name, value in NO_COMPENSATION.items()}
    for own in in_use:
        lists["tap_locations"][own.slot] = f"W{own.winding + 1}"
        lists["low_taps"][own.slot] = own.low
        lists["rated_taps"][own.slot] = own.rated
        lists["high_taps"][own.slot] = own.high
        lists["high_voltage_taps"][own.slot] = own.high_voltage
        lists["tap_steps"][own.slot] = own.step
    return {name: tuple(items) for name, items in lists.items()}


def work_residual_range(work: Worksheet, proof: Proof, in_use: Sequence[Compensation]) -> float:
    """ΔU with compensation: the mismatch that it leaves, and a step for a position that is late."""
    taps = proof.taps
    factors = corrections(taps, in_use)
    seen = {side: taps.mismatch[side] * factors[:, n] for n, side in enumerate(taps.ratios)}
    left = max(
        float(np.abs(seen[one] / seen[other] - 1).max().round(12))
        for pair in proof.joined_pairs()
        for one, other in (pair, pair[::-1])
    )
    late = sum(own.step for own in in_use)
    work.fact(
        "tap_range",
        tr("Tap range ΔU"),
        left + late,
        "%",
        how=tr(
            "the {left} of mismatch that tap compensation leaves, and {late} for a position that "
            "is one step late",
            left=Amount(left, "%", 3),
            late=Amount(late, "%", 3),
        ),
        symbol="ΔU",
        source=words.OUR_RULE,
    )
    return left + late


def _faults(taps: TapGrid, own: Compensation) -> Iterator[Text]:
    transformer = taps.transformer
    side = list(transformer.measured)[own.winding]
    number = changer_of(transformer, own)
    if number is None or transformer.tapped_side(transformer.tap_changers[number]) != side:
        yield tr("{side} has no tap changer", side=SIDES[side])
    elif transformer.tap_changers[number].location == "neutral":
        yield tr("a linear step cannot follow a tap changer in the neutral")
    else:
        right = _fitted(taps, number, own.slot)
        if own.low > right.low or own.high < right.high:
            yield tr(
                "the {side} tap changer has the positions {low} to {high}, which the settings do "
                "not cover",
                side=SIDES[side],
                low=right.low,
                high=right.high,
            )
            return
        # Any line within a step of ours at both ends is as good as a position that is late.
        ends = (right.low, right.high)
        error = max(abs(own.factor(end) - right.factor(end)) for end in ends)
        if error > right.step + 1e-9:
            yield tr(
                "the {side} voltage is wrong by {error} at an end position, which is more than a "
                "step",
                side=SIDES[side],
                error=Amount(error, "%", 3),
            )


def check_compensation(work: Worksheet, taps: TapGrid, values: Values) -> None:
    """Check that the relay follows the changer, and say what the proofs assume of it."""
    in_use = compensations(values)
    faults = tuple(fault for own in in_use for fault in _faults(taps, own))
    if len({own.winding for own in in_use}) < len(in_use):
        faults += (tr("both tap changers are set on one winding"),)
    work.condition(
        "tap_compensation",
        tr("Tap compensation"),
        problems=len(faults),
        holds=tr("The relay's tap settings follow the tap changer."),
        fails=tr(
            "The relay's tap settings do not follow the tap changer: {faults}.", faults=faults
        ),
    )
    for own in in_use:
        number = changer_of(taps.transformer, own)
        if number is not None and (shift := renumbering(taps, number)):
            text = tr(
                "The relay cannot take the nameplate's numbers for tap changer {n}, so its "
                "positions count from 1. The plate's position {first} must reach the relay as 1.",
                n=own.slot + 1,
                first=1 - shift,
            )
            work.note(f"tap_positions_renumbered_{own.slot + 1}", text, "warning")
    work.note(
        "tap_compensation_unconfirmed",
        tr(
            "Tap compensation is modelled by our inference, which is unconfirmed: the relay scales "
            "the winding's rated voltage by the position, and returns to the rated ratio when it "
            "loses the position. A relay that keeps the last position instead is not proved, so "
            "stop the tap changer on that alarm."
        ),
        "warning",
    )


def check_position_lost(work: Worksheet, proof: Proof, points: Points, values: Values) -> None:
    """Check stability once more, with the relay at the rated ratio whatever the tap."""
    usage = points.usage(values)
    place = Proof.worst(usage)
    work.check(
        "stability_position_lost",
        tr("Through-fault stability with the tap position lost"),
        usage[place],
        "<",
        1.0,
        sentence=words.STABLE,
        detail=tr(
            "The relay is taken to return to the rated ratio. The differential current over the "
            "one that operates is then largest for {fault}: {differential} at a bias of {bias}.",
            fault=proof.describe(proof.external, place[0], place[1]),
            differential=Amount(float(points.differential[place]), "pu", 4),
            bias=Amount(float(points.bias[place]), "pu", 4),
        ),
    )
