"""The rounding errors, the pickups and the unbalance of a set of turns."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from relaycore import SIDES, Text, Worksheet
from relaycore.typing import Side
from rnt565 import _formulas as f
from rnt565 import _words as words
from rnt565._relay.arms import Arms, Turns
from rnt565._words import tr


class Balance(NamedTuple):
    """What a set of turns gives. Currents are in primary HV amperes."""

    turn_errors: Mapping[Side, float]
    main_pickup: float
    pickup: float
    unbalance: float | None
    bus: Side | None


def _work_bus(
    work: Worksheet, arms: Arms, errors: Mapping[Side, float], bus: Side, key: str, stage: Text
) -> float:
    """A bus's unbalance in its worst mode and tap: the paper's, for each source's current."""
    sides = list(arms.currents)
    name = SIDES[bus]
    paths: dict[Side, dict[str, Any]] = {
        source: {
            "ct_error": arms.options.ct_error,
            "tap_range": span,
            "turn_error": errors.get(source, 0.0) + errors.get(bus, 0.0),
        }
        for (source, other), span in arms.tap_ranges.items()
        if other == bus
    }
    columns = {source: arms.through[bus][:, sides.index(source)] for source in paths}
    totals = sum(f.unbalance_current.raw(**paths[s], through_fault=columns[s]) for s in paths)
    worst = int(totals.argmax())  # type: ignore[union-attr]
    feeding = [source for source in paths if columns[source][worst] > 0]
    parts = [
        work.step(
            key if len(feeding) == 1 else f"{key}_from_{source}",
            stage(
                what=tr(
                    "Unbalance for a fault on {bus}, from the current that {source} feeds",
                    bus=name,
                    source=SIDES[source],
                )
            ),
            f.unbalance_current,
            **paths[source],
            through_fault=float(columns[source][worst]),
            tag=bus.upper() if len(feeding) == 1 else f"{source.upper()},{bus.upper()}",
        )
        for source in feeding
    ]
    if len(parts) == 1:
        return float(parts[0])
    label = stage(what=tr("Unbalance for a fault on {bus}", bus=name))
    first, second = parts
    return float(
        work.step(key, label, f.whole_unbalance, first=first, second=second, tag=bus.upper())
    )


def _work_bypass(
    work: Worksheet, arms: Arms, bus: Side, key: str, stage: Text, *, through: float
) -> float | None:
    """A bus's unbalance with the current that passes its two CT sets, if there is any."""
    current = arms.proof.largest_bypass(bus)
    if not current:
        return None
    what = tr(
        "Unbalance for a fault on {bus}, with the current through both CT sets", bus=SIDES[bus]
    )
    return work.step(
        key,
        stage(what=what),
        f.bypass_unbalance,
        through=through,
        ct_error=arms.options.ct_error,
        current=current,
        ratio=arms.proof.taps.transformer.volts("hv") / arms.proof.taps.transformer.volts(bus),
        tag=bus.upper(),
    )


def work_unbalance(
    work: Worksheet, arms: Arms, errors: Mapping[Side, float], prefix: str, stage: Text
) -> tuple[float | None, Side | None]:
    """The worst bus's unbalance current, and that bus."""
    found = {
        bus: _work_bus(work, arms, errors, bus, f"{prefix}unbalance_{bus}", stage)
        for bus in arms.through
    }
    for bus in arms.currents:
        if passing := _work_bypass(
            work, arms, bus, f"{prefix}unbalance_bypass_{bus}", stage, through=found.get(bus, 0.0)
        ):
            found[bus] = passing
    if not found:
        return None, None
    # The halves of a split winding are equal but for rounding error, which must not choose.
    largest = max(found.values())
    worst = next(bus for bus, current in found.items() if current >= largest * (1 - 1e-9))
    return found[worst], worst


def work_balanced_turns(
    work: Worksheet, arms: Arms, main_turns: int, side: Side, prefix: str, stage: Text
) -> float:
    """The turns that would balance an arm exactly."""
    names = {"main_turns": f"w_{arms.main.upper()}", "main_current": f"I_2,{arms.main.upper()}"}
    label = stage(what=tr("Turns that balance the {side} arm", side=SIDES[side]))
    return float(
        work.step(
            f"{prefix}balanced_turns_{side}",
            label,
            f.balanced_turns,
            main_turns=main_turns,
            main_current=arms.currents[arms.main],
            arm_current=arms.currents[side],
            tag=side.upper(),
            names=names,
        )
    )


def work_balance(
    work: Worksheet, arms: Arms, turns: Turns, prefix: str = "", stage: Text = words.AS_SET
) -> Balance:
    """The rounding errors, the pickups and the unbalance of a set of turns."""
    errors = {}
    for side in turns:
        if side != arms.main:
            exact = work_balanced_turns(work, arms, turns[arms.main], side, prefix, stage)
            label = stage(what=tr("Rounding error of the {side} arm", side=SIDES[side]))
            errors[side] = work.step(
                f"{prefix}turn_error_{side}",
                label,
                f.turn_error,
                calculated=exact,
                chosen=turns[side],
                tag=side.upper(),
            )
    sides: tuple[Side, ...] = (arms.main, "hv")
    main, hv = (
        work.step(
            f"{prefix}pickup_{side}",
            stage(what=tr("Pickup through the {side} arm, in HV amperes", side=SIDES[side])),
            f.pickup,
            ampere_turns=arms.options.ampere_turns,
            turns=turns[side],
            rated_current=arms.rated,
            arm_current=arms.currents[side],
            tag=side.upper(),
        )
        for side in sides
    )
    return Balance(errors, main, hv, *work_unbalance(work, arms, errors, prefix, stage))
