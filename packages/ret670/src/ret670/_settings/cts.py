"""The CTs: their ratio at the relay, and the e.m.f. that it needs of them."""

import numpy as np

from oltcmodel import Proof
from relaycore import (
    SIDES,
    Amount,
    InputError,
    Text,
    Transformer,
    Winding,
    Worksheet,
    rated_current,
)
from relaycore.kinds import BURDEN, CURRENT, EMF, IMPEDANCE, LENGTH
from relaycore.typing import Side
from ret670 import _formulas as f
from ret670 import _words as words
from ret670._case import Options
from ret670._relay.wiring import sides_in_delta
from ret670._words import tr

_RELAY_BURDEN = {1.0: 0.02, 5.0: 0.15}
KNEE_SHARE = 0.8
_RESISTIVITY = {"copper": 0.0175e-6, "aluminium": 0.0283e-6}
CT_KEYS = ("ct_class", "ct_burden", "ct_resistance", "ct_lead_resistance")
_DELTAS = {1: "I_A − I_B (DAB)", -1: "I_A − I_C (DAC)"}


def relay_input(transformer: Transformer, side: Side) -> float:
    """The rating of the relay's input for a side, which is its CT's secondary current."""
    secondary = round(CURRENT.si(transformer.need_ct(side).secondary), 9)
    if secondary not in _RELAY_BURDEN:
        raise InputError(
            tr(
                "the relay has 1 A and 5 A inputs, and this CT gives {got}; correct the ratio",
                got=Amount(secondary, "A"),
            ),
            f"transformer.{side}.ct",
        )
    return secondary


def work_relay_ratio(
    work: Worksheet, transformer: Transformer, turns: tuple[int, ...], side: Side
) -> float:
    """The ratio from a side's line to the relay. Of two sets, it is the higher."""
    sets = transformer.windings[side].cts or (transformer.need_ct(side),)
    ratio = max(ct.ratio for ct in sets)
    turn = turns[list(transformer.measured).index(side)] if turns else 0
    if not turn:
        return ratio
    text = tr(
        "The {side} CTs are in delta, and are taken to give {current} as phase A. The relay's "
        "input must be set to a CT ratio √3 less than theirs.",
        side=SIDES[side],
        current=_DELTAS[turn],
    )
    work.summary.append(text)
    work.note(f"cts_in_delta_{side}", text)
    return work.step(
        f"relay_ct_ratio_{side}",
        tr("CT ratio to set in the relay for CTs in delta, {side}", side=SIDES[side]),
        f.delta_ct_ratio,
        ct_ratio=ratio,
        tag=side.upper(),
    )


def work_leads(work: Worksheet, winding: Winding, side: Side) -> float | None:
    """The leads' ohms, as given or from their cable; None if the case has neither."""
    if winding.ct_lead_resistance is not None:
        return IMPEDANCE.si(winding.ct_lead_resistance)
    if winding.ct_lead_length is None or winding.ct_lead_section is None:
        return None
    return work.step(
        f"ct_lead_resistance_{side}",
        tr("Resistance of the {side} CT's leads, there and back, at 20 °C", side=SIDES[side]),
        f.lead_resistance,
        resistivity=_RESISTIVITY[winding.ct_lead_material or "copper"],
        length=LENGTH.si(winding.ct_lead_length),
        section=float(winding.ct_lead_section.m_as("m**2")),
    )


def lacking_keys(winding: Winding) -> tuple[str, ...]:
    """The keys that the CT requirement needs and the winding does not give."""
    stood_for = {
        "ct_burden": winding.ct_class is not None and winding.accuracy_limit_factor is None,
        "ct_lead_resistance": winding.ct_lead_length is not None,
    }
    return tuple(k for k in CT_KEYS if getattr(winding, k) is None and not stood_for.get(k))


def cts_without_data(transformer: Transformer) -> list[Text]:
    """For the scope: the CTs of which the case gives the ratio alone."""
    measured = transformer.measured
    sides = tuple(SIDES[side] for side in measured if lacking_keys(measured[side]) == CT_KEYS)
    if not sides:
        return []
    text = tr("the e.m.f. of the CTs on {sides}, which have no class or burden given", sides=sides)
    return [text.keyed("ct_requirement")]


def _through_current(proof: Proof, side: Side) -> float | None:
    """The largest phase current in a side's CT, or None if its own bus has no fault level."""
    faults = proof.external.faults
    if not faults or any(fault.bus == side and fault.basis == "assumed" for fault in faults):
        return None
    known = [fault.basis != "assumed" for fault in faults]
    index = list(proof.taps.ratios).index(side)
    return float(np.abs(proof.external.currents[known, :, index]).max())


