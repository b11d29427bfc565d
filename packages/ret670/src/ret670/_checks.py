"""The checks of sensitivity, of the relay's ranges, and of the CTs."""

from oltcmodel._kit import ThroughFaults
from relaycore._kit import (
    BURDEN,
    IMPEDANCE,
    SQRT3,
    Amount,
    Side,
    Worksheet,
    need_ct,
    need_vector_group,
    si,
    words,
)
from ret670 import _formulas as f
from ret670 import _messages as msg
from ret670._case import Options
from ret670._choice import base_current, relay_input
from ret670._settings import SCALES, Values

_RELAY_BURDEN = {1.0: 0.02, 5.0: 0.15}
_CT_KEYS = ("ct_class", "ct_burden", "ct_resistance", "ct_lead_resistance")


def check_sensitivity(
    work: Worksheet, faults: ThroughFaults, values: Values, options: Options
) -> dict[Side, float]:
    """Check the weakest internal fault, and give each bus's differential current."""
    transformer = faults.taps.transformer
    group, sides, currents = need_vector_group(transformer), list(transformer.windings), {}
    for bus, three_phase in faults.minimum.items():
        odd = group.clocks[sides.index(bus)] % 2
        formula = f.per_unit_current if odd else f.two_phase_current
        given = float(three_phase.min()), base_current(transformer)
        label = msg.INTERNAL_FAULT(bus=words.WORDS[bus])
        currents[bus] = work.step(
            f"internal_fault_{bus}",
            label,
            formula,
            *given,
            tag=f"d,{bus.upper()}",
            source=msg.ODD_CLOCK_RULE if odd else None,
        )
    if not currents:
        work.unchecked("sensitivity", msg.SENSITIVITY, words.NO_MINIMUM)
        return currents
    faults.mark_unchecked_sensitivity(work)
    bus = min(currents, key=lambda side: currents[side])
    weakest = currents[bus]
    ratio = work.step("sensitivity", msg.SENSITIVITY, f.sensitivity, weakest, values.id_min)
    limit = work.step(
        "threshold_at_fault", msg.THRESHOLD_AT_FAULT, f.threshold, weakest, *values.characteristic
    )
    names = {"return": "K_s,b", "pickup": "I_op"}
    restrained = work.step(
        "restrained_sensitivity",
        msg.RESTRAINED,
        f.sensitivity,
        weakest,
        limit,
        names=names,
        source=words.DEFINITION,
    )
    detail = msg.SENSITIVITY_DETAIL(bus=words.WORDS[bus], restrained=Amount(restrained, "", 4))
    work.check(
        "sensitivity", msg.SENSITIVITY, ratio, ">=", options.required_sensitivity, detail=detail
    )
    if values.connections[0] == "D" and group.clocks[sides.index(bus)] % 2:
        lower = ratio * SQRT3 / 2
        text = msg.DELTA_SENSITIVITY(value=Amount(lower, "", 4))
        work.note(
            "sensitivity_with_star_reference",
            text,
            "warning" if lower < options.required_sensitivity else "info",
        )
    return currents


def check_settings(work: Worksheet, values: Values, options: Options) -> None:
    """Check the first knee, and that the relay can take every setting."""
    ratio = work.step(
        "section1_ratio", msg.SECTION1_RATIO, f.section1_ratio, values.id_min, values.end_section1
    )
    work.check("section1_ratio", msg.SECTION1_RATIO, ratio, "<=", options.max_section1_ratio)
    outside = []
    for name, scale in SCALES.items():
        low = options.lowest_id_min if name == "id_min" else scale.low
        high = options.highest_id_unre if name == "id_unre" else scale.high
        if not low - 1e-9 <= (value := getattr(values, name)) <= high + 1e-9:
            amounts = {
                k: Amount(v, scale.unit)
                for k, v in (("value", value), ("low", low), ("high", high))
            }
            outside.append(msg.OUTSIDE(name=scale.name, **amounts))
    detail = msg.CANNOT_BE_SET(settings=tuple(outside)) if outside else None
    work.check("settings_in_range", msg.IN_RANGE, len(outside), "<=", 0, detail=detail)


def _through_current(faults: ThroughFaults, side: Side) -> float | None:
    """The largest through-fault current in a side's own amperes."""
    if side == "hv":
        return max((float(currents.max()) for currents in faults.maximum.values()), default=None)
    known = faults.maximum.get(side)
    return None if known is None else float((known * faults.taps.ratios[side]).max())


def check_ct(work: Worksheet, faults: ThroughFaults, side: Side, options: Options) -> None:
    """Check that a side's CT gives the e.m.f. that the relay needs, if the case has its data."""
    transformer = faults.taps.transformer
    winding, name, tag = transformer.windings[side], words.WORDS[side], side.upper()
    key, label = f"ct_requirement_{side}", msg.CT_REQUIREMENT(side=name)
    if lacking := tuple(item for item in _CT_KEYS if getattr(winding, item) is None):
        if lacking != _CT_KEYS:
            work.unchecked(key, label, msg.CT_DATA_LACKING(keys=lacking, side=side))
        return
    assert winding.ct_burden is not None
    secondary, ratio = relay_input(transformer, side), need_ct(transformer, side).ratio
    own, leads = (si(getattr(winding, item), IMPEDANCE) for item in _CT_KEYS[2:])
    burden = (
        _RELAY_BURDEN[secondary]
        if options.relay_burden is None
        else si(options.relay_burden, BURDEN)
    )
    rating = (winding.accuracy_limit_factor, secondary, own, si(winding.ct_burden, BURDEN))
    available = work.step(f"ct_emf_{side}", msg.CT_EMF(side=name), f.limiting_emf, *rating, tag=tag)
    loop = work.step(
        f"ct_loop_{side}",
        msg.CT_LOOP(side=name),
        f.loop_impedance,
        own,
        leads,
        burden,
        secondary,
        tag=tag,
    )
    through = _through_current(faults, side)
    needs = [
        work.step(
            f"ct_emf_for_{case}_{side}",
            text(side=name),
            f.required_emf,
            factor,
            current,
            loop,
            ratio,
            tag=tag,
            names={"current": symbol},
        )
        for case, text, symbol, factor, current in (
            (
                "rated",
                msg.CT_FOR_RATED,
                "I_n,#",
                options.ct_rated_factor,
                work.steps[f"rated_current_{side}"].value,
            ),
            ("through", msg.CT_FOR_THROUGH, "I_th,#", options.ct_through_factor, through),
        )
        if current is not None
    ]
    if through is None and available >= needs[0]:
        work.unchecked(key, label, words.NO_FAULT_CURRENTS)
    else:
        work.check(key, label, available, ">=", max(needs), "V")
