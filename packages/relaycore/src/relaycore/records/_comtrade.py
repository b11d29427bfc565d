"""COMTRADE records. The `comtrade` package parses them, but fills what is missing with zeros."""

import re
from pathlib import Path
from typing import Any, Literal

import numpy as np
from attrs import frozen

from relaycore._errors import InputError, load_extra
from relaycore._words import tr
from relaycore.inputs._encoding import decode
from relaycore.inputs._files import as_path, read_bytes
from relaycore.typing import Array, FilePath
from relaycore.units._kind import Kind
from relaycore.units._parse import read_unit

_BROKEN_CFG = tr(
    "the configuration is truncated or inconsistent ({cause}); export the record again"
)
_SAMPLE_COUNT = tr(
    "the .dat data has {found} samples, but the configuration promises {promised}; the record is "
    "truncated or inconsistent, so export it again"
)
_TIME_NOT_RISING = tr(
    "the samples' numbers or times do not follow on; the record is inconsistent, so export it again"
)

_EXTRA = "comtrade defusedxml"
MAX_SAMPLES = 1_000_000
MAX_VALUES = 100_000_000
MAX_DATA_BYTES = 400 * 2**20
MAX_TEXT_BYTES = 10 * 2**20

_SAMPLE_BYTES = {"BINARY": 2, "BINARY32": 4, "FLOAT32": 4}
_CFF_SECTION = re.compile(
    rb"(?im)^(?:\xef\xbb\xbf)?--- *file type: *([a-z]+)[^\r\n:]*(?:: *(\d+))? *---[ \t]*\r?\n"
)
_PARSE_ERRORS = (ValueError, IndexError, TypeError, OverflowError)


@frozen(eq=False)
class Channel:
    """An analogue channel. `values_are` is None where the record does not say."""

    number: int
    name: str
    phase: str
    unit: str
    values_are: Literal["primary", "secondary"] | None
    ratio: float | None
    skew: float
    samples: Array

    def scale(self, kind: Kind) -> float | None:
        """What turns a sample into SI units, or None if the channel is not of this kind."""
        unit = read_unit(self.unit)
        return unit.scale if unit and unit.measures == kind.measures else None


@frozen(eq=False, repr=False)
class Record:
    """A disturbance record in memory, from the file at `path`. Make one with `read_record`."""

    path: Path
    frequency: float
    time: Array
    channels: tuple[Channel, ...]
    header: bytes | None


def _beside(path: Path, suffix: str) -> Path:
    """The file of the same name with another extension, in any letter case."""
    wanted = path.with_suffix(suffix)
    if wanted.exists():
        return wanted
    alike = (
        other
        for other in sorted(path.parent.iterdir())
        if other.name.lower() == wanted.name.lower()
    )
    return next(alike, wanted)


def _split_cff(content: bytes) -> tuple[bytes, bytes, bytes | None]:
    parts: dict[bytes, bytes] = {}
    match = _CFF_SECTION.search(content)
    while match:
        if match[1].upper() == b"DAT":
            data = content[match.end() :]
            # A line end may follow the counted bytes of binary data.
            size = int(match[2] or len(data))
            parts[b"DAT"] = data if data[size:].strip() else data[:size]
            break
        following = _CFF_SECTION.search(content, match.end())
        parts[match[1].upper()] = content[match.end() : following.start() if following else None]
        match = following
    if b"CFG" not in parts or b"DAT" not in parts:
        raise InputError(
            tr(
                "lacks its CFG or DAT section, so it is truncated or no .cff; export the record "
                "again"
            )
        )
    return parts[b"CFG"], parts[b"DAT"], parts.get(b"HDR")


def _files(path: Path) -> tuple[bytes, bytes, bytes | None]:
    if path.suffix.lower() == ".cff":
        return _split_cff(read_bytes(path, limit=MAX_DATA_BYTES))
    if path.suffix.lower() != ".cfg":
        raise InputError(tr("is not a COMTRADE record; give its .cfg or .cff file"))
    config = read_bytes(path, limit=MAX_TEXT_BYTES)
    header = _beside(path, ".hdr")
    data = read_bytes(_beside(path, ".dat"), limit=MAX_DATA_BYTES)
    return config, data, read_bytes(header, limit=MAX_TEXT_BYTES) if header.exists() else None


