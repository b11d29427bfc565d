"""Kovalov's improved method, as he gives it. It does not itself allow for taps or CT error."""

from relaycore import InputError, Worksheet
from relaycore.kinds import CURRENT
from relaycore.typing import Side
from rnt565 import _formulas as f
from rnt565 import _words as words
from rnt565._relay.arms import SCHEME_FACTORS, Arms, Turns
from rnt565._words import tr


def _given(work: Worksheet, arms: Arms, key: str) -> float | None:
    value = getattr(arms.options, key)
    if value is None:
        return None
    work.fact(
        key,
        words.IMPROVED_STEPS[key],
        CURRENT.si(value),
        "A",
        how=tr("as given"),
        source=words.SET_IN_CASE,
    )
    return CURRENT.si(value)


def _secondary_fault(work: Worksheet, arms: Arms, side: Side, symbol: str) -> float:
    key = "secondary_fault_hv" if side == "hv" else "secondary_fault_lv"
    return _given(work, arms, key) or work.step(
        key,
        words.IMPROVED_STEPS[key],
        f.relay_current,
        current=max(float(through.max()) for through in arms.through.values()),
        arm_current=arms.currents[side],
        rated_current=arms.rated,
        tag=side.upper(),
        names={"return": symbol, "current": "I_k"},
        source=words.KOVALOV(eq=4),
    )


def choose_improved(work: Worksheet, arms: Arms) -> Turns | None:
    """The turns, or None if an arm is left with none."""
    if len(arms.currents) > 2:
        raise InputError(
            tr(
                "the improved method is defined for two windings only, and this transformer has "
                "three; use the classic method"
            ),
            "method",
        )
    options = arms.options
    (_, lower) = arms.currents
    steps = words.IMPROVED_STEPS
    work.section(
        "improved",
        tr("The turns by the improved method"),
        tr(
            "The pickup is set above inrush, and a balancing winding evens out the two arms in an "
            "external fault."
        ),
    )
    pickup = _given(work, arms, "relay_pickup") or work.step(
        "relay_pickup",
        steps["relay_pickup"],
        f.improved_pickup,
        inrush_factor=options.improved_inrush_factor,
        rated_current=arms.rated,
        scheme_factor=SCHEME_FACTORS[arms.connections["hv"]],
        ct_ratio=arms.proof.taps.transformer.need_ct("hv").ratio,
    )
    high = _secondary_fault(work, arms, "hv", "I_H")
    low = _secondary_fault(work, arms, lower, "I_L")
    key = "working_turns_calculated"
    source = words.KOVALOV(eq=8 if high < low else 11)
    if high < low:
        exact_working = work.step(
            key,
            steps[key],
            f.working_turns,
            ampere_turns=options.ampere_turns,
            relay_pickup=pickup,
            hv_current=high,
            lv_current=low,
        )
    else:
        exact_working = work.step(
            key,
            steps[key],
            f.operating_turns,
            ampere_turns=options.ampere_turns,
            relay_current=pickup,
            tag="work",
            names={"relay_current": "I_p"},
            source=source,
        )
    exact_balancing = work.step(
        "balancing_turns_calculated",
        steps["balancing_turns_calculated"],
        f.balancing_turns,
        ampere_turns=options.ampere_turns,
        relay_pickup=pickup,
        hv_current=high,
        lv_current=low,
        source=source,
    )

    def rounded(key: str, exact: float, tag: str) -> int:
        return int(work.step(key, steps[key], f.rounded, turns=exact, tag=tag, source=source))

    working = rounded("working_turns", exact_working, "work")
    balancing = rounded("balancing_turns", exact_balancing, "bal")
    work.note(
        "improved_method",
        tr(
            "The improved method balances the arms at the middle tap with perfect CTs. It does not "
            "allow for tap movement or CT error, so use its turns only if every check passes."
        ),
    )
    if not working:
        return None
    return {"hv": working + balancing * (high < low), lower: working + balancing * (high >= low)}
