"""The checks of sensitivity, of the relay's ranges, and of the CTs."""

from collections.abc import Iterator

import numpy as np

from oltcmodel import Proof
from relaycore import SIDES, Amount, Text, Transformer, Worksheet, rated_current
from relaycore.kinds import BURDEN, IMPEDANCE
from relaycore.typing import Phasors, Side
from ret670 import _formulas as f
from ret670 import _words as words
from ret670._case import Options
from ret670._relay.model import compensate_sweep, largest
from ret670._relay.scales import PER_CHANGER, SCALES, TAP_RANGES
from ret670._relay.taps import compensations, with_position
from ret670._relay.values import Values
from ret670._settings.choice import relay_input
from ret670._words import tr

_RELAY_BURDEN = {1.0: 0.02, 5.0: 0.15}
# Our own bounds on I2/I1Ratio.
_USUAL_BLOCKING, _HIGHEST_BLOCKING = 0.2, 0.25
_CT_KEYS = ("ct_class", "ct_burden", "ct_resistance", "ct_lead_resistance")


def _least_seen(proof: Proof, values: Values) -> Phasors:
    """The internal faults' currents, with the tap position known or lost, whichever shows less."""
    lost = compensate_sweep(values, proof.internal)
    if not compensations(values):
        return lost
    known = compensate_sweep(values, with_position(proof.taps, values, proof.internal))
    is_less = largest(np.abs(known.sum(axis=2))) < largest(np.abs(lost.sum(axis=2)))
    return np.where(is_less[..., None, None], known, lost)


def check_sensitivity(
    work: Worksheet, proof: Proof, values: Values, options: Options
) -> list[tuple[float, float]]:
    """Check the weakest internal faults, and give the bias and differential current of each."""
    currents = _least_seen(proof, values)
    differential = largest(np.abs(currents.sum(axis=2)))
    points = []
    for bus in proof.taps.ratios:
        own = [
            n
            for n, fault in enumerate(proof.internal.faults)
            if (fault.bus, fault.kind) == (bus, "two_phase") and fault.basis != "bound"
        ]
        if own:
            n, row = Proof.worst(-differential[own])
            work.fact(
                f"internal_fault_{bus}",
                tr("Differential current of the weakest two-phase fault on {bus}", bus=SIDES[bus]),
                float(differential[own[n], row]),
                "pu",
                how=proof.describe(proof.internal, own[n], row),
                source=words.MODEL,
            )

    def explain(key: str, number: int, row: int) -> Text:
        weakest = float(differential[number, row])
        bias = float(np.abs(currents[number, row]).max())
        points.append((bias, weakest))
        suffix = key.removeprefix("sensitivity")
        if suffix:
            how = words.DIFFERENTIAL_RULE
            work.fact(
                "internal_earth_fault",
                tr("Differential current of the weakest earth fault"),
                weakest,
                "pu",
                how=how,
                source=words.MODEL,
            )
        label = tr("Sensitivity to earth faults") if suffix else tr("Sensitivity")
        work.step(key, label, f.sensitivity, differential=weakest, pickup=values.id_min)
        limit = work.step(
            f"threshold_at_fault{suffix}",
            tr("Threshold at that fault's own bias"),
            f.threshold,
            bias=bias,
            **values.characteristic,
        )
        restrained = work.step(
            f"restrained_sensitivity{suffix}",
            tr("Ratio to the restrained threshold"),
            f.sensitivity,
            differential=weakest,
            pickup=limit,
            names={"return": "K_s,b", "pickup": "I_op"},
            source=words.DEFINITION,
        )
        return tr(
            " Against the threshold at its own bias the ratio is {restrained}.",
            restrained=Amount(restrained, "", 4),
        )

    proof.check_sensitivity(differential / values.id_min, options.required_sensitivity, explain)
    return points


def check_inrush_blocking(work: Worksheet, values: Values) -> None:
    """Check that an ordinary inrush has enough second harmonic to block the relay."""
    ratio = values.second_harmonic
    usual = Amount(_USUAL_BLOCKING, "%")
    holds = work.check(
        "inrush_blocking",
        tr("Inrush blocking, I2/I1Ratio"),
        ratio,
        "<=",
        _HIGHEST_BLOCKING,
        "%",
        detail=tr(
            "The limit is our own. Above it, too many energisations have too little second "
            "harmonic to block."
        ),
    )
    if holds and ratio > _USUAL_BLOCKING + 1e-9:
        text = tr(
            "I2/I1Ratio is {ratio}. Above {usual}, our own bound, an energisation may well trip "
            "the relay.",
            ratio=Amount(ratio, "%"),
            usual=usual,
        )
        work.note("inrush_blocking_weak", text, "warning")


def _ranges(values: Values, options: Options) -> Iterator[tuple[str, float, str, float, float]]:
    """Each setting that has a range: its name, value and unit, and the range's two ends."""
    for name, scale in SCALES.items():
        low = options.lowest_id_min if name == "id_min" else scale.low
        high = options.highest_id_unre if name == "id_unre" else scale.high
        yield scale.name, getattr(values, name), scale.unit, low, high
    for name, (low, high) in TAP_RANGES.items():
        item = PER_CHANGER[name]
        for n, value in enumerate(getattr(values, name), 1):
            yield f"{item.name}{n}", value, item.unit, low, high


