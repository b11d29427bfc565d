"""The frame that every command shares: options, output and exit status."""

import argparse
import os
import sys
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from attrs import evolve

from relaycore import _words as words
from relaycore._errors import InputError, MissingExtraError
from relaycore._words import tr
from relaycore.cli._command import Command
from relaycore.cli._process import borrowed_process
from relaycore.cli._progress import progress_bar
from relaycore.i18n._text import LANGUAGES, Text
from relaycore.inputs._encoding import reading
from relaycore.inputs._files import write_whole
from relaycore.report._result import Extras, Format, Result, encode, format_of, render
from relaycore.sheet._reading_notes import ENCODING_GUESSED, with_guesses
from relaycore.typing import Language

FAILED, BAD_INPUT, INTERNAL_ERROR, INTERRUPTED = 1, 2, 3, 130

_STATIONERY = {
    "--logo": tr("a PNG, JPEG or GIF picture for the title block, in HTML and Word"),
    "--template": tr("a .docx or .dotx file, whose styles and page a Word report takes"),
    "--title-block": tr("a TOML file whose [report] table is the title block, as for a fleet"),
}


def _parser(
    name: str, version: str, about: Text, commands: Sequence[Command], lang: Language
) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog=name,
        description=about.render(lang),
        epilog=tr("Exit status: 0 when no check fails, 1 when one does, 2 for bad input.").render(
            lang
        ),
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"{name} {version}")
    choices = parser.add_subparsers(required=True, metavar="COMMAND")
    for command in commands:
        words = command.help.render(lang)
        own = choices.add_parser(command.name, help=words, description=words, allow_abbrev=False)
        own.set_defaults(command=command, format=None, encoding=None)
        for argument in command.arguments:
            own.add_argument(argument.name, help=argument.help.render(lang), **argument.options)
        if command.formats:
            own.add_argument(
                "--format",
                choices=command.formats,
                help=tr("the format; by default, that of the output's extension").render(lang),
            )
        if any(argument.options.get("type") is Path for argument in command.arguments):
            own.add_argument(
                "--encoding",
                metavar="NAME",
                help=tr(
                    "the code page of input that is not in Unicode, such as cp1252; by default it "
                    "is guessed"
                ).render(lang),
            )
        own.add_argument(
            "--output",
            metavar="FILE",
            help=tr("write to this file instead of the screen").render(lang),
        )
        taken = [argument.name for argument in command.arguments]
        for flag, words_of_flag in _STATIONERY.items() if "docx" in command.formats else ():
            if flag not in taken:
                own.add_argument(
                    flag,
                    type=Path,
                    metavar="FILE",
                    dest=f"report{flag[1:].replace('-', '_')}",
                    help=words_of_flag.render(lang),
                )
        own.add_argument(
            "--lang", choices=LANGUAGES, default="en", help=tr("the language").render(lang)
        )
    return parser


def _choose_format(args: argparse.Namespace) -> Format:
    formats: tuple[Format, ...] = args.command.formats
    if not formats:
        return "text"
    chosen: Format = args.format or (format_of(args.output) if args.output else formats[0])
    if chosen not in formats:
        raise InputError(words.NEEDS_CHOICE(choices=formats, got=chosen), "--format")
    if chosen in ("docx", "xlsx") and not args.output:
        raise InputError(
            tr("{format} cannot go to the screen; add --output FILE.{format}", format=chosen)
        )
    return chosen


def _protect_inputs(args: argparse.Namespace) -> None:
    if args.output and Path(args.output).exists():
        for path in vars(args).values():
            if isinstance(path, Path) and path.exists() and path.samefile(args.output):
                raise InputError(
                    tr("is an input too, and would be lost; choose another --output"),
                    file=args.output,
                )


def _render(result: Result, args: argparse.Namespace) -> str | bytes:
    from relaycore.report._stationery import read_title_block

    block = getattr(args, "report_title_block", None)
    extras = Extras(
        logo=getattr(args, "report_logo", None),
        template=getattr(args, "report_template", None),
        title_block=block and read_title_block(block),
    )
    return render(result, args.format, args.lang, extras)


