"""Changes that keep a file nearly well formed, so that it gets past the first check."""

import re
from itertools import islice

NUMBERS = """0 -0 1 -1 2 3 12 50 99 100 101 360 0.5 0.999999999999 1.000000000001 99.9999999999
    0.001 1e-6 1e-9 1e-15 1e-24 1e-29 1e-30 1e-320 1e3 1e6 1e9 1e15 1e20 1e24 1e27 1e30 -1e27 1e39
    1e154 1e308 -1e308 1e999 nan inf -inf 32767 -32768 99999 999999 2147483648 4294967295
    9223372036854775808 1,200 1.200 0,5 3+j4 0+j0 1e-30+j1e30 j1e-30 ٣ ²""".split()  # noqa: SIM905
NUMBERS += ["9" * 400, "9" * 5000, "0." + "0" * 90 + "1"]
_EXTREMES = ["0", "1e-27", "1e-12", "1", "99.9999999999", "100", "1e12", "1e23"]
VALUES = [
    *("true", "false", "null", "NaN", "Infinity"),
    *'"" [] {} [[]] [1,2] ["1","2"] [{}] {a=1} {"a":1} 0 1.5 2024-01-01'.split(),  # noqa: SIM905
    *(f'"{word}"' for word in ("none", "auto/1", "hv", "mv", "lv", "neutral", "isolated", "{x}")),
    '"\\ud800"',
    '"\\u0000"',
    "[" * 2000 + "]" * 2000,
]
SIGNS = [*",;\t\"'/+-.:%#()[]{}<>&=\r\n\0 ∠°jΔ²٣\u00a0\u202e\ufeffİß", "\n\n", "&#0;", "_xD800_"]

_NUMBER = re.compile(rb"-?\d+(?:\.\d+)?(?:[eE][-+]?\d+)?")
_VALUE_NUMBER = re.compile(rb"(?<![A-Za-z_\d.])" + _NUMBER.pattern)
_WORD = re.compile(rb"[A-Za-z_\x80-\xff][\w\x80-\xff]*")
_VALUE = re.compile(rb'(?<=[=:] )(?:"[^"\n]*"|\[[^\[\]]*\]|[\w.-]+)')
_FIELD = re.compile(rb'[^,;"<>\r\n]+')
_LINE = re.compile(rb"[^\n]*\n|[^\n]+")
_COMMENTED = re.compile(rb"(?m)^# \[.*(?:\n# \w+ = .*)*|^# \w+ = ")


def _found(pattern, data, random):
    """One match. In a long file, those near the top, where the structure is, are favoured."""
    end = random.choice([1000, len(data)]) if len(data) > 6000 else len(data)
    matches = list(islice(pattern.finditer(data, 0, end), 2000))
    return random.choice(matches) if matches else re.match(b"", data)


def _scaled(text, random):
    factor = random.choice([-1, 0.5, 0.9, 1.1, 2, 10 ** random.randint(-30, 30), 1e3, 1e-3])
    return f"{float(text or 1) * factor:.6g}".encode()


def _edit(data, other, random):
    def one_of(texts):
        return random.choice(texts).encode()

    def borrowed(pattern):
        return _found(pattern, other, random)[0]

    edits = [
        (8, _VALUE_NUMBER, lambda old: one_of(NUMBERS)),
        (6, _VALUE_NUMBER, lambda old: _scaled(old, random)),
        (1, _NUMBER, lambda old: one_of(NUMBERS)),
        (2, _WORD, lambda old: borrowed(_WORD)),
        (1, _WORD, lambda old: old + one_of(SIGNS)),
        (2, _VALUE, lambda old: one_of(VALUES)),
        (1, _VALUE, lambda old: borrowed(_VALUE)),
        (2, _FIELD, lambda old: borrowed(_FIELD)),
        (1, _FIELD, lambda old: b""),
        (1, _FIELD, lambda old: one_of(SIGNS) * random.choice([1, 1, 1, 3000])),
        (2, _LINE, lambda old: b""),
        (1, _LINE, lambda old: old * 2),
        (2, _LINE, lambda old: old + borrowed(_LINE)),
        (2, _COMMENTED, lambda old: old.replace(b"# ", b"")),
        (0.3, _WORD, lambda old: (old[:1] + one_of(".,/ \n")) * 15_000 + old),
    ]
    ((_, pattern, change),) = random.choices(edits, [edit[0] for edit in edits])
    match = _found(pattern, data, random)
    new = change(match[0])
    if match[0] and len(new) < 30 and random.random() < 0.1:
        return data.replace(match[0], new)
    return data[: match.start()] + new + data[match.end() :]


def _with_extremes(data, random):
    """Only values change, and each stays a number that a key might accept."""
    for _ in range(random.randint(1, 4)):
        match = _found(_VALUE_NUMBER, data, random)
        new = random.choice([random.choice(_EXTREMES).encode(), _scaled(match[0], random)])
        data = data[: match.start()] + new + data[match.end() :]
    return data


def mutated(data, seeds, random):
    """A few edits of `data`, some with pieces of another seed."""
    if random.random() < 0.3:
        return _with_extremes(data, random)
    for _ in range(random.choice([1, 1, 1, 2, 2, 4])):
        data = _edit(data, random.choice(seeds), random)
    return data
