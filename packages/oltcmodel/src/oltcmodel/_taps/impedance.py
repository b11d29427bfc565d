"""Impedances at each tap, in HV ohms.

We take each pair's uk on the HV tap's own voltage. So an HV tap scales every impedance by its
square, and an MV tap changes none. A neutral tap keeps each pair of coils' leakage per turn.
A nameplate's uk by tap overrides all that.
"""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
from attrs import evolve

from oltcmodel import _formulas as f
from oltcmodel._taps.grid import TapGrid, remembered
from oltcmodel._words import tr
from relaycore import SIDES, InputError, Text, Transformer, Worksheet
from relaycore.kinds import PERCENT, POWER
from relaycore.typing import Array, Phasors, Side

_SERIES_SHARE = tr("The series coil's share of the HV turns, {tap}")

PAIRS = {"hv_mv": tr("HV-MV"), "hv_lv": tr("HV-LV"), "mv_lv": tr("MV-LV")}
_PAIR_OHMS = {key: tr("the {pair} ohms at this tap", pair=pair) for key, pair in PAIRS.items()}
_STAR: dict[Side, dict[str, str]] = {
    "hv": {"first": "hv_mv", "second": "hv_lv", "opposite": "mv_lv"},
    "mv": {"first": "hv_mv", "second": "mv_lv", "opposite": "hv_lv"},
    "lv": {"first": "hv_lv", "second": "mv_lv", "opposite": "hv_mv"},
}
EVERY_ROW = slice(None)


class Branch(NamedTuple):
    """A resistance and a reactance; scalars, or arrays by row."""

    r: Any
    x: Any


def tag(pair: str) -> str:
    """A pair as a symbol's subscript."""
    return pair.upper().replace("_", ",")


def uk_by_row(taps: TapGrid, pair: str) -> Array:
    """A pair's uk: straight lines between the offsets where the nameplate gives it."""
    transformer = taps.transformer
    rated = transformer.pair_uk(pair)
    if rated is None:
        raise InputError(
            tr(
                'is missing ({label}); add it, such as "{example}"',
                label=tr("Short-circuit voltage"),
                example="10.5 %",
            ),
            "transformer.uk",
        )
    known: dict[int, Any] = {0: rated}
    scale = 1 + taps.uk_deviation
    for n, changer in enumerate(transformer.tap_changers):
        if changer.uk_by_tap:
            known |= {at.offset: transformer.pair_uk(pair, of=at.uk) for at in changer.uk_by_tap}
            offsets, values = zip(*sorted(known.items()), strict=True)
            return np.asarray(scale * np.interp(np.array(taps.offsets)[:, n], offsets, values))
    return np.full(len(taps.offsets), scale * rated)


def with_tolerance(taps: TapGrid, infeed: str) -> TapGrid:
    """The taps with uk at the worse end of its tolerance: low for `max`, and high for `min`."""
    tolerance = taps.transformer.uk_tolerance
    if tolerance is None:
        return taps
    deviation = PERCENT.si(tolerance) * (-1 if infeed == "max" else 1)
    return remembered(taps, infeed, lambda: evolve(taps, uk_deviation=deviation))


def is_lossless(taps: TapGrid) -> bool:
    """Whether no pair of windings has a resistance."""
    pairs = PAIRS if taps.transformer.mv else ["hv_lv"]
    return remembered(taps, "lossless", lambda: not any(map(taps.transformer.pair_loss, pairs)))


def follows_turns(transformer: Transformer) -> bool:
    """Whether the impedances follow from the turns of a tap changer in the neutral."""
    return any(c.location == "neutral" and not c.uk_by_tap for c in transformer.tap_changers)


def _suffix(taps: TapGrid, row: int | slice) -> str:
    tolerance = {-1: "_uk_low", 0: "", 1: "_uk_high"}[
        (taps.uk_deviation > 0) - (taps.uk_deviation < 0)
    ]
    if isinstance(row, slice) or row == taps.row():
        return tolerance
    return "_at_{}_{}".format(*taps.offsets[row]).removesuffix("_0") + tolerance


