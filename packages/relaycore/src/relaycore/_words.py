"""The translator of relaycore, and the few texts that several of its modules share."""

from collections.abc import Mapping

from relaycore.i18n._text import Catalogue, Text

tr = Catalogue("relaycore")

# Labels and messages
CANNOT_WRITE = tr(
    "cannot be written ({cause}); any earlier file is unchanged. Close it in other programs, or "
    "choose another place"
)
CHECK_WORDS = {
    True: tr("passes").keyed("passes"),
    False: tr("FAILS").keyed("fails"),
    None: tr("not checked").keyed("not_checked"),
}
CT_IS_A_DATE = tr(
    "{got} is a date: Excel has turned the CT ratio into one. Format the column as Text and type "
    'the ratio again, such as "400/1"'
)
KEY_TWICE = tr("is given twice, in two spellings; keep one")
MISSING_VALUE = tr('is missing ({label}); add it, such as "{example}"')
NEEDS_CHOICE = tr("must be one of {choices}; got {got}")
NEEDS_KIND = tr('needs {kind}, such as "{example}"; got {got}')
NEEDS_TEXT = tr("needs text in quotes; got {got}")
NOT_A_RESULT = tr(
    'is not a stored result: it has no "input". Give a TOML case file, or a result saved as JSON'
)
NO_MV_WINDING = tr(
    "refers to MV, but the transformer has no mv winding; add that winding, or use hv or lv"
)
SIDES: Mapping[str, Text] = {
    "hv": tr("HV").keyed("hv"),
    "mv": tr("MV").keyed("mv"),
    "lv": tr("LV").keyed("lv"),
}
TOO_MANY_ROWS = tr("is past the limit of {rows} rows or {columns} columns; split it")
UNKNOWN_EXTENSION = tr("the extension names no format; use one of {known}, or give the format")
