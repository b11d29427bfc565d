"""Our transformers in a pandapower net, and pandapower's as our nameplates.

One pandapower tap moves one ratio, and a neutral tap moves two. So we leave pandapower's tap
columns empty, and write the voltages and impedances of the chosen tap into the element.
"""

import json
import math
import re
from contextlib import suppress
from typing import Any, Literal

from oltcmodel import _words as words
from oltcmodel._taps.grid import tap_grid
from oltcmodel._taps.impedance import follows_turns, work_pair
from oltcmodel._words import tr
from relaycore import (
    InputError,
    Transformer,
    VectorGroup,
    Worksheet,
    excerpt,
    from_mapping,
    load_extra,
    read_choice,
    to_mapping,
)
from relaycore.kinds import LOSS, PERCENT, POWER
from relaycore.typing import Side

_TAP_NOT_MODELLED = tr(
    'only one complete "Ratio" tap changer on hv or mv can be read; clear the tap columns, and add '
    "a TapChanger to the nameplate"
)

Element = Literal["trafo", "trafo3w"]
_STORED = "oltcmodel"
# pandapower names each pair after one winding, and puts it on the smaller rating of the two.
_PAIRS: dict[str, tuple[Side, Side]] = {"hv": ("hv", "mv"), "mv": ("mv", "lv"), "lv": ("hv", "lv")}


def _columns(transformer: Transformer, offset: int, second_offset: int) -> dict[str, float]:
    taps = tap_grid(transformer)
    row = taps.row(offset, second_offset)
    power = POWER.si(transformer.rated_power)
    columns = {f"vn_{s}_kv": taps.hv_voltage[row] / k[row] / 1e3 for s, k in taps.ratios.items()}
    clocks = transformer.vector_group.clocks if transformer.vector_group else (0, 0, 0)

    def add_pair(suffix: str, pair: str, rating: float) -> None:
        branch = work_pair(Worksheet(), taps, pair, row)
        base = taps.hv_voltage[row] ** 2 / rating
        columns[f"vk{suffix}_percent"] = 100 * math.hypot(branch.r, branch.x) / base
        columns[f"vkr{suffix}_percent"] = 100 * branch.r / base

    if transformer.mv is None:
        add_pair("", "hv_lv", power)
        columns |= {"sn_mva": power / 1e6, "shift_degree": 30 * clocks[1]}
    else:
        for name, pair in _PAIRS.items():
            add_pair(
                f"_{name}", "_".join(pair), min(transformer.volt_amperes(side) for side in pair)
            )
        columns |= {f"sn_{side}_mva": transformer.volt_amperes(side) / 1e6 for side in taps.ratios}
        columns |= {"shift_mv_degree": 30 * clocks[1], "shift_lv_degree": 30 * clocks[2]}
    loss = transformer.no_load_loss
    current = transformer.no_load_current
    columns["pfe_kw"] = 0 if loss is None else LOSS.si(loss) / 1e3
    columns["i0_percent"] = 0 if current is None else 100 * PERCENT.si(current)
    return {name: float(value) for name, value in columns.items()}


def _write(
    net: Any, element: Element, index: int, transformer: Transformer, offsets: list[int]
) -> None:
    for name, value in _columns(transformer, *offsets).items():
        net[element].loc[index, name] = value
    if _STORED not in net[element]:
        net[element][_STORED] = None
    stored = {"transformer": to_mapping(transformer), "offsets": list(map(int, offsets))}
    net[element].loc[index, _STORED] = json.dumps(stored)


def to_pandapower(
    net: Any,
    transformer: Transformer,
    *,
    hv_bus: int,
    lv_bus: int,
    mv_bus: int | None = None,
    offset: int = 0,
    second_offset: int = 0,
) -> int:
    """Add a `trafo` or a `trafo3w` at one tap, and give its index.

    Move it with `set_pandapower_tap`: its `tap_pos` column is not used.
    """
    pandapower = load_extra("pandapower", install="pandapower")
    columns = _columns(transformer, offset, second_offset)
    buses = {"hv_bus": hv_bus, "lv_bus": lv_bus}
    if transformer.mv is not None:
        buses["mv_bus"] = -1 if mv_bus is None else mv_bus
    elif mv_bus is not None:
        raise InputError(words.NO_MV_WINDING, "mv_bus")
    for name, bus in buses.items():
        if bus not in net.bus.index:
            raise InputError(tr("needs the index of a bus of this net"), name)
    if transformer.mv is None:
        index = pandapower.create_transformer_from_parameters(net, **buses, **columns)
    else:
        index = pandapower.create_transformer3w_from_parameters(net, **buses, **columns)
    _write(
        net,
        "trafo" if transformer.mv is None else "trafo3w",
        index,
        transformer,
        [offset, second_offset],
    )
    return int(index)


def _row(net: Any, element: Element, index: int) -> dict[str, Any]:
    table = net[read_choice(("trafo", "trafo3w"), element, "element")]
    if index not in table.index:
        raise InputError(
            tr(
                "the net has no {element} {got}; give one of its indices",
                element=element,
                got=excerpt(index),
            ),
            "index",
        )
    return dict(table.loc[index].dropna())


