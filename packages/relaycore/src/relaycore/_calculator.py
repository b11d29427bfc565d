"""A calculator as relaycore knows it: all that gives it case files, fleets and a command."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cache
from importlib import resources
from typing import TYPE_CHECKING, Any, Generic, TypeVar

from attrs import frozen

from relaycore._words import tr
from relaycore.cli._command import Argument, Command
from relaycore.fleet._columns import Layout
from relaycore.fleet._run import Fleet, is_fleet, run_fleet, stored_options
from relaycore.fleet._template import TEMPLATE_FORMATS, template, write_template
from relaycore.i18n._text import Text
from relaycore.inputs._casefile import load_case
from relaycore.inputs._encoding import guesses_behind, reading, remember_guesses
from relaycore.report._result import Result
from relaycore.sheet._reading_notes import with_guesses
from relaycore.sheet._sheet import Sheet
from relaycore.sheet._worksheet import Worksheet, finish
from relaycore.typing import FilePath, Language, Progress

if TYPE_CHECKING:
    from argparse import Namespace
    from importlib.metadata import EntryPoint

CaseT = TypeVar("CaseT")


@cache
def _installed() -> "tuple[EntryPoint, ...]":
    """The calculators that have announced themselves. Looked up only for an unknown name."""
    from importlib.metadata import entry_points

    return tuple(entry_points(group="relaycore.calculators"))


def _installed_tables() -> list[str]:
    return [point.name for point in _installed()]


def _installed_layouts() -> Iterator[Layout]:
    for point in _installed():
        try:
            calculator = point.load()
        except (ImportError, AttributeError):
            # A broken neighbour must not stop this calculator; its columns are just unknown.
            continue
        yield calculator._layout()


@frozen(kw_only=True, eq=False)
class Calculator(Generic[CaseT]):
    """What a package tells relaycore, to get case files, sheets, fleets and a command.

    Announce it under the entry point group `relaycore.calculators`, by its name. Every other
    installed calculator then passes over its table in a shared case file, and over its columns.

    Args:
        name: The package's import name, its command, and its table in a case file.
        version: The package's version, for reports.
        title: The title of its reports and of its command's help.
        case: Its input class. For fleets, a subclass of `TransformerCase`.
        shares_with: The tables of calculators that may share its files without being installed.
        foreign_columns: The titles of those calculators' fleet columns.
        needed_columns: The fleet columns that it cannot do without.
        main_settings: The settings that a fleet's printed table shows. By default, all.

    Examples:
        >>> from relaycore import Catalogue, Result, TransformerCase, Worksheet
        >>> tr = Catalogue("relaycore")
        >>> demo = Calculator(name="demo", version="1", title=tr("Settings"), case=TransformerCase)
        >>> plate = {"rated_power": "16 MVA", "hv": {"rated_voltage": "115 kV"}}
        >>> plate["lv"] = {"rated_voltage": "11 kV"}
        >>> case = TransformerCase(name="T1", transformer=plate)
        >>> Result(sheet=demo.finish(Worksheet(), case))
        <demo.Result 'T1' ok=True>
    """

    name: str
    version: str
    title: Text
    case: type[CaseT]
    shares_with: tuple[str, ...] = ()
    foreign_columns: tuple[str, ...] = ()
    needed_columns: tuple[str, ...] = ("rated_power", "hv_voltage", "lv_voltage")
    main_settings: tuple[str, ...] = ()

    def read_case(self, path: FilePath, *, encoding: str | None = None) -> CaseT:
        """Read a case, and leave the other calculators' tables unread.

        Args:
            path: A TOML case file, or a stored JSON result.
            encoding: The code page of a file that is not in Unicode, such as `"cp1252"`. By
                default it is guessed, and the result says so in a note.

        Returns:
            The checked case.

        Raises:
            InputError: For a mistake in it, or a table that belongs to no known calculator.
        """
        with reading(encoding) as guesses:
            case = load_case(self.case, path, others=self.shares_with, installed=_installed_tables)
        remember_guesses(case, guesses)
        return case

    def finish(self, work: Worksheet, case: object, *, title: Text | None = None) -> Sheet:
        """Finish a sheet, for a `Result` to hold.

        Args:
            work: All that was recorded.
            case: The input, which the sheet echoes: a case, or any other input object.
            title: The report's title; by default, the calculator's.

        Returns:
            The frozen sheet.
        """
        sheet = finish(
            work,
            calculator=self.name,
            version=self.version,
            title=title or self.title,
            name=getattr(case, "name", ""),
            case=case,
        )
        return with_guesses(sheet, guesses_behind(case))

    def calculate_fleet(
        self,
        path: FilePath,
        sheet_of: Callable[[CaseT], Sheet],
        *,
        title: Text | None = None,
        options: Mapping[str, Any] | None = None,
        progress: Progress | None = None,
        encoding: str | None = None,
    ) -> Fleet:
        """Calculate every row of a table. A bad row is reported, and the rest still run.

        A table has the columns of a transformer and its sources, and one for each key of the
        calculator's own table, titled `NAME.key`. A key under `installed` needs no prefix.

        Args:
            path: A .csv or .xlsx table, or a stored JSON result of one.
            sheet_of: Calculates one row's case.
            title: The report's title; by default, the calculator's.
            options: Keys of the calculator's own table, for every row that does not give them.
                They are added to those of a stored result, and stored in turn.
            progress: Called with the rows done and the rows in all.
            encoding: The code page of a CSV file, as for `read_case`.

        Returns:
            The table of settings, margins and verdicts.
        """
        shared = {**stored_options(path), **(options or {})}
        with reading(encoding) as guesses:
            work, echo, errors = run_fleet(self._layout(), path, sheet_of, shared, progress)
        sheet = finish(
            work,
            calculator=self.name,
            version=self.version,
            title=title or self.title,
            name=echo.name,
            case=echo.data,
        )
        return Fleet(sheet=with_guesses(sheet, guesses), errors=errors)

    def fleet_options(self, path: FilePath) -> dict[str, Any]:
        """Look up the `options` that a stored fleet result was calculated with.

        Args:
            path: A stored JSON result, or a table.

        Returns:
            The keys that all its rows shared. A table has none.
        """
        return stored_options(path)

    def write_fleet_template(self, path: FilePath, *, lang: Language = "en") -> None:
        """Write a table to start from.

        Args:
            path: A .csv or .xlsx file.
            lang: The language of its titles.
        """
        write_template(self._layout(), path, lang)

    def calc_command(
        self,
        help: Text,
        calculate: Callable[..., Result],
        *,
        calculate_fleet: Callable[..., Fleet] | None = None,
        options: Sequence[Argument] = (),
    ) -> Command:
        """Make the command `calc CASE`.

        Args:
            help: What it does, in a few words.
            calculate: Takes a case.
            calculate_fleet: Takes a table's path and `progress`. With it, CASE may be a table.
            options: Further flags. Each goes to either function as a keyword.

        Returns:
            The command, for `main`.
        """
        names = [option.name.lstrip("-").replace("-", "_") for option in options]

        def run(args: "Namespace") -> Result:
            given = {name: getattr(args, name) for name in names}
            if calculate_fleet and is_fleet(args.case):
                return calculate_fleet(args.case, progress=args.progress, **given)
            return calculate(self.read_case(args.case), **given)

        about = tr("a TOML case file, or a stored JSON result")
        if calculate_fleet:
            about = tr(
                "a TOML case file, a .csv or .xlsx table of a fleet, or a stored JSON result"
            )
        arguments = (Argument.file("case", about), *options)
        return Command("calc", help, run, arguments=arguments, progress=tr("Rows"))

    def example_command(self) -> Command:
        """Make the command `example`, which prints the package's `example.toml`.

        Returns:
            The command, for `main`.
        """
        return Command(
            "example",
            tr("print a commented case file to start from"),
            lambda _: resources.files(self.name).joinpath("example.toml").read_text("utf-8"),
            formats=(),
        )

    def template_command(self) -> Command:
        """Make the command `template`, which writes a fleet table to start from.

        Returns:
            The command, for `main`.
        """
        return Command(
            "template",
            tr("write a fleet table to start from"),
            lambda args: template(self._layout(), args.format, args.lang),
            formats=TEMPLATE_FORMATS,
        )

    def main(self, commands: Sequence[Command], argv: Sequence[str] | None = None) -> int:
        """Run the command line. Each command gets `--format`, `--output` and `--lang`.

        Args:
            commands: The subcommands.
            argv: The arguments; by default, the process's own.

        Returns:
            The exit status: 0 when no check fails, 1 when one does, 2 for bad input, and 3 for a
            fault of the program.
        """
        from relaycore.cli._frame import run_command

        return run_command(self.name, self.version, self.title, commands, argv)

    def _layout(self) -> Layout:
        return Layout(
            table=self.name,
            case=self.case,
            needed=self.needed_columns,
            main_settings=self.main_settings,
            foreign_tables=self.shares_with,
            foreign_titles=self.foreign_columns,
            neighbours=_installed_layouts,
        )
