"""The `backupcentral` command."""

import argparse
from collections.abc import Sequence

from backupcentral import __version__, calculate, evaluate, read_case, study
from backupcentral import _messages as msg
from relaycore import Result
from relaycore._kit import (
    Argument,
    Command,
    example_command,
    file_argument,
    progress_bar,
    run_command,
    words,
)


def _evaluate(args: argparse.Namespace) -> Result:
    evaluation = evaluate(read_case(args.yard), args.snapshots)
    return evaluation if args.explain is None else evaluation.explain(args.explain)


def _study(args: argparse.Namespace) -> Result:
    case = read_case(args.yard)
    with progress_bar(msg.STATES_OF_YARD.render(args.lang)) as progress:
        return study(case, pairs=args.pairs, seed=args.seed, progress=progress)


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command, and give its exit status."""
    yard, snapshots = (
        file_argument("yard", words.HELP_CASE),
        file_argument("snapshots", msg.HELP_SNAPSHOTS),
    )
    explain = Argument("--explain", msg.HELP_EXPLAIN, {"type": int, "metavar": "N"})
    pairs = Argument("--pairs", msg.HELP_PAIRS, {"type": int, "default": 6, "metavar": "N"})
    seed = Argument("--seed", msg.HELP_SEED, {"type": int, "default": 0, "metavar": "N"})
    commands = (
        Command("calc", msg.HELP_CALC, lambda args: calculate(read_case(args.yard)), (yard,)),
        Command("evaluate", msg.HELP_EVALUATE, _evaluate, (yard, snapshots, explain)),
        Command("study", msg.HELP_STUDY, _study, (yard, pairs, seed)),
        example_command("backupcentral"),
    )
    return run_command("backupcentral", __version__, msg.TITLE, commands, argv)
