"""What fuzzing has found. Each input once gave Python's own error, a warning, or no end."""


import pytest

import ret670
from relaycore import InputError
from support import EXAMPLES

pytestmark = pytest.mark.filterwarnings("error")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("a = " + "[" * 5000 + "]" * 5000, "nested far deeper"),
        ('{"a": ' + "[" * 100_000 + "]" * 100_000 + "}", "nested far deeper"),
        ("a." * 100_000 + "a = 1", "nested far deeper"),
        ("[[ " + "'a' . \"b\"." * 100_000 + "a]]", "nested far deeper"),
        ("a = { b = 1, " + "a." * 100_000 + "a = 1 }", "nested far deeper"),
        ("a = " + "9" * 5000, "thousands of digits"),
        ('{"a": ' + "9" * 5000 + "}", "thousands of digits"),
    ],
    ids=lambda text: text[:16],
)
def test_a_case_past_pythons_own_limits_is_refused_in_our_words(text, message):
    with pytest.raises(InputError, match=message):
        ret670.read_case(text.encode())


def test_many_dots_that_are_no_key_are_read():
    text = (EXAMPLES / "step-down-16.toml").read_text("utf-8")
    dotted = f"# {'.' * 200}\n# {'1.5, ' * 200}\n{text}"
    assert ret670.read_case(dotted) == ret670.read_case(text)
