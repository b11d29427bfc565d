"""The tables and the figure of the positions."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from oltcmodel import _messages as msg
from oltcmodel._faults import RadialFaults
from oltcmodel._positions import no_load_voltages, rated_currents
from oltcmodel._taps import TapGrid
from relaycore._kit import SIDES, Amount, Array, Chart, Column, Series, Side, Text, Worksheet, words

Columns = list[tuple[Column, Any]]


def _put(work: Worksheet, key: str, caption: Text, taps: TapGrid, columns: Columns) -> None:
    lead: Columns = []
    for n, (prefix, offset, position) in enumerate(
        [("", words.OFFSET, msg.POSITION), ("second_", msg.SECOND_OFFSET, msg.SECOND_POSITION)][
            : max(1, len(taps.travels))
        ]
    ):
        lead.append((Column(f"{prefix}offset", offset), [pair[n] for pair in taps.offsets]))
        lead.append(
            (
                Column(f"{prefix}position", position),
                [taps.position(r, n) for r in range(len(taps.offsets))],
            )
        )
    values = (np.asarray(column).tolist() for _, column in lead + columns)
    rows = ([None if math.isnan(v) else v for v in row] for row in zip(*values, strict=True))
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
        *_by_side("k_{}", msg.RATIO_OF, "", taps.ratios),
        *_by_side("voltage_{}", msg.VOLTAGE_OF, "kV", no_load_voltages(taps)),
        *_by_side("deviation_{}", msg.DEVIATION_OF, "%", deviations(taps)),
        (Column("flux_change", msg.FLUX, "%"), taps.flux_change),
        (Column("usable", msg.USABLE), usable),
        (Column("tap_voltage_hv", msg.HV_TAP, "kV"), taps.hv_voltage),
        *_by_side("rated_current_{}", words.RATED_CURRENT, "A", rated_currents(taps), hv=True),
        *_by_side("fault_{}_max", msg.FAULT_MAX, "A", faults.maximum),
        *_by_side("fault_{}_min", msg.FAULT_MIN, "A", faults.minimum),
    ]
    _put(work, "taps", msg.TAPS, taps, columns)


def add_loaded(work: Worksheet, taps: TapGrid, flows: Sequence[Mapping[Side, Array]]) -> None:
    """The table of voltages under each load."""
    columns = [
        column
        for n, flow in enumerate(flows, 1)
        for column in [
            (Column(f"voltage_{bus}_{n}", msg.LOADED(side=SIDES[bus], load=n), "kV"), values)
            for bus, values in flow.items()
        ]
    ]
    _put(work, "loaded", msg.UNDER_LOAD, taps, columns)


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
        ends, level = [min(positions), max(positions)], 100 * limit
        label = msg.LIMIT_LINE(limit=Amount(limit, "%"))
        series.append(
            Series(
                [*ends, np.nan, *ends],
                [level, level, np.nan, -level, -level],
                label,
                "limit",
                "#444444",
            )
        )
    return Chart(msg.VOLTAGE_CHART, tuple(series), msg.POSITION, msg.DEVIATION_AXIS, whole_x=True)
