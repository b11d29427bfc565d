"""The four checks, which run on any turns whatever chose them."""

from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

import numpy as np

from relaycore._kit import Amount, Array, Side, Text, Worksheet, words
from rnt565 import _formulas as f
from rnt565 import _messages as msg
from rnt565._arms import Arms, Turns


class Balance(NamedTuple):
    """What a set of turns gives. Currents are in primary HV amperes."""

    turn_errors: Mapping[Side, float]
    main_pickup: float
    pickup: float
    unbalance: float | None
    bus: Side | None


def work_unbalance(
    work: Worksheet, arms: Arms, errors: Mapping[Side, float], prefix: str, stage: Text
) -> tuple[float | None, Side | None]:
    """The worst bus's unbalance current, and that bus."""
    found = {}
    for bus, currents in arms.faults.maximum.items():
        error = errors.get("hv", 0.0) + errors.get(bus, 0.0)
        values = arms.options.ct_error, arms.tap_ranges[bus], error, float(currents.max())
        label = stage(what=msg.UNBALANCE(bus=words.WORDS[bus]))
        found[bus] = work.step(
            f"{prefix}unbalance_{bus}", label, f.unbalance_current, *values, tag=bus.upper()
        )
    worst = max(found, key=lambda bus: found[bus], default=None)
    return (found[worst], worst) if worst else (None, None)


def work_balanced_turns(
    work: Worksheet, arms: Arms, main_turns: int, side: Side, prefix: str, stage: Text
) -> float:
    """The turns that would balance an arm exactly."""
    values = main_turns, arms.currents[arms.main], arms.currents[side]
    names = {"main_turns": f"w_{arms.main.upper()}", "main_current": f"I_2,{arms.main.upper()}"}
    label = stage(what=msg.BALANCED_TURNS(side=words.WORDS[side]))
    return float(
        work.step(
            f"{prefix}balanced_turns_{side}",
            label,
            f.balanced_turns,
            *values,
            tag=side.upper(),
            names=names,
        )
    )


def work_balance(
    work: Worksheet, arms: Arms, turns: Turns, prefix: str = "", stage: Text = msg.AS_SET
) -> Balance:
    """The rounding errors, the pickups and the unbalance of a set of turns."""
    errors = {}
    for side in turns:
        if side != arms.main:
            exact = work_balanced_turns(work, arms, turns[arms.main], side, prefix, stage)
            label = stage(what=msg.TURN_ERROR(side=words.WORDS[side]))
            errors[side] = work.step(
                f"{prefix}turn_error_{side}",
                label,
                f.turn_error,
                exact,
                turns[side],
                tag=side.upper(),
            )
    sides: tuple[Side, ...] = (arms.main, "hv")
    main, hv = (
        work.step(
            f"{prefix}pickup_{side}",
            stage(what=msg.PICKUP_OF(side=words.WORDS[side])),
            f.pickup,
            arms.options.ampere_turns,
            turns[side],
            arms.rated,
            arms.currents[side],
            tag=side.upper(),
        )
        for side in sides
    )
    return Balance(errors, main, hv, *work_unbalance(work, arms, errors, prefix, stage))


def _work_net(
    work: Worksheet, arms: Arms, turns: Turns, bus: Side, low: Side | None, row: int | slice
) -> Any:
    current, sides = arms.faults.maximum[bus][row], ("hv", bus)
    parts = [
        work.step(
            f"ampere_turns_{side}",
            msg.ARM_AMPERE_TURNS(side=words.WORDS[side]),
            f.arm_ampere_turns,
            1 - arms.options.ct_error * (side == low),
            current,
            arms.faults.taps.mismatch[side][row],
            arms.currents[side],
            arms.rated,
            turns[side],
            tag=side.upper(),
        )
        for side in turns
        if side in sides
    ]
    formula = f.skewed_ampere_turns if bus in arms.skewed else f.net_ampere_turns
    return work.step("net_ampere_turns", msg.NET, formula, *parts, tag=bus.upper())


def net_by_tap(arms: Arms, turns: Turns, bus: Side, low: Side | None) -> Array:
    """The net ampere-turns at every tap for a fault on a bus, with one side's CT reading low."""
    return np.asarray(_work_net(Worksheet(), arms, turns, bus, low, slice(None)))


def _external_faults(arms: Arms, turns: Turns) -> Iterator[tuple[float, Side, Side, int]]:
    for bus in arms.faults.maximum:
        for low in (bus, "hv"):
            net = net_by_tap(arms, turns, bus, low)
            yield float(net.max()), bus, low, int(net.argmax())


def worst_net(arms: Arms, turns: Turns) -> tuple[float, Side, Side, int]:
    """The largest net ampere-turns, with its bus, the side that reads low, and its row."""
    return max(_external_faults(arms, turns), key=lambda fault: fault[0])


def weakest_fault(arms: Arms) -> tuple[float, Side] | None:
    """The least three-phase current on any bus at any tap, and that bus."""
    return min(((float(c.min()), bus) for bus, c in arms.faults.minimum.items()), default=None)


def check_turns(work: Worksheet, arms: Arms, turns: Turns) -> float:
    """Make the four checks, and give the pickup."""
    options, balance = arms.options, work_balance(work, arms, turns)
    names = {"pickup": "I_op,HV", "current": "I_n,HV"}
    ratio = work.step(
        "inrush", msg.CHECKS["inrush"], f.margin, balance.pickup, arms.rated, tag="inr", names=names
    )
    work.check("inrush", msg.CHECKS["inrush"], ratio, ">=", options.inrush_factor)

    if balance.bus is None:
        for key in ("unbalance_margin", "through_fault_stability"):
            work.unchecked(key, msg.CHECKS[key], words.NO_FAULT_CURRENTS)
    else:
        label = msg.CHECKS["unbalance_margin"]
        names = {"pickup": f"I_op,{arms.main.upper()}", "current": f"I_unb,{balance.bus.upper()}"}
        ratio = work.step(
            "unbalance_margin",
            label,
            f.margin,
            balance.main_pickup,
            balance.unbalance,
            tag="unb",
            names=names,
        )
        work.check("unbalance_margin", label, ratio, ">=", options.margin)
        _, bus, low, row = worst_net(arms, turns)
        net = _work_net(work, arms, turns, bus, low, row)
        detail = msg.WORST_FAULT(
            bus=words.WORDS[bus],
            tap=arms.faults.taps.label(row),
            low=words.WORDS[low],
            error=Amount(options.ct_error, "%"),
        )
        work.check(
            "through_fault_stability",
            msg.CHECKS["through_fault_stability"],
            net,
            "<",
            options.ampere_turns,
            "At",
            detail=detail,
        )

    label = msg.CHECKS["sensitivity"]
    if weakest := weakest_fault(arms):
        ratio = work.step("sensitivity", label, f.sensitivity, weakest[0], balance.pickup)
        work.check(
            "sensitivity",
            label,
            ratio,
            ">=",
            options.required_sensitivity,
            detail=msg.WEAKEST(bus=words.WORDS[weakest[1]]),
        )
    else:
        work.unchecked("sensitivity", label, words.NO_MINIMUM)
    arms.faults.mark_unchecked_sensitivity(work)
    # With no restraint, an arm that no fault current has tested may trip even on load.
    for bus in list(turns)[1:]:
        if balance.bus and bus not in arms.faults.maximum:
            label = msg.FAULTS_ON(bus=words.WORDS[bus])
            work.unchecked(f"faults_{bus}", label, words.NO_FAULT_CURRENTS)
    return balance.pickup
