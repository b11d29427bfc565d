"""The `rnt565` command."""

import argparse
from collections.abc import Sequence

from relaycore import Result
from relaycore._kit import (
    Argument,
    Command,
    example_command,
    file_argument,
    is_fleet,
    progress_bar,
    run_command,
    template_command,
    words,
)
from rnt565 import __version__, calculate, calculate_fleet, compare, read_case
from rnt565 import _messages as msg
from rnt565._case import METHODS
from rnt565._fleet import spec


def _calc(args: argparse.Namespace) -> Result:
    if not is_fleet(args.case):
        return calculate(read_case(args.case), method=args.method)
    with progress_bar(words.ROWS.render(args.lang)) as progress:
        return calculate_fleet(args.case, method=args.method, progress=progress)


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command, and give its exit status."""
    method = Argument("--method", msg.HELP_METHOD, {"choices": METHODS})
    case = file_argument("case", words.HELP_CASE)
    commands = (
        Command(
            "calc", msg.HELP_CALC, _calc, (file_argument("case", words.HELP_CASE_OR_TABLE), method)
        ),
        Command("compare", msg.HELP_COMPARE, lambda args: compare(read_case(args.case)), (case,)),
        example_command("rnt565"),
        template_command(spec()),
    )
    return run_command("rnt565", __version__, msg.TITLE, commands, argv)
