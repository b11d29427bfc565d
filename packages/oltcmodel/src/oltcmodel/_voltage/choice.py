"""The best tap for a wanted voltage, and the voltages that result."""

from collections.abc import Mapping, Sequence

import numpy as np

from oltcmodel import _formulas as f
from oltcmodel import _words as words
from oltcmodel._case import Load, Options
from oltcmodel._taps.grid import TapGrid
from oltcmodel._taps.impedance import Branch
from oltcmodel._voltage.flow import check_near, powers, regulated_bus
from oltcmodel._words import tr
from relaycore import SIDES, Column, InputError, Worksheet
from relaycore.kinds import VOLTAGE
from relaycore.typing import Array, Side


def _drop(work: Worksheet, n: int, load: Load, star: Mapping[Side, Branch], bus: Side) -> float:
    flows = powers(load)
    flows["hv"] = sum(flows.values())

    def along(side: Side, key: str, tag: str) -> float:
        label = tr("Voltage drop towards {side}, load {load}", side=SIDES[side], load=n)
        (r, x) = star[side]
        flow = flows[side]
        return work.step(
            key,
            label,
            f.voltage_drop,
            active_power=flow.real,
            resistance=r,
            reactive_power=flow.imag,
            reactance=x,
            voltage=VOLTAGE.si(load.hv_voltage),
            tag=tag,
        )

    if "mv" not in star:
        return along(bus, f"drop_{n}", str(n))
    shared = along("hv", f"drop_hv_{n}", "HV")
    own = along(bus, f"drop_{bus}_{n}", bus.upper())
    names = {"own": f"ΔU_{bus.upper()}"}
    return float(
        work.step(
            f"drop_{n}",
            tr("Whole voltage drop, load {load}", load=n),
            f.total_drop,
            shared=shared,
            own=own,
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
    wanted = VOLTAGE.si(options.wanted_voltage)
    rated = taps.transformer.volts(bus)
    check_near(wanted, taps.transformer, bus, "oltcmodel.wanted_voltage")
    ideals = []
    behind = []
    for n, load in enumerate(options.loads, 1):
        voltage = VOLTAGE.si(load.hv_voltage)
        drop = _drop(work, n, load, star, bus)
        ideals.append(
            work.step(
                f"wanted_tap_{n}",
                tr("Wanted tap as an HV voltage, load {load}", load=n),
                f.wanted_tap,
                hv_voltage=voltage,
                drop=drop,
                rated_voltage=rated,
                wanted_voltage=wanted,
                tag=str(n),
            )
        )
        behind.append(voltage - drop)
    ideal = (
        work.step(
            "wanted_tap",
            tr("Wanted tap for both loads"),
            f.mean_tap,
            heavy=ideals[0],
            light=ideals[1],
        )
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
