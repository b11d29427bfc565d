"""A strict reader of quantities as engineers write them. pint's own parser misreads many."""

import re
from collections.abc import Iterable
from functools import lru_cache
from typing import Literal, NamedTuple

from relaycore._errors import InputError, excerpt
from relaycore._words import tr

_UNREADABLE = tr("cannot read {got} as one finite number and its unit")

QUANTITY_CHARACTERS = 100
DecimalMark = Literal[".", ","]


class Spelling(NamedTuple):
    """What a written unit means."""

    measures: str
    scale: float
    pint: str


class Parsed(NamedTuple):
    """A number and its unit; a bare number has none."""

    number: float
    unit: Spelling | None


_SPELLINGS = {
    Spelling("current", 1e-3, "mA"): "mA мА",
    Spelling("current", 1, "A"): "A amp amps ampere amperes",
    Spelling("current", 1e3, "kA"): "kA kiloampere",
    Spelling("current", 1e6, "MA"): "MA",
    Spelling("voltage", 1e-3, "mV"): "mV мВ",
    Spelling("voltage", 1, "V"): "V В volt volts",
    Spelling("voltage", 1e3, "kV"): "kV кВ kilovolt",
    Spelling("voltage", 1e6, "MV"): "MV МВ",
    Spelling("apparent", 1, "VA"): "VA ВА",
    Spelling("apparent", 1e3, "kVA"): "kVA кВА",
    Spelling("apparent", 1e6, "MVA"): "MVA МВА",
    Spelling("apparent", 1e9, "GVA"): "GVA ГВА",
    Spelling("active", 1, "W"): "W Вт",
    Spelling("active", 1e3, "kW"): "kW кВт",
    Spelling("active", 1e6, "MW"): "MW МВт",
    Spelling("active", 1e9, "GW"): "GW ГВт",
    Spelling("reactive", 1, "VA"): "var вар",
    Spelling("reactive", 1e3, "kVA"): "kvar квар",
    Spelling("reactive", 1e6, "MVA"): "Mvar Мвар",
    Spelling("impedance", 1e-3, "milliohm"): "mohm mΩ мОм",
    Spelling("impedance", 1, "ohm"): "ohm ohms Ω Ом",
    Spelling("impedance", 1e3, "kiloohm"): "kohm kΩ кОм",
    Spelling("impedance", 1e6, "megaohm"): "Mohm MΩ МОм",
    Spelling("line", 1e-3, "ohm/km"): "ohm/km Ω/km Ом/км",
    Spelling("line", 1, "ohm/m"): "ohm/m Ω/m Ом/м",
    Spelling("length", 1, "m"): "m",
    Spelling("length", 1e3, "km"): "km",
    Spelling("length", 0.3048, "foot"): "ft",
    Spelling("resistivity", 1e-6, "ohm*mm**2/m"): "ohm·mm²/m",
    Spelling("area", 1e-6, "mm**2"): "mm² mm2 mm^2 sqmm кв.мм",
    Spelling("time", 1e-3, "ms"): "ms мс",
    Spelling("time", 1, "s"): "s sec с сек",
    Spelling("time", 60, "min"): "min хв",
    Spelling("time", 3600, "hour"): "h год",
    Spelling("frequency", 1, "Hz"): "Hz Гц",
    Spelling("angle", 1, "degree"): "deg ° град",
    Spelling("ratio", 0.01, "percent"): "% percent",
    Spelling("ratio", 1, ""): "pu IB в.о. о.е.",
}

# Read with a thousands comma, a value past these is absurd, so the comma settles nothing.
_PLAUSIBLE = {"current": 5e5, "voltage": 2e6, "apparent": 2e11, "ratio": 1.0, "line": 0.1}

