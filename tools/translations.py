"""Bring each package's Ukrainian catalogue up to date with its source, and compile it.

A new sentence gets an empty translation, and a test fails until that is filled in.
"""

import ast
import io
from collections.abc import Iterator
from pathlib import Path

from babel.messages.catalog import Catalog, Message
from babel.messages.mofile import write_mo
from babel.messages.pofile import read_po, write_po

ROOT = Path(__file__).resolve().parent.parent
# Written here, since Babel's own header has dates that change on every run.
HEADER = r"""msgid ""
msgstr ""
"Project-Id-Version: {package}\n"
"Language: uk\n"
"MIME-Version: 1.0\n"
"Content-Type: text/plain; charset=UTF-8\n"
"Content-Transfer-Encoding: 8bit\n"
"Plural-Forms: nplurals=3; plural=(n%10==1 && n%100!=11 ? 0 : "
"n%10>=2 && n%10<=4 && (n%100<10 || n%100>=20) ? 1 : 2);\n"

"""


def packages() -> list[Path]:
    """The source folder of each package, the docs' example included."""
    return sorted(
        path.parent.parent.parent.parent
        for pattern in ("packages/*", "docs/examples/*")
        for path in ROOT.glob(f"{pattern}/src/*/locale/uk/LC_MESSAGES/*.po")
    )


def catalogue_path(package: Path) -> Path:
    """Where a package keeps its Ukrainian."""
    return package / "locale" / "uk" / "LC_MESSAGES" / f"{package.name}.po"


def read(package: Path) -> Catalog:
    """A package's catalogue as it is stored."""
    with catalogue_path(package).open("rb") as file:
        return read_po(file)


def _sentence(node: ast.AST) -> tuple[str | tuple[str, str], str | None] | None:
    """The English and the context of a call of `tr`, `tr.within` or `tr.plural`."""
    match node:
        case ast.Call(ast.Name("tr") | ast.Attribute(attr="tr"), [ast.Constant(str(text)), *_]):
            return text, None
        case ast.Call(
            ast.Attribute(attr="within" | "plural" as method),
            [ast.Constant(str(first)), ast.Constant(str(second)), *_],
        ):
            return (second, first) if method == "within" else ((first, second), None)
    return None


def extract(package: Path) -> Iterator[Message]:
    """Every sentence in a package's source. Babel's own reader misses some that are nested."""
    for file in sorted(package.rglob("*.py")):
        for node in ast.walk(ast.parse(file.read_bytes())):
            if found := _sentence(node):
                text, context = found
                place = file.relative_to(package).as_posix()
                yield Message(text, context=context, locations=[(place, None)])


def write(package: Path, catalogue: Catalog) -> None:
    """Store a catalogue, sorted so that changes stay small."""
    for message in catalogue:
        # A per-cent sign is a unit here, never a placeholder.
        message.flags.discard("python-format")
        message.locations.sort()
    body = io.BytesIO()
    write_po(body, catalogue, width=100, omit_header=True, sort_output=True, include_lineno=False)
    header = HEADER.format(package=package.name).encode()
    catalogue_path(package).write_bytes(header + body.getvalue().rstrip() + b"\n")


def update(package: Path) -> int:
    """Add the new sentences and drop the unused ones. Gives how many lack a translation."""
    earlier, catalogue = read(package), Catalog(locale="uk")
    for message in extract(package):
        known = earlier.get(message.id, message.context)
        if known and known.id == message.id:
            message.string, message.user_comments = known.string, known.user_comments
            message.flags |= known.flags
        catalogue[message.id] = message
    write(package, catalogue)
    return sum(not all(forms(message)) for message in catalogue if message.id)


def forms(message: Message) -> tuple[str, ...]:
    """A message's translation, or its three plural forms."""
    string = message.string or ""
    return (string,) if isinstance(string, str) else tuple(string)


def compile_catalogue(package: Path) -> None:
    """Compile in place, which is where an editable install reads it."""
    compiled = io.BytesIO()
    write_mo(compiled, read(package))
    path = catalogue_path(package).with_suffix(".mo")
    if not path.exists() or path.read_bytes() != compiled.getvalue():
        path.write_bytes(compiled.getvalue())


if __name__ == "__main__":
    for package in packages():
        print(f"{package.name}: {update(package)} to translate")
        compile_catalogue(package)
