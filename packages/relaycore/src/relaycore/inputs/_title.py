"""The title block of a report: a case file's `[report]` table."""

import datetime

from attrs import field, frozen

from relaycore._words import tr
from relaycore.inputs._fields import _read_text, about, checked


def _as_words(value: str | int | datetime.date) -> str:
    """Text, or what TOML makes of a revision or a date that has no quotation marks."""
    if isinstance(value, datetime.date) or type(value) is int:
        return str(value)
    return _read_text(value)


@frozen(kw_only=True, field_transformer=checked)
class TitleBlock:
    """Who issues a report, and under what number. It changes no result.

    Each part is printed as it is typed. One that is left out stays blank, to be filled in by hand.

    Examples:
        >>> TitleBlock(document="RZA-017", revision=2, author="Protection group").revision
        '2'
    """

    company: str = field(default="", metadata=about(tr("Company")))
    object: str = field(default="", metadata=about(tr("Object")))
    document: str = field(default="", converter=_as_words, metadata=about(tr("Document")))
    revision: str = field(default="", converter=_as_words, metadata=about(tr("Revision")))
    date: str = field(default="", converter=_as_words, metadata=about(tr("Date")))
    author: str = field(default="", metadata=about(tr("Calculated by")))
    checker: str = field(default="", metadata=about(tr("Checked by")))
    approver: str = field(default="", metadata=about(tr("Approved by")))