def _configuration(comtrade: Any, text: str) -> Any:
    lines = text.split("\n")
    counts = re.fullmatch(
        r"(\d{1,6}),(\d{1,6})A,(\d{1,6})D,?", "".join("".join(lines[1:2]).split()), re.I
    )
    if not counts or not int(counts[2]) + int(counts[3]) == int(counts[1]) < len(lines):
        raise InputError(
            tr(
                "the channel counts on line 2 do not add up, or the file is truncated; export the "
                "record again"
            )
        )
    config = comtrade.Cfg(ignore_warnings=True)
    try:
        config.read(text)
        samples = config.sample_rates[-1][1]
    except _PARSE_ERRORS as error:
        raise InputError(_BROKEN_CFG(cause=str(error))) from None
    if samples > MAX_SAMPLES or samples * config.channels_count > MAX_VALUES:
        raise InputError(
            tr(
                "is past the limit of {samples} samples, or of {values} values in all; export a "
                "shorter part",
                samples=MAX_SAMPLES,
                values=MAX_VALUES,
            )
        )
    if not 45 <= config.frequency <= 65:
        raise InputError(
            tr(
                "gives the system frequency as {got} Hz; it must be 50 or 60 Hz",
                got=config.frequency,
            )
        )
    return config


def _whole_data(config: Any, data: bytes) -> bytes | str:
    """The data, if it has every sample that the configuration promises and no more."""
    promised = config.sample_rates[-1][1]
    form = config.ft.upper()
    if form == "ASCII":
        lines = [line.strip() for line in decode(data, strict=False).split("\n") if line.strip()]
        for n, line in enumerate(lines, 1):
            if line.count(",") != config.channels_count + 1:
                raise InputError(
                    tr(
                        "line {line} of the .dat data does not have the {count} values that the "
                        "configuration promises; the record is truncated or inconsistent",
                        line=n,
                        count=config.channels_count + 2,
                    )
                )
        if len(lines) != promised:
            raise InputError(_SAMPLE_COUNT(found=len(lines), promised=promised))
        return "\n".join(lines)
    if form not in _SAMPLE_BYTES:
        raise InputError(_BROKEN_CFG(cause=config.ft))
    size = 8 + _SAMPLE_BYTES[form] * config.analog_count + 2 * -(-config.status_count // 16)
    if len(data) < size * promised or data[size * promised :].strip(b"\x1a\r\n"):
        raise InputError(_SAMPLE_COUNT(found=len(data) / size, promised=promised))
    return data[: size * promised]


def _channel(number: int, info: Any, samples: Any) -> Channel:
    flags: dict[str, Literal["primary", "secondary"]] = {"P": "primary", "S": "secondary"}
    ratio = info.primary / info.secondary if info.primary > 0 and info.secondary > 0 else None
    values = np.asarray(samples, dtype=float)
    return Channel(
        number,
        info.name,
        info.ph,
        info.uu,
        flags.get(info.pors.upper()),
        ratio,
        info.skew * 1e-6,
        values,
    )


def read_record(path: FilePath) -> Record:
    """Read a `.cff`, or a `.cfg` with the files beside it. Needs the `record` extra."""
    comtrade = load_extra("comtrade", install=_EXTRA)
    with InputError.in_file(path):
        config_bytes, data, header = _files(as_path(path))
        text = decode(config_bytes, strict=False).strip("\n")
        config = _configuration(comtrade, text)
        whole = _whole_data(config, data)
        parsed = comtrade.Comtrade(
            ignore_warnings=True, use_numpy_arrays=True, use_double_precision=True
        )
        try:
            parsed.read(text, whole)
        except (*_PARSE_ERRORS, comtrade.ComtradeError) as error:
            raise InputError(
                tr(
                    "the .dat data cannot be read ({cause}); export the record again",
                    cause=str(error),
                )
            ) from None
        time = np.asarray(parsed.time, dtype=float)
        if len(time) < 2 or not (np.diff(time) > 0).all():
            raise InputError(_TIME_NOT_RISING)
        rates = {rate for rate, _ in config.sample_rates}
        if len(rates) == 1 and min(rates) > 0 and np.diff(time).max() > 1.5 / min(rates):
            raise InputError(_TIME_NOT_RISING)
    pairs = list(zip(config.analog_channels, parsed.analog, strict=True))
    if config.rev_year == "1991" and config.ft.upper() == "BINARY":
        # That edition marks a gap with 0xFFFF, which is also the everyday count of -1.
        pairs = [(info, np.nan_to_num(samples, nan=info.b - info.a)) for info, samples in pairs]
    channels = tuple(_channel(n, *pair) for n, pair in enumerate(pairs, 1))
    return Record(as_path(path), config.frequency, time - time[0], channels, header)
