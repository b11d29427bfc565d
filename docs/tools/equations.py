"""A formula of the code as LaTeX, which repository browsers and the site both typeset."""

from typing import Any

from relaycore.report.equations._layout import Atom, Box, is_tall, lay_out, split_symbol
from relaycore.sheet._formula import Formula

_SIGNS = {"−": "-", "·": r"\cdot"}


def _latex(box: Box) -> str:
    if isinstance(box, Atom):
        if box.role == "sign":
            return _SIGNS.get(box.text, box.text)
        if box.role == "word":
            return rf"\text{{{box.text}}}"
        if box.role == "unit":
            return rf"\ \text{{{box.text}}}".replace("%", r"\%")
        return box.text.replace("−", "-")
    parts = [_latex(part) for part in box.parts]
    match box.shape:
        case "fraction":
            return rf"\dfrac{{{parts[0]}}}{{{parts[1]}}}"
        case "power":
            return f"{{{parts[0]}}}^{{{parts[1]}}}"
        case "index":
            return f"{parts[0]}_{{{parts[1]}}}"
        case "root":
            return rf"\sqrt{{{parts[0]}}}"
        case "fence" if is_tall(box) or box.marks == "||":
            return rf"\left{box.marks[0]} {parts[0]} \right{box.marks[1]}"
        case "fence":
            return box.marks[0] + parts[0] + box.marks[1]
    return " ".join(parts)


def equation(formula: Formula[..., Any], tag: str) -> str:
    """The result's symbol, and what it equals."""
    sides = (formula._symbol("return", tag), formula._symbolic(tag))
    return " = ".join(_latex(lay_out(side, "en")) for side in sides)


def symbol(formula: Formula[..., Any], name: str, tag: str) -> str:
    """The symbol of an argument, or of `"return"`, to stand in a sentence."""
    letters, index = split_symbol(formula._symbol(name, tag).name, "en")
    return f"*{letters}*<sub>{index}</sub>" if index else f"*{letters}*"