def check_settings(work: Worksheet, values: Values, options: Options) -> None:
    """Check the first knee, and that the relay can take every setting."""
    ratio = work.step(
        "section1_ratio",
        tr("IdMin/EndSection1"),
        f.section1_ratio,
        id_min=values.id_min,
        end_section1=values.end_section1,
    )
    work.check("section1_ratio", tr("IdMin/EndSection1"), ratio, "<=", options.max_section1_ratio)
    outside = [
        tr(
            "{name} = {value} (from {low} to {high})",
            name=name,
            value=Amount(value, unit),
            low=Amount(low, unit),
            high=Amount(high, unit),
        )
        for name, value, unit, low, high in _ranges(values, options)
        if not low - 1e-9 <= value <= high + 1e-9
    ]
    detail = (
        tr(
            "The relay cannot take {settings}. Do not use the nearest value that it can take "
            "without an audit.",
            settings=tuple(outside),
        )
        if outside
        else None
    )
    work.check(
        "settings_in_range",
        tr("Count of settings out of range"),
        len(outside),
        "<=",
        0,
        detail=detail,
    )


def _through_current(proof: Proof, side: Side) -> float | None:
    """The largest phase current in a side's CT, or None if its own bus has no fault level."""
    faults = proof.external.faults
    if not faults or any(fault.bus == side and fault.basis == "assumed" for fault in faults):
        return None
    known = [fault.basis != "assumed" for fault in faults]
    index = list(proof.taps.ratios).index(side)
    return float(np.abs(proof.external.currents[known, :, index]).max())


def cts_without_data(transformer: Transformer) -> list[Text]:
    """For the scope: the CTs of which the case gives the ratio alone."""
    sides = tuple(
        SIDES[side]
        for side, winding in transformer.windings.items()
        if all(getattr(winding, item) is None for item in _CT_KEYS)
    )
    return (
        [
            tr(
                "the e.m.f. of the CTs on {sides}, which have no class or burden given", sides=sides
            ).keyed("ct_requirement")
        ]
        if sides
        else []
    )


def check_ct(work: Worksheet, proof: Proof, side: Side, options: Options) -> None:
    """Check that a side's CT gives the e.m.f. that the relay needs, if the case has its data."""
    transformer = proof.taps.transformer
    winding = transformer.windings[side]
    name = SIDES[side]
    tag = side.upper()
    key = f"ct_requirement_{side}"
    label = tr("CT requirement, {side}", side=name)
    if lacking := tuple(item for item in _CT_KEYS if getattr(winding, item) is None):
        if lacking != _CT_KEYS:
            work.unchecked(
                key,
                label,
                tr(
                    "The CT's data is incomplete. Add {keys} to transformer.{side}.",
                    keys=lacking,
                    side=side,
                ),
            )
        return
    assert winding.ct_burden is not None
    secondary = relay_input(transformer, side)
    ratio = transformer.need_ct(side).ratio
    own, leads = (IMPEDANCE.si(getattr(winding, item)) for item in _CT_KEYS[2:])
    burden = (
        _RELAY_BURDEN[secondary]
        if options.relay_burden is None
        else BURDEN.si(options.relay_burden)
    )
    available = work.step(
        f"ct_emf_{side}",
        tr("Limiting e.m.f. of the {side} CT", side=name),
        f.limiting_emf,
        limit_factor=winding.accuracy_limit_factor,
        secondary=secondary,
        resistance=own,
        burden=BURDEN.si(winding.ct_burden),
        tag=tag,
    )
    loop = work.step(
        f"ct_loop_{side}",
        tr("Secondary loop of the {side} CT", side=name),
        f.loop_impedance,
        resistance=own,
        leads=leads,
        relay_burden=burden,
        secondary=secondary,
        tag=tag,
    )
    through = _through_current(proof, side)
    needs = [
        work.step(
            f"ct_emf_for_{case}_{side}",
            text(side=name),
            f.required_emf,
            factor=factor,
            current=current,
            loop=loop,
            ct_ratio=ratio,
            tag=tag,
            names={"current": symbol},
        )
        for case, text, symbol, factor, current in (
            (
                "rated",
                tr("E.m.f. needed for the rated current, {side}"),
                "I_n,#",
                options.ct_rated_factor,
                rated_current.raw(transformer.volt_amperes(side), transformer.volts(side)),
            ),
            (
                "through",
                tr("E.m.f. needed for the through fault, {side}"),
                "I_th,#",
                options.ct_through_factor,
                through,
            ),
        )
        if current is not None
    ]
    if through is None and available >= needs[0]:
        work.unchecked(key, label, words.NO_FAULT_CURRENTS)
    else:
        work.check(key, label, available, ">=", max(needs), "V")
