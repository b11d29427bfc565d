"""The docs' own calculator gets all of this from relaycore."""

import importlib
import json

import pandas as pd
import pytest
from jsonschema import validate

from relaycore import InputError
from support import EXAMPLES


@pytest.fixture
def overcurrent(monkeypatch):
    monkeypatch.syspath_prepend(EXAMPLES / "overcurrent" / "src")
    return importlib.import_module("overcurrent")


def test_its_cases_go_in_and_out_and_fit_its_schemas(overcurrent, capsys):
    case = overcurrent.read_case((EXAMPLES / "step-down-16.toml").read_bytes())
    case = case.with_values({"overcurrent.margin": 3})
    assert overcurrent.read_case(case.to_toml()) == case
    assert overcurrent.main(["schema"]) == 0
    validate(case.to_dict(), json.loads(capsys.readouterr().out))
    result = json.loads(overcurrent.calculate(case).to_bytes("json"))
    validate(result, overcurrent.result_schema())
    with pytest.raises(InputError) as caught:
        case.with_values({"name": 1, "overcurrent.margin": 30})
    assert [each.key for each in caught.value.errors] == ["name", "overcurrent.margin"]


def test_its_fleet_is_a_dataframe_with_shared_coefficients(overcurrent):
    row = {"rated_power [MVA]": 16, "vector_group": "YNd11", "uk [%]": 10.5}
    row |= {"hv_voltage [kV]": 115, "lv_voltage [kV]": 11}
    row |= {"grid_voltage [kV]": 115, "grid_max_power [MVA]": 3000, "grid_min_power [MVA]": 1200}
    fleet = overcurrent.calculate_fleet(pd.DataFrame([row]), options=overcurrent.Options(margin=3))
    # Three times 16 MVA over √3 times 115 kV.
    assert fleet.to_dataframe()["pickup"].tolist() == pytest.approx([240.981], abs=1e-3)