def open_impedances(work: Worksheet, taps: TapGrid, row: int | slice) -> None:
    """Open the section for a tap's impedances. Two windings have one for all their taps."""
    if isinstance(row, slice):
        return
    if taps.transformer.mv is None:
        work.section(
            "impedances",
            tr("The transformer's impedance"),
            tr("It is found in HV ohms, at each tap that a later section needs."),
        )
    else:
        work.section(
            "impedances_at_{}_{}".format(*taps.offsets[row]),
            tr("The transformer's impedances at {tap}", tap=taps.label(row)),
            tr("The faults at this tap need them. They are in HV ohms."),
        )


def work_pair(work: Worksheet, taps: TapGrid, pair: str, row: int | slice) -> Branch:
    """The impedance between two windings. A sheet gets each tap's working once."""
    if isinstance(row, slice):
        return remembered(taps, pair, lambda: _work_pair(work, taps, pair, row))
    key = pair + _suffix(taps, row)
    if f"impedance_{key}" in work.steps or f"reactance_{key}" in work.steps:
        every = work_pair(Worksheet(), taps, pair, EVERY_ROW)
        return Branch(float(every.r[row]), float(every.x[row]))
    return _work_pair(work, taps, pair, row)


def _work_pair(work: Worksheet, taps: TapGrid, pair: str, row: int | slice) -> Branch:
    moved = isinstance(row, slice) or bool(taps.deviations["neutral"][row])
    if pair == "hv_mv" or taps.transformer.mv is None or not moved:
        return _work_nameplate(work, taps, pair, row)
    if not follows_turns(taps.transformer):
        return _work_nameplate(work, taps, pair, row)
    return _work_neutral(work, taps, pair, row)


def _work_neutral(work: Worksheet, taps: TapGrid, pair: str, row: int | slice) -> Branch:
    """A pair with the tertiary in it, from the turns that the neutral's changer has moved."""
    high, middle = (taps.transformer.volts(side) for side in ("hv", "mv"))
    suffix = _suffix(taps, row)
    tap = taps.label(row)
    open_impedances(work, taps, taps.row())
    rated_share = work.step(
        "series_share",
        _SERIES_SHARE(tap=taps.label(taps.row())),
        f.series_share,
        voltage=middle,
        hv_voltage=high,
        tag="0",
    )
    open_impedances(work, taps, row)
    share = work.step(
        f"series_share{suffix}",
        _SERIES_SHARE(tap=tap),
        f.series_share,
        voltage=middle * (1 + taps.deviations["neutral"][row]),
        hv_voltage=high,
    )
    # With no other changer, these are the middle tap's impedances, which the sheet can show.
    alone = isinstance(row, int) and len(taps.travels) == 1
    if alone:
        rated = {name: work_pair(work, taps, name, taps.row()) for name in PAIRS}
    else:
        every = remembered(
            taps,
            "nameplate",
            lambda: {name: _work_nameplate(Worksheet(), taps, name, EVERY_ROW) for name in PAIRS},
        )
        rated = {name: Branch(both.r[row], both.x[row]) for name, both in every.items()}
    open_impedances(work, taps, row)

    def moved(part: str, key: str, label: Text) -> Any:
        given = {name: getattr(branch, part) for name, branch in rated.items()}
        if part == "r" and is_lossless(taps):
            return given[pair]
        formula = f.neutral_hv_lv if pair == "hv_lv" else f.neutral_mv_lv
        given = given if pair == "hv_lv" else {pair: given[pair]}
        names = {name: f"{part.upper()}_{tag(name)},0" for name in given}
        return work.step(
            f"{key}_{pair}{suffix}",
            label(pair=PAIRS[pair], tap=tap),
            formula,
            share=share,
            rated_share=rated_share,
            names={**names, "return": f"{part.upper()}_{tag(pair)}"},
            **given,
        )

    return Branch(
        moved("r", "resistance", tr("Resistance {pair}, {tap}")),
        moved("x", "reactance", tr("Reactance {pair}, {tap}")),
    )


