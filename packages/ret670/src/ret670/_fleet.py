"""A table of transformers."""

from relaycore import Fleet
from relaycore._kit import FilePath, FleetSpec, Language, Progress, run_fleet, write_template
from ret670._calculate import work_out
from ret670._case import Case
from ret670._version import __version__
from ret670._words import tr

SPEC = FleetSpec(
    calculator="ret670",
    version=__version__,
    title=tr("RET670 settings for a fleet"),
    case=Case,
    work_out=lambda case: work_out(case).work,
    main_settings=(
        "IdMin",
        "EndSection1",
        "EndSection2",
        "SlopeSection2",
        "SlopeSection3",
        "IdUnre",
    ),
)


def calculate_fleet(path: FilePath, *, progress: Progress | None = None) -> Fleet:
    """Calculate every row of a .csv or .xlsx table, or of a stored JSON result of one.

    `progress` is called with the rows done and the rows in all.
    """
    return run_fleet(SPEC, path, progress=progress)


def write_fleet_template(path: FilePath, *, lang: Language = "en") -> None:
    """Write a .csv or .xlsx table to start from."""
    write_template(SPEC, path, lang)
