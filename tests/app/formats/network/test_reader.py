import pickle

import numpy as np
import pandapower as pp
import pytest

from models.grid.power_flow import solve_flow
from models.pricing import solve
from models.problem.prepare import read_request
from tests.app.formats.network.reading import read, refusal
from tests.cases import small_request


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b"", "The file is empty"),
        (b"from,to,r,x\n1,2,0.1,0.1", "not in a known network format"),
        (b'{"time": []}', "holds no network"),
        (b'{"_class": "pandapowerNet", "_object": {"bus": ', "cut short"),
        (b'{"_class": "pandapowerNet", "_object": {"bus": 5}}', "write it again with to_json"),
        (b"[" * 100_000, "nested too deeply"),
        (pickle.dumps({}), "a pickle, which is never opened"),
        (b"MATLAB 5.0 MAT-file", "savecase"),
    ],
    ids=lambda value: str(value[:20]),
)
def test_other_files_are_refused_with_the_reason(content, words):
    assert words in refusal(content)


def test_a_network_in_request_form_is_checked_and_passed_on():
    network = small_request()["network"]
    assert read(network).data == network
    assert "/source_bus: Bus 9 is unknown" in refusal(network, source_bus=9)


def test_a_transformer_overload_is_priced_away():
    net = pp.create_empty_network()
    grid, yard = pp.create_bus(net, 20), pp.create_bus(net, 0.4)
    pp.create_ext_grid(net, grid, vm_pu=1.02)
    pp.create_transformer(net, grid, yard, "0.4 MVA 20/0.4 kV")
    pp.create_load(net, yard, 0.2, 0.05)
    evening_peak = [0.5] * 17 + [1.1] * 4 + [0.5] * 3
    request = small_request(
        network=read(pp.to_json(net)).data | {"profiles": {"load": evening_peak}}
    )
    request["stations"] = [request["stations"][0] | {"bus": str(yard), "flexibility_hours": 0}]
    _, problem = read_request(request)

    on_arrival_kw = problem.demand_kw[0].max(axis=0)[:, np.newaxis]
    assert solve_flow(problem.feeder, on_arrival_kw, np.arange(24)).loading_percent.max() > 105

    outcome = solve(problem).outcome()
    assert outcome.result.security.secure
    most_kw = np.max([plan.most_grid_kw for plan in outcome.dispatch], axis=0)
    hour = int((most_kw + 200 * np.array(evening_peak)).argmax())
    net.load.scaling = evening_peak[hour]
    pp.create_load(net, yard, most_kw[hour] / 1000, most_kw[hour] / 1000 * np.tan(np.arccos(0.98)))
    pp.runpp(net, numba=False)
    assert net.res_trafo.loading_percent[0] <= 100.001