def _execute(name: str, args: argparse.Namespace) -> int:
    args.format = _choose_format(args)
    _protect_inputs(args)
    try:
        label = args.command.progress
        with (
            reading(args.encoding) as guesses,
            progress_bar(label and label.render(args.lang)) as args.progress,
        ):
            outcome = args.command.run(args)
    except InputError:
        inputs = (str(path) for path in vars(args).values() if isinstance(path, Path))
        with InputError.in_file(next(inputs, "")):
            raise
    if isinstance(outcome, Result) and guesses:
        outcome = evolve(outcome, sheet=with_guesses(outcome.sheet, guesses))
    content = _render(outcome, args) if isinstance(outcome, Result) else outcome
    if args.output:
        write_whole(
            args.output, encode(content, args.format) if isinstance(content, str) else content
        )
    elif args.format == "csv" and not sys.stdout.isatty():
        _print(encode(str(content), "csv").decode())
    else:
        _print(str(content))
    if not isinstance(outcome, Result):
        return 0
    errors: tuple[InputError, ...] = getattr(outcome, "errors", ())
    for error in errors:
        _tell_mistakes(name, error, args.lang)
    if args.format == "csv":
        # A CSV file is one table, with no room for these.
        for key, note in outcome.sheet.notes.items():
            if key.startswith((ENCODING_GUESSED, "totals_")):
                print(f"{name}: {note.text.render(args.lang)}", file=sys.stderr)
    if args.output:
        _tell_verdict(name, outcome, args)
    return BAD_INPUT if errors else FAILED if outcome.ok is False else 0


def _tell_mistakes(name: str, error: InputError, lang: Language) -> None:
    for each in error.errors:
        print(f"{name}: {each.render(lang)}", file=sys.stderr)


def _tell_verdict(name: str, result: Result, args: argparse.Namespace) -> None:
    from relaycore.report.document._front import scope, verdict, warnings

    lines = [] if result.ok else [verdict(result.sheet)]
    if args.format == "csv" and result.sheet.scope:
        # A CSV file is one table, with no room for these.
        lines = [verdict(result.sheet), *scope(result.sheet), *warnings(result.sheet)]
    for line in lines:
        print(f"{name}: {line.render(args.lang)}", file=sys.stderr)


def _print(text: str) -> None:
    try:
        sys.stdout.write(text)
        sys.stdout.flush()
    except OSError as error:
        # Otherwise Python would try the dead stream again as it exits.
        with suppress(OSError), Path(os.devnull).open("wb") as nowhere:
            os.dup2(nowhere.fileno(), sys.stdout.fileno())
        if not isinstance(error, BrokenPipeError):
            raise InputError(words.CANNOT_WRITE(cause=error.strerror), file="stdout") from None


def run_command(
    name: str, version: str, about: Text, commands: Sequence[Command], argv: Sequence[str] | None
) -> int:
    """Run one of a calculator's commands, and give the exit status."""
    with borrowed_process(whole=argv is None):
        return _run(name, version, about, commands, sys.argv[1:] if argv is None else argv)


def _run(
    name: str, version: str, about: Text, commands: Sequence[Command], words: Sequence[str]
) -> int:
    lang: Language = "uk" if "--lang uk" in " ".join(words).replace("=", " ") else "en"
    args = _parser(name, version, about, commands, lang).parse_args(words)
    try:
        return _execute(name, args)
    except InputError as error:
        _tell_mistakes(name, error, args.lang)
        return BAD_INPUT
    except MissingExtraError as error:
        print(f"{name}: {error.render(args.lang)}", file=sys.stderr)
        return BAD_INPUT
    except KeyboardInterrupt:
        return INTERRUPTED
    except Exception as error:
        # Python's own status would be 1, which here says that a check failed.
        problem = tr("internal error: {cause}. Please report it, with the input", cause=repr(error))
        print(f"{name}: {problem.render(args.lang)}", file=sys.stderr)
        return INTERNAL_ERROR
