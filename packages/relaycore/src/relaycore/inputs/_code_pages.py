"""Which code page a file is in, judged by how its words would be spelled in each.

General detectors need running text. A table has a few names among its numbers, and on those they
often go wrong. The costs here are our own, and only their order matters.
"""

import re
from collections.abc import Callable, Sequence
from functools import partial
from itertools import islice, pairwise
from typing import NamedTuple
from unicodedata import normalize

_MOST_PIECES = 500
_PIECE = re.compile(rb"[A-Za-z\x80-\xff]+")
_WORD = re.compile(r"[^\W\d_²³¹¼½¾µªº]+")
_SIGN = re.compile(r"[^\x00-\x7f](?<![^\W\d_²³¹¼½¾µªº])")
_USUAL_SIGNS = "\u00a0№«»°±·×–—‘’“”„…•§µ²³€ºª"
# A sign where no writer puts one: inside a word, or an apostrophe or a micro sign on its own.
_STRAY_SIGN = re.compile(r"(?<=[^\W\d])[№«»°±§µ²³€„“”…•ºª](?=[^\W\d])|^[‘’…•]$|µ(?![A-Za-z])")
_CAPITAL_INSIDE_COST = 1.5
_RIGHTLY_BEFORE_CAPITAL = re.compile("(?:[кмkm]|[IU][abcn])(?=[А-Я])")

_VOWEL = "[aeiouyáéíóúý]"
# A language's own letters, and where it does not write them.
_WESTERN = (
    ("äöüßé", "^ß"),
    (
        "àâçéèêëîïôùûüœ",
        rf"[èê](?!\w)|[èê]{_VOWEL}|[aeo][èê]|^è|(?<!o)ù|à\w|(?<![aeou])ï|œ[^uil]|êst",
    ),
    ("áéíóúüñç", rf"ñ(?!{_VOWEL})"),
    ("àáâãçéêíóôõú", r"õ(?!e)|ã(?![oe]|$)|[zj]ê|ê[bdk]"),
    ("àèéìòù", r"[àèìòù]\w|[aeo][àèìòù]"),
    ("æøåé", r"ø[aeiouíá]|[aeiou][æø]|æ$"),
    ("åäöé", "$^"),
    ("áðéíóúýþæö", r"^ð|\wþ|[aeiou]æ|æ$"),
)
_CENTRAL = (
    ("ąćęłńóśźż", rf"ń{_VOWEL}|^[ąęń]|[aeou][ąę]|[ćśź]{_VOWEL}"),
    (
        "áčďéěíňóřšťúůýž",
        r"ř(?![aeiouyáéíůkt]|$)|[^aeiouyáéíý]ř$|[aeiou][ěů]|ičg|ičr|[^aeiouyáéíěrln]č[^aeiouáíě]",
    ),
    ("áäčďéíĺľňóôŕšťúýž", r"[ĺŕ]$|^[ĺŕ]|[aeiou][ĺŕ]|ičg|ičr|[^aeiouyáéírln]č[^aeiouáí]"),
    ("áéíóöőúüű", r"őe"),
    ("ăâîşţ", r"ă[oe]"),
    ("čćđšž", r"[^aeiou][čć][^aeiou]|ičg|ičr"),
    ("äöüß", "^ß"),
)
_BALTIC = (("ąčęėįšųūž", "$^"), ("āčēģīķļņšūž", "$^"), ("äöõüšž", "$^"))
_TURKISH = (("çğıöşüâi\u0307", "^ğ"),)

_CYRILLIC = "абвгґдеєёжзиіїйклмнопрстуўфхцчшщъыьэюя"
_LATIN_LOOK_ALIKES = re.compile("[ABCEHIKMOPTXaceiopxy]")
# Engineers write a Latin symbol with a Cyrillic subscript: Uк, Sном, IaВН.
_SYMBOL = re.compile("(?:[A-Za-z]|[IU][A-Za-z])(?![ьъ])[^A-Za-z]+|[A-Za-z]+[^A-Za-z]{3,}")
_UNIT_OR_GROUP = re.compile("[kкKКMМ]?(?:[VВ][AА]?|W)|[YУDД][NnНн]?[aаyуdдnнz]*")


class Reading(NamedTuple):
    """A code page, and how odd the file looks in it: 0 for not at all."""

    cost: float
    encoding: str
    cost_per_word: float


def _form_cost(text: str) -> float:
    """The cost of signs and capitals that are out of place in any language."""
    cost = 4.0 * sum(sign not in _USUAL_SIGNS for sign in _SIGN.findall(text))
    cost += 3 * len(_STRAY_SIGN.findall(text))
    for word in _WORD.findall(_RIGHTLY_BEFORE_CAPITAL.sub(" ", text)):
        for before, after in pairwise(word):
            if before.islower() and after.isupper() and not (before + after).isascii():
                cost += _CAPITAL_INSIDE_COST
    return cost


