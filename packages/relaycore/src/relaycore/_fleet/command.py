"""The `calc` command of a calculator that takes a case or a fleet."""

import argparse
from collections.abc import Callable
from typing import Any

from relaycore._cli import Argument, Command, file_argument
from relaycore._files import FilePath
from relaycore._fleet.run import Fleet, is_fleet
from relaycore._progress import progress_bar
from relaycore._result import Result
from relaycore._text import Text
from relaycore._words import tr


def calc_command(
    help: Text,
    read_case: Callable[[FilePath], Any],
    calculate: Callable[..., Result],
    calculate_fleet: Callable[..., Fleet],
    *options: Argument,
) -> Command:
    """The command. Each of `options` goes to either calculation as a keyword."""

    def run(args: argparse.Namespace) -> Result:
        given = {name: getattr(args, name) for name in (o.name.lstrip("-") for o in options)}
        if not is_fleet(args.case):
            return calculate(read_case(args.case), **given)
        with progress_bar(tr("Rows").render(args.lang)) as progress:
            return calculate_fleet(args.case, progress=progress, **given)

    return Command(
        "calc",
        help,
        run,
        (
            file_argument(
                "case",
                tr("a TOML case file, a .csv or .xlsx table of a fleet, or a stored JSON result"),
            ),
            *options,
        ),
    )
