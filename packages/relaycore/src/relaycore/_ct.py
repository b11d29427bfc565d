"""The ratio of a current transformer."""

import datetime
import re

from attrs import field, frozen

from relaycore import _messages as msg
from relaycore._errors import InputError, excerpt
from relaycore._kinds import CURRENT
from relaycore._parse import parse, tidy
from relaycore._quantities import Quantity, si
from relaycore._schema import about, checked, quantity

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

    primary: Quantity = field(converter=quantity, metadata=about(msg.CT_PRIMARY, CURRENT))
    secondary: Quantity = field(converter=quantity, metadata=about(msg.CT_SECONDARY, CURRENT))

    def __attrs_post_init__(self) -> None:
        if self.ratio < 1:
            raise InputError(msg.CT_UPSIDE_DOWN(got=str(self)))

    @classmethod
    def parse(cls, text: str) -> "CT":
        """Read a ratio such as `400/1`, `1 000/5 А` or `2 kA/5 A`."""
        if isinstance(text, datetime.date | datetime.time) or (
            isinstance(text, str) and _DATE.fullmatch(tidy(text[:100]))
        ):
            raise InputError(msg.CT_IS_A_DATE(got=excerpt(text)))
        halves = re.split("[/:∕⁄]", text) if isinstance(text, str) else []
        if len(halves) != 2:
            raise InputError(msg.NEEDS_CT(got=excerpt(text)))
        try:
            return cls(*(half if parse(half).unit else f"{half} A" for half in halves))
        except InputError as error:
            raise InputError(msg.BAD_CT(problem=error.problem, got=excerpt(text))) from None

    @property
    def ratio(self) -> float:
        """Primary over secondary current."""
        return si(self.primary, CURRENT) / si(self.secondary, CURRENT)

    def __str__(self) -> str:
        return f"{si(self.primary, CURRENT):.12g}/{si(self.secondary, CURRENT):.12g}"


def optional_ct(value: CT | str | None) -> CT | None:
    """Converter: a CT ratio, or nothing."""
    return value if value is None or isinstance(value, CT) else CT.parse(value)
