"""Laid-out formulas as plain text, MathML and Word's OMML."""

from html import escape

from relaycore._report.layout import Atom, Box


def plain(box: Box) -> str:
    """One line of text. The box must have been laid out as linear."""
    if isinstance(box, Atom):
        if box.role == "sign":
            return f"{box.text} " if box.text in ",;" else f" {box.text} "
        return f" {box.text}" if box.role == "unit" else box.text
    parts = [plain(part) for part in box.parts]
    match box.shape:
        case "power":
            return parts[0] + {"2": "²", "3": "³"}.get(parts[1], f"^{parts[1]}")
        case "index":
            return "_".join(parts)
        case "root":
            return f"√{parts[0]}"
        case "fence":
            return box.marks[0] + parts[0] + box.marks[1]
    return "".join(parts)


_MATHML_ATOMS = {
    "name": "mi",
    "number": "mn",
    "sign": "mo",
    "word": 'mi mathvariant="normal"',
    "unit": "mtext",
}
_MATHML_GROUPS = {"fraction": "mfrac", "power": "msup", "index": "msub", "root": "msqrt"}


def _is_tall(box: Box) -> bool:
    return not isinstance(box, Atom) and (box.shape == "fraction" or any(map(_is_tall, box.parts)))


def _mathml(box: Box) -> str:
    if isinstance(box, Atom):
        tag, gap = _MATHML_ATOMS[box.role], "\u00a0" if box.role == "unit" else ""
        return f"<{tag}>{gap}{escape(box.text)}</{tag.split()[0]}>"
    inner = "".join(map(_mathml, box.parts))
    if box.shape == "fence":
        stretchy = "true" if _is_tall(box) else "false"
        left, right = (
            f'<mo stretchy="{stretchy}" lspace="0" rspace="0">{m}</mo>' for m in box.marks
        )
        inner = left + inner + right
    tag = _MATHML_GROUPS.get(box.shape, "mrow")
    return f"<{tag}>{inner}</{tag}>"


def mathml(box: Box) -> str:
    """A `<math>` element."""
    return f'<math displaystyle="true">{_mathml(box)}</math>'


_OMML_GROUPS = {"fraction": "f num den", "power": "sSup e sup", "index": "sSub e sub"}
_OMML_NAMESPACE = "http://schemas.openxmlformats.org/officeDocument/2006/math"


def _omml(box: Box) -> str:
    if isinstance(box, Atom):
        # Normal text stays upright, and Word then puts no space after a decimal comma.
        upright = box.role in ("word", "unit") or (box.role == "number" and "," in box.text)
        style = "<m:rPr><m:nor/></m:rPr>" if upright else ""
        text = ("\u00a0" if box.role == "unit" else "") + escape(box.text)
        return f'<m:r>{style}<m:t xml:space="preserve">{text}</m:t></m:r>'
    parts = [_omml(part) for part in box.parts]
    if box.shape == "root":
        degree = '<m:radPr><m:degHide m:val="1"/></m:radPr><m:deg/>'
        return f"<m:rad>{degree}<m:e>{parts[0]}</m:e></m:rad>"
    if box.shape == "fence":
        marks = f'<m:begChr m:val="{box.marks[0]}"/><m:endChr m:val="{box.marks[1]}"/>'
        return f"<m:d><m:dPr>{marks}</m:dPr><m:e>{parts[0]}</m:e></m:d>"
    if box.shape == "row":
        return "".join(parts)
    outer, *slots = _OMML_GROUPS[box.shape].split()
    inner = "".join(f"<m:{slot}>{part}</m:{slot}>" for slot, part in zip(slots, parts, strict=True))
    return f"<m:{outer}>{inner}</m:{outer}>"


def omml(box: Box) -> str:
    """A native Word equation, set flush left."""
    return (
        f'<m:oMathPara xmlns:m="{_OMML_NAMESPACE}">'
        '<m:oMathParaPr><m:jc m:val="left"/></m:oMathParaPr>'
        f"<m:oMath>{_omml(box)}</m:oMath></m:oMathPara>"
    )
