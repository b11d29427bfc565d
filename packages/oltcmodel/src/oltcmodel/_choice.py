"""The best tap for a wanted voltage, and the voltages that result."""

from collections.abc import Mapping, Sequence

import numpy as np

from oltcmodel import _formulas as f
from oltcmodel import _words as words
from oltcmodel._case import Load, Options
from oltcmodel._flow import check_near, powers, regulated_bus
from oltcmodel._impedance import Branch
from oltcmodel._taps import TapGrid
from oltcmodel._words import tr
from relaycore import InputError
from relaycore._kit import SIDES, VOLTAGE, Array, Column, Side, Worksheet, rated_voltage, si


def _drop(work: Worksheet, n: int, load: Load, star: Mapping[Side, Branch], bus: Side) -> float:
    flows = powers(load)
    flows["hv"] = sum(flows.values())

    def along(side: Side, key: str, tag: str) -> float:
        label, (r, x), flow = (
            tr("Voltage drop towards {side}, load {load}", side=SIDES[side], load=n),
            star[side],
            flows[side],
        )
        values = (flow.real, r, flow.imag, x, si(load.hv_voltage, VOLTAGE))
        return float(work.step(key, label, f.voltage_drop, *values, tag=tag))

    if "mv" not in star:
        return along(bus, f"drop_{n}", str(n))
    parts = [along(side, f"drop_{side}_{n}", side.upper()) for side in ("hv", bus)]
    names = {"own": f"ΔU_{bus.upper()}"}
    return float(
        work.step(
            f"drop_{n}",
            tr("Whole voltage drop, load {load}", load=n),
            f.total_drop,
            *parts,
            tag=str(n),
            names=names,
        )
    )


def choose_tap(
    work: Worksheet,
    taps: TapGrid,
    options: Options,
    star: Mapping[Side, Branch],
    flows: Sequence[Mapping[Side, Array]],
    usable: Sequence[bool],
) -> int:
    """The usable row of the first changer that is nearest to the wanted tap."""
    assert options.wanted_voltage is not None
    bus = regulated_bus(taps, 0, options.regulated_bus, "oltcmodel.regulated_bus")
    wanted, rated = si(options.wanted_voltage, VOLTAGE), rated_voltage(taps.transformer, bus)
    check_near(wanted, taps.transformer, bus, "oltcmodel.wanted_voltage")
    ideals, behind = [], []
    for n, load in enumerate(options.loads, 1):
        voltage, drop = si(load.hv_voltage, VOLTAGE), _drop(work, n, load, star, bus)
        values = (voltage, drop, rated, wanted)
        ideals.append(
            work.step(
                f"wanted_tap_{n}",
                tr("Wanted tap as an HV voltage, load {load}", load=n),
                f.wanted_tap,
                *values,
                tag=str(n),
            )
        )
        behind.append(voltage - drop)
    ideal = (
        work.step("wanted_tap", tr("Wanted tap for both loads"), f.mean_tap, *ideals)
        if ideals[1:]
        else ideals[0]
    )

    rows = [
        n for n in taps.line() if usable[n] and all(np.isfinite(flow[bus][n]) for flow in flows)
    ]
    if not rows:
        raise InputError(words.COLLAPSE, "oltcmodel.loads")
    # Any changer is compared as the HV tap that would give the same ratio.
    offered = taps.ratios[bus][rows] * rated
    row = rows[int(np.abs(offered - ideal).argmin())]
    nearest = float(taps.ratios[bus][row] * rated)
    work.fact(
        "chosen_tap",
        tr("Chosen tap as an HV voltage"),
        nearest,
        "kV",
        how=tr("the nearest usable one, {tap}", tap=taps.label(row)),
        source=words.TEXTBOOK_DROP,
    )
    if abs(nearest - ideal) > np.abs(np.diff(offered)).max(initial=0) / 2 + 1e-9 * ideal:
        work.note(
            "wanted_voltage_out_of_reach",
            tr("No usable tap gives the wanted voltage; the nearest is chosen."),
            "warning",
        )
    closest = min(rows, key=lambda n: max(abs(flow[bus][n] - wanted) for flow in flows))
    if closest != row:
        work.note(
            "load_flow_prefers_another_tap",
            tr(
                "The drop formula is approximate. By load flow, {tap} comes closer to the wanted "
                "voltage.",
                tap=taps.label(closest),
            ),
        )
    columns = (
        Column("load", tr("Load")),
        Column("voltage_by_drop", tr("By the drop formula"), "kV"),
        Column("voltage", tr("By load flow"), "kV"),
        Column("error", tr("Above the wanted voltage"), "%"),
    )
    results = [
        (
            n,
            float(net / taps.ratios[bus][row]),
            float(flow[bus][row]),
            float(flow[bus][row] / wanted - 1),
        )
        for n, (net, flow) in enumerate(zip(behind, flows, strict=True), 1)
    ]
    work.table(
        "chosen_tap", tr("{bus} voltage at the chosen tap", bus=SIDES[bus]), columns, results
    )
    return row