def work_available(work: Worksheet, winding: Winding, side: Side, secondary: float) -> float:
    """The limiting e.m.f. of a class P or C CT, or the knee-point voltage of a class PX one."""
    if winding.ct_knee_voltage is not None:
        return EMF.si(winding.ct_knee_voltage)
    assert winding.ct_resistance is not None
    key = f"ct_emf_{side}"
    label = tr("Limiting e.m.f. of the {side} CT", side=SIDES[side])
    resistance = IMPEDANCE.si(winding.ct_resistance)
    if voltage := winding.ansi_voltage:
        return work.step(
            key,
            label,
            f.ansi_emf,
            secondary=secondary,
            resistance=resistance,
            voltage=float(voltage),
            # That of ANSI's standard burdens: B-1 and above, or the smaller ones.
            power_factor=0.5 if voltage >= 100 else 0.9,
            tag=side.upper(),
        )
    assert winding.ct_burden is not None
    return work.step(
        key,
        label,
        f.limiting_emf,
        limit_factor=winding.accuracy_limit_factor,
        secondary=secondary,
        resistance=resistance,
        burden=BURDEN.si(winding.ct_burden),
        tag=side.upper(),
    )


def work_loop(work: Worksheet, transformer: Transformer, side: Side, options: Options) -> float:
    winding = transformer.windings[side]
    assert winding.ct_resistance is not None
    secondary = relay_input(transformer, side)
    given = options.relay_burden
    in_delta = side in sides_in_delta(transformer, options.ct_connections)
    return work.step(
        f"ct_loop_{side}",
        tr("Secondary loop of the {side} CT", side=SIDES[side]),
        f.delta_loop_impedance if in_delta else f.loop_impedance,
        resistance=IMPEDANCE.si(winding.ct_resistance),
        leads=work_leads(work, winding, side),
        relay_burden=_RELAY_BURDEN[secondary] if given is None else BURDEN.si(given),
        secondary=secondary,
        tag=side.upper(),
    )


def _work_needs(work: Worksheet, proof: Proof, side: Side, options: Options) -> dict[str, float]:
    """The e.m.f. that each known current needs. Of two sets, the lower ratio needs more."""
    transformer = proof.taps.transformer
    loop = work_loop(work, transformer, side, options)
    ratio = min(ct.ratio for ct in transformer.windings[side].cts)
    needs = {}

    def need(case: str, label: Text, *, symbol: str, factor: float, current: float) -> None:
        needs[case] = work.step(
            f"ct_emf_for_{case}_{side}",
            label(side=SIDES[side]),
            f.required_emf,
            factor=factor,
            current=current,
            loop=loop,
            ct_ratio=ratio,
            tag=side.upper(),
            names={"current": symbol},
        )

    need(
        "rated",
        tr("E.m.f. needed for the rated current, {side}"),
        symbol="I_n,#",
        factor=options.ct_rated_factor,
        current=rated_current.raw(transformer.volt_amperes(side), transformer.volts(side)),
    )
    if (through := _through_current(proof, side)) is not None:
        label = tr("E.m.f. needed for the through fault, {side}")
        need("through", label, symbol="I_th,#", factor=options.ct_through_factor, current=through)
    if bypass := proof.largest_bypass(side):
        label = tr("E.m.f. needed for the bus fault that passes the transformer by, {side}")
        need("bypass", label, symbol="I_f,#", factor=1.0, current=bypass)
    return needs


def check_ct(work: Worksheet, proof: Proof, side: Side, options: Options) -> None:
    """Check that a side's CT gives the e.m.f. that the relay needs, if the case has its data."""
    transformer = proof.taps.transformer
    winding = transformer.windings[side]
    key = f"ct_requirement_{side}"
    label = tr("CT requirement, {side}", side=SIDES[side])
    if lacking := lacking_keys(winding):
        if lacking != CT_KEYS:
            reason = tr(
                "The CT's data is incomplete. Add {keys} to transformer.{side}.",
                keys=lacking,
                side=side,
            )
            work.unchecked(key, label, reason)
        return
    available = work_available(work, winding, side, relay_input(transformer, side))
    needs = _work_needs(work, proof, side, options)
    needed = max(needs.values())
    if winding.ct_knee_voltage is not None:
        needed = work.step(
            f"ct_knee_needed_{side}",
            tr("Knee-point voltage needed, {side}", side=SIDES[side]),
            f.required_knee,
            share=KNEE_SHARE,
            emf=needed,
            tag=side.upper(),
        )
    lacks_bypass = len(winding.cts) == 2 and proof.largest_bypass(side) is None
    if available >= needed and "through" not in needs:
        work.unchecked(key, label, words.NO_FAULT_CURRENTS)
    elif available >= needed and lacks_bypass:
        reason = tr("The case does not give the bus fault that passes the transformer by.")
        work.unchecked(key, label, reason)
    else:
        work.check(
            key,
            label,
            available,
            ">=",
            needed,
            "V",
            sentence=tr("The CT gives {value}, and must give at least {limit}."),
        )
