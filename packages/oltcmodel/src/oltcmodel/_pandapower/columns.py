"""A nameplate at each tap, as the columns of a pandapower element."""

import math
from typing import Any, NamedTuple

import numpy as np

from oltcmodel._pandapower.element import PAIRS_OF, SHIFTS_OF, element_for
from oltcmodel._taps.grid import TapGrid
from oltcmodel._taps.working import work_pair
from relaycore import Transformer, Worksheet
from relaycore.kinds import ANGLE, LOSS, PERCENT, POWER
from relaycore.typing import Array, Side


class Layout(NamedTuple):
    """How a transformer stands in a net.

    Attributes:
        columns: The element's values, but for zero sequence.
        offsets: The values that `tap_pos` may take.
        table: For a "Tabular" tap, the columns of its characteristic, by offset.
        followers: The columns that controllers keep in step with `tap_pos`, by offset.
    """

    columns: dict[str, Any]
    offsets: range
    table: dict[str, Array]
    followers: dict[str, Array]


def _shift(transformer: Transformer, side: Side) -> float:
    if transformer.vector_group:
        return 30 * transformer.vector_group.clocks[list(transformer.windings).index(side)]
    shift = transformer.windings[side].phase_shift
    return 0 if shift is None else ANGLE.si(shift)


def percent_columns(
    taps: TapGrid, row: int, name: str, infix: str, ohms: complex
) -> dict[str, float]:
    """A pair's HV ohms as its two columns, such as `vk_hv_percent` and `vkr_hv_percent`."""
    transformer = taps.transformer
    rating = POWER.si(transformer.rated_power)
    if transformer.mv is not None:
        rating = min(map(transformer.volt_amperes, PAIRS_OF["trafo3w"][infix]))
    base = float(taps.hv_voltage[row]) ** 2 / rating
    return {
        f"vk{name}{infix}_percent": 100 * abs(ohms) / base,
        f"vkr{name}{infix}_percent": 100 * ohms.real / base,
    }


def columns_at(taps: TapGrid, row: int) -> dict[str, float]:
    """The element that would stand for one tap, with no tap changer of its own."""
    transformer = taps.transformer
    element = element_for(transformer)
    power = POWER.si(transformer.rated_power)
    columns = {f"vn_{s}_kv": taps.hv_voltage[row] / k[row] / 1e3 for s, k in taps.ratios.items()}
    for infix, pair in PAIRS_OF[element].items():
        branch = work_pair(Worksheet(), taps, "_".join(pair), row)
        columns |= percent_columns(taps, row, "", infix, complex(branch.r, branch.x))
    columns |= {name: _shift(transformer, side) for side, name in SHIFTS_OF[element].items()}

    loss = transformer.no_load_loss
    current = transformer.no_load_current
    columns["pfe_kw"] = 0 if loss is None else LOSS.si(loss) / 1e3
    columns["i0_percent"] = 0 if current is None else 100 * PERCENT.si(current)
    if element == "trafo":
        columns["sn_mva"] = power / 1e6
    else:
        columns |= {f"sn_{side}_mva": transformer.volt_amperes(side) / 1e6 for side in taps.ratios}
        columns["i0_percent"] *= power / transformer.volt_amperes("hv")
    return {name: float(value) for name, value in columns.items()}


class _Path(NamedTuple):
    """What one changer does to the element, with the other standing still."""

    side: Side
    offsets: range
    ratio: Array
    moving: dict[str, Array]

    @property
    def step(self) -> float:
        """The mean step, as a fraction."""
        return float(self.ratio[-1] - self.ratio[0]) / (len(self.offsets) - 1)

    @property
    def is_even(self) -> bool:
        """Whether pandapower's "Ratio" tap gives every position."""
        even = 1 + self.step * np.array(self.offsets)
        return bool(np.allclose(self.ratio, even, rtol=1e-9, atol=0))

    def tap_columns(self, prefix: str, offset: int) -> dict[str, Any]:
        """The columns of `tap` or `tap2`."""
        return {
            f"{prefix}_side": self.side,
            f"{prefix}_neutral": 0,
            f"{prefix}_min": self.offsets[0],
            f"{prefix}_max": self.offsets[-1],
            f"{prefix}_step_percent": round(100 * self.step, 12),
            f"{prefix}_step_degree": 0.0,
            f"{prefix}_pos": int(offset),
            f"{prefix}_changer_type": "Ratio",
        }


def _path(taps: TapGrid, changer: int, other_offset: int) -> _Path:
    transformer = taps.transformer
    side = transformer.tapped_side(transformer.tap_changers[changer])
    offsets = taps.travels[changer].offsets
    rows = [n for n, pair in enumerate(taps.offsets) if pair[1 - changer] == other_offset]
    every = [columns_at(taps, row) for row in rows]
    middle = every[offsets.index(0)]
    moving = {
        name: np.array([columns[name] for columns in every])
        for name, value in middle.items()
        if not all(math.isclose(columns[name], value, rel_tol=1e-10) for columns in every)
    }
    tapped = f"vn_{side}_kv"
    return _Path(side, offsets, moving.pop(tapped) / middle[tapped], moving)


def _are_two_plain_taps(taps: TapGrid) -> bool:
    """Whether `tap` and `tap2`, which only a `trafo` has, can stand for two changers."""
    changers = taps.transformer.tap_changers
    if taps.transformer.mv is not None or {one.location for one in changers} != {"hv", "lv"}:
        return False
    paths = (_path(taps, 0, 0), _path(taps, 1, 0))
    return all(path.is_even and not path.moving for path in paths)


def lay_out(taps: TapGrid, offset: int, second_offset: int) -> Layout:
    """The element at one position, with pandapower's own taps as far as they go."""
    taps.row(offset, second_offset)
    if not taps.travels:
        return Layout(columns_at(taps, 0), range(1), {}, {})
    has_tap2 = _are_two_plain_taps(taps)
    written_in = 0 if has_tap2 else second_offset
    path = _path(taps, 0, written_in)
    middle = columns_at(taps, taps.row(0, written_in))
    columns = {**middle, **path.tap_columns("tap", offset)}
    if has_tap2:
        columns |= _path(taps, 1, 0).tap_columns("tap2", second_offset)

    # A table cannot move a second ratio, and has nothing between its rows for a continuous
    # controller. So where controllers are needed anyway, they move the impedances too.
    followers = {name: values for name, values in path.moving.items() if name.startswith("vn_")}
    table = {}
    if followers and path.is_even:
        followers = path.moving
    elif path.moving or not path.is_even:
        columns["tap_changer_type"] = "Tabular"
        count = len(path.offsets)
        table = {"voltage_ratio": path.ratio, "angle_deg": np.zeros(count)}
        for name, value in middle.items():
            if name.startswith("vk"):
                table[name] = path.moving.get(name, np.full(count, value))
    place = path.offsets.index(offset)
    columns |= {name: float(values[place]) for name, values in followers.items()}
    return Layout(columns, path.offsets, table, followers)
