"""The `rnt565` command."""

from collections.abc import Sequence

from relaycore._kit import (
    Argument,
    Command,
    calc_command,
    example_command,
    file_argument,
    run_command,
    template_command,
)
from rnt565 import __version__, calculate, calculate_fleet, compare, read_case
from rnt565 import _words as words
from rnt565._case import METHODS
from rnt565._fleet import spec
from rnt565._words import tr


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command, and give its exit status."""
    method = Argument(
        "--method", tr("the method; classic unless the case says otherwise"), {"choices": METHODS}
    )
    case = file_argument("case", tr("a TOML case file, or a stored JSON result"))
    commands = (
        calc_command(
            tr("choose or audit the turns, and check them"),
            read_case,
            calculate,
            calculate_fleet,
            method,
        ),
        Command(
            "compare",
            tr("show the two methods side by side"),
            lambda args: compare(read_case(args.case)),
            (case,),
        ),
        example_command("rnt565"),
        template_command(spec()),
    )
    return run_command("rnt565", __version__, words.TITLE, commands, argv)
