import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

import oltcmodel
from oltcmodel import Case, Options, calculate, tap_at
from relaycore import Grid, InputError, TapChanger, Winding
from support import autotransformer, two_winding

# The paper's table: offset, K_MV, and with the changer in the neutral K_LV and LV's per cent.
# A pair is (printed, right).
PAPER = [
    (-6, 3.2609, 29.5330, 6.4185),
    (-5, 3.1884, 29.8329, 5.3487),
    (-4, 3.1191, 30.1389, 4.2791),
    (-3, 3.0527, 30.4513, 3.2093),
    (-2, (2.9821, 2.9891), 30.7702, 2.1396),
    (-1, 2.9281, (31.0969, 31.0959), (1.0666, 1.0698)),
    (0, 2.8696, 31.4286, 0),
    (1, 2.8133, 31.7684, -1.0697),
    (2, 2.7592, 32.1157, -2.1395),
    (3, 2.7071, 32.4707, -3.2094),
    (4, 2.6570, (32.6335, 32.8335), (-3.6923, -4.2791)),
    (5, 2.6087, (33.2016, 33.2046), (-5.3402, -5.3488)),
    (6, 2.5621, 33.5842, -6.4186),
]
GRID = Grid(
    voltage="115 kV", max_short_circuit_power="3000 MVA", min_short_circuit_power="1200 MVA"
)


def rows(transformer, **keys):
    return calculate(Case(transformer=transformer, **keys)).to_dict()["tables"]["taps"]["rows"]


@pytest.mark.parametrize(("offset", "k_mv", "k_lv", "per_cent"), PAPER)
def test_the_papers_table(offset, k_mv, k_lv, per_cent):
    line, neutral = (rows(autotransformer(place))[offset + 6] for place in ("mv", "neutral"))
    assert line["k_lv"] == pytest.approx(31.4286, abs=5e-5)
    assert line["deviation_mv"] == neutral["deviation_mv"] == pytest.approx(2 * offset)
    assert line["k_mv"] == pytest.approx(neutral["k_mv"])
    for key, figure in (("k_mv", k_mv), ("k_lv", k_lv), ("deviation_lv", per_cent)):
        if isinstance(figure, tuple):
            misprint, figure = figure
            assert abs(neutral[key] - misprint) > 9e-4
        assert neutral[key] == pytest.approx(figure, abs=2e-4)


def test_equal_turns_in_the_neutral():
    ends = rows(autotransformer("neutral", {"spacing": "turns"}))[::12]
    assert [row["voltage_mv"] for row in ends] == pytest.approx([99.17, 128.8], abs=0.005)


def test_an_hv_tap_moves_both_ratios_the_flux_and_the_hv_current():
    tap = tap_at(autotransformer("hv"), offset=-6)
    assert tap.ratios == pytest.approx({"hv": 1, "mv": 290.4 / 115, "lv": 290.4 / 10.5})
    assert tap.flux_change.m_as("") == pytest.approx(330 / 290.4 - 1)
    currents = [125e3 / math.sqrt(3) / kv for kv in (290.4, 115, 2 * 10.5)]
    assert [current.m_as("A") for current in tap.rated_currents.values()] == pytest.approx(currents)


@pytest.mark.parametrize(("numbering", "offset"), [("ascending", -6), ("descending", 6)])
def test_positions_count_either_way(numbering, offset):
    plate = autotransformer("mv", {"numbering": numbering})
    assert (tap_at(plate, position=1).offset, tap_at(plate).position) == (offset, 7)


def test_a_nameplates_own_table_may_be_uneven():
    plate = two_winding(
        tap_changers=[TapChanger(location="hv", voltages=["126 kV", "120 kV", "115 kV", "111 kV"])]
    )
    assert [(r["offset"], r["position"], r["tap_voltage_hv"]) for r in rows(plate)] == [
        (-1, 4, 111),
        (0, 3, 115),
        (1, 2, 120),
        (2, 1, 126),
    ]


