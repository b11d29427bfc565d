"""The tables and the figure of the positions."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from oltcmodel._network.radial import RadialFaults
from oltcmodel._positions import no_load_voltages
from oltcmodel._taps.grid import TapGrid, rated_currents
from oltcmodel._words import tr
from relaycore import SIDES, Amount, Chart, Column, Series, Text, Worksheet
from relaycore.typing import Array, Side

Columns = list[tuple[Column, Any]]


def _put(work: Worksheet, key: str, caption: Text, taps: TapGrid, columns: Columns) -> None:
    lead: Columns = []
    for n, (prefix, offset, position) in enumerate(
        [
            ("", tr("Offset"), tr("Position")),
            ("second_", tr("Offset, second changer"), tr("Position, second changer")),
        ][: max(1, len(taps.travels))]
    ):
        lead.append((Column(f"{prefix}offset", offset), [pair[n] for pair in taps.offsets]))
        lead.append(
            (
                Column(f"{prefix}position", position),
                [taps.position(r, n) for r in range(len(taps.offsets))],
            )
        )
        names = [", ".join(taps.position_names(row, n)) for row in range(len(taps.offsets))]
        if names != list(map(str, lead[-1][1])):
            lead.append((Column(f"{prefix}position_names", tr("On the nameplate")), names))
    values = (np.asarray(column).tolist() for _, column in lead + columns)
    rows = (
        [None if isinstance(v, float) and math.isnan(v) else v for v in row]
        for row in zip(*values, strict=True)
    )
    work.table(key, caption, (column for column, _ in lead + columns), rows, lead=len(lead))


def _by_side(
    key: str, label: Text, unit: str, values: Mapping[Side, Any], *, hv: bool = False
) -> Columns:
    return [
        (Column(key.format(side), label(side=SIDES[side]), unit), column)
        for side, column in values.items()
        if hv or side != "hv"
    ]


def deviations(taps: TapGrid) -> dict[Side, Array]:
    """How far each side's no-load voltage is from its rating, by row."""
    return {side: np.round(1 / mismatch - 1, 14) for side, mismatch in taps.mismatch.items()}


def add_taps(work: Worksheet, taps: TapGrid, faults: RadialFaults, usable: Sequence[bool]) -> None:
    """The table of positions."""
    columns = [
        *_by_side("k_{}", tr("Ratio HV/{side}"), "", taps.ratios),
        *_by_side("voltage_{}", tr("{side} voltage"), "kV", no_load_voltages(taps)),
        *_by_side("deviation_{}", tr("{side} deviation"), "%", deviations(taps)),
        (Column("flux_change", tr("Flux change"), "%"), taps.flux_change),
        (Column("usable", tr("Usable")), usable),
        (Column("tap_voltage_hv", tr("HV tap voltage"), "kV"), taps.hv_voltage),
        *_by_side(
            "rated_current_{}", tr("Rated current, {side}"), "A", rated_currents(taps), hv=True
        ),
        *_by_side("fault_{}_max", tr("{side} fault, max"), "A", faults.maximum),
        *_by_side("fault_{}_min", tr("{side} fault, min"), "A", faults.minimum),
    ]
    _put(
        work,
        "taps",
        tr(
            "Positions: no-load voltages with rated voltage on HV; three-phase faults fed from HV "
            "alone, in HV amperes"
        ),
        taps,
        columns,
    )


def add_loaded(work: Worksheet, taps: TapGrid, flows: Sequence[Mapping[Side, Array]]) -> None:
    """The table of voltages under each load."""
    columns = [
        column
        for n, flow in enumerate(flows, 1)
        for column in [
            (
                Column(
                    f"voltage_{bus}_{n}", tr("{side}, load {load}", side=SIDES[bus], load=n), "kV"
                ),
                values,
            )
            for bus, values in flow.items()
        ]
    ]
    _put(work, "loaded", tr("Voltages under load, by load flow"), taps, columns)


def voltage_chart(taps: TapGrid, limit: float | None) -> Chart:
    """MV and LV voltage against the first changer's position, with the limit on LV."""
    rows = taps.line()
    positions = [taps.position(row) for row in rows]
    series = [
        Series(positions, 100 * values[rows], SIDES[side], "marked")
        for side, values in deviations(taps).items()
        if side != "hv"
    ]
    if limit is not None:
        ends = [min(positions), max(positions)]
        level = 100 * limit
        label = tr("Limit on LV, ±{limit}", limit=Amount(limit, "%"))
        series.append(
            Series(
                [*ends, np.nan, *ends],
                [level, level, np.nan, -level, -level],
                label,
                "limit",
                "#444444",
            )
        )
    return Chart(
        tr("No-load voltages against the tap position, with rated voltage on HV"),
        tuple(series),
        tr("Position"),
        tr("Deviation from the rated voltage, %"),
        whole_x=True,
    )