_LOOK_ALIKES = str.maketrans("АВЕКМНОРСТУХІавекмнорстухі\u2126", "ABEKMHOPCTYXIabekmhopctyxi\u03a9")
_SPACES = re.compile(r"[\s\u200b\ufeff]+")
_MINUS = str.maketrans("\u2212\u2013\u2010\u2011\u2019", "----'")
_QUANTITY = re.compile(r"([+-]? ?[0-9.,](?:[0-9.,' ]*[0-9.,])?)([eE][+-]?[0-9]{1,3})? ?([^0-9]*)")
_PLAIN = re.compile(r"(?:[0-9]+|[1-9][0-9]{0,2}(?:[ '][0-9]{3})+)?(?:([.,])[0-9]*)?")
_GROUPED = {
    ".": re.compile(r"[1-9][0-9]{0,2}(?:,[0-9]{3})+(?:\.[0-9]+)?"),
    ",": re.compile(r"[1-9][0-9]{0,2}(?:\.[0-9]{3})+(?:,[0-9]+)?"),
}
_EITHER = re.compile(r"[1-9][0-9]{0,2}([.,])[0-9]{3}")


_PART = r"[0-9.,](?:[0-9.,' ]*[0-9.,])?(?:e[+-]?[0-9]{1,3})?"
_J = "[jiјі]"
_RECTANGULAR = re.compile(
    rf"\(? ?(?:(?P<first>-? ?{_PART}) ?(?=[+-]))?(?P<sign>[+-])? ?"
    rf"(?:{_J} ?[*·]? ?(?P<after>{_PART})|(?P<before>{_PART}) ?{_J}) ?\)? ?(?P<unit>[^0-9]*)",
    re.IGNORECASE,
)
_POLAR = re.compile(rf"({_PART}) ?([^0-9∠]*?) ?∠ ?({_PART}) ?(?:°|deg) ?([^0-9]*)")


class ComplexParts(NamedTuple):
    """The texts of R and X, or of a size and its degrees, and of their unit."""

    first: str
    second: str
    unit: str
    is_polar: bool = False


def complex_parts(text: str) -> ComplexParts | None:
    """Split `3 + j48 ohm`, `3+48j` or `48∠86° ohm`. Any other text gives None."""
    plain = tidy(text) if len(text) <= QUANTITY_CHARACTERS else ""
    if match := _RECTANGULAR.fullmatch(plain):
        second = (match["sign"] or "") + (match["after"] or match["before"])
        return ComplexParts(match["first"] or "0", second, match["unit"])
    if (match := _POLAR.fullmatch(plain)) and not (match[2] and match[4]):
        return ComplexParts(match[1], match[3], match[2] or match[4], is_polar=True)
    return None


def _numbers(text: str) -> tuple[str, ...]:
    parts = complex_parts(text)
    return (parts.first, parts.second) if parts else (text,)


def tidy(text: str) -> str:
    """The text with plain single spaces and plain minus signs."""
    return _SPACES.sub(" ", text).strip().translate(_MINUS)


def _split(text: str) -> re.Match[str] | None:
    """A quantity's digits, exponent and unit."""
    if len(text) > QUANTITY_CHARACTERS:
        return None
    return _QUANTITY.fullmatch(re.sub(r"(?i)(mm|мм)\^?2$", r"\1²", tidy(text)))


def fold(word: str) -> str:
    """A name without its letter case, separators or Cyrillic look-alikes.

    Args:
        word: A name as someone typed it.

    Returns:
        A form to compare it by, not to show.

    Examples:
        >>> fold("Rated Power") == fold("rated_power")
        True
    """
    return re.sub(r"[\W_]", "", word.casefold().translate(_LOOK_ALIKES))


def _skeleton(unit: str) -> str:
    return re.sub(r"[ .·⋅∙•*×-]", "", unit).translate(_LOOK_ALIKES)


_EXACT = {_skeleton(name): unit for unit, names in _SPELLINGS.items() for name in names.split()}


@lru_cache
def spellings(measures: str) -> dict[Spelling, str]:
    """The units of one kind of value, each with the way that we write it."""
    units = (unit for unit in _SPELLINGS if unit.measures == measures)
    return {unit: _SPELLINGS[unit].split()[0] for unit in units}


