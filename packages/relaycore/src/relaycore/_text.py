"""Sentences and numbers that are put into a language only when they are shown."""

import re
from typing import Literal, NamedTuple

from attrs import frozen

Language = Literal["en", "uk"]
LANGUAGES: tuple[Language, ...] = ("en", "uk")


class Unit(NamedTuple):
    """A unit that results are shown in."""

    scale: float
    pint: str
    en: str
    uk: str


UNITS = {
    "": Unit(1, "", "", ""),
    "pu": Unit(1, "", "pu", "в.о."),
    "%": Unit(0.01, "percent", "%", "%"),
    "A": Unit(1, "A", "A", "А"),
    "V": Unit(1, "V", "V", "В"),
    "kV": Unit(1e3, "kV", "kV", "кВ"),
    "VA": Unit(1, "VA", "VA", "В·А"),
    "MVA": Unit(1e6, "MVA", "MVA", "МВ·А"),
    "kW": Unit(1e3, "kW", "kW", "кВт"),
    "MW": Unit(1e6, "MW", "MW", "МВт"),
    # pint has no var, and we may not define one on the caller's registry.
    "Mvar": Unit(1e6, "MVA", "Mvar", "Мвар"),
    "ohm": Unit(1, "ohm", "Ω", "Ом"),
    "ohm/km": Unit(1e-3, "ohm/km", "Ω/km", "Ом/км"),
    "km": Unit(1e3, "km", "km", "км"),
    "s": Unit(1, "s", "s", "с"),
    "ms": Unit(1e-3, "ms", "ms", "мс"),
    "Hz": Unit(1, "Hz", "Hz", "Гц"),
    "deg": Unit(1, "degree", "°", "°"),
    "turns": Unit(1, "", "turns", "вит."),
    "At": Unit(1, "A", "At", "А·вит."),
}

# XML cannot hold these, and a terminal would obey them.
_UNPRINTABLE = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")


@frozen
class Text:
    """A sentence in every language. Calling it fills some or all of its `{placeholders}`.

    A text with a `key` is one of a fixed set of words: JSON holds the key in its place.
    """

    en: str
    uk: str
    key: str | None = None
    values: tuple[tuple[str, object], ...] = ()

    def __call__(self, **values: object) -> "Text":
        return Text(self.en, self.uk, self.key, (*self.values, *values.items()))

    def keyed(self, key: str) -> "Text":
        """The same sentence, which JSON shows as `key`."""
        return Text(self.en, self.uk, key, self.values)

    def render(self, lang: Language = "en") -> str:
        """The sentence in one language."""
        template = self.uk if lang == "uk" else self.en
        return template.format(**{name: show(value, lang) for name, value in self.values})

    def __str__(self) -> str:
        return self.render()


@frozen
class Amount:
    """A value in SI units, and the unit to show it in."""

    value: float
    unit: str = ""
    digits: int = 6


def unit_name(unit: str, lang: Language) -> str:
    """How a unit is written in a language."""
    return UNITS[unit].uk if lang == "uk" else UNITS[unit].en


def show_number(value: float, lang: Language, digits: int = 6) -> str:
    """A number to `digits` significant figures, with the language's decimal mark."""
    text = f"{value:.0f}" if 10**digits <= abs(value) < 1e12 else f"{value + 0.0:.{digits}g}"
    return text.replace(".", ",") if lang == "uk" else text


def show(value: object, lang: Language) -> str:
    """Any value of a sentence or a table cell, as its reader should see it."""
    if isinstance(value, Text):
        return value.render(lang)
    if isinstance(value, Amount):
        number = show_number(value.value / UNITS[value.unit].scale, lang, value.digits)
        gap = "" if value.unit in ("", "deg") else " "
        return number + gap + unit_name(value.unit, lang)
    if isinstance(value, float):
        return show_number(value, lang)
    if isinstance(value, tuple | list):
        parts = [show(item, lang) for item in value]
        return ("; " if any("," in part for part in parts) else ", ").join(parts)
    return _UNPRINTABLE.sub("\ufffd", str(value))
