"""Laid-out formulas as plain text, MathML and Word's OMML."""

from html import escape

from relaycore.report.equations._layout import Atom, Box, Group, chained, is_tall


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
    # A sign keeps its spacing at the edge of a piece.
    "sign": 'mo form="infix"',
    "word": 'mi mathvariant="normal"',
    "unit": "mtext",
    "bracket": 'mo stretchy="false" lspace="0" rspace="0"',
}
_MATHML_GROUPS = {"fraction": "mfrac", "power": "msup", "index": "msub", "root": "msqrt"}
# In digits. Small enough to fit on A4, indented, in a font twice as wide as usual.
_PIECE_WIDTH = 24


def _mathml(box: Box) -> str:
    if isinstance(box, Atom) and box.role == "tall bracket":
        # Its fraction may be in another piece, so a strut gives it the height.
        # Without the empty number, the bracket would ignore the strut.
        bracket = f'<mo stretchy="true" symmetric="true" lspace="0" rspace="0">{box.text}</mo>'
        return f'<mrow>{bracket}<mspace height="1.3em" depth="0.8em"></mspace><mn></mn></mrow>'
    if isinstance(box, Atom):
        tag = _MATHML_ATOMS[box.role]
        gap = "\u00a0" if box.role == "unit" else ""
        return f"<{tag}>{gap}{escape(box.text)}</{tag.split()[0]}>"
    inner = "".join(map(_mathml, box.parts))
    if box.shape == "fence":
        stretchy = "true" if is_tall(box) else "false"
        left, right = (
            f'<mo stretchy="{stretchy}" lspace="0" rspace="0">{m}</mo>' for m in box.marks
        )
        inner = left + inner + right
    tag = _MATHML_GROUPS.get(box.shape, "mrow")
    return f"<{tag}>{inner}</{tag}>"


def _pieces(box: Box) -> str:
    if isinstance(box, Group) and box.shape in ("chain", "flanked", "fraction"):
        group = f'<span class="{box.shape}">{"".join(map(_pieces, box.parts))}</span>'
        # A line of its own around a fraction puts the bar at the height of the signs.
        return f"<span>{group}</span>" if box.shape == "fraction" else group
    return f'<span class="piece"><math displaystyle="true">{_mathml(box)}</math></span>'


def mathml(box: Box) -> str:
    """HTML for `MATHML_STYLE`. Chromium never breaks a `<math>`, so each piece is its own."""
    return (
        f'<span class="relay-equation">{_pieces(chained(box, _PIECE_WIDTH, stacked=True))}</span>'
    )


# A chain moves to the next line whole if it can; if not, it wraps with a hanging indent.
MATHML_STYLE = """\
.relay-equation .chain { display: flex; flex-wrap: wrap; align-items: baseline;
  padding-left: 20px; }
.relay-equation .chain > :first-child { margin-left: -20px; }
.relay-equation .flanked { display: flex; align-items: baseline; }
.relay-equation .piece { display: block; padding: .12em 0; white-space: nowrap; }
.relay-equation .fraction { display: inline-grid; grid-auto-rows: 1fr; vertical-align: middle;
  margin: 0 .1em; text-align: center; }
.relay-equation .fraction > .chain { justify-content: center; }
.relay-equation .fraction > :first-child { align-self: end; border-bottom: 1px solid; }
"""


_OMML_GROUPS = {"fraction": "f num den", "power": "sSup e sup", "index": "sSub e sub"}
_OMML_NAMESPACE = "http://schemas.openxmlformats.org/officeDocument/2006/math"


def _omml(box: Box) -> str:
    if isinstance(box, Atom):
        # Normal text stays upright, and Word then puts no space after a decimal comma.
        # A bracket is normal text too, because its partner may be on another line.
        upright = box.role not in ("name", "number", "sign") or (
            box.role == "number" and "," in box.text
        )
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


def omml(box: Box, *, continued: bool = False) -> str:
    """One line of a native Word equation, set flush left."""
    # A sign that opens a line needs an operand, or LibreOffice draws an error mark.
    operand = _omml(Atom("word", "\u00a0")) if continued else ""
    return (
        f'<m:oMathPara xmlns:m="{_OMML_NAMESPACE}">'
        '<m:oMathParaPr><m:jc m:val="left"/></m:oMathParaPr>'
        f"<m:oMath>{operand}{_omml(box)}</m:oMath></m:oMathPara>"
    )
