"""Impedances at each tap, in HV ohms.

We take each pair's uk on the HV tap's own voltage. So an HV tap scales every impedance by its
square, and an MV or neutral tap changes none, unless the nameplate gives uk by tap.
"""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from oltcmodel import _formulas as f
from oltcmodel import _messages as msg
from oltcmodel._taps import TapGrid
from relaycore import InputError, Transformer
from relaycore._kit import LOSS, PERCENT, POWER, Array, Side, Text, Worksheet, si, words

PAIRS = {"hv_mv": words.HV_MV, "hv_lv": words.HV_LV, "mv_lv": words.MV_LV}
_STAR: dict[Side, tuple[str, str, str]] = {
    "hv": ("hv_mv", "hv_lv", "mv_lv"),
    "mv": ("hv_mv", "mv_lv", "hv_lv"),
    "lv": ("hv_lv", "mv_lv", "hv_mv"),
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
    if transformer.uk is None:
        raise InputError(words.MISSING_VALUE(label=words.UK, example="10.5 %"), "transformer.uk")
    known = {0: si(getattr(transformer.uk, pair), PERCENT)}
    for n, changer in enumerate(transformer.tap_changers):
        if changer.uk_by_tap:
            known |= {at.offset: si(getattr(at.uk, pair), PERCENT) for at in changer.uk_by_tap}
            offsets, values = zip(*sorted(known.items()), strict=True)
            return np.asarray(np.interp(np.array(taps.offsets)[:, n], offsets, values))
    return np.full(len(taps.offsets), known[0])


def load_loss(transformer: Transformer, pair: str) -> float:
    """A pair's load loss, or 0 if it is not given."""
    loss = getattr(transformer.load_loss, pair, None)
    return 0.0 if loss is None else si(loss, LOSS)


def work_pair(work: Worksheet, taps: TapGrid, pair: str, row: int | slice) -> Branch:
    """The impedance between two windings."""
    key, tap = pair, taps.label(row)
    if isinstance(row, int) and row != taps.row():
        key += "_at_{}_{}".format(*taps.offsets[row]).removesuffix("_0")
    voltage, power = taps.hv_voltage[row], si(taps.transformer.rated_power, POWER)
    where, index = {"pair": PAIRS[pair], "tap": tap}, tag(pair)
    values = (uk_by_row(taps, pair)[row], voltage, power)
    whole = work.step(
        f"impedance_{key}", msg.IMPEDANCE(**where), f.transformer_impedance, *values, tag=index
    )
    if not (loss := load_loss(taps.transformer, pair)):
        return Branch(0 * whole, whole)
    r = work.step(
        f"resistance_{key}",
        msg.RESISTANCE(**where),
        f.transformer_resistance,
        loss,
        voltage,
        power,
        tag=index,
    )
    return Branch(
        r, work.step(f"reactance_{key}", msg.REACTANCE(**where), f.reactance, whole, r, tag=index)
    )


def work_star(work: Worksheet, taps: TapGrid, row: int | slice) -> Mapping[Side, Branch]:
    """The star equivalent. With two windings, all of it is in the LV branch."""
    if taps.transformer.mv is None:
        whole = work_pair(work, taps, "hv_lv", row)
        return {"hv": Branch(0 * whole.r, 0 * whole.x), "lv": whole}
    pairs = {pair: work_pair(work, taps, pair, row) for pair in PAIRS}

    def branch(side: Side, part: str, label: Text) -> Any:
        values = [getattr(pairs[pair], part) for pair in _STAR[side]]
        if not np.any(values):
            return values[0]
        symbols = [f"{part.upper()}_{tag(name)}" for name in (side, *_STAR[side])]
        names = dict(zip(("return", "first", "second", "opposite"), symbols, strict=True))
        return work.step(
            f"star_{part}_{side}",
            label(side=words.WORDS[side]),
            f.star_branch,
            *values,
            names=names,
        )

    return {
        side: Branch(branch(side, "r", msg.STAR_R), branch(side, "x", msg.STAR_X)) for side in _STAR
    }
