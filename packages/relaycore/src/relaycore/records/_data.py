"""A record's .dat as columns of numbers. Its size sets the memory used, never the .cfg's claims."""

import io
import re
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from relaycore._errors import InputError
from relaycore._words import tr
from relaycore.inputs._encoding import decode
from relaycore.records._config import Config, Warnings
from relaycore.typing import Array

MAX_SAMPLES = 1_000_000
MAX_VALUES = 100_000_000

_TYPES = {"BINARY": "i2", "BINARY32": "i4", "FLOAT32": "f4"}
_TEXT = re.compile(rb"[-+0-9.,;eE \t\r\n]{30,}")
_NO_SAMPLES = tr("the .dat data has no samples; the record is truncated, so export it again")


class Columns(NamedTuple):
    """The data by sample. Each item of `digital` holds `bits` channels, the first the lowest."""

    form: str
    numbers: NDArray[Any]
    stamps: NDArray[Any]
    analogue: NDArray[Any]
    digital: NDArray[Any]
    bits: int

    def first(self, count: int) -> "Columns":
        """The first samples only."""
        return self._replace(
            numbers=self.numbers[:count],
            stamps=self.stamps[:count],
            analogue=self.analogue[:count],
            digital=self.digital[:count],
        )


def _check_size(samples: int, values: int) -> None:
    if samples > MAX_SAMPLES or values > MAX_VALUES:
        raise InputError(
            tr(
                "is past the limit of {samples} samples, or of {values} values in all; export a "
                "shorter part",
                samples=MAX_SAMPLES,
                values=MAX_VALUES,
            )
        )


def _binary(config: Config, form: str, data: bytes) -> Columns:
    layout = np.dtype(
        [
            ("number", "<u4"),
            ("stamp", "<u4"),
            ("analogue", "<" + _TYPES[form], (len(config.analogue),)),
            ("digital", "<u2", (-(-len(config.digital) // 16),)),
        ]
    )
    count = len(data) // layout.itemsize
    _check_size(count, count * len(config.analogue))
    rows = np.frombuffer(data, layout, count)
    if rows["number"][:3].byteswap().tolist() in ([0, 1, 2], [1, 2, 3]):
        rows = np.frombuffer(data, layout.newbyteorder(">"), count)
    return Columns(form, rows["number"], rows["stamp"], rows["analogue"], rows["digital"], 16)


def _cell(text: bytes) -> float:
    try:
        return float(text)
    except ValueError:
        return np.nan


def _cells(line: bytes, width: int) -> list[bytes] | None:
    """A line's cells, if there are as many as there should be."""
    cells = line.split(b",", width)
    if len(cells) > width and not cells[-1].strip(b", \t"):
        cells.pop()
    return cells if len(cells) == width else None


def _unwrapped(lines: list[bytes], width: int) -> list[bytes]:
    """Whole samples, where a recorder spreads each over the same number of lines."""
    parts = [line.rstrip(b", \t") for line in lines]
    sizes = np.cumsum([part.count(b",") + 1 for part in parts[:width]]).tolist()
    if width not in sizes[1:]:
        return lines
    each = sizes.index(width) + 1
    joined = [b",".join(parts[n : n + each]) for n in range(0, len(parts), each)]
    numbers = [_cell(line.partition(b",")[0]) for line in joined[:3]]
    return joined if (np.diff(numbers) == 1).all() else lines


def _line_by_line(data: bytes, width: int) -> Array:
    """The slow way, for text that numpy refuses. What cannot be read becomes NaN."""
    lines = [line for line in data.splitlines() if line.strip()]
    if lines and re.match(rb"\s*[A-Za-z#\"]", lines[0]):
        del lines[0]  # The columns' titles.
    if lines and b"," not in lines[0]:
        lines = [re.sub(rb"[;\t]| +", b",", line.strip()) for line in lines]
    if lines and _cells(lines[0], width) is None:
        lines = _unwrapped(lines, width)
    if len(lines) > 1 and _cells(lines[-1], width) is None:
        lines.pop()
    broken = [n for n, line in enumerate(lines, 1) if _cells(line, width) is None]
    if len(broken) > len(lines) / 20:
        raise InputError(
            tr(
                "line {line} of the .dat data does not have the {count} values that the "
                "configuration promises; the record is truncated or inconsistent",
                line=broken[0],
                count=width,
            )
        )
    table = np.full((len(lines), width), np.nan)
    for row, line in zip(table, lines, strict=True):
        if cells := _cells(line, width):
            row[:] = [_cell(cell) for cell in cells]
    return table


def _at_once(data: bytes, width: int) -> Array | None:
    try:
        table = np.loadtxt(io.BytesIO(data), delimiter=",", comments=None, ndmin=2)
    except ValueError:
        return None
    return table if table.shape[1] == width else None


def _table(data: bytes, width: int) -> Array:
    if data[:40].count(0) >= 10:
        data = decode(data, strict=False).encode()
    data = data.removeprefix(b"\xef\xbb\xbf").rstrip(b"\x1a\x00\r\n\t ")
    if not data.strip():
        raise InputError(_NO_SAMPLES)
    # A smaller file cannot pass a limit, and counting takes time.
    if len(data) > MAX_SAMPLES:
        codes = np.frombuffer(data, np.uint8)
        lines = max(int(np.count_nonzero(codes == end)) for end in b"\r\n")
        _check_size(lines, data.count(b",") if len(data) > MAX_VALUES else 0)
    table = _at_once(data, width)
    if table is None and b",," in data[:10_000]:
        table = _at_once(data.replace(b",,", b",nan,").replace(b",,", b",nan,"), width)
    return _line_by_line(data, width) if table is None else table


def _filled(column: Array) -> Array:
    """Sample numbers or stamps, with those of unreadable lines put between their neighbours."""
    known = np.abs(column) < 1e18
    if known.all():
        return column.copy()
    if known.sum() < 2:
        return np.zeros(len(column))
    index = np.arange(len(column))
    return np.asarray(np.interp(index, index[known], column[known]))


def _ascii(config: Config, data: bytes, warnings: Warnings) -> Columns:
    first_digital = 2 + len(config.analogue)
    table = _table(data, first_digital + len(config.digital))
    states = table[:, first_digital:]
    digital = states == 1
    if np.count_nonzero(digital) != np.count_nonzero(states):
        warnings["digital_values_unreadable"] = tr(
            "Some digital values are neither 0 nor 1. They are read as 0."
        )
    return Columns(
        form="ASCII",
        numbers=_filled(table[:, 0]),
        stamps=_filled(table[:, 1]),
        analogue=table[:, 2:first_digital],
        digital=digital.view(np.uint8),
        bits=1,
    )


def read_columns(config: Config, data: bytes, warnings: Warnings) -> Columns:
    """Split the data into columns, and add what was mended to `warnings`."""
    form = config.form
    if form != "ASCII" and _TEXT.fullmatch(data[:200]):
        form = "ASCII"
    elif form == "ASCII" and data[:4] in (b"\1\0\0\0", b"\0\0\0\0"):
        form = "BINARY"
    if form != config.form:
        warnings["data_form_differs"] = tr(
            "The .cfg gives the data's form as {given}, but it is read as {found}.",
            given=config.form,
            found=form,
        )
    columns = _ascii(config, data, warnings) if form == "ASCII" else _binary(config, form, data)
    if len(columns.numbers) < 2:
        raise InputError(_NO_SAMPLES)
    return columns