def _work_nameplate(work: Worksheet, taps: TapGrid, pair: str, row: int | slice) -> Branch:
    key = pair + _suffix(taps, row)
    tap = taps.label(row)
    voltage = taps.hv_voltage[row]
    power = POWER.si(taps.transformer.rated_power)
    where = {"pair": PAIRS[pair], "tap": tap}
    index = tag(pair)
    open_impedances(work, taps, row)
    whole = work.step(
        f"impedance_{key}",
        tr("Impedance {pair}, {tap}", **where),
        f.transformer_impedance,
        uk=uk_by_row(taps, pair)[row],
        voltage=voltage,
        power=power,
        tag=index,
    )
    if not (loss := taps.transformer.pair_loss(pair)):
        return Branch(0 * whole, whole)
    r = work.step(
        f"resistance_{key}",
        tr("Resistance {pair}, {tap}", **where),
        f.transformer_resistance,
        load_loss=loss,
        voltage=voltage,
        power=power,
        tag=index,
    )
    return Branch(
        r,
        work.step(
            f"reactance_{key}",
            tr("Reactance {pair}, {tap}", **where),
            f.reactance,
            impedance=whole,
            resistance=r,
            tag=index,
        ),
    )


def work_star(work: Worksheet, taps: TapGrid, row: int | slice) -> Mapping[Side, Branch]:
    """The star equivalent. With two windings, all of it is in the LV branch."""
    if taps.transformer.mv is None:
        whole = work_pair(work, taps, "hv_lv", row)
        return {"hv": Branch(0 * whole.r, 0 * whole.x), "lv": whole}
    pairs = {pair: work_pair(work, taps, pair, row) for pair in PAIRS}
    open_impedances(work, taps, row)

    def branch(side: Side, part: str, label: Text) -> Any:
        values = {name: getattr(pairs[pair], part) for name, pair in _STAR[side].items()}
        if part == "r" and is_lossless(taps):
            return values["first"]
        names = {name: f"{part.upper()}_{tag(pair)}" for name, pair in _STAR[side].items()}
        names["return"] = f"{part.upper()}_{tag(side)}"
        return work.step(
            f"star_{part}_{side}{_suffix(taps, row)}",
            label(side=SIDES[side], tap=taps.label(row)),
            f.star_branch,
            **values,
            names=names,
            meanings={name: _PAIR_OHMS[pair] for name, pair in _STAR[side].items()},
        )

    return {
        side: Branch(
            branch(side, "r", tr("Resistance of the star's {side} branch, {tap}")),
            branch(side, "x", tr("Reactance of the star's {side} branch, {tap}")),
        )
        for side in _STAR
    }


def star_array(taps: TapGrid) -> Phasors:
    """The star's complex branches, by (row, side)."""

    def stacked() -> Phasors:
        star = work_star(Worksheet(), taps, EVERY_ROW)
        return np.stack([branch.r + 1j * branch.x for branch in star.values()], axis=-1)

    return remembered(taps, "star", stacked)


def show_star(work: Worksheet, taps: TapGrid, row: int) -> None:
    """Put a tap's star on the sheet, unless it is there."""
    if f"star_x_lv{_suffix(taps, row)}" not in work.steps:
        work_star(work, taps, row)


def zero_sequence_star(taps: TapGrid, star: Phasors) -> Phasors:
    """The star of the zero-sequence leakage, with two windings' shared equally between them.

    Each pair's varies over the taps as its positive-sequence one does.
    """
    uk0 = taps.transformer.uk0

    def scale(pair: str) -> float:
        zero = taps.transformer.pair_uk(pair, of=uk0)
        positive = taps.transformer.pair_uk(pair)
        return zero / positive if zero and positive else 1.0

    if taps.transformer.mv is None:
        return np.repeat(star.sum(axis=-1, keepdims=True) * scale("hv_lv") / 2, 2, axis=-1)
    if uk0 is None:
        return star
    branches = dict(zip(_STAR, star.T, strict=True))
    pairs = {pair: scale(pair) * (branches[pair[:2]] + branches[pair[3:]]) for pair in PAIRS}
    return np.stack(
        [
            f.star_branch.raw(**{name: pairs[pair] for name, pair in own.items()})
            for own in _STAR.values()
        ],
        axis=-1,
    )
