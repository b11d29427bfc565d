"""The `backupcentral` command."""

import argparse
from collections.abc import Sequence

from backupcentral import __version__, calculate, evaluate, read_case, study
from backupcentral import _words as words
from backupcentral._words import tr
from relaycore import Result
from relaycore._kit import (
    Argument,
    Command,
    example_command,
    file_argument,
    progress_bar,
    run_command,
)


def _evaluate(args: argparse.Namespace) -> Result:
    evaluation = evaluate(read_case(args.yard), args.snapshots)
    return evaluation if args.explain is None else evaluation.explain(args.explain)


def _study(args: argparse.Namespace) -> Result:
    case = read_case(args.yard)
    with progress_bar(tr("States of the yard").render(args.lang)) as progress:
        return study(case, pairs=args.pairs, seed=args.seed, progress=progress)


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command, and give its exit status."""
    yard, snapshots = (
        file_argument("yard", tr("a TOML case file, or a stored JSON result")),
        file_argument("snapshots", tr("a JSON Lines file of snapshots")),
    )
    explain = Argument(
        "--explain",
        tr("show every signal of this snapshot, counted from 1"),
        {"type": int, "metavar": "N"},
    )
    pairs = Argument(
        "--pairs",
        tr("how many pairs of open breakers to try"),
        {"type": int, "default": 6, "metavar": "N"},
    )
    seed = Argument(
        "--seed", tr("the seed of the random choices"), {"type": int, "default": 0, "metavar": "N"}
    )
    commands = (
        Command(
            "calc",
            tr("each line's settings and sensitivities"),
            lambda args: calculate(read_case(args.yard)),
            (yard,),
        ),
        Command(
            "evaluate",
            tr("trip decisions for phasor snapshots"),
            _evaluate,
            (yard, snapshots, explain),
        ),
        Command("study", tr("simulate faults and score the schemes"), _study, (yard, pairs, seed)),
        example_command("backupcentral"),
    )
    return run_command("backupcentral", __version__, words.TITLE, commands, argv)
