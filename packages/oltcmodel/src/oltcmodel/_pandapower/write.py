"""Our transformers into a pandapower net."""

from typing import Any

from oltcmodel import _words as words
from oltcmodel._pandapower.columns import Layout, columns_at, lay_out
from oltcmodel._pandapower.element import (
    SIDES_OF,
    Element,
    element_for,
    read_element,
    row_of,
    table_of,
)
from oltcmodel._pandapower.stored import COLUMN, Stored, read_stored
from oltcmodel._pandapower.zero_sequence import NOTE_COLUMN, zero_sequence_columns
from oltcmodel._taps.grid import tap_grid
from oltcmodel._words import tr
from relaycore import InputError, Transformer, load_extra

_TABLE = "trafo_characteristic_table"
# After the tap controllers, which are at 0 by default, so that one load flow serves both.
_FOLLOWER_ORDER = 100


def _set_text(net: Any, element: Element, index: int, name: str, text: str) -> None:
    table = net[element]
    table[name] = table[name].astype(object) if name in table else None
    table.loc[index, name] = text


def _free_table_id(net: Any) -> int:
    """Two elements that share an id get one ratio, so each has its own."""
    used = [net[element].get("id_characteristic_table") for element in SIDES_OF]
    if _TABLE in net:
        used.append(net[_TABLE].get("id_characteristic"))
    ids = [int(one) for column in used if column is not None for one in column.dropna()]
    return max(ids, default=-1) + 1


def _write_table(net: Any, table_id: int, layout: Layout) -> None:
    pandas = load_extra("pandas", install="pandapower")
    own = pandas.DataFrame({"id_characteristic": table_id, "step": layout.offsets, **layout.table})
    others = net.get(_TABLE)
    if others is not None and len(others):
        own = pandas.concat([others[others.id_characteristic != table_id], own], ignore_index=True)
    net[_TABLE] = own


def _add_followers(net: Any, element: Element, index: int, layout: Layout) -> dict[str, int]:
    """Add pandapower's own controllers, so that a saved net opens without this package."""
    control = load_extra("pandapower.control", install="pandapower")
    indices = {}
    for name, values in layout.followers.items():
        curve = control.Characteristic(net, list(layout.offsets), values.tolist())
        indices[name] = int(curve.index)
        control.CharacteristicControl(
            net,
            output_element=element,
            output_variable=name,
            output_element_index=index,
            input_element=element,
            input_variable="tap_pos",
            input_element_index=index,
            characteristic_index=indices[name],
            tol=1e-7,
            order=_FOLLOWER_ORDER,
        )
    return indices


def _buses(
    net: Any, transformer: Transformer, *, hv_bus: int, mv_bus: int | None, lv_bus: int
) -> dict[str, int | None]:
    buses: dict[str, int | None] = {"hv_bus": hv_bus, "lv_bus": lv_bus}
    if transformer.mv is not None:
        buses["mv_bus"] = mv_bus
    elif mv_bus is not None:
        raise InputError(words.NO_MV_WINDING, "mv_bus")
    for name, bus in buses.items():
        if bus not in table_of(net, "bus").index:
            raise InputError(tr("needs the index of a bus of this net"), name)
    return buses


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
    """Add a `trafo` or a `trafo3w`, with its taps and its zero-sequence data.

    Its `tap_pos` is the first changer's offset. A changer in the neutral of three windings also
    moves LV, which controllers see to: after changing `tap_pos`, solve with `run_control=True`.
    The column `oltcmodel_note` says if a zero-sequence path had to be assumed.

    Args:
        net: A pandapower net, which is changed in place.
        transformer: The nameplate, with its impedance.
        hv_bus: The index of the HV bus.
        lv_bus: That of the LV bus.
        mv_bus: That of the MV bus, for three windings.
        offset: The first tap changer's steps from its middle.
        second_offset: The second's.

    Returns:
        The element's index.

    Examples:
        >>> import pandapower as pp
        >>> net = pp.create_empty_network()
        >>> high, low = pp.create_buses(net, 2, vn_kv=[110, 10])
        >>> plate = Transformer(
        ...     rated_power="16 MVA",
        ...     vector_group="YNd11",
        ...     uk="10.5 %",
        ...     hv={"rated_voltage": "115 kV"},
        ...     lv={"rated_voltage": "11 kV"},
        ... )
        >>> index = to_pandapower(net, plate, hv_bus=high, lv_bus=low)
        >>> net.trafo.vector_group[index]
        'YNd'
    """
    pandapower = load_extra("pandapower", install="pandapower")
    taps = tap_grid(transformer)
    layout = lay_out(taps, offset, second_offset)
    columns = {
        **_buses(net, transformer, hv_bus=hv_bus, mv_bus=mv_bus, lv_bus=lv_bus),
        **layout.columns,
        **zero_sequence_columns(taps),
    }
    note = columns.pop(NOTE_COLUMN, None)
    if layout.table:
        columns |= {"tap_dependency_table": True, "id_characteristic_table": _free_table_id(net)}

    element = element_for(transformer)
    if element == "trafo":
        index = int(pandapower.create_transformer_from_parameters(net, **columns))
    else:
        index = int(pandapower.create_transformer3w_from_parameters(net, **columns))
    if layout.table:
        _write_table(net, columns["id_characteristic_table"], layout)
    stored = Stored(
        transformer=transformer,
        offsets=(offset, second_offset),
        native_taps=True,
        characteristics=_add_followers(net, element, index, layout),
    )
    _set_text(net, element, index, COLUMN, stored.to_json())
    if note:
        _set_text(net, element, index, NOTE_COLUMN, note)
    return index


def set_pandapower_tap(
    net: Any, element: Element, index: int, *, offset: int, second_offset: int = 0
) -> None:
    """Move a transformer that `to_pandapower` added to another tap. No controller need run.

    Args:
        net: The net, which is changed in place.
        element: `trafo` or `trafo3w`.
        index: The element's index.
        offset: The first tap changer's steps from its middle.
        second_offset: The second's.

    Raises:
        InputError: If the element's ratings, impedances or taps were changed in the net.

    Examples:
        >>> from importlib.resources import files
        >>> import oltcmodel, pandapower as pp
        >>> plate = oltcmodel.read_case(files("oltcmodel") / "example.toml").transformer
        >>> net = pp.create_empty_network()
        >>> hv, mv, lv = pp.create_buses(net, 3, vn_kv=[330, 110, 10])
        >>> index = to_pandapower(net, plate, hv_bus=hv, mv_bus=mv, lv_bus=lv)
        >>> set_pandapower_tap(net, "trafo3w", index, offset=-6)
        >>> print(net.trafo3w.vn_lv_kv[index].round(3))
        11.174
    """
    element = read_element(element)
    row = row_of(net, element, index)
    if COLUMN not in row:
        raise InputError(
            tr("this transformer was not added by to_pandapower; set its tap_pos instead"), "index"
        )
    stored = read_stored(row)
    taps = tap_grid(stored.transformer)
    columns = columns_at(taps, taps.row(offset, second_offset))
    if stored.native_taps:
        layout = lay_out(taps, offset, second_offset)
        columns = layout.columns
        if layout.table:
            _write_table(net, int(row["id_characteristic_table"]), layout)
        for name, values in layout.followers.items():
            net.characteristic.object.at[stored.characteristics[name]].y_vals = values.tolist()
    for name, value in columns.items():
        if not name.endswith(("_min", "_max")):
            net[element].loc[index, name] = value
    moved = stored._replace(offsets=(offset, second_offset))
    _set_text(net, element, index, COLUMN, moved.to_json())
