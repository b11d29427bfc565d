"""The compiled gettext catalogues. The language is always an argument, never a global."""

import gettext
from functools import cache
from importlib import resources


@cache
def translations(package: str, lang: str) -> gettext.NullTranslations:
    """A package's catalogue for a language. Without one, its texts stay in English."""
    if lang == "en":
        return gettext.NullTranslations()
    try:
        file = resources.files(package).joinpath("locale", lang, "LC_MESSAGES", f"{package}.mo")
        with file.open("rb") as content:
            return gettext.GNUTranslations(content)
    except (ImportError, OSError, TypeError):
        return gettext.NullTranslations()