def test_two_changers_give_every_combination():
    changers = [
        TapChanger(location="hv", steps=9, step="1.78 %"),
        TapChanger(location="mv", steps=2, step="2.5 %", on_load=False),
    ]
    plate = autotransformer(tap_changers=changers)
    assert len(rows(plate)) == 19 * 5
    assert tap_at(plate, offset=9, second_offset=-2).ratios["mv"] == pytest.approx(
        330 * 1.1602 / (115 * 0.95)
    )


@given(st.floats(60, 230), st.integers(-6, 6))
def test_neutral_turns_join_both_windings_so_the_series_winding_keeps_its_own(mv, offset):
    tap = tap_at(autotransformer("neutral", mv=Winding(rated_voltage=f"{mv} kV")), offset=offset)
    volts = {side: voltage.m_as("kV") for side, voltage in tap.voltages.items()}
    assert volts["mv"] == pytest.approx(mv * (1 + 0.02 * offset))
    assert (330 - volts["mv"]) / volts["lv"] == pytest.approx((330 - mv) / 10.5)


def test_a_two_winding_autotransformer_may_be_tapped_in_the_neutral():
    plate = autotransformer(
        "neutral", vector_group="YNa0", uk="10 %", mv=None, lv=Winding(rated_voltage="115 kV")
    )
    assert tap_at(plate, offset=6).voltages["lv"].m_as("kV") == pytest.approx(128.8)


@pytest.mark.parametrize(
    ("limits", "ends"),
    [({"lv_voltage_limit": "5 %"}, (-4, 4)), ({"flux_limit": "3 %"}, (-2, 6)), ({}, (-6, 6))],
)
def test_a_narrower_range_is_a_note_and_no_failure(limits, ends):
    result = calculate(Case(transformer=autotransformer("neutral"), options=Options(**limits)))
    assert (result.settings.lowest_usable_offset, result.settings.highest_usable_offset) == ends
    assert ("usable_range_narrower" in result.sheet.notes, result.ok) == (bool(limits), True)


@pytest.mark.parametrize(
    "place",
    [{"offset": 7}, {"offset": 0.5}, {"position": 0}, {"position": 14}, {"second_offset": 1}],
)
def test_a_position_that_does_not_exist(place):
    with pytest.raises(InputError, match=f"{next(iter(place))}: .* does not exist"):
        tap_at(autotransformer("mv"), **place)


def test_the_star_equivalent():
    star = oltcmodel.star_equivalent(autotransformer())
    assert [z.m_as("ohm") / 871.2 for z in star.values()] == pytest.approx(
        [0.105j, -0.005j, 0.245j]
    )


def test_uk_by_tap_is_interpolated():
    by_tap = [{"offset": -8, "uk": "9.5 %"}, {"offset": 8, "uk": "12 %"}]
    plate = two_winding(
        tap_changers=[TapChanger(location="hv", steps=8, step="2 %", uk_by_tap=by_tap)]
    )
    ohms = 115**2 / 3000 + 0.10 * (115 * 0.92) ** 2 / 16
    assert oltcmodel.fault_currents(plate, GRID, offset=-4).lv.max.m_as("kA") == pytest.approx(
        115 / math.sqrt(3) / ohms
    )
    assert "uk_assumed_constant" not in calculate(Case(transformer=plate, grid=GRID)).sheet.notes


def test_losses_and_the_grids_resistance_add_as_complex_numbers():
    grid = Grid(voltage="115 kV", max_short_circuit_power="300 MVA", r_over_x=0.75)
    own, r = 0.105 * 115**2 / 16, 0.085 * 115**2 / 16**2
    ohms = 115**2 / 300 * (0.6 + 0.8j) + complex(r, math.sqrt(own**2 - r**2))
    fault = oltcmodel.fault_currents(two_winding(load_loss="85 kW"), grid).lv
    assert (fault.max.m_as("kA"), fault.min) == (
        pytest.approx(115 / math.sqrt(3) / abs(ohms)),
        None,
    )


def test_the_figure_has_both_voltages_and_the_limit():
    result = calculate(
        Case(transformer=autotransformer("neutral"), options=Options(lv_voltage_limit="5 %"))
    )
    mv, lv, limit = (line.get_ydata() for line in result.figure().axes[0].lines)
    assert (mv[0], lv[0], limit[0], limit[-1]) == pytest.approx((-12, 6.4186, 5, -5), abs=1e-4)
