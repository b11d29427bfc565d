"""oltcmodel beside the real OpenDSS and pandapower. With `-s`, the differences are printed."""

import dss
import numpy as np
import pandapower as pp
import pytest

import oltcmodel
from relaycore import Grid, InputError, TapChanger
from support import autotransformer, two_winding

OFFSETS = range(-6, 7)
LOCATIONS = ("hv", "mv", "neutral")
GRID = Grid(voltage="330 kV", max_short_circuit_power="10000 MVA")
LOAD = oltcmodel.Load(
    hv_voltage="330 kV",
    mv_active="80 MW",
    mv_reactive="40 Mvar",
    lv_active="20 MW",
    lv_reactive="10 Mvar",
)


def opendss(location, offset, fault=None):
    """The MV and LV kV, and the HV amperes. The taps are worked out here from the turns."""
    engine, x = dss.DSS.NewContext(), 0.02 * offset
    if location == "neutral":
        common = 215 * (1 + x) / (330 - 115 * (1 + x))
        element = f"autotrans.t conns=[s w d] taps=[1 {common} 1] xhx=10 xht=35 xxt=24"
    else:
        taps = f"{1 + x} 1 1" if location == "hv" else f"1 {1 + x} 1"
        element = f"transformer.t conns=[wye wye delta] taps=[{taps}] xhl=10 xht=35 xlt=24"
    name, rest = element.split(" ", 1)
    commands = [
        "new circuit.c bus1=hv basekv=330 z1=[0 10.89] z0=[0 10.89]",
        f"new {name} windings=3 buses=[hv mv lv] kvs=[330 115 10.5] "
        f"kvas=[125000 125000 125000] %rs=[1e-4 1e-4 1e-4] {rest}",
        *([f"new fault.f phases=3 bus1={fault} r=1e-6"] if fault else []),
        "solve",
    ]
    for command in commands:
        engine.Text.Command = command
    circuit, voltages = engine.ActiveCircuit, {}
    for bus in ("mv", "lv"):
        circuit.SetActiveBus(bus)
        a, b, _ = np.array(circuit.ActiveBus.Voltages).view(complex)
        voltages[bus] = abs(a - b) / 1e3
    circuit.SetActiveElement("vsource.source")
    return voltages, circuit.ActiveCktElement.CurrentsMagAng[0]


def empty_net(loaded):
    net = pp.create_empty_network()
    for kv in (330, 110, 10):
        pp.create_bus(net, kv)
    pp.create_ext_grid(net, 0)
    if loaded:
        pp.create_load(net, 1, 80, 40)
        pp.create_load(net, 2, 20, 10)
    return net


def native_net(location, loaded):
    """pandapower's own tap model, which has no neutral."""
    net = empty_net(loaded)
    pp.create_transformer3w_from_parameters(
        net,
        0,
        1,
        2,
        330,
        115,
        10.5,
        125,
        125,
        62.5,
        10,
        12,
        17.5,
        0,
        0,
        0,
        0,
        0,
        tap_side=location,
        tap_step_percent=2,
        tap_min=-6,
        tap_max=6,
        tap_neutral=0,
        tap_pos=0,
        tap_changer_type="Ratio",
    )
    return net


def solved(net):
    pp.runpp(net, numba=False, calculate_voltage_angles=True, init="dc")
    return dict(zip(("mv", "lv"), (net.res_bus.vm_pu * net.bus.vn_kv)[1:], strict=True))


def kilovolts(voltages):
    return {side: voltage.m_as("kV") for side, voltage in voltages.items() if side != "hv"}


def worst(pairs):
    return max(abs(ours[key] / theirs[key] - 1) for ours, theirs in pairs for key in ours)


def ours(location, offset, loaded):
    plate = autotransformer(location)
    if loaded:
        return kilovolts(oltcmodel.loaded_voltages(plate, LOAD, offset=offset))
    return kilovolts(oltcmodel.tap_at(plate, offset=offset).voltages)


@pytest.mark.parametrize("location", LOCATIONS)
def test_no_load_voltages_agree_with_opendss(location):
    gap = worst((ours(location, n, False), opendss(location, n)[0]) for n in OFFSETS)
    print(f"OpenDSS, no load, {location}: {gap:.4%}")
    assert gap < 0.001


