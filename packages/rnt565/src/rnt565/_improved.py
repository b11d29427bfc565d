"""Kovalov's improved method, as he gives it. It does not itself allow for taps or CT error."""

from relaycore import InputError
from relaycore._kit import CURRENT, Side, Worksheet, need_ct, si
from rnt565 import _formulas as f
from rnt565 import _words as words
from rnt565._arms import SCHEME_FACTORS, Arms, Turns
from rnt565._words import tr


def _given(work: Worksheet, arms: Arms, key: str) -> float | None:
    value = getattr(arms.options, key)
    if value is None:
        return None
    work.fact(
        key,
        words.IMPROVED_STEPS[key],
        si(value, CURRENT),
        "A",
        how=tr("as given"),
        source=words.SET_IN_CASE,
    )
    return si(value, CURRENT)


def _secondary_fault(work: Worksheet, arms: Arms, side: Side, symbol: str) -> float:
    key, values = (
        f"secondary_fault_{side}",
        (
            max(float(through.max()) for through in arms.through.values()),
            arms.currents[side],
            arms.rated,
        ),
    )
    names = {"return": symbol, "current": "I_k"}
    return _given(work, arms, key) or float(
        work.step(
            key,
            words.IMPROVED_STEPS[key],
            f.relay_current,
            *values,
            tag=side.upper(),
            names=names,
            source=words.KOVALOV(eq=4),
        )
    )


def choose_improved(work: Worksheet, arms: Arms) -> Turns | None:
    """The turns, or None if an arm is left with none."""
    if "mv" in arms.currents:
        raise InputError(
            tr(
                "the improved method is defined for two windings only, and this transformer has "
                "three; use the classic method"
            ),
            "method",
        )
    options, steps = arms.options, words.IMPROVED_STEPS
    hv_arm = (
        SCHEME_FACTORS[arms.connections["hv"]],
        need_ct(arms.proof.taps.transformer, "hv").ratio,
    )
    pickup = _given(work, arms, "relay_pickup") or work.step(
        "relay_pickup",
        steps["relay_pickup"],
        f.improved_pickup,
        options.improved_inrush_factor,
        arms.rated,
        *hv_arm,
    )
    high, low = _secondary_fault(work, arms, "hv", "I_H"), _secondary_fault(work, arms, "lv", "I_L")
    values = options.ampere_turns, pickup, high, low
    key, source = "working_turns_calculated", words.KOVALOV(eq=8 if high < low else 11)
    if high < low:
        work.step(key, steps[key], f.working_turns, *values)
    else:
        work.step(
            key,
            steps[key],
            f.operating_turns,
            *values[:2],
            tag="work",
            names={"relay_current": "I_p"},
            source=source,
        )
    work.step(
        "balancing_turns_calculated",
        steps["balancing_turns_calculated"],
        f.balancing_turns,
        *values,
        source=source,
    )
    working, balancing = (
        int(
            work.step(
                key,
                steps[key],
                f.rounded,
                work.steps[f"{key}_calculated"].value,
                tag=tag,
                source=source,
            )
        )
        for key, tag in (("working_turns", "work"), ("balancing_turns", "bal"))
    )
    work.note(
        "improved_method",
        tr(
            "The improved method balances the arms at the middle tap with perfect CTs. It does not "
            "allow for tap movement or CT error, so use its turns only if every check passes."
        ),
    )
    if not working:
        return None
    return {"hv": working + balancing * (high < low), "lv": working + balancing * (high >= low)}
