"""The ratio of a current transformer."""

import datetime
import re
from collections.abc import Sequence
from functools import cached_property
from typing import Literal, TypeAlias

from attrs import field, frozen

from relaycore import _words as words
from relaycore._errors import InputError, excerpt
from relaycore._words import tr
from relaycore.inputs._fields import about, as_quantity, checked
from relaycore.kinds import CURRENT
from relaycore.typing import Quantity
from relaycore.units._parse import fold, parse, tidy

# What Excel leaves of 10/5 or 2000/5: 10.05.2024, 2000-05-01, May-00, 10.тра.
_DATE = re.compile(
    r"\d{1,4}([./-])\d{1,2}\1\d{1,4}( .*)?"
    r"|\d{1,4}[ ./-][^\W\d]{3,9}\.?([ ./-]\d+)?"
    r"|[^\W\d]{3,9}[ ./-]+\d{1,4}"
)


@frozen(field_transformer=checked)
class CT:
    """A current transformer's ratio.

    Examples:
        >>> CT.parse("600/5 A").ratio
        120.0
    """

    primary: Quantity = field(converter=as_quantity, metadata=about(tr("Primary current"), CURRENT))
    secondary: Quantity = field(
        converter=as_quantity, metadata=about(tr("Secondary current"), CURRENT)
    )

    def __attrs_post_init__(self) -> None:
        if self.ratio < 1:
            raise InputError(
                tr(
                    "{got} has the secondary current above the primary; write the primary first",
                    got=str(self),
                )
            )

    @classmethod
    def parse(cls, text: str) -> "CT":
        """Read a ratio such as `400/1`, `1 000/5 А` or `2 kA/5 A`.

        Args:
            text: The primary and the secondary current, in amperes unless they have units.

        Returns:
            The ratio.
        """
        if isinstance(text, datetime.date | datetime.time) or (
            isinstance(text, str) and _DATE.fullmatch(tidy(text[:100]))
        ):
            raise InputError(words.CT_IS_A_DATE(got=excerpt(text)))
        halves = re.split("[/:∕⁄]", text) if isinstance(text, str) else []
        if len(halves) != 2:
            raise InputError(
                tr(
                    'needs a CT ratio as text, such as "400/1"; got {got}. In Excel, format the '
                    "column as Text, or it divides the ratio or makes a date of it",
                    got=excerpt(text),
                )
            )
        try:
            return cls(*(half if parse(half).unit else f"{half} A" for half in halves))
        except InputError as error:
            raise InputError(
                tr("in the CT ratio {got}: {problem}", problem=error.problem, got=excerpt(text))
            ) from None

    @cached_property
    def _ratio(self) -> float:
        return CURRENT.si(self.primary) / CURRENT.si(self.secondary)

    @property
    def ratio(self) -> float:
        """Primary over secondary current."""
        return self._ratio

    def __str__(self) -> str:
        return f"{CURRENT.si(self.primary):.12g}/{CURRENT.si(self.secondary):.12g}"


CTs: TypeAlias = CT | tuple[CT, ...] | Literal["none", "auto/1", "auto/5"]
_SPELLINGS: dict[CTs, str] = {
    "none": "none немає",
    "auto/1": "auto/1 auto/1A авто/1 авто/1А",
    "auto/5": "auto/5 auto/5A авто/5 авто/5А",
}
_WORDS = {fold(one): word for word, several in _SPELLINGS.items() for one in several.split()}


def _one(value: CT | str) -> CT:
    return value if isinstance(value, CT) else CT.parse(value)


def optional_ct(value: CT | str | None) -> CT | None:
    """Converter: a CT ratio, or nothing."""
    return None if value is None else _one(value)


def optional_cts(value: CT | str | Sequence[CT | str] | None) -> CTs | None:
    """Converter: a CT ratio, two sets of them, `none`, a ratio to be chosen, or nothing."""
    if value is None:
        return None
    if isinstance(value, str):
        if fold(value) in _WORDS:
            return _WORDS[fold(value)]
        if fold(value) in (fold("auto"), fold("авто")):
            raise InputError(tr('needs the secondary current too: "auto/1" or "auto/5"'))
        if re.search("/.*[+;].*/", value[:100]):
            value = re.split("[+;]", value)
    if not isinstance(value, list | tuple):
        return _one(value)  # type: ignore[arg-type]
    if len(value) not in (1, 2):
        raise InputError(tr("needs one or two CT sets; got {got}", got=excerpt(value)))
    sets = tuple(map(_one, value))
    if len({round(CURRENT.si(ct.secondary), 9) for ct in sets}) > 1:
        raise InputError(tr("two CT sets on a winding must have the same secondary current"))
    return sets if len(sets) == 2 else sets[0]
