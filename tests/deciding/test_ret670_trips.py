"""The RET670's decision on phasors and in time, by the rules of its manual."""

import numpy as np
import pint
import pytest

import ret670
from relaycore import InputError
from small_plants import HV, INSTALLED, LV, step_down

POSITIVE = np.exp(-2j * np.pi / 3 * np.arange(3))
# Between phases A and B, with no zero sequence for the relay to take out.
A_TO_B = np.array([1, -1, 0])


def amperes(hv, lv=0):
    """From per unit."""
    return {
        "hv": pint.Quantity(HV * hv * np.ones(3), "A"),
        "lv": pint.Quantity(LV * lv * np.ones(3), "A"),
    }


def respond(currents, group="YNd11", settings=None, **more):
    case = ret670.Case(
        transformer=step_down(vector_group=group),
        options={"installed": INSTALLED | (settings or {})},
    )
    return ret670.respond(case.transformer, case.options.installed, currents, **more)


@pytest.mark.parametrize("group", ["YNd11", "Yd5", "Dyn1", "Dy7", "Yy6", "Dd2", "Dd4"])
def test_load_gives_bias_and_no_differential_current(group):
    lag = np.exp(-1j * np.radians(30 * int(group.lstrip("YNDynd"))))
    found = respond(amperes(2 * POSITIVE, -2 * POSITIVE * lag), group)
    assert found.differential.value == pytest.approx([0] * 3, abs=1e-9)
    assert (found.bias.value, found.threshold.value) == pytest.approx((2, 0.3 + 0.4 * 0.75))


@pytest.mark.parametrize(
    ("group", "expected"),
    [("YNd11", [1, 1, 0]), ("Dd2", [1, 1, 0]), ("Dyn11", np.array([1, 2, 1]) / 3**0.5)],
)
def test_the_reference_is_the_first_star(group, expected):
    found = respond(amperes(A_TO_B), group).differential.value
    assert sorted(found) == pytest.approx(sorted(expected), abs=1e-9)
    assert found[2] == pytest.approx(expected[2], abs=1e-9)


@pytest.mark.parametrize(("size", "trips"), [(0.301, [1, 1, 0]), (0.299, [0, 0, 0])])
def test_it_trips_above_id_min(size, trips):
    assert respond(amperes(size * A_TO_B)).tripped.tolist() == trips
    secondary = respond(amperes(size * A_TO_B / 30), secondary=True)
    assert secondary.tripped.tolist() == trips


@pytest.mark.parametrize(
    ("name", "share", "blocks"),
    [
        ("second_harmonic", 0.151, True),
        ("second_harmonic", 0.149, False),
        ("fifth_harmonic", 0.251, True),
        ("fifth_harmonic", 0.249, False),
    ],
)
def test_a_harmonic_blocks_above_its_ratio(name, share, blocks):
    found = respond(amperes(4 * A_TO_B), **{name: amperes(4 * share * A_TO_B)})
    assert found.blocked.tolist() == [blocks, blocks, False]
    assert found.tripped.tolist() == [not blocks, not blocks, False]


@pytest.mark.parametrize("phase", range(3))
@pytest.mark.parametrize("crosses", ["On", "Off"])
def test_cross_blocking(phase, crosses):
    # The relay sees 20 % in that phase, and 10 % in the others.
    second = amperes(0.3 * np.eye(3)[phase])
    found = respond(amperes(POSITIVE), settings={"CrossBlockEn": crosses}, second_harmonic=second)
    assert found.blocked.tolist() == [crosses == "On" or n == phase for n in range(3)]


@pytest.mark.parametrize(("size", "trips"), [(10.01, True), (9.99, False)])
def test_no_harmonic_blocks_above_id_unre(size, trips):
    found = respond(amperes(size * A_TO_B), second_harmonic=amperes(size * A_TO_B))
    assert found.tripped.tolist() == found.unrestrained.tolist() == [trips, trips, False]


def test_currents_need_every_winding_and_three_phases():
    for currents in ({"hv": amperes(1)["hv"]}, amperes(1) | {"lv": pint.Quantity([1, 2], "A")}):
        with pytest.raises(InputError, match="currents"):
            respond(currents)
    many = {side: np.stack([phases] * 2) for side, phases in amperes(A_TO_B).items()}
    assert respond(many).tripped.tolist() == [[1, 1, 0]] * 2
