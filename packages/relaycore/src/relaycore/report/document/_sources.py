"""The numbered list of sources."""

import re

from relaycore.i18n._text import Text
from relaycore.typing import Language

# As in "Author, on a subject, eq. 3".
_PLACE = re.compile(r"(.+), ([^\d,]{1,12} \d[\d, –-]*)")


class Sources:
    """Gives each work a number when it is first cited."""

    def __init__(self, lang: Language) -> None:
        self.lang = lang
        self.works: dict[str, int] = {}

    def cite(self, source: Text) -> str:
        """A work's number in brackets. A remark such as "our own rule" stays in its own words.

        A source is a work if its English starts with a capital, as an author's name does. One that
        says "unconfirmed" is never hidden behind a number.
        """
        words = source.render(self.lang)
        english = source.render()
        if not english[:1].isupper() or "unconfirmed" in english:
            return words
        work, place = parts.groups() if (parts := _PLACE.fullmatch(words)) else (words, "")
        number = self.works.setdefault(work, len(self.works) + 1)
        return f"[{number}, {place}]" if place else f"[{number}]"
