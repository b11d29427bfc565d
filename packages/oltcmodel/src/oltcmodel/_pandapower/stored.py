"""The nameplate that we keep in an element's row, and whether the row still agrees with it."""

import json
import math
from collections.abc import Mapping
from typing import Any, NamedTuple

from oltcmodel._pandapower.columns import columns_at, lay_out
from oltcmodel._pandapower.element import Row
from oltcmodel._pandapower.zero_sequence import NOTE_COLUMN, zero_sequence_columns
from oltcmodel._taps.grid import TapGrid, tap_grid
from oltcmodel._taps.impedance import follows_turns
from oltcmodel._words import tr
from relaycore import InputError, Transformer, from_mapping, to_mapping

COLUMN = "oltcmodel"
# What a user may set without making it another transformer.
_FREE = ("_pos", "_min", "_max")


class Stored(NamedTuple):
    """What the column holds.

    Attributes:
        offsets: Where the changers stood when the row was last written.
        native_taps: False in a net of release 1.0, which wrote each tap's voltages into the row.
        characteristics: By a column that follows `tap_pos`, its index in `net.characteristic`.
    """

    transformer: Transformer
    offsets: tuple[int, int]
    native_taps: bool
    characteristics: Mapping[str, int]

    def to_json(self) -> str:
        """The column's text."""
        return json.dumps(
            {
                "transformer": to_mapping(self.transformer),
                "offsets": list(map(int, self.offsets)),
                "native_taps": self.native_taps,
                "characteristics": self.characteristics,
            }
        )


def _changed(name: str) -> InputError:
    problem = tr(
        "was changed in the net, and no longer agrees with the nameplate stored in the "
        'column "{column}"; add the changed transformer anew, or clear that column',
        column=COLUMN,
    )
    return InputError(problem, name)


def _same(found: Any, value: Any) -> bool:
    if isinstance(value, str) or isinstance(found, str):
        return str(found).lower() == str(value).lower()
    return found is not None and math.isclose(found, value, rel_tol=1e-6, abs_tol=1e-9)


def _check_written_in(row: Row, taps: TapGrid, stored: Stored) -> None:
    transformer = stored.transformer
    offset, second_offset = stored.offsets
    columns = columns_at(taps, taps.row(offset, second_offset))
    # Release 1.0 wrote the middle tap's impedances at a neutral tap, and i0 on the whole rating.
    middle = columns_at(taps, taps.row()) if follows_turns(transformer) else {}
    earlier = {name: value for name, value in middle.items() if name.startswith("vk")}
    if transformer.no_load_current is not None:
        earlier["i0_percent"] = float(transformer.no_load_current.m_as("percent"))
    for name, value in columns.items():
        if not _same(row.get(name), value) and not _same(row.get(name), earlier.get(name, value)):
            raise _changed(name)


def _check_native(row: Row, taps: TapGrid, stored: Stored) -> None:
    offset, second_offset = stored.offsets
    layout = lay_out(taps, offset, second_offset)
    for name, value in layout.columns.items():
        if name in layout.followers:
            # It may stand at any tap, or between two.
            values = layout.followers[name]
            value = min(max(row.get(name, 0), values.min()), values.max())
        if not name.endswith(_FREE) and not _same(row.get(name), value):
            raise _changed(name)


def read_stored(row: Row) -> Stored:
    """The stored nameplate, if the row's ratings, impedances and taps are still its own."""
    try:
        data = json.loads(row[COLUMN])
        offset, second_offset = data["offsets"]
        stored = Stored(
            transformer=from_mapping(Transformer, data["transformer"]),
            offsets=(offset, second_offset),
            native_taps=data.get("native_taps", False),
            characteristics=data.get("characteristics", {}),
        )
    except (ValueError, LookupError, TypeError):
        problem = tr("does not hold a nameplate from to_pandapower; clear it")
        raise InputError(problem, COLUMN) from None
    check = _check_native if stored.native_taps else _check_written_in
    check(row, tap_grid(stored.transformer), stored)
    return stored


def check_nothing_added(net: Any, row: Row, stored: Stored) -> None:
    """Refuse what has been set since, which the stored nameplate would leave out."""
    taps = tap_grid(stored.transformer)
    expected: dict[str, Any] = {"parallel": 1} if "parallel" in row else {}
    written: Mapping[str, Any] = {}
    if stored.native_taps:
        layout = lay_out(taps, stored.offsets[0], stored.offsets[1])
        written = layout.columns
        if stored.transformer.vector_group:
            expected |= zero_sequence_columns(taps)
        if layout.table:
            _check_table(net, row, layout.offsets, layout.table)
    for name, value in expected.items():
        is_assumed = name == NOTE_COLUMN or name.startswith(("mag0", "si0"))
        if not is_assumed and not _same(row.get(name), value):
            raise _changed(name)
    for name in ("tap_changer_type", "tap2_changer_type"):
        if name in row and name not in written:
            raise _changed(name)


def _check_table(net: Any, row: Row, offsets: range, table: Mapping[str, Any]) -> None:
    if not row.get("tap_dependency_table") or "trafo_characteristic_table" not in net:
        raise _changed("tap_dependency_table")
    every = net["trafo_characteristic_table"]
    own = every[every.id_characteristic == row.get("id_characteristic_table")].sort_values("step")
    for name, values in {"step": offsets, **table}.items():
        if len(own) != len(offsets) or not all(map(_same, own[name], values)):
            raise _changed(f"trafo_characteristic_table.{name}")
