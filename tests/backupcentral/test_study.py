from functools import cache

import attrs
import pytest

import backupcentral as bc
from support import EXAMPLES

LAYOUTS = ("quadrangle", "hexagon", "breaker-and-a-half", "four-thirds")


@cache
def tables(name):
    result = bc.study(bc.read_case(EXAMPLES / f"{name}.toml"), pairs=2)
    return {key: table["rows"] for key, table in result.to_dict()["tables"].items()}


def score(name, table, events, scheme):
    (row,) = (r for r in tables(name)[table] if (r["events"], r["scheme"]) == (events, scheme))
    return row


@pytest.mark.parametrize("name", LAYOUTS)
def test_no_scheme_trips_falsely_in_ordinary_service(name):
    assert not [
        row for row in tables(name).get("false_trips", []) if row["condition"] in ("heavy", "light")
    ]


@pytest.mark.parametrize("name", LAYOUTS)
@pytest.mark.parametrize("scheme", ["directional", "earth_ratio", "vote"])
def test_metallic_faults_are_cleared(name, scheme):
    assert score(name, "by_resistance", "0.01 Ω", scheme)["cleared_share"] >= 95


@pytest.mark.parametrize("name", LAYOUTS[2:])
def test_busbars_are_zones(name):
    assert score(name, "by_zone", "busbar", "directional")["cleared_share"] > 75


def test_the_hard_cases_are_in_the_study_and_show_their_blind_spots():
    assert score("quadrangle", "by_condition", "transit", "earth_ratio")["cleared"] == 0
    assert score("quadrangle", "by_condition", "transit", "current_sum")["cleared"] == 0
    assert score("quadrangle", "by_condition", "parallel", "directional")["false_trips"] > 0
    assert score("quadrangle", "by_condition", "no_voltage", "directional")["cleared"] == 0
    assert score("quadrangle", "by_condition", "no_voltage", "current_sum")["cleared_share"] > 75


def test_every_miss_is_listed():
    assert len(tables("quadrangle")["misses"]) == sum(
        row["missed"] for row in tables("quadrangle")["scores"]
    )


def test_another_clock_number_changes_no_score_and_progress_is_reported():
    case, calls = bc.read_case(EXAMPLES / "quadrangle.toml"), []
    turned = attrs.evolve(
        case,
        units={name: attrs.evolve(unit, vector_group="YNd5") for name, unit in case.units.items()},
    )
    assert (
        bc.study(turned, pairs=0, progress=lambda *call: calls.append(call)).scores
        == bc.study(case, pairs=0).scores
    )
    assert calls == [(n, len(calls)) for n in range(1, len(calls) + 1)]