def _stored(row: dict[str, Any]) -> Transformer:
    stored = json.loads(row[_STORED])
    transformer = from_mapping(Transformer, stored["transformer"])
    # Release 1.0 wrote the middle tap's impedances at every neutral tap.
    rated = _columns(transformer, 0, 0) if follows_turns(transformer) else {}
    for name, value in _columns(transformer, *stored["offsets"]).items():
        known = (value, rated.get(name, value) if name.startswith("vk") else value)
        found = row.get(name, math.nan)
        if not any(math.isclose(found, one, rel_tol=1e-6, abs_tol=1e-9) for one in known):
            raise InputError(
                tr(
                    "was changed in the net, and no longer agrees with the nameplate stored in the "
                    'column "{column}"; add the changed transformer anew, or clear that column',
                    column=_STORED,
                ),
                name,
            )
    return transformer


def set_pandapower_tap(
    net: Any, element: Element, index: int, *, offset: int, second_offset: int = 0
) -> None:
    """Move a transformer that `to_pandapower` added to another tap."""
    row = _row(net, element, index)
    if _STORED not in row:
        raise InputError(
            tr("this transformer was not added by to_pandapower; set its tap_pos instead"), "index"
        )
    _write(net, element, index, _stored(row), [offset, second_offset])


def _tap_changers(row: dict[str, Any]) -> list[dict[str, Any]]:
    unusual = ("tap_step_degree", "tap_at_star_point", "tap_dependency_table", "tap2_side")
    for name in unusual:
        if row.get(name):
            raise InputError(_TAP_NOT_MODELLED, name)
    if row.get("tap_changer_type", "Ratio") != "Ratio":
        raise InputError(_TAP_NOT_MODELLED, "tap_changer_type")
    if not row.get("tap_step_percent") or row.get("tap_min") == row.get("tap_max"):
        return []
    for name in ("tap_side", "tap_neutral", "tap_min", "tap_max"):
        if name not in row or row["tap_side"] == "lv":
            raise InputError(_TAP_NOT_MODELLED, name)
    side = row["tap_side"]
    step = row["tap_step_percent"]
    low, high = (int(row[end] - row["tap_neutral"]) for end in ("tap_min", "tap_max"))
    if low == -high:
        order = {} if step > 0 else {"numbering": "descending"}
        return [{"location": side, "steps": high, "step": f"{abs(step)} %", **order}]
    voltages = [f"{row[f'vn_{side}_kv'] * (1 + n * step / 100)} kV" for n in range(low, high + 1)]
    return [{"location": side, "voltages": voltages}]


def _vector_group(row: dict[str, Any], shifts: list[str]) -> VectorGroup | None:
    letters = re.findall("[YZ]N?|D", str(row.get("vector_group", "")).upper())
    clocks = [row.get(name, 0) / 30 % 12 for name in shifts]
    # pandapower often has no letters, or a shift of 0 where the angle did not matter.
    with suppress(InputError):
        if all(clock == int(clock) for clock in clocks):
            return VectorGroup(tuple(letters), (0, *map(int, clocks)))
    return None


def from_pandapower(net: Any, element: Element, index: int) -> Transformer:
    """The nameplate of a `trafo` or a `trafo3w`.

    The vector group is left out unless its letters and the phase shifts agree on one.
    """
    row = _row(net, element, index)
    if _STORED in row:
        return _stored(row)
    sides = ("hv", "lv") if element == "trafo" else ("hv", "mv", "lv")
    ratings = {side: row.get(f"sn_{side}_mva") or row["sn_mva"] for side in sides}
    power = max(ratings.values())
    data: dict[str, Any] = {"rated_power": f"{power} MVA", "uk": {}, "load_loss": {}}
    for side in sides:
        data[side] = {"rated_voltage": f"{row[f'vn_{side}_kv']} kV"}
        if ratings[side] < power:
            data[side]["rated_power"] = f"{ratings[side]} MVA"
    pairs = {"": _PAIRS["lv"]} if element == "trafo" else {f"_{n}": p for n, p in _PAIRS.items()}
    for suffix, pair in pairs.items():
        scale = power / min(ratings[side] for side in pair)
        data["uk"]["_".join(pair)] = f"{row[f'vk{suffix}_percent'] * scale} %"
        data["load_loss"]["_".join(pair)] = (
            f"{row[f'vkr{suffix}_percent'] * scale * power / 100} MW"
        )
    shifts = ["shift_degree"] if element == "trafo" else ["shift_mv_degree", "shift_lv_degree"]
    data["vector_group"] = _vector_group(row, shifts)
    data["tap_changers"] = _tap_changers(row)
    data |= {"no_load_loss": f"{row['pfe_kw']} kW", "no_load_current": f"{row['i0_percent']} %"}
    return from_mapping(Transformer, data)