def _foreign_words(pieces: Sequence[str]) -> list[str]:
    return [word for piece in pieces for word in _WORD.findall(piece) if not word.isascii()]


def _mixture_cost(word: str) -> float:
    """The cost of a word with both Latin and Cyrillic letters."""
    latin = re.findall("[A-Za-z]", word)
    mostly_cyrillic = 2 * len(latin) <= len(word) or word.isupper()
    if mostly_cyrillic and all(map(_LATIN_LOOK_ALIKES.match, latin)):
        return 0.4
    if _SYMBOL.fullmatch(word) or _UNIT_OR_GROUP.fullmatch(word):
        return 0.4
    return 1.9 if re.fullmatch("[A-Za-zАВЕКМНОРСТУХІаеорсухі]+", word) else 4


def _cyrillic_cost(pieces: Sequence[str]) -> float:
    cost = sum(map(_form_cost, pieces))
    for word in _foreign_words(pieces):
        own = [letter for letter in word.lower() if not letter.isascii()]
        cost += 4 * sum(letter not in _CYRILLIC for letter in own)
        cost += 2 * bool(re.search("^[ьъы]|[аеиоуяюії][ьъы]", word.lower()))
        if len(own) < len(word):
            cost += _mixture_cost(word)
    return cost


def _spelling_cost(word: str, letters: str, misplaced: str) -> float:
    strangers = sum(not letter.isascii() and letter not in letters for letter in word)
    return 3 * strangers + 1.5 * len(re.findall(misplaced, word))


def _latin_cost(languages: Sequence[tuple[str, str]], pieces: Sequence[str]) -> float:
    words = [word.lower() for word in _foreign_words(pieces)]
    cost = sum(map(_form_cost, pieces))
    for word in words:
        # Accented letters are a sprinkling. A word made of them is in another alphabet.
        cost += sum(map(len, re.findall("[^a-z]{3,}", word)))
        cost += 2 * (not re.search("[a-z]", word) and word not in "àè")
        cost += 2 * (len(word) > 2 and not re.search("[aeiouyr]", normalize("NFD", word)))
    costs = [[_spelling_cost(word, *language) for word in words] for language in languages]
    # A file may mix languages, but one language for all of it is likelier.
    word_by_word = sum(map(min, zip(*costs, strict=True)))
    return cost + 0.8 * word_by_word + 0.2 * min(map(sum, costs))


def _chinese_cost(pieces: Sequence[str]) -> float:
    cost = 0.0
    for character in "".join(pieces):
        if not character.isascii():
            # GB 2312 has its punctuation and its common characters in these rows.
            row = character.encode("gb2312", "replace")[0]
            cost += 0 if 0xB0 <= row <= 0xD7 or row in (0xA1, 0xA3) else 2 if row > 0xA0 else 6
    return cost


# Each code page with a head start for the ones that our users meet most.
_CODE_PAGES: dict[str, tuple[float, Callable[[Sequence[str]], float]]] = {
    "cp1251": (0.0, _cyrillic_cost),
    "cp1252": (0.5, partial(_latin_cost, _WESTERN)),
    "cp1250": (0.7, partial(_latin_cost, _CENTRAL)),
    "gbk": (1.2, _chinese_cost),
    "cp866": (1.3, _cyrillic_cost),
    "iso8859-2": (1.6, partial(_latin_cost, _CENTRAL)),
    "cp1254": (1.8, partial(_latin_cost, _TURKISH)),
    "cp1257": (2.0, partial(_latin_cost, _BALTIC)),
    "koi8-u": (2.2, _cyrillic_cost),
    "cp850": (2.2, partial(_latin_cost, _WESTERN)),
    "cp852": (2.4, partial(_latin_cost, _CENTRAL)),
    "mac-roman": (2.6, partial(_latin_cost, _WESTERN)),
}


def telling_pieces(data: bytes) -> list[bytes]:
    """The first distinct words that are not plain ASCII."""
    found = (piece[0] for piece in _PIECE.finditer(data) if not piece[0].isascii())
    return list(dict.fromkeys(islice(found, 20 * _MOST_PIECES)))[:_MOST_PIECES]


def readings(data: bytes) -> list[Reading]:
    """The code pages that can hold these bytes, the likeliest first."""
    pieces = [piece[:200] for piece in telling_pieces(data)]
    found = []
    for encoding, (head_start, cost_of) in _CODE_PAGES.items():
        try:
            data.decode(encoding)
        except UnicodeDecodeError:
            continue
        cost = cost_of([piece.decode(encoding, "replace") for piece in pieces])
        found.append(Reading(head_start + cost, encoding, cost / max(1, len(pieces))))
    return sorted(found)
