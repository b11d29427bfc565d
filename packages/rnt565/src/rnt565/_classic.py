"""The classic method, with its refinement loop."""

import math
from typing import NamedTuple

from relaycore._kit import SIDES, TOLERANCE, Amount, Column, Side, Text, Worksheet, words
from rnt565 import _formulas as f
from rnt565 import _messages as msg
from rnt565._arms import Arms, Turns
from rnt565._balance import (
    Balance,
    work_balance,
    work_balanced_turns,
    work_unbalance,
)
from rnt565._relay import external_net, internal_net
from rnt565._wiring import too_many

# The same allowance as the checks make, so that the loop and they agree.
_SLACK = 1 - TOLERANCE


class Choice(NamedTuple):
    """The most sensitive safe turns, if any are safe, and what keeps them from being more."""

    turns: Turns | None
    binding: Text
    pickup: float


def _first_guess(work: Worksheet, arms: Arms) -> tuple[int, Text]:
    options, main = arms.options, arms.main.upper()
    unbalance, _ = work_unbalance(work, arms, {}, "first_", msg.BEFORE_ROUNDING)
    assert unbalance is not None
    values = options.margin, unbalance, options.inrush_factor, arms.rated
    needed = work.step("required_pickup", msg.REQUIRED_PICKUP, f.required_pickup, *values)
    current = work.step(
        "relay_current",
        msg.RELAY_CURRENT,
        f.relay_current,
        needed,
        arms.currents[arms.main],
        arms.rated,
        tag=main,
    )
    exact = work.step(
        "main_turns_calculated",
        msg.MAIN_TURNS,
        f.operating_turns,
        options.ampere_turns,
        current,
        tag=main,
    )
    turns = int(work.step("main_turns", msg.ROUNDED_DOWN, f.rounded_down, exact, tag=main))
    return turns, msg.CAUSES["inrush" if needed > options.margin * unbalance else "unbalance"]


def _balanced(work: Worksheet, arms: Arms, main_turns: int, prefix: str, stage: Text) -> Turns:
    turns: dict[Side, int] = dict.fromkeys(arms.currents, main_turns)
    for side in turns:
        if side != arms.main:
            exact = work_balanced_turns(work, arms, main_turns, side, prefix, stage)
            label = stage(what=msg.ROUNDED(side=SIDES[side]))
            turns[side] = int(
                work.step(f"{prefix}turns_{side}", label, f.rounded, exact, tag=side.upper())
            )
    return turns


def _objection(arms: Arms, turns: Turns, balance: Balance) -> Text | None:
    options = arms.options
    if balance.main_pickup < _SLACK * options.margin * (balance.unbalance or 0):
        return msg.CAUSES["unbalance"]
    if balance.pickup < _SLACK * options.inrush_factor * arms.rated:
        return msg.CAUSES["inrush"]
    if external_net(arms, turns).max() >= _SLACK * options.ampere_turns:
        return msg.CAUSES["stability"]
    return None


def choose_classic(work: Worksheet, arms: Arms) -> Choice:
    """Drop a main turn at a time until the turns hold."""
    hardware = arms.options.hardware
    rows: list[tuple[object, ...]] = []
    start, binding = _first_guess(work, arms)
    choice = None
    if start > (most := hardware.working_max + hardware.balancing_max):
        start, binding = most, msg.CAUSES["hardware"]
    for main_turns in range(start, 0, -1):
        if too_many(_balanced(Worksheet(), arms, main_turns, "", msg.AS_SET), hardware):
            binding = msg.CAUSES["hardware"]
            continue
        number = len(rows) + 1
        prefix, stage = f"pass{number}_", msg.IN_PASS(number=number)
        turns = _balanced(work, arms, main_turns, prefix, stage)
        balance = work_balance(work, arms, turns, prefix, stage)
        values = arms.options.margin, balance.unbalance, arms.options.inrush_factor, arms.rated
        needed = work.step(
            f"{prefix}required_pickup", stage(what=msg.REQUIRED_PICKUP), f.required_pickup, *values
        )
        objection = _objection(arms, turns, balance)
        verdict = msg.HOLDS if objection is None else msg.DROP_A_TURN(cause=objection)
        rows.append(
            (
                number,
                *turns.values(),
                max(balance.turn_errors.values()),
                balance.main_pickup,
                needed,
                verdict,
            )
        )
        if objection is None:
            choice = Choice(turns, binding, balance.pickup)
            break
        binding = objection
    if rows:
        columns = (
            Column("pass", msg.PASS),
            *(Column(f"turns_{side}", words.TURNS(side=SIDES[side])) for side in arms.currents),
            Column("turn_error", msg.LARGEST_ERROR, "%"),
            Column("pickup", msg.PICKUP_AS_SET, "A"),
            Column("required_pickup", msg.REQUIRED_PICKUP, "A"),
            Column("verdict", words.OUTCOME),
        )
        work.table("passes", msg.PASSES, columns, rows)
    if choice and choice.binding == msg.CAUSES["hardware"]:
        work.note("turns_limited_by_relay", msg.LIMITED_BY_RELAY)
    one_turn = f.pickup.raw(arms.options.ampere_turns, 1, arms.rated, arms.currents[arms.main])
    return choice or Choice(None, binding, one_turn)


def note_dead_end(work: Worksheet, arms: Arms, choice: Choice) -> None:
    """Say so if even the most sensitive safe turns are not sensitive enough."""
    if choice.turns is None:
        return
    net = internal_net(arms, choice.turns)
    places = [arms.proof.weakest(net, "two_phase"), arms.proof.weakest(net, "earth")]
    weakest = min((float(net[place]) for place in places if place), default=math.inf)
    share = weakest / arms.options.ampere_turns / arms.options.required_sensitivity
    if 0 < share < _SLACK:
        text = msg.DEAD_END(
            cause=choice.binding,
            needed=Amount(choice.pickup, "A", 4),
            allowed=Amount(choice.pickup * share, "A", 4),
            excess=Amount(1 / share - 1, "%", 3),
        )
        work.note("no_stable_and_sensitive_setting", text, "warning")
        work.summary.append(text)