@pytest.mark.parametrize("location", LOCATIONS)
def test_fault_currents_beside_opendss(location):
    def gap(offsets):
        pairs = []
        for n in offsets:
            faults = oltcmodel.fault_currents(autotransformer(location), GRID, offset=n)
            found = {bus: getattr(faults, bus).max.m_as("A") for bus in ("mv", "lv")}
            pairs.append((found, {bus: opendss(location, n, bus)[1] for bus in found}))
        return worst(pairs)

    print(f"OpenDSS, faults, {location}: middle {gap([0]):.4%}, all {gap(OFFSETS):.4%}")
    assert gap(OFFSETS) < 1e-5


@pytest.mark.parametrize("loaded", [False, True])
@pytest.mark.parametrize("location", ["hv", "mv"])
def test_voltages_beside_pandapowers_own_taps(location, loaded):
    net, gaps = native_net(location, loaded), {}
    for n in OFFSETS:
        net.trafo3w.loc[0, "tap_pos"] = n
        gaps[n] = worst([(ours(location, n, loaded), solved(net))])
    print(f"pandapower, {loaded=}, {location}: middle {gaps[0]:.4%}, all {max(gaps.values()):.4%}")
    assert (gaps[0] if loaded and location == "mv" else max(gaps.values())) < (
        0.005 if loaded else 0.001
    )


@pytest.mark.parametrize("loaded", [False, True])
@pytest.mark.parametrize("location", LOCATIONS)
def test_our_transformer_in_a_net_at_every_tap(location, loaded):
    net, pairs = empty_net(loaded), []
    index = oltcmodel.to_pandapower(net, autotransformer(location), hv_bus=0, mv_bus=1, lv_bus=2)
    for n in OFFSETS:
        oltcmodel.set_pandapower_tap(net, "trafo3w", index, offset=n)
        pairs.append((solved(net), ours(location, n, True) if loaded else opendss(location, n)[0]))
    print(f"to_pandapower, loaded={loaded}, {location}: {worst(pairs):.4%}")
    assert worst(pairs) < 1e-5


def test_two_windings_with_losses_in_a_net():
    plate = two_winding(
        load_loss="85 kW", tap_changers=[TapChanger(location="hv", steps=9, step="1.78 %")]
    )
    net = pp.create_empty_network()
    high, low = pp.create_bus(net, 110), pp.create_bus(net, 10)
    pp.create_ext_grid(net, high)
    pp.create_load(net, low, 12, 6)
    oltcmodel.to_pandapower(net, plate, hv_bus=high, lv_bus=low, offset=-5)
    pp.runpp(net, numba=False, init="dc")
    load = oltcmodel.Load(hv_voltage="110 kV", lv_active="12 MW", lv_reactive="6 Mvar")
    assert 10 * net.res_bus.vm_pu[low] == pytest.approx(
        oltcmodel.loaded_voltages(plate, load, offset=-5)["lv"].m_as("kV"), rel=1e-5
    )


def test_a_trafo3w_is_read_onto_the_whole_rating():
    plate = oltcmodel.from_pandapower(native_net("mv", False), "trafo3w", 0)
    assert [
        uk.m_as("percent") for uk in (plate.uk.hv_mv, plate.uk.hv_lv, plate.uk.mv_lv)
    ] == pytest.approx([10, 35, 24])
    assert (plate.lv.rated_power.m_as("MVA"), plate.tap_changers) == (
        62.5,
        autotransformer("mv").tap_changers,
    )


def test_a_standard_trafo_is_read():
    net = pp.create_empty_network()
    pp.create_transformer(net, pp.create_bus(net, 110), pp.create_bus(net, 20), "25 MVA 110/20 kV")
    plate = oltcmodel.from_pandapower(net, "trafo", 0)
    assert (plate.uk.hv_lv.m_as("percent"), plate.load_loss.hv_lv.m_as("kW")) == pytest.approx(
        (12, 250 * net.trafo.vkr_percent[0])
    )
    assert (str(plate.vector_group), plate.tap_changers[0].steps) == ("YNd5", 9)
    net.trafo.loc[0, "tap_step_degree"] = 30
    with pytest.raises(InputError, match="tap_step_degree"):
        oltcmodel.from_pandapower(net, "trafo", 0)


def test_our_own_comes_back_whole_unless_it_was_edited():
    net = empty_net(False)
    oltcmodel.to_pandapower(net, autotransformer("neutral"), hv_bus=0, mv_bus=1, lv_bus=2, offset=3)
    assert oltcmodel.from_pandapower(
        pp.from_json_string(pp.to_json(net)), "trafo3w", 0
    ) == autotransformer("neutral")
    net.trafo3w.loc[0, "vk_hv_percent"] = 11
    with pytest.raises(InputError, match="vk_hv_percent: was changed"):
        oltcmodel.set_pandapower_tap(net, "trafo3w", 0, offset=0)