def read_unit(text: str) -> Spelling | None:
    """The unit that a text names. Letter case counts only where it must, as in mA and MA."""
    skeleton = _skeleton(text)
    if skeleton in _EXACT:
        return _EXACT[skeleton]
    found = {unit for name, unit in _EXACT.items() if name.casefold() == skeleton.casefold()}
    return found.pop() if len(found) == 1 else None


def _digits(text: str) -> str | None:
    match = _split(text)
    return match[1].lstrip("+- ") if match and (not match[3] or read_unit(match[3])) else None


def decimal_mark(texts: Iterable[str]) -> DecimalMark | None:
    """The decimal mark of a file, if the numbers that can be read only one way agree on it."""
    marks = set()
    numbers = {number for text in set(texts) for number in _numbers(text)}
    for digits in filter(None, map(_digits, numbers)):
        plain = _PLAIN.fullmatch(digits)
        if not plain:
            marks |= {mark for mark, form in _GROUPED.items() if form.fullmatch(digits)}
        elif plain[1] and not _EITHER.fullmatch(digits):
            marks.add(plain[1])
    return "," if marks == {","} else "." if marks == {"."} else None


def doubtful_mark(text: str) -> str | None:
    """The mark in a number such as 1,200 or 1.200, which could part decimals or thousands."""
    either = _EITHER.fullmatch(_digits(text) or "")
    return either[1] if either else None


def ambiguous(text: str) -> InputError:
    """The error for a number with a doubtful mark."""
    digits = _digits(text) or ""
    small = f"{float(digits.replace(',', '.')):g}"
    return InputError(
        tr(
            "{got} is ambiguous: {small} or {large}? Write one of those",
            got=excerpt(text),
            small=small,
            large=re.sub("[.,]", "", digits),
        )
    )


def settle(text: str, mark: DecimalMark | None) -> str:
    """Rewrite a doubtful comma by the file's decimal mark, so that it reads only one way."""
    if mark == "," and "." not in text and complex_parts(text):
        return text.replace(",", ".")
    if mark is None or "," not in text or doubtful_mark(text) != ",":
        return text
    if mark == ",":
        return text.replace(",", ".", 1)
    whole = text.replace(",", "", 1)
    number, unit = parse(whole)
    limit = _PLAUSIBLE.get(unit.measures if unit else "ratio", float("inf"))
    return whole if abs(number) * (unit.scale if unit else 1) <= limit else text


@lru_cache(maxsize=4096)
def parse(text: str) -> Parsed:
    """Read one number and at most one unit."""
    match = _split(text)
    if not match or not re.search("[0-9]", match[1]):
        is_ratio = re.match(r"[0-9 ]+/ ?[0-9]", text[:QUANTITY_CHARACTERS])
        raise InputError(
            (
                tr("{got} is a CT ratio or a fraction, not a quantity; CT.parse reads a ratio")
                if is_ratio
                else _UNREADABLE
            )(got=excerpt(text))
        )
    unit = read_unit(match[3]) if match[3] else None
    if match[3] and unit is None:
        raise InputError(
            tr("unknown unit {unit} in {got}", unit=excerpt(match[3]), got=excerpt(text))
        )
    if doubtful_mark(text) == ",":
        raise ambiguous(text)
    digits = match[1].lstrip("+- ")
    if _PLAIN.fullmatch(digits):
        digits = re.sub("[ ']", "", digits).replace(",", ".")
    elif _GROUPED["."].fullmatch(digits):
        digits = digits.replace(",", "")
    elif _GROUPED[","].fullmatch(digits):
        digits = digits.replace(".", "").replace(",", ".")
    else:
        raise InputError(_UNREADABLE(got=excerpt(text)))
    number = float(digits + (match[2] or ""))
    return Parsed(-number if match[1].startswith("-") else number, unit)
