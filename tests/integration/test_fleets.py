import csv
import io
import sys

import openpyxl
import pytest

import ret670
import rnt565
from support import EXAMPLES, values

FLEET = (EXAMPLES / "fleet.csv").read_text("utf-8")


def table(done):
    return done.json["tables"]["fleet"]["rows"]


def test_a_row_gives_what_its_case_file_gives(run):
    done = run("rnt565", "calc", EXAMPLES / "fleet.csv", "--format", "json")
    single = values(rnt565.calculate(rnt565.read_case(EXAMPLES / "step-down-90.toml")), "settings")
    assert single.items() <= table(done)[0].items()
    assert [(row["ok"], row["error"], row["failed"]) for row in table(done)] == [
        (True, None, []),
        (False, None, ["sensitivity"]),
        (True, None, []),
    ]
    assert done.status == 1


def test_a_bad_row_is_reported_and_the_others_are_calculated(run, edited):
    done = run(
        "ret670",
        "calc",
        edited("fleet.csv", (",16,", ",-16,"), (",2.5,1480", ",,1480")),
        "--format",
        "json",
    )
    assert [row["IdMin"] for row in table(done)] == [0.27, None, None]
    assert table(done)[1]["error"].startswith("row 3, column rated_power [MVA]: must be above zero")
    assert (done.status, "row 4, column tap_step [%]: is missing" in done.err) == (2, True)


def test_one_table_audits_both_relays(run, tmp_path):
    header, first, second, _ = FLEET.splitlines()
    path = tmp_path / "a.csv"
    path.write_text(
        f"{header},turns_hv,turns_lv,IdMin,EndSection1,EndSection2,"
        "SlopeSection2 [%],SlopeSection3 [%],IdUnre\n"
        f"{first},35,55\n{second},,,0.1,1.5,10,10,30,10\n"
    )
    old, new = (table(run(name, "calc", path, "--format", "json")) for name in ("rnt565", "ret670"))
    assert (old[0]["turns_hv"], old[0]["ok"], old[1]["turns_hv"]) == (35, False, 3)
    assert (new[0]["ok"], new[1]["IdMin"], new[1]["failed"]) == (
        True,
        0.1,
        ["through_fault_stability"],
    )


@pytest.mark.parametrize("package", [ret670, rnt565])
@pytest.mark.parametrize("lang", ["en", "uk"])
@pytest.mark.parametrize("suffix", [".csv", ".xlsx"])
def test_the_template_calculates_as_it_is(run, tmp_path, package, lang, suffix):
    ours, theirs, calls = tmp_path / f"a{suffix}", tmp_path / f"b{suffix}", []
    package.write_fleet_template(ours, lang=lang)
    run(package.__name__, "template", "--output", theirs, "--lang", lang)
    result = package.calculate_fleet(ours, progress=lambda *call: calls.append(call))
    assert (result.ok, result.errors, calls) == (True, (), [(1, 2), (2, 2)])
    assert result.sheet.tables == package.calculate_fleet(theirs).sheet.tables


def test_the_spreadsheets_hold_numbers(run, tmp_path):
    english = list(
        csv.DictReader(
            io.StringIO(run("ret670", "calc", EXAMPLES / "fleet.csv", "--format", "csv").out)
        )
    )
    assert (english[1]["SlopeSection2 [%]"], english[1]["ok"]) == ("43.9", "true")
    assert (
        ";43,9;"
        in run("ret670", "calc", EXAMPLES / "fleet.csv", "--format", "csv", "--lang", "uk").out
    )
    run("ret670", "calc", EXAMPLES / "fleet.csv", "--output", tmp_path / "a.xlsx")
    header, _, second, _ = openpyxl.load_workbook(tmp_path / "a.xlsx")["fleet"].values
    assert second[header.index("SlopeSection2 [%]")] == 43.9


def test_a_terminal_gets_a_progress_bar(run, monkeypatch):
    assert run("ret670", "calc", EXAMPLES / "fleet.csv").err == ""
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    monkeypatch.setenv("TERM", "xterm")
    assert "3/3" in run("ret670", "calc", EXAMPLES / "fleet.csv").err
